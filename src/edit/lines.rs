//! Helpers for lines, line endings and indentation, so that an edit keeps a file's formatting.

use std::ops::Range;

use super::Edit;
use crate::tree::lines::Position;

/// The characters that end a line for the compiler.
const LINE_ENDS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];

pub fn line_start(text: &str, at: usize) -> usize {
    text[..at].trim_end_matches(|letter| !LINE_ENDS.contains(&letter)).len()
}

/// Returns the line that contains `at`, without its line ending.
pub fn line_around(text: &str, at: usize) -> Range<usize> {
    line_start(text, at)..text[at..].find(LINE_ENDS).map_or(text.len(), |end| at + end)
}

pub fn line_above(text: &str, at: usize) -> Option<Range<usize>> {
    let above = &text[..line_start(text, at)];
    Some(line_around(text, above.strip_suffix("\r\n").or_else(|| above.strip_suffix(LINE_ENDS))?.len()))
}

pub fn line_below(text: &str, at: usize) -> Option<Range<usize>> {
    let rest = &text[line_around(text, at).end..];
    Some(line_around(text, text.len() - rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix(LINE_ENDS))?.len()))
}

/// Returns the line that a directive applies to. The compiler skips blank lines and `//` comments.
pub fn line_covered_by(text: &str, directive: usize) -> Option<Range<usize>> {
    let mut below = std::iter::successors(line_below(text, directive), |line| line_below(text, line.start));
    below.find(|line| !text[line.clone()].trim().is_empty() && !text[line.clone()].trim_start().starts_with("//"))
}

pub fn indent_at(text: &str, at: usize) -> &str {
    let line = &text[line_start(text, at)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

pub fn starts_its_line(text: &str, at: usize) -> bool {
    line_start(text, at) + indent_at(text, at).len() >= at
}

/// Returns the line ending that is used near `at`.
pub fn newline_at(text: &str, at: usize) -> &'static str {
    let own = &text[line_around(text, at).end..];
    let sample = if own.is_empty() { line_above(text, at).map_or("", |above| &text[above.end..]) } else { own };
    ["\r\n", "\r"].into_iter().find(|ending| sample.starts_with(ending)).unwrap_or("\n")
}

/// Guesses one level of indentation from the line at `at`.
pub fn indent_step(text: &str, at: usize) -> &'static str {
    if indent_at(text, at).contains('\t') { "\t" } else { "  " }
}

pub fn usual_quote(text: &str) -> char {
    if text.matches('\'').count() > text.matches('"').count() { '\'' } else { '"' }
}

/// Removes a comment or a statement, with its line if it has that to itself, and else with the blanks before it.
pub fn removal_of(text: &str, range: Range<usize>) -> Edit {
    let ends_its_line = text[range.end..line_around(text, range.end).end].trim().is_empty();
    match (starts_its_line(text, range.start), ends_its_line) {
        (true, true) => Edit::remove(
            line_start(text, range.start)..line_below(text, range.end).map_or(text.len(), |next| next.start),
        ),
        (true, false) => {
            Edit::remove(range.start..text.len() - text[range.end..].trim_start_matches([' ', '\t']).len())
        }
        (false, _) => Edit::remove(text[..range.start].trim_end_matches([' ', '\t']).len()..range.end),
    }
}

/// Turns the lines and columns of a compiler's errors into offsets.
pub struct CompilerLines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> CompilerLines<'a> {
    pub fn new(text: &'a str) -> Self {
        let ends = text.match_indices(LINE_ENDS).filter(|(at, end)| *end != "\r" || !text[at + 1..].starts_with('\n'));
        Self { text, starts: [0].into_iter().chain(ends.map(|(at, end)| at + end.len())).collect() }
    }

    pub fn offset(&self, position: Position) -> usize {
        let start = self.starts.get(position.line.saturating_sub(1) as usize).copied().unwrap_or(self.text.len());
        start + byte_offset(&self.text[start..], position.column.saturating_sub(1) as usize)
    }
}

/// Converts a byte offset to a UTF-16 offset, which JavaScript uses.
pub fn utf16_offset(text: &str, offset: usize) -> usize {
    let before = &text[..offset];
    if before.is_ascii() { offset } else { before.encode_utf16().count() }
}

/// Converts a UTF-16 offset to a byte offset.
pub fn byte_offset(text: &str, units: usize) -> usize {
    if text.as_bytes().get(..units).is_some_and(<[u8]>::is_ascii) {
        return units;
    }
    let mut passed = 0;
    let mut letters = text.char_indices().skip_while(|(_, letter)| {
        passed += letter.len_utf16();
        passed <= units
    });
    letters.next().map_or(text.len(), |(at, _)| at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_are_counted_as_the_compiler_counts_them() {
        let lines = CompilerLines::new("a\r\n/*\u{2028}*/'😀'b\rc");
        let offsets = [(1, 1), (3, 7), (4, 1), (9, 9)].map(|(line, column)| lines.offset(Position { line, column }));
        assert_eq!(offsets, [0, 16, 18, 19]);
    }

    #[test]
    fn a_comment_takes_its_line_along_only_if_it_is_alone_there() {
        let removed = |text: &str| {
            let edit = removal_of(text, text.find("/*").unwrap()..text.find("*/").unwrap() + 2);
            [&text[..edit.range.start], &text[edit.range.end..]].concat()
        };
        assert_eq!(["a\r\n  /**/\r\nb", "a /**/\nb", "  /**/ a"].map(removed), ["a\r\nb", "a\nb", "  a"]);
    }
}
