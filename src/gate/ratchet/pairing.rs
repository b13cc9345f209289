//! Pairs each error with the one that it was: by its code, its scope and the source that it points at.
//!
//! Neither its line nor its wording counts. As for hatches, each pass takes only what the surer ones left.

use std::cmp::Ordering;
use std::collections::{BTreeMap, VecDeque};
use std::hash::Hash;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::scopes::Scopes;
use crate::compiler::{Code, Diagnostic};
use crate::history::alignment::Alignment;
use crate::history::tokens::{key_of_all, tokens};
use crate::history::{Comparison, Texts};
use crate::tree::lines::Lines;
use crate::tree::path;

const MAX_SUBJECT_BYTES: usize = 64;
const MAX_LINE_BYTES: usize = 1_024;

/// An error in a file that was edited, added or removed.
struct Known<'a> {
    error: &'a Diagnostic,
    /// The same on both sides.
    file: usize,
    scope: String,
    line: u64,
    /// The start of the expression, such as `rows[0]`.
    subject: String,
    /// The tokens of the old text that it stands at, or in place of.
    place: Range<usize>,
    /// The other side's file has no scope of this name.
    is_scope_unpaired: bool,
    /// How often its scope has its subject now, against before. Code that was mended where it stood is still there.
    uses: Ordering,
}

/// One file under its names on the two sides, with its errors on each.
type Lineage<'a> = ((Option<String>, Option<String>), [Vec<&'a Diagnostic>; 2]);

/// The number of errors that went, and those that are new, in order.
pub(super) fn unmatched<'a>(
    comparison: &Comparison,
    texts: &Texts,
    old: &[&'a Diagnostic],
    new: &[&'a Diagnostic],
) -> (usize, Vec<&'a Diagnostic>) {
    let mut files: BTreeMap<_, [Vec<&Diagnostic>; 2]> = BTreeMap::new();
    for (side, errors) in [old, new].into_iter().enumerate() {
        for of_file in errors.chunk_by(|a, b| a.file == b.file) {
            let names = names_of(comparison, side, path::relative(texts.root, &of_file[0].file));
            files.entry(names).or_default()[side].extend(of_file);
        }
    }
    let files: Vec<Lineage> = files.into_iter().collect();
    let read: Vec<_> = files.par_iter().enumerate().map(|(at, file)| read(texts, at, file)).collect();
    let (mut open, mut unedited): ([Vec<Known>; 2], [Vec<&Diagnostic>; 2]) = Default::default();
    for (known, rest) in read {
        open.iter_mut().zip(known).for_each(|(all, more)| all.extend(more));
        unedited.iter_mut().zip(rest).for_each(|(all, more)| all.extend(more));
    }
    let is_in_place = |was: &Known, is: &Known| {
        is.place.contains(&was.place.start)
            && (was.scope == is.scope || (was.is_scope_unpaired && is.is_scope_unpaired))
    };
    pass(&mut open, |it| (it.file, it.subject.clone()), is_in_place);
    pass(&mut open, |it| (it.file, it.scope.clone(), it.line, it.subject.clone()), |_, _| true);
    pass(&mut open, |it| it.file, is_in_place);
    pass(&mut open, |it| (it.file, it.scope.clone(), it.subject.clone()), |was, _| was.uses.is_eq());
    // Its line moved to another function or file, or its whole function did.
    pass(&mut open, |it| (it.line, it.subject.clone()), |was, _| was.uses.is_lt());
    pass(
        &mut open,
        |it| (it.scope.clone(), it.subject.clone()),
        |was, _| was.is_scope_unpaired && !was.scope.is_empty(),
    );
    // Its expression was lifted into a new function.
    pass(&mut open, |it| (it.file, it.subject.clone()), |was, is| was.uses.is_lt() && is.is_scope_unpaired);
    let ([went, came], [gone, mut added]) = (open, unedited);
    added.extend(came.iter().map(|known| known.error));
    added.sort();
    (went.len() + gone.len(), added)
}

/// A file that no audit lists, such as a template, is known by its path alone.
fn names_of(comparison: &Comparison, side: usize, own: String) -> (Option<String>, Option<String>) {
    let (old, new, lineage) = (comparison.old, comparison.new, &comparison.lineage);
    match [old, new][side].find(&own) {
        Some(at) if side == 0 => (Some(own), lineage.later[at].map(|later| new.files[later].path.clone())),
        Some(at) => (comparison.earlier(at).map(|earlier| earlier.path.clone()), Some(own)),
        None => (Some(own.clone()), Some(own)),
    }
}

/// The errors of an edited file for the passes, or else those of its errors that only one side has.
fn read<'a>(
    texts: &Texts,
    file: usize,
    ((was, is), errors): &Lineage<'a>,
) -> ([Vec<Known<'a>>; 2], [Vec<&'a Diagnostic>; 2]) {
    let sides = [was.as_deref().and_then(|it| texts.before(it)), is.as_deref().and_then(|it| texts.now(it))];
    let sides = sides.map(Option::unwrap_or_default);
    if sides[0] == sides[1] {
        let place = |error: &&'a Diagnostic| (error.position, &error.code, error.ordinal);
        let only_on = |side: usize| {
            let is_alone =
                |error: &&'a Diagnostic| errors[1 - side].binary_search_by_key(&place(error), place).is_err();
            errors[side].iter().copied().filter(is_alone).collect()
        };
        return (Default::default(), [only_on(0), only_on(1)]);
    }
    let alignment = Alignment::new(&sides[0], &sides[1]);
    let scopes =
        [(was, &sides[0]), (is, &sides[1])].map(|(name, text)| Scopes::of(name.as_deref().unwrap_or_default(), text));
    let of_side = |side: usize| {
        let (text, lines) = (&sides[side], Lines::new(&sides[side]));
        let mut counted: FxHashMap<(&str, String), Ordering> = FxHashMap::default();
        let known = |error: &&'a Diagnostic| {
            let (offset, line) = (lines.offset(error.position), lines.text_of(error.position.line).unwrap_or_default());
            let (scope, subject) = (scopes[side].at(offset), subject_at(&text[offset..]));
            let times = |side: usize| -> usize {
                let extents = scopes[side].extents(scope).iter().filter_map(|extent| sides[side].get(extent.clone()));
                extents.map(|code| code.replace(char::is_whitespace, "").matches(&subject).count()).sum()
            };
            Known {
                error,
                file,
                scope: scope.to_owned(),
                line: key_of_all(&tokens(&line[..line.floor_char_boundary(MAX_LINE_BYTES)])),
                subject: subject.clone(),
                place: if side == 0 { alignment.old_token_at(offset) } else { alignment.earlier_tokens(offset) },
                is_scope_unpaired: scopes[1 - side].extents(scope).is_empty(),
                uses: *counted.entry((scope, subject.clone())).or_insert_with(|| times(1).cmp(&times(0))),
            }
        };
        errors[side].iter().map(known).collect()
    };
    ([of_side(0), of_side(1)], Default::default())
}

