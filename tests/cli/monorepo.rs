//! Which project checks which file, under which compiler, with nothing installed.

use serde_json::Value;

use crate::harness::{Repo, STRICT, rows, score};

fn owners(report: &Value) -> Vec<String> {
    rows(&report["files"], "path project")
}

#[test]
fn the_four_rules_decide_in_order() {
    let repo = Repo::new(&[
        ("tsconfig.json", r#"{"files": [], "references": [{"path": "./tsconfig.app.json"}]}"#),
        ("tsconfig.base.json", STRICT),
        ("tsconfig.app.json", r#"{"extends": "./tsconfig.base.json", "files": ["src/main.ts"]}"#),
        ("tsconfig.node.json", r#"{"include": ["vite.config.ts", "src/main.ts"]}"#),
        ("src/main.ts", "import './lazy.js';"),
        ("src/lazy.ts", "import('./deep');"),
        ("src/deep/index.tsx", ""),
        ("src/orphan.ts", ""),
        ("vite.config.ts", ""),
    ]);
    let expected = [
        "src/deep/index.tsx tsconfig.app.json",
        "src/lazy.ts tsconfig.app.json",
        "src/main.ts tsconfig.app.json",
        "src/orphan.ts null",
        "vite.config.ts tsconfig.node.json",
    ];
    assert_eq!(owners(&repo.audit()), expected);
    repo.run("audit").exits(0).says("Unchecked files").says("src/orphan.ts");
    assert_eq!(rows(&repo.json("audit -p tsconfig.app.json")["files"], "path").len(), 3);
}

#[test]
fn every_kind_of_import_leads_where_the_compiler_goes() {
    let options = r#""baseUrl": "lib", "paths": {"@/*": ["../aliased/*"]}, "module": "preserve""#;
    let main =
        "/// <reference path='env.d.ts' />\nimport '@/a';\nimport 'b';\nexport * from '#c';\ntype D = import('./d').D;";
    let repo = Repo::new(&[
        ("tsconfig.json", &format!(r#"{{"compilerOptions": {{{options}}}, "files": ["main.ts"]}}"#)),
        ("package.json", r##"{"imports": {"#c": "./inner/c.js"}}"##),
        ("main.ts", main),
    ]);
    for name in ["env.d.ts", "aliased/a.ts", "lib/b.ts", "inner/c.ts", "d.ts", "unused.ts"] {
        repo.write(name, "export {};");
    }
    let listed = repo.tsc("typescript", "--listFilesOnly").exits(0).stdout;
    let report = repo.audit();
    let files = report["files"].as_array().unwrap();
    assert_eq!(files.len(), 7);
    for file in files {
        let is_listed = listed.contains(&format!("/repo/{}\n", file["path"].as_str().unwrap()));
        assert_eq!((is_listed, !file["project"].is_null()), (file["path"] != "unused.ts", is_listed), "{file}");
    }
}

fn workspace() -> Repo {
    Repo::new(&[
        (
            "package.json",
            r#"{"private": true, "workspaces": ["packages/*"], "devDependencies": {"typescript": "~5.9.3"}}"#,
        ),
        ("packages/config/package.json", r#"{"name": "@acme/config", "version": "1.0.0"}"#),
        ("packages/config/base.json", STRICT),
        ("packages/web/package.json", r#"{"name": "web", "devDependencies": {"@acme/config": "*"}}"#),
        ("packages/web/tsconfig.json", r#"{"extends": "@acme/config/base.json"}"#),
        ("packages/web/src/a.ts", "export const a: any = 1, b = a + a;"),
    ])
}

#[test]
fn a_workspace_has_the_same_grade_before_and_after_its_install() {
    let repo = workspace();
    let before = repo.audit();
    assert_eq!((&before["complete"], &before["configScore"]), (&true.into(), &68.0.into()));
    repo.shell("npm install --omit=dev --no-audit --no-fund --prefer-offline").exits(0);
    assert!(repo.path("node_modules/@acme/config/base.json").exists());
    let after = repo.audit();
    assert_eq!((score(&after), &after["grade"], owners(&after)), (score(&before), &before["grade"], owners(&before)));
}

#[test]
fn a_subfolder_uses_what_lies_above_it() {
    let report = workspace().json("audit packages/web/src");
    assert_eq!(rows(&report["projects"], "path typescript configScore"), ["../tsconfig.json 5.9.3 68.0"]);
}

#[test]
fn several_paths_and_a_pattern_audit_several_folders() {
    let repo = Repo::strict(&[("apps/a/a.ts", ""), ("apps/b/b.ts", ""), ("c/c.ts", "")]);
    assert_eq!(rows(&repo.json("audit apps/*")["files"], "path"), ["a/a.ts", "b/b.ts"]);
    assert_eq!(rows(&repo.json("audit apps/a c")["files"], "path"), ["apps/a/a.ts", "c/c.ts"]);
}

#[test]
fn the_compiler_version_comes_from_the_best_evidence() {
    let repo = Repo::new(&[("tsconfig.json", "{}"), ("a.ts", "let a;")]);
    let version = |arguments| rows(&repo.json(arguments)["projects"], "typescript typescriptSource").concat();
    assert_eq!(version("audit"), "5.9 assumed");
    repo.write("package.json", r#"{"devDependencies": {"typescript": "catalog:"}}"#);
    repo.write("pnpm-workspace.yaml", "catalog:\n  typescript: npm:typescript@^6.0.1\n");
    assert_eq!(version("audit"), "6.0.1 the lowest that package.json allows");
    assert_eq!(repo.audit()["configScore"], 68.0, "`strict` is on by default from 6.0");
    repo.install("typescript-6");
    assert_eq!(version("audit"), "6.0.3 installed in node_modules/typescript");
    repo.write("pnpm-lock.yaml", "importers:\n  .:\n    devDependencies:\n      typescript:\n        version: 6.0.2\n");
    assert_eq!(version("audit"), "6.0.2 from pnpm-lock.yaml");
    assert_eq!(version("audit --typescript 4.9"), "4.9 from --typescript");
}

#[test]
fn a_missing_base_gives_a_range_and_its_cure() {
    let repo = Repo::new(&[("tsconfig.json", r#"{"extends": "./.nuxt/tsconfig.json"}"#), ("app/a.ts", "let a;")]);
    let report = repo.audit();
    assert_eq!((&report["complete"], score(&report), &report["maxScore"]), (&false.into(), 50.0, &100.0.into()));
    repo.run("audit").exits(0).says("50.0 to 100.0").says("nuxt prepare").omits("Unchecked");
    repo.run("audit --min-score 50").exits(0);
    repo.run("audit --min-score 70").exits(2).says("nuxt prepare");
}

#[test]
fn a_broken_fixture_clouds_nothing() {
    let report =
        Repo::strict(&[("a.ts", "let a;"), ("fixtures/x/tsconfig.json", "{ oops"), ("fixtures/x/a.ts", "")]).audit();
    assert_eq!((&report["complete"], score(&report), &report["maxScore"]), (&true.into(), 84.0, &84.0.into()));
    assert_eq!(rows(&report["problems"], "path"), ["fixtures/x/tsconfig.json"]);
}

#[test]
fn a_deno_project_has_denos_defaults() {
    let report = Repo::new(&[("deno.json", "{}"), ("mod.ts", "let a;")]).audit();
    assert_eq!((owners(&report), &report["configScore"]), (vec!["mod.ts deno.json".to_owned()], &71.0.into()));
}

#[test]
fn what_git_ignores_is_not_scanned_unless_it_is_tracked() {
    let repo = Repo::strict(&[("tmp/kept.ts", ""), ("a.ts", ""), ("node_modules/x/a.ts", "")]);
    repo.commit().write(".gitignore", "tmp\n").write("tmp/new.ts", "");
    assert_eq!(rows(&repo.audit()["files"], "path"), ["a.ts", "tmp/kept.ts"]);
}

#[test]
fn a_linked_config_governs_the_folder_of_each_link() {
    let shared = r#"{ "compilerOptions": { "strict": true }, "include": ["src"] }"#;
    let repo = Repo::new(&[
        ("config/tsconfig.json", shared),
        ("node_modules/base/tsconfig.json", shared),
        (".gitignore", "node_modules"),
        ("src/a.ts", "let a;"),
        ("web/src/b.ts", "let b;"),
        ("web/api/src/c.ts", "let c;"),
    ]);
    repo.link("tsconfig.json", "config/tsconfig.json").link("web/tsconfig.json", "../config/tsconfig.json");
    repo.link("web/api/tsconfig.json", "../../node_modules/base/tsconfig.json").commit();
    let expected =
        ["src/a.ts tsconfig.json", "web/api/src/c.ts web/api/tsconfig.json", "web/src/b.ts web/tsconfig.json"];
    assert_eq!(owners(&repo.audit()), expected);
    assert_eq!(owners(&repo.json("audit --rev HEAD")), expected);
    assert_eq!(owners(&repo.json("audit web")), ["api/src/c.ts api/tsconfig.json", "src/b.ts tsconfig.json"]);
    repo.shell("$TSHARDEN fix-config | git apply && git status --short").exits(0).says("M config/tsconfig.json");
    assert_eq!(repo.read("node_modules/base/tsconfig.json"), shared);
}
