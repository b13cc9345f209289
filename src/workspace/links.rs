//! Follows type names across files, to tell which are aliases of `any` and which are brands.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::resolver::Resolver;
use super::sources::Sources;
use super::{Owner, Project};
use crate::scan::{FileScan, Shape, Source, Target, TypeUse};
use crate::support::Memo;
use crate::tree::path;

/// Real chains of aliases and re-exports are short. The bound keeps a generated one cheap.
const MAX_HOPS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Any,
    Brand,
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub place: TypeUse,
    pub meaning: Meaning,
}

/// What a name leads to. `Plain` ends a search, where `None` lets it go on to the next `export *`.
#[derive(Clone, Copy, PartialEq)]
enum Found {
    Special(Meaning),
    Plain,
}

pub(super) struct Linker<'a> {
    sources: &'a Sources<'a>,
    resolver: &'a Resolver<'a>,
    projects: &'a [Project],
    owners: &'a [Option<Owner>],
    /// The last words of all names that could be special. No other name is worth following.
    suspects: FxHashSet<&'a str>,
    globals: FxHashMap<&'a str, Vec<(usize, &'a str)>>,
    exported: Memo<(usize, String), Option<Found>>,
}

type Visited = FxHashSet<(usize, String)>;

impl<'a> Linker<'a> {
    pub fn new(
        sources: &'a Sources<'a>,
        resolver: &'a Resolver<'a>,
        projects: &'a [Project],
        owners: &'a [Option<Owner>],
    ) -> Self {
        let (suspects, globals, exported) = Default::default();
        let mut linker = Self { sources, resolver, projects, owners, suspects, globals, exported };
        if sources.all.iter().any(|source| !source.is_audited) {
            linker.scan_surroundings();
        }
        let scans = || sources.all.iter().enumerate().filter_map(|(id, source)| Some((id, source.scanned()?)));
        linker.suspects = suspects_among(scans().map(|(_, scan)| scan));
        for (id, scan) in scans() {
            for (name, declared_as) in
                scan.types.globals().filter(|(name, _)| linker.suspects.contains(last_word(name)))
            {
                linker.globals.entry(name).or_default().push((id, declared_as));
            }
        }
        linker
    }

    pub fn links(&self, id: usize, scan: &FileScan) -> Vec<Link> {
        let meaning_of = |target: &Target| {
            let is_suspect = self.suspects.contains(last_word(&target.name));
            let found = match target.source {
                _ if !is_suspect => None,
                Source::Import(import) => self.imported(id, import).and_then(|module| {
                    let search = || self.export(module, &target.name, 0, &mut Visited::default());
                    self.exported.get_or(&(module, target.name.to_string()), search)
                }),
                _ => self.follow(id, target, "", 0, &mut Visited::default()),
            };
            if let Found::Special(meaning) = found? { Some(meaning) } else { None }
        };
        let meanings: Vec<Option<Meaning>> = scan.types.targets.iter().map(meaning_of).collect();
        let link = |place: &TypeUse| Some(Link { place: *place, meaning: meanings[place.target as usize]? });
        scan.types.uses.iter().filter_map(link).collect()
    }

    /// Scans the files beside the audited ones that the audited types lead to.
    fn scan_surroundings(&self) {
        let mut frontier: Vec<usize> = (0..self.owners.len()).filter(|id| self.scanned(*id).is_some()).collect();
        let mut seen: FxHashSet<usize> = frontier.iter().copied().collect();
        while !frontier.is_empty() {
            let reached: Vec<usize> = frontier.par_iter().flat_map_iter(|id| self.type_imports(*id)).collect();
            frontier = reached.into_iter().filter(|id| seen.insert(*id)).collect();
        }
    }

    /// Of a file that is not audited, only what it passes on matters, not what it uses.
    fn type_imports(&self, id: usize) -> Vec<usize> {
        let Ok(scan) = self.sources.scan(id) else { return Vec::new() };
        let types = &scan.types;
        let aliased = types.declared.values().flat_map(Shape::targets);
        let used = types.uses.iter().map(|place| &place.target).filter(|_| self.sources.all[id].is_audited);
        let import_of = |target: &u32| match types.targets[*target as usize].source {
            Source::Import(import) => Some(import),
            _ => None,
        };
        let by_name = aliased.chain(types.exports.values()).chain(used).filter_map(import_of);
        let imports: FxHashSet<u32> = by_name.chain(types.star_exports.iter().copied()).collect();
        imports.into_iter().filter_map(|import| self.imported(id, import)).collect()
    }

