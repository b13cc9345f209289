//! Without a figure, the rest of the audit is printed, the reason is given, and the exit code is 2.

use super::{HALF_TYPED, config, project};
use crate::harness::{BINARY, Ended, Repo, rows, run};

#[track_caller]
fn has_no_figure(ended: Ended, reason: &str) {
    ended.exits(2).says("Grade").says(reason).omits("%");
}

#[test]
fn what_is_not_installed_is_named() {
    let repo = Repo::new(&[("tsconfig.json", &config("")), ("a.ts", "import { z } from 'zod';")]);
    repo.write("package.json", r#"{ "dependencies": { "zod": "4" } }"#);
    has_no_figure(repo.run("audit --types"), "no compiler is installed");
    has_no_figure(repo.run("audit --types --tsc nowhere/tsc"), "--tsc nowhere/tsc");
    repo.install(super::QUICK);
    has_no_figure(repo.run("audit --min-coverage 99"), "zod, which is not installed; run `npm install`");
    let types = repo.run("audit --types --format json").exits(2).json()["types"].take();
    assert_eq!(rows(&serde_json::json!([types]), "complete coverage"), ["false null"]);
}

#[test]
fn without_node_or_a_config_or_time() {
    let repo = project(&[("a.ts", HALF_TYPED)]);
    has_no_figure(run(repo.command(BINARY).args(["audit", "--types"]).env("PATH", "")), "node could not be run");
    has_no_figure(repo.run("audit --types --timeout 0.001"), "timed out");
    has_no_figure(repo.remove("tsconfig.json").run("audit --types"), "1 unchecked file left out");
}

#[test]
fn a_compiler_that_crashes_or_has_no_api() {
    let manifest =
        |version: &str| format!(r#"{{ "name": "typescript", "version": "{version}", "bin": {{ "tsc": "tsc.js" }} }}"#);
    let repo = Repo::new(&[
        ("tsconfig.json", &config("")),
        ("a.ts", HALF_TYPED),
        ("node_modules/typescript/package.json", &manifest("5.9.3")),
        ("node_modules/typescript/index.js", "throw new Error('out of order');"),
    ]);
    repo.run("audit --types").exits(2).says("Grade").says("the compiler crashed").says("out of order");
    repo.write("node_modules/typescript/package.json", manifest("7.0.0-dev.20250601.1"));
    has_no_figure(repo.run("audit --types"), "install 7.0 or later");
}

#[test]
fn a_part_never_passes_for_the_whole() {
    let repo = project(&[
        ("a.ts", "export const a = 1;"),
        ("web/b.ts", HALF_TYPED),
        ("web/tsconfig.json", r#"{ "extends": "./gone.json" }"#),
    ]);
    let outcome = repo.run("audit --min-coverage 90").exits(2);
    outcome.says("100.00% in 1 of 2 projects").says("no type coverage for web/tsconfig.json: its base");
    repo.run("audit --types --format json -o ../part.json").exits(2);
    repo.run("diff ../part.json ../part.json").exits(0).omits("100.00%");
}

#[test]
fn a_minimum_does_not_pass_over_a_file_that_was_refused() {
    let repo = project(&[("a.ts", "export const a = 1;"), ("deep.ts", &"[".repeat(200_000))]);
    repo.write("tsconfig.json", config(r#", "files": ["a.ts"]"#));
    repo.run("audit --min-coverage 90").exits(2).says("whether the type coverage reaches 90: it leaves out deep.ts");
}
