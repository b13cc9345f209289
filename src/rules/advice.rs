//! The data type for advice, which is a suggestion that does not affect the score.

use super::AdviceRule;
use crate::support::Explanation;
use crate::tree::lines::Position;

#[derive(Debug)]
pub struct Definition {
    pub id: &'static str,
    pub text: Explanation,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub path: String,
    pub position: Position,
}

impl Location {
    pub fn new(path: &str, position: Position) -> Self {
        Self { path: path.to_owned(), position }
    }

    pub fn on_line(path: &str, line: u32) -> Self {
        Self::new(path, Position { line: line.max(1), column: 1 })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Advice {
    pub rule: AdviceRule,
    pub location: Location,
    /// A description of what is wrong.
    pub problem: String,
    /// A description of how to fix it.
    pub remedy: String,
    /// All the locations, if the advice sums up several.
    pub locations: Vec<Location>,
}

impl Advice {
    pub fn new(rule: &Definition, location: Location, problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            rule: AdviceRule::of(rule),
            location,
            problem: problem.into(),
            remedy: remedy.into(),
            locations: Vec::new(),
        }
    }

    pub fn message(&self) -> String {
        format!("{}; {}", self.problem, self.remedy)
    }
}
