//! Keeps the repairs that take an error away, bring none of their own, and leave the JavaScript as it is.

use std::collections::BTreeSet;

use super::attempt::{Attempt, Setback};
use super::attribution::Attribution;
use super::offer::Offer;
use super::repairs;
use super::typed_repairs::{self, PARAMETER_TYPE, TYPE_ARGUMENT};
use crate::trial::proofs::{SameJavaScript, SameSyntax, Types};
use crate::trial::{Blame, ErrorId, Errors, Failures, Fix, Overlay, Proof, Search, Skipped, Stop};

const WRONG_ARGUMENT: u32 = 2345;

/// `earlier` holds the widenings, which are in force already. They are part of the result if they are safe.
pub fn repair(
    attempt: &Attempt,
    earlier: Vec<Offer>,
    errors: &Errors,
    attribution: &Attribution,
    skipped: &mut Vec<Skipped>,
) -> Result<Vec<Offer>, Setback> {
    let (engine, mut kept) = (attempt.engine, earlier);
    let mut offers = repairs::offers(engine, errors);
    offers.extend(typed_repairs::offers(attempt, &attempt.with(&kept), errors, attribution));
    let tried = BTreeSet::from_iter(offers.iter().map(|offer| (offer.fix.file.clone(), offer.fix.target)));
    let left = add_helpful(attempt, &mut kept, offers, skipped)?;
    // What a parameter's type reaches is no longer `any`, so more can be inferred.
    if kept.iter().any(|offer| offer.repair == Some(PARAMETER_TYPE)) {
        let mut offers = typed_repairs::offers(attempt, &attempt.with(&kept), &left, attribution);
        offers.retain(|offer| !tried.contains(&(offer.fix.file.clone(), offer.fix.target)));
        add_helpful(attempt, &mut kept, offers, skipped)?;
    }

    // Under today's flags the comparison is exact: a flag may emit what a repair then takes away again.
    kept.sort_by(|a, b| a.fix.file.cmp(&b.fix.file));
    let sources = |fixes: &[&Fix]| engine.apply(&Overlay::default(), fixes);
    Ok(keep(attempt, kept, skipped, |search, all| {
        search.run(0..all, &[&SameJavaScript::new(engine, &sources).without(&attempt.patch.pinned)])
    })?)
}

/// Adds the offers that take an error away and bring none. Gives the errors that are left.
fn add_helpful(
    attempt: &Attempt,
    kept: &mut Vec<Offer>,
    mut offers: Vec<Offer>,
    skipped: &mut Vec<Skipped>,
) -> Result<Errors, Setback> {
    let engine = attempt.engine;
    offers.retain(|offer| {
        engine.is_editable(&offer.fix.file) && !kept.iter().any(|it| it.fix.conflicts_with(&offer.fix))
    });
    offers.sort_by(|a, b| (&a.fix.file, a.fix.target).cmp(&(&b.fix.file, b.fix.target)));
    let mut comparison = attempt.compared_with(attempt.with(&*kept));
    // A comparison checks the baselines of the configs that it names while its first trial runs, and not after it.
    let edited = BTreeSet::from_iter(offers.iter().filter_map(|offer| engine.config_of(&offer.fix.file)));
    comparison.configs = attempt.today.configs.iter().copied().filter(|config| edited.contains(config)).collect();
    let render = |fixes: &[&Fix]| engine.apply(&attempt.configs, &[&Offer::fixes(&*kept), fixes].concat());
    let types = Tolerating {
        types: Types::new(&comparison, &render),
        positions: offers.iter().flat_map(|offer| offer.uncovers.clone()).collect(),
    };
    let harmless = keep(attempt, offers, skipped, |search, all| search.run(0..all, &[&SameSyntax(engine), &types]))?;
    let left = attempt.check(&attempt.with(kept.iter().chain(&harmless)))?.new;
    let places = BTreeSet::from_iter(left.keys().map(|id| (&id.file, id.offset)));
    // After `useRef(null)`, a value is possibly null with or without its type. But only with it can a `!` help.
    let helps = |offer: &Offer| {
        offer.repair == Some(TYPE_ARGUMENT) || offer.errors.iter().any(|id| !places.contains(&(&id.file, id.offset)))
    };
    kept.extend(harmless.into_iter().filter(helps));
    Ok(left)
}

/// Proves that there is no new error, except at the positions where an offer has announced one.
struct Tolerating<'a> {
    types: Types<'a>,
    positions: BTreeSet<ErrorId>,
}

impl Proof for Tolerating<'_> {
    fn blame(&self) -> Blame {
        self.types.blame()
    }

    fn failures(&self, fixes: &[&Fix], earlier: Option<&Failures>) -> Result<Failures, Stop> {
        let mut failures = self.types.failures(fixes, earlier)?;
        failures.retain(|id, _| {
            id.number() != Some(WRONG_ARGUMENT) || !self.positions.contains(&ErrorId::at(&id.file, id.offset))
        });
        Ok(failures)
    }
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
