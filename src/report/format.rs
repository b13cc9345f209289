//! What a format declares: its name, and a renderer for each command that offers it.

use super::content::explain::Topic;
use super::content::{Adopted, Audit, Check, ConfigReport, Diff, History, Removals, Roadmap};

/// An output format, with a renderer for each command that supports it. A renderer's `bool` says whether to use colour.
pub struct Format {
    pub name: &'static str,
    /// Whether the output has the signatures of hatches, which take time to compute.
    pub has_signatures: bool,
    /// Whether the output is for a terminal. Such an audit lists the problems itself, so stderr does not repeat them.
    pub is_for_terminal: bool,
    pub audit: Option<fn(&Audit, bool) -> String>,
    pub config: Option<fn(&ConfigReport, bool) -> String>,
    pub explain: Option<fn(&[Topic], bool) -> String>,
    pub plan: Option<fn(&Roadmap, bool) -> String>,
    pub adopt: Option<fn(&Adopted, bool) -> String>,
    pub fix: Option<fn(&Removals, bool) -> String>,
    pub history: Option<fn(&History, bool) -> String>,
    pub diff: Option<fn(&Diff, bool) -> String>,
    pub check: Option<fn(&Check, bool) -> String>,
}

impl Format {
    pub(super) const fn named(name: &'static str) -> Self {
        Self {
            name,
            has_signatures: false,
            is_for_terminal: false,
            audit: None,
            config: None,
            explain: None,
            plan: None,
            adopt: None,
            fix: None,
            history: None,
            diff: None,
            check: None,
        }
    }
}
