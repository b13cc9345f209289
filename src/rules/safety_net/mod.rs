//! Whether anything makes the compiler's checks count. Files are read as text or syntax, and never run.

mod site;
mod tool_configs;

pub use site::{Site, SiteProject};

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
    pub review: fn(&Site) -> Vec<Advice>,
}

pub fn review(site: &Site) -> Vec<Advice> {
    ALL.iter().flat_map(|rules| (rules.review)(site)).collect()
}
