//! Finds the fixes behind the failures of one proof.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, Ordering};

use super::Search;
use crate::compiler::{in_turns, side_by_side};
use crate::trial::groups::Groups;
use crate::trial::{Blame, ErrorId, Failures, Fix, Proof, Stop};

/// This many of the fixes around an error are left out in turn.
const MOST_NEIGHBOURS: usize = 4;
/// That is done for this many errors of one file.
const MOST_ERRORS_PER_FILE: usize = 3;

/// By the index of a fix, the failures that it causes.
pub type Culprits = BTreeMap<usize, Failures>;

impl<'a> Search<'a> {
    /// Gives the fixes that are known to cause failures without any further trial.
    pub(super) fn evident_culprits(&self, blame: Blame, chosen: &[usize], failures: &Failures) -> Culprits {
        let mut found = Culprits::new();
        for (id, failure) in failures {
            let in_file = self.in_file(chosen, &id.file);
            let culprit = match chosen {
                [only] => Some(*only),
                _ if failure.names_fix => in_file.clone().find(|at| self.fixes[*at].target == id.offset),
                _ if blame == Blame::Nearby => in_file
                    .filter(|at| self.fixes[*at].statement.contains(&id.offset))
                    .min_by_key(|at| self.fixes[*at].target.abs_diff(id.offset)),
                _ => None,
            };
            culprit.into_iter().for_each(|at| _ = found.entry(at).or_default().insert(id.clone(), failure.clone()));
        }
        found
    }

    /// Gives the fixes that further trials show to cause failures. `open` also has the alternatives of the `chosen`.
    pub(super) fn tested_culprits(
        &self,
        proof: &dyn Proof,
        open: &[usize],
        chosen: &[usize],
        failures: &Failures,
    ) -> Result<Culprits, Stop> {
        let files: BTreeSet<&str> = failures.keys().map(|id| &*id.file).collect();
        match proof.blame() {
            Blame::Anywhere => self.test_groups(proof, open, failures),
            Blame::Nearby => {
                let near: Vec<usize> =
                    chosen.iter().copied().filter(|at| files.contains(&*self.fixes[*at].file)).collect();
                match self.test_groups(proof, &near, failures)? {
                    none if none.is_empty() && near.len() < chosen.len() => self.test_groups(proof, chosen, failures),
                    found => Ok(found),
                }
            }
            Blame::Bisect => {
                let passes =
                    |some: &[usize]| Ok::<_, Stop>(self.try_out(proof, &self.with_accepted(some), None)?.is_empty());
                Ok(bisect(chosen, passes)?.into_iter().map(|at| (at, failures.clone())).collect())
            }
        }
    }

    /// Finds the causes of failures among the suspects, by one round of group testing.
    pub fn test_groups(&self, proof: &dyn Proof, suspects: &[usize], failures: &Failures) -> Result<Culprits, Stop> {
        let (fixes, accepted) = (Vec::from_iter(suspects.iter().map(|at| &self.fixes[*at])), self.accepted_fixes());
        let groups = Groups::new(&fixes);
        let has_stopped = AtomicBool::new(false);
        let test = |group: usize| {
            // A checker that has timed out would do so again for each group.
            if has_stopped.load(Ordering::Relaxed) {
                return Ok(Failures::new());
            }
            (self.show_progress)(format!("group {} of {}", group + 1, groups.count));
            let members: Vec<&Fix> = accepted.iter().copied().chain(groups.members(group)).collect();
            self.try_out(proof, &members, Some(failures)).inspect_err(|_| has_stopped.store(true, Ordering::Relaxed))
        };
        let (mut shown, mut details) = (BTreeMap::<ErrorId, u64>::new(), Failures::new());
        for (group, result) in in_turns(self.jobs, Vec::from_iter(0..groups.count), test).into_iter().enumerate() {
            for (id, failure) in result? {
                *shown.entry(id.clone()).or_default() |= 1 << group;
                details.insert(id, failure);
            }
        }
        let mut found: Culprits = BTreeMap::new();
        for (id, at) in groups.culprits(&shown) {
            found.entry(suspects[at]).or_default().insert(id.clone(), details[id].clone());
        }
        Ok(found)
    }

