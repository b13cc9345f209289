//! The steps of one attempt: count the errors, infer types, repair, assert, mark, and confirm.

use std::collections::{BTreeMap, BTreeSet};

use super::attempt::{Attempt, Setback};
use super::attribution::Attribution;
use super::confirming::{Confirmation, is_about_non_null};
use super::marks::{Style, mark};
use super::offer::{Offer, TYPE_ONLY};
use super::published::{self, Declaration};
use super::{Repair, non_null, nulls, select_repairs, side_configs};
use crate::compiler::{Diagnostic, both};
use crate::trial::proofs::{Types, confirm};
use crate::trial::{Engine, ErrorId, Errors, Fix, FixKind, Overlay, Reported, Skipped};
use crate::tsconfig::Flag;
use crate::upgrade::Obstacle;
use crate::upgrade::causes::{self, Cause, mentions_null};

const NEEDLESS_DIRECTIVE: Repair =
    Repair { name: "needless directive", description: "removed a needless directive", kind: FixKind::Inert };

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub errors: usize,
    pub repairs: usize,
    /// The errors that the repairs left.
    pub remaining: usize,
    pub markers: usize,
    pub non_null: usize,
}

/// What `--non-null` would write.
#[derive(Clone, Copy)]
pub struct NonNullHint {
    pub assertions: usize,
    pub markers: usize,
}

#[derive(Default)]
pub struct Work {
    pub overlay: Overlay,
    pub flags: BTreeMap<Flag, Tally>,
    pub repairs: BTreeMap<Repair, usize>,
    pub skipped: Vec<Skipped>,
    pub causes: Vec<Cause>,
    pub published: Vec<Declaration>,
    pub non_null_hint: Option<NonNullHint>,
    /// The `@types` packages that would give untyped modules their types.
    pub missing_types: BTreeSet<String>,
    pub unresolved_imports: Vec<Diagnostic>,
}

/// The state after the repairs.
struct Repaired {
    attribution: Attribution,
    offers: Vec<Offer>,
    work: Work,
}

pub fn run(attempt: &Attempt, errors: Errors) -> Result<Work, Setback> {
    if attempt.patch.changes.is_empty() {
        return Ok(Work::default());
    }
    let (engine, options) = (attempt.engine, attempt.context.options);
    if !options.is_repairs_only {
        side_configs::ask_ts_jest_early(attempt, &errors)?;
    }
    let Repaired { attribution, mut offers, mut work } = repair(attempt, errors)?;
    if options.is_repairs_only {
        engine.checks.announce("4/4, confirming");
        offers = keep_valid_today(attempt, offers, &mut work)?;
    }
    let repaired = attempt.with(&offers);
    let left = attempt.check(&repaired)?;
    left.new.keys().for_each(|id| work.flags.entry(attribution.flag(id)).or_default().remaining += 1);
    work.unresolved_imports = Engine::unresolved_imports(&left.results);
    work.missing_types = left.new.values().filter_map(|error| missing_types(&error.message)).collect();
    let messages = left.new.iter().map(|(id, error)| (id, &*error.message));
    let assert = || non_null::add_assertions(attempt, &offers, &left.new, &attribution, options.allows_non_null);
    let asserted;
    (work.causes, asserted) = both(
        || causes::rank(engine, &repaired, &Default::default(), messages),
        || (!options.is_repairs_only).then(assert),
    );
    if let Some((assertions, to_mark)) = asserted.transpose()? {
        offers.extend(assertions);
        let mut confirmation =
            Confirmation { attempt, attribution: &attribution, offers: offers.clone(), skipped: &mut work.skipped };
        let hint = || (!options.allows_non_null).then(|| non_null_hint(attempt, &offers, &to_mark, &attribution))?;
        let (non_null_hint, marked) = both(hint, || confirmation.run());
        let marked = marked?;
        work.non_null_hint = non_null_hint;
        offers = confirmation.offers;
        for id in &marked.needless {
            work.flags.entry(attribution.flag(id)).or_default().repairs += 1;
            *work.repairs.entry(NEEDLESS_DIRECTIVE).or_default() += 1;
        }
        work.overlay = marked.overlay;
    }
    for offer in &offers {
        let flag = offer.errors.first().map_or(Flag::STRICT_NULL_CHECKS, |id| attribution.flag(id));
        let tally = work.flags.entry(flag).or_default();
        *if offer.repair.is_some() { &mut tally.repairs } else { &mut tally.non_null } += 1;
        offer.repair.into_iter().for_each(|repair| *work.repairs.entry(repair).or_default() += 1);
    }
    Ok(Work { published: published::declarations(engine, &Offer::fixes(&offers)), ..work })
}

