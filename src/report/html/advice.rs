//! Advice on a page.

use super::{each, list, prose, text};
use crate::audit::Report;
use crate::report::details::Selection;
use crate::report::{View, advice};
use crate::rules::Advice;
use crate::support::words::{capitalised, count, grouped};

const PRIMITIVES_SHOWN: usize = 16;

fn item(one: &Advice, view: &View) -> String {
    let place = text(advice::place(&one.location, view));
    format!(
        "<span class='place'>{place}</span> {}<small>{}</small>",
        prose(&one.fault),
        prose(capitalised(&one.remedy))
    )
}

pub fn safety_net(report: &Report, view: &View) -> String {
    let items: Vec<String> = advice::safety_net(report).map(|one| item(one, view)).collect();
    let (first, rest) = items.split_at(if items.len() > 5 { 4 } else { items.len() });
    let more =
        format!("<details><summary>{} more</summary>{}</details>", grouped(rest.len()), list("rows", rest.to_vec()));
    list("card rows alert", first.iter().cloned().chain((!rest.is_empty()).then_some(more)))
}

pub fn type_design(report: &Report, view: &View, selection: &Selection) -> String {
    let Some(inventory) = &report.inventory else { return String::new() };
    let figures = inventory
        .figures()
        .map(|(noun, number)| format!("<b>{}</b>{noun}{}", grouped(number), if number == 1 { "" } else { "s" }));
    let primitives =
        inventory.primitives.iter().take(PRIMITIVES_SHOWN).map(|it| {
            format!("<code>{}: {}</code> {}", text(&it.concept), text(&it.primitive), count(it.places, "place"))
        });
    let groups =
        advice::groups(report, selection).into_iter().filter(|(rule, _)| rule.is_type_design()).map(|(rule, all)| {
            format!(
                "<details><summary><b>{}</b> <span class='tally'>{}</span> {}</summary><p class='note'>{}</p>\
             <ul class='rows'>{}</ul></details>",
                rule.id(),
                grouped(all.len()),
                prose(rule.definition().text.summary),
                prose(rule.definition().text.why),
                each(all, |one| format!("<li>{}</li>", item(one, view))),
            )
        });
    list("figures", figures) + &list("legend", primitives) + &list("card rows", groups)
}
