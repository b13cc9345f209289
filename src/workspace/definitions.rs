//! Follows a name through imports and re-exports to the file that declares it.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::resolver::Resolver;
use super::sources::Sources;
use super::{Owner, Project};
use crate::rules::FileScan;
use crate::support::Memo;
use crate::syntax::{AliasKind, Source, Target};
use crate::tree::path;

/// The most aliases and re-exports to follow. Real chains are short, and this limit keeps a generated one cheap.
pub(super) const MAX_HOPS: usize = 100;

/// A source's index, and the declaration's name in that source.
pub(super) type Definition = (usize, String);

pub(super) struct Definitions<'a> {
    pub sources: &'a Sources<'a>,
    resolver: &'a Resolver<'a>,
    projects: &'a [Project],
    owners: &'a [Option<Owner>],
    globals: FxHashMap<&'a str, Vec<(usize, &'a str)>>,
    exported: Memo<Definition, Option<Definition>>,
}

impl<'a> Definitions<'a> {
    pub fn new(
        sources: &'a Sources<'a>,
        resolver: &'a Resolver<'a>,
        projects: &'a [Project],
        owners: &'a [Option<Owner>],
    ) -> Self {
        let (globals, exported) = Default::default();
        let mut definitions = Self { sources, resolver, projects, owners, globals, exported };
        if sources.all.iter().any(|source| !source.is_audited) {
            definitions.scan_surroundings();
        }
        let globals_of = |id| {
            definitions
                .scanned(id)
                .into_iter()
                .flat_map(|scan| scan.syntax.types.globals())
                .map(move |names| (id, names))
        };
        for (id, (name, declared_as)) in
            (0..sources.all.len()).into_par_iter().flat_map_iter(globals_of).collect::<Vec<_>>()
        {
            definitions.globals.entry(name).or_default().push((id, declared_as));
        }
        definitions
    }

    /// Finds the definition of a type name. `target` is an index into the targets of source `id`.
    pub fn find(&self, id: usize, target: u32) -> Option<Definition> {
        let target = &self.scanned(id)?.syntax.types.targets[target as usize];
        let Source::Import(import) = target.source else {
            return self.follow(id, target, "", 0, &mut FxHashSet::default());
        };
        let wanted = (self.imported(id, import)?, target.name.to_string());
        self.exported.get_or(&wanted, || self.export(wanted.0, &wanted.1, 0, &mut FxHashSet::default()))
    }

    /// Scans the files outside the audit that the audited types refer to.
    fn scan_surroundings(&self) {
        let mut frontier: Vec<usize> = (0..self.owners.len()).filter(|id| self.scanned(*id).is_some()).collect();
        let mut seen: FxHashSet<usize> = frontier.iter().copied().collect();
        while !frontier.is_empty() {
            let reached: Vec<usize> = frontier.par_iter().flat_map_iter(|id| self.type_imports(*id)).collect();
            frontier = reached.into_iter().filter(|id| seen.insert(*id)).collect();
        }
    }

    /// Lists the sources that a file imports types from. For a file outside the audit, only its exports matter.
    fn type_imports(&self, id: usize) -> Vec<usize> {
        let Ok(scan) = self.sources.scan(id) else { return Vec::new() };
        let types = &scan.syntax.types;
        let aliased = types.declared.values().flat_map(AliasKind::targets);
        let used = types.uses.iter().map(|type_use| &type_use.target).filter(|_| self.sources.all[id].is_audited);
        let import_of = |target: &u32| match types.targets[*target as usize].source {
            Source::Import(import) => Some(import),
            _ => None,
        };
        let by_name = aliased.chain(types.exports.values()).chain(used).filter_map(import_of);
        let imports: FxHashSet<u32> = by_name.chain(types.star_exports.iter().copied()).collect();
        imports.into_iter().filter_map(|import| self.imported(id, import)).collect()
    }

    pub fn scanned(&self, id: usize) -> Option<&'a FileScan> {
        self.sources.all[id].scanned()
    }

    fn imported(&self, id: usize, import: u32) -> Option<usize> {
        let specifier = &self.scanned(id)?.syntax.imports[import as usize];
        let project = self.owners[id].map(|owner| owner.project);
        self.resolver.resolve(specifier, path::folder_of(&self.sources.all[id].path), project)
    }

    /// Follows a name to its definition. If the name is a namespace, `members` is the rest of the path.
    fn follow(
        &self,
        id: usize,
        target: &Target,
        members: &str,
        hops: usize,
        visited: &mut FxHashSet<Definition>,
    ) -> Option<Definition> {
        let name = [&*target.name, members].join(".");
        let name = name.trim_matches('.');
        let global = || self.globals.get(name)?.iter().find(|(declaring_file, _)| self.sees(id, *declaring_file));
        match target.source {
            Source::Import(import) => self.export(self.imported(id, import)?, name, hops + 1, visited),
            Source::Global if let Some((declaring_file, declared_as)) = global() => {
                Some((*declaring_file, (*declared_as).to_owned()))
            }
            // The binder knows no values, so the file's own functions look global to it.
            Source::Here | Source::Global => Some((id, name.to_owned())),
        }
    }

    fn export(&self, id: usize, name: &str, hops: usize, visited: &mut FxHashSet<Definition>) -> Option<Definition> {
        let scan = self.scanned(id).filter(|_| hops <= MAX_HOPS)?;
        let (types, (first, members)) = (&scan.syntax.types, name.split_once('.').unwrap_or((name, "")));
        if let Some(target) = types.exports.get(first) {
            // Even an export that leads out of the repository ends the search, as one that declares nothing.
            let found = self.follow(id, &types.targets[*target as usize], members, hops, visited);
            return found.or(Some((id, String::new())));
        }
        if scan.design.as_ref().and_then(|design| design.functions.get(name)).is_some_and(|it| it.is_exported) {
            return Some((id, name.to_owned()));
        }
        if types.star_exports.is_empty() || !visited.insert((id, name.to_owned())) {
            return None;
        }
        let mut modules = types.star_exports.iter().filter_map(|import| self.imported(id, *import));
        modules.find_map(|module| self.export(module, name, hops + 1, visited))
    }

    /// Whether the globals of `declaring_file` are in the same program as `user`.
    fn sees(&self, user: usize, declaring_file: usize) -> bool {
        let (file, [own, declaring]) =
            (&self.sources.all[declaring_file].path, [user, declaring_file].map(|id| self.owners[id]));
        match own.zip(declaring) {
            Some((own, declaring)) => {
                own.project == declaring.project || self.projects[own.project].roots.lists(self.sources.tree, file)
            }
            None => own.is_none(),
        }
    }
}
