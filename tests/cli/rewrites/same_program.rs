//! No edit changes what a program does, or takes a check away.

use proptest::prelude::*;

use super::{CLASSIC, QUICK, config, project, strict, with_checkers, write_and_verify};
use crate::harness::{COMPILERS, Repo, seeded};

const DECORATORS: &str = r#""experimentalDecorators": true, "emitDecoratorMetadata": true"#;

/// Gives the emitted files without comments, blanks and parentheses.
fn emitted(repo: &Repo, compiler: &str) -> String {
    repo.tsc(compiler, "-p . --noEmit false --removeComments --outDir out").exits(0);
    let text = repo.shell("cat out/*; rm -r out").exits(0).stdout;
    text.replace(|letter: char| letter.is_whitespace() || "()".contains(letter), "")
}

/// `#` becomes a number, so that the names differ.
const PARTS: [&str; 12] = [
    "export class A# { @note size?: number; reset(size: number | undefined) { this.size = size; } }",
    "export class B# { @note name: string; }",
    "export class C# { @note label: String = 'a'; @note value: any = 1; }",
    "export class D# { @note run(input: any, count: Number): any { return [input, count].length; } }",
    "@note export class E# { constructor(readonly store: Store, readonly shape: any) {} }",
    "const enum F# { One = 1, Two = One + 1 }\nexport const f# = F#.Two as number;",
    "enum G# { One = 1 as number, Two = 2 as any }\nexport const g# = G#.Two;",
    "export const h# = (id: string) => <p id={id as React.Key} />;",
    "export const i# = (rows: string[]) => <p>\n  {rows[0].length}\n</p>;",
    "export const j# = (store: Store) => (store as Store).size + (Level.High as number);",
    "export const k# = (shape: Shape) => (shape as Shape).sides!;",
    "export class L# { @note find(id: number): Store { return id > 0 ? new Store() : null!; } }",
];
const LIBRARY: &str = "export class Store { size = 0; }\nexport interface Shape { sides: number }\n\
    export const enum Level { Low, High }\nexport function note(..._all: unknown[]): void {}\n";
const REACT: &str = "declare module 'react' { namespace React { type Key = string; function createElement(): object; } export default React; }\n\
    declare namespace JSX { interface Element {} interface IntrinsicElements { p: { id?: string; children?: unknown } } }\n";

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(1) })]

    #[test]
    fn every_compiler_emits_the_same_for_generated_programs(
        programs in prop::collection::vec(prop::collection::vec(prop::collection::vec(prop::sample::select(&PARTS[..]), 1..4), 8), COMPILERS.len()),
    ) {
        for ((version, compiler), files) in COMPILERS.into_iter().zip(programs) {
            let options = format!(r#""strict": true, "strictPropertyInitialization": false, {DECORATORS}"#);
            let repo = project(compiler, &options, &[("library.ts", LIBRARY), ("react.d.ts", REACT)]);
            for (index, parts) in files.iter().enumerate() {
                let code = Vec::from_iter(parts.iter().enumerate().map(|(at, part)| part.replace('#', &at.to_string())));
                let imports = "import React from 'react';\nimport { Level, Shape, Store, note } from './library';";
                repo.write(&format!("part{index}.tsx"), format!("{imports}\n{}\n", code.join("\n")));
            }
            let before = emitted(repo.commit(), compiler);
            for command in ["adopt", "fix"] {
                repo.run(&format!("{command} --write")).exits(0).says("Changed");
                prop_assert_eq!(&emitted(&repo, compiler), &before, "{} on {}", command, version);
            }
        }
    }
}

