//! Reads the elements whose content is not markup, such as `<script>` and `<style>`.

use std::ops::Range;

use super::fragment::Kind;
use super::scan::Scan;
use super::tag::Tag;
use crate::syntax::{Language, Part};

impl Scan<'_> {
    /// Returns the content of an element that has no markup inside. It is empty if the closing tag is missing.
    pub fn raw_content(&mut self, tag: &Tag) -> Range<usize> {
        let (from, closing) = (tag.range.end, format!("</{}", tag.name));
        let mut candidates = self.text[from..].match_indices(&closing).map(|(at, _)| from + at);
        let is_whole = |at: &usize| self.text[at + closing.len()..].trim_start().starts_with('>');
        let end = if tag.closes_itself { Some(from) } else { candidates.find(is_whole) };
        if end.is_none() {
            self.unclosed(&format!("<{}>", tag.name), tag.range.start..self.text.len());
        }
        from..end.unwrap_or(from)
    }

    /// Skips a template that is not HTML, and returns the end of its content.
    pub fn non_html_template(&mut self, tag: &Tag) -> usize {
        self.found.non_html_template.get_or_insert(tag.range.start);
        self.raw_content(tag).end
    }

    /// Returns the content of a script. If the closing tag is missing, the content runs to the end of the file.
    pub fn script_content(&mut self, tag: &Tag) -> Range<usize> {
        let (before, content) = (self.wasted, self.raw_content(tag));
        if self.wasted > before { content.start..self.text.len() } else { content }
    }

    /// Reads a top-level script of a Vue or Svelte component, and returns the end of its content.
    pub fn top_level_script(&mut self, tag: &Tag, part: Part) -> usize {
        let content = self.script_content(tag);
        let value = |name| tag.value_of(name).map(|range| &self.text[range]);
        if let Some(source) = value("src") {
            self.found.sources.push(source.to_owned());
            return content.end;
        }
        let (language, part) = match value("lang").or(value("type")).map(|lang| lang.trim_start_matches("text/")) {
            Some("ts" | "typescript") => (Language::TypeScript, part),
            Some("mts" | "cts") => (Language::TypeScript, Part::ExtraScript),
            Some("tsx") => (Language::Tsx, part),
            None | Some("js" | "jsx" | "javascript" | "module" | "babel") => (Language::JavaScript, part),
            Some("mjs" | "cjs") => (Language::JavaScript, Part::ExtraScript),
            Some(_) => return content.end,
        };
        if let Some(generics) = tag.value_of("generic").or(tag.value_of("generics")) {
            self.fragment(Kind::TypeParameters, generics);
        }
        self.block(content.clone(), language, part);
        content.end
    }
}
