//! Pairs each compiler error with the error that it was before the change.
//!
//! An error is known by its code, its scope and the source that it points at. Its line and its wording do not count.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::compiler::{Code, Diagnostic};
use crate::history::alignment::Alignment;
use crate::history::pairing::{Pairable, Pairing};
use crate::history::scopes::{Callbacks, Scope};
use crate::history::tokens::{key_of_all, tokens};
use crate::history::{Comparison, Texts};
use crate::syntax::Outline;
use crate::tree::lines::Lines;
use crate::tree::path;

const MAX_SUBJECT_BYTES: usize = 64;
const MAX_LINE_BYTES: usize = 1_024;

/// An error in a file that was edited, added or removed.
struct Error<'a> {
    diagnostic: &'a Diagnostic,
    scope: Scope,
    /// The hash of its line's tokens.
    line: u64,
    /// The start of the expression that it points at, such as `rows[0]`.
    subject: String,
    /// The tokens of the old text that it points at, or that its code replaced.
    old_tokens: Range<usize>,
    /// Whether its declaration has the subject as often as before.
    has_same_uses: bool,
    /// Whether its function has the subject less often than before. An error that was fixed in place keeps its subject.
    has_fewer_uses: bool,
}

impl<'a> Pairable for Error<'a> {
    type Kind = &'a Code;

    fn kind(&self) -> &'a Code {
        &self.diagnostic.code
    }

    fn scope(&self) -> &Scope {
        &self.scope
    }
}

/// A file's old path and its new path. A side that lacks the file has `None`.
type Paths = [Option<String>; 2];

