//! Selects and sorts the advice to show.

use std::cmp::Reverse;

use super::selection::Selection;
use super::view::View;
use crate::audit::Report;
use crate::rules::{Advice, AdviceRule, Location};
use crate::support::words::{count, grouped};

pub fn safety_net(report: &Report) -> impl Iterator<Item = &Advice> + Clone {
    report.advice.iter().filter(|advice| !advice.rule.is_type_design())
}

/// Summarises the advice on type design, as in "12 suggestions, such as 3 unbranded-id".
pub fn design_summary(report: &Report) -> Option<String> {
    let design = &report.advice[safety_net(report).count()..];
    let first = design.chunk_by(|a, b| a.rule == b.rule).next()?;
    let example = format!("{} {}", grouped(first.len()), first[0].rule.id());
    Some(if first.len() == design.len() {
        example
    } else {
        format!("{}, such as {example}", count(design.len(), "suggestion"))
    })
}

pub fn place(location: &Location, view: &View) -> String {
    view.at_line(&location.path, Some(location.position.line))
}

pub fn sentence(advice: &Advice, view: &View) -> String {
    format!("{}: {}", place(&advice.location, view), advice.message())
}

/// Groups the selected advice by rule. The advice with the most locations comes first.
pub fn groups<'a>(report: &'a Report, selection: &Selection) -> Vec<(AdviceRule, Vec<&'a Advice>)> {
    let group = |all: &'a [Advice]| {
        let mut sorted: Vec<&Advice> = all.iter().collect();
        sorted.sort_by_key(|advice| Reverse(advice.locations.len()));
        (all[0].rule, sorted)
    };
    let by_rule = report.advice.chunk_by(|a, b| a.rule == b.rule);
    by_rule.filter(|all| selection.advice.is_empty() || selection.advice.contains(&all[0].rule)).map(group).collect()
}
