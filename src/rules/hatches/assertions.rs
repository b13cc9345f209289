//! Finds `as T` and `<T>`. Each assertion matches at most one of these rules.

use super::{Definition, Recorder, Rules, SpecialType, SpecialTypeUse};
use crate::rules::Finding;
use crate::support::Explanation;
use crate::syntax::{AssertedType, Node, Summary};

pub const RULES: Rules = Rules {
    definitions: &[AS_ANY, AS_NEVER, DOUBLE_ASSERTION, UNVALIDATED_CAST, TYPE_ASSERTION],
    check,
    check_special_type,
};

pub const AS_ANY: Definition = Definition {
    id: "as-any",
    weight: 3.0,
    has_operand: true,
    remedy: "narrow the value, or declare the missing member",
    text: Explanation {
        summary: "an assertion to `any`",
        why: "It discards a type that the compiler knew, and often hides the error that would have caught a bug.",
        flagged: "const flags = (window as any).flags;",
        instead: "const flags = \"flags\" in window ? window.flags : undefined;",
    },
    ..Definition::DEFAULT
};

pub const AS_NEVER: Definition = Definition {
    id: "as-never",
    weight: 3.0,
    has_operand: true,
    remedy: "convert the value, or widen the type that receives it",
    text: Explanation {
        summary: "an assertion to `never`",
        why: "`never` is assignable to everything, so this silences any mismatch just as `as any` does, \
            while passing lint rules against `any`.",
        flagged: "declare function save(id: number): void;\nsave(\"7\" as never);",
        instead: "declare function save(id: number): void;\nsave(Number(\"7\"));",
    },
    ..Definition::DEFAULT
};

pub const DOUBLE_ASSERTION: Definition = Definition {
    id: "double-assertion",
    weight: 3.0,
    has_operand: true,
    remedy: "build a value of the target type, or check it with a type guard",
    text: Explanation {
        summary: "an assertion through `unknown`, `any` or `never`",
        why: "The compiler refused the direct assertion because the two types have too little in common. \
            A second assertion bypasses that check.",
        flagged: "declare const row: string[];\nconst user = row as unknown as { name: string };",
        instead: "declare const row: string[];\nconst user = { name: row[0] ?? \"\" };",
    },
    ..Definition::DEFAULT
};

pub const UNVALIDATED_CAST: Definition = Definition {
    id: "unvalidated-cast",
    weight: 2.0,
    has_operand: true,
    remedy: "declare it as `unknown`, then validate it with a schema or a type guard",
    text: Explanation {
        summary: "data from `JSON.parse` or `.json()` asserted without a check",
        why: "Data from outside is where types most often turn out wrong, and the failure comes later, in \
            code that trusted them.",
        flagged: "const port = JSON.parse(\"80\") as number;",
        instead: "const port: unknown = JSON.parse(\"80\");\nif (typeof port !== \"number\") throw new \
            Error(\"port is not a number\");",
    },
    ..Definition::DEFAULT
};

pub const TYPE_ASSERTION: Definition = Definition {
    id: "type-assertion",
    weight: 0.5,
    variant: Some((0.0, "in a brand's constructor")),
    has_operand: true,
    remedy: "use an annotation, `satisfies` or narrowing",
    text: Explanation {
        summary: "any other assertion, except `as const` and `as unknown`",
        why: "The compiler trusts an assertion without checking the value. It reports no error when the type gains a \
              required property.",
        flagged: "const options = { retries: 3 } as { retries: number; url: string };",
        instead: "const options: { retries: number; url: string } = { retries: 3, url: \"/\" };",
    },
    ..Definition::DEFAULT
};

#[inline]
fn check(node: Node, recorder: &mut Recorder) {
    let Node::Assertion(it) = node else { return };
    let rule = match it.asserted {
        AssertedType::Const | AssertedType::Unknown => return,
        _ if it.is_double() => &DOUBLE_ASSERTION,
        AssertedType::Any => &AS_ANY,
        AssertedType::Never => &AS_NEVER,
        AssertedType::Other if it.reads_external_data => &UNVALIDATED_CAST,
        AssertedType::Other => &TYPE_ASSERTION,
    };
    recorder.record_in(rule, it.highlight, it.start, &[it.operand, it.target]);
}

fn check_special_type(special_use: &SpecialTypeUse, assertion: Option<&mut Finding>, _: &Summary) -> Option<Finding> {
    let constructs_brand = special_use.special_type == SpecialType::Brand && special_use.type_use.constructs;
    assertion.filter(|it| constructs_brand && it.rule.is(&TYPE_ASSERTION))?.weight = TYPE_ASSERTION.variant_weight();
    None
}

#[cfg(test)]
mod tests {
    use crate::rules::hatches::found;

    #[test]
    fn a_detour_is_one_finding() {
        assert_eq!(found("(a as any) as B"), ["double-assertion: as B"]);
        assert_eq!(found("<B><unknown>a"), ["double-assertion: <B>"]);
        assert_eq!(found("a as any as unknown"), ["as-any: as any"]);
    }

    #[test]
    fn safe_targets_and_lookalikes_do_not_count() {
        assert_eq!(found("import * as b from 'b'; a as const; a as unknown; a satisfies B; 'a as any'"), [""; 0]);
    }

    #[test]
    fn outside_data_is_seen_through_await_and_chains() {
        assert_eq!(found("(await r?.json()) as A"), ["unvalidated-cast: as A"]);
        assert_eq!(found("res.json(body) as A"), ["type-assertion: as A"]);
    }

    #[test]
    fn a_range_may_span_lines() {
        assert_eq!(found("a as {\n  é: 1\n}"), ["type-assertion: as {\n  é: 1\n}"]);
    }
}
