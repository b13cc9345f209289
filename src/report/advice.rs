//! Advice: the safety net and one line on the scorecard, and all of it under `--advice`.

use std::cmp::Reverse;

use serde_json::{Value, json};

use super::View;
use super::details::Selection;
use super::page::{BOLD, COMMAND, DIM, GOOD, PLAIN, Page, WARN, left, right};
use crate::audit::Report;
use crate::rules::design::Inventory;
use crate::rules::{Advice, AdviceRule, Location};
use crate::support::words::{capitalised, count, grouped};

const PRIMITIVES_SHOWN: usize = 10;

pub(super) fn safety_net(report: &Report) -> impl Iterator<Item = &Advice> + Clone {
    report.advice.iter().filter(|advice| !advice.rule.is_type_design())
}

/// "12 suggestions, such as 3 unbranded-id".
pub(super) fn design_summary(report: &Report) -> Option<String> {
    let design = &report.advice[safety_net(report).count()..];
    let first = design.chunk_by(|a, b| a.rule == b.rule).next()?;
    let example = format!("{} {}", grouped(first.len()), first[0].rule.id());
    Some(if first.len() == design.len() {
        example
    } else {
        format!("{}, such as {example}", count(design.len(), "suggestion"))
    })
}

fn inventory_line(inventory: &Inventory) -> String {
    inventory.figures().map(|(noun, number)| count(number, noun)).join(" · ")
}

pub(super) fn place(location: &Location, view: &View) -> String {
    view.at_line(&location.path, Some(location.position.line))
}

/// The selected advice by rule, with what covers the most places first.
pub(super) fn groups<'a>(report: &'a Report, selection: &Selection) -> Vec<(AdviceRule, Vec<&'a Advice>)> {
    let group = |all: &'a [Advice]| {
        let mut sorted: Vec<&Advice> = all.iter().collect();
        sorted.sort_by_key(|advice| Reverse(advice.places.len()));
        (all[0].rule, sorted)
    };
    let by_rule = report.advice.chunk_by(|a, b| a.rule == b.rule);
    by_rule.filter(|all| selection.advice.is_empty() || selection.advice.contains(&all[0].rule)).map(group).collect()
}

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
            page.paragraph(2, WARN, place(&advice.location, view)).paragraph(4, PLAIN, &advice.fault);
            if !has_one_remedy {
                page.paragraph(4, DIM, capitalised(&advice.remedy));
            }
            for location in advice.places.iter().filter(|_| !selection.advice.is_empty()) {
                page.paragraph(6, DIM, place(location, view));
            }
        }
        if has_one_remedy {
            page.paragraph(2, DIM, format!("For each: {}", all[0].remedy));
        }
    }
    match groups.is_empty() {
        true => page.gap().paragraph(0, GOOD, "No advice."),
        false => page
            .gap()
            .put(DIM, "Advice does not move the score. For the reasons: ")
            .put(COMMAND, "tsharden explain RULE")
            .end(),
    };
}

fn write_inventory(page: &mut Page, inventory: &Inventory) {
    page.heading("Inventory").paragraph(2, PLAIN, inventory_line(inventory));
    let rows = inventory.primitives.iter().take(PRIMITIVES_SHOWN);
    let rows: Vec<_> = rows
        .map(|it| vec![right(PLAIN, count(it.places, "place")), left(PLAIN, &it.concept), left(DIM, &it.primitive)])
        .collect();
    if !rows.is_empty() {
        page.heading("Primitives that stand for domain concepts, most used first").table(2, &rows);
    }
    if inventory.primitives.len() > rows.len() {
        page.paragraph(
            2,
            DIM,
            format!("and {} more, which the JSON lists", grouped(inventory.primitives.len() - rows.len())),
        );
    }
}

pub(super) fn as_json(report: &Report, view: &View, selection: &Selection) -> Value {
    let locate =
        |it: &Location| json!({ "path": view.path(&it.path), "line": it.position.line, "column": it.position.column });
    let entry = |advice: &Advice| {
        let Location { path, position } = &advice.location;
        let mut entry = json!({
            "rule": advice.rule.id(),
            "path": view.path(path),
            "line": position.line,
            "column": position.column,
            "message": advice.message(),
        });
        if !advice.places.is_empty() {
            entry["places"] = advice.places.iter().map(locate).collect();
        }
        entry
    };
    groups(report, selection).into_iter().flat_map(|(_, all)| all).map(entry).collect()
}
