//! Infers which written types hold `null` or `undefined`.
//!
//! Widening one type usually moves the error to the next. So every type that null reaches is widened first, until
//! nothing changes. That gives a graph, from which `cut` keeps the widenings that leave the fewest suppressions.

mod cut;
mod penalties;
mod question;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;
use std::sync::Mutex;

use cut::{FORBIDDEN, Model, PUBLISHED_CALLBACK, SUPPRESSION};
use penalties::{add_penalties, is_forbidden};
use question::{FlowKind, Topic, ask};

use super::attempt::{Attempt, Setback};
use super::offer::{OPTIONAL, OR_NULL, OR_UNDEFINED, Offer, widen};
use super::published::is_seen_by_users;
use crate::edit::Edit;
use crate::support::lock;
use crate::trial::{Comparison, ErrorId, Errors, Location, Overlay, Reported, Skipped};
use crate::tsconfig::{Flag, FlagSet};
use crate::upgrade::causes::mentions_null;
use crate::upgrade::patch::Effect;
use crate::upgrade::plan::changes_types;
use crate::upgrade::slot::{Form, NULL, Nulls, Slot, UNDEFINED};
use crate::workspace::Project;

/// Null is followed through this many written types.
const MOST_STEPS: usize = 8;
/// The cut is corrected once for errors that the graph does not explain, and this often for the forbidden ones.
const MOST_CORRECTIONS: usize = 3;
const LACKS_A_RETURN: u32 = 2366;
/// A variable or a field is not assigned, or is deleted.
const WITHOUT_A_VALUE: [u32; 4] = [2454, 2564, 2565, 2790];

/// The results of earlier attempts, by the flags that change types in each config.
pub type Inferences = Mutex<HashMap<Vec<(String, FlagSet)>, Inference>>;

#[derive(Clone)]
pub struct Inference {
    widenings: Vec<Offer>,
    skipped: Vec<Skipped>,
    /// The configs that have checked the widenings.
    focus: Option<BTreeSet<String>>,
}

/// `errors` are those that the flags bring.
pub fn infer(attempt: &Attempt, errors: &Errors, skipped: &mut Vec<Skipped>) -> Result<Vec<Offer>, Setback> {
    let is_about_null = |(id, error): (&ErrorId, &Reported)| {
        mentions_null(&error.message) || id.number().is_some_and(|code| WITHOUT_A_VALUE.contains(&code))
    };
    if !attempt.patch.gained().contains(Flag::STRICT_NULL_CHECKS) || !errors.iter().any(is_about_null) {
        return Ok(Vec::new());
    }
    // Most restarts leave the flows of null as they were, and inference is the slowest step.
    let of_config = |effect: &Effect| (effect.config.path.to_string(), effect.gained.filter(changes_types));
    let (key, focus) = (Vec::from_iter(attempt.patch.effects.iter().map(of_config)), &attempt.today.trial.focus);
    let known = lock(&attempt.context.inferences).get(&key).cloned();
    let inference = match known {
        Some(known) if still_holds(attempt, &known)? => known,
        _ => {
            let mut skipped = Vec::new();
            Inference { widenings: choose_widenings(attempt, errors, &mut skipped)?, skipped, focus: focus.clone() }
        }
    };
    lock(&attempt.context.inferences).insert(key, inference.clone());
    skipped.extend(inference.skipped);
    Ok(inference.widenings)
}

/// Whether the widenings are as safe now, when more configs may be checked or be known not to be measurable.
fn still_holds(attempt: &Attempt, Inference { widenings, focus, .. }: &Inference) -> Result<bool, Setback> {
    if widenings.iter().any(|offer| attempt.why_unsafe(&offer.fix).is_some()) {
        return Ok(false);
    }
    if *focus == attempt.today.trial.focus {
        return Ok(true);
    }
    let compared = attempt.measured(attempt.compared_with(attempt.configs.clone()).run(&attempt.with(widenings)))?;
    Ok(!compared.new.keys().any(|id| is_forbidden(attempt, id)))
}

