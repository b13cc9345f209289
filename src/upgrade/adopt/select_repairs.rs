//! Keeps the repairs that take an error away, bring none of their own, and leave the JavaScript as it is.

use super::attempt::{Attempt, Setback};
use super::attribution::Attribution;
use super::offer::Offer;
use super::{repairs, typed_repairs};
use crate::trial::proofs::{SameJavaScript, SameSyntax, Types};
use crate::trial::{Errors, Fix, Overlay, Search, Skipped, Stop};

/// `earlier` holds the widenings, which are in force already. They are part of the result if they are safe.
pub fn repair(
    attempt: &Attempt,
    earlier: Vec<Offer>,
    errors: &Errors,
    attribution: &Attribution,
    skipped: &mut Vec<Skipped>,
) -> Result<Vec<Offer>, Setback> {
    let (engine, before) = (attempt.engine, attempt.with(&earlier));
    let mut offers = repairs::offers(engine, errors);
    offers.extend(typed_repairs::offers(attempt, &before, errors, attribution));
    offers.retain(|offer| {
        engine.is_editable(&offer.fix.file) && !earlier.iter().any(|it| it.fix.conflicts_with(&offer.fix))
    });
    offers.sort_by(|a, b| (&a.fix.file, a.fix.target).cmp(&(&b.fix.file, b.fix.target)));

    let comparison = attempt.compared_with(before);
    let render = |fixes: &[&Fix]| engine.apply(&attempt.configs, &[&Offer::fixes(&earlier), fixes].concat());
    let harmless = keep(attempt, offers, skipped, |search, all| {
        search.run(0..all, &[&SameSyntax(engine), &Types::new(&comparison, &render)])
    })?;
    let left = attempt.check(&attempt.with(earlier.iter().chain(&harmless)))?.new;
    let helps = |offer: &Offer| offer.errors.iter().any(|id| !left.contains_key(id));

    // Under today's flags the comparison is exact: a flag may emit what a repair then takes away again.
    let mut kept = earlier.clone();
    kept.extend(harmless.into_iter().filter(helps));
    kept.sort_by(|a, b| a.fix.file.cmp(&b.fix.file));
    let sources = |fixes: &[&Fix]| engine.apply(&Overlay::default(), fixes);
    Ok(keep(attempt, kept, skipped, |search, all| {
        search.run(0..all, &[&SameJavaScript::new(engine, &sources).without(&attempt.patch.pinned)])
    })?)
}

/// Gives the offers that a search accepts. The search gets their number.
pub fn keep(
    attempt: &Attempt,
    offers: Vec<Offer>,
    skipped: &mut Vec<Skipped>,
    run: impl FnOnce(&mut Search, usize) -> Result<(), Stop>,
) -> Result<Vec<Offer>, Stop> {
    let fixes = Vec::from_iter(offers.iter().map(|offer| offer.fix.clone()));
    let mut search = Search::new(&fixes, attempt.engine.checks.jobs());
    search.rejected.extend(fixes.iter().enumerate().filter_map(|(at, fix)| Some((at, attempt.why_unsafe(fix)?))));
    run(&mut search, fixes.len())?;
    let unusual = search.rejected.iter().filter(|(_, reason)| !reason.is_routine());
    skipped.extend(unusual.map(|(at, reason)| attempt.engine.skipped(&fixes[*at], reason)));
    Ok(search.accepted().iter().map(|at| offers[*at].clone()).collect())
}
