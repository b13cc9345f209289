//! Tells which type names are aliases of `any` and which are brands, wherever they are declared.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Definition, Definitions, MAX_HOPS};
use crate::rules::FileScan;
use crate::rules::hatches::{SpecialType, SpecialTypeUse};
use crate::syntax::{AliasKind, TypeNames, TypeUse};

pub(super) struct TypeClassifier<'a> {
    pub definitions: Definitions<'a>,
    /// The last segments of all names that could be an alias of `any` or a brand. Other names need not be followed.
    candidates: FxHashSet<&'a str>,
}

impl<'a> TypeClassifier<'a> {
    pub fn new(definitions: Definitions<'a>) -> Self {
        Self {
            candidates: candidate_names(
                &definitions.sources.scans().map(|(_, scan)| &scan.syntax.types).collect::<Vec<_>>(),
            ),
            definitions,
        }
    }

    pub fn special_type_uses(&self, id: usize, scan: &FileScan) -> Vec<SpecialTypeUse> {
        let special_type_of = |target: u32| self.special_type(id, target, 0, &mut FxHashMap::default());
        let special_types: Vec<Option<SpecialType>> =
            (0..scan.syntax.types.targets.len() as u32).map(special_type_of).collect();
        let special_use = |type_use: &TypeUse| {
            Some(SpecialTypeUse { type_use: *type_use, special_type: special_types[type_use.target as usize]? })
        };
        scan.syntax.types.uses.iter().filter_map(special_use).collect()
    }

    fn special_type(
        &self,
        id: usize,
        target: u32,
        hops: usize,
        known: &mut FxHashMap<Definition, Option<SpecialType>>,
    ) -> Option<SpecialType> {
        let name = &self.definitions.scanned(id)?.syntax.types.targets[target as usize].name;
        if hops > MAX_HOPS || !self.candidates.contains(last_word(name)) {
            return None;
        }
        let found = self.definitions.find(id, target)?;
        let members = match self.definitions.scanned(found.0)?.syntax.types.declared.get(&*found.1)? {
            AliasKind::Any => return Some(SpecialType::Any),
            AliasKind::Brand => return Some(SpecialType::Brand),
            AliasKind::Named(_) if known.contains_key(&found) => return known[&found],
            AliasKind::Named(members) => members,
        };
        known.insert(found.clone(), None);
        let all: Vec<_> = members.iter().map(|member| self.special_type(found.0, *member, hops + 1, known)).collect();
        let is_brand = !all.is_empty() && all.iter().all(|one| *one == Some(SpecialType::Brand));
        let special_type = if all.contains(&Some(SpecialType::Any)) {
            Some(SpecialType::Any)
        } else {
            is_brand.then_some(SpecialType::Brand)
        };
        known.insert(found, special_type);
        special_type
    }
}

fn last_word(name: &str) -> &str {
    memchr::memrchr(b'.', name.as_bytes()).map_or(name, |dot| &name[dot + 1..])
}

/// Collects the names of aliases of `any` and of brands, and every name that a file renames one to.
fn candidate_names<'a>(files: &[&'a TypeNames]) -> FxHashSet<&'a str> {
    let declared = files.par_iter().flat_map_iter(|types| &types.declared);
    let special = declared.filter(|(_, alias_kind)| matches!(alias_kind, AliasKind::Any | AliasKind::Brand));
    let mut pending: Vec<&str> = special.map(|(name, _)| last_word(name)).collect();
    let mut renamings: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    if !pending.is_empty() {
        for (old, new) in files.par_iter().flat_map_iter(|types| renamings_in(types)).collect::<Vec<_>>() {
            renamings.entry(old).or_default().push(new);
        }
    }
    let mut candidates = FxHashSet::default();
    while let Some(name) = pending.pop() {
        if candidates.insert(name) {
            pending.extend(renamings.remove(name).into_iter().flatten());
        }
    }
    candidates
}

/// Lists the old and the new name of each alias and export that renames a type.
fn renamings_in(types: &TypeNames) -> impl Iterator<Item = (&str, &str)> {
    let aliases = types
        .declared
        .iter()
        .flat_map(|(name, alias_kind)| alias_kind.targets().iter().map(move |target| (name, target)));
    let named = aliases.chain(&types.exports);
    let pairs = named.map(|(name, target)| (last_word(&types.targets[*target as usize].name), last_word(name)));
    pairs.filter(|(old, new)| old != new)
}
