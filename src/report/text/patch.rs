//! What a patch does and what it leaves out, for stderr.

use super::page::{BOLD, COMMAND, DIM, GOOD, PLAIN, Page, WARN};
use crate::audit::Report;
use crate::report::content::patch::{LeftOutFlags, flag_names, left_out_lines, warnings};
use crate::report::content::{Delivery, View, phrases};
use crate::score::Score;
use crate::support::words::{shell_word, some_of};
use crate::tsconfig::FlagSet;
use crate::upgrade::patch::Patch;

pub fn summary(page: &mut Page, patch: &Patch, delivery @ &Delivery { report, view, .. }: &Delivery) {
    if !patch.changes.is_empty() {
        let files: Vec<String> = patch.changes.iter().map(|change| view.short_path(&change.path)).collect();
        let gained = patch.effects.iter().fold(FlagSet::default(), |all, effect| all | effect.gained);
        page.gap().paragraph(0, BOLD, format!("{}: {}", delivery.headline(), some_of(&files, 4)));
        page.item(PLAIN, format!("Flags: {}", flag_names(gained)));
    } else if patch.left_out.is_empty() {
        page.paragraph(0, BOLD, "Nothing to change: the flags are already on.");
    } else {
        page.paragraph(0, BOLD, "Nothing to change.");
    }
    if report.score.is_some() && patch.score_after.is_some() {
        scores(page, delivery, patch.score_after);
    }
    warn(page, warnings(patch, view));
    left_out(page, &patch.left_out, report, view);
}

/// Prints the score, and the score after the patch if that changes a file.
pub(super) fn scores(page: &mut Page, delivery: &Delivery, after: Option<Score>) {
    let both = delivery.report.score.into_iter().chain(after.filter(|_| !delivery.changes.is_empty()));
    let both: Vec<String> = both.map(|score| phrases::with_grade(score.into())).collect();
    page.paragraph(2, GOOD, format!("Score: {}", both.join(" → ")));
}

pub fn warn(page: &mut Page, warnings: impl IntoIterator<Item = String>) {
    for warning in warnings {
        page.put(WARN.bold(), "warning: ").flow(9, 2, PLAIN, &warning);
    }
}

/// Says how to apply a patch that was only printed, and how to have the project's own commands verify it.
pub fn how_to_apply(page: &mut Page, delivery @ &Delivery { view, changes, .. }: &Delivery, can_verify: bool) {
    if can_verify && !delivery.unverified_by.is_empty() {
        let flags =
            Vec::from_iter(delivery.unverified_by.iter().map(|command| format!("--verify {}", shell_word(command))));
        let when = if delivery.is_written { "Next time" } else { "To run them on a copy" };
        page.gap().paragraph(0, DIM, format!("Your own scripts have not checked these edits. {when}, add:"));
        page.indent(2).put(COMMAND, flags.join(" ")).end();
    }
    if !delivery.is_written && !changes.is_empty() {
        let folder = if delivery.folder == view.folder {
            String::new()
        } else {
            format!(" in {}", view.short_path(&delivery.folder))
        };
        page.gap().paragraph(0, DIM, format!("To apply the patch, add --write, or pipe it to `git apply`{folder}."));
    }
}

pub(super) fn left_out(page: &mut Page, left_out: &LeftOutFlags, report: &Report, view: &View) {
    page.section("Left out", left_out_lines(left_out, report, view), |page, (what, why)| {
        page.paragraph(2, PLAIN, what).paragraph(4, DIM, why);
    });
}
