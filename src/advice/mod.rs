//! Advice: what is worth knowing about a project, but does not move its score.

mod table;

use crate::support::Explanation;
use crate::tree::lines::Position;
use table::ROWS;

/// In the order of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AdviceRule {
    NoTypecheck,
    EmptyTypecheck,
    BuildIgnoresErrors,
    LintAllowsHatches,
    UncheckedDeclarations,
    UpgradeBlocker,
    UnbrandedId,
    WeakBrand,
    StringlyState,
    OptionalState,
    NonExhaustiveSwitch,
    DerivedType,
    MissingReturnType,
    SingleUseGeneric,
    BooleanParameters,
    UndocumentedType,
}

pub struct Row {
    rule: AdviceRule,
    pub id: &'static str,
    pub text: Explanation,
}

const _: () = {
    let mut index = 0;
    while index < ROWS.len() {
        assert!(ROWS[index].rule as usize == index, "the rows must be in the order of the enum");
        index += 1;
    }
};

impl AdviceRule {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        ROWS.iter().map(|row| row.rule)
    }

    pub fn named(id: &str) -> Option<Self> {
        Self::all().find(|rule| rule.id() == id)
    }

    pub fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    pub fn id(self) -> &'static str {
        self.row().id
    }

    /// The others are about the safety net.
    pub fn is_type_design(self) -> bool {
        self >= Self::UnbrandedId
    }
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
    /// What is wrong.
    pub fault: String,
    /// What to do about it.
    pub remedy: String,
    /// For advice that sums up many places: all of them.
    pub places: Vec<Location>,
}

impl Advice {
    pub fn new(rule: AdviceRule, location: Location, fault: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { rule, location, fault: fault.into(), remedy: remedy.into(), places: Vec::new() }
    }

    pub fn message(&self) -> String {
        format!("{}; {}", self.fault, self.remedy)
    }
}
