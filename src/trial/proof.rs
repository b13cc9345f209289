//! A claim about a set of fixes, and what speaks against it.

use std::collections::BTreeMap;

use super::{ErrorId, Fix, SkipReason};
use crate::compiler::NotMeasured;

/// Why a search ended without a verdict.
#[derive(Debug)]
pub enum Stop {
    OutOfTime,
    NotMeasured { config: String, why: NotMeasured },
}

#[derive(Clone)]
pub struct Failure {
    pub reason: SkipReason,
    /// The configs in which it showed, if a checker reported it.
    pub configs: Vec<String>,
    /// Whether its id holds the file and the target of the very fix that causes it.
    pub names_fix: bool,
}

impl Failure {
    pub fn new(reason: SkipReason) -> Self {
        Self { reason, configs: Vec::new(), names_fix: false }
    }

    pub fn of_fix(fix: &Fix, reason: SkipReason) -> (ErrorId, Self) {
        (ErrorId::at(&fix.file, fix.target), Self { names_fix: true, ..Self::new(reason) })
    }
}

pub type Failures = BTreeMap<ErrorId, Failure>;

/// How the fixes behind a proof's failures are found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blame {
    /// A failure can come from a fix in any file.
    Anywhere,
    /// A failure most likely comes from a fix in its own statement, or else in its own file.
    Nearby,
    /// The proof only passes or fails.
    Bisect,
}

/// One claim about a set of fixes, such as that they cause no type error.
pub trait Proof: Sync {
    fn blame(&self) -> Blame;

    /// Whether it runs even if the proof before it fails, and at the same time if a job is idle.
    fn is_alongside(&self) -> bool {
        false
    }

    /// Gives what is wrong with the fixes applied. With `earlier`, it need only look where those failures were.
    fn failures(&self, fixes: &[&Fix], earlier: Option<&Failures>) -> Result<Failures, Stop>;
}

/// Has a proof run together with the one before it.
pub struct Alongside<'a>(pub &'a dyn Proof);

impl Proof for Alongside<'_> {
    fn blame(&self) -> Blame {
        self.0.blame()
    }

    fn is_alongside(&self) -> bool {
        true
    }

    fn failures(&self, fixes: &[&Fix], earlier: Option<&Failures>) -> Result<Failures, Stop> {
        self.0.failures(fixes, earlier)
    }
}
