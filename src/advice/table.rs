//! The table of advice that reports, the settings and `explain` all read.

use super::{AdviceRule, Row};
use crate::support::Explanation;

pub const ROWS: &[Row] = &[
    Row {
        rule: AdviceRule::NoTypecheck,
        id: "no-typecheck",
        text: Explanation {
            summary: "no script, task or workflow runs a type checker",
            why: "Bundlers and test runners strip types without checking them, so strict flags protect only the \
                  files that someone opens in an editor. Package scripts, task files, git hooks and CI \
                  workflows are searched for a checker, and for builds that are known to check.",
            flagged: "// package.json\n{ \"scripts\": { \"build\": \"vite build\" } }",
            instead: "// package.json\n{ \"scripts\": { \"build\": \"tsc --noEmit && vite build\" } }",
        },
    },
    Row {
        rule: AdviceRule::EmptyTypecheck,
        id: "empty-typecheck",
        text: Explanation {
            summary: "a type check that cannot fail",
            why: "Plain `tsc` on a config that has only references checks no file and exits 0. `--noCheck` and \
                  `|| true` pass whatever the code is.",
            flagged: "// package.json\n{ \"scripts\": { \"typecheck\": \"tsc --noEmit || true\" } }",
            instead: "// package.json\n{ \"scripts\": { \"typecheck\": \"tsc --noEmit\" } }",
        },
    },
    Row {
        rule: AdviceRule::BuildIgnoresErrors,
        id: "build-ignores-errors",
        text: Explanation {
            summary: "a build that is told to ignore type errors",
            why: "The build looks like a check and is none. `ignoreBuildErrors` is always reported; \
                  `transpileOnly` and its kin only where nothing else checks.",
            flagged: "// next.config.ts\nexport default { typescript: { ignoreBuildErrors: true } };",
            instead: "// next.config.ts\nexport default {};",
        },
    },
    Row {
        rule: AdviceRule::LintAllowsHatches,
        id: "lint-allows-hatches",
        text: Explanation {
            summary: "a lint config that allows `any`, `!` or `@ts-ignore`",
            why: "With these rules off, nothing points at a new hatch in review. ESLint, oxlint and Biome \
                  configs are read as syntax. Exceptions for tests or for particular files are not reported.",
            flagged: "// .oxlintrc.json\n{ \"rules\": { \"typescript/no-explicit-any\": \"off\" } }",
            instead: "// .oxlintrc.json\n{ \"rules\": { \"typescript/no-explicit-any\": \"error\" } }",
        },
    },
    Row {
        rule: AdviceRule::UncheckedDeclarations,
        id: "unchecked-declarations",
        text: Explanation {
            summary: "`skipLibCheck` hides the project's own `.d.ts` files",
            why: "The flag skips every declaration file, not only those of dependencies. A misspelled type or a \
                  broken import in one is a silent `any`.",
            flagged: "// src/owner.d.ts, under skipLibCheck\nexport type Owner = { name: string };",
            instead: "// src/owner.ts\nexport type Owner = { name: string };",
        },
    },
    Row {
        rule: AdviceRule::UpgradeBlocker,
        id: "upgrade-blocker",
        text: Explanation {
            summary: "a setting that TypeScript 7 rejects or reads otherwise",
            why: "TypeScript 6 deprecates several options and values, and 7 refuses to load them. From 6, a \
                  config that does not mention `strict` has it on.",
            flagged: "// tsconfig.json\n\
                      { \"compilerOptions\": { \"strict\": true, \"moduleResolution\": \"node\" } }",
            instead: "// tsconfig.json\n\
                      { \"compilerOptions\": { \"strict\": true, \"moduleResolution\": \"bundler\" } }",
        },
    },
    Row {
        rule: AdviceRule::UnbrandedId,
        id: "unbranded-id",
        text: Explanation {
            summary: "ids of several kinds, all plain `string` or `number`",
            why: "An order's id passes for a user's, and swapped arguments compile. A kind of id is reported \
                  once, if it stands beside another kind in a signature or a type.",
            flagged: "export function cancel(userId: string, orderId: string): void {}",
            instead: "type UserId = string & { readonly __brand: \"UserId\" };\n\
                      type OrderId = string & { readonly __brand: \"OrderId\" };\n\
                      export function cancel(userId: UserId, orderId: OrderId): void {}",
        },
    },
    Row {
        rule: AdviceRule::WeakBrand,
        id: "weak-brand",
        text: Explanation {
            summary: "a brand that protects nothing",
            why: "Any plain value satisfies an optional mark, and two brands with one tag are one type.",
            flagged: "type UserId = string & { readonly __brand?: \"UserId\" };",
            instead: "type UserId = string & { readonly __brand: \"UserId\" };",
        },
    },
    Row {
        rule: AdviceRule::StringlyState,
        id: "stringly-state",
        text: Explanation {
            summary: "a state typed `string` and compared with a few literals",
            why: "A misspelled literal compiles and never matches. With a union it is an error, and editors \
                  complete the values.",
            flagged: "const isOpen = (status: string) => status === \"new\" || status === \"paid\";",
            instead: "type Status = \"new\" | \"paid\" | \"sent\";\n\
                      const isOpen = (status: Status) => status === \"new\" || status === \"paid\";",
        },
    },
    Row {
        rule: AdviceRule::OptionalState,
        id: "optional-state",
        text: Explanation {
            summary: "a status beside optional `data` and `error`",
            why: "The type allows states that cannot happen, such as success without data, so every reader must \
                  check or assert.",
            flagged: "type Result = { isLoading: boolean; data?: string; error?: Error };",
            instead: "type Result =\n  | { status: \"loading\" }\n  | { status: \"done\"; data: string }\n  \
                      | { status: \"failed\"; error: Error };",
        },
    },
    Row {
        rule: AdviceRule::NonExhaustiveSwitch,
        id: "non-exhaustive-switch",
        text: Explanation {
            summary: "a switch that misses members and has no `default`",
            why: "The missing cases do nothing, and neither will the next member that is added. Only unions and \
                  enums that syntax resolves are judged, and only where no earlier code may have narrowed the \
                  value.",
            flagged: "function stop(light: \"red\" | \"green\") {\n  switch (light) {\n    case \"red\":\n      \
                      return true;\n  }\n}",
            instead: "function stop(light: \"red\" | \"green\") {\n  switch (light) {\n    case \"red\":\n      \
                      return true;\n    case \"green\":\n      return false;\n  }\n}",
        },
    },
    Row {
        rule: AdviceRule::DerivedType,
        id: "derived-type",
        text: Explanation {
            summary: "a type derived from a function that already names it",
            why: "The reader must open the function to learn a name that could stand here, and a search for \
                  that name misses this use.",
            flagged: "declare function load(): Date;\nlet last: ReturnType<typeof load>;",
            instead: "declare function load(): Date;\nlet last: Date;",
        },
    },
    Row {
        rule: AdviceRule::MissingReturnType,
        id: "missing-return-type",
        text: Explanation {
            summary: "an exported function with no return type",
            why: "An edit to the body changes the module's interface unseen, and the errors appear in its \
                  callers. Components and one-liners are not reported.",
            flagged: "export function total(prices: number[]) {\n  \
                      const sum = prices.reduce((a, b) => a + b, 0);\n  return { sum };\n}",
            instead: "export function total(prices: number[]): { sum: number } {\n  \
                      const sum = prices.reduce((a, b) => a + b, 0);\n  return { sum };\n}",
        },
    },
    Row {
        rule: AdviceRule::SingleUseGeneric,
        id: "single-use-generic",
        text: Explanation {
            summary: "a type parameter that relates nothing",
            why: "A type parameter ties two places together. In one parameter it says no more than its \
                  constraint. In the return type alone, the caller picks any type and gets it unchecked: an \
                  assertion in disguise.",
            flagged: "function parse<T>(text: string): T {\n  return JSON.parse(text);\n}",
            instead: "function parse(text: string): unknown {\n  return JSON.parse(text);\n}",
        },
    },
    Row {
        rule: AdviceRule::BooleanParameters,
        id: "boolean-parameters",
        text: Explanation {
            summary: "an exported function with several boolean flags",
            why: "A call such as `save(true, false)` does not say what it means, and swapped flags compile.",
            flagged: "export function save(force: boolean, quiet: boolean): void {}",
            instead: "export function save(options: { force: boolean; quiet: boolean }): void {}",
        },
    },
    Row {
        rule: AdviceRule::UndocumentedType,
        id: "undocumented-type",
        text: Explanation {
            summary: "exported types with no doc comment",
            why: "Editors show the comment wherever the type is used. This is one figure for the whole audit.",
            flagged: "export type Cents = number;",
            instead: "/** An amount in the currency's smallest unit. */\nexport type Cents = number;",
        },
    },
];
