//! New hatches, as `diff` and `check` quote them.

use super::details::{in_scope, quote};
use super::page::{DIM, GOOD, PLAIN, Page, WARN};
use crate::report::content::Changes;
use crate::rules::Finding;

/// Prints each new hatch with its source line and what to write instead.
pub fn quote_all(page: &mut Page, changes: &Changes, hatches: &[&Finding]) {
    for (hatch, excerpt) in hatches.iter().zip(changes.excerpts(hatches)) {
        let (file, scope) = (changes.shown(&changes.comparison.new.file_of(hatch).path), in_scope(&hatch.scope));
        quote(page, &file, hatch.range.start, &[(WARN, hatch.rule.id()), (DIM, &scope)], excerpt.as_ref());
        page.put(GOOD, "  Instead: ").flow(11, 11, PLAIN, hatch.rule.definition().remedy);
    }
}
