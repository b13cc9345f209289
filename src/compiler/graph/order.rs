//! The order in which configs are built.

use std::collections::BTreeSet;

use crate::support::reachable;

/// Why one config needs another. A cycle is broken at the edge whose kind comes last here.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Dependency {
    Reference,
    Source,
    Test,
}

/// Gives each of `count` configs its upstream configs and its level. An edge leads from a config to one that it needs.
pub(super) fn arrange(count: usize, mut edges: Vec<(Dependency, usize, usize)>) -> Vec<(BTreeSet<usize>, usize)> {
    edges.sort_unstable();
    let (mut all, mut acyclic) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for (_, from, to) in edges {
        all[from].push(to);
        if from != to && !reached(&acyclic, to).contains(&from) {
            acyclic[from].push(to);
        }
    }
    // A config reaches more configs than any of its dependencies does.
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_cached_key(|at| reached(&acyclic, *at).len());
    let mut levels = vec![0; count];
    for at in order {
        levels[at] = acyclic[at].iter().map(|needed| levels[*needed] + 1).max().unwrap_or(0);
    }
    (0..count).map(|at| (reached(&all, at), levels[at])).collect()
}

/// Gives the configs that the edges lead to from `start`, directly or not.
pub(super) fn reached(edges: &[Vec<usize>], start: usize) -> BTreeSet<usize> {
    reachable(edges[start].iter().copied(), |at| edges[at].iter().copied())
}

#[test]
fn a_cycle_is_broken_where_only_a_test_closes_it() {
    let arranged =
        arrange(3, vec![(Dependency::Test, 0, 2), (Dependency::Source, 1, 0), (Dependency::Reference, 2, 1)]);
    assert_eq!(arranged.iter().map(|(_, level)| *level).collect::<Vec<_>>(), [0, 1, 2]);
    assert_eq!(arranged[0].0, BTreeSet::from([0, 1, 2]));
}
