//! Deno's reading of its configs, compared with what `deno check` reports.

use std::fs;

use super::{flag_of, installed};
use crate::harness::{Ended, Repo, rows, run};

const INDEXED: &str = r#"{"compilerOptions": {"noUncheckedIndexedAccess": true}}"#;
const LOOSE: &str = r#"{"compilerOptions": {"noImplicitAny": false}}"#;
const STRICT_SOURCES: &str =
    r#"{"compilerOptions": {"strict": true, "noUncheckedIndexedAccess": true}, "include": ["src"]}"#;

/// An error on the first line in any check, and on each other line under one flag.
const PROBE: &str = "export const always: string = 1;
export function twice(n) { return n; }
class A { m() {} } export class B extends A { m() {} }
export const first = (rows: string[]) => rows[0].length;";
const FLAGS: [&str; 3] = ["noImplicitAny", "noImplicitOverride", "noUncheckedIndexedAccess"];

fn deno_check(repo: &Repo) -> Ended {
    let binary = fs::read_dir(installed("@deno")).unwrap().next().unwrap().unwrap().path().join("deno");
    let mut deno = repo.command(binary);
    run(deno.arg("check").env("NO_COLOR", "1").env("DENO_NO_UPDATE_CHECK", "1").env("DENO_DIR", repo.path("../cache")))
}

#[track_caller]
fn agrees_with_deno(configs: &[(&str, &str)], sources: &str) {
    let repo = Repo::new(configs);
    sources.split(' ').for_each(|file| _ = repo.write(file, PROBE));
    let (report, errors) = (repo.audit(), deno_check(&repo).exits(1).stderr);
    for file in sources.split(' ') {
        let fails = |line: usize| errors.contains(&format!("/repo/{file}:{line}:"));
        for (flag, line) in FLAGS.into_iter().zip(2..) {
            assert_eq!(flag_of(&report, file, flag), fails(1).then(|| fails(line)), "{flag} in {file}\n{errors}");
        }
    }
}

#[test]
fn any_compiler_options_win_over_a_tsconfig() {
    agrees_with_deno(&[("deno.json", LOOSE), ("tsconfig.json", STRICT_SOURCES)], "src/a.ts b.ts");
    agrees_with_deno(&[("deno.jsonc", "{compilerOptions: {}}"), ("tsconfig.json", STRICT_SOURCES)], "src/a.ts");
}

