//! The gate's verdict, and only the new things behind it.

use serde_json::json;

use super::changes::Changes;
use super::json;
use super::markdown::Markdown;
use super::page::{BAD, DIM, GOOD, PLAIN, Page, WARN};
use crate::history::Gate;
use crate::support::words::count;

pub(super) fn verdict(gate: &Gate) -> String {
    let comparison = &gate.comparison;
    let base = &comparison.old.name;
    let counts = [
        (gate.hatches.len(), "new hatch", ""),
        (
            comparison
                .flags
                .weakened
                .iter()
                .map(|change| change.flag)
                .collect::<crate::tsconfig::FlagSet>()
                .iter()
                .count(),
            "weakened flag",
            "",
        ),
        (comparison.unchecked.len(), "file", " no longer checked"),
        (gate.loosened.len(), "loosened setting", ""),
    ];
    let failures: Vec<String> = counts
        .iter()
        .filter(|(number, ..)| *number > 0)
        .map(|(number, noun, rest)| count(*number, noun) + rest)
        .collect();
    match () {
        () if gate.has_failed() => format!("Failed: {} since {base}", failures.join(", ")),
        () if gate.is_undecided() => format!("Undecided: not everything could be compared with {base}"),
        () => format!("Passed: nothing got worse since {base}"),
    }
}

fn lists(gate: &Gate, changes: &Changes) -> [(&'static str, Vec<String>); 5] {
    let comparison = &gate.comparison;
    [
        ("Flags weakened", changes.flag_sentences(&comparison.flags.weakened, false)),
        (
            "No longer checked: add them to a tsconfig again",
            comparison.unchecked.iter().map(|file| changes.shown(file)).collect(),
        ),
        ("tsharden.json leaves more out", gate.loosened.clone()),
        (
            "Flags that may be weakened, through a base that is missing",
            changes.flag_sentences(&comparison.flags.in_doubt, false),
        ),
        ("Not read", gate.unread.iter().map(|file| changes.view.short_path(file)).collect()),
    ]
}

fn how_to_accept(gate: &Gate) -> Option<String> {
    Some(format!("// tsharden-accept {}: the reason", gate.hatches.first()?.rule.id()))
}

pub fn write(page: &mut Page, gate: &Gate, changes: &Changes) {
    changes.quote_all(page, &gate.hatches);
    for (title, sentences) in lists(gate, changes) {
        page.section(title, sentences, |page, sentence| _ = page.indent(2).flow(2, 4, PLAIN, &sentence));
    }
    let style = if gate.has_failed() {
        BAD
    } else if gate.is_undecided() {
        WARN
    } else {
        GOOD
    };
    page.gap().paragraph(0, style.bold(), verdict(gate)).paragraph(0, DIM, changes.score_line());
    if let Some(comment) = how_to_accept(gate) {
        page.paragraph(0, DIM, "To keep a hatch, say why on its line or the one above:").paragraph(2, DIM, comment);
    }
}

pub fn as_markdown(gate: &Gate, changes: &Changes) -> String {
    let mut text = Markdown::new("tsharden check");
    text.block(&format!("**{}**", super::markdown::escape(&verdict(gate)))).paragraph(&changes.score_line());
    for (title, sentences) in lists(gate, changes) {
        text.titled_list(title, sentences);
    }
    if let Some(comment) = how_to_accept(gate) {
        changes.hatch_table(text.heading("New hatches"), &gate.hatches);
        text.block(&format!("To keep a hatch, say why on its line or the one above: `{comment}`"));
    }
    text.finish()
}

pub fn as_json(gate: &Gate, changes: &Changes) -> String {
    let mut document = changes.json();
    document["passed"] = gate.has_passed().into();
    document["failing"] = Changes::hatches_json(gate.comparison.new, &gate.hatches);
    document["loosenedSettings"] = json!(gate.loosened);
    json::render(&document)
}
