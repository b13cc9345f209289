//! What a patch does and what it leaves out, for stderr.

use std::collections::BTreeMap;

use super::page::{BOLD, COMMAND, DIM, GOOD, PLAIN, Page, WARN};
use crate::audit::Report;
use crate::edit::Change;
use crate::report::content::patch::{flag_names, left_out_lines, warnings};
use crate::report::content::{Delivery, View, phrases};
use crate::support::words::{count, shell_word, some_of};
use crate::tsconfig::{Flag, FlagSet};
use crate::upgrade::Reason;
use crate::upgrade::patch::Patch;

pub fn summary(page: &mut Page, patch: &Patch, report: &Report, view: &View, is_written: bool) {
    if patch.changes.is_empty() {
        page.paragraph(
            0,
            BOLD,
            if patch.left_out.is_empty() {
                "Nothing to change: the flags are already on."
            } else {
                "Nothing to change."
            },
        );
    } else {
        let files: Vec<String> = patch.changes.iter().map(|change| view.short_path(&change.path)).collect();
        let gained = patch.effects.iter().fold(FlagSet::default(), |all, effect| all | effect.gained);
        page.gap().paragraph(
            0,
            BOLD,
            format!(
                "{} {}: {}",
                if is_written { "Changed" } else { "The patch changes" },
                count(files.len(), "file"),
                some_of(&files, 4)
            ),
        );
        page.indent(2).flow(2, 4, PLAIN, &format!("Flags: {}", flag_names(gained)));
    }
    if let Some((before, after)) = report.score.zip(patch.score_after) {
        let shown = |score| format!("{} ({})", phrases::score(score), phrases::grades(score));
        let change = if patch.changes.is_empty() { String::new() } else { format!(" → {}", shown(after)) };
        page.paragraph(2, GOOD, format!("Score: {}{change}", shown(before)));
    }
    warn(page, warnings(patch, view));
    left_out(page, &patch.left_out, report, view);
}

pub fn warn(page: &mut Page, warnings: impl IntoIterator<Item = String>) {
    for warning in warnings {
        page.put(WARN.bold(), "warning: ").flow(9, 2, PLAIN, &warning);
    }
}

/// Says how to apply a patch that was only printed, and how to have the project's own commands verify it.
pub fn how_to_apply(page: &mut Page, changes: &[Change], delivery: &Delivery, view: &View, can_verify: bool) {
    if can_verify && !delivery.unverified_by.is_empty() {
        let flags =
            Vec::from_iter(delivery.unverified_by.iter().map(|command| format!("--verify {}", shell_word(command))));
        page.gap().paragraph(
            0,
            DIM,
            if delivery.is_written {
                "Your own scripts have not checked these edits. Next time, add:"
            } else {
                "Your own scripts have not checked these edits. To run them on a copy, add:"
            },
        );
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

pub(super) fn left_out(page: &mut Page, left_out: &BTreeMap<(usize, Flag), Reason>, report: &Report, view: &View) {
    page.section("Left out", left_out_lines(left_out, report, view), |page, (what, why)| {
        page.indent(2).flow(2, 2, PLAIN, &what).paragraph(4, DIM, why);
    });
}
