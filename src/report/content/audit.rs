//! An audit's report, with the options that say how much of it to show.

mod steps;
mod types;

pub use steps::default_branch;

use super::phrases;
use super::selection::Selection;
use super::view::View;
use crate::audit::{Report, Request};
use crate::coverage::Coverage;
use crate::score::Score;

#[derive(Clone, Copy)]
pub struct Audit<'a> {
    pub report: &'a Report,
    pub request: &'a Request,
    pub view: &'a View<'a>,
    pub selection: &'a Selection,
    pub score: Score,
    /// The type coverage, if `--types` was given.
    pub coverage: Option<&'a Coverage>,
    pub lists_findings: bool,
    pub lists_unchecked: bool,
    /// Whether lists are shown in full.
    pub shows_all: bool,
}

/// The reader sees the expected grade. Advice, findings and problems still come from `report`.
impl<'a> Audit<'a> {
    pub fn shown(&self) -> &'a Report {
        self.report.as_expected()
    }

    pub fn shown_score(&self) -> Score {
        self.shown().score.unwrap_or(self.score)
    }

    /// Returns the line that says that the grade is only expected, and how to confirm it.
    pub fn expectation(&self) -> Option<String> {
        (!self.report.stand_ins.is_empty()).then(|| phrases::expectation(self.report, self.view))
    }

    /// Names the releases whose recorded configs were used, such as "nuxt 4.2.1, @vue/tsconfig 0.8.1".
    pub fn stand_ins(&self) -> Option<String> {
        let all: Vec<_> = self.report.stand_ins.iter().map(|it| format!("{} {}", it.package, it.version)).collect();
        (!all.is_empty()).then(|| format!("Using built-in copies of the configs of {}", all.join(", ")))
    }

    /// Returns the lines below the grade: the sizes, the compiler, and what the grade does not cover.
    pub fn facts(&self, view: &View) -> impl Iterator<Item = String> {
        let measured = [phrases::sizes(self.shown())].into_iter().chain(phrases::compilers(self.shown(), view));
        measured.chain(self.stand_ins()).chain(phrases::caveats(self.shown(), view))
    }
}
