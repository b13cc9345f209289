//! The advice sections of the HTML report.

use maud::{Markup, html};

use super::parts::{list, prose, visible};
use crate::audit::Report;
use crate::report::content::{Selection, View, advice};
use crate::rules::Advice;
use crate::support::words::{capitalised, count, grouped};

const PRIMITIVES_SHOWN: usize = 16;

fn item(one: &Advice, view: &View) -> Markup {
    html! {
        span.place { (visible(advice::place(&one.location, view))) } " " (prose(&one.problem))
        small { (prose(capitalised(&one.remedy))) }
    }
}

pub fn safety_net(report: &Report, view: &View) -> Markup {
    let mut items: Vec<Markup> = advice::safety_net(report).map(|one| item(one, view)).collect();
    if items.len() > 5 {
        let rest = items.split_off(4);
        items.push(html! { details { summary { (grouped(rest.len())) " more" } (list("rows", rest)) } });
    }
    list("card rows alert", items)
}

pub fn type_design(report: &Report, view: &View, selection: &Selection) -> Markup {
    let Some(inventory) = &report.inventory else { return html! {} };
    let figures =
        inventory.figures().map(|(noun, number)| html! { b { (grouped(number)) } (noun) @if number != 1 { "s" } });
    let primitives = inventory.primitives.iter().take(PRIMITIVES_SHOWN);
    let primitives = primitives
        .map(|it| html! { code { (visible(&it.concept)) ": " (it.primitive) } " " (count(it.places, "place")) });
    let groups = advice::groups(report, selection).into_iter().filter(|(rule, _)| rule.is_type_design());
    let groups = groups.map(|(rule, all)| {
        let text = &rule.definition().text;
        html! {
            details {
                summary { b { (rule.id()) } " " span.tally { (grouped(all.len())) } " " (prose(text.summary)) }
                p.note { (prose(text.why)) }
                (list("rows", all.iter().map(|one| item(one, view))))
            }
        }
    });
    html! { (list("figures", figures)) (list("legend", primitives)) (list("card rows", groups)) }
}
