//! Pairs removed files with added files, by their file names and by the names in their code.

use rayon::prelude::*;

use super::Texts;
use super::tokens::names;
use crate::tree::path;

/// With more pairs than this, only files of the same name are compared.
const MAX_PAIRS: usize = 100_000;
/// Two files are the same if this share of the names in either file is in both.
const MIN_SHARED: f64 = 0.6;
/// Two files of the same name are the same if this share of the old file's names is left.
const MIN_KEPT: f64 = 0.7;
/// Files with fewer shared names than this may be similar by chance.
const MIN_NAMES: usize = 3;

/// Returns pairs of indices into `removed` and `added`. Each index is used at most once.
pub(super) fn pairs(texts: &Texts, removed: &[&str], added: &[&str]) -> Vec<(usize, usize)> {
    let compares_all = removed.len() * added.len() <= MAX_PAIRS;
    let mut by_name: Vec<(&str, usize)> = added.iter().map(|file| base_name(file)).zip(0..).collect();
    by_name.sort_unstable();
    let with_same_name = |file: &str| {
        let first_past = |is_before: &dyn Fn(&str) -> bool| by_name.partition_point(|(name, _)| is_before(name));
        &by_name[first_past(&|name| name < base_name(file))..first_past(&|name| name <= base_name(file))]
    };
    if texts.old.is_none() || texts.new.is_none() || removed.is_empty() || added.is_empty() {
        let only_one_of_its_name = |(at, file): (usize, &&str)| match with_same_name(file) {
            [(name, only)] if *name != "index" => Some((1.0, at, *only)),
            _ => None,
        };
        return best_pairs(
            removed.iter().enumerate().filter_map(only_one_of_its_name).collect(),
            removed.len(),
            added.len(),
        );
    }
    let names_in = |text: Option<String>| names(&text.unwrap_or_default());
    let new: Vec<Vec<u64>> = added.par_iter().map(|file| names_in(texts.now(file))).collect();
    let likely = |(at, file): (usize, &&str)| {
        let candidates = if compares_all { &by_name[..] } else { with_same_name(file) };
        let old = if candidates.is_empty() { Vec::new() } else { names_in(texts.before(file)) };
        let score = |&(name, other): &(&str, usize)| {
            let (shared, alike) = (count_in_both(&old, &new[other]), share_in_both(&old, &new[other]));
            let has_same_name = name == base_name(file) && (name != "index" || shared >= MIN_NAMES);
            let is_same = (has_same_name && shared as f64 >= MIN_KEPT * old.len().max(1) as f64)
                || (alike >= MIN_SHARED && shared >= MIN_NAMES)
                || (shared > 0 && old == new[other]);
            is_same.then_some((alike + f64::from(u8::from(has_same_name)) / 4.0, at, other))
        };
        candidates.iter().filter_map(score).collect::<Vec<_>>()
    };
    best_pairs(removed.par_iter().enumerate().flat_map_iter(likely).collect(), removed.len(), added.len())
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
pub(super) fn best_pairs(mut likely: Vec<(f64, usize, usize)>, removed: usize, added: usize) -> Vec<(usize, usize)> {
    likely.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut old_taken, mut new_taken) = (vec![false; removed], vec![false; added]);
    likely.retain(|&(_, old, new)| {
        let is_free = !old_taken[old] && !new_taken[new];
        if is_free {
            (old_taken[old], new_taken[new]) = (true, true);
        }
        is_free
    });
    likely.into_iter().map(|(_, old, new)| (old, new)).collect()
}

/// Returns `rates` for `src/rates.gen.ts` and for `rates_test.js`.
fn base_name(file: &str) -> &str {
    let name = path::name_of(file).trim_start_matches('.');
    name.split('.').next().unwrap_or(name).trim_end_matches("_test")
}
