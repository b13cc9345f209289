//! What changed between two revisions or saved reports.

use std::iter::zip;

use owo_colors::Style;

use super::changes::quote_all;
use super::page::{BAD, BOLD, DIM, GOOD, PLAIN, Page, WARN, change_style, left, right};
use crate::report::content::Diff;
use crate::report::content::diff::{COLUMNS, by_rule, coverage_line, in_role, inventory_rows, lists, title};
use crate::rules::Finding;
use crate::support::words::grouped;
use crate::workspace::Role;

const LISTED: usize = 8;

pub fn write(page: &mut Page, &Diff { changes, has_details }: &Diff) {
    let comparison = changes.comparison;
    let most = if has_details { usize::MAX } else { LISTED };
    let more = |page: &mut Page, all: usize| {
        if all > most {
            page.paragraph(2, DIM, format!("and {} more; --details lists all", grouped(all - most)));
        }
    };
    let style = comparison.score_change().map_or(WARN, change_style);
    let style = if style == DIM { BOLD } else { style.bold() };
    page.put(BOLD, title(changes)).end().gap().paragraph(2, style, changes.score_line());
    if let Some((old, new)) = comparison.old.scores.zip(comparison.new.scores) {
        let halves = format!("config {:.1} → {:.1} · code {:.1} → {:.1}", old.config, new.config, old.code, new.code);
        page.paragraph(2, DIM, halves);
    }
    coverage_line(changes).inspect(|line| _ = page.paragraph(2, PLAIN, line));
    for (title, is_good, sentences) in lists(changes) {
        page.list(title, if is_good { GOOD } else { BAD }, sentences.iter().take(most));
        more(page, sentences.len());
    }
    let rows = by_rule(changes);
    if rows.is_empty() {
        page.gap().paragraph(0, PLAIN, "No hatch was added or removed.");
    } else {
        let row = |[rule, numbers @ ..]: [String; 5], styles: [Style; 4]| {
            [left(PLAIN, rule)].into_iter().chain(zip(styles, numbers).map(|(style, it)| right(style, it))).collect()
        };
        let mut titles = COLUMNS.map(str::to_lowercase);
        titles[0].clear();
        let rows = rows.into_iter().map(|cells| row(cells, [BAD, GOOD, DIM, DIM]));
        page.heading("Escape hatches").table([row(titles, [DIM; 4])].into_iter().chain(rows));
    }
    let row = |[name, before, after, change]: [String; 4]| {
        vec![left(PLAIN, name), right(DIM, before), left(DIM, "→"), right(PLAIN, after), right(BOLD, change)]
    };
    page.titled_table("Type design", inventory_rows(changes).into_iter().map(row));
    for (title, snapshot, hatches) in [
        ("Added in source", comparison.new, &comparison.added),
        ("Removed from source", comparison.old, &comparison.removed),
    ] {
        let mut hatches = in_role(snapshot, hatches, Role::Source);
        if hatches.len() > most {
            hatches.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        }
        let row = |hatch: &&Finding| {
            let place = format!("{}:{}", changes.shown(&snapshot.file_of(hatch).path), hatch.line());
            vec![left(PLAIN, hatch.rule.id()), left(PLAIN, place)]
        };
        match hatches.as_slice() {
            [] => {}
            all if has_details && std::ptr::eq(snapshot, comparison.new) => {
                quote_all(page.heading(title), changes, all)
            }
            all => more(page.heading(title).table(all.iter().take(most).map(row)), all.len()),
        }
    }
}
