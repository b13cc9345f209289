//! A repair or a non-null assertion that may take errors away.

use std::ops::Range;

use crate::edit::Edit;
use crate::trial::{ErrorId, Fix, FixKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Repair {
    Override,
    OrNull,
    OrUndefined,
    ParameterType,
    VariableType,
    TypeOnly,
    NeedlessDirective,
    ReturnUndefined,
    Brackets,
    Underscore,
}

impl Repair {
    /// Says what was done, for the summary.
    pub fn description(self) -> String {
        match self {
            Self::ParameterType => "typed a parameter".to_owned(),
            Self::VariableType => "typed a variable".to_owned(),
            Self::NeedlessDirective => "removed a needless directive".to_owned(),
            Self::Brackets => "changed `a.b` to `a[\"b\"]`".to_owned(),
            Self::Underscore => "put `_` before an unused parameter".to_owned(),
            other => format!("added `{}`", other.name()),
        }
    }

    /// Gives the name that the JSON has.
    pub fn name(self) -> &'static str {
        match self {
            Self::Override => "override",
            Self::OrNull => "| null",
            Self::OrUndefined => "| undefined",
            Self::ParameterType => "parameter type",
            Self::VariableType => "variable type",
            Self::TypeOnly => "import type",
            Self::NeedlessDirective => "needless directive",
            Self::ReturnUndefined => "return undefined",
            Self::Brackets => "a[\"b\"]",
            Self::Underscore => "_unused",
        }
    }

    /// Whether the JavaScript differs, though not what it does.
    pub fn respells_code(self) -> bool {
        self.kind() == FixKind::Code
    }

    fn kind(self) -> FixKind {
        match self {
            Self::OrNull | Self::OrUndefined | Self::ParameterType | Self::VariableType => FixKind::Type,
            Self::Override | Self::NeedlessDirective => FixKind::Inert,
            Self::TypeOnly => FixKind::Import,
            Self::ReturnUndefined | Self::Brackets | Self::Underscore => FixKind::Code,
        }
    }
}

#[derive(Clone)]
pub struct Offer {
    pub fix: Fix,
    /// This is `None` for a non-null assertion.
    pub repair: Option<Repair>,
    /// The errors that it is meant to remove. It is empty for null widenings, which remove errors only as a group.
    pub errors: Vec<ErrorId>,
}

impl Offer {
    pub fn repair(file: &str, repair: Repair, edits: Vec<Edit>, statement: Range<usize>, errors: Vec<ErrorId>) -> Self {
        Self { fix: Fix::new(file, repair.kind(), edits, statement), repair: Some(repair), errors }
    }

    pub fn non_null(file: &str, edits: Vec<Edit>, statement: Range<usize>, errors: Vec<ErrorId>) -> Self {
        Self { fix: Fix::new(file, FixKind::Inert, edits, statement), repair: None, errors }
    }

    pub fn fixes<'o>(offers: impl IntoIterator<Item = &'o Self>) -> Vec<&'o Fix> {
        offers.into_iter().map(|offer| &offer.fix).collect()
    }
}

/// Gives the edits that add a member, such as `null`, to a written type.
pub fn widen(written: Range<usize>, member: &str, needs_parentheses: bool) -> Vec<Edit> {
    match needs_parentheses {
        true => vec![Edit::insert(written.start, "("), Edit::insert(written.end, format!(") | {member}"))],
        false => vec![Edit::insert(written.end, format!(" | {member}"))],
    }
}
