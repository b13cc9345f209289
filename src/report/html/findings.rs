//! The findings, as data that a script filters and shows a page at a time.

use maud::{Markup, PreEscaped, html};
use serde::Serialize;

use super::parts::visible;
use crate::audit::Report;
use crate::report::content::excerpt::{Excerpt, excerpts, file_ranges};
use crate::report::content::{Selection, View};
use crate::rules::{Finding, Rule};
use crate::workspace::Role;

const SCRIPT: &str = include_str!("assets/findings.js");
const EXCERPT_LETTERS: usize = 120;

/// A file's findings, in the shape that assets/findings.js expects.
#[derive(Serialize)]
struct SourceFile {
    path: String,
    role: &'static str,
    findings: Vec<Row>,
}

/// The rule, the line, the scope, the excerpt in three parts, and a remark.
#[derive(Serialize)]
struct Row(&'static str, u32, String, String, String, String, String);

pub fn render(report: &Report, view: &View, selection: &Selection) -> Markup {
    let findings = selection.of(report, &Role::ALL);
    let rules = Rule::all().filter(|rule| findings.iter().any(|finding| finding.rule == *rule));
    let roles =
        Role::ALL.into_iter().filter(|role| findings.iter().any(|finding| report.file_of(finding).role == *role));
    html! {
        @if !findings.is_empty() {
            .filters role="search" {
                label { "Rule" select #rule { option value="" { "all" } @for rule in rules { option { (rule.id()) } } } }
                label { "Role" select #role { @for role in roles { option { (role.name()) } } option value="" { "all" } } }
                label.wide { "Path" input #path type="search" placeholder="any part of a path"; }
                output #count aria-live="polite" {}
            }
            #list.card { noscript { "The list of findings needs JavaScript." } }
            button #more type="button" hidden { "Show more" }
            script #data type="application/json" { (data(report, view, &findings)) }
            script type="module" { "\n" (PreEscaped(SCRIPT)) }
        }
    }
}

fn data(report: &Report, view: &View, findings: &[&Finding]) -> Markup {
    let row = |(finding, excerpt): (&&Finding, Option<Excerpt>)| {
        let Excerpt { before, marked, after } = excerpt.unwrap_or_default();
        let accepted = finding.accepted.as_ref().map(|reason| format!("accepted: {reason}"));
        let remark =
            accepted.or(finding.constructs_brand().then(|| "a brand's constructor".to_owned())).unwrap_or_default();
        Row(finding.rule.id(), finding.line(), visible(&finding.scope), before, marked, after, visible(remark))
    };
    let mut rows = findings.iter().zip(excerpts(view.tree, &file_ranges(report, findings), EXCERPT_LETTERS)).map(row);
    let files = findings.chunk_by(|a, b| a.file == b.file).map(|group| {
        let (file, findings) = (report.file_of(group[0]), rows.by_ref().take(group.len()).collect());
        SourceFile { path: visible(view.path(&file.path)), role: file.role.name(), findings }
    });
    // With no `<` in it, the data can neither end its element nor open a comment.
    PreEscaped(serde_json::to_string(&files.collect::<Vec<_>>()).unwrap_or_default().replace('<', "\\u003c"))
}
