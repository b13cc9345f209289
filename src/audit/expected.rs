//! Reports the grade that a fresh clone will have once it is set up. Gates never use this grade.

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
        // A base that only fixtures or empty templates extend does not change the result, so it is not mentioned.
        if !self.unknowns.is_empty() || expected.score != self.score {
            (self.stand_ins, self.expected) = (stand_ins, Some(Box::new(expected)));
        }
    }

    /// Returns the audit with [`Self::stand_ins`] in place, or this audit if there are none. That audit has no advice,
    /// and has its own indices for projects and files. Its `unknowns` are the configs that have no stand-in.
    pub fn as_expected(&self) -> &Self {
        self.expected.as_deref().unwrap_or(self)
    }

    /// Returns the expected score, or `None` if a config that could change it is not recorded.
    pub fn expected_score(&self) -> Option<Score> {
        self.as_expected().score.filter(|score| !score.is_range())
    }

    /// Returns the project with the most source code.
    pub fn main_project(&self) -> Option<&Project> {
        self.scored().max_by_key(|(graded, _)| graded.source.identifiers).map(|(_, project)| project)
    }
}
