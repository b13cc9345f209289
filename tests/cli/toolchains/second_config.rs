//! A stricter config that a script runs over part of the code.

use serde_json::json;

use crate::harness::{Repo, in_checkout, rows};

const SECOND: &str = r#"{"extends": "./tsconfig.json", "compilerOptions": {"strict": true}, "include": ["src/done"]}"#;

/// Two files of one size. The main config earns 4 points, and the second one 71.
fn migrating(script: &str) -> Repo {
    let repo = Repo::new(&[
        ("tsconfig.json", r#"{"compilerOptions": {"noImplicitOverride": true, "noEmit": true}, "include": ["src"]}"#),
        ("tsconfig.strict.json", SECOND),
        ("src/done/a.ts", "export const a = 1;"),
        ("src/todo/b.ts", "export const b = 1;"),
    ]);
    repo.write("package.json", json!({"scripts": {"typecheck": script}}).to_string());
    repo
}

fn config_score(repo: &Repo) -> f64 {
    repo.audit()["configScore"].as_f64().unwrap()
}

#[test]
fn the_files_that_it_lists_earn_its_flags() {
    let repo = migrating("tsc && tsc -p tsconfig.strict.json");
    assert_eq!(config_score(&repo), 37.5);
    let files = [r#"tsconfig.json ["tsconfig.strict.json"]"#, "tsconfig.json null"];
    assert_eq!(rows(&repo.audit()["files"], "project alsoCheckedBy"), files);
    repo.run("audit").exits(0).says("1 file also earns the flags of tsconfig.strict.json");
    repo.write("src/done/a.ts", "export const a = (n) => n;").write("src/todo/b.ts", "export const b = (n) => n;");
    repo.tsc("typescript", "-p tsconfig.strict.json").exits(2).says("done/a.ts").omits("todo/b.ts");
}

#[test]
fn the_flags_of_both_configs_add_up() {
    let repo = migrating("tsc && tsc -p tsconfig.strict.json");
    repo.write("tsconfig.strict.json", r#"{"compilerOptions": {"noImplicitAny": true}, "include": ["src"]}"#);
    assert_eq!(config_score(&repo), 26.0);
}

#[test]
fn no_step_asks_for_flags_that_every_file_has_earned() {
    let repo = migrating("tsc -p tsconfig.strict.json");
    assert!(rows(&repo.audit()["nextSteps"], "kind").contains(&"adopt".to_owned()));
    repo.write("tsconfig.strict.json", std::fs::read(in_checkout("presets/strict.json")).unwrap());
    assert_eq!(rows(&repo.audit()["nextSteps"], "kind"), ["install", "gate"]);
}

#[test]
fn it_may_have_any_name_and_be_run_by_a_workflow_or_through_references() {
    let repo = migrating("tsc -p strict.json");
    assert_eq!(config_score(repo.write("strict.json", SECOND)), 37.5);
    let repo = migrating("tsc -b tsconfig.all.json");
    repo.write("tsconfig.all.json", r#"{"files": [], "references": [{"path": "./tsconfig.strict.json"}]}"#);
    assert_eq!(config_score(&repo), 37.5);
    let workflow = "on: push\njobs:\n  check:\n    steps:\n      - run: npx tsc -p tsconfig.strict.json\n";
    assert_eq!(config_score(migrating("tsc").write(".github/workflows/ci.yml", workflow)), 37.5);
}

#[test]
fn one_that_checks_nothing_earns_nothing() {
    for arguments in [
        "",
        "-p tsconfig.strict.json || true",
        "-p tsconfig.strict.json --noCheck",
        "-p tsconfig.strict.json --strict false",
    ] {
        assert_eq!(config_score(&migrating(&format!("tsc {arguments}"))), 4.0, "{arguments}");
    }
    let repo = migrating("tsc -p tsconfig.strict.json");
    repo.write("tsconfig.strict.json", SECOND.replace(r#""strict": true"#, r#""strict": true, "noCheck": true"#));
    assert_eq!(config_score(&repo), 4.0);
}

#[test]
fn a_component_earns_it_only_from_a_checker_that_reads_components() {
    for (checker, expected) in [("tsc", 4.0), ("vue-tsc", 37.5)] {
        let repo = migrating(&format!("{checker} -p tsconfig.strict.json"));
        repo.remove("src/done/a.ts").write("src/done/a.vue", r#"<script lang="ts">export const a = 1;</script>"#);
        assert_eq!(config_score(&repo), expected, "{checker}");
    }
}

#[test]
fn javascript_earns_it_only_where_the_second_config_checks_javascript() {
    let repo = migrating("tsc -p tsconfig.strict.json");
    repo.remove("src/done/a.ts").write("src/done/a.js", "export const a = 1;");
    repo.write("tsconfig.json", repo.read("tsconfig.json").replace("noEmit", "checkJs"));
    assert_eq!(config_score(&repo), 37.5);
    repo.write("tsconfig.strict.json", SECOND.replace("true", r#"true, "allowJs": true, "checkJs": false"#));
    assert_eq!(config_score(&repo), 4.0);
}

#[test]
fn the_sources_of_its_references_earn_nothing() {
    let repo = migrating("tsc -p tsconfig.strict.json");
    repo.write("tsconfig.strict.json", SECOND.replace(r#""include""#, r#""references": [{"path": "."}], "include""#));
    assert_eq!(config_score(&repo), 4.0);
}

#[test]
fn history_names_the_flags_that_reach_more_code() {
    let repo = migrating("tsc && tsc -p tsconfig.strict.json");
    repo.write("src/todo/c.ts", "export const c = 1;").commit().git("tag v1.0.0");
    repo.git("mv src/todo/b.ts src/done");
    repo.commit().git("tag v1.1.0");
    assert_eq!(rows(&repo.json("history")["releases"], "cause"), ["null", "strict on for more code"]);
}
