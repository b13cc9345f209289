//! Finds which of many fixes do harm, in a number of trials that grows with the logarithm of the number of fixes.

mod culprits;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

pub use self::culprits::bisect;
use super::{Blame, Failures, Fix, Proof, SkipReason, Stop};
use crate::compiler::{in_turns, side_by_side};
use crate::support::words::count;

/// Accepting some fixes can make rejected ones harmless. That is looked into at most this often.
const MOST_RETRIES: usize = 3;
/// With more failures than this, the later proofs would mostly find the same causes.
const MANY_FAILURES: usize = 40;
/// With this many fixes for each failure, leaving out its neighbours takes fewer trials than group testing.
const FIXES_PER_RARE_FAILURE: usize = 40;

struct Rejection {
    /// The index of the proof that failed.
    proof: usize,
    evidence: Failures,
}

/// The state of one call of `settle`.
#[derive(Default)]
struct Narrowing {
    /// The fixes that are not decided yet.
    open: Vec<usize>,
    /// This many fixes around a failure are put off, if none is found to cause it alone.
    reach: usize,
    /// The indices of the proofs whose culprits have been sought before. Their later failures mostly take several fixes.
    failed_before: BTreeSet<usize>,
    /// By the index of a proof, the few failures for which no culprit was found. They are most likely still there.
    unexplained: BTreeMap<usize, Failures>,
}

pub struct Search<'a> {
    fixes: &'a [Fix],
    jobs: usize,
    /// No trial starts after this time.
    pub deadline: Option<Instant>,
    /// This is told how much is left, for the progress line.
    pub show_progress: &'a (dyn Fn(String) + Sync),
    /// These are indices of `fixes`, as are all numbers below.
    accepted: BTreeSet<usize>,
    pub rejected: BTreeMap<usize, SkipReason>,
    /// The rejections of the current run.
    recent: BTreeMap<usize, Rejection>,
    /// The trials that have put those rejections to the test: the index of the proof, and all fixes that were applied.
    retried: BTreeSet<(usize, BTreeSet<usize>)>,
}

impl<'a> Search<'a> {
    /// The fixes are sorted by file and position, and alternatives come in order of preference.
    pub fn new(fixes: &'a [Fix], jobs: usize) -> Self {
        let (deadline, accepted, rejected, recent, retried) = Default::default();
        Self { fixes, jobs, deadline, show_progress: &drop, accepted, rejected, recent, retried }
    }

    pub fn accepted(&self) -> &BTreeSet<usize> {
        &self.accepted
    }

