//! The patch of the flags that cost no new error, confirmed as it will be written on every config that can see it.

use std::collections::BTreeMap;

use super::drafter::Drafter;
use super::goals::unmeasured_downstream;
use super::patch::{Effect, Patch};
use super::plan::{self, Measured, changes_types, hides_errors, prerequisites};
use super::{Choice, Goals, Reason, unmeasured};
use crate::compiler::{Checks, Trial};
use crate::support::Result;
use crate::trial::{Engine, SkipReason, new_errors};
use crate::tsconfig::{Flag, FlagSet, Flags};

/// Gives the patch, and what was measured for it.
pub fn patch<'a>(engine: &'a Engine<'a>, choice: Choice) -> Result<(Patch, BTreeMap<usize, Measured<'a>>)> {
    let (drafter, mut goals) = (Drafter::new(engine, choice, FlagSet::default()), Goals::of(engine.report, choice));
    // A flag that changes the JavaScript is not worth pricing.
    drafter.draft(&mut goals);
    let measured = plan::measure(engine.report, engine.checks, &goals)?;
    Ok((confirmed_patch(engine, &drafter, goals, &measured), measured))
}

fn confirmed_patch(
    engine: &Engine,
    drafter: &Drafter,
    mut goals: Goals,
    measured: &BTreeMap<usize, Measured>,
) -> Patch {
    let Engine { report, checks, .. } = *engine;
    let costly = |(index, one): (&usize, &Measured)| {
        (*index, costly_flags(goals.of_project(*index), &report.projects[*index].flags, one))
    };
    for (index, reasons) in checks.in_turns(Vec::from_iter(measured), costly) {
        reasons.into_iter().for_each(|(flag, reason)| goals.leave_out(index, flag, reason));
        goals.drop_inert(index, &report.projects[index].flags);
    }
    let is_unpriced = |one: &Measured| one.prices.values().any(|price| price.is_err());
    let unpriced = measured.iter().filter(|(_, one)| is_unpriced(one)).map(|(index, _)| report.projects[*index].path());
    unmeasured::pin_with_declarations(engine, &mut goals, unpriced);
    let overlay_of = |patch: &Patch| engine.formatted(&drafter.overlay(patch));
    let drafted = |goals: &Goals| overlay_of(&drafter.unchecked(goals));
    // Each round that does not end the loop pins a config, or takes a flag away from one.
    loop {
        let patch = drafter.draft(&mut goals);
        if patch.changes.is_empty() {
            return patch;
        }
        let trial = Trial { edits: patch.contents(), is_cold: true, ..Trial::default() };
        let focus = checks.configs().filter(|config| !goals.pinned.contains_key(*config)).map(str::to_owned);
        let results = checks.check_affected(&Trial { focus: Some(focus.collect()), ..trial }, &patch.raised());
        let failed = results.iter().filter(|(_, it)| it.is_err()).map(|(config, _)| &**config);
        if unmeasured::pin_with_declarations(engine, &mut goals, failed) {
            continue;
        }
        let judged = checks.in_turns(Vec::from_iter(&results), |(config, after)| {
            (config.as_str(), new_errors(after, || checks.baseline(config)))
        });
        let harmed: BTreeMap<&str, _> = judged.into_iter().filter(|(_, cost)| *cost != Ok(Vec::new())).collect();
        if harmed.is_empty() {
            let overlay = overlay_of(&patch);
            let problems = engine.new_lint_problems(&overlay, patch.retyped_files(report).chain(overlay.paths()));
            if let Some(failure) = problems.values().next() {
                let files = || problems.keys().map(|id| &*id.file);
                let passes = |fewer: &Goals| engine.new_lint_problems(&drafted(fewer), files()).is_empty();
                goals.leave_out_failing(report, &failure.reason, passes);
                continue;
            }
            let Some((command, _)) = engine.failing_command(&overlay) else {
                return Patch { changes: overlay.changes(), ..patch };
            };
            let passes = |fewer: &Goals| engine.failing_command(&drafted(fewer)).is_none();
            goals.leave_out_failing(report, &SkipReason::Verify(command.to_owned()), passes);
            continue;
        }
        // Harm upstream may be the cause of that further down, which the next round tells.
        let depth = |config: &str| checks.upstream_of(config).iter().filter(|it| harmed.contains_key(*it)).count();
        let least = harmed.keys().map(|config| depth(config)).min();
        let first = harmed.iter().filter(|(config, _)| Some(depth(config)) == least).collect();
        let blamed = checks.in_turns(first, |(config, cost)| (*config, cost, culprits(checks, &patch, config)));
        let mut refusals = Vec::new();
        for (config, cost, culprits) in blamed {
            for (effect, costly) in culprits {
                let reason = match cost {
                    Ok(_) if *effect.config.path == *config => Reason::NotFreeTogether,
                    Ok(_) => Reason::WouldBreak(config.to_owned()),
                    Err(why) if *effect.config.path == *config => Reason::NotMeasured(why.to_string()),
                    Err(why) => Reason::NotMeasured(unmeasured_downstream(report, config, why.clone()).to_string()),
                };
                refusals.push((effect, costly, reason));
            }
        }
        goals.refuse(report, refusals, &Reason::NotFreeTogether);
    }
}

