//! The patch of the flags that cost no new error, confirmed by the compiler for every config that it reaches.

use std::collections::BTreeMap;

use super::goals::emit_change;
use super::patch::{self, Effect, Patch, Spread};
use super::plan::{Measured, Pricer, ProjectRuns, prerequisites};
use super::{Choice, Goals, Reason};
use crate::audit::Request;
use crate::tree::Tree;
use crate::tsconfig::{Flag, FlagSet, Flags, Roots};

/// Call it before measuring, so that no run is spent on them.
pub fn leave_out_emit_changes(lab: &Pricer, goals: &mut Goals, choice: Choice) {
    for (index, wanted) in goals.wanted.clone() {
        let project = &lab.report.projects[index];
        for flag in (wanted - choice.named).iter().filter(|flag| emit_change(&project.config, *flag).is_some()) {
            goals.leave_out(index, flag, Reason::ChangesEmit);
        }
        goals.drop_inert(index, &project.flags);
    }
}

pub fn patch(
    tree: &dyn Tree,
    request: &Request,
    lab: &Pricer,
    mut goals: Goals,
    choice: Choice,
    measured: &BTreeMap<usize, Measured>,
) -> Patch {
    for (index, one) in measured {
        keep_free(&mut goals, *index, &lab.report.projects[*index].flags, one);
    }
    let mut refused: BTreeMap<String, FlagSet> = BTreeMap::new();
    let mut follower_benches = BTreeMap::new();
    // Each round that does not end the loop takes a flag away from some config.
    loop {
        let patch = patch::draft(tree, request, lab.report, &goals, choice, &Spread::Carefully(&refused));
        let mut is_confirmed = true;
        for effect in &patch.effects {
            let bench = match effect.project {
                Some(index) => measured.get(&index).and_then(|one| one.bench.as_ref().ok()),
                None => follower_benches
                    .entry(effect.config.path.clone())
                    .or_insert_with(|| follower_bench(tree, lab, effect))
                    .as_ref(),
            };
            let gained = effect.gained - FlagSet::of(Flag::STRICT);
            let costly = bench.map_or(FlagSet::default(), |bench| gained - free_together(bench, gained));
            match effect.project {
                _ if costly.is_empty() => {}
                Some(index) if !(costly & goals.of_project(index)).is_empty() => {
                    costly.iter().for_each(|flag| goals.leave_out(index, flag, Reason::NotFreeTogether));
                    goals.drop_inert(index, &lab.report.projects[index].flags);
                    is_confirmed = false;
                }
                // It costs through a flag that implies it, and the project gets nothing rather than an error.
                Some(index) => {
                    is_confirmed &= goals.of_project(index).is_empty();
                    goals
                        .of_project(index)
                        .iter()
                        .for_each(|flag| goals.leave_out(index, flag, Reason::NotFreeTogether));
                }
                None => {
                    let known = refused.entry(effect.config.path.to_string()).or_default();
                    let more = if (costly - *known).is_empty() { FlagSet::matching(|_| true) } else { costly };
                    is_confirmed &= (more - *known).is_empty();
                    *known = *known | more;
                }
            }
        }
        if is_confirmed {
            return patch;
        }
    }
}

fn keep_free(goals: &mut Goals, index: usize, flags: &Flags, measured: &Measured) {
    let is_free = |flag: Flag| {
        measured.prices.get(&flag).is_none_or(|price| price.as_ref().is_ok_and(|errors| errors.is_empty()))
    };
    // strictNullChecks and noImplicitAny can each cost errors alone that the other takes away again.
    let is_all_free = || measured.bench.as_ref().is_ok_and(|bench| bench.was_clean_with(goals.of_project(index)));
    if measured.blind_spot.is_none() && is_all_free() {
        return;
    }
    for (flag, price) in &measured.prices {
        let reason = match (price, &measured.blind_spot) {
            (Ok(errors), _) if !errors.is_empty() => Some(Reason::NotFree),
            (Err(why), _) | (_, Some(why)) => Some(Reason::NotMeasured(why.clone())),
            _ => prerequisites(flags, *flag).iter().find(|needed| !is_free(*needed)).map(Reason::Needs),
        };
        reason.into_iter().for_each(|reason| goals.leave_out(index, *flag, reason));
    }
    goals.drop_inert(index, flags);
}

/// A config that checks no file, or whose check is broken already, has nothing to lose.
fn follower_bench<'a>(tree: &dyn Tree, lab: &Pricer<'a>, effect: &Effect) -> Option<ProjectRuns<'a>> {
    let has_files = !Roots::new(&effect.config, &Flags::of(&effect.config)).enumerate(tree).is_empty();
    let bench = lab.bench_for(&effect.config).filter(|_| has_files)?;
    (bench.run(effect.gained - FlagSet::of(Flag::STRICT)).is_ok() || bench.run(FlagSet::default()).is_ok())
        .then_some(bench)
}

/// All of `flags` if they are free together, and otherwise as many as stay free, the most valuable first.
fn free_together(bench: &ProjectRuns, flags: FlagSet) -> FlagSet {
    let is_free = |flags: FlagSet| bench.new_errors(FlagSet::default(), flags).is_ok_and(|errors| errors.is_empty());
    if flags.is_empty() || is_free(flags) {
        return flags;
    }
    let mut by_points: Vec<Flag> = flags.iter().collect();
    by_points.sort_by_key(|flag| std::cmp::Reverse(flag.points()));
    by_points.into_iter().fold(FlagSet::default(), |kept, flag| {
        Some(kept | FlagSet::of(flag)).filter(|more| is_free(*more)).unwrap_or(kept)
    })
}
