//! A way to fix one hatch, and the reasons why a hatch has none.

use std::ops::Range;

use crate::compiler::NotMeasured;
use crate::rules::Finding;
use crate::tree::lines::Lines;
use crate::trial::Fix;

pub struct Candidate {
    pub fix: Fix,
    pub batch: Batch,
    pub probe: Option<Probe>,
}

/// Candidates are tried in batches, in this order. Each batch has its own proofs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Batch {
    /// An enum, or a comment that exempts a whole file.
    Rewrite,
    Directive,
    /// A cast or a `!`. It changes no declared type, so its errors seldom lie far away.
    Expression,
    Annotation,
}

/// A type that must not get weaker. No error would show that. The ranges lie in the file on disk.
#[derive(Clone)]
pub enum Probe {
    /// The `value` takes the place of the `whole` cast.
    Unwrapped { whole: Range<usize>, value: Range<usize> },
    /// The type of this name is inferred from now on, and must hold no `any`.
    Inferred(Range<usize>),
    /// The same holds for what this function returns.
    InferredResult(Range<usize>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Untried {
    Accepted,
    /// The compiler does not look at the file, so it proves nothing there.
    Unchecked,
    /// An error or a directive in its statement would hide what the removal breaks.
    Masked,
    Published,
    /// The package's users may need it, because they compile with other flags or lack an optional dependency.
    NeededByUsers,
    /// Whether it is needed depends on what is built or installed.
    DependsOnBuild,
    /// What its file imports is `any` here, and may not be where the import resolves.
    UnresolvedImport,
    /// There is no lighter way to write it.
    NoEdit,
    OutOfTime,
    NotMeasured {
        config: String,
        why: NotMeasured,
    },
}

/// The candidates for one hatch, the best first.
pub type Choices = Result<Vec<Candidate>, Untried>;

pub fn range_of_finding(lines: &Lines, finding: &Finding) -> Range<usize> {
    lines.offset(finding.range.start)..lines.offset(finding.range.end)
}
