//! The patch of the flags that cost no new error, confirmed as it will be written on every config that can see it.

use std::collections::{BTreeMap, BTreeSet};

use super::goals::emit_change;
use super::patch::{self, Effect, Patch, Spread};
use super::plan::{Measured, changes_types, hides_errors, prerequisites};
use super::{Choice, Goals, Reason};
use crate::audit::{Report, Request};
use crate::compiler::{Checks, Diagnostic, NotMeasured, Outcome, Trial};
use crate::tree::{Tree, path};
use crate::tsconfig::{Flag, FlagSet, Flags};

/// Call it before measuring, so that no run is spent on them.
pub fn leave_out_emit_changes(report: &Report, goals: &mut Goals, choice: Choice) {
    for (index, wanted) in goals.wanted.clone() {
        let project = &report.projects[index];
        for flag in (wanted - choice.named).iter().filter(|flag| emit_change(&project.config, *flag).is_some()) {
            goals.leave_out(index, flag, Reason::ChangesEmit);
        }
        goals.drop_inert(index, &project.flags);
    }
}

pub fn patch(
    tree: &dyn Tree,
    request: &Request,
    report: &Report,
    checks: &Checks,
    mut goals: Goals,
    choice: Choice,
    measured: &BTreeMap<usize, Measured>,
) -> Patch {
    let costly = |(index, one): (&usize, &Measured)| {
        (*index, costly_flags(goals.of_project(*index), &report.projects[*index].flags, one))
    };
    for (index, reasons) in checks.in_turns(Vec::from_iter(measured), costly) {
        reasons.into_iter().for_each(|(flag, reason)| goals.leave_out(index, flag, reason));
        goals.drop_inert(index, &report.projects[index].flags);
    }
    let mut refused: BTreeMap<String, FlagSet> = BTreeMap::new();
    // Each round that does not end the loop takes a flag away from some config.
    loop {
        let patch = patch::draft(tree, request, report, &goals, choice, &Spread::Carefully(&refused));
        let edits = patch.changes.iter().map(|change| (change.path.clone(), change.after.clone())).collect();
        let raised: Vec<&str> =
            patch.effects.iter().filter(|it| it.project.is_some()).map(|it| &*it.config.path).collect();
        let results = checks.check_affected(&Trial { edits, ..Trial::default() }, &raised);
        let judged = checks.in_turns(Vec::from_iter(&results), |(config, after)| {
            (config.as_str(), new_errors(after, || checks.baseline(config)))
        });
        let harmed: BTreeMap<&str, _> = judged.into_iter().filter(|(_, cost)| *cost != Ok(Vec::new())).collect();
        if harmed.is_empty() {
            return patch;
        }
        // Harm upstream may be the cause of that further down, which the next round tells.
        let depth = |config: &str| checks.upstream_of(config).iter().filter(|it| harmed.contains_key(*it)).count();
        let least = harmed.keys().map(|config| depth(config)).min();
        let first = harmed.iter().filter(|(config, _)| Some(depth(config)) == least).collect();
        let blamed = checks.in_turns(first, |(config, cost)| (*config, cost, culprits(checks, &patch, config)));
        let before = (goals.wanted.clone(), refused.clone());
        for (config, cost, culprits) in blamed {
            for (effect, costly) in culprits {
                let reason = match cost {
                    Ok(_) if *effect.config.path == *config => Reason::NotFreeTogether,
                    Ok(_) => Reason::WouldBreak(config.to_owned()),
                    Err(why) if *effect.config.path == *config => Reason::NotMeasured(why.to_string()),
                    Err(why) => {
                        let (config, cause) = (path::relative(&report.root, config), Box::new(why.clone()));
                        Reason::NotMeasured(NotMeasured::Downstream { config, cause }.to_string())
                    }
                };
                goals.refuse(&mut refused, report, effect, costly, &reason);
            }
        }
        if (&goals.wanted, &refused) == (&before.0, &before.1) {
            // No single cause could be taken away, and no patch is better than one that is known to harm.
            for (index, wanted) in before.0 {
                wanted.iter().for_each(|flag| goals.leave_out(index, flag, Reason::NotFreeTogether));
            }
            return patch::draft(tree, request, report, &goals, choice, &Spread::Carefully(&refused));
        }
    }
}

