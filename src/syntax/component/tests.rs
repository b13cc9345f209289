use super::*;
use crate::rules::{Depth, FileScan};
use crate::syntax::ScanError;
use crate::tree::lines::Lines;

fn blocks(text: &str, language: Language) -> Vec<&str> {
    Layout::of(text, language).scripts().map(|block| text[block].trim()).collect()
}

/// Returns the underlined code of each hatch, followed by the syntax error's message if there is one.
fn found(text: &str, language: Language) -> Vec<String> {
    let (scan, lines) = (FileScan::of(text.as_bytes(), language, Depth::Design, false), Lines::new(text));
    let hatches = scan.findings("a", &[]).0.into_iter();
    let hatches = hatches.map(|it| text[lines.offset(it.range.start)..lines.offset(it.range.end)].to_owned());
    let error = scan.syntax.error.map(|error| match error {
        ScanError::Syntax { message, .. } => message,
        other => panic!("{other:?} in {text}"),
    });
    hatches.chain(error).collect()
}

fn in_template(markup: &str) -> Vec<String> {
    found(&format!("<template>{markup}</template>"), Language::Vue)
}

#[test]
fn vue_takes_only_top_level_scripts() {
    let text = r#"<!-- <script>a</script> --><template><template v-if="a < b">{{ "</template>" }}</template>
        <script>b</script></template><docs><script>c</script></docs>
        <script setup generic="T extends Array<U>" lang='ts'>d</script ><script lang=mts>e</script>"#;
    assert_eq!(blocks(text, Language::Vue), ["d", "e"]);
    assert_eq!(Layout::of(text, Language::Vue).language, Some(Language::TypeScript));
}

#[test]
fn vue_has_code_in_directives_and_interpolations() {
    let markup = r#"<a :b="c as A" @d="e(); f as B" v-on="{ g: h as C }" v-for="({ i }, j) of k as D" #l="{ m }: any"
        :[n!]="o &amp;&amp; (p as E)" v-model.trim='q as F' @r="function () { s as G }">{{ t as H }}</a>"#;
    assert_eq!(in_template(markup), ["as A", "as B", "as C", "as D", "any", "!", "as E", "as F", "as G", "as H"]);
}

#[test]
fn vue_has_none_in_text() {
    let markup = r#"<a title="b as any" for="c!" slot="d!">e! {f!} {{ "g!" }}<!-- {{ h! }} --></a>
        <p v-pre :i="j!"><p>{{ k! }}</p>{{ l! }}</p><textarea><a :m="n!"></textarea><style>{{ o! }}</style>{{ p as A }}"#;
    assert_eq!(in_template(markup), ["as A"]);
}

#[test]
fn vue_obeys_its_own_directives_and_only_in_the_template() {
    let markup = "<!-- @vue-ignore --><!--@vue-skip--><!-- @vue-expect-error: why --><!-- @vue-ignored -->
        <!-- @ts-ignore --><!-- see @vue-ignore -->{{ /* @vue-ignore */ a }}";
    assert_eq!(in_template(markup), ["@vue-ignore", "@vue-skip", "@vue-expect-error"]);
    assert_eq!(found("<!-- @vue-ignore --><template><a/></template>", Language::Vue), [""; 0]);
}

