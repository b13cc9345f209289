//! The data type for one escape hatch, which the walk creates and the reports show.

use std::sync::Arc;

use super::{Rule, Signature};
use crate::syntax::Part;
use crate::tree::lines::Range;
use crate::tsconfig::{Flag, FlagSet};

#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: Rule,
    /// The index of the file in the report. It is 0 in the scan of a single file.
    pub file: usize,
    /// The range to underline.
    pub range: Range,
    /// The line on which the whole expression starts, which may be above its `as` or `!`.
    pub first_line: u32,
    pub part: Part,
    /// The enclosing declarations, such as `Cart.total`.
    pub scope: Arc<str>,
    pub weight: f32,
    pub signature: Signature,
    /// The reason from the `tsharden-accept` comment, if there is one.
    pub accepted: Option<Arc<str>>,
    /// The flags that the finding names, if it is a marker from `adopt`.
    pub marks: FlagSet,
}

impl Finding {
    pub fn new(rule: Rule, range: Range, scope: Arc<str>, signature: Signature) -> Self {
        let (first_line, weight) = (range.start.line, rule.weight());
        let (part, marks) = Default::default();
        Self { rule, file: 0, range, first_line, part, scope, weight, signature, accepted: None, marks }
    }

    /// Checks for an assertion in a brand's constructor. That is the right way to make a brand, so it weighs nothing.
    pub fn constructs_brand(&self) -> bool {
        self.weight == 0.0 && self.rule.weight() > 0.0
    }

    /// Counts the markers that name each flag, with the most frequent flag first.
    pub fn count_markers(findings: &[Self]) -> Vec<(Flag, usize)> {
        let marked: Vec<_> = findings.iter().map(|finding| finding.marks).filter(|marks| !marks.is_empty()).collect();
        let counts = Flag::all().map(|flag| (flag, marked.iter().filter(|marks| marks.contains(flag)).count()));
        let mut counts: Vec<_> = counts.filter(|(_, count)| *count > 0).collect();
        counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        counts
    }

    pub fn line(&self) -> u32 {
        self.range.start.line
    }
}
