//! The state that the Vue, Svelte and Astro readers share.

use std::ops::Range;

use super::fragment::{Fragment, Kind};
use super::layout::{Block, Layout};
use crate::syntax::parse::SyntaxError;
use crate::syntax::{Language, Part};

/// The budget for searches that find no closer, as a multiple of the file's length.
const WASTED_PASSES: usize = 8;

pub struct Scan<'t> {
    pub text: &'t str,
    pub found: Layout,
    /// The current depth of markup inside expressions.
    pub depth: usize,
    /// The number of bytes that were searched for closers that turned out to be missing.
    pub wasted: usize,
}

impl<'t> Scan<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, found: Layout::default(), depth: 0, wasted: 0 }
    }

    /// Finds the next of three bytes. It returns `None` once the budget is used up, which keeps reading linear.
    pub fn next_of(&self, from: usize, [a, b, c]: [u8; 3]) -> Option<usize> {
        let rest = self.text.as_bytes().get(from..).filter(|_| !self.is_over_budget())?;
        memchr::memchr3(a, b, c, rest).map(|found| from + found)
    }

    pub fn is_over_budget(&self) -> bool {
        self.wasted > WASTED_PASSES * self.text.len()
    }

    /// Records that the `opener` at the start of `searched` is not closed within that range.
    pub fn unclosed(&mut self, opener: &str, searched: Range<usize>) {
        self.wasted += searched.len();
        if self.found.syntax_error.as_ref().is_none_or(|syntax_error| searched.start < syntax_error.offset) {
            let message = format!("`{}` is not closed", &opener[..opener.floor_char_boundary(40)]);
            self.found.syntax_error = Some(SyntaxError { offset: searched.start, message });
        }
    }

    /// Finds the `closer` for the `opener` at `start`, or records that it is missing.
    pub fn find_closer(&mut self, start: usize, opener: &str, closer: &str) -> Option<usize> {
        let from = start + opener.len();
        let found = self.text[from..].find(closer).map(|found| from + found);
        if found.is_none() {
            self.unclosed(opener, start..self.text.len());
        }
        found
    }

    /// Reads the `<!--` at `start`, and returns the offset at which to continue.
    pub fn comment(&mut self, start: usize) -> usize {
        let Some(end) = self.find_closer(start, "<!--", "-->") else { return start + "<!--".len() };
        self.found.comments.push(start..end);
        end + "-->".len()
    }

    pub fn fragment(&mut self, kind: Kind, range: Range<usize>) {
        self.found.fragments.push(Fragment { kind, range, placeholders: Vec::new() });
    }

    pub fn block(&mut self, range: Range<usize>, language: Language, part: Part) {
        if !range.is_empty() {
            self.found.blocks.push(Block { range, part });
            if language == Language::Tsx || self.found.language.is_none_or(|known| known == Language::JavaScript) {
                self.found.language = Some(language);
            }
        }
    }
}