/// Returns the old errors that are gone and the errors that are new. Both are sorted.
pub(super) fn unpaired<'a>(
    comparison: &Comparison,
    texts: &Texts,
    errors: [&[&'a Diagnostic]; 2],
) -> [Vec<&'a Diagnostic>; 2] {
    let mut files: BTreeMap<Paths, [Vec<&Diagnostic>; 2]> = BTreeMap::new();
    for (side, errors) in errors.into_iter().enumerate() {
        for of_file in errors.chunk_by(|a, b| a.file == b.file) {
            let paths = paths_of(comparison, side, path::relative(texts.root, &of_file[0].file));
            files.entry(paths).or_default()[side].extend(of_file);
        }
    }
    let read = |(file, (paths, errors)): (usize, &(Paths, [Vec<&'a Diagnostic>; 2]))| {
        let versions =
            [paths[0].as_deref().and_then(|it| texts.before(it)), paths[1].as_deref().and_then(|it| texts.now(it))];
        let versions = versions.map(Option::unwrap_or_default);
        match versions[0] == versions[1] {
            true => (Default::default(), on_one_side(errors)),
            false => (in_edited_file(comparison, file, paths, &versions, errors), Default::default()),
        }
    };
    let files: Vec<_> = Vec::from_iter(files).par_iter().enumerate().map(read).collect();
    let ([mut old, mut new], mut unpaired): ([Vec<Error>; 2], [Vec<&Diagnostic>; 2]) = Default::default();
    for ([was, is], alone) in files {
        old.extend(was);
        new.extend(is);
        unpaired.iter_mut().zip(alone).for_each(|(all, more)| all.extend(more));
    }
    let mut pairing = Pairing::new(old, new);
    run_passes(&mut pairing);
    for (all, more) in unpaired.iter_mut().zip([pairing.old, pairing.new]) {
        all.extend(more.iter().map(|error| error.diagnostic));
        all.sort();
    }
    unpaired
}

fn run_passes(pairing: &mut Pairing<Error>) {
    let is_in_place = |was: &Error, is: &Error| {
        let (old, new) = (&was.scope, &is.scope);
        let is_same_function =
            old.name == new.name && (old.shares_callback_with(new) || old.is_unpaired || new.is_unpaired);
        is.old_tokens.contains(&was.old_tokens.start) && (is_same_function || (old.is_unpaired && new.is_unpaired))
    };
    // The error is where it was, or its line moved within the function.
    pairing.pass(|it| Some((it.scope.file, it.subject.clone())), is_in_place);
    pairing.pass_in_scope(|it| (it.line, it.subject.clone()), |_, _| true);
    // The expression or the rest of its line was edited.
    pairing.pass(|it| it.scope.file, is_in_place);
    pairing.pass_in_scope(|it| it.subject.clone(), |was, _| was.has_same_uses);
    // Its line moved to another function or file, or its whole function did.
    pairing.pass(|it| Some((it.line, it.subject.clone())), |was, _| was.has_fewer_uses);
    pairing.pass(|it| it.scope.is_named().then(|| (it.scope.name, it.subject.clone())), |was, _| was.scope.is_unpaired);
    // Its expression was extracted into a new function.
    pairing.pass(|it| Some((it.scope.file, it.subject.clone())), |was, is| was.has_fewer_uses && is.scope.is_unpaired);
}

/// A file that the audit does not list, such as a template, is assumed to keep its path.
fn paths_of(comparison: &Comparison, side: usize, own: String) -> Paths {
    let (old, new) = (comparison.old, comparison.new);
    match [old, new][side].find(&own) {
        Some(at) if side == 0 => [Some(own), comparison.renames.later[at].map(|later| new.files[later].path.clone())],
        Some(at) => [comparison.earlier(at).map(|earlier| earlier.path.clone()), Some(own)],
        None => [Some(own.clone()), Some(own)],
    }
}

/// Returns the errors of an unedited file that only one side has.
fn on_one_side<'a>(errors: &[Vec<&'a Diagnostic>; 2]) -> [Vec<&'a Diagnostic>; 2] {
    let key = |error: &&'a Diagnostic| (error.position, &error.code, error.ordinal);
    [0, 1].map(|side| {
        let is_alone = |error: &&'a Diagnostic| errors[1 - side].binary_search_by_key(&key(error), key).is_err();
        errors[side].iter().copied().filter(is_alone).collect()
    })
}

fn in_edited_file<'a>(
    comparison: &Comparison,
    file: usize,
    paths: &Paths,
    versions: &[String; 2],
    errors: &[Vec<&'a Diagnostic>; 2],
) -> [Vec<Error<'a>>; 2] {
    let (paths, versions) =
        (paths.each_ref().map(|it| it.as_deref().unwrap_or_default()), [&*versions[0], &*versions[1]]);
    let (alignment, callbacks) = (Alignment::new(versions[0], versions[1]), Callbacks::pair(paths, versions));
    let no_outline = Outline::default();
    let outlines = [(comparison.old, paths[0]), (comparison.new, paths[1])]
        .map(|(snapshot, path)| snapshot.find(path).and_then(|at| snapshot.files[at].outline()).unwrap_or(&no_outline));
    let mut counted: FxHashMap<(usize, Range<usize>, String), usize> = FxHashMap::default();
    let mut uses_in = |side: usize, extent: Range<usize>, subject: &str| {
        let code = versions[side].get(extent.start..extent.end.min(versions[side].len())).unwrap_or_default();
        let count = || code.replace(char::is_whitespace, "").matches(subject).count();
        *counted.entry((side, extent, subject.to_owned())).or_insert_with(count)
    };
    [0, 1].map(|side| {
        let (text, lines) = (versions[side], Lines::new(versions[side]));
        let error = |diagnostic: &&'a Diagnostic| {
            let offset = lines.offset(diagnostic.position);
            let (name, subject) = (outlines[side].name_at(offset), subject_at(&text[offset..]));
            let mut scope = Scope { file: Some(file), name, ..Scope::default() };
            scope.is_unpaired = scope.is_named() && outlines[1 - side].size_of(name).is_none();
            callbacks.refine(side, offset, &mut scope);
            let in_declaration: [usize; 2] =
                [0, 1].map(|side| outlines[side].extents(name).map(|it| uses_in(side, it, &subject)).sum());
            let in_callback =
                callbacks.extents(side, offset).map(|[was, is]| [uses_in(0, was, &subject), uses_in(1, is, &subject)]);
            let line = lines.text_of(diagnostic.position.line).unwrap_or_default();
            Error {
                diagnostic,
                scope,
                line: key_of_all(&tokens(&line[..line.floor_char_boundary(MAX_LINE_BYTES)])),
                subject,
                old_tokens: if side == 0 { alignment.old_token_at(offset) } else { alignment.earlier_tokens(offset) },
                has_same_uses: in_declaration[0] == in_declaration[1],
                has_fewer_uses: [Some(in_declaration), in_callback].into_iter().flatten().any(|[was, is]| is < was),
            }
        };
        errors[side].iter().map(error).collect()
    })
}

/// Reads the expression at the start of `code`, without the blanks that a formatter puts inside brackets.
fn subject_at(code: &str) -> String {
    let mut depth = 0;
    let goes_on = |&(at, letter): &(usize, char)| {
        depth += i32::from(letter == '[') - i32::from(letter == ']');
        at == 0 || depth > 0 || !(letter.is_whitespace() || ".,;:()?!\"'".contains(letter))
    };
    let letters = code[..code.floor_char_boundary(MAX_SUBJECT_BYTES)].char_indices().take_while(goes_on);
    letters.map(|(_, letter)| letter).filter(|letter| !letter.is_whitespace()).collect()
}