    /// Leaves out the fixes around an error one after another, and blames the one with which the error goes.
    ///
    /// Group testing misses an error that takes several fixes at once. Such fixes mostly lie close to it.
    pub(super) fn leave_out_neighbours(
        &self,
        proof: &dyn Proof,
        chosen: &[usize],
        failures: &Failures,
    ) -> Result<Culprits, Stop> {
        let (mut found, mut unexplained) = (Culprits::new(), failures.clone());
        for _ in 0..MOST_ERRORS_PER_FILE {
            let kept = Vec::from_iter(chosen.iter().copied().filter(|at| !found.contains_key(at)));
            // The errors of one file may share a cause, so they take turns.
            let mut firsts = Vec::from_iter(unexplained.keys().cloned());
            firsts.dedup_by(|a, b| a.file == b.file);
            let ranked = |id: &ErrorId| self.by_distance(self.in_file(&kept, &id.file).collect(), id);
            let mut suspects = BTreeMap::from_iter(firsts.iter().map(|id| (id, ranked(id))));
            for counts in Vec::from_iter(1..=MOST_NEIGHBOURS).chunks(self.jobs) {
                suspects.retain(|_, near| near.len() >= counts[0]);
                let mut asked = unexplained.clone();
                asked.retain(|id, _| suspects.keys().any(|first| first.file == id.file));
                if asked.is_empty() {
                    break;
                }
                let results = side_by_side(counts, |count| {
                    let left_out = BTreeSet::from_iter(suspects.values().flat_map(|near| near.iter().take(*count)));
                    let rest = Vec::from_iter(kept.iter().copied().filter(|at| !left_out.contains(at)));
                    self.try_out(proof, &self.with_accepted(&rest), Some(&asked))
                });
                for (count, left) in counts.iter().zip(results) {
                    let left = left?;
                    let explained = suspects.extract_if(.., |id, near| near.len() >= *count && !left.contains_key(id));
                    for (first, near) in explained {
                        let gone = unexplained.extract_if(.., |id, _| id.file == first.file && !left.contains_key(id));
                        found.insert(near[count - 1], gone.collect());
                    }
                }
            }
            firsts.iter().for_each(|id| _ = unexplained.remove(id));
        }
        Ok(found)
    }

    /// Gives the targets of this many fixes nearest to each failure.
    pub(super) fn nearest(&self, chosen: &[usize], failures: &Failures, reach: usize) -> BTreeSet<(&'a str, usize)> {
        let near = |id: &ErrorId| {
            let in_file: Vec<usize> = self.in_file(chosen, &id.file).collect();
            let ranked = self.by_distance(if in_file.len() >= reach { in_file } else { chosen.to_vec() }, id);
            ranked.into_iter().take(reach).map(|at| self.target(at))
        };
        failures.keys().flat_map(near).collect()
    }

    /// Sorts fixes: first those in the error's statement, then those in its file, then those in files with a similar path.
    fn by_distance(&self, mut fixes: Vec<usize>, id: &ErrorId) -> Vec<usize> {
        fixes.sort_by_cached_key(|at| {
            let fix = &self.fixes[*at];
            let shared = fix.file.bytes().zip(id.file.bytes()).take_while(|(a, b)| a == b).count();
            (std::cmp::Reverse(shared), !fix.statement.contains(&id.offset), fix.target.abs_diff(id.offset))
        });
        fixes
    }
}

/// Gives the items that must go for the rest to pass. All of them together are known to fail, and none at all to pass.
pub fn bisect<T: Copy, E>(items: &[T], mut passes: impl FnMut(&[T]) -> Result<bool, E>) -> Result<Vec<T>, E> {
    let (mut kept, mut dropped) = (Vec::new(), Vec::new());
    // Each part comes with the number of dropped items at which it is known to fail.
    let mut parts = vec![(items, Some(0))];
    while let Some((part, fails_at)) = parts.pop() {
        if fails_at != Some(dropped.len()) && passes(&[&kept, part].concat())? {
            kept.extend(part);
        } else if part.len() <= 1 {
            dropped.extend(part);
        } else {
            // If the first half passes whole, the second is to blame.
            let (first, second) = part.split_at(part.len() / 2);
            parts.extend([(second, Some(dropped.len())), (first, None)]);
        }
    }
    Ok(dropped)
}

#[test]
fn bisection_drops_only_what_it_must() {
    let mut trials = 0;
    let passes = |some: &[usize]| {
        trials += 1;
        Ok::<_, ()>(!(some.contains(&5) || (some.contains(&40) && some.contains(&41))))
    };
    assert_eq!(bisect(&Vec::from_iter(0..64), passes), Ok(vec![5, 41]));
    assert!(trials <= 18, "{trials}");
}
