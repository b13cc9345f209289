//! Finds the parts of a comment in which the compiler looks for directives.

use oxc_span::Span;

use super::Language;
use super::header::line_comment_body;
use crate::tree::path;

pub struct Comment<'a> {
    pub span: Span,
    /// The comment's text from its first word on.
    pub opening: &'a str,
    /// The text from where TypeScript 5.9 looks for a directive. In a block comment, it looks only at the last line.
    pub directive: &'a str,
    /// Whether the comment is in a Vue template, which has its own directives.
    pub is_in_template: bool,
}

impl<'a> Comment<'a> {
    pub(super) fn new(text: &'a str, span: Span) -> Self {
        let directive = line_comment_body(text)
            .unwrap_or_else(|| last_line(text).trim_start().trim_start_matches(['/', '*']).trim_start());
        Self {
            span,
            opening: text.trim_start_matches(|c: char| matches!(c, '/' | '*') || c.is_whitespace()),
            directive,
            is_in_template: false,
        }
    }

    /// Reads an HTML comment. `text` and `span` do not include the `-->`.
    pub(super) fn in_markup(text: &'a str, span: Span, component: Language) -> Self {
        let body = &text["<!--".len()..];
        let directive = match component {
            Language::Vue => body.trim_start(),
            // Astro passes it to the compiler as a block comment.
            Language::Astro => body.rsplit(['\n', '\r']).next().unwrap_or(body).trim_start(),
            _ => "",
        };
        Self { span, opening: body.trim_start(), directive, is_in_template: component == Language::Vue }
    }

    pub fn opens_with(&self, word: &str) -> bool {
        self.opening.strip_prefix(word).is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '-'))
    }

    /// Returns the span of `word`. `tail` must be a suffix of this comment that starts with `word`.
    pub fn span_of(&self, tail: &str, word: &str) -> Span {
        Span::sized(self.span.end - tail.len() as u32, word.len() as u32)
    }
}

/// Returns the text after the last JavaScript line terminator.
fn last_line(text: &str) -> &str {
    let tail = &text[memchr::memrchr2(b'\n', b'\r', text.as_bytes()).map_or(0, |end| end + 1)..];
    if tail.is_ascii() { tail } else { tail.rsplit(['\u{2028}', '\u{2029}']).next().unwrap_or(tail) }
}

/// Returns the import specifier for `/// <reference path="…" />` or `/// <reference types="…" />`.
pub fn referenced_file(comment: &str) -> Option<String> {
    let attributes = comment.strip_prefix("///")?.trim_start().strip_prefix("<reference")?;
    let (name, rest) = attributes.split_once('=')?;
    let target = rest.split(['"', '\'']).nth(1)?.replace('\\', "/");
    match name.trim() {
        "path" if !path::is_relative(&target) && !path::is_absolute(&target) => Some(format!("./{target}")),
        "path" | "types" => Some(target),
        _ => None,
    }
}
