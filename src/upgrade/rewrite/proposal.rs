//! An edit that is yet to be judged, and the way from an edited text back to the one it came from.

use std::ops::Range;

/// Replaces a range of a file's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Splice {
    pub range: Range<usize>,
    pub text: String,
}

impl Splice {
    pub fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::replace(at..at, text)
    }

    pub fn remove(range: Range<usize>) -> Self {
        Self::replace(range, "")
    }

    pub fn replace(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.range.start < other.range.end && other.range.start < self.range.end
    }
}

/// Splices in one file that stand or fall together.
#[derive(Clone, Debug)]
pub struct Proposal {
    pub file: String,
    /// At least one.
    pub splices: Vec<Splice>,
    /// The statement that holds it, where the errors that it causes most likely show.
    pub statement: Range<usize>,
    /// Of proposals with one subject in one file, the first that is harmless is taken.
    pub subject: usize,
    /// It is meant to alter more than types and comments, so the proof of the same program leaves it out.
    pub alters_syntax: bool,
}

impl Proposal {
    pub fn new(file: &str, splices: Vec<Splice>, statement: Range<usize>) -> Self {
        Self { file: file.to_owned(), subject: splices[0].range.start, splices, statement, alters_syntax: false }
    }

    pub fn excludes(&self, other: &Self) -> bool {
        let overlaps = || self.splices.iter().any(|own| other.splices.iter().any(|theirs| own.overlaps(theirs)));
        self.file == other.file && (self.subject == other.subject || overlaps())
    }

    pub fn distance_to(&self, offset: usize) -> usize {
        self.splices[0].range.start.abs_diff(offset)
    }
}

/// A text with splices applied.
pub struct Spliced {
    pub text: String,
    /// What each splice replaced in the old text, and where its own text lies in the new one. In order.
    pieces: Vec<(Range<usize>, Range<usize>)>,
    /// What led to the old text.
    earlier: Option<Box<Self>>,
}

impl Spliced {
    /// Insertions at one place keep their order.
    pub fn new<'s>(old: &str, splices: impl IntoIterator<Item = &'s Splice>) -> Self {
        let mut splices: Vec<&Splice> = splices.into_iter().collect();
        splices.sort_by_key(|splice| (splice.range.start, splice.range.end));
        let (mut text, mut pieces, mut copied) = (String::with_capacity(old.len()), Vec::new(), 0);
        for splice in splices {
            text += &old[copied..splice.range.start];
            pieces.push((splice.range.clone(), text.len()..text.len() + splice.text.len()));
            text += &splice.text;
            copied = splice.range.end;
        }
        Self { text: text + &old[copied..], pieces, earlier: None }
    }

    /// Old offsets then count in the text from which `earlier` started.
    pub fn after(self, earlier: Option<Self>) -> Self {
        Self { earlier: earlier.map(Box::new), ..self }
    }

    /// A place inside a splice's own text counts as the splice's start.
    pub fn old_offset(&self, offset: usize) -> usize {
        let offset = match self.pieces[..self.pieces.partition_point(|(_, new)| new.start <= offset)].last() {
            Some((old, new)) if offset < new.end => old.start,
            Some((old, new)) => old.end + (offset - new.end),
            None => offset,
        };
        self.earlier.as_ref().map_or(offset, |earlier| earlier.old_offset(offset))
    }

    /// Where a range of the old text lies now.
    pub fn new_range(&self, range: Range<usize>) -> Range<usize> {
        let moved = |offset: usize, passed: usize| {
            self.pieces[..passed].last().map_or(offset, |(old, new)| new.end + (offset - old.end))
        };
        let before_start = self.pieces.partition_point(|(old, _)| old.end <= range.start);
        let before_end = self.pieces.partition_point(|(old, _)| old.end <= range.end && old.start < range.end);
        moved(range.start, before_start)..moved(range.end, before_end)
    }
}

#[test]
fn places_are_followed_both_ways() {
    let spliced =
        Spliced::new("f((a as any).b)", &[Splice::remove(2..3), Splice::remove(4..12), Splice::insert(0, "// m\n")]);
    assert_eq!(spliced.text, "// m\nf(a.b)");
    assert_eq!([1, 5, 7, 9].map(|offset| spliced.old_offset(offset)), [0, 0, 3, 13]);
    assert_eq!(&spliced.text[spliced.new_range(3..4)], "a");
    assert_eq!(&spliced.text[spliced.new_range(2..14)], "a.b");
}
