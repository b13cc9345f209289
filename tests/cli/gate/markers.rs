//! A marker excuses only the errors that it names. The real compiler decides what it hides.

use super::{Files, changed};
use crate::checkers::installed;
use crate::harness::{Repo, rows};

const OPTIONS: &str = r#""strict": true, "noEmit": true, "skipLibCheck": true, "types": [], "lib": ["es5"]"#;
const INDEXED: &str = r#", "noUncheckedIndexedAccess": true"#;
const MARKER: &str = "// @ts-expect-error tsharden(noUncheckedIndexedAccess):";
const ONE_ERROR: &str = "TS2532 Object is possibly 'undefined'.";
const MARKERS: &str = "check --base main --markers";

fn config(more: &str) -> String {
    format!("{{ \"compilerOptions\": {{ {OPTIONS}{more} }} }}")
}

/// A function whose `return` is on line 3, under a marker.
fn marked(codes: &str, value: &str) -> String {
    format!("export function loud(rows: string[], row?: string) {{\n  {MARKER} {codes}\n  return {value};\n}}\n")
}

fn project(before: Files, after: Files) -> Repo {
    let repo = changed(&[&[("tsconfig.json", &*config(INDEXED))], before].concat(), after);
    repo.install("typescript-7");
    repo
}

#[track_caller]
fn losses(repo: &Repo, command: &str) -> Vec<String> {
    let result = repo.run(&format!("{command} --format json")).exits_one_of(&[0, 1]).json();
    let losses = rows(&result["losses"], "kind path line code");
    assert_eq!(result["passed"], losses.is_empty(), "{result:#}");
    losses
}

#[test]
fn an_error_that_the_marker_does_not_name_fails_and_any_other_edit_passes() {
    let repo = project(&[("a.ts", &marked(ONE_ERROR, "rows[0].trim()"))], &[]);
    for (value, codes) in [
        ("rows[0].trim()", &[][..]),
        ("rows[rows.length - 1].toUpperCase() + '!'", &[]),
        ("row.trim()", &[]),
        ("rows[0].trum()", &["TS2339"]),
        ("rows[0].trim() + rows[1].trim()", &["TS2532"]),
        ("row.trim() + rows[0].trim()", &["TS18048"]),
        ("rows[0]?.trim(1)", &["TS2554"]),
    ] {
        repo.write("a.ts", marked(ONE_ERROR, value)).tsc("typescript-7", "-p .").exits(0);
        let expected: Vec<String> = codes.iter().map(|code| format!("hidden-error a.ts 3 {code}")).collect();
        assert_eq!(losses(&repo, MARKERS), expected, "{value}");
    }
    // The compiler reports an error on any other line itself.
    repo.write("a.ts", marked(ONE_ERROR, "rows[0].trim()") + "loud(1);\n")
        .run(MARKERS)
        .exits(0)
        .says("Checked 1 marker");
}

