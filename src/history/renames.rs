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
        let (earlier, later) = (vec![None; new.files.len()], vec![None; old.files.len()]);
        let mut renames = Self { earlier, later, unlisted: FxHashMap::default() };
        renames.pair_by_facts([old, new]);
        let (removed, mut added) = (unpaired(old, new, &renames.later), unpaired(new, old, &renames.earlier));
        let mut by_stem: FxHashMap<&str, usize> = removed.iter().map(|it| without_extension(it.0)).zip(0..).collect();
        let mut pairs = Vec::new();
        added.retain(|is| by_stem.remove(without_extension(is.0)).map(|at| pairs.push((removed[at], *is))).is_none());
        let paired: FxHashSet<&str> = pairs.iter().map(|(was, _)| was.0).collect();
        let removed: Vec<_> = removed.into_iter().filter(|was| !paired.contains(was.0)).collect();
        let [old_paths, new_paths] =
            [&removed, &added].map(|files| files.iter().map(|file| file.0).collect::<Vec<_>>());
        pairs.extend(
            similarity::pairs(texts, &old_paths, &new_paths).into_iter().map(|(was, is)| (removed[was], added[is])),
        );
        for pair in pairs {
            match pair {
                ((_, Some(was)), (_, Some(is))) => renames.link(was, is),
                ((was, _), (is, _)) => _ = renames.unlisted.insert(is, was),
            }
        }
        renames
    }

    /// Pairs files by path, name and size, which a saved report has too.
    fn pair_by_facts(&mut self, sides: [&'a Snapshot; 2]) {
        let has_scans = sides[0].files.first().is_some_and(|file| file.scan.is_some());
        self.pair_by(sides, |file| Some(file.path.as_str()));
        self.pair_by(sides, |file| Some(without_extension(&file.path)));
        self.pair_by(sides, |file| Some((path::name_of(&file.path), file.identifiers)));
        self.pair_by(sides, |file| {
            (file.identifiers > 0)
                .then(|| (file.identifiers, file.lines, file.outline().filter(|_| has_scans).map(Outline::sizes)))
        });
        self.pair_by(sides, |file| {
            Some(path::name_of(&file.path)).filter(|name| !name.starts_with("index.")).map(|name| (name, file.role))
        });
    }

    /// Pairs two files if each is the only unpaired file with that key on its side.
    fn pair_by<K: Eq + Hash>(&mut self, sides: [&'a Snapshot; 2], key: impl Fn(&'a File) -> Option<K>) {
        let mut groups: FxHashMap<K, [Vec<usize>; 2]> = FxHashMap::default();
        for (side, partners) in [&self.later, &self.earlier].into_iter().enumerate() {
            for (at, file) in sides[side].files.iter().enumerate().filter(|(at, _)| partners[*at].is_none()) {
                key(file).into_iter().for_each(|key| groups.entry(key).or_default()[side].push(at));
            }
        }
        for [old, new] in groups.values() {
            if let ([was], [is]) = (&old[..], &new[..]) {
                self.link(*was, *is);
            }
        }
    }

    fn link(&mut self, was: usize, is: usize) {
        (self.later[was], self.earlier[is]) = (Some(is), Some(was));
    }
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

fn without_extension(file: &str) -> &str {
    file.rsplit_once('.').map_or(file, |(stem, _)| stem)
}
