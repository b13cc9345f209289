//! Pairs the findings of two revisions. Hatches and compiler errors are both paired this way.
//!
//! The caller runs a series of passes, from the surest to the loosest. Each pass sees only what is still unpaired.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::scopes::Scope;

/// The number of candidates that a pass tests for one finding. It keeps thousands of equal findings cheap.
const MAX_CANDIDATES: usize = 1_024;

/// A hatch or an error, on one side of a comparison.
pub trait Pairable {
    type Kind: Eq + Hash;

    /// The rule or the error code. Only findings of the same kind are paired.
    fn kind(&self) -> Self::Kind;

    fn scope(&self) -> &Scope;
}

pub struct Pairing<T> {
    /// The old findings that have no partner so far, in their original order.
    pub old: Vec<T>,
    /// The new findings that have no partner so far, in their original order.
    pub new: Vec<T>,
    /// Each pair as `(old, new)`.
    pub pairs: Vec<(T, T)>,
}

impl<T: Pairable> Pairing<T> {
    pub fn new(old: Vec<T>, new: Vec<T>) -> Self {
        Self { old, new, pairs: Vec::new() }
    }

    /// Pairs findings that have the same key and pass `test(old, new)`. A finding without a key is skipped.
    pub fn pass<K: Eq + Hash>(&mut self, key: impl Fn(&T) -> Option<K>, test: impl Fn(&T, &T) -> bool) {
        if self.old.is_empty() || self.new.is_empty() {
            return;
        }
        let mut waiting: FxHashMap<(T::Kind, K), VecDeque<usize>> = FxHashMap::default();
        for (at, was) in self.old.iter().enumerate() {
            key(was).into_iter().for_each(|key| waiting.entry((was.kind(), key)).or_default().push_back(at));
        }
        let mut old: Vec<Option<T>> = self.old.drain(..).map(Some).collect();
        for is in std::mem::take(&mut self.new) {
            let partner = key(&is).and_then(|key| waiting.get_mut(&(is.kind(), key))).and_then(|candidates| {
                let fits = |at: &usize| old[*at].as_ref().is_some_and(|was| test(was, &is));
                let at = candidates.remove(candidates.iter().take(MAX_CANDIDATES).position(fits)?)?;
                old[at].take()
            });
            match partner {
                Some(was) => self.pairs.push((was, is)),
                None => self.new.push(is),
            }
        }
        self.old.extend(old.into_iter().flatten());
    }

    /// Like [`Self::pass`], but both findings must also be in the same function of the same file.
    pub fn pass_in_scope<K: Eq + Hash>(&mut self, key: impl Fn(&T) -> K, test: impl Fn(&T, &T) -> bool) {
        self.pass(
            |it| Some((it.scope().file?, it.scope().name, key(it))),
            |was, is| was.scope().shares_callback_with(is.scope()) && test(was, is),
        );
    }
}
