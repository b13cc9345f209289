//! A config that only shares files with a project gets the project's flags too, so that a marker is right in both.

use std::collections::BTreeSet;

use super::attempt::{Attempt, Refusal, Setback};
use super::marks::NOT_ITERABLE;
use crate::trial::{Engine, Errors};
use crate::tsconfig::FlagSet;
use crate::upgrade::patch::Patch;
use crate::upgrade::{Goals, Obstacle, Reason, Unmarkable};

/// With this many errors, markers are likely, and it would be slow to start over once a config objects to one.
const MANY_ERRORS: usize = 20;

/// Raises the configs that are likely to object to a marker, before any time is spent on repairs. Returns whether there
/// are any.
pub fn raise_early(attempt: &Attempt, errors: &Errors, goals: &mut Goals) -> bool {
    let (engine, mut pairs) = (attempt.engine, BTreeSet::new());
    let files: BTreeSet<&str> = errors.keys().map(|id| &*id.file).filter(|_| errors.len() >= MANY_ERRORS).collect();
    for (file, own) in files.into_iter().filter_map(|file| Some((file, engine.config_of(file)?))) {
        pairs.extend(engine.checks.configs_seeing(file).into_iter().map(|other| (own, other)));
    }
    pairs.retain(|(own, other)| is_laxer(engine, attempt.patch, own, other));
    pairs.into_iter().filter(|(own, other)| raise(engine, goals, own, other)).count() > 0
}

/// Brings the configs of ts-jest into the focus, if they are likely to report more than tsc does. See
/// `compiler/api/classic/iterations.mjs`.
pub fn ask_ts_jest_early(attempt: &Attempt, errors: &Errors) -> Result<(), Setback> {
    let (checks, focus) = (attempt.engine.checks, &attempt.today.trial.focus);
    let is_missing = |config: &&str| {
        checks.is_read_by_ts_jest(config)
            && !attempt.patch.pinned.contains_key(*config)
            && focus.as_ref().is_some_and(|focus| !focus.contains(*config))
    };
    let iterations = errors.keys().filter(|id| id.number() == Some(NOT_ITERABLE));
    let configs = iterations.flat_map(|id| checks.configs_seeing(&id.file)).filter(is_missing);
    let configs = BTreeSet::from_iter(configs.map(str::to_owned));
    if configs.is_empty() { Ok(()) } else { Err(Setback::MoreConfigs(configs)) }
}

/// Raises the configs that have objected to a marker, and those that would be next. Returns them.
pub fn raise_objectors(engine: &Engine, patch: &Patch, goals: &mut Goals, refusals: &[Refusal]) -> BTreeSet<String> {
    let mut raised = BTreeSet::new();
    for Refusal { config, reason, .. } in refusals {
        if let Reason::Unmarkable(Unmarkable { obstacle: Obstacle::AlsoCheckedBy(first), file, .. }) = reason {
            let seeing = engine.checks.configs_seeing(file).into_iter();
            let others = seeing.filter(|other| is_laxer(engine, patch, config, other)).chain([first.as_str()]);
            raised.extend(others.filter(|other| raise(engine, goals, config, other)).map(str::to_owned));
        }
    }
    raised
}

/// Whether `other` will lack a flag that `own` gains.
fn is_laxer(engine: &Engine, patch: &Patch, own: &str, other: &str) -> bool {
    flags_after(engine, patch, other).is_some_and(|flags| !(patch.gained_by(own) - flags).is_empty())
}

/// Gives the flags that a config has with the patch.
pub fn flags_after(engine: &Engine, patch: &Patch, config: &str) -> Option<FlagSet> {
    Some(engine.report.projects[engine.project_index(config)?].flags.surely_safe() | patch.gained_by(config))
}

/// Adds `other` to the goals with the flags of `own`. Returns whether it is new and takes any.
fn raise(engine: &Engine, goals: &mut Goals, own: &str, other: &str) -> bool {
    let (report, scope) = (engine.report, &engine.request.scope);
    let (Some(own), Some(index)) = (engine.project_index(own), engine.project_index(other)) else { return false };
    scope.holds(other)
        && scope.project.is_none()
        && !goals.pinned.contains_key(other)
        && !goals.refused.keys().any(|(config, _)| config == other)
        && goals.add(report, index, goals.of_project(own))
}