#[test]
fn without_them_a_tsconfig_governs_what_it_lists() {
    agrees_with_deno(
        &[("deno.json", "{}"), ("deno.jsonc", INDEXED), ("tsconfig.json", STRICT_SOURCES)],
        "src/a.ts b.ts",
    );
    let workspace = [
        ("deno.json", r#"{"workspace": ["m", "n"]}"#),
        ("tsconfig.json", r#"{"compilerOptions": {"noImplicitAny": true, "noCheck": true}}"#),
        ("m/deno.json", "{}"),
        ("n/deno.json", LOOSE),
    ];
    agrees_with_deno(&workspace, "m/a.ts n/a.ts");
}

#[test]
fn members_inherit_the_roots_options_and_excludes() {
    let root = r#"{"workspace": {"members": ["./p/*"]}, "exclude": ["**/made", "p/m/skip.ts"],
        "compilerOptions": {"noUncheckedIndexedAccess": true}}"#;
    let configs = [
        ("deno.json", root),
        ("package.json", r#"{"workspaces": ["q"]}"#),
        ("p/m/deno.json", r#"{"compilerOptions": {"noImplicitAny": false}, "exclude": ["own.ts"]}"#),
        ("p/n/package.json", "{}"),
        ("p/n/tsconfig.json", "{}"),
        ("q/package.json", "{}"),
        ("q/deno.json", LOOSE),
    ];
    agrees_with_deno(&configs, "p/m/a.ts p/m/made/a.ts p/m/skip.ts p/m/own.ts p/n/a.ts q/a.ts");
}

#[test]
fn a_config_that_is_no_member_stands_alone() {
    let root = r#"{"workspace": ["m"], "compilerOptions": {"noUncheckedIndexedAccess": true}}"#;
    let repo =
        Repo::new(&[("deno.json", root), ("m/deno.json", "{}"), ("m/a.ts", ""), ("x/deno.json", "{}"), ("x/a.ts", "")]);
    let report = repo.audit();
    assert_eq!(["m/a.ts", "x/a.ts"].map(|file| flag_of(&report, file, FLAGS[2])), [Some(true), Some(false)]);
}

#[test]
fn the_last_exclude_that_matches_decides() {
    let config = r#"{"vendor": true, "exclude": ["old/", "!old/keep.ts", "*.x.ts", "v1.2", "./far/**", "!far/k/"]}"#;
    let sources =
        "old/a.ts old/keep.ts s/old/a.ts R.X.ts s/r.x.ts v1.2/a.ts far/a.ts far/k/a.ts .hidden/a.ts vendor/a.ts";
    agrees_with_deno(&[("deno.json", config)], sources);
    let repo = Repo::new(&[("deno.json", config)]);
    sources.split(' ').for_each(|file| _ = repo.write(file, ""));
    let listed = [".hidden/a.ts", "far/k/a.ts", "old/keep.ts", "s/old/a.ts", "s/r.x.ts"];
    assert_eq!(repo.json("config -p deno.json")["files"], serde_json::json!(listed));
}

#[test]
fn an_excluded_file_is_checked_when_an_import_map_leads_to_it() {
    let config = r#"{"exclude": ["lib"], "imports": {"@/": "./lib/"}}"#;
    let repo =
        Repo::new(&[("deno.json", config), ("a.ts", "import '@/b.ts';"), ("lib/b.ts", PROBE), ("lib/c.ts", PROBE)]);
    deno_check(&repo).exits(1).says("lib/b.ts:1").omits("lib/c.ts");
    assert_eq!(rows(&repo.audit()["files"], "path project"), ["a.ts deno.json", "lib/b.ts deno.json", "lib/c.ts null"]);
}

#[test]
fn a_package_with_its_own_compiler_keeps_its_tsconfig() {
    let manifest = r#"{"devDependencies": {"typescript": "5.9.3"}}"#;
    let repo = Repo::strict(&[("deno.json", LOOSE), ("package.json", manifest), ("a.ts", "")]);
    assert_eq!(rows(&repo.audit()["files"], "project"), ["tsconfig.json"]);
}

#[test]
fn no_option_is_written_that_deno_ignores() {
    let repo = Repo::new(&[
        ("deno.json", r#"{"compilerOptions": {"jsx": "precompile", "strict": false}}"#),
        ("a.ts", "export {};"),
    ]);
    repo.run("fix-config --preset strictest --write").exits(0);
    deno_check(&repo).exits(0).omits("ignored");
    assert_eq!(repo.json("audit --preset strictest")["configScore"], 100.0);
    repo.write("deno.json", r#"{"compilerOptions": {"noCheck": true}}"#);
    repo.run("audit").exits(0).says("Deno ignores `noCheck`");
}

#[test]
fn options_are_never_added_where_they_would_drop_a_tsconfig() {
    let with_dom = r#"{"compilerOptions": {"strict": true, "lib": ["dom", "esnext"]}, "include": ["src"]}"#;
    for (root, folder) in [("{}", "."), (r#"{"workspace": ["web"]}"#, "web")] {
        let repo = Repo::new(&[("deno.json", root), ("main.ts", "export {};"), ("web/deno.json", "{}")]);
        repo.write(&format!("{folder}/tsconfig.json"), with_dom);
        repo.write(&format!("{folder}/src/a.ts"), "export const title = document.title;");
        repo.run("fix-config --write").exits(0);
        assert_eq!(repo.read("deno.json"), root);
        assert!(repo.read(&format!("{folder}/tsconfig.json")).contains("noUncheckedIndexedAccess"));
        deno_check(&repo).exits(0);
    }
}
