//! `adopt` where several projects, generated files and other checkers have a say.

use super::{CLASSIC, QUICK, config, project, strict, with_checkers, write_and_verify};
use crate::harness::{Repo, rows};

const LOOKUP: &str = "export const size = (rows: string[]) => rows[0].length;\n";

fn with_root(config: String, keys: &str) -> String {
    format!("{{ {keys}, {}", &config[1..])
}

#[test]
fn an_error_in_a_generated_file_keeps_that_flag_off_and_no_other() {
    let generated = format!("// @generated\n{LOOKUP}");
    let repo = strict(QUICK, &[("a.ts", LOOKUP), ("client.ts", &generated)]);
    write_and_verify(&repo, QUICK, "adopt")
        .says("noUncheckedIndexedAccess TS2532 at client.ts:2 must be fixed by hand: the file is generated");
    assert_eq!(repo.git("status --porcelain"), " M tsconfig.json\n");
    assert!(repo.read("tsconfig.json").contains("exactOptionalPropertyTypes"));
}

#[test]
fn a_file_of_two_configs_is_right_in_both() {
    let repo = strict(QUICK, &[("a.ts", LOOKUP), ("tsconfig.cjs.json", &config(r#""strict": true, "noEmit": true"#))]);
    write_and_verify(&repo, QUICK, "adopt").says("noUncheckedIndexedAccess 1 0 1");
    repo.tsc(QUICK, "-p tsconfig.cjs.json").exits(0);
}

#[test]
fn a_config_that_cannot_have_the_flag_keeps_markers_out_of_the_files_that_it_shares() {
    let own = config(r#""strict": true, "noEmit": true"#);
    let repo = Repo::new(&[
        ("package.json", r#"{ "workspaces": ["*"] }"#),
        ("lib/tsconfig.json", &own),
        ("lib/a.ts", LOOKUP),
        ("app/tsconfig.json", &own),
        ("app/main.ts", "export * from '../lib/a';\n"),
    ]);
    repo.install(QUICK).commit();
    repo.run("adopt lib --write").exits(0).says("tsconfig.json also checks the file, without the flag");
    assert_eq!(repo.read("lib/a.ts"), LOOKUP);
    repo.run("adopt --write").exits(0).omits("Left out");
    ["lib", "app"].into_iter().for_each(|folder| _ = repo.tsc(QUICK, &format!("-p {folder}")).exits(0));
}

#[test]
fn an_error_that_shows_only_down_the_references_is_marked_there() {
    let own = config(r#""strict": true, "composite": true, "outDir": "dist""#);
    let downstream = with_root(
        own.replace("\"strict\"", "\"noUncheckedIndexedAccess\": true, \"strict\""),
        r#""references": [{ "path": "../lib" }]"#,
    );
    for compiler in [CLASSIC, QUICK] {
        let repo = Repo::new(&[
            ("tsconfig.json", r#"{ "files": [], "references": [{ "path": "lib" }, { "path": "app" }] }"#),
            ("lib/tsconfig.json", &own),
            ("lib/a.ts", "export const first = (rows: string[]) => rows[0];\n"),
            ("app/tsconfig.json", &downstream),
            ("app/main.ts", "import { first } from '../lib/a';\nexport const size = first([]).length;\n"),
        ]);
        repo.install(compiler).commit().run("adopt --write").exits(0).says("noUncheckedIndexedAccess 1 0 1");
        assert_eq!(repo.git("status --porcelain"), " M app/main.ts\n M app/tsconfig.json\n M lib/tsconfig.json\n");
        repo.run("check --base HEAD").exits(0);
        repo.tsc(compiler, "-b").exits(0);
    }
}

#[test]
fn a_vue_template_gets_vue_markers() {
    let component = "\
<script setup lang=\"ts\">
const rows = ['a'];
const size = rows[0].length;
</script>

<template>
  <ul>
    <li :tabindex=\"rows[1].length\">{{ size }}</li>
    <li>
      {{ rows[2].length }}
    </li>
  </ul>
</template>
";
    let repo = Repo::new(&[
        ("package.json", r#"{ "scripts": { "check": "vue-tsc" }, "devDependencies": { "vue": "3", "vue-tsc": "3" } }"#),
        ("tsconfig.json", &with_root(config(r#""strict": true, "noEmit": true"#), r#""include": ["*.vue"]"#)),
        ("List.vue", component),
    ]);
    let document = with_checkers(&repo).commit().json("adopt --only noUncheckedIndexedAccess --write");
    assert_eq!(rows(&document["flags"], "errors marks"), ["3 3"]);
    assert_eq!(
        repo.read("List.vue")
            .matches(
                "<!-- @vue-expect-error tsharden(noUncheckedIndexedAccess): TS2532 Object is possibly 'undefined' -->"
            )
            .count(),
        2
    );
    repo.shell("node_modules/.bin/vue-tsc").exits(0);
    repo.run("check --base HEAD").exits(0);
}

#[test]
fn without_a_compiler_nothing_is_adopted() {
    let repo = Repo::strict(&[("a.ts", LOOKUP)]);
    repo.commit().run("adopt --write").exits(2).says("no TypeScript compiler is installed");
    repo.write("b.ts", "export const b = 1 as any;")
        .commit()
        .run("fix --write")
        .exits(2)
        .says("no TypeScript compiler is installed");
    assert_eq!(repo.git("status --porcelain"), "");
}

#[test]
fn side_configs_of_many_errors_are_raised_before_the_repairs_start() {
    let code = String::from_iter((0..20).map(|at| format!("export const f{at} = (name?: string) => name.length;\n")));
    let options = |more: &str| config(&format!(r#""strict": false, "noEmit": true{more}"#));
    let repo = Repo::new(&[
        ("tsconfig.json", &options("")),
        ("tsconfig.esm.json", &options(r#", "esModuleInterop": true"#)),
        ("tsconfig.web.json", &options(r#", "importHelpers": false"#)),
        ("a.ts", &code),
    ]);
    let outcome = repo.install(QUICK).run("adopt --only strictNullChecks --write --verbose").exits(0);
    assert_eq!(outcome.stderr.matches("run causes.mjs").count(), 1, "{}", outcome.stderr);
    for name in ["tsconfig.json", "tsconfig.esm.json", "tsconfig.web.json"] {
        assert!(repo.read(name).contains(r#""strictNullChecks": true"#), "{name}");
        repo.tsc(QUICK, &format!("-p {name}")).exits(0);
    }
}

#[test]
fn an_error_that_only_one_of_two_strict_configs_has_is_ignored_rather_than_expected() {
    let code = "export const size = (names: Map<number, string>) => names.get(1).length;\n\
        export function keep(name: string) {\n  let kept = null;\n  kept = name;\n  return kept;\n}\n";
    let repo = project(QUICK, r#""strict": false, "noImplicitAny": true"#, &[("a.ts", code)]);
    repo.write(
        "tsconfig.spec.json",
        r#"{ "extends": "./tsconfig.json", "compilerOptions": { "noImplicitAny": false } }"#,
    )
    .write("package.json", r#"{ "private": true, "scripts": { "test": "tsc && tsc -p tsconfig.spec.json" } }"#)
    .commit();
    write_and_verify(&repo, QUICK, "adopt --only strictNullChecks").omits("Left out");
    repo.tsc(QUICK, "-p tsconfig.spec.json").exits(0);
    let text = repo.read("a.ts");
    assert_eq!(["@ts-expect-error", "@ts-ignore"].map(|it| text.matches(it).count()), [1, 1], "{text}");
}

#[test]
fn null_is_inferred_once_though_a_side_config_makes_adopt_start_over() {
    let reads = String::from_iter((0..25).map(|at| format!("export const v{at} = load({at}).rows[0].length;\n")));
    let code = format!(
        "declare function load(at: number): {{ rows: string[] }};\nexport const none = (): string => null;\n{reads}"
    );
    let side = r#"{ "extends": "./tsconfig.json", "compilerOptions": { "noUncheckedIndexedAccess": true } }"#;
    let repo = project(QUICK, r#""strict": false"#, &[("a.ts", &code), ("tsconfig.side.json", side)]);
    let outcome = repo.run("adopt --only strictNullChecks --non-null --write --verbose --jobs 1").exits(0);
    let phases = Vec::from_iter(outcome.stderr.lines().filter(|line| line.contains("question.mjs")));
    let asked = |config: &str| phases.iter().filter(|line| line.ends_with(config)).count();
    assert!(asked("tsconfig.json") <= 4, "{phases:?}");
    let text = repo.read("a.ts");
    assert!(text.contains("(): string | null => null") && text.matches("rows[0]!.").count() == 25, "{text}");
    repo.tsc(QUICK, "-p tsconfig.side.json").exits(0);
    repo.tsc(QUICK, "-p .").exits(0);
}
