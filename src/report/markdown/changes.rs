//! New hatches, as `diff` and `check` list them.

use super::writer::{Markdown, code};
use crate::report::content::Changes;
use crate::rules::Finding;

/// Adds a title and a table of the hatches, or nothing if there are none.
pub fn hatch_table(text: &mut Markdown, title: &str, changes: &Changes, hatches: &[&Finding]) {
    let rows = hatches.iter().zip(changes.excerpts(hatches)).map(|(hatch, excerpt)| {
        let place = format!("{}:{}", changes.shown(&changes.comparison.new.file_of(hatch).path), hatch.line());
        let line = excerpt.unwrap_or_default().text();
        [code(&place), hatch.rule.id().to_owned(), code(&line), hatch.rule.definition().remedy.to_owned()]
    });
    text.titled_table(title, ["Place", "Rule", "Code", "Instead"], "llll", rows);
}
