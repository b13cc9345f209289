//! Gives advice on whether type errors can fail a build. The rules read files as text or syntax, and never run them.

mod context;
mod tool_configs;

pub use context::{Context, ProjectFacts};

use super::advice::{Advice, Definition, Location};
use crate::support::register;

register! { pub(super) ALL: Rules = RULES of
    typecheck,
    lint,
    declarations,
    blockers,
}

pub struct Rules {
    pub definitions: &'static [Definition],
    pub review: fn(&Context) -> Vec<Advice>,
}

pub fn review(context: &Context) -> Vec<Advice> {
    ALL.iter().flat_map(|rules| (rules.review)(context)).collect()
}
