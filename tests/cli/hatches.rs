//! What counts as an escape hatch, in every kind of source.

use std::process::Command;

use crate::harness::{Repo, in_checkout, rows, run, tool};

fn findings(files: &[(&str, &str)], fields: &str) -> Vec<String> {
    rows(&Repo::strict(files).audit()["findings"], fields)
}

const TRICKY: &str = r#"
const text = "x as any; // @ts-ignore", pattern = /a! as any/, template = `any ${text!} as any`;
// note @ts-ignore
/* @ts-ignore
 */
/*
 * @ts-expect-error */
//// @ts-ignore
/// @ts-ignore-line
type Call<F extends (...a: any[]) => any, D = any> = F extends Promise<any> ? any : { [K in keyof any]: D };
const a = (text as any)! as number, b = text as unknown as never as string, c = text as const, d = text as (any);
const e = JSON.parse(text) as string[], f = async (r: Response) => (await r.json()) as Date, g = text as never;
class A { x!: string; @field y!: string; accessor z!: number }
let h!: number, i = !text != !a, j = a!!.b![0]!;
declare const enum E { A }
"#;

#[test]
fn counts_agree_with_the_compilers_own_parser() {
    let jsx = "const view = <p {...(a as any)}>don't! as any // @ts-ignore\n{/* @ts-ignore */}{b!}</p>;";
    let repo = Repo::strict(&[
        ("a.ts", &format!("{TRICKY}const k = <any>text, l = <string><unknown>a;")),
        ("b.tsx", &format!("{TRICKY}{jsx}")),
        ("c.mts", &format!("#!/usr/bin/env node\n// @TS-NOCHECK: why\n{TRICKY}")),
        ("d.cts", "'use client';\n// @ts-nocheck\nlet a: any;"),
        ("e.d.ts", "// @ts-nocheck\n// @ts-check\ndeclare function f(a: any): any;"),
    ]);
    repo.run("audit --format json -o report.json").exits(0);
    let mut oracle = Command::new("node");
    oracle.arg(in_checkout("tests/tools/count-hatches.mjs")).arg(tool("typescript")).arg(&repo.root);
    run(oracle.arg(repo.path("report.json"))).exits(0).says("5 files").says(" 0 differences");
}

#[test]
fn every_rule_flags_its_example_and_not_its_remedy() {
    let topics = Repo::new(&[]).json("explain");
    let rules: Vec<_> =
        topics["topics"].as_array().unwrap().iter().filter(|it| it["kind"] == "Escape hatches").collect();
    assert_eq!(rules.len(), 21);
    for rule in rules {
        let found = |example: &str| findings(&[("a.ts", rule[example].as_str().unwrap())], "rule");
        assert!(found("flagged").iter().any(|id| rule["name"] == **id), "{rule}");
        assert_eq!(found("instead"), [""; 0], "{rule}");
    }
}

#[test]
fn a_finding_has_its_place_scope_and_weight() {
    let code = "class Cart {\n  total() {\n    // @ts-expect-error: no types\n    return '😀' as any;\n  }\n}";
    let expected = ["ts-expect-error 3 8 Cart.total 1.0", "as-any 4 17 Cart.total 3.0"];
    assert_eq!(findings(&[("a.ts", code)], "rule line column scope weight"), expected);
}

#[test]
fn aliases_of_any_are_followed_across_files() {
    let files = [
        ("a.ts", "import { Later as L } from './index';\nlet a: L, b = 1 as L, c: Fixme;\nfunction f<L>(l: L) {}"),
        ("b.ts", "type Later = string;\nlet a: Later;\nexport {};"),
        ("globals.d.ts", "type Fixme = any;"),
        ("index.ts", "export * from './todo.js';"),
        ("todo.ts", "export type Later = any;"),
    ];
    let found = findings(&files, "path rule weight");
    assert_eq!(found[..3], ["a.ts any-alias 2.0", "a.ts any-alias 3.0", "a.ts any-alias 2.0"]);
    assert_eq!(found[3..], ["globals.d.ts explicit-any 2.0", "todo.ts explicit-any 2.0"]);
}

#[test]
fn a_local_type_named_like_a_global_is_no_finding() {
    let code = "import type { Function } from 'ast';\ninterface Object {}\nlet a: Function, b: Object, c: String;";
    assert_eq!(findings(&[("a.ts", code)], "rule column"), ["boxed-type 32"]);
}

#[test]
fn asset_patterns_are_not_untyped_modules() {
    let code = "declare module '*.svg';\ndeclare module 'virtual:icons';\ndeclare module 'left-pad';";
    assert_eq!(findings(&[("a.d.ts", code)], "rule line"), ["untyped-module 3"]);
}

