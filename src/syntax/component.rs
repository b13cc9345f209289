//! Finds the scripts in Vue, Svelte and Astro files.

use std::ops::Range;

use super::Language;
use crate::support::words::is_listed;

#[derive(Debug, Default, PartialEq)]
pub struct Scripts {
    pub blocks: Vec<Range<usize>>,
    /// `None` when there is no block.
    pub language: Option<Language>,
    /// Files named by `<script src>`.
    pub sources: Vec<String>,
}

impl Scripts {
    pub fn of(text: &str, language: Language) -> Self {
        match language {
            Language::Astro => {
                let blocks = Vec::from_iter(frontmatter(text));
                Self { language: (!blocks.is_empty()).then_some(Language::TypeScript), blocks, sources: Vec::new() }
            }
            Language::Vue | Language::Svelte => script_elements(text, language),
            _ => Self { blocks: Vec::from([0..text.len(); 1]), language: Some(language), sources: Vec::new() },
        }
    }

    /// The text with all but the scripts blanked, so that one parse gives offsets into the real file.
    pub fn isolate(&self, text: &str) -> String {
        let mut code = String::with_capacity(text.len());
        for block in &self.blocks {
            // The line end closes a trailing comment, and the semicolon a trailing statement.
            code.push_str(if code.is_empty() { "" } else { "\n;" });
            code.extend(std::iter::repeat_n(' ', block.start - code.len()));
            code.push_str(&text[block.clone()]);
        }
        code
    }
}

fn frontmatter(text: &str) -> Option<Range<usize>> {
    let mut rest = text.trim_start();
    while let Some(comment) = rest.strip_prefix("<!--") {
        rest = comment.split_once("-->")?.1.trim_start();
    }
    let body = rest.strip_prefix("---")?;
    let start = text.len() - body.len();
    // A fence inside a template literal or a comment is text, so the first one outside them closes.
    let fences = || body.match_indices("---").map(|(at, _)| at);
    let starts_line = |at: &usize| body[..*at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
    let (mut checked, mut in_template, mut in_comment) = (0, false, false);
    let closing = fences().filter(starts_line).find(|&at| {
        let before = &body[std::mem::replace(&mut checked, at)..at];
        in_template ^= (before.matches('`').count() - before.matches("\\`").count()) % 2 == 1;
        in_comment = match (before.rfind("/*"), before.rfind("*/")) {
            (None, None) => in_comment,
            (open, close) => {
                open > close && open.is_some_and(|at| !before[..at].ends_with(|c: char| !c.is_whitespace()))
            }
        };
        !in_template && !in_comment
    });
    Some(
        start..start + closing.or_else(|| fences().find(starts_line)).or_else(|| fences().next()).unwrap_or(body.len()),
    )
}

struct Tag<'a> {
    name: &'a str,
    attributes: Vec<(&'a str, &'a str)>,
    closes_itself: bool,
    end: usize,
}

impl Tag<'_> {
    fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
    }
}

/// Only a component's own top-level scripts count: not those in comments, templates or `<svelte:head>`.
fn script_elements(text: &str, component: Language) -> Scripts {
    let mut scripts = Scripts::default();
    let mut open: Vec<&str> = Vec::new();
    let mut at = 0;
    let after =
        |needle: &str, from: usize| text[from..].find(needle).map_or(text.len(), |found| from + found + needle.len());
    while let Some(found) = text[at..].find(['<', '{']) {
        at += found;
        let rest = &text[at..];
        if rest.starts_with('{') {
            at = match component {
                Language::Vue if rest.starts_with("{{") && !open.is_empty() => interpolation_end(text, at),
                Language::Svelte => expression_end(text, at),
                _ => at + 1,
            };
        } else if rest.starts_with("<!--") {
            at = after("-->", at);
        } else if let Some(closing) = rest.strip_prefix("</") {
            let name = &closing[..closing.find(ends_name).unwrap_or(closing.len())];
            if let Some(depth) = open.iter().rev().take(64).position(|element| *element == name) {
                open.truncate(open.len() - depth - 1);
            }
            at += 2;
        } else if let Some(tag) = read_tag(text, at, component) {
            at = tag.end;
            // Vue's custom blocks and templates in other languages hold raw text, as scripts and styles do.
            let is_markup = tag.name == "template" && tag.attribute("lang").is_none_or(|lang| lang == "html");
            let is_raw =
                matches!(tag.name, "script" | "style") || (component == Language::Vue && open.is_empty() && !is_markup);
            let content = at..if is_raw && !tag.closes_itself { raw_text_end(text, at, tag.name) } else { at };
            at = content.end;
            if tag.name == "script" && open.is_empty() {
                add_script(&mut scripts, &tag, content);
            } else if !is_raw && !tag.closes_itself && holds_children(tag.name, component) {
                open.push(tag.name);
            }
        } else {
            at += 1;
        }
    }
    scripts
}