    pub fn accepted_fixes(&self) -> Vec<&'a Fix> {
        self.with_accepted(&[])
    }

    /// Accepts those of a batch that pass every proof, together with the fixes that are accepted already.
    pub fn run(&mut self, batch: impl IntoIterator<Item = usize>, proofs: &[&dyn Proof]) -> Result<(), Stop> {
        let mut batch: Vec<usize> = batch.into_iter().filter(|at| !self.rejected.contains_key(at)).collect();
        self.recent.clear();
        self.retried.clear();
        for _ in 0..=MOST_RETRIES {
            let count = self.accepted.len();
            let mut pending = vec![batch];
            while let Some(open) = pending.pop() {
                let (size, mut deferred) = (open.len(), self.settle(open, proofs)?);
                if deferred.len() == size && size > 1 {
                    pending.push(deferred.split_off(size / 2));
                }
                pending.extend(Some(deferred).filter(|deferred| !deferred.is_empty()));
            }
            batch = if self.accepted.len() > count { self.no_longer_harmful(proofs)? } else { Vec::new() };
            if batch.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Has the accepted fixes pass further proofs. Returns whether they all did.
    pub fn confirm(&mut self, proofs: &[&dyn Proof]) -> Result<bool, Stop> {
        let before = std::mem::take(&mut self.accepted);
        self.run(before.iter().copied(), proofs).map(|()| self.accepted == before)
    }

    /// Drops fixes until the rest pass, and accepts the rest. Gives the fixes that were only under suspicion.
    fn settle(&mut self, open: Vec<usize>, proofs: &[&dyn Proof]) -> Result<Vec<usize>, Stop> {
        let (mut state, mut deferred) = (Narrowing { open, reach: 1, ..Narrowing::default() }, Vec::new());
        let numbered = Vec::from_iter(proofs.iter().copied().enumerate());
        loop {
            state.open.retain(|at| !self.rejected.contains_key(at) && !self.conflicts(*at, self.neighbours(*at)));
            let chosen = self.compatible(&state.open);
            (self.show_progress)(format!("{} left to try", count(chosen.len(), "edit")));
            let mut stages = numbered.chunk_by(|_, (_, next)| next.is_alongside()).filter(|_| !chosen.is_empty());
            let known = self.recheck_unexplained(proofs, &chosen, &mut state)?;
            let failing = |stage| {
                Some(self.run_stage(stage, &chosen, &mut state)).filter(|it| !it.as_ref().is_ok_and(Failures::is_empty))
            };
            let Some(failures) = known.map(Ok).or_else(|| stages.find_map(failing)).transpose()? else {
                self.accepted.extend(chosen);
                deferred.sort_unstable();
                return Ok(deferred);
            };
            if !chosen.iter().any(|at| self.rejected.contains_key(at)) {
                // It takes several fixes at once. Once the others are accepted, a single one is to blame.
                let suspects = self.nearest(&chosen, &failures, state.reach);
                deferred.extend(state.open.extract_if(.., |at| suspects.contains(&self.target(*at))));
                state.reach *= 4;
            }
        }
    }

    /// Goes on with the failures that are left from the last trial, since their files are quicker to check than all.
    fn recheck_unexplained(
        &mut self,
        proofs: &[&dyn Proof],
        chosen: &[usize],
        state: &mut Narrowing,
    ) -> Result<Option<Failures>, Stop> {
        while let Some((number, earlier)) = state.unexplained.pop_first().filter(|_| !chosen.is_empty()) {
            let failures = self.try_out(proofs[number], &self.with_accepted(chosen), Some(&earlier))?;
            if !failures.is_empty() {
                self.reject_culprits(number, proofs[number], chosen, &failures, state)?;
                return Ok(Some(failures));
            }
        }
        Ok(None)
    }

    /// Runs proofs that belong together, rejects the fixes that are found to fail them, and gives the failures.
    fn run_stage(
        &mut self,
        proofs: &[(usize, &dyn Proof)],
        chosen: &[usize],
        state: &mut Narrowing,
    ) -> Result<Failures, Stop> {
        let (fixes, mut seen, mut failed) = (self.with_accepted(chosen), Failures::new(), Vec::new());
        // All proofs run before any culprit is sought, while the workers still hold their results for these fixes.
        'proofs: for some in proofs.chunks(self.jobs) {
            let results = side_by_side(some, |(_, proof)| self.try_out(*proof, &fixes, None));
            for ((number, proof), failures) in some.iter().zip(results) {
                let mut failures = failures?;
                failures.retain(|id, _| !seen.contains_key(id));
                seen.extend(failures.clone());
                failed.extend((!failures.is_empty()).then_some((*number, *proof, failures)));
                if seen.len() > MANY_FAILURES {
                    break 'proofs;
                }
            }
        }
        for (number, proof, failures) in failed {
            self.reject_culprits(number, proof, chosen, &failures, state)?;
        }
        Ok(seen)
    }

    /// Tries the ways to find the culprits, the cheapest first.
    fn reject_culprits(
        &mut self,
        number: usize,
        proof: &dyn Proof,
        chosen: &[usize],
        failures: &Failures,
        state: &mut Narrowing,
    ) -> Result<(), Stop> {
        state.open.retain(|at| !self.rejected.contains_key(at));
        let mut culprits = self.evident_culprits(proof.blame(), chosen, failures);
        if culprits.is_empty() && proof.blame() == Blame::Anywhere {
            let has_failed_before = !state.failed_before.insert(number);
            let has_few_failures = failures.len() <= MANY_FAILURES.min(chosen.len() / FIXES_PER_RARE_FAILURE);
            if has_failed_before || has_few_failures {
                culprits = self.leave_out_neighbours(proof, chosen, failures)?;
            }
        }
        if culprits.is_empty() && state.reach == 1 {
            culprits = self.tested_culprits(proof, &state.open, chosen, failures)?;
        }
        let mut unexplained = failures.clone();
        unexplained.retain(|id, _| !culprits.values().any(|evidence| evidence.contains_key(id)));
        if proof.blame() == Blame::Anywhere && (1..=MANY_FAILURES).contains(&unexplained.len()) {
            state.unexplained.insert(number, unexplained);
        }
        for (at, evidence) in culprits {
            self.rejected.extend(evidence.values().next().map(|failure| (at, failure.reason.clone())));
            self.recent.insert(at, Rejection { proof: number, evidence });
        }
        Ok(())
    }

    fn try_out(&self, proof: &dyn Proof, fixes: &[&Fix], earlier: Option<&Failures>) -> Result<Failures, Stop> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::OutOfTime);
        }
        proof.failures(fixes, earlier)
    }

    /// Takes back the rejections whose evidence is gone now that other fixes are accepted, and gives those fixes.
    fn no_longer_harmful(&mut self, proofs: &[&dyn Proof]) -> Result<Vec<usize>, Stop> {
        let mut sets = Vec::new();
        for (number, proof) in proofs.iter().enumerate().filter(|(_, proof)| proof.blame() != Blame::Bisect) {
            let own = self.recent.iter().filter(|(_, rejection)| rejection.proof == number).map(|(at, _)| *at);
            let mut untested: Vec<usize> = own.filter(|at| !self.conflicts(*at, self.neighbours(*at))).collect();
            while !untested.is_empty() {
                let chosen = self.compatible(&untested);
                untested.retain(|at| chosen.binary_search(at).is_err());
                // If only fixes of this set were accepted since its last trial, that trial would merely be repeated.
                if self.retried.insert((number, self.accepted.iter().chain(&chosen).copied().collect())) {
                    sets.push((*proof, chosen));
                }
            }
        }
        let harmless = in_turns(self.jobs, sets, |(proof, chosen)| self.without_evidence(proof, chosen));
        let mut cleared = harmless.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
        cleared.sort_unstable();
        cleared.iter().for_each(|at| _ = (self.rejected.remove(at), self.recent.remove(at)));
        Ok(cleared)
    }

    /// One rejected fix can hide the error of another, so those that seem harmless are tried again without the rest.
    fn without_evidence(&self, proof: &dyn Proof, mut chosen: Vec<usize>) -> Result<Vec<usize>, Stop> {
        while !chosen.is_empty() {
            let evidence: Failures = chosen.iter().flat_map(|at| self.recent[at].evidence.clone()).collect();
            let failures = self.try_out(proof, &self.with_accepted(&chosen), Some(&evidence))?;
            let count = chosen.len();
            chosen.retain(|at| !self.recent[at].evidence.keys().any(|id| failures.contains_key(id)));
            if chosen.len() == count {
                break;
            }
        }
        Ok(chosen)
    }

    fn target(&self, at: usize) -> (&'a str, usize) {
        (&self.fixes[at].file, self.fixes[at].target)
    }

    fn with_accepted(&self, more: &[usize]) -> Vec<&'a Fix> {
        let all: BTreeSet<usize> = self.accepted.iter().chain(more).copied().collect();
        all.into_iter().map(|at| &self.fixes[at]).collect()
    }

    /// Gives the accepted fixes in the same file as a fix.
    fn neighbours(&self, at: usize) -> impl Iterator<Item = usize> {
        let is_in_file = move |other: &&usize| self.fixes[**other].file == self.fixes[at].file;
        let earlier = self.accepted.range(..at).rev().take_while(is_in_file);
        earlier.chain(self.accepted.range(at..).take_while(is_in_file)).copied()
    }

    fn conflicts(&self, at: usize, mut others: impl Iterator<Item = usize>) -> bool {
        others.any(|other| self.fixes[other].conflicts_with(&self.fixes[at]))
    }

    /// Gives the fixes that conflict with none before them.
    fn compatible(&self, open: &[usize]) -> Vec<usize> {
        let mut kept: Vec<usize> = Vec::new();
        for at in open {
            if !self.conflicts(*at, self.in_file(&kept, &self.fixes[*at].file)) {
                kept.push(*at);
            }
        }
        kept
    }

    fn in_file(&self, sorted: &[usize], file: &str) -> impl Iterator<Item = usize> + Clone {
        let start = sorted.partition_point(|at| self.fixes[*at].file.as_str() < file);
        sorted[start..].iter().copied().take_while(move |at| self.fixes[*at].file == file)
    }
}
