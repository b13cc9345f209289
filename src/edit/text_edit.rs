//! The replacement of a range of text, and how offsets move when such edits are applied.

use std::collections::BTreeSet;
use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

impl Edit {
    pub fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::replace(at..at, text)
    }

    pub fn remove(range: Range<usize>) -> Self {
        Self::replace(range, "")
    }

    pub fn replace(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }

    pub fn overlaps(&self, range: &Range<usize>) -> bool {
        self.range.start < range.end && range.start < self.range.end
    }

    /// Sorts edits by position, and drops any that overlaps an earlier one. Insertions at one offset keep their order.
    pub fn in_order<'e>(edits: impl IntoIterator<Item = &'e Self>) -> Vec<&'e Self> {
        let mut edits = Vec::from_iter(edits);
        edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        edits.dedup_by(|later, earlier| later.range.start < earlier.range.end);
        // Several fixes can need the same import, whereas punctuation and `| null` may well be repeated.
        let (mut seen, is_name) =
            (BTreeSet::new(), |text: &str| text.contains(char::is_alphabetic) && !text.contains('|'));
        edits.retain(|edit| !is_name(&edit.text) || seen.insert((edit.range.start, &edit.text)));
        edits
    }

    pub fn apply<'e>(text: &str, edits: impl IntoIterator<Item = &'e Self>) -> String {
        let (mut edited, mut copied) = (String::with_capacity(text.len()), 0);
        for edit in Self::in_order(edits) {
            edited.extend([&text[copied..edit.range.start], &edit.text]);
            copied = edit.range.end;
        }
        edited + &text[copied..]
    }

    /// Gives the edits that turn one text into another. They replace whole words, so that names keep their identity.
    pub fn between(old: &str, new: &str) -> Vec<Self> {
        let lines = |text| str::split_inclusive(text, '\n').collect::<Vec<_>>();
        let mut edits = Vec::new();
        for (old_lines, new_lines) in differences(&lines(old), &lines(new)) {
            let inserted = &new[new_lines];
            edits.extend(differences(&words(&old[old_lines.clone()]), &words(inserted)).into_iter().map(
                |(from, to)| Self::replace(old_lines.start + from.start..old_lines.start + from.end, &inserted[to]),
            ));
        }
        edits
    }
}

/// Splits a text into runs of letters, runs of blanks, and single other characters.
fn words(text: &str) -> Vec<&str> {
    let class = |letter: char| (letter.is_alphanumeric(), letter.is_whitespace());
    let mut rest = text;
    std::iter::from_fn(|| {
        let first = rest.chars().next()?;
        let end = match class(first) {
            (false, false) => first.len_utf8(),
            own => rest.find(|letter| class(letter) != own).unwrap_or(rest.len()),
        };
        let word;
        (word, rest) = rest.split_at(end);
        Some(word)
    })
    .collect()
}

/// Gives the byte ranges that differ between two texts, each of which is split into pieces.
pub(super) fn differences(old: &[&str], new: &[&str]) -> Vec<(Range<usize>, Range<usize>)> {
    let length = |pieces: &[&str]| pieces.iter().map(|piece| piece.len()).sum::<usize>();
    let (mut found, mut old_end, mut new_end) = (Vec::new(), 0, 0);
    for (tag, from, to) in capture_diff_slices(Algorithm::Myers, old, new).iter().map(|step| step.as_tag_tuple()) {
        let ranges = (old_end..old_end + length(&old[from]), new_end..new_end + length(&new[to]));
        (old_end, new_end) = (ranges.0.end, ranges.1.end);
        found.extend((tag != DiffTag::Equal).then_some(ranges));
    }
    found
}

/// Translates offsets between a text and the result of editing it.
pub struct OffsetMap {
    /// The range that each edit replaced in the old text, and the range of its replacement in the new one.
    ranges: Vec<(Range<usize>, Range<usize>)>,
}

impl OffsetMap {
    pub fn new<'e>(edits: impl IntoIterator<Item = &'e Edit>) -> Self {
        let mut ranges: Vec<(Range<usize>, Range<usize>)> = Vec::new();
        for Edit { range, text } in Edit::in_order(edits) {
            let start = ranges.last().map_or(range.start, |(old, new)| new.end + (range.start - old.end));
            ranges.push((range.clone(), start..start + text.len()));
        }
        Self { ranges }
    }

    /// An offset inside inserted text maps to the start of its edit.
    pub fn old_offset(&self, offset: usize) -> usize {
        match self.ranges[..self.ranges.partition_point(|(_, new)| new.start <= offset)].last() {
            Some((old, new)) if offset < new.end => old.start,
            Some((old, new)) => old.end + (offset - new.end),
            None => offset,
        }
    }

    /// Text that was inserted at either end of the range is not part of the result.
    pub fn new_range(&self, range: Range<usize>) -> Range<usize> {
        let moved = |offset: usize, passed: usize| {
            let moved = self.ranges[..passed].last().map_or(offset, |(old, new)| new.end + (offset - old.end));
            self.ranges.get(passed).map_or(moved, |(_, next)| moved.min(next.start))
        };
        let before_start = self.ranges.partition_point(|(old, _)| old.end <= range.start);
        let before_end = self.ranges.partition_point(|(old, _)| old.end <= range.end && old.start < range.end);
        let start = moved(range.start, before_start);
        start..moved(range.end, before_end).max(start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_are_followed_both_ways() {
        let edits = [Edit::remove(2..3), Edit::remove(4..12), Edit::insert(0, "// m\n"), Edit::remove(5..6)];
        let (text, map) = (Edit::apply("f((a as any).b)", &edits), OffsetMap::new(&edits));
        assert_eq!(text, "// m\nf(a.b)");
        assert_eq!([1, 5, 7, 9].map(|offset| map.old_offset(offset)), [0, 0, 3, 13]);
        assert_eq!([&text[map.new_range(3..4)], &text[map.new_range(2..14)]], ["a", "a.b"]);
    }

    #[test]
    fn a_name_is_found_again_after_its_line_is_reflowed() {
        let (old, new) = ("é;\ncall(first, second)\n", "é;\ncall(\n  first,\n  second,\n);\n");
        let edits = Edit::between(old, new);
        assert_eq!(Edit::apply(old, &edits), new);
        assert_eq!(OffsetMap::new(&edits).old_offset(new.find("second").unwrap()), old.find("second").unwrap());
    }
}
