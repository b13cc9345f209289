//! Runs the search against proofs whose failures are known.

use std::sync::Mutex;

use super::*;
use crate::edit::Edit;
use crate::support::lock;
use crate::trial::{ErrorId, Failure, FixKind};

/// Two in three fixes cause an error in another file. Fixes 0 and 3 cause one only together, and 7 only without 6.
#[derive(Default)]
struct FarErrors {
    /// The targets of the fixes in each trial.
    trials: Mutex<Vec<Vec<usize>>>,
}

impl Proof for FarErrors {
    fn blame(&self) -> Blame {
        Blame::Anywhere
    }

    fn failures(&self, fixes: &[&Fix], _: Option<&Failures>) -> Result<Failures, Stop> {
        lock(&self.trials).push(fixes.iter().map(|fix| fix.target).collect());
        let has = |target| fixes.iter().any(|fix| fix.target == target);
        let is_harmful = |target: &usize| !target.is_multiple_of(3) && (*target != 7 || !has(6));
        let alone = fixes.iter().map(|fix| fix.target).filter(is_harmful).map(|target| ErrorId::at("z.ts", target));
        let all = alone.chain((has(0) && has(3)).then(|| ErrorId::at("a.ts", 2)));
        Ok(all.map(|id| (id, Failure::new(SkipReason::NewError))).collect())
    }
}

fn fixes(count: usize) -> Vec<Fix> {
    (0..count).map(|at| Fix::new("a.ts", FixKind::Inert, vec![Edit::insert(at, "!")], at..at + 1)).collect()
}

#[test]
fn each_culprit_is_found_among_its_neighbours_in_few_trials() {
    let trials = [30, 300, 3_000].map(|count| {
        let (fixes, proof) = (fixes(count), FarErrors::default());
        let mut search = Search::new(&fixes, 1);
        search.run(0..count, &[&proof]).unwrap();
        let kept = Vec::from_iter(search.accepted().iter().copied());
        assert!([0, 3].contains(&kept[0]));
        assert_eq!(kept[1..], [6, 7].into_iter().chain((9..count).step_by(3)).collect::<Vec<_>>());
        lock(&proof.trials).len()
    });
    assert!(trials[2] <= 2 * trials[0], "{trials:?}");
}

#[test]
fn rejected_fixes_are_not_retried_in_a_set_that_was_tried_before() {
    let (fixes, proof) = (fixes(30), FarErrors::default());
    let mut search = Search::new(&fixes, 1);
    search.run([1, 2, 6, 7], &[&proof]).unwrap();
    assert_eq!(Vec::from_iter(search.accepted().iter().copied()), [6, 7]);
    // One trial shows the errors, and one retry clears 7. A second retry, of 1 and 2, would apply the same fixes.
    assert_eq!(lock(&proof.trials).iter().filter(|targets| **targets == [1, 2, 6, 7]).count(), 2);
}

/// The first trial finds errors, and every later one runs out of time.
struct StopsAfterOne(FarErrors);

impl Proof for StopsAfterOne {
    fn blame(&self) -> Blame {
        Blame::Anywhere
    }

    fn failures(&self, fixes: &[&Fix], earlier: Option<&Failures>) -> Result<Failures, Stop> {
        let failures = self.0.failures(fixes, earlier);
        if earlier.is_some() { Err(Stop::OutOfTime) } else { failures }
    }
}

#[test]
fn no_further_group_is_tried_once_a_trial_has_stopped() {
    let (fixes, proof) = (fixes(30), StopsAfterOne(FarErrors::default()));
    assert!(matches!(Search::new(&fixes, 1).run(0..30, &[&proof]), Err(Stop::OutOfTime)));
    assert_eq!(lock(&proof.0.trials).len(), 2);
}
