//! The share of identifiers whose type is not `any`, and where each `any` enters.
//!
//! The modules in `script` count and trace one project with its compiler's API. The rest joins the projects.

mod kind;
mod projects;
mod script;
mod sources;

use std::fmt;
use std::ops::AddAssign;

pub use kind::Kind;
pub use projects::measure;

use crate::compiler::NotMeasured;
use crate::tree::lines::Range;

/// The type coverage of an audit. Files and projects are indices into the audit's lists.
#[derive(Default)]
pub struct Coverage {
    /// The counts for all projects that were measured.
    pub total: Tally,
    pub projects: Vec<ProjectCoverage>,
    /// The counts for each file, in the audit's order.
    pub files: Vec<(usize, Tally)>,
    /// The causes of `any`. The one that affects the most identifiers comes first.
    pub sources: Vec<Source>,
    /// The source files that were left out of the count, each with the reason.
    pub left_out: Vec<(usize, SkipReason)>,
}

pub struct ProjectCoverage {
    pub project: usize,
    pub tally: Result<Tally, NotMeasured>,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub identifiers: usize,
    pub any: usize,
    /// The identifiers whose type the compiler could not work out. Nothing is checked there, but they count as covered,
    /// as they do in type-coverage.
    pub unresolved: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SkipReason {
    Component,
    /// No config makes the compiler read the file.
    Unchecked,
}

/// A cause of `any`: the place where it enters the code.
pub struct Source {
    pub path: String,
    pub range: Range,
    pub kind: Kind,
    pub name: String,
    /// The identifiers that this cause affects, sorted.
    pub affected: Vec<AffectedIdentifier>,
}

#[derive(Clone, Copy)]
pub struct AffectedIdentifier {
    pub file: usize,
    pub range: Range,
}

impl Coverage {
    pub fn failures(&self) -> impl Iterator<Item = (usize, &NotMeasured)> + Clone {
        self.projects.iter().filter_map(|it| Some((it.project, it.tally.as_ref().err()?)))
    }

    pub fn is_complete(&self) -> bool {
        self.percentage().is_some() && self.failures().next().is_none()
    }

    /// Returns the total percentage, or `None` if no file was counted.
    pub fn percentage(&self) -> Option<f64> {
        (!self.files.is_empty()).then(|| self.total.percentage())
    }

    pub fn omitted(&self, skip_reason: SkipReason) -> impl Iterator<Item = usize> + Clone {
        self.left_out.iter().filter(move |(_, why)| *why == skip_reason).map(|(file, _)| *file)
    }
}

impl Tally {
    /// Returns the percentage, rounded down to two decimals as in type-coverage. So 100 means that there is no `any` at
    /// all.
    pub fn percentage(self) -> f64 {
        let covered = (self.identifiers - self.any) as u64;
        (10_000 * covered).checked_div(self.identifiers as u64).map_or(100.0, |hundredths| hundredths as f64 / 100.0)
    }

    /// Returns the change in percentage points.
    pub fn change_from(self, old: Self) -> f64 {
        (100.0 * (self.percentage() - old.percentage())).round() / 100.0
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2}%", self.percentage())
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.identifiers += other.identifiers;
        self.any += other.any;
        self.unresolved += other.unresolved;
    }
}

impl Source {
    pub fn reach(&self) -> usize {
        self.affected.len()
    }

    pub fn remedy(&self) -> String {
        self.kind.remedy(&self.name)
    }
}

#[test]
fn a_percentage_is_never_rounded_up() {
    let of = |identifiers, any| Tally { identifiers, any, unresolved: 0 }.percentage();
    assert_eq!([of(33, 10), of(1_000_000, 1), of(0, 0)], [69.69, 99.99, 100.0]);
}