fn choose_widenings(attempt: &Attempt, errors: &Errors, skipped: &mut Vec<Skipped>) -> Result<Vec<Offer>, Setback> {
    let mut model = Model { allows_non_null: attempt.context.options.allows_non_null, ..Model::default() };
    let comparison = attempt.compared_with(attempt.configs.clone());
    widen_all(attempt, &comparison, errors, &mut model, skipped);
    if model.widened.is_empty() {
        return Ok(Vec::new());
    }
    let widest = model.widened.clone();
    let is_published =
        |slot: &&Location| model.slots[*slot].is_callback_parameter && is_seen_by_users(attempt.engine, &slot.file);
    model.penalties = widest.keys().filter(is_published).map(|slot| (slot.clone(), PUBLISHED_CALLBACK)).collect();
    add_sinks(attempt, &comparison, &mut model, &widest, true)?;
    let mut chosen = model.best_widenings();
    for correction in 0..MOST_CORRECTIONS {
        let mut unexplained = add_sinks(attempt, &comparison, &mut model, &chosen, false)?;
        unexplained.retain(|id, _| correction == 0 || is_forbidden(attempt, id));
        if unexplained.is_empty() {
            break;
        }
        add_penalties(attempt, &comparison, &mut model, &chosen, &unexplained)?;
        let before = std::mem::replace(&mut chosen, model.best_widenings());
        if before == chosen {
            break;
        }
    }
    Ok(offers(&model, &chosen).into_iter().map(|(_, offer)| offer).collect())
}

/// Gives by the place of each error the end of each value there that may be null. One that the API cannot see has no entry.
pub fn nullable_ends(attempt: &Attempt, overlay: &Overlay, errors: &[&ErrorId]) -> BTreeMap<ErrorId, Vec<usize>> {
    let uses = ask(attempt, overlay, &Topic::Errors(errors)).uses.into_iter().filter(|(_, uses)| !uses.is_empty());
    uses.map(|(id, uses)| (ErrorId::at(&id.file, id.offset), uses.iter().map(|it| it.value.end).collect())).collect()
}

/// Widens each slot that null flows into, until there is none left.
fn widen_all(
    attempt: &Attempt,
    comparison: &Comparison,
    errors: &Errors,
    model: &mut Model,
    skipped: &mut Vec<Skipped>,
) {
    let open_ends = Vec::from_iter(errors.keys().filter(|id| id.number() == Some(LACKS_A_RETURN)));
    for step in 0..=MOST_STEPS {
        let overlay = comparison.as_checked(&attempt.with(offers(model, &model.widened).iter().map(|(_, it)| it)));
        let facts = ask(attempt, &overlay, &Topic::Flows { open_ends: &open_ends, wants_tests: step == 0 });
        facts.slots.into_iter().for_each(|(id, slot)| _ = model.slots.entry(id).or_insert(slot));
        if step == 0 {
            (model.tested, model.sources) = (facts.tested, facts.flows.iter().map(|it| (it.id(), it.nulls)).collect());
        }
        model.flows = facts.flows;
        let deleted = model.flows.iter().filter(|flow| flow.kind == FlowKind::Deletion).flat_map(|flow| &flow.targets);
        model.deleted.extend(deleted.filter_map(|slot| Some((slot.clone(), after_name(attempt, slot)?))));
        let mut wider = model.widened.clone();
        for flow in &model.flows {
            let is_only_guessed = matches!(flow.kind, FlowKind::Unassigned | FlowKind::Override)
                && model.sources.contains_key(&flow.id());
            for target in flow.targets.iter().filter(|it| !is_only_guessed || model.tested.contains(it)) {
                let (slot, nulls) = (&model.slots[target], flow.nulls & !model.slots[target].accepts);
                if nulls == 0 || slot.form == Form::Fixed || !may_widen_in(attempt, &target.file) {
                    continue;
                }
                let fix = offer(model, target, nulls).fix;
                match attempt.why_unsafe(&fix) {
                    Some(reason) => skipped.push(attempt.engine.skipped(&fix, &reason)),
                    None => *wider.entry(target.clone()).or_default() |= nulls,
                }
            }
        }
        if wider == model.widened || step == MOST_STEPS {
            break;
        }
        model.widened = wider;
    }
}

