//! New hatches, as `diff` and `check` quote them.

use super::details::{in_scope, quote};
use super::page::{DIM, GOOD, PLAIN, Page, WARN};
use crate::report::content::Changes;
use crate::rules::Finding;

impl Changes<'_> {
    /// Prints each new hatch with its source line and what to write instead.
    pub(super) fn quote_all(&self, page: &mut Page, hatches: &[&Finding]) {
        for (hatch, excerpt) in hatches.iter().zip(self.excerpts(hatches)) {
            let (file, scope) = (self.shown(&self.comparison.new.file_of(hatch).path), in_scope(&hatch.scope));
            quote(page, &file, hatch.range.start, &[(WARN, hatch.rule.id()), (DIM, &scope)], excerpt.as_ref());
            page.put(GOOD, "  Instead: ").flow(11, 11, PLAIN, hatch.rule.definition().remedy);
        }
    }
}
