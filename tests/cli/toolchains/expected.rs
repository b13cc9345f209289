//! The score that a fresh clone is told to expect from public bases.

use serde_json::{Value, json};

use super::installed;
use crate::harness::{Repo, STRICT, rows, score};

/// Without a hatch, so that the score is 50 and half of the config points.
const CODE: &str = "export const a = 1;";

fn clone_of(dependencies: Value, base: &str) -> Repo {
    let repo = Repo::new(&[("src/a.ts", CODE)]);
    repo.write("package.json", json!({ "devDependencies": dependencies }).to_string());
    repo.write("tsconfig.json", json!({ "extends": base }).to_string());
    repo
}

fn expected(repo: &Repo) -> Option<f64> {
    repo.audit().get("expectedScore").unwrap().as_f64()
}

#[test]
fn it_is_the_score_once_the_real_package_is_installed() {
    let manifest: Value = serde_json::from_slice(&std::fs::read(installed("astro/package.json")).unwrap()).unwrap();
    for base in ["base", "strict", "strictest"] {
        let repo = clone_of(json!({"astro": manifest["version"]}), &format!("astro/tsconfigs/{base}"));
        repo.write("src/b.ts", "export let b: any;").write("dist/c.ts", CODE).write("tools/.hidden/d.ts", CODE);
        let fresh = repo.audit();
        assert_eq!(fresh["complete"], false);
        assert!(score(&fresh) < fresh["maxScore"].as_f64().unwrap());
        let after = repo.link("node_modules/astro", installed("astro")).audit();
        assert_eq!(after["complete"], true);
        assert_eq!([&fresh["expectedScore"], &after["expectedScore"]], [&after["score"]; 2], "{base}");
        assert_eq!(rows(&fresh["projects"], "expectedScore"), rows(&after["projects"], "score"));
    }
}

/// `@vue/tsconfig` gives 68 points up to 0.7, 90 in 0.8.0 and 81 in 0.8.1.
#[test]
fn the_lockfiles_version_comes_before_the_newest_in_the_range() {
    let vue = |range: &str| clone_of(json!({"@vue/tsconfig": range}), "@vue/tsconfig/tsconfig.dom.json");
    assert_eq!(["^0.7.0", "0.8.0", "^0.8.0"].map(|range| expected(&vue(range))), [84.0, 95.0, 90.5].map(Some));
    for (name, lock) in [
        ("package-lock.json", r#"{"packages": {"node_modules/@vue/tsconfig": {"version": "0.8.0"}}}"#),
        (
            "pnpm-lock.yaml",
            "importers:\n  .:\n    devDependencies:\n      '@vue/tsconfig':\n        version: 0.8.0(vue@3.5.0)\n",
        ),
        ("pnpm-lock.yaml", "devDependencies:\n  '@vue/tsconfig': 0.8.0_@types+node@18.0.0\n"),
        ("yarn.lock", "\"@vue/tsconfig@npm:^0.8.0\":\n  version: 0.8.0\n"),
        ("bun.lock", r#"{"packages": {"@vue/tsconfig": ["@vue/tsconfig@0.8.0", ""]}}"#),
        ("bun.lockb", "\0https://r.test/@vue/tsconfig/-/tsconfig-0.8.0.tgz"),
    ] {
        assert_eq!(expected(vue("^0.8.0").write(name, lock)), Some(95.0), "{name}");
    }
}

#[test]
fn an_alias_a_path_and_a_shared_config_lead_to_it_too() {
    assert_eq!(expected(&clone_of(json!({"base": "npm:@tsconfig/strictest@^2"}), "base")), Some(100.0));
    let by_path = clone_of(json!({"@tsconfig/node20": "latest"}), "./node_modules/@tsconfig/node20/tsconfig.json");
    assert_eq!(expected(&by_path), Some(84.0));
    let shared = clone_of(json!({"shared": "workspace:*"}), "shared/base.json");
    shared.write("pnpm-workspace.yaml", "packages: [shared]\ncatalog:\n  '@tsconfig/strictest': 2.0.5\n");
    shared.write("shared/package.json", r#"{"name": "shared", "dependencies": {"@tsconfig/strictest": "catalog:"}}"#);
    assert_eq!(expected(shared.write("shared/base.json", r#"{"extends": "@tsconfig/strictest"}"#)), Some(100.0));
}

#[test]
fn without_a_lockfile_the_compiler_is_the_newest_in_its_range_too() {
    let repo = clone_of(json!({"typescript": "^5.0.0", "@tsconfig/strictest": "2.0.5"}), "@tsconfig/strictest");
    assert_eq!(expected(&repo), Some(100.0), "5.0 lacks strictBuiltinIteratorReturn");
}

#[test]
fn what_is_not_recorded_is_not_guessed() {
    assert_eq!(expected(&clone_of(json!({"@acme/tsconfig": "1.0.0"}), "@acme/tsconfig")), None);
    assert_eq!(expected(&clone_of(json!({}), "@tsconfig/strictest")), None);
    for range in ["^99.0.0", "github:acme/bases", "next"] {
        assert_eq!(expected(&clone_of(json!({"@tsconfig/strictest": range}), "@tsconfig/strictest")), None, "{range}");
    }
    let repo = clone_of(json!({"@tsconfig/strictest": "^2.0.0"}), "@tsconfig/strictest/other.json");
    assert_eq!(expected(&repo), None);
    repo.write("tsconfig.json", r#"{"extends": "@tsconfig/strictest"}"#);
    assert_eq!(expected(repo.write("yarn.lock", "\"@tsconfig/strictest@^2.0.0\":\n  version \"2.99.0\"\n")), None);
}

#[test]
fn each_project_has_its_own() {
    let repo = clone_of(json!({"@tsconfig/strictest": "2.0.5"}), "@tsconfig/strictest");
    repo.write("plain/tsconfig.json", STRICT).write("plain/a.ts", CODE);
    repo.write("private/tsconfig.json", r#"{"extends": "@acme/base"}"#).write("private/a.ts", CODE);
    let each = ["plain/tsconfig.json 84.0", "private/tsconfig.json null", "tsconfig.json 100.0"];
    assert_eq!(
        (rows(&repo.audit()["projects"], "path expectedScore"), expected(&repo)),
        (each.map(String::from).into(), None)
    );
}

#[test]
fn a_gate_uses_only_what_is_certain() {
    let repo = clone_of(json!({"@tsconfig/strictest": "2.0.5"}), "@tsconfig/strictest");
    repo.run("audit --min-score 90").exits(2).says("npm install");
}

#[test]
fn an_example_outside_the_workspace_is_installed_on_its_own() {
    let repo =
        Repo::new(&[("pnpm-workspace.yaml", "packages: [packages/*]"), ("package.json", "{}"), ("demo/a.ts", CODE)]);
    repo.write("demo/package.json", r#"{"devDependencies": {"@acme/base": "1"}}"#);
    repo.write("demo/tsconfig.json", r#"{"extends": "@acme/base"}"#);
    repo.run("audit").exits(0).says("npm install").omits("pnpm install");
    repo.write("pnpm-workspace.yaml", "packages: [demo]").run("audit").exits(0).says("pnpm install");
}