#[test]
fn a_decorated_property_keeps_its_type_and_a_field_gets_an_assertion() {
    let code = "const note: PropertyDecorator = () => {};\nexport class Paging {\n  @note size?: number;\n  @note name: string;\n}\n\
        export const reset = (paging: Paging) => { paging.size = undefined; };\n";
    let repo = project(
        CLASSIC,
        &format!(r#""strict": true, "strictPropertyInitialization": false, {DECORATORS}"#),
        &[("a.ts", code)],
    );
    repo.run("adopt --write").exits(0).says("a.ts:3: it changes the emitted JavaScript");
    assert!(repo.read("a.ts").contains("@note size?: number;\n  @note name!: string;"));
    repo.tsc(CLASSIC, "-p .").exits(0);
}

#[test]
fn a_flag_that_changes_the_javascript_is_never_free() {
    let metadata = "const note: PropertyDecorator = () => {};\nexport class A { @note name: string | null = null; }\n";
    for (flag, options, code) in [
        ("alwaysStrict", r#""strict": false"#, "const limit = 1;\n"),
        ("isolatedModules", r#""strict": true"#, "const enum Level { Low }\nexport const low = Level.Low;\n"),
        ("strictNullChecks", DECORATORS, metadata),
    ] {
        let repo = Repo::new(&[("tsconfig.json", &config(options)), ("a.ts", code)]);
        repo.install(CLASSIC)
            .run(&format!("fix-config --free --only {flag}"))
            .exits(0)
            .says(&format!("{flag} changes emitted code"));
        assert_eq!(repo.json(&format!("plan --only {flag}"))["flags"][0]["changesEmit"], true);
        repo.write("a.ts", "export const plain = 1;\n");
        repo.run(&format!("fix-config --free --only {flag}")).exits(0).says(&format!("Flags: {flag}"));
    }
}

#[test]
fn an_error_that_stands_for_a_crash_is_not_suppressed() {
    let files = [
        ("keys.d.ts", "export declare const enum Key { Enter = 13 }\n"),
        ("a.ts", "import { Key } from './keys';\nexport const key = Key.Enter;\nexport const again = Key.Enter;\n"),
    ];
    let repo = strict(QUICK, &files);
    repo.run("adopt --only isolatedModules --write").exits(0).says("TS2748 at a.ts:2").says("would fail at run time");
    repo.run("adopt --only isolatedModules")
        .exits(0)
        .says("and 1 other error must be fixed")
        .says("--ratchet isolatedModules");
    assert_eq!(repo.git("status --porcelain"), "");
}

#[test]
fn what_a_bundler_replaces_keeps_its_spelling() {
    let code = "export const all = (own: Record<string, string>) => [own.A,\n  process.env.B,\n  CONFIG.C];\n";
    let globals =
        "declare const process: { env: Record<string, string> };\ndeclare const CONFIG: Record<string, string>;\n";
    let repo = strict(QUICK, &[("a.ts", code), ("globals.d.ts", globals)]);
    write_and_verify(&repo, QUICK, "adopt --only noPropertyAccessFromIndexSignature");
    assert!(["own[\"A\"]", "process.env.B", "CONFIG.C"].iter().all(|it| repo.read("a.ts").contains(it)));
}

#[test]
fn types_that_a_tool_turns_into_code_stay() {
    let code = "import typia from 'typia';\ninterface Line { note: any }\nexport interface Order { lines: Line[] }\n\
        export interface Other { note: any }\nexport const isOrder = typia.createIs<Order>();\n";
    let typia = "declare module 'typia' { const typia: { createIs<T>(): (input: unknown) => input is T }; export default typia; }\n";
    let manifest = r#"{ "private": true, "dependencies": { "typia": "9" } }"#;
    let repo = strict(QUICK, &[("a.ts", code), ("typia.d.ts", typia), ("package.json", manifest)]);
    repo.write("node_modules/typia/package.json", r#"{ "name": "typia" }"#);
    repo.run("fix --write").exits(0).says("a.ts:2: typia turns the type into code");
    assert_eq!(repo.read("a.ts"), code.replace("Other { note: any", "Other { note: unknown"));
}

#[test]
fn the_props_of_a_vue_component_stay() {
    let component =
        "<script setup lang=\"ts\">\nimport type { Props } from './props';\ndefineProps<Props>();\n</script>\n";
    let props = "export interface Props { open?: Boolean }\nexport interface Other { open?: Boolean }\n";
    let manifest = r#"{ "private": true, "devDependencies": { "vue": "3", "vue-tsc": "3" } }"#;
    let options = config(r#""strict": true, "noEmit": true"#);
    let repo = Repo::new(&[
        ("package.json", manifest),
        ("tsconfig.json", &options),
        ("Panel.vue", component),
        ("props.ts", props),
    ]);
    with_checkers(&repo).run("fix --write").exits(0).says("props.ts:1: Vue turns the type into code");
    assert_eq!(repo.read("props.ts"), props.replace("Other { open?: Boolean", "Other { open?: boolean"));
}

#[test]
fn a_cast_that_adds_a_check_stays() {
    let code = "\
type Mood = 'up' | 'down';
type Id = string & { readonly brand: unique symbol };
declare function keep<T>(value: T): { value: T };
export const a = (isGood: boolean) => ({ mood: (isGood ? 'up' : 'down') as Mood });
export const b = (rows: string[]) => rows as readonly string[];
export const c = (text: string) => ({ id: text as Id });
export const d = (point: { x: number }) => point as Readonly<{ x: number }>;
export const e = (text: string) => keep(text as Mood);
export const NEVER = Object.freeze({ valid: false }) as never;
";
    let needless = "export const f = (mood: Mood) => [mood as Mood, (mood ? 1 : NaN) as number];\n";
    for compiler in [CLASSIC, QUICK] {
        let repo = strict(compiler, &[("a.ts", &format!("{code}{needless}"))]);
        write_and_verify(&repo, compiler, "fix");
        assert_eq!(
            repo.read("a.ts"),
            code.to_owned() + &needless.replace(" as Mood", "").replace("(mood ? 1 : NaN) as number", "mood ? 1 : NaN"),
            "{compiler}"
        );
    }
}

#[test]
fn a_directive_far_above_swallows_no_new_error() {
    let code = "\
interface Options { bucket?: string; driver: 'disk' | 'cloud' }
declare function define(make: () => Options): void;
// @ts-expect-error tsharden(exactOptionalPropertyTypes): TS2345
define(() => {
  const bucket = [''].pop();
  return { bucket, driver: String(1) as any };
});
export const size = (name: string) => name!.length;
";
    let repo = project(CLASSIC, r#""strict": true, "exactOptionalPropertyTypes": true"#, &[("a.ts", code)]);
    repo.run("fix --write").exits(0);
    assert_eq!(repo.read("a.ts"), code.replace("name!", "name"));
}

#[test]
fn what_the_swagger_plugin_reads_stays_and_the_rest_is_fixed() {
    let code = "\
export class UserDto {
  extra: any;
  private cache: any;
  label(): string {
    const copy: any = this.cache;
    return String(copy);
  }
}
";
    let manifest = r#"{ "private": true, "dependencies": { "@nestjs/swagger": "11" } }"#;
    let repo = strict(QUICK, &[("package.json", manifest), ("user.dto.ts", code)]);
    repo.run("fix --write").exits(0).says("Swagger");
    let fixed = repo.read("user.dto.ts");
    assert_eq!(Vec::from_iter(fixed.lines().filter(|line| line.contains("any"))), ["  extra: any;"]);
}

#[test]
fn a_side_config_gets_no_flag_that_changes_what_it_emits() {
    let field = "const note: PropertyDecorator = () => {};\nexport class A { @note name: string | null = null; }\n";
    let size = "export const size = (name?: string) => name.length;\n";
    let build = r#"{ "extends": "./base.json", "compilerOptions": { "strict": false, "outDir": "dist" } }"#;
    let tests =
        r#"{ "extends": "./base.json", "compilerOptions": { "strict": false, "emitDecoratorMetadata": false } }"#;
    let manifest = r#"{ "private": true, "scripts": { "build": "tsc -p tsconfig.build.json" } }"#;
    let repo = Repo::new(&[
        ("package.json", manifest),
        ("base.json", &config(DECORATORS)),
        ("tsconfig.json", tests),
        ("tsconfig.build.json", build),
        ("a.ts", &[field, size].concat()),
    ]);
    let built = || {
        repo.tsc(CLASSIC, "-p tsconfig.build.json --removeComments").exits(0);
        repo.read("dist/a.js")
    };
    repo.install(CLASSIC).commit();
    let before = built();
    repo.run("adopt --only strict --write").exits(0).says("strictNullChecks changes emitted code");
    assert_eq!(built().replace("\"use strict\";\n", ""), before);

    repo.git("checkout .");
    repo.write("a.ts", size);
    repo.run("adopt --only strict --write").exits(0).omits("changes emitted code");
    assert!(repo.read("a.ts").contains("tsharden(strictNullChecks)"));
}

#[test]
fn a_build_config_inherits_no_flag_that_changes_what_it_emits() {
    let metadata = "const note: PropertyDecorator = () => {};\nexport class A { @note name: string | null = null; }\n";
    let const_enum = "const\tenum Level{ Low }\nexport const low = Level.Low;\n";
    for (flag, name, added, code) in [
        ("strictNullChecks", "tsconfig.build.json", r#", "emitDecoratorMetadata": true"#, metadata),
        ("strictNullChecks", "release.json", r#", "emitDecoratorMetadata": true"#, metadata),
        ("isolatedModules", "tsconfig.build.json", "", const_enum),
        ("alwaysStrict", "tsconfig.build.json", "", "const limit = 1;\n"),
    ] {
        let build = format!(
            r#"{{ "extends": "./tsconfig.json", "compilerOptions": {{ "noEmit": false, "outDir": "dist"{added} }} }}"#
        );
        let repo = Repo::new(&[
            ("package.json", &format!(r#"{{ "private": true, "scripts": {{ "build": "tsc -p {name}" }} }}"#)),
            ("tsconfig.json", &config(r#""strict": false, "noEmit": true, "experimentalDecorators": true"#)),
            (name, &build),
            ("a.ts", code),
        ]);
        repo.install(CLASSIC).commit();
        assert_eq!(repo.json(&format!("plan --only {flag}"))["flags"][0]["changesEmit"], true, "{flag} in {name}");
        for command in ["adopt", "fix-config --free"] {
            repo.run(&format!("{command} --preset strictest"))
                .exits(0)
                .says(&format!("changes emitted code in {name}"));
        }
        let built =
            || repo.shell(&format!("node node_modules/typescript/bin/tsc -p {name} && cat dist/a.js && rm -r dist"));
        let before = built().exits(0).stdout;
        repo.run("adopt --preset strictest --write").exits(0).says("Changed");
        assert_eq!(built().exits(0).stdout, before, "{flag} in {name}");
    }
}

#[test]
fn a_script_that_overrides_no_emit_counts_as_a_build() {
    let repo = Repo::new(&[
        ("package.json", r#"{ "private": true, "scripts": { "build": "tsc --noEmit false --outDir dist" } }"#),
        ("tsconfig.json", &config(r#""strict": false, "noEmit": true"#)),
        ("a.ts", "const limit = 1;\n"),
    ]);
    repo.install(CLASSIC)
        .run("fix-config --free --only alwaysStrict")
        .exits(0)
        .says("alwaysStrict changes emitted code");
}

#[test]
fn no_marker_hides_an_error_that_its_line_has_today() {
    let repo = strict(
        QUICK,
        &[("a.ts", "export const sum = (rows: string[]) => rows[0].length + missing + rows[1].length;\n")],
    );
    repo.run("adopt --only noUncheckedIndexedAccess --write")
        .exits(0)
        .says("TS2532 at a.ts:1")
        .says("also hide an error");
    assert_eq!(repo.git("status --porcelain"), "");
}
