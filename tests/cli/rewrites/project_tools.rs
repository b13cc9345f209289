//! The project's formatter, its linter and the `--verify` commands pass after an edit as they did before.

use super::{QUICK, config, strict, with_checkers};
use crate::harness::Repo;

const ESLINT: &str =
    "import ts from 'typescript-eslint';\nexport default ts.config(ts.configs.recommended, { rules: { RULES } });\n";

fn with_tool(package: &str, files: &[(&str, &str)]) -> Repo {
    let manifest = format!(r#"{{ "private": true, "type": "module", "devDependencies": {{ "{package}": "*" }} }}"#);
    let options = config(r#""strict": true, "noImplicitAny": false, "noEmit": true"#);
    let repo = Repo::new(&[&[("package.json", &*manifest), ("tsconfig.json", &*options)], files].concat());
    with_checkers(&repo).commit();
    repo
}

fn run_tool(repo: &Repo, line: &str) {
    repo.shell(&format!("DPRINT_CACHE_DIR=$PWD/.git/dprint node_modules/.bin/{line}")).exits(0);
}

#[test]
fn a_formatted_file_stays_formatted_and_its_markers_stay_on_their_errors() {
    let tidy = "function describeParcel(trackingNumber, carrierName, carrierReply, rows: string[]) { return [trackingNumber, carrierName, carrierReply, rows[0].length]; }\n\
        export const sample = describeParcel(1, 'post', JSON.parse('{}'), []);\n";
    let untidy = "export const   first = (rows: string[]) => rows[0].length\n";
    let dprint = r#"{ "plugins": ["./node_modules/@dprint/typescript/plugin.wasm"] }"#;
    for (package, settings, write, check) in [
        ("prettier", (".prettierrc", "{}"), "prettier --write", "prettier --check"),
        (
            "@biomejs/biome",
            ("biome.json", r#"{ "linter": { "enabled": false } }"#),
            "biome format --write",
            "biome format",
        ),
        ("oxfmt", (".oxfmtrc.json", "{}"), "oxfmt --write", "oxfmt --check"),
        ("dprint", ("dprint.json", dprint), "dprint fmt", "dprint check"),
    ] {
        let repo = with_tool(package, &[settings, ("tidy.ts", tidy), ("untidy.ts", untidy)]);
        run_tool(&repo, &format!("{write} tidy.ts"));
        repo.commit().run("adopt --write").exits(0).omits("warning");
        run_tool(&repo, &format!("{check} tidy.ts"));
        run_tool(&repo, "tsc -p .");
        assert!(
            repo.read("tidy.ts").contains("trackingNumber: number") && repo.read("untidy.ts").ends_with(untidy),
            "{package}"
        );
    }
}

#[test]
fn prettier_2_0_formats_the_same_files() {
    let tidy = "export const join = (first, second) => [first, second, first, second, first];\njoin(1, 2);\n";
    let untidy = "export const   first = (rows: string[]) => rows[0].length\n";
    let manifest = r#"{ "private": true, "devDependencies": { "prettier": "2.0" } }"#;
    let options = r#""strict": true, "noImplicitAny": false"#;
    let repo = super::project(super::QUICK, options, &[("package.json", manifest), ("a.ts", untidy), ("b.ts", tidy)]);
    repo.link("node_modules/prettier", crate::harness::tool("prettier-2.0"));
    repo.run("adopt --write").exits(0).omits("warning");
    assert!(repo.read("a.ts").ends_with(untidy));
    repo.shell("node node_modules/prettier/bin-prettier.js --check b.ts").exits(0);
}

#[test]
fn formatting_can_be_skipped() {
    let code = "export const join = (first, second) => [first, second, first, second, first];\njoin(1, 2);\n";
    let repo = with_tool("prettier", &[("a.ts", code)]);
    repo.run("adopt --no-format").exits(0).says("+export const join = (first: number, second: number) => [first,");
    repo.run("adopt").exits(0).says("+export const join = (first: number, second: number) => [ + first,");
}

#[test]
fn a_lint_comment_goes_with_its_hatch() {
    let code = "\
export const a = (v: any) => String(v); // eslint-disable-line @typescript-eslint/no-explicit-any
export const limit:
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  any = 5;
// eslint-disable-next-line @typescript-eslint/ban-ts-comment
// @ts-ignore: the vendor sends digits as text
export const d: number = '4';
";
    let repo = with_tool(
        "eslint",
        &[
            ("eslint.config.js", &ESLINT.replace("RULES", "")),
            ("a.ts", code),
            ("b.ts", "export const b = (v: any) => [v].length;\n"),
        ],
    );
    run_tool(&repo, "eslint --suppress-all b.ts");
    repo.run("fix --write").exits(0).says("--prune-suppressions");
    let expected = "export const a = (v: unknown) => String(v);\nexport const limit = 5;\n\
        // @ts-expect-error: the vendor sends digits as text\nexport const d: number = '4';\n";
    assert_eq!(repo.read("a.ts"), expected);
    run_tool(&repo, "eslint --max-warnings 0 a.ts");
}

#[test]
fn an_edit_that_the_linter_forbids_is_left_out() {
    let code = "export const first = (rows: string[]) => rows[0].length;\n";
    let rules = "'@typescript-eslint/no-non-null-assertion': 'error', 'max-len': ['error', 80]";
    let repo = with_tool("eslint", &[("eslint.config.js", &ESLINT.replace("RULES", rules)), ("a.ts", code)]);
    repo.run("adopt --non-null --no-lint").exits(0).says("rows[0]!");
    repo.run("adopt --non-null --write")
        .exits(0)
        .says("a.ts:1: ESLint then reports @typescript-eslint/no-non-null-assertion");
    assert_eq!(repo.read("a.ts"), format!("// @ts-expect-error tsharden(noUncheckedIndexedAccess): TS2532\n{code}"));
}

#[test]
fn a_rule_against_assertions_leaves_a_definite_assignment_alone() {
    let code = "\
export function last(rows: string[], name?: string) {
  let found: string;
  rows.forEach((it) => { found = it; });
  const size = name.length;
  return found.length + size;
}
";
    let rules = "'@typescript-eslint/no-non-null-assertion': 'error'";
    let repo = with_tool("eslint", &[("eslint.config.js", &ESLINT.replace("RULES", rules)), ("a.ts", code)]);
    repo.write("tsconfig.json", config(r#""strict": false, "noEmit": true"#));
    repo.run("adopt --only strictNullChecks --non-null --write").exits(0);
    let written = repo.read("a.ts");
    assert!(written.contains("let found!: string;") && written.matches("tsharden(").count() == 1, "{written}");
}

#[test]
fn a_forbidden_assertion_at_the_start_of_a_line_is_not_taken_for_a_marker() {
    let code = "export function log(rows: string[][]) {\n  rows[0].push('a');\n  rows[1].push(...[1].map((it) => it.toFixed(this.digits)));\n}\n";
    let rules = "'@typescript-eslint/no-non-null-assertion': 'error'";
    let repo = with_tool("eslint", &[("eslint.config.js", &ESLINT.replace("RULES", rules)), ("a.ts", code)]);
    repo.write("tsconfig.json", config(r#""strictNullChecks": true, "noEmit": true"#));
    repo.run("adopt --only noUncheckedIndexedAccess,noImplicitThis --non-null --write").exits(0);
    assert!(repo.read("tsconfig.json").contains("noImplicitThis"));
    assert_eq!(repo.read("a.ts").matches("noUncheckedIndexedAccess): ").count(), 2, "{}", repo.read("a.ts"));
}

#[test]
fn a_repair_that_makes_its_line_too_long_does_not_keep_the_flag_off() {
    let name = "a".repeat(44);
    let code = format!("export const {name}: string = null;\nexport const size = (it?: string) => it.length;\n");
    let rules = "'max-len': ['error', 78]";
    let repo = with_tool("eslint", &[("eslint.config.js", &ESLINT.replace("RULES", rules)), ("a.ts", &code)]);
    repo.write("tsconfig.json", config(r#""strict": false, "noEmit": true"#));
    repo.run("adopt --only strictNullChecks --write").exits(0).says("a.ts:1: ESLint then reports max-len");
    assert_eq!(repo.read("a.ts").matches("@ts-expect-error").count(), 2, "{}", repo.read("a.ts"));
}

#[test]
fn a_nested_eslintrc_is_used_from_the_folder_of_the_lint_script() {
    let settings = r#"{ "parser": "@typescript-eslint/parser", "plugins": ["@typescript-eslint"],
        "parserOptions": { "project": "PROJECT" }, "rules": { "@typescript-eslint/no-non-null-assertion": "error" } }"#;
    let repo = with_tool("eslint", &[("lib/a.ts", "export const first = (rows: string[]) => rows[0].length;\n")]);
    repo.write("package.json", r#"{ "private": true, "scripts": { "lint": "eslint --ext .ts lib" } }"#);
    for (project, outcome) in [("tsconfig.json", "ESLint then reports"), ("gone.json", "ESLint cannot parse lib/a.ts")]
    {
        repo.write("lib/.eslintrc.json", settings.replace("PROJECT", project));
        repo.shell(&format!("ESLINT_USE_FLAT_CONFIG=false '{}' adopt --non-null", env!("CARGO_BIN_EXE_tsharden")))
            .exits(0)
            .says(outcome);
    }
}

#[test]
fn each_iteration_that_ts_jest_may_report_is_ignored_with_the_linters_consent() {
    let code = "\
declare const form: { rows?: string[] };
export const { rows: [first] } = form;
export const { rows: [second] } = form;
";
    let rules = "'@typescript-eslint/ban-ts-comment': 'error'";
    let repo = with_tool("eslint", &[("eslint.config.js", &ESLINT.replace("RULES", rules)), ("a.spec.ts", code)]);
    let jest = r#""scripts": { "test": "jest" }, "jest": { "preset": "jest-preset-angular" }"#;
    repo.write("package.json", format!(r#"{{ "private": true, "type": "module", {jest} }}"#))
        .write("tsconfig.json", config(r#""strict": false, "noEmit": true"#))
        .write("main.ts", "export {};\n")
        .write("tsconfig.spec.json", r#"{ "extends": "./tsconfig.json" }"#);
    repo.run("adopt --only strictNullChecks --write").exits(0).omits("Left out");
    let marker = "// eslint-disable-next-line @typescript-eslint/ban-ts-comment\n// @ts-ignore tsharden(";
    assert_eq!(repo.read("a.spec.ts").matches(marker).count(), 2, "{}", repo.read("a.spec.ts"));
    run_tool(&repo, "eslint a.spec.ts");
    run_tool(&repo, "tsc");
}

#[test]
fn a_flag_that_makes_a_typed_lint_rule_fail_stays_off() {
    let settings = "import ts from 'typescript-eslint';\nexport default ts.config(ts.configs.base, { files: ['*.ts'], \
        languageOptions: { parserOptions: { project: true } },\n\
        rules: { '@typescript-eslint/restrict-template-expressions': ['error', { allowNullish: false }] } });\n";
    let repo = with_tool(
        "eslint",
        &[("eslint.config.js", settings), ("a.ts", "export const first = (rows: string[]) => `${rows[0]}!`;\n")],
    );
    for command in ["adopt", "fix-config --free"] {
        let outcome = repo.run(&format!("{command} --only noUncheckedIndexedAccess,noImplicitOverride")).exits(0);
        outcome.says("noUncheckedIndexedAccess ESLint then reports").says("\"noImplicitOverride\": true");
    }
    repo.write("b.ts", "export interface Row { shown: any; other: any }\n");
    repo.write("c.ts", "import type { Row } from './b';\nexport const show = (row: Row) => `${row.shown}!`;\n");
    repo.run("fix").exits(0).says("{ shown: any; other: unknown }").says("b.ts:1: ESLint then reports");
}

#[test]
fn a_verify_command_drops_only_the_edits_that_break_it() {
    let files =
        ["north.ts", "south.ts", "east.ts"].map(|name| (name, "export const size = (name: string) => name!.length;\n"));
    let repo = strict(
        QUICK,
        &[&files[..], &[("package.json", r#"{ "private": true, "scripts": { "test": "touch ran" } }"#)]].concat(),
    );
    repo.run("fix").exits(0).says("--verify 'npm run test'");
    repo.shell("$TSHARDEN fix --write --verify 'echo broken; false'")
        .exits(2)
        .says("broken")
        .says("fails before any edit");
    assert_eq!(repo.git("status --porcelain"), "");
    let outcome = repo.shell("$TSHARDEN fix --write --verify 'npm test' --verify 'grep -q name! east.ts'").exits(0);
    outcome.says("east.ts:1: `grep -q name! east.ts` then fails");
    assert_eq!(
        repo.git("status --porcelain").split_whitespace().collect::<Vec<_>>(),
        ["M", "north.ts", "M", "south.ts"]
    );
}

#[test]
fn a_verify_command_can_refuse_a_repair_or_a_flag() {
    let code = "export class A { size() { return 0; } }\nexport class B extends A { size() { return 1; } }\n";
    let repo = strict(QUICK, &[("a.ts", code)]);
    let no_flag = "--verify '! grep -q noImplicitReturns tsconfig.json'";
    for command in ["adopt", "fix-config --free"] {
        let outcome = repo
            .shell(&format!("$TSHARDEN {command} {no_flag}"))
            .exits(0)
            .says("Left out")
            .says("tsconfig.json` then fails");
        assert!(outcome.stdout.contains("noFallthroughCasesInSwitch") && !outcome.stdout.contains("noImplicitReturns"));
    }
    let outcome = repo.shell("$TSHARDEN adopt --verify '! grep -q \"override size\" a.ts'").exits(0);
    outcome.says("a.ts:2: `").says("+// @ts-expect-error tsharden(noImplicitOverride)");
    repo.run("fix-config --verify true").exits(2).says("--verify needs --free");
}

#[test]
fn a_config_whose_keys_the_linter_sorts_stays_sorted() {
    let settings = "import jsonc from 'eslint-plugin-jsonc';\n\
        export default [...jsonc.configs['flat/base'], { files: ['tsconfig.json'], rules: { 'jsonc/sort-keys': 'error' } }];\n";
    for command in ["adopt", "fix-config --free"] {
        let repo = with_tool("eslint", &[("eslint.config.js", settings), ("a.ts", "export const one = 1;\n")]);
        repo.write("tsconfig.json", r#"{ "compilerOptions": { "noEmit": true, "strict": true, "types": [] } }"#);
        repo.run(&format!("{command} --only noImplicitOverride --write")).exits(0);
        assert!(repo.read("tsconfig.json").contains(r#""noImplicitOverride": true, "strict""#), "{command}");
        run_tool(&repo, "eslint tsconfig.json");
    }
}

#[test]
fn a_name_that_the_linter_wants_bare_gets_no_assertion_in_its_file() {
    let code = "export function log(name?: string, other?: string) {\n  \
        parseInt(name);\n  return [\n    name.length,\n    other.length,\n  ];\n}\n";
    let rules = r#"'no-restricted-syntax': ['error', 'CallExpression > TSNonNullExpression']"#;
    let repo = with_tool("eslint", &[("eslint.config.js", &ESLINT.replace("RULES", rules)), ("a.ts", code)]);
    repo.write("tsconfig.json", config(r#""strict": false, "noEmit": true"#));
    repo.run("adopt --only strictNullChecks --non-null --write").exits(0).says("no-restricted-syntax");
    assert!(
        repo.read("a.ts").contains("other!.length") && !repo.read("a.ts").contains("name!"),
        "{}",
        repo.read("a.ts")
    );
    run_tool(&repo, "eslint a.ts");
}
