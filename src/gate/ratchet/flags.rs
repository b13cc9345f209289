//! Works out which of the ratchet's flags are on already, and which could be turned on with no error.

use super::{Errors, Side};
use crate::compiler::Diagnostic;
use crate::tsconfig::{Flag, FlagSet};
use crate::workspace::Project;

/// If at least one error in this many looks unrelated to the flags, the compiler runs again without them.
const UNRELATED_WORTH_A_RUN: usize = 5;

#[derive(Default)]
pub(super) struct FlagStatus {
    pub on: FlagSet,
    pub free: FlagSet,
    /// The errors that exist without the flags too, sorted. This is empty if that run was not worth making.
    pub unrelated: Vec<Diagnostic>,
    /// Whether some errors look unrelated, and no run confirmed it.
    pub is_upper_bound: bool,
}

impl FlagStatus {
    /// It runs the compiler again only if the errors at hand suggest that the result would be useful.
    pub fn of(side: &Side, flags: FlagSet, errors: &Errors) -> Self {
        let on =
            flags.filter(|flag| side.ratcheted.iter().all(|project| lacking(project, FlagSet::of(flag)).is_empty()));
        let (off, visible) = (flags - on, &errors.visible);
        if !errors.unmeasured.is_empty() || visible.is_empty() {
            return Self { on, free: off.filter(|_| errors.unmeasured.is_empty()), ..Self::default() };
        }
        let look_unrelated = visible.iter().filter(|error| !off.iter().any(|flag| error.looks_like(flag))).count();
        let may_be_free = off.filter(|flag| !visible.iter().any(|error| error.looks_like(flag)));
        let is_worth_a_run =
            look_unrelated > 0 && (!may_be_free.is_empty() || look_unrelated * UNRELATED_WORTH_A_RUN >= visible.len());
        let unrelated = if is_worth_a_run { side.errors_with(FlagSet::default()).visible } else { Vec::new() };
        let has_only_unrelated =
            |errors: &Errors| errors.unmeasured.is_empty() && errors.visible.iter().all(|it| it.is_among(&unrelated));
        let free = match has_only_unrelated(errors) {
            true => off,
            false => may_be_free.filter(|flag| has_only_unrelated(&side.errors_with(FlagSet::of(flag)))),
        };
        Self { on, free, unrelated, is_upper_bound: look_unrelated > 0 && !is_worth_a_run }
    }
}

/// Returns the flags that a project lacks. `strict` stands for its members, and strictNullChecks is added if needed.
pub(super) fn lacking(project: &Project, flags: FlagSet) -> FlagSet {
    let version = project.flags.version;
    let members =
        FlagSet::matching(|it| flags.contains(Flag::STRICT) && it.is_strict_member() && it.exists_in(version));
    let needed =
        FlagSet::of(Flag::STRICT_NULL_CHECKS).filter(|_| flags.iter().any(|flag| flag.row().needs_null_checks));
    ((flags - FlagSet::of(Flag::STRICT)) | members | needed) - project.flags.surely_safe()
}
