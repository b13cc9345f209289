//! No new error under a flag that is off, by the real compiler.

use serde_json::{Value, json};

use super::{Files, changed};
use crate::harness::{Repo, rows};

const OPTIONS: &str = r#""strict": true, "noEmit": true, "skipLibCheck": true, "types": [], "lib": ["es5"]"#;
const RATCHET: &str = "check --base main --ratchet noUncheckedIndexedAccess";
const FIRST: &str = "export function first(rows: string[]) {\n  return rows[0].length;\n}\n";
const NAME: &str = "export interface User { id: number }\ndeclare function show(user: User): void;\n\
    export function name(users: User[]) {\n  show(users[0]);\n}\n";

fn config(more: &str) -> String {
    format!("{{ \"compilerOptions\": {{ {OPTIONS}{more} }} }}")
}

fn project(before: Files, after: Files) -> Repo {
    let repo = changed(&[&[("tsconfig.json", &*config(""))], before].concat(), after);
    repo.install("typescript-7");
    repo
}

/// Each new error as "path line code", and the ratchet's figures.
fn verdict(repo: &Repo, code: i32) -> (Vec<String>, Value) {
    let result = repo.run(&format!("{RATCHET} --format json")).exits(code).json();
    (rows(&result["losses"], "path line code"), result["ratchet"].clone())
}

#[test]
fn old_errors_pass_however_their_code_is_moved_or_reworded() {
    let before = [("a.ts", &*format!("{FIRST}{NAME}")), ("b.ts", "export {};\n")];
    let lifted = FIRST.replace("rows[0].length", "size(rows)") + "const size = (rows: string[]) => rows[0].length;\n";
    let edits: [Files; 6] = [
        &[("a.ts", &format!("// Shifted.\n\n{NAME}{}", FIRST.replace("rows[0].", "rows[\n    0\n  ].")))],
        &[("a.ts", &format!("{FIRST}{}", NAME.replace("User", "Person")))],
        &[("a.ts", &format!("{}{NAME}", FIRST.replace("first", "head").replace("rows", "lines")))],
        &[("a.ts", ""), ("lib/users.ts", &format!("export const added = 1;\n{FIRST}{NAME}"))],
        &[("a.ts", NAME), ("b.ts", FIRST)],
        &[("a.ts", &format!("{lifted}{NAME}"))],
    ];
    for after in edits {
        let (errors, ratchet) = verdict(&project(&before, after), 0);
        assert_eq!((errors.len(), &ratchet["left"], &ratchet["fixed"]), (0, &json!(2), &json!(0)), "{after:?}");
    }
}

#[test]
fn fixing_one_error_does_not_pay_for_another() {
    let fixed = FIRST.replace("].", "]?.");
    for (text, line) in [
        (format!("{fixed}{}", FIRST.replace("first", "second")), 5),
        (fixed.replace("  return", "  rows[1].trim();\n  return"), 2),
        (format!("{FIRST}{}", FIRST.replace("first", "copy")), 5),
    ] {
        assert_eq!(verdict(&project(&[("a.ts", FIRST)], &[("a.ts", &text)]), 1).0, [format!("a.ts {line} TS2532")]);
    }
}

#[test]
fn fixing_an_error_in_one_callback_does_not_pay_for_one_in_another() {
    let routes = |first: &str, second: &str| {
        format!(
            "declare function route(path: string, handle: (rows: string[]) => unknown): void;\n\
             route('/a', (rows) => {{\n  {first}\n}});\nroute('/b', (rows) => {{\n  {second}\n}});\n"
        )
    };
    let before = [("a.ts", &*routes("return rows[0].length;", "return rows[0]?.length;"))];
    let traded = routes("return rows[0]?.length;", "return rows[0].trim();");
    assert_eq!(verdict(&project(&before, &[("a.ts", &traded)]), 1).0, ["a.ts 6 TS2532"]);
    verdict(&project(&before, &[("a.ts", &routes("", "rows[0]?.length;\n  return rows[0].length;"))]), 0);
}

