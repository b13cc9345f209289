//! What `fix` must leave alone.

use super::{CLASSIC, QUICK, config, strict, with_checkers, write_and_verify};
use crate::harness::{Repo, rows};

const NEEDLESS: &str = "export const size = (text: string) => text!.length;\n";

#[test]
fn accepted_hatches_and_generated_files_are_not_touched() {
    let accepted = format!("// tsharden-accept non-null-assertion: it shows the habit\n{NEEDLESS}");
    let repo = strict(QUICK, &[("a.ts", &accepted), ("b.ts", &format!("// @generated\n{NEEDLESS}"))]);
    repo.run("fix --write").exits(0).says("1 hatch accepted by a comment");
    assert_eq!(repo.git("status --porcelain"), "");
}

#[test]
fn a_published_package_keeps_its_declarations_unless_asked() {
    let code = "export const log = (value: any) => String(value!);\nconst text = 'a'.trim();\nexport const loose = text as any;\n";
    let repo = strict(QUICK, &[("a.ts", code), ("package.json", r#"{ "name": "log", "version": "1.0.0" }"#)]);
    write_and_verify(&repo, QUICK, "fix").says("--change-declarations");
    assert_eq!(repo.read("a.ts"), code.replace("value!", "value"));
    write_and_verify(&repo, QUICK, "fix --change-declarations");
    assert!(!repo.read("a.ts").contains("any"));
}

#[test]
fn a_hatch_that_only_another_project_needs_stays() {
    let only = |file: &str| format!(r#"{{ "files": ["{file}"], {}"#, &config(r#""strict": true, "noEmit": true"#)[1..]);
    let code = "export const load = (): any => 1;\nexport const last = (text: string) => (text as any).padEnd(1);\n";
    let repo = Repo::new(&[
        ("tsconfig.json", &only("a.ts")),
        ("tsconfig.old.json", &only("a.ts").replace(r#"["es2020"]"#, r#"["es2015"]"#)),
        ("test/tsconfig.json", &only("a.test.ts")),
        ("a.ts", &format!("{code}{NEEDLESS}")),
        ("test/a.test.ts", "import { load } from '../a';\nload().anything;\n"),
    ]);
    write_and_verify(repo.install(QUICK).commit(), QUICK, "fix");
    assert_eq!(repo.read("a.ts"), code.to_owned() + &NEEDLESS.replace('!', ""));
}

#[test]
fn the_edit_behind_a_far_error_is_found_and_its_neighbours_go_ahead() {
    let lines = |line: fn(usize) -> String| (0..60).map(line).collect::<String>();
    let code = lines(|at| format!("export declare const v{at}: any;\n"));
    let uses = lines(|at| if at % 3 == 0 { format!("all.v{at}.size;\n") } else { String::new() });
    for compiler in [CLASSIC, QUICK] {
        let repo = strict(compiler, &[("a.ts", &code), ("b.ts", &format!("import * as all from './a';\n{uses}"))]);
        assert_eq!(rows(&repo.json("fix")["rules"], "rule fixed needed"), ["explicit-any 40 20"]);
    }
}

#[test]
fn a_time_limit_that_runs_out_is_said() {
    let repo = strict(QUICK, &[("a.ts", NEEDLESS)]);
    repo.run("fix --time-limit 0.001").exits(0).says("the time limit ran out, with 0 removals proven");
    repo.run("fix --time-limit 0.001 --check").exits(2).says("cannot tell whether a hatch is needless");
    assert!(repo.run("fix --time-limit 600").exits(0).omits("ran out").stdout.contains("text.length"));
}

#[test]
fn a_rule_without_an_edit_is_refused() {
    strict(QUICK, &[("a.ts", NEEDLESS)])
        .run("fix --rule empty-guard")
        .exits(2)
        .says("`fix` has no edit for empty-guard");
}

#[test]
fn a_template_has_a_say_in_what_its_script_needs() {
    let component = "<script setup lang=\"ts\">\nconst a = 1 as any;\nconst b = 'b'!;\n</script>\n<template><p>{{ a.size }} {{ b!.length }}</p></template>\n";
    let repo = Repo::new(&[
        ("package.json", r#"{ "scripts": { "check": "vue-tsc" }, "devDependencies": { "vue": "3", "vue-tsc": "3" } }"#),
        (
            "tsconfig.json",
            &format!(r#"{{ "include": ["*.vue"], {}"#, &config(r#""strict": true, "noEmit": true"#)[1..]),
        ),
        ("A.vue", component),
    ]);
    with_checkers(&repo).run("fix --write").exits(0);
    assert_eq!(repo.read("A.vue"), component.replace('!', ""));
}

#[test]
fn an_import_that_is_not_there_proves_nothing() {
    let repo = strict(QUICK, &[("a.ts", "import { user } from './generated';\nexport const name = user!.name;\n")]);
    let outcome = repo
        .run("fix")
        .exits(0)
        .says("1 import cannot be resolved (see a.ts:1)")
        .says("1 hatch in a file with an import");
    assert_eq!(outcome.stdout, "");
    repo.run("adopt").exits(0).says("1 import cannot be resolved");
}
