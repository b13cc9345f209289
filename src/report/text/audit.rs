//! The scorecard, or the lists that were asked for in its place.

use super::page::{PLAIN, Page};
use super::{advice, details, scorecard};
use crate::report::content::Audit;

pub fn write(page: &mut Page, audit: &Audit) {
    let Audit { report, view, selection, .. } = *audit;
    if audit.lists_findings || selection.is_narrowed() {
        details::findings(page, report, view, selection);
    }
    if audit.lists_findings {
        details::causes(page, audit);
    }
    if selection.has_all_advice {
        advice::write(page, report, view, selection);
    }
    if audit.lists_unchecked {
        details::unchecked(page, audit.shown(), view);
    }
    if selection.is_narrowed() {
        details::summary(page.gap(), report, selection);
    }
    if selection.is_narrowed() || audit.lists_unchecked || selection.has_all_advice {
        details::grade_line(page, audit);
        audit.types().inspect(|types| _ = page.paragraph(0, PLAIN, format!("Type coverage {}", types.headline())));
    } else {
        scorecard::write(page, audit);
    }
}
