//! Finds which of many proposals do harm, in a number of trials that grows with the logarithm of their number.
//!
//! Each proposal takes part in its own few of a round's trials. An objection that shows in just those trials names it.

use std::collections::{BTreeMap, BTreeSet};

use super::proposal::Proposal;
use super::stage::ErrorPlace;

/// What is wrong with a set of proposals that is not wrong without them.
pub type Objections = BTreeSet<ErrorPlace>;

pub trait Judge {
    /// Why no verdict can be had.
    type Stop;

    /// The project's own checker, on each set.
    fn objections(&self, sets: &[Vec<&Proposal>]) -> Result<Vec<Objections>, Self::Stop>;

    /// The same more cheaply and less surely, where there is a way.
    fn guesses(&self, sets: &[Vec<&Proposal>]) -> Option<Vec<Objections>>;
}

/// With this many times more codes than proposals, a garbled pattern seldom names an innocent one.
const SPARE_CODES: usize = 4;

pub struct Search<'a, J> {
    proposals: &'a [Proposal],
    judge: &'a J,
    /// Indices of the proposals that nothing speaks against yet, in order.
    pub open: Vec<usize>,
}

impl<'a, J: Judge> Search<'a, J> {
    /// The proposals are in the order of their files.
    pub fn new(proposals: &'a [Proposal], judge: &'a J) -> Self {
        Self { proposals, judge, open: (0..proposals.len()).collect() }
    }

    /// One round of trials over all that is open, for when most of it will do harm.
    pub fn screen(&mut self) -> Result<(), J::Stop> {
        self.round(true).map(drop)
    }

    /// Returns whether it went by guesses.
    fn round(&mut self, may_guess: bool) -> Result<bool, J::Stop> {
        if self.open.is_empty() {
            return Ok(false);
        }
        let (trials, codes) = self.codes();
        let in_trial = |trial: usize| self.open.iter().zip(&codes).filter(move |(_, code)| *code >> trial & 1 == 1);
        let sets: Vec<_> =
            (0..trials).map(|trial| self.pick(&self.compatible(in_trial(trial).map(|(at, _)| *at)))).collect();
        let guessed = may_guess.then(|| self.judge.guesses(&sets)).flatten();
        let is_guessed = guessed.is_some();
        let mut patterns: BTreeMap<ErrorPlace, u64> = BTreeMap::new();
        for (trial, objections) in guessed.map_or_else(|| self.judge.objections(&sets), Ok)?.into_iter().enumerate() {
            objections.into_iter().for_each(|objection| *patterns.entry(objection).or_default() |= 1 << trial);
        }
        let by_code: BTreeMap<u64, usize> = codes.iter().copied().zip(self.open.iter().copied()).collect();
        let mut guilty = BTreeSet::new();
        for (objection, pattern) in &patterns {
            match by_code.get(pattern) {
                Some(culprit) => _ = guilty.insert(*culprit),
                // Several cause it. Those in its statement are surely among them, if it never stays away when they take part.
                None => guilty.extend(self.in_file(&self.open, &objection.file).filter_map(|(place, at)| {
                    (codes[place] & !pattern == 0 && self.proposals[at].statement.contains(&objection.offset))
                        .then_some(at)
                })),
            }
        }
        self.open.retain(|at| !guilty.contains(at));
        Ok(is_guessed)
    }

    /// The open proposals that the project's own checker lets pass together. Its last trial is of just those.
    pub fn confirm(&mut self, is_screened: bool) -> Result<Vec<usize>, J::Stop> {
        let (mut may_guess, mut is_checked_by_round, mut reach) = (!is_screened, false, 1);
        for attempt in 0.. {
            let chosen = self.chosen();
            let objections = if chosen.is_empty() {
                Objections::new()
            } else {
                self.judge.objections(&[self.pick(&chosen)])?.remove(0)
            };
            if objections.is_empty() {
                return Ok(chosen);
            }
            let beside = |objection: &ErrorPlace| {
                self.nearest(&chosen, objection).next().filter(|at| {
                    self.proposals[*at].file == objection.file
                        && self.proposals[*at].statement.contains(&objection.offset)
                })
            };
            let mut guilty: BTreeSet<usize> = objections.iter().filter_map(beside).collect();
            let is_explained = objections.iter().all(|objection| beside(objection).is_some());
            if !is_checked_by_round
                && chosen.len() > 1
                && (may_guess || attempt > 1 || guilty.is_empty())
                && !(is_explained && attempt == 0)
            {
                is_checked_by_round = !self.round(std::mem::take(&mut may_guess))?;
                continue;
            }
            if is_checked_by_round || chosen.len() == 1 {
                // What is left takes several proposals at once. Doubling the reach keeps the trials few.
                guilty.extend(objections.iter().flat_map(|objection| self.nearest(&chosen, objection).take(reach)));
                reach *= 2;
            }
            self.open.retain(|at| !guilty.contains(at));
        }
        Ok(Vec::new())
    }

    /// The first open proposal of each subject.
    pub fn chosen(&self) -> Vec<usize> {
        self.compatible(self.open.iter().copied())
    }