#[test]
fn a_place_in_a_template_is_held_by_its_tag_or_its_run_of_text() {
    let text = r#"<template><p :a="b">c {{ d }} {{ e }}</p></template>"#;
    let layout = Layout::of(text, Language::Vue);
    let node_text = |code| layout.template_node_at(text.find(code)?).map(|it| &text[it.joined_start..it.range.end]);
    assert_eq!(
        [node_text("b\""), node_text("e }"), node_text("c {")],
        [Some(r#"<p :a="b">"#), Some("c {{ d }} {{ e }}"), None]
    );
}

#[test]
fn svelte_skips_scripts_in_markup() {
    let text = r#"<svelte:head><script>a</script></svelte:head>{@html "<script>b</script>"}<br>
        <button onclick={() => x > 1}>it's {y.replace(/{/, "")}</button><script module lang="ts">c</script>"#;
    assert_eq!(blocks(text, Language::Svelte), ["c"]);
}

#[test]
fn svelte_keeps_its_own_as_apart_from_assertions() {
    let text = r#"{#each a as Set<A> as { b = c! }, i (d as B)}{:else}{/each}{#each e as f}{/each}{#each g as C as h, i}{/each}
        {#if j as D}{:else if k as E}{@const l: any = m}{/if}{#await n.then(o) as F then p}{:catch q: any}{/await}
        {#snippet r<T>(s: any)}{/snippet}{@render t!()}<u v="w as any {x as G}" {...y as H} {class} z={`${a as I}}`} />"#;
    let expected = "as Set<A>,!,as B,as C,as D,as E,any,as F,any,any,!,as G,as H,as I";
    assert_eq!(found(text, Language::Svelte).join(","), expected);
}

#[test]
fn astro_frontmatter_ends_at_the_first_fence_outside_text() {
    assert_eq!(blocks("---\na = `\n---\n`;\n---\n<hr>\n---\n", Language::Astro), ["a = `\n---\n`;"]);
    assert_eq!(blocks("---\nglob('a/*.md')\n---\n<hr>\n---\n", Language::Astro), ["glob('a/*.md')"]);
    assert!(blocks("<p>\n---\na\n---\n</p>", Language::Astro).is_empty());
}

#[test]
fn astro_expressions_hold_markup_that_holds_expressions() {
    let text = r#"<a b="{c!}" d=`${e as A}` {...f as B}>g! {h.map((i: any) => { return <li>it's j! {k as C}<br></li><li/> }) as D}
        {l < m ? <>n</> : <!-- o! -->}<p is:raw>{q!}</p><script>r as E</script><script is:inline>s!</script>{/* @ts-ignore */}"#;
    assert_eq!(found(text, Language::Astro), ["as A", "as B", "any", "as C", "as D", "as E", "@ts-ignore"]);
}

#[test]
fn broken_markup_is_named_and_hides_no_script() {
    const SCRIPT: &str = "\n<script lang=\"ts\">function f() { a as any }</script>";
    for (language, markup, syntax_error) in [
        (Language::Svelte, "<p>{a</p>", "{"),
        (Language::Svelte, "<p>{`</p>", "{"),
        (Language::Svelte, "<div>", "<div"),
        (Language::Svelte, "{#if a}", "{#if"),
        (Language::Svelte, "<!-- a", "<!--"),
        (Language::Svelte, "<style>", "<style>"),
        (Language::Vue, "<template>{{ a </template>", "{{"),
        (Language::Vue, "<template><template></template>", "<template"),
        (Language::Vue, "<template><a b=\"></template>", "<template"),
    ] {
        assert_eq!(
            found(&[markup, SCRIPT].concat(), language),
            ["as any", &format!("`{syntax_error}` is not closed")],
            "{markup}"
        );
    }
    assert_eq!(found("<p>{a</p><script>b!</script>", Language::Astro), ["!", "`{` is not closed"]);
}

#[test]
fn a_broken_expression_or_script_costs_no_other() {
    assert_eq!(in_template("{{ a + }}{{ b! }}"), ["!", "Unexpected token"]);
    assert_eq!(found("<script lang=ts>let a: any = (</script>{b!}", Language::Svelte)[..2], ["any", "!"]);
}

const MARKUP: &str = "<script¦</script¦<script>¦</script>¦<template>¦</template>¦<style¦<docs>¦<p¦<p>¦</p>¦<>¦ lang=¦ src=¦ts¦>¦/>¦\
    <¦/¦=¦\"¦'¦`¦${¦\\¦{¦}¦{{¦}}¦(¦)¦[¦]¦<!--¦-->¦---¦\n---\n¦/*¦*/¦//¦ ¦\n¦\r¦é¦😀¦\u{a0}¦a¦a!¦ as any¦ in ¦ v-for=\"¦ :[¦ @a=\"¦ #a=\"¦\
    v-pre¦ is:raw¦&amp;¦{#each ¦{#await ¦ then ¦{:else¦{/if}¦{@const ¦{#snippet ¦@vue-ignore¦ generic=¦<textarea>";

proptest::proptest! {
    #![proptest_config(crate::support::seeded(3000))]

    #[test]
    fn any_markup_is_read_and_each_script_keeps_its_offset(text in crate::support::soup(MARKUP, 24)) {
        for language in [Language::Vue, Language::Svelte, Language::Astro] {
            let text = if language == Language::Vue { format!("<template>{text}") } else { text.clone() };
            let layout = Layout::of(&text, language);
            let code = layout.isolate(&text);
            assert!(layout.scripts().all(|block| code[block.clone()] == text[block]));
            let scan = FileScan::of(text.as_bytes(), language, Depth::Design, false);
            assert!(!matches!(scan.syntax.error, Some(ScanError::Crashed(_))), "{language:?}");
        }
    }

    #[test]
    fn what_follows_a_script_does_not_change_it(rest in crate::support::soup(MARKUP, 24)) {
        for language in [Language::Vue, Language::Svelte, Language::Astro] {
            assert_eq!(blocks(&format!("<script>a</script>{rest}"), language)[0], "a");
        }
    }

    #[test]
    fn a_script_after_any_markup_is_counted_or_the_file_is_named(markup in crate::support::soup(MARKUP, 10)) {
        for (language, text) in [
            (Language::Vue, format!("<template>{markup}</template>\n<script lang=\"ts\">\nlet last: any;</script>")),
            (Language::Svelte, format!("<div>{markup}</div>\n<script lang=\"ts\">\nlet last: any;</script>")),
        ] {
            let scan = FileScan::of(text.as_bytes(), language, Depth::Hatches, false);
            let is_counted = scan.findings("a", &[]).0.iter().any(|hatch| hatch.line() == scan.syntax.lines);
            assert!(is_counted || scan.syntax.error.is_some(), "{language:?}");
        }
    }
}
