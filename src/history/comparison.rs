//! What changed between two snapshots.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flag_changes::{self, FlagChanges};
use super::renames::{ancestry, without_extension};
use super::{Snapshot, matching};
use crate::rules::Finding;
use crate::score::rounded;
use crate::workspace::Role;

pub struct Comparison<'a> {
    pub old: &'a Snapshot,
    pub new: &'a Snapshot,
    pub added: Vec<&'a Finding>,
    pub removed: Vec<&'a Finding>,
    pub flags: FlagChanges,
    /// Files that a compiler checked before and none checks now, by their new paths.
    pub unchecked: Vec<&'a str>,
}

impl<'a> Comparison<'a> {
    pub fn new(old: &'a Snapshot, new: &'a Snapshot) -> Self {
        let ancestry = ancestry(old, new);
        let (removed, added) = matching::unmatched(old, new, &ancestry);
        // A hatch of a rule, a file or a part that the other side did not look at may well have been there.
        let only_in = |own: &'a Snapshot, other: &Snapshot, hatches: Vec<usize>| {
            let is_seen = |path: &String| !other.unseen.contains(path) && !other.unchecked_javascript.contains(path);
            let is_exact = |path: &String| other.files.binary_search_by(|file| file.path.cmp(path)).is_ok();
            let hatches = hatches.into_iter().map(|index| &own.hatches[index]);
            hatches
                .filter(|hatch| is_seen(&own.file_of(hatch).path) || is_exact(&own.file_of(hatch).path))
                .filter(|hatch| other.scanned.could_see(hatch))
                .collect()
        };
        Self {
            old,
            new,
            added: only_in(new, old, added),
            removed: only_in(old, new, removed),
            flags: flag_changes::between(old, new, &ancestry),
            unchecked: no_longer_checked(old, new, &ancestry),
        }
    }

    /// Why the two scores do not compare.
    pub fn mismatch(&self) -> Option<String> {
        let (old, new) = (self.old, self.new);
        (old.yardstick() != new.yardstick()).then(|| {
            format!(
                "the scores do not compare: {} has {}, and {} has {}",
                old.name,
                old.yardstick_name(),
                new.name,
                new.yardstick_name()
            )
        })
    }

    pub fn score_change(&self) -> Option<f64> {
        self.mismatch().is_none().then_some(rounded(self.new.scores?.total - self.old.scores?.total))
    }
}

fn no_longer_checked<'a>(old: &Snapshot, new: &'a Snapshot, ancestry: &[Option<usize>]) -> Vec<&'a str> {
    // With a base that only the old side lacks, that side merely assumed which files its project has.
    let still_unknown: FxHashSet<&str> =
        new.projects.iter().filter(|project| !project.unknown.is_empty()).map(|project| &*project.path).collect();
    let was_checked = |earlier: usize| {
        let project = old.files[earlier].project.map(|project| &old.projects[project]);
        project.is_some_and(|project| project.unknown.is_empty() || still_unknown.contains(&*project.path))
    };
    let listed =
        new.files.iter().zip(ancestry).filter(|(file, _)| file.project.is_none() && file.role != Role::Generated);
    let mut unchecked: Vec<&str> =
        listed.filter(|(_, earlier)| earlier.is_some_and(was_checked)).map(|(file, _)| &*file.path).collect();

    let surviving: FxHashSet<usize> = ancestry.iter().flatten().copied().collect();
    let gone = (0..old.files.len()).filter(|earlier| !surviving.contains(earlier));
    let gone_by_stem: FxHashMap<&str, usize> =
        gone.map(|earlier| (without_extension(&old.files[earlier].path), earlier)).collect();
    let javascript = new.unchecked_javascript.iter().filter(|file| !old.unchecked_javascript.contains(*file));
    unchecked.extend(
        javascript
            .filter(|file| gone_by_stem.get(without_extension(file)).is_some_and(|earlier| was_checked(*earlier)))
            .map(String::as_str),
    );
    unchecked.sort_unstable();
    unchecked
}
