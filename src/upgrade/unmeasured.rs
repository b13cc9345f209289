//! A config that cannot be measured keeps its options, and does not block the others.

use std::collections::BTreeSet;

use super::plan::changes_types;
use super::{Goals, Reason};
use crate::compiler::{NotMeasured, Trial};
use crate::tree::path;
use crate::trial::Engine;
use crate::tsconfig::FlagSet;

/// Pins the configs that have no checker and that the new flags would reach. This takes no run.
pub(super) fn pin_those_without_checker(engine: &Engine, goals: &mut Goals) {
    let raised =
        goals.wanted.iter().filter(|(_, flags)| !flags.is_empty()).map(|(index, _)| &engine.report.projects[*index]);
    let reached = raised.flat_map(|project| {
        let extending = project
            .config
            .bases
            .iter()
            .chain([&project.config.path])
            .flat_map(|it| engine.checks.configs_extending(it));
        extending.chain(engine.checks.downstream_of(project.path()))
    });
    let reached: BTreeSet<&str> = reached.collect();
    pin(
        engine,
        goals,
        engine.checks.configs().filter(|config| reached.contains(config) && engine.checks.checker(config).is_err()),
    );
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
            goals
                .of_project(index)
                .iter()
                .for_each(|flag| goals.leave_out(index, flag, Reason::NotMeasured(why.to_string())));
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
    let cause =
        NotMeasured::Downstream { config: path::relative(&engine.report.root, config), cause: why.clone().into() };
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
