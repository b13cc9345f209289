//! Counts the errors of a project's flags in few runs. Flags that are probably free share a run, and are split if it
//! fails.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::project_runs::{Cost, ProjectRuns, hides_errors, is_owned_by, own_codes};
use crate::compiler::{Diagnostic, side_by_side};
use crate::tsconfig::{Flag, FlagSet, Flags};

/// Above this size the costly flags are hardly ever free, and a first run with everything on would be wasted.
const SMALL_PROJECT_IDENTIFIERS: u64 = 4_000;

pub type Prices = BTreeMap<Flag, Cost>;

/// Returns the flags that must have their safe values before `flag` has any effect.
pub fn prerequisites(flags: &Flags, flag: Flag) -> FlagSet {
    let needed = |other: Flag| {
        other != flag
            && (other == Flag::NO_CHECK || (other == Flag::STRICT_NULL_CHECKS && flag.row().needs_null_checks))
    };
    FlagSet::matching(needed) - flags.safe_as_read()
}

pub(super) fn price(runs: &ProjectRuns, flags: &Flags, wanted: FlagSet, identifiers: u64) -> Prices {
    let mut prices = Prices::new();
    // Every run has noCheck off, so the errors that it hides are those of the config as it is.
    if wanted.contains(Flag::NO_CHECK) {
        prices.insert(Flag::NO_CHECK, runs.run(FlagSet::default()).map(|all| Arc::new(all.errors.clone())));
    }
    let mut open = wanted - FlagSet::of(Flag::NO_CHECK);
    let base_of = |flag: Flag| prerequisites(flags, flag) - FlagSet::of(Flag::NO_CHECK);
    if identifiers < SMALL_PROJECT_IDENTIFIERS && !open.is_empty() {
        match runs.new_errors(FlagSet::default(), open) {
            Ok(errors) if errors.is_empty() => {
                prices.extend(open.iter().filter(|flag| !hides_errors(*flag)).map(|flag| (flag, Ok(errors.clone()))));
                open = open.filter(hides_errors);
            }
            Err(reason) if runs.run(FlagSet::default()).is_err() => {
                return wanted.iter().map(|flag| (flag, Err(reason.clone()))).collect();
            }
            _ => {}
        }
    }
    let is_costly = |flag: Flag| hides_errors(flag) || (flag.row().needs_null_checks && own_codes(flag).is_empty());
    let alone = open.filter(|flag| is_costly(flag) || !base_of(flag).is_empty());
    let mut groups = vec![(FlagSet::default(), open - alone)];
    groups.extend(alone.iter().map(|flag| (base_of(flag), FlagSet::of(flag))));
    groups.retain(|(_, group)| !group.is_empty());
    // All first runs end before any is judged, since one without errors saves the run of the config as it is.
    side_by_side(&groups, |(base, group)| drop(runs.run(*base | *group)));
    prices.extend(side_by_side(&groups, |(base, group)| price_group(runs, *base, *group)).into_iter().flatten());
    prices
}

fn price_group(runs: &ProjectRuns, base: FlagSet, group: FlagSet) -> Prices {
    let outcome = runs.new_errors(base, group);
    let all_alike = || group.iter().map(|flag| (flag, outcome.clone())).collect();
    let errors = match &outcome {
        _ if group.iter().count() == 1 => return all_alike(),
        Ok(errors) if !errors.is_empty() => errors,
        Err(_) if runs.run(base).is_ok() => return price_parts(runs, base, group.iter().map(FlagSet::of).collect()),
        _ => return all_alike(),
    };
    let (coded, others) =
        (group.filter(|flag| !own_codes(flag).is_empty()), group.filter(|flag| own_codes(flag).is_empty()));
    let of_flag =
        |flag: Flag| errors.iter().filter(|error| is_owned_by(FlagSet::of(flag), error)).cloned().collect::<Vec<_>>();
    let by_code = |flags: FlagSet| flags.iter().map(|flag| (flag, Ok(Arc::new(of_flag(flag)))));
    if errors.iter().all(|error| is_owned_by(coded, error)) {
        return by_code(group).collect();
    }
    if others.is_empty() {
        return price_parts(runs, base, group.iter().map(FlagSet::of).collect());
    }
    // A flag that changes types may have caused some of the errors that have another flag's code.
    let in_doubt =
        coded.filter(|flag| !of_flag(flag).is_empty() && !others.iter().all(|other| other.row().keeps_types));
    let parts = [vec![in_doubt], split(others, errors)].concat();
    by_code(coded - in_doubt).chain(price_parts(runs, base, parts)).collect()
}

/// Splits a group of flags that has errors. Each flag that they point to goes alone, and the others stay together.
fn split(group: FlagSet, errors: &[Diagnostic]) -> Vec<FlagSet> {
    let suspects = group.filter(|flag| errors.iter().any(|error| error.looks_like(flag)));
    if !suspects.is_empty() {
        return suspects.iter().map(FlagSet::of).chain([group - suspects]).collect();
    }
    // Halving helps only while one half is likely to have no error.
    let flags: Vec<Flag> = group.iter().collect();
    let size = if flags.len() > 4 { flags.len().div_ceil(2) } else { 1 };
    flags.chunks(size).map(|part| part.iter().copied().collect()).collect()
}

fn price_parts(runs: &ProjectRuns, base: FlagSet, mut parts: Vec<FlagSet>) -> Prices {
    parts.retain(|part| !part.is_empty());
    side_by_side(&parts, |part| price_group(runs, base, *part)).into_iter().flatten().collect()
}
