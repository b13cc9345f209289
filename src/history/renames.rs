//! Tells which file of the old snapshot each file of the new one was, with no help from git.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::Snapshot;
use super::snapshot::File;
use crate::tree::path;

/// For each file of `new`, its index in `old`.
pub(super) fn ancestry(old: &Snapshot, new: &Snapshot) -> Vec<Option<usize>> {
    let mut pairing =
        Pairing { old, new, earlier: vec![None; new.files.len()], is_taken: vec![false; old.files.len()] };
    pairing.by(|file| Some(file.path.as_str()));
    pairing.by(|file| Some(without_extension(&file.path)));
    pairing.by(|file| Some((path::name_of(&file.path), file.identifiers)));
    pairing.by(|file| {
        (file.identifiers > 0).then(|| {
            (
                file.identifiers,
                file.lines,
                file.scan.as_ref().filter(|_| is_live(old)).map(|scan| scan.syntax.outline.clone()),
            )
        })
    });
    pairing.by(|file| {
        Some(path::name_of(&file.path)).filter(|name| !name.starts_with("index.")).map(|name| (name, file.role))
    });
    pairing.earlier
}

fn is_live(snapshot: &Snapshot) -> bool {
    snapshot.files.first().is_some_and(|file| file.scan.is_some())
}

pub(super) fn without_extension(file: &str) -> &str {
    file.rsplit_once('.').map_or(file, |(stem, _)| stem)
}

struct Pairing<'a> {
    old: &'a Snapshot,
    new: &'a Snapshot,
    earlier: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl<'a> Pairing<'a> {
    /// Pairs the files that are the only ones left on their side with their key.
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