fn add_script(scripts: &mut Scripts, tag: &Tag, content: Range<usize>) {
    if let Some(source) = tag.attribute("src") {
        return scripts.sources.push(source.to_owned());
    }
    let language = match tag.attribute("lang").or(tag.attribute("type")).map(|lang| lang.trim_start_matches("text/")) {
        Some("ts" | "typescript") => Language::TypeScript,
        Some("tsx") => Language::Tsx,
        None | Some("js" | "jsx" | "javascript" | "module" | "babel") => Language::JavaScript,
        Some(_) => return,
    };
    if !content.is_empty() {
        scripts.blocks.push(content);
        if language == Language::Tsx || scripts.language.is_none_or(|earlier| earlier == Language::JavaScript) {
            scripts.language = Some(language);
        }
    }
}

/// In Vue only `<template>` nesting matters, since all other markup lies inside one.
fn holds_children(name: &str, component: Language) -> bool {
    const VOID_OR_SELF_ENDING: &str = "area base br col embed hr img input link meta source track wbr p li";
    if component == Language::Vue { name == "template" } else { !is_listed(name, VOID_OR_SELF_ENDING) }
}

fn ends_name(c: char) -> bool {
    c.is_whitespace() || matches!(c, '>' | '/' | '=')
}

fn raw_text_end(text: &str, from: usize, name: &str) -> usize {
    let closing = format!("</{name}");
    let mut candidates = text[from..].match_indices(&closing).map(|(at, _)| from + at);
    candidates.find(|at| text[at + closing.len()..].trim_start().starts_with('>')).unwrap_or(text.len())
}

/// Attribute values may hold `>`, as `generic="T extends Array<U>"` does.
fn read_tag(text: &str, start: usize, component: Language) -> Option<Tag<'_>> {
    let word =
        |from: usize, ends: fn(char) -> bool| &text[from..text[from..].find(ends).map_or(text.len(), |at| from + at)];
    let skip_blanks = |from: usize| text.len() - text[from..].trim_start().len();
    if !text[start + 1..].starts_with(|c: char| c.is_ascii_alphabetic()) {
        return None;
    }
    let name = word(start + 1, ends_name);
    let mut tag = Tag { name, attributes: Vec::new(), closes_itself: false, end: start + 1 + name.len() };
    loop {
        let at = skip_blanks(tag.end);
        tag.end = match text.as_bytes()[at..] {
            [] => return Some(Tag { end: at, ..tag }),
            [b'>', ..] => return Some(Tag { end: at + 1, ..tag }),
            [b'/', b'>', ..] => return Some(Tag { end: at + 2, closes_itself: true, ..tag }),
            [b'{', ..] if component == Language::Svelte => expression_end(text, at),
            [b'/', ..] => at + 1,
            [b'=', ..] => {
                let from = skip_blanks(at + 1);
                let (value, end) = match text.as_bytes().get(from) {
                    Some(b'"') => (word(from + 1, |c| c == '"'), 2),
                    Some(b'\'') => (word(from + 1, |c| c == '\''), 2),
                    Some(b'{') if component == Language::Svelte => ("", 0),
                    _ => (word(from, |c| c.is_whitespace() || c == '>'), 0),
                };
                if let Some(attribute) = tag.attributes.last_mut() {
                    attribute.1 = value;
                }
                (from + value.len() + end).min(text.len())
            }
            _ => {
                let name = word(at, ends_name);
                tag.attributes.push((name, ""));
                at + name.len()
            }
        };
    }
}