/// Gives the range between a property's name and the colon before its type. It is empty, or holds a `!`.
fn after_name(attempt: &Attempt, slot: &Location) -> Option<Range<usize>> {
    let source = attempt.engine.source(&slot.file)?;
    let head = source.text().get(..slot.start)?.trim_end().strip_suffix(':')?.trim_end();
    Some(head.strip_suffix('!').unwrap_or(head).len()..head.len())
}

/// A project that has strictNullChecks already means the types that it declares.
fn may_widen_in(attempt: &Attempt, file: &str) -> bool {
    let is_strict = |project: &Project| project.flags.surely_safe().contains(Flag::STRICT_NULL_CHECKS);
    attempt.engine.is_editable(file) && !attempt.engine.project_of(file).is_some_and(is_strict)
}

/// Checks some widenings, and gives the new errors that no value explains. The others can be entered as sinks.
fn add_sinks(
    attempt: &Attempt,
    comparison: &Comparison,
    model: &mut Model,
    widenings: &BTreeMap<Location, Nulls>,
    are_sinks: bool,
) -> Result<Errors, Setback> {
    let overlay = attempt.with(offers(model, widenings).iter().map(|(_, offer)| offer));
    let compared = attempt.measured(comparison.run(&overlay))?;
    // An old error matters too, if one `!` on a constant can take it away together with others.
    let errors = compared.new.iter().chain(compared.old.iter().filter(|_| are_sinks));
    let asked = Vec::from_iter(errors.filter(|(_, error)| mentions_null(&error.message)).map(|(id, _)| id));
    let facts = ask(attempt, &comparison.as_checked(&overlay), &Topic::Errors(&asked));
    let filled = BTreeSet::from_iter(model.filled().into_iter().cloned());
    let is_known = |slot: &Location| widenings.contains_key(slot) || filled.contains(slot);
    let mut unexplained = compared.new.clone();
    for (id, uses) in facts.uses {
        let must_go = compared.new.contains_key(&id) && is_forbidden(attempt, &id);
        for it in uses.into_iter().filter(|it| it.origins.iter().any(is_known)) {
            if are_sinks {
                model.sinks.insert(it.value, (it.origins, if must_go { FORBIDDEN } else { SUPPRESSION }));
            } else if !must_go {
                unexplained.remove(&id);
            }
        }
    }
    Ok(unexplained)
}

/// An inner type comes before an outer one that ends with it, so that their edits nest.
fn offers<'w>(model: &Model, widenings: &'w BTreeMap<Location, Nulls>) -> Vec<(&'w Location, Offer)> {
    let mut offers = Vec::from_iter(widenings.iter().map(|(slot, nulls)| (slot, offer(model, slot, *nulls))));
    offers.sort_by_key(|(slot, _)| (&slot.file, slot.end, std::cmp::Reverse(slot.start)));
    offers
}

fn offer(model: &Model, slot: &Location, nulls: Nulls) -> Offer {
    let Slot { form, inferred_type, .. } = &model.slots[slot];
    if let Some(range) = model.deleted.get(slot).filter(|_| nulls & UNDEFINED != 0) {
        let or_null = (nulls & NULL != 0).then(|| widen(slot.start..slot.end, "null", *form == Form::Function));
        let edits = [Edit::replace(range.clone(), "?")].into_iter().chain(or_null.into_iter().flatten());
        return Offer::repair(&slot.file, OPTIONAL, edits.collect(), range.start..slot.end, Vec::new());
    }
    let (repair, members) = match nulls {
        NULL => (OR_NULL, "null"),
        UNDEFINED => (OR_UNDEFINED, "undefined"),
        _ => (OR_NULL, "null | undefined"),
    };
    let edits = match form {
        Form::Element => vec![Edit::insert(slot.start, "("), Edit::insert(slot.end, format!(" | {members})"))],
        Form::Untyped => vec![Edit::insert(slot.end, format!(": {inferred_type} | {members}"))],
        _ => widen(slot.start..slot.end, members, *form == Form::Function),
    };
    Offer::repair(&slot.file, repair, edits, slot.start..slot.end, Vec::new())
}
