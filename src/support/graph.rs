//! Walks a graph that is given by a function.

use std::collections::BTreeSet;

/// Returns the `starts` and all that they lead to, directly or not. `next` gives the direct successors of an item.
pub fn reachable<T: Ord + Clone, Next: IntoIterator<Item = T>>(
    starts: impl IntoIterator<Item = T>,
    next: impl Fn(T) -> Next,
) -> BTreeSet<T> {
    let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(starts));
    while let Some(item) = pending.pop() {
        if reached.insert(item.clone()) {
            pending.extend(next(item));
        }
    }
    reached
}
