//! Finds the configs that apply to source files but could not be read, and the commands that create them.

use std::collections::{BTreeMap, BTreeSet};

use super::Report;
use crate::tsconfig::{Packages, UnresolvedConfig};
use crate::workspace::SetupCommand;

pub struct Unknown {
    pub unresolved: UnresolvedConfig,
    /// The command that creates the config.
    pub setup: Option<SetupCommand>,
    /// The install that must run before `setup`. It may be the same command as `setup`.
    pub install: Option<SetupCommand>,
    pub source_files: u64,
}

/// Lists the unreadable configs, starting with the one that affects the most files.
pub(super) fn gather(report: &Report, packages: &Packages) -> Vec<Unknown> {
    let mut affected = BTreeMap::new();
    for (graded, project) in report.scored() {
        for unresolved in &project.config.unresolved {
            let install = SetupCommand::install_for(packages, unresolved, project.folder());
            let setup = SetupCommand::to_resolve(packages, unresolved, project.folder());
            *affected.entry((unresolved.clone(), setup, install)).or_default() += graded.source.files;
        }
    }
    let unknown = |((unresolved, setup, install), source_files)| Unknown { unresolved, setup, install, source_files };
    let mut unknowns: Vec<Unknown> = affected.into_iter().map(unknown).collect();
    unknowns.sort_by_key(|unknown| std::cmp::Reverse(unknown.source_files));
    unknowns
}

pub(super) fn borrowed_bases(report: &Report, packages: &Packages) -> Vec<String> {
    let bases: BTreeSet<_> =
        report.graded.iter().flat_map(|graded| &report.projects[graded.project].config.bases).collect();
    bases
        .into_iter()
        .filter(|base| packages.store().is_from_current_install(base))
        .map(|base| base.to_string())
        .collect()
}
