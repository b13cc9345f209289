//! Source lines for the findings that are shown. They are read again here, so that an audit need not keep them.

use rayon::prelude::*;

use crate::audit::Report;
use crate::rules::Finding;
use crate::tree::Tree;
use crate::tree::lines::{Lines, Range};

/// A range of a file to quote.
#[derive(Clone, Copy)]
pub struct FileRange<'a> {
    pub file: &'a str,
    pub range: Range,
}

pub fn file_ranges<'a>(report: &'a Report, findings: &[&Finding]) -> Vec<FileRange<'a>> {
    let file_range = |finding: &&Finding| FileRange { file: &report.file_of(finding).path, range: finding.range };
    findings.iter().map(file_range).collect()
}

/// The number of characters that fit in a terminal beside a line number.
pub const TERMINAL_WIDTH: usize = 70;

/// The source line around a range, without its indentation and safe to print.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Excerpt {
    pub before: String,
    pub marked: String,
    pub after: String,
}

/// Quotes about `characters` characters for each range. An entry is `None` if its file has changed or is gone.
pub fn excerpts(tree: &dyn Tree, file_ranges: &[FileRange], characters: usize) -> Vec<Option<Excerpt>> {
    let of_file = |file_ranges: &[FileRange]| -> Vec<Option<Excerpt>> {
        let text = tree.read_text(file_ranges[0].file).unwrap_or_default();
        let lines = Lines::new(&text);
        let excerpt = |file_range: &FileRange| {
            let line = lines.text_of(file_range.range.start.line)?;
            let start = lines.offset_in_line(file_range.range.start);
            let end =
                if file_range.range.is_on_one_line() { lines.offset_in_line(file_range.range.end) } else { line.len() };
            Some(Excerpt::around(line, start, end, characters))
        };
        file_ranges.iter().map(excerpt).collect()
    };
    file_ranges.par_chunk_by(|a, b| a.file == b.file).flat_map_iter(of_file).collect()
}

impl Excerpt {
    fn around(line: &str, start: usize, end: usize, characters: usize) -> Self {
        let length = |text: &str| text.chars().take(characters + 1).count();
        let (before, marked, after) = (line[..start].trim_start(), &line[start..end], line[end..].trim_end());
        let for_marked = length(marked).min(characters * 2 / 3);
        let room = characters - for_marked;
        let for_before = length(before).min(room.saturating_sub(length(after)).max(room * 2 / 3));
        let shown = |text: &str| crate::support::words::printable(&text.replace('\t', " ")).into_owned();
        let head = |text: &str, most: usize| match text.char_indices().nth(most.saturating_sub(1)) {
            Some((cut, _)) if length(text) > most => shown(&text[..cut]) + "…",
            _ => shown(text),
        };
        let before = match before.char_indices().nth_back(for_before.saturating_sub(2)) {
            Some((cut, _)) if length(before) > for_before => format!("…{}", shown(&before[cut..])),
            _ => shown(before),
        };
        let after = if length(marked) > for_marked { String::new() } else { head(after, room - for_before) };
        Self { before, marked: head(marked, for_marked), after }
    }

    pub fn text(&self) -> String {
        [&*self.before, &self.marked, &self.after].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_is_cut_around_the_mark() {
        let line = format!("\t{}x as any{}", "é".repeat(500), ";".repeat(500));
        let start = line.find("as any").unwrap();
        let excerpt = Excerpt::around(&line, start, start + 6, 24);
        assert_eq!(excerpt.text(), "…éééééééééx as any;;;;;…");
        assert_eq!(Excerpt::around("  a!;", 3, 4, 24).text(), "a!;");
    }
}
