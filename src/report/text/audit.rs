//! The scorecard, or the lists that were asked for in its place.

use super::page::Page;
use super::scorecard::Scorecard;
use super::{advice, details};
use crate::report::content::Audit;

pub fn write(page: &mut Page, audit: &Audit) {
    let Audit { report, view, selection, score, .. } = *audit;
    if audit.lists_findings || selection.is_narrowed() {
        details::findings(page, report, view, selection);
    }
    if selection.has_all_advice {
        advice::write(page, report, view, selection);
    }
    if audit.lists_unchecked {
        details::unchecked(page, report, view);
    }
    if selection.is_narrowed() {
        details::summary(page.gap(), report, selection, score);
    } else if audit.lists_unchecked || selection.has_all_advice {
        details::grade_line(page, score);
    } else {
        Scorecard { report, view, shows_all: audit.shows_all || audit.lists_findings }.write(page, score);
    }
}
