//! Plug'n'Play, as the real Yarn lays it out.

use std::fs;

use super::{flag_of, installed};
use crate::harness::{Repo, STRICT, rows, run};

/// A member whose base lies in an archive, under an alias, and extends a package in another archive.
fn install(settings: &str) -> Repo {
    let outer = r#"{"name": "outer", "version": "1.0.0", "exports": {"./app": "./app.json"},
        "dependencies": {"inner": "1.0.0"}, "peerDependencies": {"peer": "*"}}"#;
    let repo = Repo::new(&[
        ("package.json", r#"{"workspaces": ["web", "api"], "resolutions": {"inner": "file:../inner.tgz"}}"#),
        ("web/package.json", r#"{"name": "web", "devDependencies": {"base": "file:../../outer.tgz"}}"#),
        ("web/tsconfig.json", r#"{"extends": "base/app"}"#),
        ("web/a.ts", "export const a = 1;"),
        ("api/package.json", r#"{"name": "api"}"#),
        ("yarn.lock", ""),
        ("../outer/package.json", outer),
        ("../outer/app.json", r#"{"extends": "inner", "compilerOptions": {"noUncheckedIndexedAccess": true}}"#),
        ("../inner/package.json", r#"{"name": "inner", "version": "1.0.0"}"#),
        ("../inner/tsconfig.json", STRICT),
    ]);
    repo.write(
        ".yarnrc.yml",
        format!("enableNetwork: false\nenableTelemetry: false\nenableImmutableInstalls: false\n{settings}"),
    );
    repo.shell("cd .. && tar czf outer.tgz outer && tar czf inner.tgz inner").exits(0);
    assert_eq!(repo.audit()["complete"], false);
    let mut yarn = repo.command("node");
    yarn.arg(installed("@yarnpkg/cli-dist/bin/yarn.js")).env("YARN_GLOBAL_FOLDER", repo.path("../global"));
    run(yarn.arg("install")).exits(0);
    repo
}

#[track_caller]
fn is_read_whole(repo: &Repo, command: &str) {
    let report = repo.json(command);
    assert_eq!((&report["complete"], &report["configScore"]), (&true.into(), &81.0.into()), "{}", report["problems"]);
    assert_eq!(rows(&report["files"], "path"), ["web/a.ts"]);
    assert_eq!(rows(&report["leftOut"]["uncheckedJavaScript"], "path"), [""; 0]);
}

#[test]
fn bases_are_read_from_the_global_cache_and_no_code_is_run() {
    let repo = install("pnpEnableEsmLoader: true");
    repo.write(".pnp.cjs", format!("require('fs').writeFileSync('ran', '');\n{}", repo.read(".pnp.cjs")));
    is_read_whole(&repo, "audit");
    assert!(!repo.path("ran").exists());

    repo.write(".gitignore", ".pnp.*\n.yarn\n").commit();
    is_read_whole(&repo, "audit --rev HEAD");
    repo.run("check --base main").exits(0);

    repo.write("api/tsconfig.json", r#"{"extends": "base/app"}"#).write("api/b.ts", "");
    assert_eq!(flag_of(&repo.audit(), "api/b.ts", "strict"), Some(false), "it is not among the dependencies of api");
}

#[test]
fn a_committed_cache_is_read_at_its_revision() {
    let repo = install("enableGlobalCache: false\npnpEnableInlining: false");
    is_read_whole(repo.commit(), "audit");
    for archive in fs::read_dir(repo.path(".yarn/cache")).unwrap() {
        fs::write(archive.unwrap().path(), "PK, cut short").unwrap();
    }
    is_read_whole(&repo, "audit --rev HEAD");
    repo.run("audit").exits(0).says("delete the archive and run `yarn install`");
    repo.write(".pnp.data.json", r#"{"packageRegistryData": [[1"#);
    repo.run("audit").exits(0).says(".pnp.cjs: skipped");
}