/// Gives the repaired and marked files, before any tool but the compiler has seen them.
pub fn unconfirmed(attempt: &Attempt) -> Result<Overlay, Setback> {
    if attempt.patch.changes.is_empty() {
        return Ok(Overlay::default());
    }
    let Repaired { attribution, offers, .. } = repair(attempt, attempt.new_errors()?)?;
    let required = offers.iter().filter(|offer| offer.repair == Some(TYPE_ONLY));
    Ok(mark(attempt, &attribution, &Vec::from_iter(required), &Style::default())?.overlay)
}

fn repair(attempt: &Attempt, mut errors: Errors) -> Result<Repaired, Setback> {
    let (checks, options, mut work) = (attempt.engine.checks, attempt.context.options, Work::default());
    let steps = options.steps();
    let attribute = || Attribution::of(&attempt.today, attempt.patch, &errors);
    let hopeless = |(id, error): (&ErrorId, &Reported)| match attempt.obstacle_at(id)? {
        // A type may yet repair an error in a template, unless that is about null.
        Obstacle::InTemplate { .. } if options.allows_non_null || !mentions_null(&error.message) => None,
        Obstacle::InTemplate { .. } => Some((id.clone(), Obstacle::InTemplate { may_assert: true })),
        obstacle => Some((id.clone(), obstacle)),
    };
    let stuck = Vec::from_iter(errors.iter().filter_map(hopeless));
    if !options.is_repairs_only && !stuck.is_empty() {
        attempt.refuse(&attribute(), stuck, &errors)?;
    }

    checks.announce(&format!("2/{steps}, inferring types"));
    // Inference mostly keeps one worker busy, so another finds the flag of each error meanwhile.
    let infer = || nulls::infer(attempt, &errors, &mut work.skipped);
    let (mut attribution, widenings) = both(attribute, infer);
    errors.keys().for_each(|id| work.flags.entry(attribution.flag(id)).or_default().errors += 1);
    let widenings = if work.flags.contains_key(&Flag::STRICT_NULL_CHECKS) { widenings? } else { Vec::new() };
    if !widenings.is_empty() {
        errors = attempt.check(&attempt.with(&widenings))?.new;
        attribution.add(errors.keys(), Flag::STRICT_NULL_CHECKS);
    }
    checks.announce(&format!("3/{steps}, repairing"));
    let offers = select_repairs::repair(attempt, widenings, &errors, &attribution, &mut work.skipped)?;
    attribution.add(offers.iter().flat_map(|offer| &offer.uncovers), Flag::STRICT_NULL_CHECKS);
    Ok(Repaired { attribution, offers, work })
}

/// Keeps the repairs that pass every proof without the flags.
fn keep_valid_today(attempt: &Attempt, offers: Vec<Offer>, work: &mut Work) -> Result<Vec<Offer>, Setback> {
    let (engine, overlay) = (attempt.engine, &mut work.overlay);
    let render = |fixes: &[&Fix]| engine.apply(&Overlay::default(), fixes);
    let today = attempt.compared_with(Overlay::default());
    let types = Types::new(&today, &render);
    select_repairs::keep(attempt, offers, &mut work.skipped, |search, all| {
        search.run(0..all, &[&types])?;
        confirm(engine, search, &[&types], &render).map(|confirmed| *overlay = confirmed)
    })
    .map_err(Setback::from)
}

/// Gives a hint if `!` would replace most markers, and the linter allows it.
fn non_null_hint(
    attempt: &Attempt,
    offers: &[Offer],
    marked: &Errors,
    attribution: &Attribution,
) -> Option<NonNullHint> {
    let lines = |errors: &Errors| {
        BTreeSet::from_iter(errors.keys().map(|id| (&id.file, attempt.engine.line_of(&id.file, id.offset)))).len()
    };
    let about_null = marked.iter().filter(|(id, error)| non_null::is_about_null(id, error, attribution)).count();
    if 2 * about_null <= marked.len() {
        return None;
    }
    let (assertions, left) = non_null::add_assertions(attempt, offers, marked, attribution, true).ok()?;
    let sample = &assertions.first().filter(|_| 2 * lines(&left) < lines(marked))?.fix.file;
    let problems = attempt.engine.new_lint_problems(&attempt.with(offers.iter().chain(&assertions)), [&**sample]);
    (!problems.keys().any(is_about_non_null))
        .then(|| NonNullHint { assertions: assertions.len(), markers: lines(&left) })
}

/// The compiler's message about an untyped module names the package that has its types.
fn missing_types(message: &str) -> Option<String> {
    let name = message.split_once("npm i --save-dev @types/")?.1.split('`').next()?;
    name.chars()
        .all(|letter| letter.is_ascii_alphanumeric() || "._-".contains(letter))
        .then(|| format!("@types/{name}"))
}
