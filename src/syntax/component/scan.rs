//! What the readers of the three frameworks share: the text, what was found so far, and a bound on wasted work.

use std::ops::Range;

use super::fragment::{Fragment, Kind};
use super::tag::{Dialect, Tag};
use super::{Block, Flaw, Layout};
use crate::syntax::{Language, Part};

/// How many times its own length a file may be searched for ends that are missing.
const WASTED_PASSES: usize = 8;

pub struct Scan<'t> {
    pub text: &'t str,
    pub found: Layout,
    /// How deep the reader is in markup that stands in expressions.
    pub depth: usize,
    wasted: usize,
}

impl<'t> Scan<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, found: Layout::default(), depth: 0, wasted: 0 }
    }

    /// The next of these characters. There is none once the markup has proved too broken to read in linear time.
    pub fn next_of(&self, from: usize, [a, b, c]: [u8; 3]) -> Option<usize> {
        let rest = self.text.as_bytes().get(from..).filter(|_| !self.is_spent())?;
        memchr::memchr3(a, b, c, rest).map(|found| from + found)
    }

    pub fn is_spent(&self) -> bool {
        self.wasted > WASTED_PASSES * self.text.len()
    }

    /// Notes that what opens at the start of `searched` has no end within it.
    pub fn unclosed(&mut self, opener: &str, searched: Range<usize>) {
        self.wasted += searched.len();
        if self.found.flaw.as_ref().is_none_or(|flaw| searched.start < flaw.offset) {
            let message = format!("`{}` is not closed", &opener[..opener.floor_char_boundary(40)]);
            self.found.flaw = Some(Flaw { offset: searched.start, message });
        }
    }

    /// Where `closer` stands, for the `opener` at `start`.
    pub fn find_closer(&mut self, start: usize, opener: &str, closer: &str) -> Option<usize> {
        let from = start + opener.len();
        let found = self.text[from..].find(closer).map(|found| from + found);
        if found.is_none() {
            self.unclosed(opener, start..self.text.len());
        }
        found
    }

    /// Reads the `<!--` at `start`, and returns where to go on.
    pub fn comment(&mut self, start: usize) -> usize {
        let Some(end) = self.find_closer(start, "<!--", "-->") else { return start + "<!--".len() };
        self.found.comments.push(start..end);
        end + "-->".len()
    }

    /// The content of an element that holds no markup. Without a closing tag it has none.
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

    /// Passes over a template that is not HTML, and returns where to go on.
    pub fn foreign_template(&mut self, tag: &Tag) -> usize {
        self.found.foreign_template.get_or_insert(tag.range.start);
        self.raw_content(tag).end
    }

    /// The content of a script, whose code is worth reading even while its closing tag is missing.
    pub fn script_content(&mut self, tag: &Tag) -> Range<usize> {
        let (before, content) = (self.wasted, self.raw_content(tag));
        if self.wasted > before { content.start..self.text.len() } else { content }
    }

    pub fn fragment(&mut self, kind: Kind, range: Range<usize>) {
        self.found.fragments.push(Fragment { kind, range, gaps: Vec::new() });
    }

    pub fn block(&mut self, range: Range<usize>, language: Language, part: Part) {
        if !range.is_empty() {
            self.found.blocks.push(Block { range, part });
            if language == Language::Tsx || self.found.language.is_none_or(|known| known == Language::JavaScript) {
                self.found.language = Some(language);
            }
        }
    }

    /// Reads the own script of a Vue or Svelte component, and returns where to go on.
    pub fn own_script(&mut self, tag: &Tag, part: Part) -> usize {
        let content = self.script_content(tag);
        let value = |name| tag.value_of(name).map(|range| &self.text[range]);
        if let Some(source) = value("src") {
            self.found.sources.push(source.to_owned());
            return content.end;
        }
        let (language, part) = match value("lang").or(value("type")).map(|lang| lang.trim_start_matches("text/")) {
            Some("ts" | "typescript") => (Language::TypeScript, part),
            Some("mts" | "cts") => (Language::TypeScript, Part::FurtherScript),
            Some("tsx") => (Language::Tsx, part),
            None | Some("js" | "jsx" | "javascript" | "module" | "babel") => (Language::JavaScript, part),
            Some("mjs" | "cjs") => (Language::JavaScript, Part::FurtherScript),
            Some(_) => return content.end,
        };
        if let Some(generics) = tag.value_of("generic").or(tag.value_of("generics")) {
            self.fragment(Kind::TypeParameters, generics);
        }
        self.block(content.clone(), language, part);
        content.end
    }

    pub fn finish(mut self, language: Language) -> Layout {
        if let Some(from) = self.found.flaw.as_ref().map(|flaw| flaw.offset) {
            self.recover_scripts(from, language);
        }
        self.found
    }

    /// Broken markup may have swallowed a script. Any that is plainly TypeScript is taken after all.
    fn recover_scripts(&mut self, from: usize, language: Language) {
        let mut at = self.scripts_end().max(from);
        let mut rest = Scan::new(self.text);
        while let Some(start) = self.text[at..].find("<script").map(|found| at + found).filter(|_| !rest.is_spent()) {
            let tag = Tag::read(&mut rest, start, Dialect::PLAIN).filter(|tag| tag.name == "script");
            at = tag.as_ref().map_or(start + 1, |tag| tag.range.end);
            match tag {
                Some(tag) if language == Language::Astro => at = super::astro::script(self, &tag),
                Some(tag) if tag.value_of("lang").is_some() => at = self.own_script(&tag, Part::FurtherScript),
                _ => {}
            }
        }
        let scripts = std::mem::take(&mut self.found.fragments);
        self.found.fragments = scripts.into_iter().filter(|it| self.found.is_markup(it.range.start)).collect();
    }

    fn scripts_end(&self) -> usize {
        self.found.blocks.last().map_or(0, |block| block.range.end)
    }
}