/// What a change costs a config. One whose own check is broken already has nothing to lose.
pub fn new_errors(after: &Outcome, before: impl FnOnce() -> Outcome) -> Result<Vec<Diagnostic>, NotMeasured> {
    if after.as_ref().is_ok_and(|after| after.errors.is_empty()) {
        return Ok(Vec::new());
    }
    match (after, before()) {
        (Ok(after), Ok(before)) => Ok(after.errors_not_in(&before)),
        (Err(now), Err(then)) if now.is_broken_already() && then.is_broken_already() => Ok(Vec::new()),
        (Err(why), _) => Err(why.clone()),
        (_, Err(why)) => Err(why),
    }
}

/// The wanted flags that a project cannot have for nothing.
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
    let is_free = |flag: Flag| prices.get(&flag).is_none_or(|price| price.is_ok() && free.contains(flag));
    let reason = |flag: Flag| match prices.get(&flag)? {
        Err(why) => Some(Reason::NotMeasured(why.to_string())),
        Ok(_) if !free.contains(flag) => Some(Reason::NotFree),
        Ok(_) => prerequisites(flags, flag).iter().find(|needed| !is_free(*needed)).map(Reason::Needs),
    };
    wanted.iter().filter_map(|flag| Some((flag, reason(flag)?))).collect()
}

/// The projects whose new flags reach a config that the patch does not know, through a file that both extend.
fn donors<'p>(checks: &Checks, patch: &'p Patch, config: &str) -> Vec<&'p Effect> {
    if patch.effects.iter().any(|effect| *effect.config.path == *config) {
        return Vec::new();
    }
    let heirs = patch.changes.iter().map(|change| checks.configs_extending(&change.path));
    let fellows: BTreeSet<&str> = heirs.filter(|heirs| heirs.contains(&config)).flatten().collect();
    patch.effects.iter().filter(|effect| fellows.contains(&*effect.config.path)).collect()
}

/// The flags, of a config and of those upstream, that harm it. As many as can stay do, the most valuable first.
fn culprits<'p>(checks: &Checks, patch: &'p Patch, config: &str) -> Vec<(&'p Effect, FlagSet)> {
    let (upstream, donors) = (checks.upstream_of(config), donors(checks, patch, config));
    let is_donor = |effect: &Effect| donors.iter().any(|donor| std::ptr::eq(*donor, effect));
    let suspect = |effect: &'p Effect| match effect.gained - FlagSet::of(Flag::STRICT) - FlagSet::of(Flag::NO_CHECK) {
        gained if *effect.config.path == *config || is_donor(effect) => Some((effect, gained)),
        gained => upstream.contains(&&*effect.config.path).then(|| (effect, gained.filter(changes_types))),
    };
    let suspects: Vec<(&Effect, FlagSet)> = patch.effects.iter().filter_map(suspect).collect();
    let mut kept = Trial::default();
    let mut keep = |effects: &[&Effect], flag: Flag| {
        let mut more = kept.clone();
        for effect in effects {
            for raised in [&*effect.config.path].into_iter().chain(is_donor(effect).then_some(config)) {
                let flags = more.flags.entry(raised.to_owned()).or_default();
                *flags = *flags | FlagSet::of(flag);
            }
        }
        let is_free = new_errors(&checks.check_one(&more, config), || checks.baseline(config)) == Ok(Vec::new());
        if is_free {
            kept = more;
        }
        is_free
    };
    // A config that cannot be checked is safe only from a flag that leaves all that it reads unchanged.
    let is_uncheckable = checks.checker(config).is_err();
    let is_unseen = |effect: &Effect, flag: Flag| {
        let source = &*effect.config.path;
        let raised = Trial { flags: [(source.to_owned(), FlagSet::of(flag))].into(), ..Trial::default() };
        source != config && !is_donor(effect) && checks.declares_alike(source, &raised, &Trial::default())
    };
    let mut by_points: Vec<Flag> = suspects.iter().fold(FlagSet::default(), |all, (_, it)| all | *it).iter().collect();
    by_points.sort_by_key(|flag| std::cmp::Reverse(flag.points()));
    let mut costly = Vec::new();
    for flag in by_points {
        let gaining: Vec<&Effect> = suspects.iter().filter(|(_, it)| it.contains(flag)).map(|(it, _)| *it).collect();
        if is_uncheckable || !keep(&gaining, flag) {
            let stays = |it: &&Effect| if is_uncheckable { is_unseen(it, flag) } else { keep(&[it], flag) };
            let (_, refused): (Vec<_>, Vec<_>) = gaining.into_iter().partition(stays);
            costly.extend(refused.into_iter().map(|effect| (effect, FlagSet::of(flag))));
        }
    }
    // The patch can do more than its flags do one by one, as when one of them implies another.
    if costly.is_empty() { suspects.into_iter().map(|(effect, _)| (effect, effect.gained)).collect() } else { costly }
}
