//! Pairs the files that went with the files that came, by their names and by the names in their code.

use rayon::prelude::*;

use super::Texts;
use super::tokens::names;
use crate::tree::path;

/// Past this many pairs, only files of one name are compared.
const MOST_PAIRS: usize = 100_000;
/// Of the names in either file, the share that is in both.
const ALIKE: f64 = 0.6;
/// For files of one name: of the names in the old one, the share that is left.
const KEPT: f64 = 0.7;
/// Files with fewer names are alike by chance.
const FEWEST_NAMES: usize = 3;

/// Indices into `gone` and `came`. Each stands once at most.
pub(super) fn pairs(texts: &Texts, gone: &[&str], came: &[&str]) -> Vec<(usize, usize)> {
    let compares_all = gone.len() * came.len() <= MOST_PAIRS;
    let mut by_name: Vec<(&str, usize)> = came.iter().map(|file| bare_name(file)).zip(0..).collect();
    by_name.sort_unstable();
    let namesakes = |file: &str| {
        let first_past = |is_before: &dyn Fn(&str) -> bool| by_name.partition_point(|(name, _)| is_before(name));
        &by_name[first_past(&|name| name < bare_name(file))..first_past(&|name| name <= bare_name(file))]
    };
    if texts.old.is_none() || texts.new.is_none() || gone.is_empty() || came.is_empty() {
        let only_namesake = |(at, file): (usize, &&str)| match namesakes(file) {
            [(name, only)] if *name != "index" => Some((1.0, at, *only)),
            _ => None,
        };
        return best_pairs(gone.iter().enumerate().filter_map(only_namesake).collect(), gone.len(), came.len());
    }
    let names_in = |text: Option<String>| names(&text.unwrap_or_default());
    let new: Vec<Vec<u64>> = came.par_iter().map(|file| names_in(texts.now(file))).collect();
    let likely = |(at, file): (usize, &&str)| {
        let candidates = if compares_all { &by_name[..] } else { namesakes(file) };
        let old = if candidates.is_empty() { Vec::new() } else { names_in(texts.before(file)) };
        let likeness = |&(name, other): &(&str, usize)| {
            let (shared, alike) = (count_in_both(&old, &new[other]), share_in_both(&old, &new[other]));
            let is_namesake = name == bare_name(file) && (name != "index" || shared >= FEWEST_NAMES);
            let is_same = (is_namesake && shared as f64 >= KEPT * old.len().max(1) as f64)
                || (alike >= ALIKE && shared >= FEWEST_NAMES)
                || (shared > 0 && old == new[other]);
            is_same.then_some((alike + f64::from(u8::from(is_namesake)) / 4.0, at, other))
        };
        candidates.iter().filter_map(likeness).collect::<Vec<_>>()
    };
    best_pairs(gone.par_iter().enumerate().flat_map_iter(likely).collect(), gone.len(), came.len())
}

/// Both lists are sorted.
fn count_in_both(a: &[u64], b: &[u64]) -> usize {
    a.iter().filter(|name| b.binary_search(name).is_ok()).count()
}

/// Returns the share of the names in either sorted list that are in both.
pub(super) fn share_in_both(a: &[u64], b: &[u64]) -> f64 {
    let shared = count_in_both(a, b);
    shared as f64 / (a.len() + b.len() - shared).max(1) as f64
}

/// Takes candidates `(score, old index, new index)` from the highest score down, and uses each index at most once.
pub(super) fn best_pairs(mut likely: Vec<(f64, usize, usize)>, gone: usize, came: usize) -> Vec<(usize, usize)> {
    likely.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut old_taken, mut new_taken) = (vec![false; gone], vec![false; came]);
    likely.retain(|&(_, old, new)| {
        let is_free = !old_taken[old] && !new_taken[new];
        if is_free {
            (old_taken[old], new_taken[new]) = (true, true);
        }
        is_free
    });
    likely.into_iter().map(|(_, old, new)| (old, new)).collect()
}

/// `rates` for `src/rates.gen.ts` and for `rates_test.js`.
fn bare_name(file: &str) -> &str {
    let name = path::name_of(file).trim_start_matches('.');
    name.split('.').next().unwrap_or(name).trim_end_matches("_test")
}