    fn scanned(&self, id: usize) -> Option<&'a FileScan> {
        self.sources.all[id].scanned()
    }

    fn imported(&self, id: usize, import: u32) -> Option<usize> {
        let specifier = &self.scanned(id)?.imports[import as usize];
        let project = self.owners[id].map(|owner| owner.project);
        self.resolver.resolve(specifier, path::folder_of(&self.sources.all[id].path), project)
    }

    /// `members` is what follows the target's name when that names a namespace.
    fn follow(&self, id: usize, target: &Target, members: &str, hops: usize, visited: &mut Visited) -> Option<Found> {
        let name = [&*target.name, members].join(".");
        let name = name.trim_matches('.');
        match target.source {
            _ if hops > MAX_HOPS => None,
            Source::Here => Some(self.declared(id, name, hops, visited)),
            Source::Import(import) => self.export(self.imported(id, import)?, name, hops + 1, visited),
            Source::Global => {
                let (holder, declared_as) =
                    self.globals.get(name)?.iter().find(|(holder, _)| self.sees(id, *holder))?;
                Some(self.declared(*holder, declared_as, hops, visited))
            }
        }
    }

    fn declared(&self, id: usize, name: &str, hops: usize, visited: &mut Visited) -> Found {
        let Some(types) = self.scanned(id).map(|scan| &scan.types) else { return Found::Plain };
        match types.declared.get(name) {
            Some(Shape::Any) => Found::Special(Meaning::Any),
            Some(Shape::Brand) => Found::Special(Meaning::Brand),
            Some(Shape::Named(members)) if visited.insert((id, format!("type {name}"))) => {
                let follow = |member: &u32| self.follow(id, &types.targets[*member as usize], "", hops + 1, visited);
                let found: Vec<Option<Found>> = members.iter().map(follow).collect();
                let [any, brand] = [Meaning::Any, Meaning::Brand].map(|meaning| Some(Found::Special(meaning)));
                let special =
                    if found.contains(&any) { any } else { brand.filter(|_| found.iter().all(|one| *one == brand)) };
                special.unwrap_or(Found::Plain)
            }
            _ => Found::Plain,
        }
    }

    fn export(&self, id: usize, name: &str, hops: usize, visited: &mut Visited) -> Option<Found> {
        let types = &self.scanned(id)?.types;
        if hops > MAX_HOPS || !visited.insert((id, name.to_owned())) {
            return None;
        }
        let (first, members) = name.split_once('.').unwrap_or((name, ""));
        if let Some(target) = types.exports.get(first) {
            return self.follow(id, &types.targets[*target as usize], members, hops, visited).or(Some(Found::Plain));
        }
        let mut modules = types.star_exports.iter().filter_map(|import| self.imported(id, *import));
        modules.find_map(|module| self.export(module, name, hops + 1, visited))
    }

    /// Whether the globals of `holder` are part of the program that `user` is in.
    fn sees(&self, user: usize, holder: usize) -> bool {
        let (file, [own, holding]) = (&self.sources.all[holder].path, [user, holder].map(|id| self.owners[id]));
        match own.zip(holding) {
            Some((own, holding)) => {
                own.project == holding.project || self.projects[own.project].roots.lists(self.sources.tree, file)
            }
            None => own.is_none(),
        }
    }
}

fn last_word(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// The names of aliases of `any` and of brands, and every name that some file gives to one of those.
fn suspects_among<'a>(scans: impl Iterator<Item = &'a FileScan> + Clone) -> FxHashSet<&'a str> {
    let declared = scans.clone().flat_map(|scan| &scan.types.declared);
    let special = declared.filter(|(_, shape)| matches!(shape, Shape::Any | Shape::Brand));
    let mut pending: Vec<&str> = special.map(|(name, _)| last_word(name)).collect();
    let mut renamings: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for types in scans.map(|scan| &scan.types).filter(|_| !pending.is_empty()) {
        let aliases =
            types.declared.iter().flat_map(|(name, shape)| shape.targets().iter().map(move |target| (name, target)));
        for (name, target) in aliases.chain(&types.exports) {
            let (new, old) = (last_word(name), last_word(&types.targets[*target as usize].name));
            if new != old {
                renamings.entry(old).or_default().push(new);
            }
        }
    }
    let mut suspects = FxHashSet::default();
    while let Some(name) = pending.pop() {
        if suspects.insert(name) {
            pending.extend(renamings.remove(name).into_iter().flatten());
        }
    }
    suspects
}
