//! Projects that read each other's declarations: unbuilt, stale, and at any depth.

use serde_json::{Value, json};

use super::{COSTLY, FREE, HEAD, config, every_compiler, plain_config};
use crate::harness::Repo;

const USE: &str = "export const size = head([]).length;\n";

fn composite(mut options: Value, references: &[&str]) -> String {
    let references: Vec<Value> = references.iter().map(|name| json!({ "path": format!("../{name}") })).collect();
    options.as_object_mut().unwrap().extend([
        ("composite".to_owned(), json!(true)),
        ("rootDir".to_owned(), json!("src")),
        ("outDir".to_owned(), json!("dist")),
    ]);
    config(options, json!({ "references": references }))
}

/// `core`, then `mid`, which only passes its type on, then `web`.
fn chain(import: impl Fn(&str) -> String, options: &Value) -> Repo {
    Repo::new(&[
        (".gitignore", "dist\nnode_modules\n*.tsbuildinfo\n"),
        ("tsconfig.json", r#"{ "files": [], "references": [{ "path": "web" }] }"#),
        ("core/tsconfig.json", &composite(options.clone(), &[])),
        ("core/src/index.ts", HEAD),
        ("mid/tsconfig.json", &composite(options.clone(), &["core"])),
        ("mid/src/index.ts", &format!("import * as core from '{}';\nexport const head = core.head;", import("core"))),
        ("web/tsconfig.json", &composite(options.clone(), &["mid"])),
        ("web/src/index.ts", &format!("import {{ head }} from '{}';\n{USE}", import("mid"))),
    ])
}

fn by_path() -> Repo {
    chain(|name| format!("../../{name}/src/index"), &json!({}))
}

#[track_caller]
fn only_core_goes_without(repo: &Repo, compiler: &str) {
    assert_eq!(repo.costs(), ["web/src/index.ts"], "{compiler}");
    repo.take_free();
    repo.tsc(compiler, "-b --force").exits(0);
    assert_eq!(repo.flags_of("core/tsconfig.json"), [FREE], "{compiler}");
    assert_eq!(repo.flags_of("mid/tsconfig.json"), [COSTLY, FREE], "{compiler}");
}

#[test]
fn an_error_two_projects_on_counts_with_each_compiler() {
    for compiler in every_compiler() {
        let repo = by_path();
        for project in ["core", "mid", "web"].into_iter().filter(|_| compiler == "typescript-4") {
            let file = format!("{project}/tsconfig.json");
            repo.write(&file, repo.read(&file).replace("bundler", "node"));
        }
        assert_eq!(repo.install(compiler).costs(), ["web/src/index.ts"], "{compiler}");
    }
}

#[test]
fn each_project_takes_what_it_can_and_a_second_run_finds_nothing() {
    let repo = by_path();
    only_core_goes_without(repo.install("typescript-7").commit(), "typescript-7");
    assert_eq!(repo.flags_of("web/tsconfig.json"), [COSTLY, FREE]);
    repo.take_free().says("Nothing to change");
}

#[test]
fn paths_may_lead_to_sources_or_to_output() {
    for target in ["../*/src/index.ts", "../*/dist", "../*/dist/index.d.ts"] {
        let repo = chain(|name| format!("@app/{name}"), &json!({ "paths": { "@app/*": [target] } }));
        only_core_goes_without(repo.install("typescript-7").commit(), "typescript-7");
    }
}

#[test]
fn stale_output_is_not_read() {
    let repo = by_path();
    repo.install("typescript-7").commit().write("core/src/index.ts", "export const head: any = 0;");
    repo.tsc("typescript-7", "-b").exits(0);
    assert_eq!(repo.write("core/src/index.ts", HEAD).costs(), ["web/src/index.ts"]);
}

#[test]
fn a_project_outside_the_named_folder_is_not_broken() {
    let repo = by_path();
    repo.install("typescript-7").commit();
    assert_eq!(repo.json(&format!("plan core --only {COSTLY}"))["flags"][0]["newErrors"], 1);
    repo.run_in("core", &format!("fix-config --free --write --only {COSTLY},{FREE}")).exits(0);
    assert_eq!(repo.flags_of("core/tsconfig.json"), [FREE]);
}

/// `app` imports the package `lib`, with no reference.
fn workspace(entry: Value, options: Value) -> Repo {
    let mut manifest = entry;
    manifest["name"] = json!("lib");
    let repo = Repo::new(&[
        (".gitignore", "dist\nnode_modules\n"),
        ("package.json", r#"{ "workspaces": ["lib", "app"] }"#),
        ("lib/package.json", &manifest.to_string()),
        ("lib/tsconfig.json", &config(options, json!({}))),
        ("lib/src/index.ts", "export * from './head';"),
        ("lib/src/head.ts", HEAD),
        ("app/package.json", r#"{ "dependencies": { "lib": "*" } }"#),
        ("app/tsconfig.json", &plain_config()),
        ("app/src/main.ts", &format!("import {{ head }} from 'lib';\n{USE}")),
    ]);
    repo.link("node_modules/lib", "../lib").install("typescript-7").commit();
    repo
}

#[test]
fn a_workspace_package_is_built_afresh_whoever_builds_it() {
    let by_tsc = json!({ "declaration": true, "outDir": "dist", "rootDir": "src" });
    for (entry, options, stale) in [
        (json!({ "types": "dist/index.d.ts" }), by_tsc.clone(), "index.d.ts"),
        (json!({ "main": "dist/index.js" }), by_tsc, "index.d.ts"),
        (json!({ "main": "dist/index.js" }), json!({ "declaration": true, "outDir": "dist" }), "index.d.ts"),
        (json!({ "exports": { "import": "./dist/esm/lib.mjs" } }), json!({ "noEmit": true }), "esm/lib.d.mts"),
    ] {
        let repo = workspace(entry, options);
        assert_eq!(repo.costs(), ["app/src/main.ts"], "{stale}");
        repo.write(&format!("lib/dist/{stale}"), "export declare const head: any;").take_free();
        assert_eq!(repo.flags_of("lib/tsconfig.json"), [FREE], "{stale}");
    }
}

#[test]
fn a_config_that_only_builds_goes_along_with_the_one_that_owns_the_sources() {
    let repo = workspace(json!({ "types": "dist/index.d.ts" }), json!({ "noEmit": true }));
    let options = json!({ "noEmit": false, "composite": true, "outDir": "dist", "rootDir": "src" });
    repo.write(
        "lib/tsconfig.build.json",
        json!({ "extends": "./tsconfig.json", "compilerOptions": options }).to_string(),
    );
    assert_eq!(repo.costs(), ["app/src/main.ts"]);
    let references = json!({ "references": [{ "path": "../lib/tsconfig.build.json" }] });
    repo.write("app/tsconfig.json", config(json!({ "noEmit": true, COSTLY: true }), references));
    assert_eq!(repo.costs(), ["app/src/main.ts"]);
    repo.take_free();
    repo.tsc("typescript-7", "-b app").exits(0);
    assert_eq!(repo.flags_of("lib/tsconfig.json"), [FREE]);
}

#[test]
fn aliases_inside_a_bundled_package_keep_their_types() {
    let repo = workspace(json!({ "types": "dist/index.d.ts" }), json!({ "paths": { "@/*": ["./src/*"] } }));
    assert_eq!(repo.write("lib/src/index.ts", "export * from '@/head';").costs(), ["app/src/main.ts"]);
}

#[test]
fn output_whose_source_is_unknown_is_never_trusted() {
    let repo = workspace(json!({ "types": "dist/bundle.d.ts" }), json!({}));
    repo.remove("lib/src/index.ts").write("lib/src/api.ts", "export * from './head';");
    repo.run(&format!("plan --only {COSTLY}")).exits(2).says("it imports lib, which is not built");
    repo.write("lib/dist/bundle.d.ts", "export declare const head: any;");
    repo.take_free().says("may be out of date");
    assert_eq!(repo.flags_of("lib/tsconfig.json"), [FREE]);
    repo.write("lib/package.json", r#"{ "name": "lib", "types": "dist/bundle.d.ts", "source": "src/api.ts" }"#);
    assert_eq!(repo.costs(), ["app/src/main.ts"]);
}

#[test]
fn declarations_that_could_not_be_written_are_not_taken_for_any() {
    let unnameable = "export const mixin = () => class { private secret = 1; };\n";
    let repo = workspace(json!({ "types": "dist/index.d.ts" }), json!({}));
    assert_eq!(repo.write("lib/src/unused.ts", unnameable).costs(), ["app/src/main.ts"]);
    repo.write("lib/src/head.ts", format!("{HEAD}{unnameable}"));
    repo.run(&format!("plan app --only {COSTLY}")).exits(2).says("they were not written").says("TS4094");
}

#[test]
fn a_type_from_a_dependency_of_a_dependency_can_be_named() {
    for compiler in ["typescript", "typescript-7"] {
        let repo = workspace(json!({ "types": "dist/index.d.ts" }), json!({}));
        repo.remove("node_modules/typescript").install(compiler);
        repo.write("node_modules/inner/index.d.ts", "export interface Box<T> { value: T }");
        repo.write(
            "node_modules/outer/index.d.ts",
            "export declare function box<T>(value: T): import('inner').Box<T>;",
        );
        for name in ["inner", "outer"] {
            repo.write(
                &format!("node_modules/{name}/package.json"),
                json!({ "name": name, "version": "1.0.0" }).to_string(),
            );
        }
        repo.write(
            "lib/src/head.ts",
            "import { box } from 'outer';\nexport const head = (rows: string[]) => box(rows[0]);",
        );
        repo.write("app/src/main.ts", "import { head } from 'lib';\nexport const size = head([]).value.length;");
        assert_eq!(repo.costs(), ["app/src/main.ts"], "{compiler}");
    }
}

#[test]
fn packages_that_import_each_other_are_measured() {
    let repo = workspace(json!({ "types": "dist/index.d.ts" }), json!({}));
    repo.write("app/package.json", r#"{ "name": "app", "types": "dist/main.d.ts" }"#)
        .link("node_modules/app", "../app");
    repo.write("lib/src/head.test.ts", "import { size } from 'app';\nexport const twice: number = size * 2;");
    assert_eq!(repo.costs(), ["app/src/main.ts"]);
}

#[test]
fn a_config_that_only_a_script_names_is_confirmed_too() {
    let repo = Repo::new(&[
        ("package.json", r#"{ "scripts": { "check": "tsc --noEmit && tsc -p ci/strict.json --noEmit" } }"#),
        ("tsconfig.json", &config(json!({ "noImplicitAny": false }), json!({}))),
        ("ci/strict.json", r#"{ "extends": "../tsconfig.json", "compilerOptions": { "noImplicitAny": true } }"#),
        ("src/a.ts", "let rows;\nrows = ['a'];\nexport const size = rows[0].length;"),
    ]);
    repo.install("typescript-7").take_free().says("ci/strict.json");
    repo.tsc("typescript-7", "-p ci/strict.json --noEmit").exits(0);
    assert_eq!(repo.flags_of("tsconfig.json"), [FREE]);
}

#[test]
fn an_error_in_installed_declarations_counts_only_for_the_project_that_causes_it() {
    let loose = config(json!({ "strict": false, "skipLibCheck": false }), json!({}));
    let global = "type Key = import('./key').Key;\n";
    let repo = Repo::new(&[
        ("node_modules/table/index.d.ts", "type Named<T extends string> = T[];\nexport type Table = Named<Key>;\n"),
        ("a/src/key.ts", "export type { Table } from 'table';\nexport type Key = string;\n"),
        ("b/src/key.ts", "export type { Table } from 'table';\nexport type Key = string | null;\n"),
        ("c/src/key.ts", "export type { Table } from 'table';\nexport type Key = string;\n"),
    ]);
    for name in ["a", "b", "c"] {
        repo.write(&format!("{name}/tsconfig.json"), &loose).write(&format!("{name}/src/global.d.ts"), global);
    }
    repo.install("typescript").run("fix-config --free --write --only strictNullChecks --jobs 1").exits(0);
    let has_flag = |name| repo.read(&format!("{name}/tsconfig.json")).contains("strictNullChecks");
    assert_eq!(["a", "b", "c"].map(has_flag), [true, false, true]);
    repo.run("adopt --only strictNullChecks").exits_one_of(&[0, 2]).says("or set \"skipLibCheck\": true");
    repo.tsc("typescript", "-p b --noEmit --strictNullChecks").exits_one_of(&[1, 2]).says("table/index.d.ts");
}
