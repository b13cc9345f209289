//! Tells which configs a change reaches: those that read a file, extend a config, or import its declarations.

use std::collections::BTreeSet;

use super::Checks;
use crate::tree::path;

impl Checks<'_> {
    /// Gives the configs that read a file themselves, not through another's declarations.
    pub fn configs_seeing(&self, file: &str) -> Vec<&str> {
        let seeing = self.graph.nodes.iter().filter(|node| node.is_run && self.graph.sees(node, file));
        seeing.map(|node| &*node.config.path).collect()
    }

    /// Whether a config reads a file itself.
    pub fn sees(&self, config: &str, file: &str) -> bool {
        self.graph.node(config).is_some_and(|node| self.graph.sees(node, file))
    }

    /// Gives the configs that are a file or extend it.
    pub fn configs_extending(&self, file: &str) -> Vec<&str> {
        let extending = self.graph.nodes.iter().filter(|node| node.chain.iter().any(|own| own == file));
        extending.map(|node| &*node.config.path).collect()
    }

    /// Gives the other configs whose declarations a config needs at any depth, and those that own the sources behind them.
    pub fn upstream_of(&self, config: &str) -> Vec<&str> {
        let upstream: BTreeSet<usize> = self.graph.find(config).into_iter().flat_map(|at| self.behind(at)).collect();
        upstream.into_iter().map(|at| &*self.graph.nodes[at].config.path).filter(|other| *other != config).collect()
    }

    /// Gives the configs that are run and have a config upstream.
    pub fn downstream_of(&self, config: &str) -> Vec<&str> {
        let Some(at) = self.graph.find(config) else { return Vec::new() };
        let needs_it = |other: &usize| *other != at && self.behind(*other).any(|it| it == at);
        let needing = (0..self.graph.nodes.len()).filter(needs_it).map(|other| &self.graph.nodes[other]);
        needing.filter(|node| node.is_run).map(|node| &*node.config.path).collect()
    }

    fn behind(&self, at: usize) -> impl Iterator<Item = usize> {
        let nodes = &self.graph.nodes;
        let upstream = (!self.awaits_published_packages(at)).then_some(&nodes[at].upstream).into_iter().flatten();
        upstream.flat_map(|other| [*other].into_iter().chain(nodes[*other].source_owner))
    }

    /// Whether a config is not installed yet, and will then get the repository's packages from the registry. So does an
    /// example outside the workspace, which no edit to those packages reaches.
    pub(super) fn awaits_published_packages(&self, at: usize) -> bool {
        let (nodes, installed) = (&self.graph.nodes, self.tools.installed);
        let manifest_of = |at: usize| installed.nearest_manifest(nodes[at].config.folder());
        let Some(own) = manifest_of(at).filter(|_| !nodes[at].imported.is_empty()) else { return false };
        let is_published = |other: &usize| {
            let other = manifest_of(*other).filter(|other| !path::contains(&own.folder, &other.folder));
            let name = other.as_ref().and_then(|it| it.name()).filter(|name| nodes[at].packages.contains(*name));
            name.is_some_and(|name| own.dependency(name).is_none_or(|range| !range.contains([':', '/'])))
        };
        self.awaits_published.get_or(&at, || {
            nodes[at].imported.iter().all(is_published)
                && installed.install_root(&own.folder).0 == own.folder
                && self.checkers_of(at).is_err()
        })
    }
}
