//! Finds the widenings behind the errors that the graph does not explain, such as those deep inside an object's type.

use std::collections::BTreeMap;

use super::cut::{FORBIDDEN, Model, SUPPRESSION};
use super::offers;
use crate::edit::lines::{line_above, line_around, line_covered_by};
use crate::support::words::{is_in_word, occurrences};
use crate::trial::proofs::Types;
use crate::trial::{
    Blame, Comparison, ErrorId, Errors, Failure, Failures, Fix, Location, Proof, Reported, Search, SkipReason, Stop,
};
use crate::upgrade::Obstacle;
use crate::upgrade::adopt::attempt::{Attempt, Setback};
use crate::upgrade::slot::Nulls;

/// For fewer errors than this, only the widenings that they name are tested.
const MANY_ERRORS: usize = 12;
/// A type breaks its constraint, its base type or its overload.
const CONTRADICTIONS: [u32; 6] = [2344, 2394, 2415, 2416, 2420, 2430];

/// Finds the widenings that cause some errors, by testing them in groups.
pub fn add_penalties(
    attempt: &Attempt,
    comparison: &Comparison,
    model: &mut Model,
    chosen: &BTreeMap<Location, Nulls>,
    errors: &Errors,
) -> Result<(), Setback> {
    let (slots, fixes): (Vec<&Location>, Vec<Fix>) =
        offers(model, chosen).into_iter().map(|(slot, it)| (slot, it.fix)).unzip();
    let render = |fixes: &[&Fix]| attempt.engine.apply(&attempt.configs, fixes);
    let search = Search::new(&fixes, attempt.engine.checks.jobs());
    let texts = String::from_iter(errors.iter().flat_map(|(id, error)| [error.message.clone(), line_of(attempt, id)]));
    let is_named =
        |at: &usize| name_of(attempt, slots[*at]).is_some_and(|name| occurrences(&texts, &name).next().is_some());
    let is_forbidden = |id: &ErrorId| is_forbidden(attempt, id);
    let is_thorough = errors.len() >= MANY_ERRORS || errors.keys().any(is_forbidden);
    let suspects = Vec::from_iter((0..fixes.len()).filter(|at| is_thorough || is_named(at)));
    let failure = |error: &Reported| Failure { configs: error.configs.clone(), ..Failure::new(SkipReason::NewError) };
    let failures = errors.iter().map(|(id, error)| (id.clone(), failure(error))).collect();
    for (at, caused) in search.test_groups(&OnlyEarlier(Types::new(comparison, &render)), &suspects, &failures)? {
        let cost = |id: &ErrorId| if is_forbidden(id) { FORBIDDEN } else { SUPPRESSION };
        *model.penalties.entry(slots[at].clone()).or_default() += caused.keys().map(cost).sum::<u64>();
    }
    Ok(())
}

/// A part of the widenings has many errors that the whole has not. This proof leaves those out.
struct OnlyEarlier<'a>(Types<'a>);

impl Proof for OnlyEarlier<'_> {
    fn blame(&self) -> Blame {
        Blame::Anywhere
    }

    fn failures(&self, fixes: &[&Fix], earlier: Option<&Failures>) -> Result<Failures, Stop> {
        let mut failures = self.0.failures(fixes, earlier)?;
        failures.retain(|id, _| earlier.is_none_or(|earlier| earlier.contains_key(id)));
        Ok(failures)
    }
}

/// Whether no widening is worth an error: one that cannot be suppressed, one that a directive would hide, or a
/// declaration that contradicts another.
pub fn is_forbidden(attempt: &Attempt, id: &ErrorId) -> bool {
    let allows_non_null = attempt.context.options.allows_non_null;
    attempt.obstacle_at(id).is_some_and(|it| !(allows_non_null && matches!(it, Obstacle::InTemplate { .. })))
        || is_under_directive(attempt, id)
        || id.number().is_some_and(|code| CONTRADICTIONS.contains(&code))
}

fn is_under_directive(attempt: &Attempt, id: &ErrorId) -> bool {
    attempt.engine.source(&id.file).is_some_and(|source| {
        let (text, offset) = (source.text(), id.offset.min(source.text().len()));
        let above = std::iter::successors(line_above(text, offset), |line| line_above(text, line.start));
        let mut near = above.take_while(|line| line_covered_by(text, line.start).is_some_and(|it| it.end >= offset));
        near.any(|line| ["@ts-expect-error", "@ts-ignore"].iter().any(|word| text[line.clone()].contains(word)))
    })
}

fn line_of(attempt: &Attempt, id: &ErrorId) -> String {
    let source = attempt.engine.source(&id.file).filter(|source| id.offset <= source.text().len());
    source.map(|it| format!("\n{}\n", &it.text()[line_around(it.text(), id.offset)])).unwrap_or_default()
}

/// Gives the name that is declared with a type, or for a result type that of the function.
fn name_of(attempt: &Attempt, slot: &Location) -> Option<String> {
    let source = attempt.engine.source(&slot.file)?;
    let before = &source.text()[..slot.start];
    let mut head = if slot.start == slot.end { before } else { before.rsplit_once(':')?.0 };
    head = head.trim_end_matches(['?', '!', ' ']);
    if head.ends_with(')') {
        head = head.rsplit_once('(')?.0;
    }
    head.rsplit(|letter| !is_in_word(letter)).next().filter(|it| !it.is_empty()).map(str::to_owned)
}
