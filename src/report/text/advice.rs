//! All advice, under `--advice`.

use super::page::{BOLD, DIM, GOOD, PLAIN, Page, WARN, left, right};
use crate::audit::Report;
use crate::report::content::advice::{groups, place};
use crate::report::content::{Selection, View};
use crate::rules::design::Inventory;
use crate::support::words::{capitalised, count, grouped};

const PRIMITIVES_SHOWN: usize = 10;

pub fn write(page: &mut Page, report: &Report, view: &View, selection: &Selection) {
    if let Some(inventory) = report.inventory.as_ref().filter(|_| selection.advice.is_empty()) {
        write_inventory(page, inventory);
    }
    let groups = groups(report, selection);
    for (rule, all) in &groups {
        let title = format!("{} ({})", rule.id(), grouped(all.len()));
        page.gap().put(BOLD, &title).indent(2).flow(title.len() + 2, 2, DIM, rule.definition().text.summary);
        let has_one_remedy = all.len() > 1 && all.iter().all(|advice| advice.remedy == all[0].remedy);
        for advice in all {
            page.paragraph(2, WARN, place(&advice.location, view)).paragraph(4, PLAIN, &advice.problem);
            if !has_one_remedy {
                page.paragraph(4, DIM, capitalised(&advice.remedy));
            }
            for location in advice.locations.iter().filter(|_| !selection.advice.is_empty()) {
                page.paragraph(6, DIM, place(location, view));
            }
        }
        if has_one_remedy {
            page.paragraph(2, DIM, format!("For each: {}", all[0].remedy));
        }
    }
    match groups.is_empty() {
        true => page.gap().paragraph(0, GOOD, "No advice."),
        false => page.gap().hint("Advice does not affect the score. To learn more", "tsharden explain RULE"),
    };
}

fn write_inventory(page: &mut Page, inventory: &Inventory) {
    let figures = inventory.figures().map(|(noun, number)| count(number, noun));
    page.heading("Inventory").paragraph(2, PLAIN, figures.join(" · "));
    let rows = inventory.primitives.iter().take(PRIMITIVES_SHOWN);
    let rows = rows
        .map(|it| vec![right(PLAIN, count(it.places, "place")), left(PLAIN, &it.concept), left(DIM, &it.primitive)]);
    page.titled_table("Names that have a plain primitive type, most used first", rows);
    if let rest @ 1.. = inventory.primitives.len().saturating_sub(PRIMITIVES_SHOWN) {
        page.paragraph(2, DIM, format!("and {} more; --format json lists all", grouped(rest)));
    }
}
