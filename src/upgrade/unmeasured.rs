//! A config that cannot be measured keeps its options, and does not block the others.

use std::collections::BTreeSet;

use super::goals::unmeasured_downstream;
use super::plan::changes_types;
use super::{Goals, Reason};
use crate::compiler::{NotMeasured, Trial};
use crate::trial::Engine;
use crate::tsconfig::FlagSet;

/// Pins the configs that have no checker and that the new flags would reach. This takes no run.
pub(super) fn pin_those_without_checker(engine: &Engine, goals: &mut Goals) {
    let (checks, mut reached) = (engine.checks, BTreeSet::new());
    for (index, _) in goals.wanted.iter().filter(|(_, flags)| !flags.is_empty()) {
        let config = &engine.report.projects[*index].config;
        reached.extend(config.bases.iter().chain([&config.path]).flat_map(|it| checks.configs_extending(it)));
        reached.extend(checks.downstream_of(&config.path));
    }
    pin(engine, goals, checks.configs().filter(|config| reached.contains(config) && checks.checker(config).is_err()));
}

/// Pins those of the configs that cannot be measured even as they are today. Returns whether any is newly pinned.
pub(super) fn pin<'c>(engine: &Engine, goals: &mut Goals, configs: impl Iterator<Item = &'c str>) -> bool {
    let count = goals.pinned.len();
    for config in configs {
        let project = goals.wanted.keys().copied().find(|index| engine.report.projects[*index].path() == config);
        let Some(Err(why)) = (!goals.pinned.contains_key(config)).then(|| engine.checks.baseline(config)) else {
            continue;
        };
        // A side config whose own check is broken has nothing to lose.
        if project.is_none() && why.is_broken_already() {
            continue;
        }
        if let Some(index) = project {
            goals.leave_out_all(index, goals.of_project(index), &Reason::NotMeasured(why.to_string()));
        }
        if !why.is_broken_already() {
            keep_declarations(engine, goals, config, &why);
        }
        goals.pinned.insert(config.to_owned(), why);
    }
    goals.pinned.len() > count
}

/// Leaves out the flags that would change the declarations which a pinned config reads.
fn keep_declarations(engine: &Engine, goals: &mut Goals, config: &str, why: &NotMeasured) {
    let (upstream, projects) = (engine.checks.upstream_of(config), &engine.report.projects);
    let cause = unmeasured_downstream(engine.report, config, why.clone());
    for (index, wanted) in goals.wanted.clone().into_iter().filter(|(it, _)| upstream.contains(&projects[*it].path())) {
        let source = projects[index].path();
        let is_unseen = |flags: FlagSet| {
            let raised = Trial { flags: [(source.to_owned(), flags)].into(), ..Trial::default() };
            flags.is_empty() || engine.checks.declares_alike(source, &raised, &Trial::default())
        };
        let (suspects, mut kept) = (wanted.filter(changes_types), FlagSet::default());
        for flag in suspects.iter().filter(|_| !is_unseen(suspects)) {
            match is_unseen(kept | FlagSet::of(flag)) {
                true => kept = kept | FlagSet::of(flag),
                false => goals.leave_out(index, flag, Reason::NotMeasured(cause.to_string())),
            }
        }
        goals.drop_inert(index, &projects[index].flags);
    }
}