/// An unclosed `{{` is text. The search is bounded, so that many of them stay cheap.
fn interpolation_end(text: &str, start: usize) -> usize {
    let window = &text.as_bytes()[start..text.len().min(start + 2_000)];
    start + memchr::memmem::find(window, b"}}").unwrap_or(0) + 2
}

/// The end of a Svelte `{…}`. A quote that does not close on its line is an apostrophe.
fn expression_end(text: &str, start: usize) -> usize {
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (start, 0_usize);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'{' => depth += 1,
            b'}' if depth <= 1 => return at,
            b'}' => depth -= 1,
            b'"' | b'\'' | b'`' => {
                let close = memchr::memchr2(byte, if byte == b'`' { byte } else { b'\n' }, &bytes[at..]);
                at += close.filter(|close| bytes[at + close] == byte).map_or(0, |close| close + 1);
            }
            _ => {}
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blocks(text: &str, language: Language) -> Vec<&str> {
        Scripts::of(text, language).blocks.into_iter().map(|block| text[block].trim()).collect()
    }

    #[test]
    fn vue_takes_only_top_level_scripts() {
        let text = r#"<!-- <script>a</script> --><template><template v-if="a < b">{{ "</template>" }}</template>
            <script>b</script></template><docs><script>c</script></docs>
            <script setup generic="T extends Array<U>" lang='ts'>d</script ><script lang=ts>e</script>"#;
        assert_eq!(blocks(text, Language::Vue), ["d", "e"]);
        assert_eq!(Scripts::of(text, Language::Vue).language, Some(Language::TypeScript));
    }

    #[test]
    fn svelte_skips_scripts_in_markup() {
        let text = r#"<svelte:head><script>a</script></svelte:head>{@html "<script>b</script>"}<br>
            <button onclick={() => x > 1}>it's</button><script module lang="ts">c</script>"#;
        assert_eq!(blocks(text, Language::Svelte), ["c"]);
    }

    #[test]
    fn astro_frontmatter_ends_at_the_first_fence_outside_text() {
        assert_eq!(blocks("---\na = `\n---\n`;\n---\n<hr>\n---\n", Language::Astro), ["a = `\n---\n`;"]);
        assert_eq!(blocks("---\nglob('a/*.md')\n---\n<hr>\n---\n", Language::Astro), ["glob('a/*.md')"]);
        assert!(blocks("<p>\n---\na\n---\n</p>", Language::Astro).is_empty());
    }

    const MARKUP: &str = "<script¦</script¦<script>¦</script>¦<template>¦</template>¦<style¦<docs>¦<p¦ lang=¦ src=¦ts¦>¦/>¦<¦/¦=¦\
                          \"¦'¦`¦\\¦{¦}¦{{¦}}¦<!--¦-->¦---¦\n---\n¦/*¦*/¦ ¦\n¦\r¦é¦😀¦\u{a0}¦a";

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(1000))]

        #[test]
        fn isolating_keeps_each_script_at_its_offset(text in crate::support::soup(MARKUP, 24)) {
            for language in [Language::Vue, Language::Svelte, Language::Astro] {
                let scripts = Scripts::of(&text, language);
                let code = scripts.isolate(&text);
                assert!(scripts.blocks.into_iter().all(|block| code[block.clone()] == text[block]));
            }
        }

        #[test]
        fn what_follows_a_script_does_not_change_it(rest in crate::support::soup(MARKUP, 24)) {
            for language in [Language::Vue, Language::Svelte] {
                assert_eq!(blocks(&format!("<script>a</script>{rest}"), language)[0], "a");
            }
        }
    }
}
