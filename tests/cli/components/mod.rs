//! Vue, Svelte and Astro files.

mod frameworks;

use crate::harness::{Repo, rows, score};

const ROW: &str = r#"<script setup lang="ts">
defineProps<{ row?: { id: string } }>();
</script>
<template>
  <p :title="(row as any).title">Is any row here? Yes!</p>
  <p>é {{ row!.id }}</p>
  <!-- @vue-ignore -->
  <p>{{ row.id }}</p>
</template>
"#;

fn findings(files: &[(&str, &str)], fields: &str) -> Vec<String> {
    rows(&Repo::strict(files).audit()["findings"], fields)
}

#[test]
fn hatches_in_markup_have_their_true_places() {
    let files = [
        ("a.astro", "---\nconst a = 1;\n---\n<h1>{a!}</h1>\n<script>\n  (window as any).ready = true;\n</script>"),
        ("b.svelte", "<script lang=\"ts\">let b;</script>\n{#each b as C[] as c}<p>{c!}</p>{/each}"),
        ("c.vue", ROW),
    ];
    let expected = [
        "a.astro non-null-assertion 4 7",
        "a.astro as-any 6 11",
        "b.svelte type-assertion 2 10",
        "b.svelte non-null-assertion 2 27",
        "c.vue as-any 5 19",
        "c.vue non-null-assertion 6 14",
        "c.vue ts-ignore 7 8",
    ];
    assert_eq!(findings(&files, "path rule line column"), expected);
}

#[test]
fn vue_directives_weigh_as_those_that_they_stand_for() {
    let template = "<template>\n<!-- @vue-expect-error -->\n<a/><!-- @vue-expect-error no types -->\n<!-- @vue-skip --><b/></template>";
    let report = Repo::strict(&[("a.vue", template)]).audit();
    assert_eq!(
        rows(&report["findings"], "rule weight"),
        ["ts-expect-error 2.0", "ts-expect-error 1.0", "ts-nocheck 10.0"]
    );
    assert_eq!((&report["configScore"], &report["codeScore"]), (&68.0.into(), &65.8.into()));
}

#[test]
fn markup_uses_the_types_of_its_script_and_takes_accepts() {
    let component = "<script lang=\"ts\">type Todo = any;</script>\n{a as Todo}\n<!-- tsharden-accept as-any: old SDK -->\n{b as any}";
    let expected = ["explicit-any 2.0 null", "any-alias 3.0 null", "as-any 1.5 old SDK"];
    assert_eq!(findings(&[("a.svelte", component)], "rule weight accepted"), expected);
}

#[test]
fn markup_without_hatches_leaves_the_score_alone() {
    let script = format!("<script lang=\"ts\">let a: any;{}</script>", "a;".repeat(2_000));
    let scored = |markup: &str| score(&Repo::strict(&[("a.svelte", &format!("{script}{markup}"))]).audit());
    assert_eq!(scored(&"<p>{f(a, a)}</p>".repeat(1_000)), scored(""));
}

#[test]
fn half_edited_markup_is_named_with_its_line() {
    let repo = Repo::strict(&[("a.svelte", "<p>\n{a</p>\n<script lang=\"ts\">let b: any;</script>")]);
    let report = repo.audit();
    assert_eq!(rows(&report["findings"], "rule line"), ["explicit-any 3"]);
    assert_eq!(
        rows(&report["problems"], "line message"),
        ["2 syntax error: `{` is not closed; its counts are approximate"]
    );
    assert_eq!(report["complete"], false);
}

#[test]
fn a_template_in_another_language_is_named() {
    let component = "<script lang=\"ts\">let a: any;</script>\n<template lang=\"pug\">\np(:b=\"a!\") {a!}\n</template>";
    let report = Repo::strict(&[("a.vue", component), ("b.svelte", component)]).audit();
    assert_eq!(rows(&report["findings"], "rule"), ["explicit-any"; 2]);
    let problems =
        ["a.vue", "b.svelte"].map(|it| format!("{it} 2 only its script is scanned, since its template is not HTML"));
    assert_eq!(rows(&report["problems"], "path line message"), problems);
}

#[test]
fn markup_that_never_closes_is_named_however_long_it_is() {
    let repo = Repo::strict(&[("a.ts", "")]);
    for (extension, openers) in [
        ("vue", ["{{", "<a b=\"'", "<!--", "<style>", "<a "]),
        ("svelte", ["{", "{`${", "<a b=\"{", "<a /*", "{#if a}"]),
        ("astro", ["{(", "{a && <b>", "<a b=`${", "<math>", "{/*"]),
    ] {
        for (number, opener) in openers.iter().enumerate() {
            let markup = opener.repeat(20_001);
            let text = if extension == "vue" { format!("<template>{markup}</template>") } else { markup };
            repo.write(&format!("{number}.{extension}"), text);
        }
    }
    let problems = rows(&repo.audit()["problems"], "path message");
    assert_eq!(problems.iter().filter(|it| it.contains("is not closed")).count(), 15, "{problems:?}");
}
