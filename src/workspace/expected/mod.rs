//! Predicts the configs that a fresh clone will have once it is installed, from a table of real releases.

mod additions;
mod edits;
mod extra_files;
mod nuxt;
mod prepared;
mod static_value;
mod sveltekit;
mod table;

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

pub(super) use extra_files::WithExtraFiles;
use prepared::{NITRO, WXT};

use super::declared::DeclaredDependency;
use super::locked_versions::Lockfiles;
use super::projects::{Project, ProjectKind};
use super::setup::Provider;
use crate::tree::{Tree, path};
use crate::tsconfig::{Config, Loader, Packages, UnresolvedConfig};

/// The longest chain of recorded bases to follow. No chain in the table is nearly this long.
const MAX_ROUNDS: usize = 5;

/// A release whose recorded configs are used in place of missing ones.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StandIn {
    pub package: String,
    pub version: String,
}

#[derive(Default)]
pub(super) struct Expectation {
    /// The text of each config, by absolute path.
    pub files: BTreeMap<String, String>,
    pub stand_ins: BTreeSet<StandIn>,
}

impl Expectation {
    /// Looks up the missing configs. It returns `None` if none of them is recorded.
    pub fn of(packages: &Packages, top: &str, projects: &[Project]) -> Option<Self> {
        let open = || projects.iter().filter(|it| it.kind != ProjectKind::Base && !it.config.unresolved.is_empty());
        open().next()?;
        let lockfiles = Lockfiles::new(packages, table::has);
        let (mut expectation, mut tried) = (Self::default(), BTreeSet::new());
        for _ in 0..MAX_ROUNDS {
            let so_far = expectation.files.clone();
            let tree = WithExtraFiles { base: packages.tree, files: &so_far };
            let loader = Loader::new(&tree, top);
            for project in open() {
                let is_as_it_was = so_far.is_empty() || !tree.is_file(project.path());
                let reloaded = (!is_as_it_was).then(|| loader.load(project.path(), project.config.version));
                let packages = if so_far.is_empty() { packages } else { &loader.packages };
                for provider in providers(packages, reloaded.as_deref().unwrap_or(&project.config)) {
                    if tried.insert((provider.name.clone(), provider.folder.clone(), provider.command)) {
                        expectation.supply(packages, &lockfiles, &provider, project.folder());
                    }
                }
            }
            if expectation.files.len() == so_far.len() {
                break;
            }
        }
        (!expectation.files.is_empty()).then_some(expectation)
    }

    fn supply(&mut self, packages: &Packages, lockfiles: &Lockfiles, provider: &Provider, project: &str) -> Option<()> {
        let Provider { name, folder, command } = provider;
        // A path such as `../../node_modules/x` may lead to where the project's own dependency is hoisted.
        let requester =
            [folder, project].into_iter().find_map(|it| Some((it, DeclaredDependency::nearest(packages, name, it)?)));
        let (requester, declared) =
            requester.map_or((folder.as_str(), None), |(requester, declared)| (requester, Some(declared)));
        let package = declared.as_ref().map_or(name, |declared| &declared.package);
        let installed = table::has(package).then(|| packages.installed(name, folder))?;
        let version = match installed.filter(|_| packages.tree.is_checked_out()) {
            // The package is installed, but does not have the config.
            Some(_) if command.is_none() => return None,
            Some(installed) => installed.version().map(str::to_owned),
            None => lockfiles.find(requester, name, declared.as_ref()).map(|locked| locked.version),
        };
        let (version, facts) = match version {
            Some(version) => table::exactly(package, &version).map(|facts| (version, facts))?,
            None => table::newest(package, declared.as_ref()?)?,
        };
        let (base_folder, files) = match (command, package.as_str()) {
            (Some(_), "nuxt") => (folder.clone(), nuxt::generate(packages.tree, folder, &version, &facts).ok()?),
            (Some(_), "nitropack") => (folder.clone(), prepared::generate(packages.tree, folder, NITRO, facts).ok()?),
            (Some(_), "wxt") => (folder.clone(), prepared::generate(packages.tree, folder, WXT, facts).ok()?),
            (Some(_), _) => (folder.clone(), sveltekit::generate(packages.tree, folder, &facts).ok()?),
            (None, _) => (path::join(&path::child(folder, "node_modules"), name), facts.files),
        };
        for (file, content) in files {
            let file = path::join(&base_folder, &file);
            if !packages.tree.is_file(&file) {
                self.files.insert(file, Value::to_string(&content));
            }
        }
        self.stand_ins.insert(StandIn { package: package.clone(), version });
        Some(())
    }
}

/// Lists the packages that would provide a config's missing bases, for each file of its chain that lacks one.
fn providers(packages: &Packages, config: &Config) -> Vec<Provider> {
    let requesters =
        config.diagnostics.iter().filter(|it| it.is_missing_config).map(|it| path::folder_of(&it.location.file));
    let mut requesters: BTreeSet<&str> = requesters.collect();
    if requesters.is_empty() {
        requesters.insert(config.folder());
    }
    let providers_of = |unresolved: &UnresolvedConfig| {
        requesters.iter().filter_map(|requester| Provider::of(packages, unresolved, requester)).collect::<Vec<_>>()
    };
    config.unresolved.iter().flat_map(providers_of).collect()
}
