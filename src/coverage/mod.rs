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

/// Files and projects are indices into the audit's lists.
#[derive(Default)]
pub struct Coverage {
    /// Of the projects that were measured.
    pub total: Tally,
    pub projects: Vec<ProjectCoverage>,
    /// In the audit's order.
    pub files: Vec<(usize, Tally)>,
    /// The farthest reach first.
    pub sources: Vec<Source>,
    /// Source files that have no figure though their project, if any, has one.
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
    /// Those whose type the compiler could not work out. It checks nothing there, but type-coverage counts them as
    /// covered, and so does the percentage.
    pub unresolved: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SkipReason {
    Component,
    /// No config has the compiler read it.
    Unchecked,
}

/// Where an `any` enters.
pub struct Source {
    pub path: String,
    pub range: Range,
    pub kind: Kind,
    pub name: String,
    /// The identifiers that it reaches, sorted.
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

    /// `None` if no file was counted.
    pub fn percentage(&self) -> Option<f64> {
        (!self.files.is_empty()).then(|| self.total.percentage())
    }

    pub fn omitted(&self, skip_reason: SkipReason) -> impl Iterator<Item = usize> + Clone {
        self.left_out.iter().filter(move |(_, why)| *why == skip_reason).map(|(file, _)| *file)
    }
}

impl Tally {
    /// Cut off after two decimals, as type-coverage does, so that 100 means no `any` at all.
    pub fn percentage(self) -> f64 {
        let covered = (self.identifiers - self.any) as u64;
        (10_000 * covered).checked_div(self.identifiers as u64).map_or(100.0, |hundredths| hundredths as f64 / 100.0)
    }

    /// In points.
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
