//! Which checker prices a project, and when none may.

use serde_json::json;

use super::{COSTLY, FREE, HEAD, config, every_compiler, plain_config};
use crate::harness::{Repo, rows, tool};

const VUE: &str =
    "<script setup lang=\"ts\">\nconst rows: string[] = [];\n</script>\n<template>{{ rows[0].length }}</template>";

fn with_manifest(manifest: serde_json::Value, file: &str, content: &str) -> Repo {
    let repo = Repo::new(&[
        ("package.json", &manifest.to_string()),
        ("tsconfig.json", &config(json!({}), json!({ "include": ["src/**/*"] }))),
        ("src/head.ts", HEAD),
        (file, content),
    ]);
    repo.install("typescript-7");
    repo
}

#[track_caller]
fn is_not_measured(repo: &Repo, reason: &str) {
    let plan = repo.run(&format!("plan --only {COSTLY} --format json")).exits(2).says(reason).json();
    assert_eq!(rows(&plan["flags"], "newErrors"), ["null"]);
    assert_eq!(repo.run("fix-config --free").exits(2).says(reason).stdout, "");
}

#[test]
fn tsc_never_stands_in_for_a_checker_that_is_not_installed() {
    for (file, content, command) in [
        ("src/A.vue", VUE, "npm install -D vue-tsc"),
        ("src/A.svelte", "<script lang=\"ts\">let a = 1;</script>{a}", "npm install -D svelte-check"),
        ("src/A.astro", "---\nconst a: number = 1;\n---\n{a}", "npm install -D @astrojs/check astro"),
        ("src/a.ts", "import '@angular/core';", "npm install -D @angular/compiler-cli"),
    ] {
        is_not_measured(&with_manifest(json!({}), file, content), command);
    }
    let declared = json!({ "packageManager": "pnpm@9.0.0", "devDependencies": { "vue-tsc": "3" } });
    is_not_measured(&with_manifest(declared, "src/A.vue", VUE), "vue-tsc, is not installed; run `pnpm install`");
}

#[test]
fn scripts_name_a_checker_that_no_file_calls_for() {
    for (script, reason) in [
        ("vue-tsc --noEmit", "its checker, vue-tsc,"),
        ("svelte-kit sync && svelte-check", "its checker, svelte-check,"),
        ("glint", "its checker is glint"),
    ] {
        is_not_measured(&with_manifest(json!({ "scripts": { "check": script } }), "src/a.ts", HEAD), reason);
    }
}

#[test]
fn a_project_that_checks_itself_with_tsc_alone_is_priced_by_tsc() {
    let repo = with_manifest(json!({ "scripts": { "check": "tsc --noEmit" } }), "src/A.vue", VUE);
    assert_eq!(rows(&repo.price()["projects"], "checker newErrors"), ["tsc 0"]);
    repo.write("package.json", r#"{ "scripts": { "check": "tsc --noEmit", "build": "vue-cli-service build" } }"#);
    is_not_measured(&repo, "vue-tsc");
}

#[test]
fn the_native_compiler_beside_typescript_is_run_where_scripts_run_it() {
    let repo = with_manifest(json!({ "scripts": { "check": "tsgo --noEmit" } }), "src/a.ts", HEAD);
    repo.remove("node_modules/typescript").install("typescript");
    repo.link("node_modules/@typescript/native-preview", tool("typescript-7"));
    assert_eq!(rows(&repo.price()["projects"], "checkerVersion"), ["7.0.2"]);
}

#[test]
fn a_flag_that_a_script_passes_is_part_of_the_check() {
    let code = "let rows;\nrows = ['a'];\nexport const size = rows[0].length;";
    let repo = with_manifest(json!({ "scripts": { "check": "tsc --noEmit --noImplicitAny" } }), "src/a.ts", code);
    repo.write("tsconfig.json", config(json!({ "noImplicitAny": false }), json!({})));
    repo.tsc("typescript-7", &format!("--noEmit --{COSTLY}")).exits(0);
    assert_eq!(repo.costs(), ["src/a.ts"]);
    repo.take_free();
    repo.tsc("typescript-7", "--noEmit --noImplicitAny").exits(0);
}

#[test]
fn two_flags_that_are_free_only_together_are_both_set() {
    let code = "export const state = { user: null };\nexport function fee(fast: boolean) { if (fast) return 1; }";
    let repo = with_manifest(json!({}), "src/a.ts", code);
    repo.write("tsconfig.json", config(json!({ "strict": false }), json!({})));
    repo.tsc("typescript-7", "--noEmit --noImplicitAny").exits_one_of(&[1, 2]).says("TS7018");
    repo.run("fix-config --free --write").exits(0);
    assert_eq!(repo.audit()["projects"][0]["options"]["noImplicitAny"]["value"], true);
    repo.tsc("typescript-7", "--noEmit").exits(0);
    repo.run("fix-config --free --check").exits(0);
}

#[test]
fn a_project_that_is_not_installed_has_no_free_flag() {
    for (manifest, missing) in [
        (json!({ "dependencies": { "rows": "1" } }), "it needs rows, which is not installed; run `npm install`"),
        (json!({ "peerDependencies": { "rows": "1" } }), "it needs rows,"),
        (json!({ "devDependencies": { "@types/node": "20" } }), "it needs @types/node,"),
    ] {
        let code = "import { rows } from 'rows';\nimport { argv } from 'node:process';\nrows[0].a + argv[0].length;";
        is_not_measured(&with_manifest(manifest, "src/a.ts", code), missing);
    }
}

#[test]
fn other_unresolved_imports_are_counted_and_shown() {
    let repo =
        with_manifest(json!({}), "src/a.ts", "import { a } from './gone';\nimport { b } from 'nowhere';\na + b;");
    assert_eq!(repo.json("plan")["unresolvedImports"], 2);
    repo.run("plan").exits(0).says("2 imports cannot be resolved (see src/a.ts:1)");
    repo.take_free().says("warning: 2 imports cannot be resolved");
}

#[test]
fn options_for_watching_and_tracing_neither_hang_nor_write() {
    let options = json!({
        "watch": true, "moduleResolution": "node16", "module": "node16", "generateTrace": "trace", "listFiles": true,
        "incremental": true, "extendedDiagnostics": true, "explainFiles": true, "noEmitOnError": true, "pretty": true,
    });
    for compiler in every_compiler() {
        let code = "export const first: number = [1][0];";
        let repo = Repo::new(&[("tsconfig.json", &config(options.clone(), json!({}))), ("src/a.ts", code)]);
        assert_eq!(repo.install(compiler).costs(), ["src/a.ts"], "{compiler}");
    }
}

#[test]
fn each_member_is_priced_by_its_own_compiler() {
    let repo = Repo::new(&[
        ("new/tsconfig.json", &plain_config()),
        ("new/src/a.ts", HEAD),
        ("old/tsconfig.json", &plain_config()),
        ("old/src/a.ts", HEAD),
    ]);
    repo.install("typescript-7").link("old/node_modules/typescript", tool("typescript"));
    let said = repo.run(&format!("plan --only {FREE}")).exits(0);
    said.says("tsc 5.9.3 for old/tsconfig.json").says("tsc 7.0.2 for new/tsconfig.json");
}
