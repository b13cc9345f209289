//! The tests that ts-jest checks with each config. It checks them whether or not the config lists them.

use std::collections::{BTreeMap, BTreeSet};

use crate::syntax::Language;
use crate::tasks::TsJest;
use crate::tree::path;
use crate::tsconfig::Loader;
use crate::workspace::Workspace;

/// Maps each config that ts-jest checks types with to its tests, as indices of the workspace's files.
pub(super) fn tests_by_config(loader: &Loader, workspace: &Workspace) -> BTreeMap<String, BTreeSet<usize>> {
    let manifests = workspace.projects.iter().flat_map(|project| loader.packages.manifests_up(project.folder()));
    let folders: BTreeSet<String> = manifests.map(|manifest| manifest.folder.clone()).collect();
    let mut by_config: BTreeMap<String, BTreeSet<usize>> = BTreeMap::new();
    for setup in folders.iter().flat_map(|folder| TsJest::of_package(loader, folder)).filter(TsJest::checks_types) {
        let is_checked = |file: &str| {
            matches!(Language::of(file), Some(Language::TypeScript | Language::Tsx))
                && path::contains(&setup.root, file)
                && setup.is_test(file)
                && setup.reports_errors_in(file)
        };
        let tests: Vec<usize> =
            (0..workspace.files.len()).filter(|at| is_checked(&workspace.files[*at].path)).collect();
        if let Some(config) = setup.tsconfig.clone().filter(|_| !tests.is_empty()) {
            by_config.entry(config).or_default().extend(tests);
        }
    }
    by_config
}
