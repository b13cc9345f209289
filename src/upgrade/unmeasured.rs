//! A config that cannot be measured keeps its options, and does not block the others.

use std::collections::{BTreeMap, BTreeSet};

use super::goals::unmeasured_downstream;
use super::patch::Patch;
use super::plan::changes_types;
use super::{Goals, Reason};
use crate::compiler::{NotMeasured, Trial};
use crate::support::words::some_of;
use crate::tree::path;
use crate::trial::{Engine, Overlay};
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
        goals.pinned.insert(config.to_owned(), why);
    }
    goals.pinned.len() > count
}

/// Pins as `pin` does, and leaves out the flags that change the declarations which those configs read. Such a flag is
/// not known to be free.
pub(super) fn pin_with_declarations<'c>(
    engine: &Engine,
    goals: &mut Goals,
    configs: impl Iterator<Item = &'c str>,
) -> bool {
    let (before, has_grown) = (goals.pinned.clone(), pin(engine, goals, configs));
    for (config, why) in goals.pinned.clone() {
        if !before.contains_key(&config) && !why.is_broken_already() {
            keep_declarations(engine, goals, &config, &why);
        }
    }
    has_grown
}

/// Warns of each pinned config that reads declarations which the final files change.
pub(super) fn warn_of_changed_declarations(engine: &Engine, patch: &Patch, overlay: &Overlay) {
    let (checks, edited) = (engine.checks, Trial { edits: overlay.contents(), ..Trial::default() });
    let short = |config: &str| path::relative(&engine.report.root, config);
    let mut importers: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for (config, _) in patch.pinned.iter().filter(|(_, why)| !why.is_broken_already()) {
        let mut raised = checks.upstream_of(config).into_iter().filter(|it| !patch.gained_by(it).is_empty());
        if let Some(source) = raised.find(|source| !checks.declares_alike(source, &edited, &Trial::default())) {
            importers.entry(source).or_default().push(short(config));
        }
    }
    for (source, configs) in importers {
        let (source, configs) = (short(source), some_of(&configs, 3));
        engine.warn(format!("the new flags change types that {source} exports, so check {configs} yourself"));
    }
}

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