/// Without the blanks that a formatter puts within brackets.
fn subject_at(code: &str) -> String {
    let mut depth = 0;
    let goes_on = |&(at, letter): &(usize, char)| {
        depth += i32::from(letter == '[') - i32::from(letter == ']');
        at == 0 || depth > 0 || !(letter.is_whitespace() || ".,;:()?!\"'".contains(letter))
    };
    let letters = code[..code.floor_char_boundary(MAX_SUBJECT_BYTES)].char_indices().take_while(goes_on);
    letters.map(|(_, letter)| letter).filter(|letter| !letter.is_whitespace()).collect()
}

/// Pairs errors of one code that have the same key and pass the test, in the order in which they stand.
fn pass<'a, K: Eq + Hash>(
    open: &mut [Vec<Known<'a>>; 2],
    key: impl Fn(&Known) -> K,
    test: impl Fn(&Known, &Known) -> bool,
) {
    let [old, new] = open;
    let mut waiting: FxHashMap<(&'a Code, K), VecDeque<usize>> = FxHashMap::default();
    old.iter().enumerate().for_each(|(at, was)| waiting.entry((&was.error.code, key(was))).or_default().push_back(at));
    let mut is_paired = vec![false; old.len()];
    new.retain(|is| {
        let candidates = waiting.get_mut(&(&is.error.code, key(is)));
        let partner = candidates.and_then(|all| all.remove(all.iter().position(|at| test(&old[*at], is))?));
        partner.inspect(|at| is_paired[*at] = true).is_none()
    });
    let mut is_paired = is_paired.into_iter();
    old.retain(|_| is_paired.next() == Some(false));
}
