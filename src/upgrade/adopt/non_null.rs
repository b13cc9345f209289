//! Tries `!` in rounds, and keeps each that takes an error away: on a field, and with `--non-null` on a value.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::assertions::{
    Assertion, Chains, Error, POSSIBLY_MISSING, POSSIBLY_NOT_CALLABLE, UNASSIGNED_FIELD, UNASSIGNED_VARIABLE, choices,
};
use super::attempt::{Attempt, Setback};
use super::attribution::Attribution;
use super::offer::Offer;
use super::{nulls, templates};
use crate::edit::lines::line_start;
use crate::syntax::Language;
use crate::trial::proofs::keeps_syntax;
use crate::trial::{ErrorId, Errors, Reported};
use crate::tsconfig::Flag;
use crate::upgrade::causes::mentions_null;

/// A `!` can uncover the next error of its line, or turn out to be the wrong one of several.
const MOST_ROUNDS: usize = 4;

/// Gives each `!` that takes an error away, and the errors that are left. Without `on_values`, only fields get one.
pub fn add_assertions(
    attempt: &Attempt,
    earlier: &[Offer],
    errors: &Errors,
    attribution: &Attribution,
    on_values: bool,
) -> Result<(Vec<Offer>, Errors), Setback> {
    let (mut kept, mut tried, mut errors) = (Vec::new(), BTreeSet::new(), errors.clone());
    // Errors with one start are about parts of a chain. A check cannot tell which `!` took one away, so the types are asked.
    let is_read = |id: &&ErrorId| on_values && id.number().is_some_and(|code| POSSIBLY_MISSING.contains(&code));
    let reads = Vec::from_iter(errors.keys().filter(is_read));
    let by_start = reads.chunk_by(|a, b| (&a.file, a.offset) == (&b.file, b.offset));
    let in_chains = Vec::from_iter(by_start.filter_map(|errors| errors.get(1).copied()));
    let chains = nulls::nullable_ends(attempt, &attempt.with(earlier), &in_chains);
    for _ in 0..MOST_ROUNDS {
        let is_wanted = |(id, error): &(&ErrorId, &Reported)| {
            id.number() == Some(UNASSIGNED_FIELD) || (on_values && is_about_null(id, error, attribution))
        };
        let wanted = Vec::from_iter(errors.iter().filter(is_wanted));
        let of_file = |own: &[Error]| offers(attempt, own, &chains, &tried);
        let offers: Vec<Offer> = wanted.par_chunk_by(|a, b| a.0.file == b.0.file).flat_map_iter(of_file).collect();
        tried.extend(offers.iter().map(|offer| (offer.fix.file.clone(), offer.fix.target)));
        if offers.is_empty() {
            break;
        }
        errors = attempt.check(&attempt.with(earlier.iter().chain(&kept).chain(&offers)))?.new;
        kept.extend(offers.into_iter().filter(|offer| offer.errors.iter().any(|id| !errors.contains_key(id))));
    }
    Ok((without_needless(attempt, earlier, kept, &errors)?, errors))
}

/// Leaves out each `!` on a value whose errors lie on lines that need a marker anyway.
fn without_needless(
    attempt: &Attempt,
    earlier: &[Offer],
    kept: Vec<Offer>,
    left: &Errors,
) -> Result<Vec<Offer>, Setback> {
    let line_of = |id: &ErrorId| {
        (id.file.clone(), attempt.engine.source(&id.file).map(|source| line_start(source.text(), id.offset)))
    };
    let marked = BTreeSet::from_iter(left.keys().map(line_of));
    let is_needless = |offer: &Offer| {
        offer.errors.iter().all(|id| id.number() != Some(UNASSIGNED_FIELD) && marked.contains(&line_of(id)))
    };
    if !kept.iter().any(is_needless) {
        return Ok(kept);
    }
    // A `!` also changes what is inferred, so other lines of its file may rely on it.
    let errors = attempt.check(&attempt.with(earlier.iter().chain(kept.iter().filter(|it| !is_needless(it)))))?.new;
    let relying = BTreeSet::from_iter(errors.keys().filter(|id| !marked.contains(&line_of(id))).map(|id| &id.file));
    Ok(kept.into_iter().filter(|offer| !is_needless(offer) || relying.contains(&offer.fix.file)).collect())
}

pub fn is_about_null(id: &ErrorId, Reported { message, .. }: &Reported, attribution: &Attribution) -> bool {
    let flag = attribution.flag(id);
    (flag == Flag::STRICT_NULL_CHECKS || flag.row().needs_null_checks)
        && (mentions_null(message) || id.number() == Some(UNASSIGNED_VARIABLE))
}

/// Gives for each error of one file the likeliest `!` that was not `tried`.
fn offers(attempt: &Attempt, errors: &[Error], chains: &Chains, tried: &BTreeSet<(String, usize)>) -> Vec<Offer> {
    let (engine, file) = (attempt.engine, &errors[0].0.file);
    let Some(source) = engine.source(file) else { return Vec::new() };
    let takes_types = engine.is_editable(file) && Language::of(file) != Some(Language::JavaScript);
    let in_script =
        takes_types.then(|| engine.with_program(file, |program| choices(program, errors, chains))).flatten();
    let mut offers = first_untried(errors, in_script.unwrap_or_default(), tried);
    if !keeps_syntax(file, source.text(), &Offer::fixes(&offers)) {
        offers.retain(|offer| keeps_syntax(file, source.text(), &[&offer.fix]));
    }
    let in_template = |(id, _): &Error| {
        let Some(template) = attempt.context.templates.around(engine, id) else { return Vec::new() };
        let is_read_from =
            id.number().is_some_and(|it| POSSIBLY_MISSING.contains(&it) && !POSSIBLY_NOT_CALLABLE.contains(&it));
        let ways = templates::assertions(&source.text()[..template.end], id.offset, is_read_from).into_iter();
        ways.map(|edits| Assertion { statement: template.clone(), ..Assertion::new(edits, false) }).collect()
    };
    offers.extend(first_untried(errors, errors.iter().map(in_template).collect(), tried));
    offers
}

/// Takes the choices for each error. Errors that choose the same `!` share one offer.
fn first_untried(errors: &[Error], choices: Vec<Vec<Assertion>>, tried: &BTreeSet<(String, usize)>) -> Vec<Offer> {
    let file = &errors[0].0.file;
    let mut by_offset: BTreeMap<usize, Offer> = BTreeMap::new();
    for ((id, _), choices) in errors.iter().zip(choices) {
        let untried = choices.into_iter().filter(|it| !tried.contains(&(file.clone(), it.offset())));
        let (needed, others): (Vec<_>, Vec<_>) = untried.partition(|it| it.is_needed);
        // Equal errors at one offset are about different parts of one chain. It is the last that goes missing.
        let guess = others.into_iter().nth(id.ordinal).filter(|_| needed.is_empty());
        let equal = errors.iter().filter(|(other, _)| (other.offset, &other.code) == (id.offset, &id.code));
        for it in needed.into_iter().chain(guess) {
            let offer = by_offset.entry(it.offset()).or_insert_with(|| Offer::non_null(file, it.edits, it.statement));
            offer.errors.extend(equal.clone().map(|(other, _)| (*other).clone()));
        }
    }
    by_offset.into_values().collect()
}
