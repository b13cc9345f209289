//! A proposed edit, and the reasons why one is left out.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::compiler::NotMeasured;
use crate::edit::Edit;

/// Edits in one file that are applied together or not at all.
#[derive(Clone, Debug)]
pub struct Fix {
    pub file: String,
    pub kind: FixKind,
    /// There is at least one edit.
    pub edits: Vec<Edit>,
    /// The statement around the fix, where the errors that it causes most likely show.
    pub statement: Range<usize>,
    /// The offset of what is fixed. Fixes with the same target are alternatives, and the first harmless one is taken.
    pub target: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FixKind {
    /// The fix changes a written type, which a tool that reads types would notice.
    Type,
    /// The fix changes only comments, casts, `!` or a modifier such as `override`, which no tool turns into code.
    Inert,
    /// The fix says `type` in an import or an export. Only the compiler can tell that the JavaScript stays the same.
    Import,
    /// The fix respells code, as `a.b` to `a["b"]` does, so the JavaScript is meant to differ.
    Code,
}

impl Fix {
    pub fn new(file: &str, kind: FixKind, edits: Vec<Edit>, statement: Range<usize>) -> Self {
        Self { file: file.to_owned(), kind, target: edits[0].range.start, edits, statement }
    }

    pub fn overlaps(&self, range: &Range<usize>) -> bool {
        self.edits.iter().any(|edit| edit.overlaps(range))
    }

    pub fn conflicts_with(&self, other: &Self) -> bool {
        self.file == other.file
            && (self.target == other.target || other.edits.iter().any(|edit| self.overlaps(&edit.range)))
    }

    pub fn by_file<'f>(fixes: &[&'f Self]) -> BTreeMap<&'f str, Vec<&'f Self>> {
        let mut by_file: BTreeMap<&str, Vec<&Self>> = BTreeMap::new();
        fixes.iter().for_each(|fix| by_file.entry(&fix.file).or_default().push(fix));
        by_file
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SkipReason {
    NewError,
    /// A type would get wider, or `any` would spread.
    WeakerType,
    /// The compiler's API cannot read the file, so nothing tells whether a type would get wider.
    NoTypes,
    ChangesDeclarations,
    ChangesSyntax,
    ChangesJavaScript,
    /// This tool turns the type into code.
    ReadBy(&'static str),
    Lint {
        linter: &'static str,
        rule: String,
    },
    /// This `--verify` command fails.
    Verify(String),
    NotMeasured {
        config: String,
        why: NotMeasured,
    },
}

impl SkipReason {
    /// Whether the compiler simply needs the code as it is. That is the usual outcome, and is only counted.
    pub fn is_routine(&self) -> bool {
        matches!(self, Self::NewError | Self::WeakerType | Self::ChangesDeclarations)
    }
}

/// An edit that was left out, for the summary.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Skipped {
    pub reason: SkipReason,
    pub file: String,
    pub line: u32,
}
