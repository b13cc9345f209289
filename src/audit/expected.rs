//! The grade that a fresh clone will have once it is set up. Gates never use it.

use super::Report;
use crate::score::Score;
use crate::workspace::{Project, StandIn};

impl Report {
    pub(super) fn expect(&mut self, expected: Self, stand_ins: Vec<StandIn>) {
        let score_of = |path: &str| {
            let project = expected.projects.binary_search_by(|project| project.path().cmp(path)).ok()?;
            expected.graded[expected.graded.binary_search_by_key(&project, |graded| graded.project).ok()?].expected
        };
        for graded in &mut self.graded {
            graded.expected = score_of(self.projects[graded.project].path());
        }
        // A base that only fixtures or templates without code extend changes nothing worth saying.
        if !self.unknowns.is_empty() || expected.score != self.score {
            (self.stand_ins, self.expected) = (stand_ins, Some(Box::new(expected)));
        }
    }

    /// The audit with [`Self::stand_ins`] in place, or this one if there are none. It has no advice, and its indices
    /// of projects and files are its own. Its `unknowns` are those that nothing recorded stands in for.
    pub fn as_expected(&self) -> &Self {
        self.expected.as_deref().unwrap_or(self)
    }

    /// `None` when something that could move the score is not recorded.
    pub fn expected_score(&self) -> Option<Score> {
        self.as_expected().score.filter(|score| !score.is_range())
    }

    /// The project with the most source code.
    pub fn main_project(&self) -> Option<&Project> {
        self.scored().max_by_key(|(graded, _)| graded.source.identifiers).map(|(_, project)| project)
    }
}
