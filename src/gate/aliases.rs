//! Finds old uses of an alias of `any` that only look new, because their import could not be resolved before.

use super::narrowing::covered_lines;
use crate::history::alignment::Alignment;
use crate::history::{Comparison, Texts};
use crate::rules::Finding;
use crate::rules::hatches::any_alias::ANY_ALIAS;
use crate::support::words::{is_in_word, occurrences};

/// Drops each use whose line and import are unchanged. If the alias itself became `any`, its declaration fails.
pub(super) fn without_old_uses<'a>(comparison: &Comparison, texts: &Texts, added: &[&'a Finding]) -> Vec<&'a Finding> {
    let of_file = |hatches: &[&'a Finding]| {
        let first = hatches.iter().find(|hatch| hatch.rule.is(&ANY_ALIAS))?;
        let before = texts.before(&comparison.earlier(first.file)?.path)?;
        let text = texts.now(&comparison.new.file_of(first).path)?;
        let alignment = Alignment::new(&before, &text);
        let lines = &alignment.new_lines;
        let is_old = |hatch: &Finding| {
            let written = &text[lines.offset(hatch.range.start)..lines.offset(hatch.range.end)];
            let name =
                written.trim_start_matches("as ").split(|letter| !is_in_word(letter)).find(|it| !it.is_empty())?;
            let imported = occurrences(&text, name).next()?;
            let source = imported + occurrences(&text[imported..], "from").next().unwrap_or(0);
            let import = lines.line(imported)..=lines.line(source);
            Some(
                alignment.is_as_before(covered_lines(hatch, lines))
                    && alignment.is_as_before(import)
                    && alignment.is_kept(hatch.range.start),
            )
        };
        Some(hatches.iter().copied().filter(|it| !it.rule.is(&ANY_ALIAS) || is_old(it) != Some(true)).collect())
    };
    added
        .chunk_by(|a, b| a.file == b.file)
        .flat_map(|hatches| of_file(hatches).unwrap_or_else(|| hatches.to_vec()))
        .collect()
}
