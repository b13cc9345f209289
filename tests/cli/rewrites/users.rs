//! An edit must also be right for those whose checks do not run here: a package's users, and configs without a checker.

use super::{CLASSIC, QUICK, config, strict, with_checkers};
use crate::harness::{Repo, in_checkout, rows};

const FIRST: &str = "export const width = (rows: string[]): number => rows[0].length;\n";

#[test]
fn source_that_is_shipped_compiles_with_and_without_the_flag() {
    let repo =
        strict(QUICK, &[("package.json", r#"{ "name": "row-kit", "exports": "./index.ts" }"#), ("index.ts", FIRST)]);
    repo.run("adopt --write").exits(0);
    repo.run("check --base HEAD").exits(0);
    repo.run("fix --write").exits(0).says("1 hatch in code that the package's users compile");
    repo.tsc(QUICK, "-p .").exits(0);
    repo.tsc(QUICK, "-p . --noUncheckedIndexedAccess false").exits(0);
}

#[test]
fn a_directive_that_others_may_need_stays() {
    let code = "/** @ts-ignore users need not install this peer */\nimport type { Sink } from './sink';\n\
        // @ts-ignore the bundler writes this file\nimport { handle } from './dist/handler.js';\nexport const all = (sink: Sink) => [sink, handle];\n";
    let files = [
        ("package.json", r#"{ "name": "kit" }"#),
        ("a.ts", code),
        ("sink.ts", "export interface Sink {}\n"),
        (".gitignore", "dist\nnode_modules\n"),
    ];
    let repo = strict(QUICK, &files);
    repo.write("dist/handler.d.ts", "export declare const handle: number;\n");
    let outcome = repo
        .run("fix")
        .exits(0)
        .says("1 hatch on an import that may fail")
        .says("1 hatch in code that the package's users");
    assert_eq!(outcome.stdout, "");
}

#[test]
fn a_config_that_cannot_be_measured_keeps_its_options_and_blocks_nothing() {
    let demo = "<script setup lang=\"ts\">\nimport { width } from '../src/rows';\nconst size = width([]) + ['a'][0].length;\n</script>\n<template>{{ size }}</template>\n";
    let root = config(r#""strict": true, "noEmit": true"#).replacen("{ ", r#"{ "include": ["src"], "#, 1);
    let files = [
        ("tsconfig.json", &*root),
        ("src/rows.ts", FIRST),
        ("demo/package.json", r#"{ "private": true, "devDependencies": { "vue": "3", "vue-tsc": "3" } }"#),
        ("demo/tsconfig.json", r#"{ "extends": "../tsconfig.json", "include": ["."] }"#),
        ("demo/Demo.vue", demo),
        ("demo/main.ts", "export {};\n"),
    ];
    for (command, flag) in [("adopt", "noUncheckedIndexedAccess"), ("fix-config --free", "noImplicitOverride")] {
        let repo = Repo::new(&files);
        repo.install(CLASSIC)
            .commit()
            .run(&format!("{command} --only {flag} --write"))
            .exits(0)
            .says("demo/tsconfig.json");
        let value = |config: &str| repo.json(&format!("config -p {config}"))["options"][flag]["value"].clone();
        assert_eq!([value("tsconfig.json"), value("demo/tsconfig.json")], [true, false]);
        repo.tsc(CLASSIC, "-p .").exits(0);
        repo.run("check --base HEAD").exits(0);
        repo.shell("rm -r node_modules").exits(0);
        with_checkers(&repo).shell("node_modules/.bin/vue-tsc -p demo").exits(0);
    }
}

#[test]
fn tests_that_only_ts_jest_checks_have_a_say() {
    let manifest = r#"{ "private": true, "scripts": { "build": "tsc", "test": "jest" }, "jest": { "preset": "ts-jest" }, "devDependencies": { "jest": "29", "ts-jest": "29" } }"#;
    let repo = Repo::new(&[
        ("package.json", manifest),
        (
            "tsconfig.json",
            r#"{ "compilerOptions": { "strict": true, "types": [], "skipLibCheck": true, "inlineSources": true }, "include": ["src"] }"#,
        ),
        ("src/reply.ts", "export interface Reply { body: any; head: any }\n"),
        (
            "test/reply.test.ts",
            "import { Reply } from '../src/reply';\nexport const id = (all: Reply[]) => all[0].body.id;\n",
        ),
    ]);
    repo.link("node_modules", in_checkout("tests/runners/node_modules")).commit();
    repo.run("fix").exits(0).says("{ body: any; head: unknown }");
    let outcome = repo.run("fix-config --free --only noUncheckedIndexedAccess,isolatedModules").exits(0);
    assert_eq!(outcome.says("ts-jest would stop checking types").stdout, "");
}

#[test]
fn a_published_type_that_changes_is_listed() {
    let code = "export class Shelf {\n  private last: string = null;\n  first(): string { return null; }\n}\n";
    let repo = Repo::new(&[
        ("package.json", r#"{ "name": "kit" }"#),
        ("tsconfig.json", &config(r#""strict": false"#)),
        ("a.ts", code),
        ("examples/a.ts", code),
    ]);
    let document = repo.install(QUICK).json("adopt --only strictNullChecks");
    assert_eq!(rows(&document["published"], "name path line"), ["Shelf.first a.ts 3"]);
}

#[test]
fn a_side_config_that_only_ts_jest_can_load_is_measured() {
    let jest = r#""jest": { "preset": "ts-jest", "globals": { "ts-jest": { "tsconfig": "tsconfig.spec.json" } } }"#;
    let repo = Repo::new(&[
        (
            "package.json",
            &format!(
                r#"{{ "private": true, "scripts": {{ "build": "tsc", "test": "jest" }}, {jest}, "devDependencies": {{ "jest": "29", "ts-jest": "29" }} }}"#
            ),
        ),
        (
            "tsconfig.json",
            r#"{ "compilerOptions": { "strict": true, "types": [], "skipLibCheck": true, "rootDir": "src" }, "exclude": ["test"] }"#,
        ),
        ("tsconfig.spec.json", r#"{ "extends": "./tsconfig.json", "exclude": [] }"#),
        ("src/reply.ts", "export interface Reply { body: any; head: any }\n"),
        (
            "test/reply.test.ts",
            "import { Reply } from '../src/reply';\nexport const id = (reply: Reply) => reply.body.id;\n",
        ),
    ]);
    repo.link("node_modules", in_checkout("tests/runners/node_modules")).commit();
    repo.run("fix").exits(0).says("{ body: any; head: unknown }").omits("not measured");
}

#[test]
fn an_error_that_only_a_stricter_config_has_today_is_marked_for_both() {
    let loose = r#"{ "extends": "./tsconfig.json", "compilerOptions": { "strict": false }, "exclude": [] }"#;
    let root = config(r#""strict": true, "noEmit": true"#).replacen("{ ", r#"{ "exclude": ["*.test.ts"], "#, 1);
    let repo = Repo::new(&[
        ("tsconfig.json", &root),
        ("tsconfig.spec.json", loose),
        ("a.ts", "export const size = (name?: string) => name.length;\n"),
        ("a.test.ts", "import { size } from './a';\nsize('a');\n"),
    ]);
    repo.install(CLASSIC).commit().run("adopt --only strictNullChecks --write").exits(0).omits("Left out");
    repo.tsc(CLASSIC, "-p tsconfig.spec.json --strictNullChecks").exits(0);
    repo.tsc(CLASSIC, "-p tsconfig.spec.json").exits(0);
}
