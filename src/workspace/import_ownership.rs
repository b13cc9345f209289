//! Gives the files that no config lists to a project that imports them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::ownership::Claim;
use super::resolver::Resolver;
use super::sources::{Source, Sources};
use super::{Owner, Project, ProjectKind, Role};
use crate::tree::path;
use crate::tsconfig::Flag;

/// An import of a file that has no project yet. The smallest edge wins, so an application comes before its tests, and a
/// file's own package before its users.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    is_uncertain: bool,
    is_from_outside: bool,
    is_from_test: bool,
    depth_of_project: Reverse<usize>,
    project: usize,
    target: usize,
}

pub(super) struct ImportOwnership<'a> {
    pub sources: &'a Sources<'a>,
    pub resolver: &'a Resolver<'a>,
    pub projects: &'a [Project],
}

impl ImportOwnership<'_> {
    /// Returns the owner of each source, and gives an unclaimed file to a project that imports it. Each file's imports
    /// are followed once, and only while an audited file has no project. The first `targeted` sources are in the
    /// audited folder.
    pub fn owners(&self, claims: &[Claim], targeted: usize) -> Vec<Option<Owner>> {
        let mut owners: Vec<Option<Owner>> = claims.iter().map(|claim| claim.owner).collect();
        let used: FxHashSet<usize> = owners[..targeted].iter().flatten().map(|owner| owner.project).collect();
        let holds_audited = |project: usize| {
            self.sources.all.first().is_some_and(|first| path::contains(self.projects[project].folder(), &first.path))
        };
        for from_audited in [true, false] {
            let waiting = self.waiting(&owners);
            if waiting.is_empty() {
                break;
            }
            let names = self.names_of_unowned(&owners);
            // A sibling package is not read just to learn whether it reaches into this one.
            let is_near = |owner: Owner| used.contains(&owner.project) || holds_audited(owner.project);
            let is_seed =
                |id: &usize| self.sources.all[*id].is_audited == from_audited && owners[*id].is_some_and(is_near);
            let seeds = (0..owners.len()).into_par_iter().filter(is_seed);
            let mut edges: Vec<Edge> = seeds
                .flat_map_iter(|id| self.edges(id, self.sources.all[id].role == Role::Test, &owners, &names))
                .collect();
            if from_audited {
                edges.extend(self.ambient_edges());
            }
            self.spread(edges, waiting, &mut owners, &names);
        }
        owners.iter().zip(claims).map(|(owner, claim)| owner.or(claim.fallback)).collect()
    }

    fn spread(
        &self,
        edges: Vec<Edge>,
        mut waiting: FxHashSet<usize>,
        owners: &mut [Option<Owner>],
        names: &FxHashSet<&str>,
    ) {
        let mut queue: BinaryHeap<_> = edges.into_iter().map(Reverse).collect();
        while let Some(Reverse(edge)) = queue.pop().filter(|_| !waiting.is_empty()) {
            if owners[edge.target].is_none() {
                owners[edge.target] = Some(Owner { project: edge.project, is_certain: !edge.is_uncertain });
                waiting.remove(&edge.target);
                queue.extend(self.edges(edge.target, edge.is_from_test, owners, names).into_iter().map(Reverse));
            }
        }
    }

    /// Lists the files that still need a project. A JavaScript file counts only if some project could include it.
    fn waiting(&self, owners: &[Option<Owner>]) -> FxHashSet<usize> {
        let reads_js = self.projects.iter().any(|project| project.flags.as_read(Flag::ALLOW_JS));
        let waits = |source: &Source| source.is_audited && (reads_js || !source.is_javascript());
        (0..owners.len()).filter(|id| owners[*id].is_none() && waits(&self.sources.all[*id])).collect()
    }

    /// Lists the last path segments that could refer to a file without a project. Other specifiers need not be
    /// resolved.
    fn names_of_unowned(&self, owners: &[Option<Owner>]) -> FxHashSet<&str> {
        let unowned = self.sources.all.iter().zip(owners).filter(|(_, owner)| owner.is_none());
        let folders_and_files = unowned.flat_map(|(source, _)| path::segments(&source.path).rev().take(3));
        let links = self.sources.aliases.iter().map(|(link, _)| path::name_of(link));
        folders_and_files.chain(links).map(stem).chain([""]).collect()
    }

    fn edges(&self, id: usize, is_from_test: bool, owners: &[Option<Owner>], names: &FxHashSet<&str>) -> Vec<Edge> {
        let Some(owner) = owners[id] else { return Vec::new() };
        let Ok(scan) = self.sources.scan(id) else { return Vec::new() };
        let folder = path::folder_of(&self.sources.all[id].path);
        let may_matter =
            |specifier: &&str| !path::is_relative(specifier) || names.contains(stem(path::name_of(specifier)));
        let specifiers = scan.syntax.imports.iter().map(|specifier| &**specifier).filter(may_matter);
        let targets = specifiers.filter_map(|specifier| self.resolver.resolve(specifier, folder, Some(owner.project)));
        targets
            .filter(|target| owners[*target].is_none())
            .map(|target| self.edge(owner, is_from_test, target))
            .collect()
    }

    fn ambient_edges(&self) -> impl Iterator<Item = Edge> {
        let real = (0..self.projects.len()).filter(|project| self.projects[*project].kind != ProjectKind::Base);
        real.flat_map(move |project| {
            let owner = Owner { project, is_certain: true };
            self.resolver.ambient(project).into_iter().map(move |target| self.edge(owner, true, target))
        })
    }

    fn edge(&self, Owner { project, is_certain }: Owner, is_from_test: bool, target: usize) -> Edge {
        let folder = self.projects[project].folder();
        let is_from_outside = !path::contains(folder, &self.sources.all[target].path);
        let depth_of_project = Reverse(if is_from_outside { 0 } else { folder.len() });
        Edge { is_uncertain: !is_certain, is_from_outside, is_from_test, depth_of_project, project, target }
    }
}

fn stem(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}