#[test]
fn only_a_brands_constructor_weighs_nothing() {
    let code = "type UserId = string & { readonly __brand: 'UserId' };
        const userId = (id: string): UserId => id as UserId;
        const first = 'a' as UserId;
        const user = (id: unknown): Date => id as Date;";
    assert_eq!(findings(&[("a.ts", code)], "line weight"), ["2 0.0", "3 0.5", "4 0.5"]);
}

#[test]
fn an_accept_halves_the_weight_and_needs_a_reason_and_a_hatch() {
    let code = "// tsharden-accept as-any: untyped SDK\nf(a as any);\nf(b as any); // tsharden-accept as-any\n\n\
                // tsharden-accept enum: gone\nf(c!); // tsharden-accept non-null-assertion: set above";
    let report = Repo::strict(&[("a.ts", code)]).audit();
    assert_eq!(rows(&report["findings"], "weight accepted"), ["1.5 untyped SDK", "3.0 null", "0.5 set above"]);
    let problems = rows(&report["problems"], "line message");
    assert!(problems[0].starts_with("3 tsharden-accept gives no reason"), "{problems:?}");
    assert!(problems[1].starts_with("5 tsharden-accept has no enum to accept"), "{problems:?}");
}

#[test]
fn components_keep_their_true_lines_and_columns() {
    let files = [
        ("a.astro", "---\nconst a: any = 1;\n---\n<p>a as any</p>"),
        ("b.svelte", "<p>é</p>\n<script lang=\"ts\">let b: any;</script>"),
        ("c.vue", "<template>as any</template>\n<script setup lang=\"ts\">\n  c!.d;\n</script>"),
    ];
    assert_eq!(findings(&files, "path line column"), ["a.astro 2 10", "b.svelte 2 26", "c.vue 3 4"]);
}

#[test]
fn javascript_counts_only_where_it_is_checked() {
    let code = "/** @param {any} a */\nfunction f(a) {\n  // @ts-ignore\n  return /** @type {*} */ (a);\n}\n";
    let config = r#"{"compilerOptions": {"allowJs": true}}"#;
    let repo = Repo::new(&[("tsconfig.json", config), ("a.js", &format!("// @ts-check\n{code}")), ("b.js", code)]);
    assert_eq!(rows(&repo.audit()["findings"], "path rule"), ["a.js explicit-any", "a.js ts-ignore", "a.js as-any"]);
    repo.run("audit").exits(0).says("Not graded: 1 unchecked JavaScript file, 45% of source lines");
    assert_eq!(
        rows(&repo.write("tsconfig.json", config.replace("allowJs", "checkJs")).audit()["findings"], "rule").len(),
        6
    );
}

#[test]
fn a_half_edited_file_keeps_approximate_counts() {
    let report = Repo::strict(&[("a.ts", "let a: any = b!;\nfunction f( {\n")]).audit();
    assert_eq!(rows(&report["findings"], "rule"), ["explicit-any", "non-null-assertion"]);
    assert!(rows(&report["problems"], "path message")[0].contains("approximate"));
    assert_eq!(report["complete"], false);
}

#[test]
fn files_as_people_save_them_give_the_same_result() {
    let code = "// café\nlet a: any = b!; // é\n// @ts-ignore\nf();\n";
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{feff}{code}").encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let summary = |name: &str, bytes: &[u8]| {
        let report = Repo::strict(&[]).write(name, bytes).audit();
        (rows(&report["findings"], "rule line column"), rows(&report["files"], "lines identifiers project"))
    };
    let clean = summary("a.ts", code.as_bytes());
    assert_eq!(clean.0.len(), 3);
    for bytes in [
        format!("\u{feff}{code}").into_bytes(),
        code.replace('\n', "\r\n").into_bytes(),
        code.replace("// café", "#!/usr/bin/env node").into_bytes(),
        code.chars().map(|letter| letter as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(summary("my ordner/日本 語.ts", &bytes), clean);
    }
}

#[test]
fn roles_come_from_the_path_below_the_audited_folder_and_from_the_header() {
    let repo =
        Repo::strict(&[("tests/app/a.ts", ""), ("tests/app/a.spec.ts", ""), ("tests/app/b.ts", "// @generated")]);
    assert_eq!(rows(&repo.json("audit tests/app")["files"], "role"), ["test", "source", "generated"]);
}

#[test]
fn shipped_components_are_source_only_where_there_is_no_other() {
    let repo = Repo::strict(&[("dist/a.d.ts", ""), ("dist/a.svelte", "<script lang='ts'>let a;</script>")]);
    assert_eq!(rows(&repo.audit()["files"], "role"), ["generated", "source"]);
    assert_eq!(rows(&repo.write("src/a.ts", "").audit()["files"], "role"), ["generated", "generated", "source"]);
}
