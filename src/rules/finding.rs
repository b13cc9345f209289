//! One escape hatch, from the walk that meets it to the report that shows it.

use std::sync::Arc;

use super::{Rule, Signature};
use crate::syntax::Part;
use crate::tree::lines::Range;
use crate::tsconfig::{Flag, FlagSet};

#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: Rule,
    /// Its file's index in the report. The scan of a single file leaves it 0.
    pub file: usize,
    /// What to underline.
    pub range: Range,
    /// Where the whole expression starts, which may be lines above its `as` or `!`.
    pub first_line: u32,
    pub part: Part,
    /// The declarations around it, such as `Cart.total`.
    pub scope: Arc<str>,
    pub weight: f32,
    pub signature: Signature,
    /// The reason that its `tsharden-accept` comment gives.
    pub accepted: Option<Arc<str>>,
    /// The flags that it names, if it is a marker that `adopt` left.
    pub marks: FlagSet,
}

impl Finding {
    pub fn new(rule: Rule, range: Range, scope: Arc<str>, signature: Signature) -> Self {
        let (first_line, weight) = (range.start.line, rule.weight());
        let (part, marks) = Default::default();
        Self { rule, file: 0, range, first_line, part, scope, weight, signature, accepted: None, marks }
    }

    /// An assertion in a brand's constructor is the way to make a brand, and no fault.
    pub fn constructs_brand(&self) -> bool {
        self.weight == 0.0 && self.rule.weight() > 0.0
    }

    /// Each flag that markers among them name, with their number, the most first.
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
