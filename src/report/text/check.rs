//! Prints the result of `check` for a terminal: what got worse, and then the verdict.

use super::changes::quote_all;
use super::page::{BAD, DIM, GOOD, PLAIN, Page, WARN};
use crate::report::content::Check;
use crate::report::content::check::{
    HOW_TO_KEEP_A_HATCH, how_to_accept, how_to_accept_losses, lists, remarks, verdict,
};

pub fn write(page: &mut Page, Check { gate, changes }: &Check) {
    quote_all(page, changes, &gate.hatches);
    for (title, sentences) in lists(gate, changes) {
        page.list(title, PLAIN, sentences);
    }
    let style = if gate.has_failed() {
        BAD
    } else if gate.is_undecided() {
        WARN
    } else {
        GOOD
    };
    page.gap().paragraph(0, style.bold(), verdict(gate)).paragraph(0, DIM, changes.score_line());
    remarks(gate, changes).into_iter().for_each(|remark| _ = page.paragraph(0, PLAIN, remark));
    if let Some(comment) = how_to_accept(gate) {
        page.paragraph(0, DIM, HOW_TO_KEEP_A_HATCH).paragraph(2, DIM, comment);
    }
    if let Some((advice, lines)) = how_to_accept_losses(gate, changes) {
        page.paragraph(0, DIM, advice).lines(2, DIM, lines);
    }
}
