//! Compares two snapshots: their hatches, their flags, and the files that they check.

use rustc_hash::FxHashSet;

use super::flag_changes::{self, FlagChanges};
use super::hatches::{self, HatchPairs};
use super::renames::Renames;
use super::{Snapshot, Texts};
use crate::rules::Finding;
use crate::score::rounded;
use crate::workspace::Role;

pub struct Comparison<'a> {
    pub old: &'a Snapshot,
    pub new: &'a Snapshot,
    pub added: Vec<&'a Finding>,
    pub removed: Vec<&'a Finding>,
    /// For each hatch of the new side, the index of the old hatch that it was.
    pub earlier_hatches: Vec<Option<usize>>,
    pub flags: FlagChanges,
    /// The new paths of the files that a compiler checked before the change, and that none checks now.
    pub unchecked: Vec<&'a str>,
    pub renames: Renames<'a>,
}

impl<'a> Comparison<'a> {
    pub fn new(old: &'a Snapshot, new: &'a Snapshot, texts: &Texts) -> Self {
        let renames = Renames::of(old, new, texts);
        let flags = flag_changes::between(old, new, &renames.earlier);
        let unchecked = no_longer_checked(old, new, &renames);
        let HatchPairs { removed, added, earlier } = hatches::pair([old, new], &renames, texts, &FxHashSet::default());
        Self { old, new, added, removed, earlier_hatches: earlier, flags, unchecked, renames }
    }

    /// Returns the removed and the added hatches, as they would be if the new side lacked those at these indices.
    pub fn hatches_without(&self, texts: &Texts, set_aside: &FxHashSet<usize>) -> (Vec<&'a Finding>, Vec<&'a Finding>) {
        let pairs = hatches::pair([self.old, self.new], &self.renames, texts, set_aside);
        (pairs.removed, pairs.added)
    }

    /// Returns the old version of a file of the new side.
    pub fn earlier(&self, file: usize) -> Option<&'a super::snapshot::File> {
        self.renames.earlier[file].map(|earlier| &self.old.files[earlier])
    }

    /// Explains why the two scores cannot be compared, if they cannot.
    pub fn mismatch(&self) -> Option<String> {
        let (old, new) = (self.old, self.new);
        (old.scoring() != new.scoring()).then(|| {
            format!(
                "the scores cannot be compared: {} has {}, and {} has {}",
                old.name,
                old.describe_scoring(),
                new.name,
                new.describe_scoring()
            )
        })
    }

    pub fn score_change(&self) -> Option<f64> {
        self.mismatch().is_none().then_some(rounded(self.new.scores?.total - self.old.scores?.total))
    }
}

fn no_longer_checked<'a>(old: &Snapshot, new: &'a Snapshot, renames: &Renames<'a>) -> Vec<&'a str> {
    // If only the old side lacks a base config, it only guessed which files the project has.
    let still_unknown: FxHashSet<&str> =
        new.projects.iter().filter(|project| !project.unknown.is_empty()).map(|project| &*project.path).collect();
    let was_checked = |earlier: usize| {
        let project = old.files[earlier].project.map(|project| &old.projects[project]);
        project.is_some_and(|project| project.unknown.is_empty() || still_unknown.contains(&*project.path))
    };
    let is_lost = |(file, earlier): &(&super::snapshot::File, &Option<usize>)| {
        let was_written = |earlier: usize| old.files[earlier].role != Role::Generated;
        file.project.is_none() && earlier.is_some_and(|earlier| was_checked(earlier) && was_written(earlier))
    };
    let listed = new.files.iter().zip(&renames.earlier).filter(is_lost).map(|(file, _)| &*file.path);
    let javascript = renames
        .unlisted
        .iter()
        .filter(|(now, before)| new.unchecked_javascript.contains(**now) && old.find(before).is_some_and(was_checked));
    let mut unchecked: Vec<&str> = listed.chain(javascript.map(|(now, _)| *now)).collect();
    unchecked.sort_unstable();
    unchecked
}
