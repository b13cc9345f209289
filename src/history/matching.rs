//! Pairs each hatch with the one that it was before, however the code around it has moved.
//!
//! Passes go from the surest likeness to the loosest, and each takes only what the earlier ones left.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Snapshot;
use super::renames::Lineage;
use crate::rules::Finding;
use crate::rules::Rule;
use crate::rules::hatches::directives::{TS_EXPECT_ERROR, TS_IGNORE};

/// How many equal candidates a pass with a further test looks at, so that thousands of like hatches stay cheap.
const MOST_CANDIDATES: usize = 64;

/// Indices of the hatches without a partner: `(removed from old, added to new)`. New ones may be set aside.
pub(super) fn unmatched(
    old: &Snapshot,
    new: &Snapshot,
    lineage: &Lineage,
    set_aside: &FxHashSet<usize>,
) -> (Vec<usize>, Vec<usize>) {
    let [old_scopes, new_scopes] =
        [old, new].map(|snapshot| snapshot.hatches.iter().map(|hatch| (hatch.file, &*hatch.scope)).collect());
    let sides = [
        Side { snapshot: old, counterparts: &lineage.later, scopes_with_hatches: &old_scopes, is_old: true },
        Side { snapshot: new, counterparts: &lineage.earlier, scopes_with_hatches: &new_scopes, is_old: false },
    ];
    let in_play = (0..new.hatches.len()).filter(|index| !set_aside.contains(index));
    let open = [(0..old.hatches.len()).collect(), in_play.collect()];
    let mut matcher = Matcher { sides, open, renamed_scopes: FxHashMap::default(), forgives: false };
    matcher.all_passes();
    // An @ts-expect-error in place of an @ts-ignore is a step forward.
    matcher.forgives = true;
    matcher.all_passes();
    let [removed, added] = matcher.open;
    (removed, added)
}

#[derive(Clone, Copy)]
struct Side<'a> {
    snapshot: &'a Snapshot,
    /// Each file's index on the other side.
    counterparts: &'a [Option<usize>],
    scopes_with_hatches: &'a FxHashSet<Scope<'a>>,
    is_old: bool,
}

/// A hatch, with what the passes compare.
#[derive(Clone, Copy)]
struct Seen<'a> {
    hatch: &'a Finding,
    rule: Rule,
    /// Its file's index on the old side.
    file: Option<usize>,
    is_in_source: bool,
    is_old: bool,
}

type Scope<'a> = (usize, &'a str);

struct Matcher<'a> {
    sides: [Side<'a>; 2],
    open: [Vec<usize>; 2],
    /// What a scope of the new side was, as its other hatches have shown.
    renamed_scopes: FxHashMap<Scope<'a>, Scope<'a>>,
    forgives: bool,
}

impl<'a> Matcher<'a> {
    fn all_passes(&mut self) {
        let any = |_: Seen, _: Seen| true;
        let (scope, code) = (|seen: Seen<'a>| &*seen.hatch.scope, |seen: Seen| seen.hatch.signature.code);
        let [old, new] = self.sides;
        // In place.
        self.pass(|it| Some((it.file?, scope(it), it.hatch.signature, it.hatch.accepted.is_some())), any);
        self.pass(|it| Some((it.file?, scope(it), it.hatch.signature)), any);
        self.pass(|it| Some((it.file?, scope(it), code(it), it.hatch.accepted.is_some())), any);
        self.pass(|it| Some((it.file?, scope(it), code(it))), any);
        // Its whole line moved, or its whole function did.
        self.pass(|it| Some((it.is_in_source, scope(it), it.hatch.signature)), any);
        self.pass(|it| Some((it.is_in_source, it.hatch.signature)).filter(|_| it.hatch.signature.has_line()), any);
        self.pass(|it| Some((it.is_in_source, scope(it), code(it))).filter(|_| !scope(it).is_empty()), any);
        // Its function was renamed, or its expression was lifted into a new one.
        let left_its_scope = |was: Seen, is: Seen| {
            old.scope_has_no_counterpart(was, new)
                || (is.rule.definition().has_operand && new.scope_has_no_counterpart(is, old))
        };
        self.pass(|it| Some((it.file?, code(it))), left_its_scope);
        self.pass(|it| Some((it.is_in_source, code(it))), left_its_scope);
        // What it applies to was edited.
        self.pass(|it| Some((it.file?, scope(it), it.hatch.accepted.is_some())), any);
        let renamed = self.renamed_scopes.clone();
        let as_before = |it: Seen<'a>| {
            if it.is_old { Some((it.hatch.file, scope(it))) } else { renamed.get(&(it.hatch.file, scope(it))).copied() }
        };
        self.pass(|it| Some((as_before(it)?, it.hatch.accepted.is_some())), any);
        let is_swapped =
            |was: Seen, is: Seen| old.scope_has_no_counterpart(was, new) && new.scope_has_no_counterpart(is, old);
        self.pass(
            |it| Some((it.file?, if it.is_old { old } else { new }.scope_size(it.hatch.file, scope(it))?)),
            is_swapped,
        );
    }

