//! Finds the new hatches that replace a heavier hatch, or that are in old code which no compiler checked before.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::history::alignment::Alignment;
use crate::history::scopes::{Callbacks, Scope};
use crate::history::snapshot::File;
use crate::history::tokens::names;
use crate::history::{Comparison, Texts};
use crate::rules::Finding;
use crate::rules::hatches::any::EXPLICIT_ANY;
use crate::rules::hatches::assertions::{DOUBLE_ASSERTION, UNVALIDATED_CAST};
use crate::rules::hatches::directives::{TS_EXPECT_ERROR, TS_IGNORE, TS_NOCHECK};
use crate::support::words::occurrences;
use crate::syntax::{Outline, Part};
use crate::tree::lines::Lines;

/// The most comment lines that may lie between a directive and its code.
const MAX_COMMENT_LINES: u32 = 8;

/// Splits `added` into the narrowed hatches and the rest. Both keep their order.
pub(super) fn split<'a>(
    comparison: &Comparison<'a>,
    texts: &Texts,
    removed: &[&'a Finding],
    added: &[&'a Finding],
) -> (Vec<&'a Finding>, Vec<&'a Finding>) {
    let mut removed_from: FxHashMap<usize, Vec<&Finding>> = FxHashMap::default();
    removed.iter().for_each(|hatch| removed_from.entry(hatch.file).or_default().push(hatch));
    let in_file = |added: &[&'a Finding]| {
        let earlier = comparison.renames.earlier[added[0].file];
        let removed = earlier.and_then(|was| removed_from.get(&was)).map_or(&[][..], |it| it);
        let verdicts = are_narrowed(comparison, texts, removed, added);
        added.iter().copied().zip(verdicts.unwrap_or_else(|| vec![false; added.len()])).collect::<Vec<_>>()
    };
    let judged: Vec<_> = added.par_chunk_by(|a, b| a.file == b.file).flat_map_iter(in_file).collect();
    let those = |verdict: bool| judged.iter().filter(|it| it.1 == verdict).map(|it| it.0).collect();
    (those(true), those(false))
}

/// Tells for each added hatch of one file whether it is narrowed. Returns `None` if none can be.
fn are_narrowed(comparison: &Comparison, texts: &Texts, removed: &[&Finding], added: &[&Finding]) -> Option<Vec<bool>> {
    let (old, new) = (comparison.old, comparison.new);
    let (file, earlier) = (new.file_of(added[0]), comparison.earlier(added[0].file));
    let as_javascript =
        comparison.renames.unlisted.get(&*file.path).filter(|it| old.unchecked_javascript.contains(**it));
    let opts_out = |hatch: &&Finding| hatch.rule.is(&TS_NOCHECK) && hatch.part != Part::Markup;
    let was_unchecked =
        as_javascript.is_some() || removed.iter().any(opts_out) || earlier.is_some_and(|it| !old.is_checked(it));
    let came_under_compiler = was_unchecked && new.is_checked(file) && !added.iter().any(opts_out);
    if removed.is_empty() && !came_under_compiler {
        return None;
    }
    let text = texts.now(&file.path)?;
    let old_path = as_javascript.copied().or(earlier.map(|earlier| &*earlier.path))?;
    let before = texts.before(old_path);
    let callbacks = before.as_ref().map(|before| Callbacks::pair([old_path, &file.path], [before, &text]));
    let alignment = before.as_ref().map(|before| Alignment::new(before, &text));
    let change = FileChange { file, earlier, text: &text, before: before.as_deref(), alignment, callbacks };
    let is_old = |hatch: &Finding| came_under_compiler && change.is_in_old_code(hatch);
    let judged = added.iter().zip(change.replacements(removed, added));
    Some(judged.map(|(hatch, is_replacement)| is_replacement || is_old(hatch)).collect())
}

/// The two versions of one file. If the base is a saved report, the old text is missing.
struct FileChange<'a> {
    file: &'a File,
    earlier: Option<&'a File>,
    text: &'a str,
    before: Option<&'a str>,
    alignment: Option<Alignment<'a>>,
    callbacks: Option<Callbacks>,
}

