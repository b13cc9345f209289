//! Tells which type names are aliases of `any` and which are brands, wherever they are declared.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Definition, Definitions, MAX_HOPS};
use crate::rules::FileScan;
use crate::rules::hatches::{Link, Meaning};
use crate::syntax::{Shape, TypeNames, TypeUse};

pub(super) struct Linker<'a> {
    pub definitions: Definitions<'a>,
    /// The last words of all names that could be special. No other name is worth following.
    suspects: FxHashSet<&'a str>,
}

impl<'a> Linker<'a> {
    pub fn new(definitions: Definitions<'a>) -> Self {
        Self {
            suspects: suspects_among(
                &definitions.sources.scans().map(|(_, scan)| &scan.syntax.types).collect::<Vec<_>>(),
            ),
            definitions,
        }
    }

    pub fn links(&self, id: usize, scan: &FileScan) -> Vec<Link> {
        let meaning_of = |target: u32| self.meaning(id, target, 0, &mut FxHashMap::default());
        let meanings: Vec<Option<Meaning>> = (0..scan.syntax.types.targets.len() as u32).map(meaning_of).collect();
        let link = |place: &TypeUse| Some(Link { place: *place, meaning: meanings[place.target as usize]? });
        scan.syntax.types.uses.iter().filter_map(link).collect()
    }

    fn meaning(
        &self,
        id: usize,
        target: u32,
        hops: usize,
        known: &mut FxHashMap<Definition, Option<Meaning>>,
    ) -> Option<Meaning> {
        let name = &self.definitions.scanned(id)?.syntax.types.targets[target as usize].name;
        if hops > MAX_HOPS || !self.suspects.contains(last_word(name)) {
            return None;
        }
        let found = self.definitions.find(id, target)?;
        let members = match self.definitions.scanned(found.0)?.syntax.types.declared.get(&*found.1)? {
            Shape::Any => return Some(Meaning::Any),
            Shape::Brand => return Some(Meaning::Brand),
            Shape::Named(_) if known.contains_key(&found) => return known[&found],
            Shape::Named(members) => members,
        };
        known.insert(found.clone(), None);
        let all: Vec<_> = members.iter().map(|member| self.meaning(found.0, *member, hops + 1, known)).collect();
        let is_brand = !all.is_empty() && all.iter().all(|one| *one == Some(Meaning::Brand));
        let meaning =
            if all.contains(&Some(Meaning::Any)) { Some(Meaning::Any) } else { is_brand.then_some(Meaning::Brand) };
        known.insert(found, meaning);
        meaning
    }
}

fn last_word(name: &str) -> &str {
    memchr::memrchr(b'.', name.as_bytes()).map_or(name, |dot| &name[dot + 1..])
}

/// The names of aliases of `any` and of brands, and every name that some file gives to one of those.
fn suspects_among<'a>(files: &[&'a TypeNames]) -> FxHashSet<&'a str> {
    let declared = files.par_iter().flat_map_iter(|types| &types.declared);
    let special = declared.filter(|(_, shape)| matches!(shape, Shape::Any | Shape::Brand));
    let mut pending: Vec<&str> = special.map(|(name, _)| last_word(name)).collect();
    let mut renamings: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    if !pending.is_empty() {
        for (old, new) in files.par_iter().flat_map_iter(|types| renamings_in(types)).collect::<Vec<_>>() {
            renamings.entry(old).or_default().push(new);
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

/// The old and the new name of each alias and export that changes one.
fn renamings_in(types: &TypeNames) -> impl Iterator<Item = (&str, &str)> {
    let aliases =
        types.declared.iter().flat_map(|(name, shape)| shape.targets().iter().map(move |target| (name, target)));
    let named = aliases.chain(&types.exports);
    let pairs = named.map(|(name, target)| (last_word(&types.targets[*target as usize].name), last_word(name)));
    pairs.filter(|(old, new)| old != new)
}