    fn compatible(&self, indices: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut kept: Vec<usize> = Vec::new();
        for at in indices {
            let proposal = &self.proposals[at];
            let mut earlier =
                kept.iter().rev().map(|at| &self.proposals[*at]).take_while(|other| other.file == proposal.file);
            if !earlier.any(|other| other.excludes(proposal)) {
                kept.push(at);
            }
        }
        kept
    }

    fn pick(&self, indices: &[usize]) -> Vec<&'a Proposal> {
        indices.iter().map(|at| &self.proposals[*at]).collect()
    }

    /// Each with its place among `indices`.
    fn in_file<'s>(&'s self, indices: &'s [usize], file: &'s str) -> impl Iterator<Item = (usize, usize)> + 's {
        let from = indices.partition_point(|at| self.proposals[*at].file.as_str() < file);
        (from..).zip(indices[from..].iter().copied()).take_while(move |(_, at)| self.proposals[*at].file == file)
    }

    /// Those in its statement, then in its file, then in the files whose paths are most like it.
    fn nearest(&self, chosen: &[usize], objection: &ErrorPlace) -> impl Iterator<Item = usize> + use<J> {
        let mut ranked = chosen.to_vec();
        ranked.sort_by_cached_key(|at| {
            let proposal = &self.proposals[*at];
            let shared = proposal.file.bytes().zip(objection.file.bytes()).take_while(|(a, b)| a == b).count();
            let is_elsewhere = proposal.file != objection.file;
            (
                is_elsewhere,
                std::cmp::Reverse(shared),
                !proposal.statement.contains(&objection.offset),
                proposal.distance_to(objection.offset),
            )
        });
        ranked.into_iter()
    }

    /// The number of trials, and for each open proposal a bit for each trial that it takes part in.
    fn codes(&self) -> (usize, Vec<u64>) {
        let count = self.open.len();
        let choices = |trials: usize| (0..trials / 3).fold(1, |all, taken| all * (trials - taken) / (taken + 1));
        let trials = (6..).find(|trials| choices(*trials) >= SPARE_CODES * count).unwrap_or(0);
        if count <= trials {
            return (count, (0..count).map(|trial| 1 << trial).collect());
        }
        let mut unused: Vec<u64> =
            (0..1_u64 << trials).filter(|code| code.count_ones() as usize == trials / 3).collect();
        unused.sort_by_cached_key(|code| xxhash_rust::xxh3::xxh3_64(&code.to_le_bytes()));
        let mut codes: Vec<u64> = Vec::new();
        for (place, at) in self.open.iter().enumerate() {
            // Neighbours can hide each other's errors, so they share as few trials as they can.
            let earlier = self.open[..place].iter().zip(&codes).rev().take(6);
            let own = &self.proposals[*at];
            let sharing = |code: u64| -> u32 {
                let cost = |other: &Proposal| {
                    if other.excludes(own) {
                        100
                    } else {
                        u32::from(other.file == own.file && other.statement == own.statement)
                    }
                };
                earlier
                    .clone()
                    .map(|(other, theirs)| cost(&self.proposals[*other]) * (code & theirs).count_ones())
                    .sum()
            };
            let best = (unused.len().saturating_sub(200)..unused.len())
                .rev()
                .min_by_key(|at| sharing(unused[*at]))
                .unwrap_or(0);
            codes.push(unused.swap_remove(best));
        }
        (trials, codes)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::upgrade::rewrite::Splice;

    /// Two in three proposals cause an error in another file, and numbers 0 and 3 only together.
    #[derive(Default)]
    struct FarErrors {
        trials: Cell<usize>,
    }

    impl Judge for FarErrors {
        type Stop = ();

        fn objections(&self, sets: &[Vec<&Proposal>]) -> Result<Vec<Objections>, ()> {
            self.trials.set(self.trials.get() + sets.len());
            let judge = |set: &Vec<&Proposal>| {
                let has = |subject| set.iter().any(|it| it.subject == subject);
                let alone =
                    set.iter().filter(|it| it.subject % 3 != 0).map(|it| ErrorPlace::of_file("z.ts", it.subject));
                alone.chain((has(0) && has(3)).then(|| ErrorPlace::of_file("a.ts", 2))).collect()
            };
            Ok(sets.iter().map(judge).collect())
        }

        fn guesses(&self, _: &[Vec<&Proposal>]) -> Option<Vec<Objections>> {
            None
        }
    }

    #[test]
    fn each_culprit_is_found_among_its_neighbours_in_few_trials() {
        let trials = [30, 300, 3_000].map(|count| {
            let proposals: Vec<_> =
                (0..count).map(|at| Proposal::new("a.ts", vec![Splice::insert(at, "!")], 0..4)).collect();
            let judge = FarErrors::default();
            let mut search = Search::new(&proposals, &judge);
            search.screen().unwrap();
            let kept = search.confirm(true).unwrap();
            assert_eq!(kept, (0..count).step_by(3).filter(|at| *at != 3).collect::<Vec<_>>());
            judge.trials.get()
        });
        assert!(trials[2] <= trials[0] + 10 && trials[2] <= 21, "{trials:?}");
    }
}
