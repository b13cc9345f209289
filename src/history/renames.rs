//! Pairs the files of two snapshots, including renamed ones. It does not use git, so it works for saved reports too.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::snapshot::File;
use super::{Snapshot, Texts, similarity};
use crate::syntax::Outline;
use crate::tree::path;

pub struct Renames<'a> {
    /// For each file of the new side, its index on the old side.
    pub earlier: Vec<Option<usize>>,
    /// For each file of the old side, its index on the new side.
    pub later: Vec<Option<usize>>,
    /// Maps a new path to its old path, for pairs in which one file is unchecked JavaScript, ignored or unreadable.
    pub unlisted: FxHashMap<&'a str, &'a str>,
}

impl<'a> Renames<'a> {
    pub(super) fn of(old: &'a Snapshot, new: &'a Snapshot, texts: &Texts) -> Self {
        let mut earlier = pair_by_facts(old, new);
        let (removed, added) = (unpaired(old, new, &inverse(&earlier, old)), unpaired(new, old, &earlier));
        let mut by_stem: FxHashMap<&str, usize> = removed.iter().map(|it| without_extension(it.0)).zip(0..).collect();
        let mut pairs = Vec::new();
        let mut added = added;
        added.retain(|is| by_stem.remove(without_extension(is.0)).map(|at| pairs.push((removed[at], *is))).is_none());
        let paired: FxHashSet<&str> = pairs.iter().map(|(was, _)| was.0).collect();
        let removed: Vec<_> = removed.into_iter().filter(|was| !paired.contains(was.0)).collect();
        let [old_paths, new_paths] =
            [&removed, &added].map(|files| files.iter().map(|file| file.0).collect::<Vec<_>>());
        pairs.extend(
            similarity::pairs(texts, &old_paths, &new_paths).into_iter().map(|(was, is)| (removed[was], added[is])),
        );
        let mut unlisted = FxHashMap::default();
        for pair in pairs {
            match pair {
                ((_, Some(was)), (_, Some(is))) => earlier[is] = Some(was),
                ((was, _), (is, _)) => _ = unlisted.insert(is, was),
            }
        }
        Self { later: inverse(&earlier, old), earlier, unlisted }
    }
}

fn inverse(earlier: &[Option<usize>], old: &Snapshot) -> Vec<Option<usize>> {
    let mut later = vec![None; old.files.len()];
    earlier.iter().zip(0..).for_each(|(was, is)| was.iter().for_each(|was| later[*was] = Some(is)));
    later
}

/// Returns the paths that only `own` has. A file that the snapshot lists comes with its index.
fn unpaired<'a>(own: &'a Snapshot, other: &'a Snapshot, partners: &[Option<usize>]) -> Vec<(&'a str, Option<usize>)> {
    let listed = own.files.iter().enumerate().filter(|(at, _)| partners[*at].is_none());
    let unlisted = own.unchecked_javascript.difference(&other.unchecked_javascript);
    let unlisted = unlisted.chain(own.unseen.difference(&other.unseen)).map(|file| (file.as_str(), None));
    let mut all: Vec<_> = listed.map(|(at, file)| (file.path.as_str(), Some(at))).chain(unlisted).collect();
    all.sort_unstable();
    all
}

/// Pairs files by path, name and size, which a saved report has too.
fn pair_by_facts(old: &Snapshot, new: &Snapshot) -> Vec<Option<usize>> {
    let mut pairing =
        FilePairing { old, new, earlier: vec![None; new.files.len()], is_taken: vec![false; old.files.len()] };
    pairing.by(|file| Some(file.path.as_str()));
    pairing.by(|file| Some(without_extension(&file.path)));
    pairing.by(|file| Some((path::name_of(&file.path), file.identifiers)));
    pairing.by(|file| {
        (file.identifiers > 0)
            .then(|| (file.identifiers, file.lines, file.outline().filter(|_| has_scans(old)).map(Outline::sizes)))
    });
    pairing.by(|file| {
        Some(path::name_of(&file.path)).filter(|name| !name.starts_with("index.")).map(|name| (name, file.role))
    });
    pairing.earlier
}

fn has_scans(snapshot: &Snapshot) -> bool {
    snapshot.files.first().is_some_and(|file| file.scan.is_some())
}

fn without_extension(file: &str) -> &str {
    file.rsplit_once('.').map_or(file, |(stem, _)| stem)
}

struct FilePairing<'a> {
    old: &'a Snapshot,
    new: &'a Snapshot,
    earlier: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl<'a> FilePairing<'a> {
    /// Pairs two files if each is the only unpaired file with that key on its side.
    fn by<K: Eq + Hash>(&mut self, key: impl Fn(&'a File) -> Option<K>) {
        let mut sides: FxHashMap<K, [Vec<usize>; 2]> = FxHashMap::default();
        let old = self.old.files.iter().enumerate().filter(|(at, _)| !self.is_taken[*at]).map(|file| (0, file));
        let new = self.new.files.iter().enumerate().filter(|(at, _)| self.earlier[*at].is_none()).map(|file| (1, file));
        for (side, (at, file)) in old.chain(new) {
            key(file).into_iter().for_each(|key| sides.entry(key).or_default()[side].push(at));
        }
        for [old, new] in sides.values() {
            if let ([old], [new]) = (&old[..], &new[..]) {
                (self.earlier[*new], self.is_taken[*old]) = (Some(*old), true);
            }
        }
    }
}
