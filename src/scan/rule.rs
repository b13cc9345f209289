//! The table of escape hatches that scoring, reports and `explain` all read.

use crate::support::{Error, Explanation, Result, words};

/// In the order of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    ExplicitAny,
    ConstraintAny,
    AsAny,
    AsNever,
    DoubleAssertion,
    UnvalidatedCast,
    TypeAssertion,
    NonNullAssertion,
    DefiniteAssignment,
    TsIgnore,
    TsExpectError,
    TsNocheck,
    Enum,
    AnyAlias,
    UnsafeFunctionType,
    BoxedType,
    UntypedModule,
    StrictOptOut,
}

pub struct Row {
    rule: Rule,
    pub id: &'static str,
    pub weight: f32,
    /// The one case in which it weighs otherwise.
    pub variant: Option<(f32, &'static str)>,
    /// What to write instead, in one line.
    pub remedy: &'static str,
    pub text: Explanation,
}

impl Rule {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        ROWS.iter().map(|row| row.rule)
    }

    pub fn named(id: &str) -> Option<Self> {
        Self::all().find(|rule| rule.id() == id)
    }

    /// For a name that the user typed.
    pub fn parse(id: &str) -> Result<Self> {
        Self::named(id).ok_or_else(|| {
            let guess = words::did_you_mean(id, Self::all().map(Self::id));
            Error::new(format!("there is no rule named `{id}`"), guess + "`tsharden explain` lists the rules.")
        })
    }

    pub fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    pub fn id(self) -> &'static str {
        self.row().id
    }

    pub fn weight(self) -> f32 {
        self.row().weight
    }

    pub fn variant_weight(self) -> f32 {
        self.row().variant.map_or(self.weight(), |(weight, _)| weight)
    }
}

const _: () = {
    let mut index = 0;
    while index < ROWS.len() {
        assert!(ROWS[index].rule as usize == index, "the rows must be in the order of the enum");
        index += 1;
    }
};

