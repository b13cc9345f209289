//! The table of compiler flags that grading, patching and explaining all read. Its order is the order of output.

use super::Version;
use super::flag_row::{Effect, Row, Unset};
use crate::support::Explanation;

/// The values that most rows share.
const DEFAULT: Row = Row {
    name: "",
    since: Version(1, 0),
    until: None,
    unset: Unset::Is(false),
    safe_value: true,
    effect: Effect::Unscored,
    needs_null_checks: false,
    error_codes: &[],
    only_adds_errors: false,
    keeps_types: false,
    text: Explanation { summary: "", why: "", flagged: "", instead: "" },
};

pub const ROWS: &[Row] = &[
    Row {
        name: "strict",
        since: Version(2, 3),
        unset: Unset::TrueFrom(Version(6, 0)),
        text: Explanation {
            summary: "turns on the whole family of strict checks",
            why: "This one line turns on the most important checks, and those that later versions add to the family. \
                  It never overrides a flag that is set by name, even in a base config. The individual flags earn the \
                  points.",
            flagged: "function greet(user) {\n  return user.name;\n}",
            instead: "function greet(user: { name: string }) {\n  return user.name;\n}",
        },
        ..DEFAULT
    },
    Row {
        name: "strictNullChecks",
        since: Version(2, 0),
        unset: Unset::FollowsStrict,
        effect: Effect::Earns(24),
        error_codes: &[2454],
        text: Explanation {
            summary: "`null` and `undefined` must be handled before a value is used",
            why: "Without it every type silently includes `null` and `undefined`, so the compiler misses the most \
                  common crash in JavaScript. Three other flags do nothing until it is on.",
            flagged: "const first = [\"a\"].find((name) => name > \"b\");\nfirst.toUpperCase();",
            instead: "const first = [\"a\"].find((name) => name > \"b\");\nfirst?.toUpperCase();",
        },
        ..DEFAULT
    },
    Row {
        name: "noImplicitAny",
        since: Version(1, 0),
        unset: Unset::FollowsStrict,
        effect: Effect::Earns(22),
        error_codes: &[
            7005, 7006, 7008, 7009, 7010, 7011, 7015, 7016, 7017, 7018, 7019, 7022, 7023, 7024, 7031, 7034, 7053,
        ],
        text: Explanation {
            summary: "a type that cannot be inferred must be written",
            why: "Without it an unannotated parameter is `any`, and so is all that is computed from it, with \
                nothing in the source to show it.",
            flagged: "function double(amount) {\n  return amount * 2;\n}",
            instead: "function double(amount: number) {\n  return amount * 2;\n}",
        },
        ..DEFAULT
    },
    Row {
        name: "strictFunctionTypes",
        since: Version(2, 6),
        unset: Unset::FollowsStrict,
        effect: Effect::Earns(5),
        text: Explanation {
            summary: "a callback must accept everything that it may be given",
            why: "Without it a handler for strings is accepted as a handler for strings or numbers, and fails on the \
                first number.",
            flagged: "const show: (id: string | number) => string = (id: string) => id.trim();",
            instead: "const show: (id: string | number) => string = (id) => String(id).trim();",
        },
        ..DEFAULT
    },
    Row {
        name: "strictPropertyInitialization",
        since: Version(2, 7),
        unset: Unset::FollowsStrict,
        effect: Effect::Earns(4),
        needs_null_checks: true,
        error_codes: &[2564, 2565],
        only_adds_errors: true,
        text: Explanation {
            summary: "class fields must be set by the constructor",
            why: "A field that nothing assigns is `undefined`, whatever its type says.",
            flagged: "class Cart {\n  items: string[];\n}",
            instead: "class Cart {\n  items: string[] = [];\n}",
        },
        ..DEFAULT
    },
    Row {
        name: "useUnknownInCatchVariables",
        since: Version(4, 4),
        unset: Unset::FollowsStrict,
        effect: Effect::Earns(4),
        error_codes: &[18046],
        text: Explanation {
            summary: "a caught value is `unknown`, not `any`",
            why: "Anything can be thrown. An error handler that assumes an `Error` can itself crash, and hide \
                the first failure.",
            flagged: "try {\n  JSON.parse(\"{\");\n} catch (error) {\n  console.log(error.message);\n}",
            instead: "try {\n  JSON.parse(\"{\");\n} catch (error) {\n  console.log(error instanceof Error ? \
                error.message : error);\n}",
        },
        ..DEFAULT
    },
    Row {
        name: "noImplicitThis",
        since: Version(2, 0),
        unset: Unset::FollowsStrict,
        effect: Effect::Earns(3),
        error_codes: &[2683],
        text: Explanation {
            summary: "`this` must have a known type",
            why: "In a plain function `this` depends on the caller, and without the flag it is `any`.",
            flagged: "function label() {\n  return this.name;\n}",
            instead: "function label(this: { name: string }) {\n  return this.name;\n}",
        },
        ..DEFAULT
    },
    Row {
        name: "strictBindCallApply",
        since: Version(3, 2),
        unset: Unset::FollowsStrict,
        effect: Effect::Earns(3),
        text: Explanation {
            summary: "`bind`, `call` and `apply` check their arguments",
            why: "Without it these three take any arguments and return `any`.",
            flagged: "parseInt.call(undefined, 42);",
            instead: "parseInt.call(undefined, \"42\");",
        },
        ..DEFAULT
    },
    Row {
        name: "strictBuiltinIteratorReturn",
        since: Version(5, 6),
        unset: Unset::FollowsStrict,
        effect: Effect::Earns(1),
        text: Explanation {
            summary: "a finished built-in iterator gives `undefined`, not `any`",
            why: "Without it `next().value` is `any` for every array, map and set.",
            flagged: "const first: number = new Set([1]).values().next().value;",
            instead: "const first: number = new Set([1]).values().next().value ?? 0;",
        },
        ..DEFAULT
    },
    Row {
        name: "alwaysStrict",
        since: Version(2, 1),
        unset: Unset::FollowsStrictUntilTrueFrom(Version(6, 0)),
        effect: Effect::Earns(1),
        text: Explanation {
            summary: "every file is parsed and emitted in JavaScript's strict mode",
            why: "Sloppy mode turns mistakes, such as assigning to a misspelled name, into silent behaviour.",
            flagged: "var interface = \"eth0\";",
            instead: "var networkInterface = \"eth0\";",
        },
        ..DEFAULT
    },
    Row {
        name: "noUncheckedIndexedAccess",
        since: Version(4, 1),
        effect: Effect::Earns(13),
        needs_null_checks: true,
        text: Explanation {
            summary: "`list[i]` and `record[key]` may be `undefined`",
            why: "An index can be out of range and a key can be absent. Without the flag the compiler assumes that \
                  neither ever happens. This is the largest gap that `strict` leaves open.",
            flagged: "const names: string[] = [];\nnames[0].toUpperCase();",
            instead: "const names: string[] = [];\nnames[0]?.toUpperCase();",
        },
        ..DEFAULT
    },
    Row {
        name: "exactOptionalPropertyTypes",
        since: Version(4, 4),
        effect: Effect::Earns(9),
        needs_null_checks: true,
        error_codes: &[2375, 2379, 2412],
        text: Explanation {
            summary: "an optional property may be absent, but not `undefined`",
            why: "An explicit `undefined` overwrites a default in a spread and passes an `in` test, which an \
                absent property does not.",
            flagged: "const options: { retries?: number } = { retries: undefined };",
            instead: "const options: { retries?: number } = {};",
        },
        ..DEFAULT
    },
    Row {
        name: "noImplicitReturns",
        since: Version(1, 8),
        effect: Effect::Earns(4),
        error_codes: &[7030],
        only_adds_errors: true,
        text: Explanation {
            summary: "if one path returns a value, all must",
            why: "A forgotten branch returns `undefined`, and the inferred return type widens to hide it.",
            flagged: "function fee(express: boolean) {\n  if (express) return 9;\n}",
            instead: "function fee(express: boolean) {\n  return express ? 9 : 0;\n}",
        },
        ..DEFAULT
    },
    Row {
        name: "noFallthroughCasesInSwitch",
        since: Version(1, 8),
        effect: Effect::Earns(3),
        error_codes: &[7029],
        only_adds_errors: true,
        text: Explanation {
            summary: "a `case` with code must end",
            why: "A missing `break` runs the next case as well.",
            flagged: "function log(level: number) {\n  switch (level) {\n    case 1:\n      console.log(\"low\");\n    \
                case 2:\n      console.log(\"high\");\n  }\n}",
            instead: "function log(level: number) {\n  switch (level) {\n    case 1:\n      console.log(\"low\");\n      \
                break;\n    case 2:\n      console.log(\"high\");\n  }\n}",
        },
        ..DEFAULT
    },
    Row {
        name: "noImplicitOverride",
        since: Version(4, 3),
        effect: Effect::Earns(3),
        error_codes: &[4114, 4115, 4116, 4119, 4120],
        only_adds_errors: true,
        text: Explanation {
            summary: "a method that replaces an inherited one says `override`",
            why: "When the base method is renamed, an unmarked override is left behind and is never called again.",
            flagged: "class Store { save() {} }\nclass Cache extends Store { save() {} }",
            instead: "class Store { save() {} }\nclass Cache extends Store { override save() {} }",
        },
        ..DEFAULT
    },
    Row {
        name: "forceConsistentCasingInFileNames",
        since: Version(1, 8),
        unset: Unset::TrueFrom(Version(5, 0)),
        effect: Effect::Earns(1),
        text: Explanation {
            summary: "an import must spell a file's name with the same letter case",
            why: "An import in the wrong case works on macOS and Windows, and fails on Linux.",
            flagged: "import \"./UserCard\"; // the file is userCard.ts",
            instead: "import \"./userCard\";",
        },
        ..DEFAULT
    },
    Row {
        name: "noPropertyAccessFromIndexSignature",
        since: Version(4, 2),
        effect: Effect::Earns(1),
        error_codes: &[4111],
        only_adds_errors: true,
        text: Explanation {
            summary: "dot access is for declared properties only",
            why: "On a record, a misspelled name looks like any known property. Brackets mark it as a look-up.",
            flagged: "const env: Record<string, string> = {};\nconsole.log(env.PROT);",
            instead: "const env: Record<string, string> = {};\nconsole.log(env[\"PORT\"]);",
        },
        ..DEFAULT
    },
    Row {
        name: "noUnusedLocals",
        since: Version(2, 0),
        effect: Effect::Earns(1),
        keeps_types: true,
        text: Explanation {
            summary: "a local that is never read is an error",
            why: "An unused value is dead code, or a result that someone forgot to use.",
            flagged: "export function total(net: number) {\n  const tax = net * 0.2;\n  return net;\n}",
            instead: "export function total(net: number) {\n  const tax = net * 0.2;\n  return net + tax;\n}",
        },
        ..DEFAULT
    },
    Row {
        name: "noUnusedParameters",
        since: Version(2, 0),
        effect: Effect::Earns(1),
        keeps_types: true,
        text: Explanation {
            summary: "a parameter that is never read is an error",
            why: "Callers believe that what they pass has an effect. A leading underscore marks one as unused \
                on purpose.",
            flagged: "export const price = (net: number, rate: number) => net * 1.2;",
            instead: "export const price = (net: number, rate: number) => net * rate;",
        },
        ..DEFAULT
    },
    Row {
        name: "allowUnreachableCode",
        since: Version(1, 8),
        unset: Unset::Is(true),
        safe_value: false,
        effect: Effect::Earns(1),
        error_codes: &[7027],
        only_adds_errors: true,
        text: Explanation {
            summary: "when `false`, code that cannot run is an error",
            why: "Left unset, it only greys the code out in the editor, and the build passes.",
            flagged: "function close() {\n  return;\n  console.log(\"closed\");\n}",
            instead: "function close() {\n  console.log(\"closed\");\n}",
        },
        ..DEFAULT
    },
    Row {
        name: "allowUnusedLabels",
        since: Version(1, 8),
        unset: Unset::Is(true),
        safe_value: false,
        effect: Effect::Earns(1),
        error_codes: &[7028],
        only_adds_errors: true,
        text: Explanation {
            summary: "when `false`, an unused label is an error",
            why: "An unused label is usually an object literal that lost its parentheses.",
            flagged: "const result = () => { ok: true };",
            instead: "const result = () => ({ ok: true });",
        },
        ..DEFAULT
    },
    Row {
        name: "noUncheckedSideEffectImports",
        since: Version(5, 6),
        unset: Unset::TrueFrom(Version(6, 0)),
        effect: Effect::Earns(1),
        keeps_types: true,
        text: Explanation {
            summary: "`import \"x\"` must lead to a file",
            why: "Without it a misspelled import of a polyfill or a set-up file passes.",
            flagged: "import \"./polyfils\";",
            instead: "import \"./polyfills\";",
        },
        ..DEFAULT
    },
    Row {
        name: "isolatedModules",
        since: Version(1, 5),
        effect: Effect::Earns(1),
        error_codes: &[1205, 1208, 1448, 2748],
        keeps_types: true,
        text: Explanation {
            summary: "each file must be compilable on its own",
            why: "Bundlers compile one file at a time, and cannot tell that a re-exported name is only a type.",
            flagged: "export { User } from \"./user\";",
            instead: "export type { User } from \"./user\";",
        },
        ..DEFAULT
    },
    Row {
        name: "verbatimModuleSyntax",
        since: Version(5, 0),
        effect: Effect::Earns(1),
        error_codes: &[1286, 1287, 1295, 1484, 1485],
        keeps_types: true,
        text: Explanation {
            summary: "an import is kept unless it says `type`",
            why: "Which imports are kept no longer depends on the tool that compiles them. It changes the \
                emitted code, and implies isolatedModules.",
            flagged: "import { User } from \"./user\";\nexport type Users = User[];",
            instead: "import type { User } from \"./user\";\nexport type Users = User[];",
        },
        ..DEFAULT
    },
    Row {
        name: "erasableSyntaxOnly",
        since: Version(5, 8),
        effect: Effect::Earns(1),
        error_codes: &[1294],
        only_adds_errors: true,
        text: Explanation {
            summary: "no TypeScript syntax that emits code",
            why: "Runtimes that only strip types cannot run enums, namespaces with values or parameter \
                properties.",
            flagged: "class Job {\n  constructor(readonly name: string) {}\n}",
            instead: "class Job {\n  readonly name: string;\n  constructor(name: string) {\n    this.name = name;\n  \
                }\n}",
        },
        ..DEFAULT
    },
    Row {
        name: "noCheck",
        since: Version(5, 6),
        safe_value: false,
        effect: Effect::ZeroesScore,
        text: Explanation {
            summary: "turns type checking off altogether",
            why: "The compiler reports no type error, whatever the other flags say. Pass it on the command line \
                for a quick build, and keep it out of the config that checks.",
            flagged: "const port: number = \"80\";",
            instead: "const port: number = 80;",
        },
        ..DEFAULT
    },
    Row {
        name: "suppressImplicitAnyIndexErrors",
        since: Version(1, 4),
        until: Some(Version(5, 5)),
        safe_value: false,
        effect: Effect::Costs(5),
        text: Explanation {
            summary: "lets any string index any object",
            why: "Each such look-up is a silent `any`.",
            flagged: "const read = (user: { name: string }, key: string) => user[key];",
            instead: "const read = (user: { name: string }, key: \"name\") => user[key];",
        },
        ..DEFAULT
    },
    Row {
        name: "suppressExcessPropertyErrors",
        since: Version(1, 6),
        until: Some(Version(5, 5)),
        safe_value: false,
        effect: Effect::Costs(3),
        text: Explanation {
            summary: "lets object literals have unknown properties",
            why: "A misspelled optional property is accepted and does nothing.",
            flagged: "const options: { url: string; retries?: number } = { url: \"/\", retrys: 3 };",
            instead: "const options: { url: string; retries?: number } = { url: \"/\", retries: 3 };",
        },
        ..DEFAULT
    },
    Row {
        name: "noStrictGenericChecks",
        since: Version(2, 4),
        until: Some(Version(5, 5)),
        safe_value: false,
        effect: Effect::Costs(3),
        text: Explanation {
            summary: "compares generic functions as if their type parameters were `any`",
            why: "A function for one type is accepted where a function for all types is needed.",
            flagged: "const same: <T>(value: T) => T = (value: string) => value.trim();",
            instead: "const same: <T>(value: T) => T = (value) => value;",
        },
        ..DEFAULT
    },
    Row {
        name: "allowJs",
        since: Version(1, 8),
        text: Explanation {
            summary: "lets JavaScript files into the project",
            why: "They are read for their types, but checked only under checkJs or `// @ts-check`.",
            flagged: "// price.js\nexport const price = (net) => net * \"1.2\";",
            instead: "// @ts-check\n/** @param {number} net */\nexport const price = (net) => net * 1.2;",
        },
        ..DEFAULT
    },
    Row {
        name: "checkJs",
        since: Version(2, 3),
        text: Explanation {
            summary: "checks JavaScript files too",
            why: "Unchecked JavaScript has no protection at all. tsharden scores JavaScript only where the \
                compiler checks it, and shows the share of the rest beside the grade.",
            flagged: "// price.js\nexport const price = (net) => net * \"1.2\";",
            instead: "// price.js\n/** @param {number} net */\nexport const price = (net) => net * 1.2;",
        },
        ..DEFAULT
    },
    Row {
        name: "skipLibCheck",
        since: Version(2, 0),
        safe_value: false,
        text: Explanation {
            summary: "skips checking of every `.d.ts` file",
            why: "It saves time on dependencies, but skips the project's own declaration files too, where a \
                misspelled type becomes a silent `any`.",
            flagged: "// types.d.ts\nexport type Owner = Usr;",
            instead: "// types.ts\nexport type Owner = User;",
        },
        ..DEFAULT
    },
];