impl FileChange<'_> {
    /// Tells for each added hatch whether it replaces removed ones. A removed hatch allows lighter ones up to its
    /// weight.
    fn replacements(&self, removed: &[&Finding], added: &[&Finding]) -> Vec<bool> {
        let mut budgets: Vec<f32> = removed.iter().map(|hatch| strength(hatch)).collect();
        let replaces = |is: &&Finding| {
            let came_from = self.earlier_lines(is);
            let may_replace = |at: &usize| match removed[*at] {
                was if was.rule == is.rule && self.was_extracted(is, &came_from, was) => true,
                was => is_narrower(is, was) && self.is_in_place(is, &came_from, was),
            };
            let replaced: Vec<usize> = (0..removed.len()).filter(|at| budgets[*at] > 0.0).filter(may_replace).collect();
            let mut needed = strength(is);
            let is_replacement = !replaced.is_empty() && replaced.iter().map(|at| budgets[*at]).sum::<f32>() >= needed;
            for at in replaced.into_iter().filter(|_| is_replacement) {
                let share = budgets[at].min(needed);
                (budgets[at], needed) = (budgets[at] - share, needed - share);
            }
            is_replacement
        };
        added.iter().map(replaces).collect()
    }

    /// Returns the old lines that a hatch's code came from. Without the old text, it assumes that the code hardly
    /// moved.
    fn earlier_lines(&self, hatch: &Finding) -> Option<RangeInclusive<u32>> {
        match &self.alignment {
            Some(alignment) => alignment.earlier_lines(covered_lines(hatch, &alignment.new_lines)),
            None => Some(hatch.first_line.saturating_sub(1)..=hatch.line() + 1),
        }
    }

    /// Whether both hatches are in the same function, or on the same code in a nested or renamed function.
    fn is_in_place(&self, is: &Finding, came_from: &Option<RangeInclusive<u32>>, was: &Finding) -> bool {
        let (old, new) = (self.scope_of(0, was), self.scope_of(1, is));
        let is_in_function = new.is_named() || !new.callbacks.is_empty();
        if old.name == new.name && is_in_function && old.shares_callback_with(&new) {
            return true;
        }
        let is_renamed = || lacks_scope(Some(self.file), &was.scope) && lacks_scope(self.earlier, &is.scope);
        self.comes_from(came_from, was)
            && (encloses(&was.scope, &is.scope) || encloses(&is.scope, &was.scope) || is_renamed())
    }

    fn scope_of(&self, side: usize, hatch: &Finding) -> Scope {
        let mut scope = Scope { name: Outline::hash_of(&hatch.scope), ..Scope::default() };
        if let Some((callbacks, alignment)) = self.callbacks.as_ref().zip(self.alignment.as_ref()) {
            let lines = [&alignment.old_lines, &alignment.new_lines][side];
            callbacks.refine(side, lines.offset(hatch.range.start), &mut scope);
        }
        scope
    }

    fn comes_from(&self, came_from: &Option<RangeInclusive<u32>>, was: &Finding) -> bool {
        let stood = self.alignment.as_ref().map_or(was.first_line..=was.line(), |it| covered_lines(was, &it.old_lines));
        came_from.as_ref().is_some_and(|lines| lines.start() <= stood.end() && stood.start() <= lines.end())
    }

    /// Whether the old hatch was extracted into a new type alias or a new function.
    fn was_extracted(&self, is: &Finding, came_from: &Option<RangeInclusive<u32>>, was: &Finding) -> bool {
        let Some(alignment) =
            self.alignment.as_ref().filter(|_| !is.scope.is_empty() && lacks_scope(self.earlier, &is.scope))
        else {
            return false;
        };
        let is_used_type = || self.declares_type(&is.scope) && occurrences(self.text, &is.scope).count() > 1;
        let has_same_names = || {
            let line = alignment.new_lines.text_of(is.line()).unwrap_or_default().replacen(&*is.scope, "", 1);
            let (own, earlier) = (names(&line), names(alignment.old_lines.text_of(was.line()).unwrap_or_default()));
            !own.is_empty() && own.iter().all(|name| earlier.contains(name))
        };
        ((is.signature.code == was.signature.code || has_same_names()) && is_used_type())
            || (self.comes_from(came_from, was) && alignment.has_no_new_name(covered_lines(is, &alignment.new_lines)))
    }

    fn declares_type(&self, name: &str) -> bool {
        let mut before_name = occurrences(self.text, name).map(|at| self.text[..at].trim_end());
        before_name.any(|before| ["interface", "type", "declare const"].iter().any(|keyword| before.ends_with(keyword)))
    }

    /// Whether a hatch is in code that the file already had. New types count as old, since they describe the old code.
    fn is_in_old_code(&self, hatch: &Finding) -> bool {
        let Some(before) = self.before else { return true };
        let outermost = hatch.scope.split('.').next().unwrap_or_default();

        match outermost {
            "" => !hatch.rule.definition().has_operand || self.earlier_lines(hatch).is_some(),
            name if occurrences(before, name).next().is_some() || self.declares_type(name) => true,
            _ => self.earlier_lines(hatch).is_some(),
        }
    }
}

/// Returns the lines of the code that a hatch applies to.
pub(super) fn covered_lines(hatch: &Finding, lines: &Lines) -> RangeInclusive<u32> {
    if ![&TS_IGNORE, &TS_EXPECT_ERROR, &TS_NOCHECK].iter().any(|directive| hatch.rule.is(directive)) {
        return hatch.first_line..=hatch.range.end.line;
    }
    let text = |line: u32| lines.text_of(line).unwrap_or_default().trim();
    // In a template it covers the next node, which may be on its own line.
    if text(hatch.line()).split_once("-->").is_some_and(|(_, rest)| !rest.is_empty()) {
        return hatch.line()..=hatch.line();
    }
    let mut below = hatch.line() + 1..=hatch.line() + MAX_COMMENT_LINES;
    let code = below.find(|line| !text(*line).is_empty() && !text(*line).starts_with("//")).unwrap_or(hatch.line() + 1);
    code..=code
}

fn lacks_scope(file: Option<&File>, scope: &str) -> bool {
    file.and_then(File::outline).is_some_and(|outline| outline.size_of(Outline::hash_of(scope)).is_none())
}

fn encloses(outer: &str, inner: &str) -> bool {
    outer.is_empty() || inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// Returns how much a hatch hides. A disguised cast weighs nothing in the score, but hides as much as the cast.
fn strength(hatch: &Finding) -> f32 {
    if hatch.rule.definition().is_disguise { UNVALIDATED_CAST.weight } else { hatch.weight }
}

/// Whether `is` hides less than `was`. At equal weight, it must be half of a double assertion or a type in place of
/// `any`.
fn is_narrower(is: &Finding, was: &Finding) -> bool {
    let reads_data = is.rule.is(&UNVALIDATED_CAST) || is.rule.id() == "unvalidated-annotation";
    let is_a_part = was.rule.is(&DOUBLE_ASSERTION) || (was.rule.is(&EXPLICIT_ANY) && reads_data);
    strength(is) < strength(was) || (strength(is) == strength(was) && is_a_part)
}