#[test]
fn a_flag_a_setting_or_a_ratchet_asks_for_it() {
    let repo =
        project(&[("a.ts", &marked(ONE_ERROR, "rows[0].trim()"))], &[("a.ts", &marked(ONE_ERROR, "rows[0].trum()"))]);
    repo.run("check --base main").exits(0);
    for flag in ["noUncheckedIndexedAccess", "noImplicitReturns"] {
        assert_eq!(losses(&repo, &format!("check --base main --ratchet {flag}")), ["hidden-error a.ts 3 TS2339"]);
    }
    for format in ["text", "markdown", "github", "gitlab", "sarif"] {
        repo.run(&format!("{MARKERS} --format {format}")).exits(1).says("marker hides TS2339");
    }
    repo.write("tsharden.json", r#"{ "checkMarkers": true }"#).remove("node_modules/typescript");
    repo.run("check --base main").exits(2).says("no compiler is installed");
    repo.run("check --base main --no-ratchet").exits(0);
    repo.install("typescript").run("check --base main").exits(1).says("a.ts:3:18").says("hidden-error a.ts");
    assert_eq!(repo.git("status --porcelain"), " M a.ts\n?? tsharden.json\n");
    repo.commit().write("tsharden.json", "{}").run("check --base main").exits(1).says("checkMarkers was turned off");
}

#[test]
fn a_marker_excuses_each_code_as_often_as_it_names_it_or_hid_it_before() {
    let (two, three) = ("rows[0].length + rows[1].length", "rows[0].length + rows[1].length + rows[2].length");
    // The first markers named a code once, however many errors had it.
    for codes in ["TS2532", "TS2532, TS2532 Object is possibly 'undefined'."] {
        let repo = project(&[("a.ts", &marked(codes, two))], &[]);
        let moved = marked(codes, two).replace("rows", "lines").replace("return", "// Why.\n\n  return");
        repo.write("a.ts", format!("\n{moved}")).run(MARKERS).exits(0);
        assert_eq!(losses(repo.write("a.ts", marked(codes, three)), MARKERS), ["hidden-error a.ts 3 TS2532"]);
        repo.remove("a.ts").write("lib/b.ts", marked(codes, two)).run(MARKERS).exits(0);
    }
}

#[test]
fn errors_that_the_old_code_had_are_not_blamed_on_the_change() {
    let value = "rows[0].length + rows[1].length";
    let unmarked = marked("", value).replace(MARKER, "");
    let adopted = [("tsconfig.json", &*config(INDEXED)), ("a.ts", &marked("TS2532", value))];
    let repo = project(&[("tsconfig.json", &config("")), ("a.ts", &unmarked)], &adopted);
    repo.run(MARKERS).exits(0).says("Allowed 1 new suppression");

    // A ratchet's flag finds an old error on the marked line. It neither fails nor counts as left.
    let with_lookup = marked(ONE_ERROR, "rows[0].trim() + table.a") + "declare const table: Record<string, 1>;\n";
    let repo = project(&[("a.ts", &with_lookup)], &[]);
    let ratchet = "check --base main --ratchet noPropertyAccessFromIndexSignature";
    assert_eq!(repo.json(ratchet)["ratchet"]["left"], 0);
    repo.write("a.ts", with_lookup.replace("table.a", "table.a + table.b") + "table.c;\n");
    assert_eq!(losses(&repo, ratchet), ["new-error a.ts 6 TS4111", "hidden-error a.ts 3 TS4111"]);
}

#[test]
fn it_looks_under_the_markers_that_adopt_writes_in_jsx_templates_and_tests() {
    let view = "declare const React: unknown;\nexport const view = (rows: string[]) => (\n  <p>\n    {rows[0].length}\n  </p>\n);\n";
    let text = "export const text = (rows: string[]) => `\n${rows[0].length}`;\n";
    let jsx = "declare namespace JSX { interface IntrinsicElements { p: {} } }";
    let files = [
        ("tsconfig.json", &*config(r#", "jsx": "preserve""#)),
        ("a.tsx", view),
        ("b.test.ts", text),
        ("jsx.d.ts", jsx),
    ];
    let repo = project(&files, &[]);
    repo.run("adopt --only noUncheckedIndexedAccess --write").exits(0);
    repo.run(MARKERS).exits(0).says("Checked 2 markers");
    repo.commit().shell("sed -i s/length/size/ a.tsx b.test.ts").exits(0);
    let result = repo.run(&format!("{MARKERS} --format json")).exits(1).json();
    assert_eq!(rows(&result["losses"], "path code"), ["a.tsx TS2339", "b.test.ts TS2339"]);
}

#[test]
fn a_marker_in_a_vue_template_covers_only_its_own_node() {
    let comment = format!("<!-- @vue-expect-error tsharden(noUncheckedIndexedAccess): {ONE_ERROR} -->");
    let component = |title: &str, text: &str| {
        format!(
            "<script setup lang=\"ts\">const rows = ['a'];</script>\n<template>\n  {comment}\n  <p\n    \
             :title=\"{title}\">\n    {comment}{{{{ rows.length }}}} {{{{ {text} }}}}\n  </p>\n</template>\n"
        )
    };
    let options = config(&format!("{INDEXED}, \"moduleResolution\": \"bundler\", \"module\": \"esnext\""))
        .replace("es5", "es2022\", \"dom");
    let repo = changed(&[("tsconfig.json", &options), ("a.vue", &component("rows[0].trim()", "rows[1].length"))], &[]);
    repo.link("node_modules", installed(""));
    repo.write("a.vue", component("rows[0].trum()", "rows[2].length + rows[1].length"));
    assert_eq!(losses(&repo, MARKERS), ["hidden-error a.vue 5 TS2339", "hidden-error a.vue 6 TS2532"]);
}
