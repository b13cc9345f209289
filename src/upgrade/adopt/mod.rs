//! `adopt`: the flags go on, and every new error is repaired or marked.
//!
//! This file drafts the patch of the configs, and drafts it anew when a flag turns out not to be possible. `steps` takes
//! one draft through the edits of the sources.

mod assertions;
mod attempt;
mod attribution;
mod confirming;
mod marks;
mod message;
mod non_null;
mod nulls;
mod offer;
mod published;
mod repairs;
mod select_repairs;
mod side_configs;
mod steps;
mod templates;
mod typed_repairs;

use std::collections::BTreeMap;

use attempt::{Attempt, Context, Refusal, Setback};
pub use offer::Repair;
pub use steps::{Tally, Work};

use super::drafter::Drafter;
use super::emit::EmitCheck;
use super::patch::{Effect, Patch};
use super::{Choice, Goals, Reason, unmeasured};
use crate::rules::Finding;
use crate::trial::{Engine, Overlay, SkipReason};
use crate::tsconfig::{Flag, FlagSet};

pub struct Options {
    pub choice: Choice,
    pub allows_non_null: bool,
    /// No config changes, and nothing is suppressed.
    pub is_repairs_only: bool,
}

impl Options {
    /// The number of steps that the progress line counts.
    fn steps(&self) -> usize {
        if self.is_repairs_only { 4 } else { 5 }
    }
}

pub struct Adoption {
    /// The patch of both configs and sources.
    pub patch: Patch,
    /// Its flags are all those that come on somewhere, or with `--repairs-only` those that have errors.
    pub work: Work,
    pub is_repairs_only: bool,
    pub warnings: Vec<String>,
    /// The number of runs of a checker.
    pub runs: usize,
}

pub fn adopt(engine: &Engine, options: &Options) -> Adoption {
    let (report, choice) = (engine.report, options.choice);
    let governing = engine.governing_configs();
    let (mut goals, mut focus) = (Goals::of(report, choice), governing.clone());
    unmeasured::pin_those_without_checker(engine, &mut goals);
    let allowed = if options.is_repairs_only { FlagSet::matching(|_| true) } else { choice.named };
    let drafter = Drafter::new(engine, choice, allowed);
    let context = &Context { engine, options, templates: Default::default(), inferences: Default::default() };
    // Each round that does not end the loop asks one more config, gives a flag to one, or takes one away for good.
    loop {
        engine.checks.announce(&format!("1/{}, comparing JavaScript", options.steps()));
        let patch = drafter.draft(&mut goals);
        engine.checks.announce(&format!("1/{}, counting errors", options.steps()));
        let attempt = Attempt::new(context, &patch, drafter.overlay(&patch), &focus);
        let outcome = match attempt.new_errors() {
            Ok(errors) if !options.is_repairs_only && side_configs::raise_early(&attempt, &errors, &mut goals) => {
                continue;
            }
            errors => errors.and_then(|errors| steps::run(&attempt, errors)),
        };
        let refusals = match outcome {
            Ok(work) if refuse_late_changes(engine, &drafter, &patch, &work, &mut goals) => continue,
            Ok(work) => return finish(engine, patch, work, options),
            Err(Setback::MoreConfigs(configs)) => {
                focus.extend(configs);
                continue;
            }
            Err(Setback::Failing(reason, files)) => {
                goals.leave_out_failing(report, &reason, |fewer| {
                    let patch = drafter.unchecked(fewer);
                    let attempt = Attempt::new(context, &patch, drafter.overlay(&patch), &focus);
                    match reason {
                        SkipReason::Verify(_) => {
                            steps::unconfirmed(&attempt).is_ok_and(|it| engine.failing_command(&it).is_none())
                        }
                        _ => engine.new_lint_problems(&attempt.configs, files.iter().map(String::as_str)).is_empty(),
                    }
                });
                continue;
            }
            Err(Setback::NotMeasured(configs))
                if unmeasured::pin(engine, &mut goals, configs.iter().map(|it| &*it.0)) =>
            {
                continue;
            }
            Err(Setback::NotMeasured(configs)) => {
                configs.into_iter().map(|(config, why)| Refusal::of_unmeasured(engine, &patch, config, why)).collect()
            }
            Err(Setback::Refused(refusals)) => refusals,
        };
        let raised = side_configs::raise_objectors(engine, &patch, &mut goals, &refusals);
        // With the same flags they will most likely agree with the project, so they only confirm the result.
        focus.retain(|config| !raised.contains(config) || governing.contains(config));
        if raised.is_empty() {
            let blamed = refusals.iter().flat_map(|refusal| {
                let culprits = culprits(engine, &patch, refusal).into_iter();
                culprits.map(|(effect, flags)| (effect, flags, refusal.reason.clone()))
            });
            goals.refuse(report, blamed, refusals.first().map_or(&Reason::NotFreeTogether, |first| &first.reason));
        }
    }
}

/// Refuses the flags that change the JavaScript only together with the repairs. Returns whether there are any.
fn refuse_late_changes(engine: &Engine, drafter: &Drafter, patch: &Patch, work: &Work, goals: &mut Goals) -> bool {
    let suspects = FlagSet::matching(|flag| match flag {
        // What the flag emits for a file with errors shows only once those are repaired.
        Flag::ISOLATED_MODULES => work.repairs.contains_key(&offer::TYPE_ONLY),
        // A `| null` reaches decorator metadata only under the flag.
        Flag::STRICT_NULL_CHECKS => !work.repairs.is_empty(),
        _ => false,
    });
    let sources = work.overlay.contents().into_iter().filter(|(file, _)| engine.file(file).is_some());
    let emit = EmitCheck::new(engine, engine.replace(&Overlay::default(), sources));
    drafter.refuse_changes(&emit, patch, suspects, goals)
}

/// Gives the config's own new flags, or else those of the configs whose declarations it reads.
fn culprits<'p>(
    engine: &Engine,
    patch: &'p Patch,
    Refusal { config, flags, .. }: &Refusal,
) -> Vec<(&'p Effect, FlagSet)> {
    let gaining =
        patch.effects.iter().map(|effect| (effect, effect.gained & *flags)).filter(|(_, flags)| !flags.is_empty());
    let (own, others): (Vec<_>, Vec<_>) = gaining.partition(|(effect, _)| *effect.config.path == **config);
    let upstream = engine.checks.upstream_of(config);
    let of_upstream = others.into_iter().filter(|(effect, _)| upstream.contains(&&*effect.config.path));
    if own.is_empty() { of_upstream.collect() } else { own }
}

fn finish(engine: &Engine, mut patch: Patch, mut work: Work, options: &Options) -> Adoption {
    if options.is_repairs_only {
        patch.effects.clear();
    }
    patch.gained().iter().for_each(|flag| _ = work.flags.entry(flag).or_default());
    unmeasured::warn_of_changed_declarations(engine, &patch, &work.overlay);
    let after = engine.audit_with(&work.overlay);
    let before = BTreeMap::from_iter(Finding::count_markers(&engine.report.findings));
    for (flag, count) in Finding::count_markers(&after.findings) {
        let added = count.saturating_sub(before.get(&flag).copied().unwrap_or(0));
        work.flags.entry(flag).and_modify(|tally| tally.markers = added);
    }
    (patch.changes, patch.score_after) = (work.overlay.changes(), after.score);
    work.skipped.sort();
    work.skipped.dedup();
    Adoption {
        patch,
        work,
        is_repairs_only: options.is_repairs_only,
        warnings: engine.warnings(),
        runs: engine.checks.runs(),
    }
}