const ROWS: &[Row] = &[
    Row {
        rule: Rule::ExplicitAny,
        id: "explicit-any",
        weight: 2.0,
        variant: None,
        remedy: "write the real type, or `unknown` and narrow it",
        text: Explanation {
            summary: "`any` written as a type",
            why: "`any` turns checking off for a value and for all that is derived from it, far from where it \
                was written.",
            flagged: "function total(cart: any) {\n  return cart.items.length;\n}",
            instead: "function total(cart: { items: unknown[] }) {\n  return cart.items.length;\n}",
        },
    },
    Row {
        rule: Rule::ConstraintAny,
        id: "constraint-any",
        weight: 0.25,
        variant: None,
        remedy: "use `never[]` for parameters and `unknown` for results",
        text: Explanation {
            summary: "`any` in a constraint or in a conditional type's `extends`",
            why: "Here `any` only widens what is accepted, and the inferred type stays exact. It is the mildest \
                use, and sometimes the only way.",
            flagged: "type Task<F extends (...args: any[]) => any> = { run: F };",
            instead: "type Task<F extends (...args: never[]) => unknown> = { run: F };",
        },
    },
    Row {
        rule: Rule::AsAny,
        id: "as-any",
        weight: 3.0,
        variant: None,
        remedy: "narrow the value, or declare the missing member",
        text: Explanation {
            summary: "an assertion to `any`",
            why: "It discards a type that the compiler knew, usually to silence the very error that would have \
                caught the bug.",
            flagged: "const flags = (window as any).flags;",
            instead: "const flags = \"flags\" in window ? window.flags : undefined;",
        },
    },
    Row {
        rule: Rule::AsNever,
        id: "as-never",
        weight: 3.0,
        variant: None,
        remedy: "convert the value, or widen the type that receives it",
        text: Explanation {
            summary: "an assertion to `never`",
            why: "`never` is assignable to everything, so this silences any mismatch just as `as any` does, \
                while passing lint rules against `any`.",
            flagged: "declare function save(id: number): void;\nsave(\"7\" as never);",
            instead: "declare function save(id: number): void;\nsave(Number(\"7\"));",
        },
    },
    Row {
        rule: Rule::DoubleAssertion,
        id: "double-assertion",
        weight: 3.0,
        variant: None,
        remedy: "build a value of the target type, or check it with a type guard",
        text: Explanation {
            summary: "an assertion by way of `unknown`, `any` or `never`",
            why: "The compiler refused the direct assertion because the two types have too little in common. \
                The detour overrules it.",
            flagged: "declare const row: string[];\nconst user = row as unknown as { name: string };",
            instead: "declare const row: string[];\nconst user = { name: row[0] ?? \"\" };",
        },
    },
    Row {
        rule: Rule::UnvalidatedCast,
        id: "unvalidated-cast",
        weight: 2.0,
        variant: None,
        remedy: "take it as `unknown`, then validate it with a schema or a type guard",
        text: Explanation {
            summary: "data from `JSON.parse` or `.json()` asserted without a check",
            why: "Data from outside is where types most often turn out wrong, and the failure comes later, in \
                code that trusted them.",
            flagged: "const port = JSON.parse(\"80\") as number;",
            instead: "const port: unknown = JSON.parse(\"80\");\nif (typeof port !== \"number\") throw new \
                Error(\"port is not a number\");",
        },
    },
    Row {
        rule: Rule::TypeAssertion,
        id: "type-assertion",
        weight: 0.5,
        variant: Some((0.0, "in a brand's constructor")),
        remedy: "use an annotation, `satisfies` or narrowing",
        text: Explanation {
            summary: "any other assertion but `as const` and `as unknown`",
            why: "An assertion is believed, not checked. It stays silent when the type gains a required property.",
            flagged: "const options = { retries: 3 } as { retries: number; url: string };",
            instead: "const options: { retries: number; url: string } = { retries: 3, url: \"/\" };",
        },
    },
    Row {
        rule: Rule::NonNullAssertion,
        id: "non-null-assertion",
        weight: 1.0,
        variant: None,
        remedy: "use `?.`, `??`, or a check that throws",
        text: Explanation {
            summary: "`!` claims that a value is present",
            why: "When the claim is wrong the compiler stays silent, and the program fails where the value is \
                used.",
            flagged: "const port = new Map<string, number>().get(\"port\")!;",
            instead: "const port = new Map<string, number>().get(\"port\") ?? 8080;",
        },
    },
    Row {
        rule: Rule::DefiniteAssignment,
        id: "definite-assignment",
        weight: 1.0,
        variant: None,
        remedy: "initialise it, or let its type include `undefined`",
        text: Explanation {
            summary: "`x!: T` claims that something else assigns it",
            why: "Nothing checks that the assignment happens before the first use. Decorated fields do not \
                count, since a framework fills them.",
            flagged: "class Session {\n  token!: string;\n}",
            instead: "class Session {\n  token: string | undefined;\n}",
        },
    },
    Row {
        rule: Rule::TsIgnore,
        id: "ts-ignore",
        weight: 4.0,
        variant: None,
        remedy: "fix the error, or use `@ts-expect-error` with a reason",
        text: Explanation {
            summary: "`@ts-ignore` hides every error on the next line",
            why: "It outlives the error that it was written for, and then hides new ones. Only comments that \
                the compiler obeys count.",
            flagged: "// @ts-ignore\nconst port: number = \"80\";",
            instead: "const port: number = 80;",
        },
    },
    Row {
        rule: Rule::TsExpectError,
        id: "ts-expect-error",
        weight: 2.0,
        variant: Some((1.0, "when it gives a reason")),
        remedy: "fix the error, or say after the directive why it is expected",
        text: Explanation {
            summary: "`@ts-expect-error` hides the errors on the next line",
            why: "It is better than `@ts-ignore`, because it fails once the error is gone. It still hides a \
                different error on the same line.",
            flagged: "// @ts-expect-error\nconst port: number = \"80\";",
            instead: "const port: number = 80;",
        },
    },
    Row {
        rule: Rule::TsNocheck,
        id: "ts-nocheck",
        weight: 10.0,
        variant: None,
        remedy: "remove it, and mark the remaining errors one by one",
        text: Explanation {
            summary: "`@ts-nocheck` turns checking off for a whole file",
            why: "The file earns no config points, since no flag protects it. Its other hatches still count.",
            flagged: "// @ts-nocheck\nconst port: number = \"80\";",
            instead: "const port: number = 80;",
        },
    },
    Row {
        rule: Rule::Enum,
        id: "enum",
        weight: 0.5,
        variant: None,
        remedy: "use a union of literals, or an object with `as const`",
        text: Explanation {
            summary: "an `enum` declaration",
            why: "A numeric enum accepts any `number`, and every enum is syntax that runtimes which only strip \
                types cannot run.",
            flagged: "enum Status { Open, Paid }",
            instead: "type Status = \"open\" | \"paid\";",
        },
    },
    Row {
        rule: Rule::AnyAlias,
        id: "any-alias",
        weight: 2.0,
        variant: Some((3.0, "in an assertion")),
        remedy: "write the real type, or `unknown` and narrow it",
        text: Explanation {
            summary: "a use of an alias of `any`",
            why: "An alias such as `Todo` is `any` under a name that searches and linters do not see. Each use \
                counts, in other files too.",
            flagged: "type Todo = any;\nfunction send(message: Todo) {}",
            instead: "function send(message: unknown) {}",
        },
    },
    Row {
        rule: Rule::UnsafeFunctionType,
        id: "unsafe-function-type",
        weight: 1.0,
        variant: None,
        remedy: "write the signature, such as `() => void`",
        text: Explanation {
            summary: "the global `Function` as a type",
            why: "A `Function` can be called with any arguments, and returns `any`.",
            flagged: "function retry(task: Function) {}",
            instead: "function retry(task: () => void) {}",
        },
    },
    Row {
        rule: Rule::BoxedType,
        id: "boxed-type",
        weight: 0.5,
        variant: None,
        remedy: "use the lower-case type",
        text: Explanation {
            summary: "`Object`, `String`, `Number`, `Boolean`, `Symbol` or `BigInt` as a type",
            why: "These are the wrapper objects, not the primitives, and `Object` accepts nearly every value.",
            flagged: "function greet(name: String) {}",
            instead: "function greet(name: string) {}",
        },
    },
    Row {
        rule: Rule::UntypedModule,
        id: "untyped-module",
        weight: 3.0,
        variant: None,
        remedy: "install the package's types, or declare the part that you use",
        text: Explanation {
            summary: "`declare module \"x\";` with no body",
            why: "Everything imported from the package is `any`. Patterns for assets, such as `*.svg`, do not \
                count.",
            flagged: "declare module \"left-pad\";",
            instead: "declare module \"left-pad\" {\n  export default function pad(text: string, width: number): \
                string;\n}",
        },
    },
    Row {
        rule: Rule::StrictOptOut,
        id: "strict-opt-out",
        weight: 4.0,
        variant: None,
        remedy: "fix the strict errors and remove the comment",
        text: Explanation {
            summary: "`@ts-strict-ignore` or `@ts-migrating`",
            why: "These comments exempt code from the strict checks that a migration plugin adds.",
            flagged: "// @ts-strict-ignore\nexport const double = (amount) => amount * 2;",
            instead: "export const double = (amount: number) => amount * 2;",
        },
    },
];
