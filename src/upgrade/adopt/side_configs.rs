//! A config that only shares files with a project gets the project's flags too, so that a marker is right in both.

use std::collections::BTreeSet;

use super::attempt::{Attempt, Refusal};
use crate::trial::Engine;
use crate::upgrade::patch::Patch;
use crate::upgrade::{Goals, Obstacle, Reason, Unmarkable};

/// With this many errors, markers are likely, and it would be slow to start over once a config objects to one.
const MANY_ERRORS: usize = 20;

/// Raises the configs that are likely to object to a marker, before any time is spent on repairs. Returns whether there
/// are any.
pub fn raise_early(attempt: &Attempt, goals: &mut Goals) -> bool {
    let (engine, mut pairs) = (attempt.engine, BTreeSet::new());
    let errors = attempt.check(&attempt.configs).map(|compared| compared.new).unwrap_or_default();
    let files: BTreeSet<&str> = errors.keys().map(|id| &*id.file).filter(|_| errors.len() >= MANY_ERRORS).collect();
    for (file, own) in files.into_iter().filter_map(|file| Some((file, engine.config_of(file)?))) {
        pairs.extend(laxer_configs(engine, attempt.patch, own, file).into_iter().map(|other| (own, other)));
    }
    pairs.into_iter().filter(|(own, other)| raise(engine, goals, own, other)).count() > 0
}

/// Raises the configs that have objected to a marker, and those that would be next. Returns them.
pub fn raise_objectors(engine: &Engine, patch: &Patch, goals: &mut Goals, refusals: &[Refusal]) -> BTreeSet<String> {
    let mut raised = BTreeSet::new();
    for Refusal { config, reason, .. } in refusals {
        if let Reason::Unmarkable(Unmarkable { obstacle: Obstacle::AlsoCheckedBy(first), file, .. }) = reason {
            let others = laxer_configs(engine, patch, config, file).into_iter().chain([first.as_str()]);
            raised.extend(others.filter(|other| raise(engine, goals, config, other)).map(str::to_owned));
        }
    }
    raised
}

/// Gives the configs that read a file, and will lack a flag that its own config gains.
fn laxer_configs<'e>(engine: &Engine<'e>, patch: &Patch, own: &str, file: &str) -> Vec<&'e str> {
    let is_laxer = |other: &&str| {
        let project = engine.report.projects.iter().find(|project| project.path() == *other);
        project.is_some_and(|it| !(patch.gained_by(own) - it.flags.surely_safe() - patch.gained_by(other)).is_empty())
    };
    engine.checks.configs_seeing(file).into_iter().filter(is_laxer).collect()
}

/// Adds `other` to the goals with the flags of `own`. Returns whether it is new and takes any.
fn raise(engine: &Engine, goals: &mut Goals, own: &str, other: &str) -> bool {
    let (report, scope) = (engine.report, &engine.request.scope);
    let index_of = |config: &str| report.projects.iter().position(|project| project.path() == config);
    let (Some(own), Some(index)) = (index_of(own), index_of(other)) else { return false };
    scope.holds(other)
        && scope.project.is_none()
        && !goals.pinned.contains_key(other)
        && !goals.refused.keys().any(|(config, _)| config == other)
        && goals.add(report, index, goals.of_project(own))
}
