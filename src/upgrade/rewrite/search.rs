//! Finds which of many proposals do harm, in a number of trials that grows with the logarithm of their number.

use std::collections::{BTreeMap, BTreeSet};

use super::proposal::Proposal;
use super::round::Round;
use super::stage::ErrorPlace;

/// What is wrong with a set of proposals that is not wrong without them.
pub type Objections = BTreeSet<ErrorPlace>;

pub trait Judge {
    /// Why no verdict can be had.
    type Stop;

    /// The project's own checker, on each set.
    fn objections(&self, sets: &[Vec<&Proposal>]) -> Result<Vec<Objections>, Self::Stop>;

    /// Which of the `open` proposals do harm, more cheaply and less surely, where there is a way.
    fn guess(&self, proposals: &[Proposal], open: &[usize], are_many: bool) -> Option<BTreeSet<usize>>;
}

/// Up to this many objections are quicker to trace one by one than by a round.
const FEW_OBJECTIONS: usize = 20;

pub struct Search<'a, J> {
    proposals: &'a [Proposal],
    judge: &'a J,
    /// Indices of the proposals that nothing speaks against yet, in order.
    pub open: Vec<usize>,
    /// It gives up on the neighbours of an objection, rather than spend a round on finding its cause.
    pub is_hurried: bool,
}

impl<'a, J: Judge> Search<'a, J> {
    /// The proposals are in the order of their files.
    pub fn new(proposals: &'a [Proposal], judge: &'a J) -> Self {
        Self { proposals, judge, open: (0..proposals.len()).collect(), is_hurried: false }
    }

    /// One round of trials over all that is open, for when most of it will do harm.
    pub fn screen(&mut self) -> Result<(), J::Stop> {
        if self.guess(true) { Ok(()) } else { self.round() }
    }

    /// Returns whether there was a way to.
    fn guess(&mut self, are_many: bool) -> bool {
        let harmful = self.judge.guess(self.proposals, &self.open, are_many);
        harmful.map(|harmful| self.open.retain(|at| !harmful.contains(at))).is_some()
    }

    fn round(&mut self) -> Result<(), J::Stop> {
        let Round { trials, codes } = Round::new(self.proposals, &self.open);
        let in_trial = |trial: usize| self.open.iter().zip(&codes).filter(move |(_, code)| *code >> trial & 1 == 1);
        let sets: Vec<_> =
            (0..trials).map(|trial| self.pick(&self.compatible(in_trial(trial).map(|(at, _)| *at)))).collect();
        let mut patterns: BTreeMap<ErrorPlace, u64> = BTreeMap::new();
        for (trial, objections) in self.judge.objections(&sets)?.into_iter().enumerate() {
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
        Ok(())
    }

    /// The open proposals that the project's own checker lets pass together. Its last trial is of just those.
    pub fn confirm(&mut self) -> Result<Vec<usize>, J::Stop> {
        let (mut may_guess, mut is_checked_by_round, mut reach) = (true, self.is_hurried, 1);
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
            let mut guilty: BTreeSet<usize> = objections.iter().filter_map(|it| self.beside(&chosen, it)).collect();
            let is_explained = objections.iter().all(|objection| self.beside(&chosen, objection).is_some());
            if !is_checked_by_round && chosen.len() > 1 && !(is_explained && attempt == 0) {
                if std::mem::take(&mut may_guess)
                    && self.guess(objections.len() > FEW_OBJECTIONS)
                    && self.chosen() != chosen
                {
                    continue;
                }
                if attempt > 1 || guilty.is_empty() {
                    is_checked_by_round = true;
                    self.round()?;
                    continue;
                }
            }
            if is_checked_by_round || chosen.len() == 1 {
                // What is left takes several proposals at once. Doubling the reach keeps the trials few.
                let mut unexplained: Vec<_> =
                    objections.iter().filter(|it| attempt > 1 || self.beside(&chosen, it).is_none()).collect();
                unexplained.dedup_by(|a, b| a.file == b.file && objections.len() > FEW_OBJECTIONS);
                guilty
                    .extend(unexplained.into_iter().flat_map(|objection| self.nearest(&chosen, objection).take(reach)));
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

    /// The nearest in its statement.
    fn beside(&self, chosen: &[usize], objection: &ErrorPlace) -> Option<usize> {
        let in_file = self.in_file(chosen, &objection.file).map(|(_, at)| at);
        let around = in_file.filter(|at| self.proposals[*at].statement.contains(&objection.offset));
        around.min_by_key(|at| self.proposals[*at].distance_to(objection.offset))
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

        fn guess(&self, _: &[Proposal], _: &[usize], _: bool) -> Option<BTreeSet<usize>> {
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
            let kept = search.confirm().unwrap();
            assert!([0, 3].contains(&kept[0]));
            assert_eq!(kept[1..], (6..count).step_by(3).collect::<Vec<_>>());
            judge.trials.get()
        });
        assert!(trials[2] <= trials[0] + 10 && trials[2] <= 21, "{trials:?}");
    }
}
