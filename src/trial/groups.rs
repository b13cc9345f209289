//! Group testing. Each fix is put in a different set of groups, so the groups in which an error shows identify its cause.

use std::collections::BTreeMap;

use super::{ErrorId, Fix};

/// With this many times more sets of groups than fixes, an error with several causes seldom points at an innocent fix.
const SPARE_SETS: usize = 2;
/// A fix is compared with this many fixes before it, when its groups are chosen among this many sets.
const NEIGHBOURS: usize = 6;
const CHOICES: usize = 200;

pub struct Groups<'f> {
    fixes: &'f [&'f Fix],
    /// The number of groups grows with the logarithm of the number of fixes.
    pub count: usize,
    /// For each fix, one bit for each group that it is in.
    sets: Vec<u64>,
}

impl<'f> Groups<'f> {
    /// The fixes are sorted by file and position. Fixes that conflict never share a group.
    pub fn new(fixes: &'f [&'f Fix]) -> Self {
        let groups_per_fix = |count: usize| count.div_ceil(3);
        let sets_of =
            |count: usize| (0..groups_per_fix(count)).fold(1, |all, taken| all * (count - taken) / (taken + 1));
        let count = (6..).find(|count| sets_of(*count) >= SPARE_SETS * fixes.len()).unwrap_or(0);
        if fixes.len() <= count {
            return Self { fixes, count: fixes.len(), sets: (0..fixes.len()).map(|group| 1 << group).collect() };
        }
        let mut unused: Vec<u64> =
            (0..1_u64 << count).filter(|set| set.count_ones() as usize == groups_per_fix(count)).collect();
        unused.sort_by_cached_key(|set| xxhash_rust::xxh3::xxh3_64(&set.to_le_bytes()));
        let mut sets: Vec<u64> = Vec::new();
        for (at, fix) in fixes.iter().enumerate() {
            // Fixes in one statement can hide each other's errors, so they share as few groups as they can.
            let earlier = fixes[..at].iter().zip(&sets).rev().take_while(|(other, _)| other.file == fix.file);
            let taken =
                earlier.clone().filter(|(other, _)| other.conflicts_with(fix)).fold(0, |all, (_, set)| all | set);
            let near = earlier.take(NEIGHBOURS).filter(|(other, _)| other.statement == fix.statement);
            let sharing = |set: u64| {
                ((set & taken).count_ones(), near.clone().map(|(_, theirs)| (set & theirs).count_ones()).sum::<u32>())
            };
            let best = (unused.len().saturating_sub(CHOICES)..unused.len()).rev().min_by_key(|at| sharing(unused[*at]));
            sets.push(unused.swap_remove(best.unwrap_or(0)) & !taken);
        }
        Self { fixes, count, sets }
    }

    pub fn members(&self, group: usize) -> impl Iterator<Item = &'f Fix> {
        self.fixes.iter().zip(&self.sets).filter(move |(_, set)| *set >> group & 1 == 1).map(|(fix, _)| *fix)
    }

    /// Takes each error with the set of groups in which it showed, and gives it with the index of each fix that causes it.
    pub fn culprits<'e>(&self, errors: &'e BTreeMap<ErrorId, u64>) -> Vec<(&'e ErrorId, usize)> {
        let by_set: BTreeMap<u64, usize> = self.sets.iter().copied().zip(0..).collect();
        let mut found = Vec::new();
        for (error, shown) in errors {
            if let Some(culprit) = by_set.get(shown) {
                found.push((error, *culprit));
                continue;
            }
            // Several fixes cause it. A suspect is a fix that is in no group where the error stayed away.
            let suspects: Vec<usize> =
                (0..self.sets.len()).filter(|at| self.sets[*at] != 0 && self.sets[*at] & !shown == 0).collect();
            let (covered, shared) = suspects
                .iter()
                .map(|at| self.sets[*at])
                .fold((0, 0), |(covered, shared), set| (covered | set, shared | (covered & set)));
            let is_guilty = |at: &usize| {
                let (fix, is_alone_in_a_group) = (self.fixes[*at], covered == *shown && self.sets[*at] & !shared != 0);
                is_alone_in_a_group || (fix.file == error.file && fix.statement.contains(&error.offset))
            };
            found.extend(suspects.into_iter().filter(is_guilty).map(|at| (error, at)));
        }
        found
    }
}
