//! Which compiler a project has, under each package manager's ways of saying so.

use serde_json::json;

use crate::harness::{Repo, STRICT, rows};

fn version(repo: &Repo) -> String {
    rows(&repo.audit()["projects"], "typescript").concat()
}

/// A workspace whose member `web` asks for this compiler.
fn member(specifier: &str, root: &str, more: &[(&str, &str)]) -> Repo {
    let repo = Repo::new(&[&[("web/tsconfig.json", STRICT), ("web/a.ts", "")], more].concat());
    repo.write("web/package.json", json!({"name": "web", "devDependencies": {"typescript": specifier}}).to_string());
    repo.write("package.json", format!(r#"{{"workspaces": ["web"], {root} "private": true}}"#));
    repo
}

#[test]
fn yarn_has_catalogs_and_patches() {
    let settings = (".yarnrc.yml", "catalog:\n  typescript: ~5.4.2\ncatalogs:\n  old:\n    typescript: 4.9.5\n");
    assert_eq!(version(&member("catalog:", "", &[settings])), "5.4.2");
    assert_eq!(version(&member("catalog:old", "", &[settings])), "4.9.5");
    assert_eq!(version(&member("patch:typescript@npm%3A5.1.6#~/fix.patch", "", &[])), "5.1.6");
    let lock = "\"typescript@npm:~5.4.2\":\n  version: 5.4.5\n\"typescript@npm:^5\":\n  version: 5.9.3\n";
    assert_eq!(version(&member("catalog:", "", &[settings, ("yarn.lock", lock)])), "5.4.5");
}

#[test]
fn the_root_overrides_a_members_range_as_its_package_manager_does() {
    for (manager, root, expected) in [
        ("npm", r#""overrides": {"typescript": "4.9.5"}"#, "4.9.5"),
        ("npm", r#""overrides": {"web": {"typescript": {".": "4.9.5"}}, "typescript": "4.7.4"}"#, "4.9.5"),
        ("npm", r#""overrides": {"typescript": "$typescript"}, "devDependencies": {"typescript": "4.9.5"}"#, "4.9.5"),
        ("npm", r#""overrides": {"other": {"typescript": "4.9.5"}, "typescript@4": "4.9.5"}"#, "5.2.0"),
        ("npm", r#""resolutions": {"typescript": "4.9.5"}"#, "5.2.0"),
        ("yarn", r#""resolutions": {"**/typescript": "4.9.5"}"#, "4.9.5"),
        ("yarn", r#""resolutions": {"web/typescript": "npm:4.9.5"}"#, "4.9.5"),
        ("yarn", r#""overrides": {"typescript": "4.9.5"}"#, "5.2.0"),
        ("pnpm", r#""pnpm": {"overrides": {"typescript@>=5": "4.9.5"}}"#, "4.9.5"),
        ("bun", r#""resolutions": {"typescript": "npm:@typescript/typescript6@6.0.1"}"#, "6.0.1"),
    ] {
        let repo = member("^5.2.0", &format!(r#""packageManager": "{manager}@1.0.0", {root},"#), &[]);
        assert_eq!(version(&repo), expected, "{manager} with {root}");
    }
    let settings = ("pnpm-workspace.yaml", "packages: [web]\noverrides:\n  web>typescript: 4.9.5\n");
    assert_eq!(version(&member("^5.2.0", "", &[settings])), "4.9.5");
}

#[test]
fn an_override_finds_its_pin_outside_the_members_range() {
    let lock = ("package-lock.json", r#"{"packages": {"node_modules/typescript": {"version": "4.9.5"}}}"#);
    assert_eq!(version(&member("^5.2.0", r#""overrides": {"typescript": "^4.7.0"},"#, &[lock])), "4.9.5");
    let lock = ("yarn.lock", "\"typescript@npm:^4.7.0\":\n  version: 4.9.5\n");
    assert_eq!(version(&member("^5.2.0", r#""resolutions": {"typescript": "^4.7.0"},"#, &[lock])), "4.9.5");
}

#[test]
fn a_members_alias_is_not_the_roots_compiler() {
    let root = r#""devDependencies": {"typescript": "^5.1.0"},"#;
    let repo = member("npm:typescript@~4.9.0", root, &[]);
    assert_eq!(version(repo.install("typescript")), "4.9.0");
    let urls = "\0https://r.test/typescript/-/typescript-5.9.3.tgzhttps://r.test/typescript/-/typescript-4.9.5.tgz\0";
    for lock in [
        ("bun.lockb", urls),
        ("bun.lock", r#"{"typescript": ["typescript@5.9.3"], "web/typescript": ["typescript@4.9.5"]}"#),
        (
            "yarn.lock",
            "\"typescript@npm:typescript@~4.9.0\":\n  version \"4.9.5\"\ntypescript@^5.1.0:\n  version \"5.9.3\"\n",
        ),
    ] {
        assert_eq!(version(&member("npm:typescript@~4.9.0", root, &[lock])), "4.9.5", "{}", lock.0);
    }
}

fn rush(rig: &str) -> Repo {
    let projects = r#"// Rush allows comments.
        {"projects": [{"packageName": "app", "projectFolder": "apps/app"}, {"packageName": "rig", "projectFolder": "rigs/rig"}]}"#;
    let repo = Repo::new(&[
        ("rush.json", projects),
        ("rigs/rig/package.json", r#"{"name": "rig", "dependencies": {"typescript": "~4.9.3"}}"#),
        ("rigs/rig/base.json", STRICT),
        ("apps/app/tsconfig.json", r#"{"extends": "./node_modules/rig/base.json"}"#),
        ("apps/app/a.ts", ""),
    ]);
    repo.write("apps/app/package.json", json!({"name": "app", "devDependencies": {rig: "*"}}).to_string());
    repo.write("apps/app/config/rig.json", json!({"rigPackageName": rig}).to_string());
    repo
}

#[test]
fn rush_has_its_compiler_in_a_rig_and_its_lockfiles_under_common() {
    let repo = rush("rig");
    assert_eq!((version(&repo).as_str(), &repo.audit()["complete"]), ("4.9.3", &true.into()));
    let lock = |way: &str, version: &str| {
        format!(
            "importers:\n  {way}/rigs/rig:\n    dependencies:\n      typescript:\n        version: {version}\npackages:\n  /typescript@5.9.3:\n"
        )
    };
    assert_eq!(version(repo.write("common/config/rush/pnpm-lock.yaml", lock("../..", "4.9.5"))), "4.9.5");
    repo.run("fix-config --preset strictest").exits(0).omits("\"verbatimModuleSyntax\"");
    repo.remove("common/config/rush/pnpm-lock.yaml");
    assert_eq!(version(repo.write("common/config/subspaces/x/pnpm-lock.yaml", lock("../../..", "4.9.4"))), "4.9.4");
    let copy = "snapshots:\n  rig@file:../../../rigs/rig:\n    dependencies:\n      typescript: 4.9.3\n";
    assert_eq!(version(repo.write("common/config/subspaces/a/pnpm-lock.yaml", copy)), "4.9.4");
    repo.write("apps/app/package.json", r#"{"devDependencies": {"rig": "*", "typescript": "5.3.3"}}"#);
    assert_eq!(version(&repo), "5.3.3", "a project's own comes before the rig's");
}

#[test]
fn a_published_rig_has_its_compiler_in_the_lockfile() {
    let repo = rush("@acme/rig");
    let lock = "packages:\n  /@acme/rig@1.0.0:\n    dependencies:\n      typescript: 4.8.4\n  /typescript@5.9.3:\n";
    repo.write("common/config/rush/pnpm-lock.yaml", lock);
    repo.write("apps/app/tsconfig.json", r#"{"extends": "./node_modules/@acme/rig/base.json"}"#);
    assert_eq!(version(&repo), "4.8.4");
    repo.run("audit").exits(0).says("rush install");
}

#[test]
fn a_rigs_patterns_count_from_its_link_before_the_install_makes_it() {
    let repo = rush("rig");
    repo.write("rigs/rig/base.json", r#"{"include": ["../../src"]}"#).write("apps/app/src/b.ts", "");
    let owners = ["apps/app/a.ts null", "apps/app/src/b.ts apps/app/tsconfig.json"];
    assert_eq!(rows(&repo.audit()["files"], "path project"), owners);
    repo.link("apps/app/node_modules/rig", "../../../rigs/rig");
    assert_eq!(rows(&repo.audit()["files"], "path project"), owners);
    repo.tsc("typescript", "-p apps/app --listFilesOnly --noLib").exits_one_of(&[0, 1]).says("src/b.ts").omits("a.ts");
}
