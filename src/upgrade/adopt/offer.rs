//! A repair or a non-null assertion that may take errors away.

use std::ops::Range;

use crate::edit::Edit;
use crate::trial::{ErrorId, Fix, FixKind};

/// A kind of repair. Each is a constant in the file that makes it, unless several files need it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Repair {
    /// The name that the JSON has.
    pub name: &'static str,
    /// What was done, for the summary.
    pub description: &'static str,
    pub kind: FixKind,
}

pub const OR_NULL: Repair = Repair { name: "| null", description: "added `| null`", kind: FixKind::Type };
pub const OR_UNDEFINED: Repair =
    Repair { name: "| undefined", description: "added `| undefined`", kind: FixKind::Type };
pub const OPTIONAL: Repair = Repair { name: "optional", description: "made a property optional", kind: FixKind::Type };
pub const TYPE_ONLY: Repair = Repair { name: "import type", description: "added `import type`", kind: FixKind::Import };

impl Repair {
    /// Whether the JavaScript differs, though not what it does.
    pub fn respells_code(self) -> bool {
        self.kind == FixKind::Code
    }
}

#[derive(Clone)]
pub struct Offer {
    pub fix: Fix,
    /// This is `None` for a non-null assertion.
    pub repair: Option<Repair>,
    /// The errors that it is meant to remove. It is empty for null widenings, which remove errors only as a group.
    pub errors: Vec<ErrorId>,
    /// The positions at which it may bring an error about null, which is then suppressed like any other.
    pub uncovers: Vec<ErrorId>,
}

impl Offer {
    pub fn repair(file: &str, repair: Repair, edits: Vec<Edit>, statement: Range<usize>, errors: Vec<ErrorId>) -> Self {
        Self { fix: Fix::new(file, repair.kind, edits, statement), repair: Some(repair), errors, uncovers: Vec::new() }
    }

    pub fn non_null(file: &str, edits: Vec<Edit>, statement: Range<usize>) -> Self {
        Self {
            fix: Fix::new(file, FixKind::Inert, edits, statement),
            repair: None,
            errors: Vec::new(),
            uncovers: Vec::new(),
        }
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
