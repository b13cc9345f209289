//! The configs that govern source files but could not be read, and how to get them.

use std::collections::{BTreeMap, BTreeSet};

use super::Report;

use crate::tsconfig::{Gap, Packages};
use crate::workspace::SetupCommand;

pub struct Unknown {
    pub gap: Gap,
    /// What settles it.
    pub setup: Option<SetupCommand>,
    /// The install that has to come before `setup`, or is `setup` itself.
    pub install: Option<SetupCommand>,
    pub source_files: u64,
}

/// The one that clouds the most files comes first.
pub(super) fn gather(report: &Report, packages: &Packages) -> Vec<Unknown> {
    let mut clouded = BTreeMap::new();
    for (graded, project) in report.scored() {
        for gap in &project.config.gaps {
            let install = SetupCommand::install_for(packages, gap, project.folder());
            let setup = SetupCommand::for_gap(packages, gap, project.folder());
            *clouded.entry((gap, setup, install)).or_default() += graded.source.files;
        }
    }
    let unknown = |((gap, setup, install), source_files): ((&Gap, _, _), u64)| Unknown {
        gap: gap.clone(),
        setup,
        install,
        source_files,
    };
    let mut unknowns: Vec<Unknown> = clouded.into_iter().map(unknown).collect();
    unknowns.sort_by_key(|unknown| std::cmp::Reverse(unknown.source_files));
    unknowns
}

pub(super) fn borrowed_bases(report: &Report, packages: &Packages) -> Vec<String> {
    let bases: BTreeSet<_> =
        report.graded.iter().flat_map(|graded| &report.projects[graded.project].config.bases).collect();
    bases.into_iter().filter(|base| packages.store().is_borrowed(base)).map(|base| base.to_string()).collect()
}