#[test]
fn a_new_error_in_a_file_that_was_not_touched_fails_in_every_format() {
    let before = [
        ("rows.ts", "export const rows: [string] = ['a'];"),
        ("use.ts", "import { rows } from './rows';\nrows[0].length;"),
    ];
    let repo = project(&before, &[("rows.ts", "export const rows: string[] = ['a'];")]);
    repo.remove("node_modules/typescript").install("typescript");
    repo.run(RATCHET).exits(1).says("use.ts:2:1: TS2532: Object is possibly 'undefined'.").says("1 error left");
    repo.remove("node_modules/typescript").install("typescript-7");
    for format in ["json", "markdown", "github", "gitlab", "sarif"] {
        repo.run(&format!("{RATCHET} --format {format}")).exits(1).says("use.ts").says("TS2532");
    }
    repo.run("check --staged --ratchet noUncheckedIndexedAccess").exits(0);
    assert_eq!(repo.git("status --porcelain"), " M rows.ts\n");
    repo.write("tsharden.json", r#"{ "accept": { "new-error use.ts": "rewritten next" } }"#).run(RATCHET).exits(0);
}

#[test]
fn it_counts_what_the_flags_bring_and_says_when_one_is_free() {
    let settings = ("tsharden.json", r#"{ "ratchet": ["noUncheckedIndexedAccess", "noImplicitReturns"] }"#);
    let before = [settings, ("a.ts", FIRST), ("broken.ts", "export const port: number = '80';")];
    let repo = project(&before, &[]);
    repo.run("check --base main")
        .exits(0)
        .says("1 error left with noUncheckedIndexedAccess on")
        .says("noImplicitReturns causes no errors any more");
    let many: String = (0..5).map(|number| FIRST.replace("first", &format!("first{number}"))).collect();
    let mixed = project(&[("a.ts", &many), before[2]], &[]);
    mixed.run(RATCHET).exits(0).says("at most 6 errors left");
    repo.write("a.ts", FIRST.replace("].", "]?."))
        .run("check --base main")
        .exits(0)
        .says("noUncheckedIndexedAccess causes no errors any more");
}

#[test]
fn a_flag_leaves_the_setting_only_once_it_is_on() {
    let before = [("tsharden.json", r#"{ "ratchet": ["noImplicitReturns"] }"#), ("a.ts", FIRST)];
    let repo = project(&before, &[("tsconfig.json", &config(", \"noImplicitReturns\": true"))]);
    repo.run("check --base main").exits(0).says("noImplicitReturns is already on");
    repo.write("tsharden.json", "{}").run("check --base main").exits(0);
    repo.write("tsconfig.json", config(""))
        .run("check --base main")
        .exits(1)
        .says("ratchet no longer has noImplicitReturns");
}

#[test]
fn what_cannot_be_measured_is_exit_2() {
    let repo = project(&[("a.ts", FIRST), ("tsharden.json", r#"{ "ratchet": ["noUncheckedIndexedAccess"] }"#)], &[]);
    repo.run("audit --format json -o ../base.json").exits(0);
    repo.run("check --base ../base.json").exits(2).says("a saved report does not have");
    repo.run("check --base main --ratchet noUnchecked").exits(2).says("is not a flag");
    repo.write("a.test.ts", "let = ;").run("check --base main").exits(2).says("syntax error");
    repo.commit().remove("a.test.ts").run("check --base main").exits(2).says("tsconfig.json at the base");
    repo.remove("node_modules/typescript")
        .run("check --base main")
        .exits(2)
        .says("no compiler is installed")
        .omits("causes no errors");
    repo.run("check --base main --no-ratchet").exits(0);
}

#[test]
fn each_side_is_checked_against_its_own_references() {
    let composite = config(", \"composite\": true, \"outDir\": \"dist\"").replace("\"noEmit\": true, ", "");
    let app = composite.replace("} }", "}, \"references\": [{ \"path\": \"../core\" }] }");
    let before = [
        ("tsconfig.json", r#"{ "files": [], "references": [{ "path": "core" }, { "path": "app" }] }"#),
        ("core/tsconfig.json", &composite),
        ("core/index.ts", "export const head = (rows: string[]) => rows.join();"),
        ("app/tsconfig.json", &app),
        ("app/index.ts", "import { head } from '../core/index';\nhead([]).length;"),
    ];
    let repo = project(&before, &[("core/index.ts", "export const head = (rows: string[]) => rows[0];")]);
    assert_eq!(verdict(&repo, 1).0, ["app/index.ts 2 TS2532"]);
}