/// Gives the wanted flags that a project cannot have for nothing.
fn costly_flags(wanted: FlagSet, flags: &Flags, Measured { runs, prices }: &Measured) -> Vec<(Flag, Reason)> {
    if runs.was_clean_with(wanted) {
        return Vec::new();
    }
    let has_errors = |flag: Flag| prices.get(&flag).is_some_and(|price| price.as_ref().is_ok_and(|it| !it.is_empty()));
    // strictNullChecks and noImplicitAny can each cost errors alone that the other takes away again.
    let pair = wanted.filter(hides_errors);
    let is_free_pair = pair.iter().count() == 2
        && pair.iter().any(has_errors)
        && runs.new_errors(FlagSet::default(), pair).is_ok_and(|errors| errors.is_empty());
    let mut free = wanted.filter(|flag| !has_errors(flag) || (is_free_pair && pair.contains(flag)));
    // A flag was priced with the projects upstream raised too, and they may have to go without it.
    for flag in (wanted - free).iter() {
        let needed = prerequisites(flags, flag);
        if (needed - free).is_empty() && runs.is_free_here_alone(needed - FlagSet::of(Flag::NO_CHECK), flag) {
            free = free | FlagSet::of(flag);
        }
    }
    // With strictNullChecks, noImplicitReturns accepts a bare `return` where the result may be `undefined`.
    let inferring = free.filter(hides_errors);
    for flag in (wanted - free).iter().filter(|flag| flag.name() == "noImplicitReturns" && !inferring.is_empty()) {
        if runs.new_errors(inferring, FlagSet::of(flag)).is_ok_and(|errors| errors.is_empty()) {
            free = free | FlagSet::of(flag);
        }
    }
    let is_free = |flag: Flag| prices.get(&flag).is_none_or(|price| price.is_ok() && free.contains(flag));
    let reason = |flag: Flag| match prices.get(&flag)? {
        Err(why) => Some(Reason::NotMeasured(why.to_string())),
        Ok(_) if !free.contains(flag) => Some(Reason::NotFree),
        Ok(_) => prerequisites(flags, flag).iter().find(|needed| !is_free(*needed)).map(Reason::Needs),
    };
    wanted.iter().filter_map(|flag| Some((flag, reason(flag)?))).collect()
}

/// Gives the flags, of a config and of those upstream, that harm it. As many as can stay do, the most valuable first.
fn culprits<'p>(checks: &Checks, patch: &'p Patch, config: &str) -> Vec<(&'p Effect, FlagSet)> {
    let upstream = checks.upstream_of(config);
    let suspect = |effect: &'p Effect| match effect.gained - FlagSet::of(Flag::STRICT) - FlagSet::of(Flag::NO_CHECK) {
        gained if *effect.config.path == *config => Some((effect, gained)),
        gained => upstream.contains(&&*effect.config.path).then(|| (effect, gained.filter(changes_types))),
    };
    let suspects: Vec<(&Effect, FlagSet)> = patch.effects.iter().filter_map(suspect).collect();
    let mut kept = Trial::default();
    let mut keep = |effects: &[&Effect], flag: Flag| {
        let mut more = kept.clone();
        for effect in effects {
            let flags = more.flags.entry(effect.config.path.to_string()).or_default();
            *flags = *flags | FlagSet::of(flag);
        }
        let is_free = new_errors(&checks.check_one(&more, config), || checks.baseline(config)) == Ok(Vec::new());
        if is_free {
            kept = more;
        }
        is_free
    };
    let mut by_points: Vec<Flag> = suspects.iter().fold(FlagSet::default(), |all, (_, it)| all | *it).iter().collect();
    by_points.sort_by_key(|flag| std::cmp::Reverse(flag.points()));
    let mut costly = Vec::new();
    for flag in by_points {
        let gaining: Vec<&Effect> = suspects.iter().filter(|(_, it)| it.contains(flag)).map(|(it, _)| *it).collect();
        if !keep(&gaining, flag) {
            let refused = gaining.into_iter().filter(|it| !keep(&[it], flag));
            costly.extend(refused.map(|effect| (effect, FlagSet::of(flag))));
        }
    }
    // The patch can do more than its flags do one by one, as when one of them implies another.
    if costly.is_empty() { suspects.into_iter().map(|(effect, _)| (effect, effect.gained)).collect() } else { costly }
}