    fn seen(&self, side: usize, index: usize) -> Seen<'a> {
        let Side { snapshot, counterparts, is_old, .. } = self.sides[side];
        let hatch = &snapshot.hatches[index];
        let rule =
            if self.forgives && is_old && hatch.rule.is(&TS_IGNORE) { (&TS_EXPECT_ERROR).into() } else { hatch.rule };
        let file = if is_old { Some(hatch.file) } else { counterparts[hatch.file] };
        Seen { hatch, rule, file, is_in_source: snapshot.is_in_source(hatch), is_old }
    }

    /// Pairs hatches of one rule that have the same key and pass the test, in the order in which they stand.
    fn pass<K: Eq + Hash>(&mut self, key: impl Fn(Seen<'a>) -> Option<K>, test: impl Fn(Seen, Seen) -> bool) {
        if self.open.iter().any(Vec::is_empty) {
            return;
        }
        let mut waiting: FxHashMap<(Rule, K), VecDeque<usize>> = FxHashMap::default();
        let mut still_open = Vec::new();
        for &index in &self.open[0] {
            let was = self.seen(0, index);
            match key(was) {
                Some(key) => waiting.entry((was.rule, key)).or_default().push_back(index),
                None => still_open.push(index),
            }
        }
        let mut added = std::mem::take(&mut self.open[1]);
        added.retain(|&index| {
            let is = self.seen(1, index);
            let partner = key(is).and_then(|key| waiting.get_mut(&(is.rule, key))).and_then(|candidates| {
                candidates.remove(
                    candidates.iter().take(MOST_CANDIDATES).position(|candidate| test(self.seen(0, *candidate), is))?,
                )
            });
            if let Some(was) = partner
                .map(|partner| self.seen(0, partner))
                .filter(|was| (was.file, &was.hatch.scope) != (is.file, &is.hatch.scope))
            {
                self.renamed_scopes.insert((is.hatch.file, &is.hatch.scope), (was.hatch.file, &was.hatch.scope));
            }
            partner.is_none()
        });
        still_open.extend(waiting.into_values().flatten());
        still_open.sort_unstable();
        self.open = [still_open, added];
    }
}

impl Side<'_> {
    /// The identifiers in a scope. A saved report does not know them.
    fn scope_size(&self, file: usize, scope: &str) -> Option<u32> {
        self.snapshot.files[file].scan.as_ref()?.syntax.outline.size_of(scope)
    }

    /// Whether the hatch's file, or the scope in it, is known not to exist on the other side.
    fn scope_has_no_counterpart(&self, seen: Seen, other: Self) -> bool {
        let Some(file) = self.counterparts[seen.hatch.file] else { return true };
        match &other.snapshot.files[file].scan {
            Some(scan) => !seen.hatch.scope.is_empty() && scan.syntax.outline.size_of(&seen.hatch.scope).is_none(),
            // Of two saved reports, a scope that has lost all its hatches is the best sign there is.
            None => self.is_old && !other.scopes_with_hatches.contains(&(file, &*seen.hatch.scope)),
        }
    }
}
