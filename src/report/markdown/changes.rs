//! New hatches, as `diff` and `check` list them.

use super::writer::{self as markdown, Markdown};
use crate::report::content::Changes;
use crate::report::content::excerpt::Excerpt;
use crate::rules::Finding;

impl Changes<'_> {
    pub(super) fn hatch_table(&self, text: &mut Markdown, hatches: &[&Finding]) {
        let row = |(hatch, excerpt): (&&Finding, Option<Excerpt>)| {
            let place = format!("{}:{}", self.shown(&self.comparison.new.file_of(hatch).path), hatch.range.start.line);
            let code = markdown::code(&excerpt.unwrap_or_default().text());
            vec![markdown::code(&place), hatch.rule.id().to_owned(), code, hatch.rule.definition().remedy.to_owned()]
        };
        text.table(&["Place", "Rule", "Code", "Instead"], "llll", hatches.iter().zip(self.excerpts(hatches)).map(row));
    }
}
