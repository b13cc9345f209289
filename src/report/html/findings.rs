//! The findings, as data that a script filters and shows a page at a time.

use serde_json::{Value, json};

use super::each;
use crate::audit::Report;
use crate::report::View;
use crate::report::details::{Selection, spots};
use crate::report::excerpt::{Excerpt, excerpts};
use crate::rules::Finding;
use crate::rules::Rule;
use crate::support::words::printable;
use crate::workspace::Role;

const SCRIPT: &str = include_str!("assets/findings.js");
const EXCERPT_LETTERS: usize = 120;

pub fn render(report: &Report, view: &View, selection: &Selection) -> String {
    let findings = selection.of(report, &Role::ALL);
    if findings.is_empty() {
        return String::new();
    }
    let row = |(finding, excerpt): (&&Finding, Option<Excerpt>)| {
        let Excerpt { before, marked, after } = excerpt.unwrap_or_default();
        let accepted = finding.accepted.as_deref().map(|reason| format!("accepted: {reason}"));
        let remark =
            accepted.or((finding.weight == 0.0).then(|| "a brand's constructor".to_owned())).unwrap_or_default();
        let scope = printable(&finding.scope);
        json!([finding.rule.id(), finding.range.start.line, scope, before, marked, after, printable(&remark)])
    };
    let mut rows = findings.iter().zip(excerpts(view.tree, &spots(report, &findings), EXCERPT_LETTERS)).map(row);
    let files = findings.chunk_by(|a, b| a.file == b.file).map(|group| {
        let (file, own) = (report.file_of(group[0]), rows.by_ref().take(group.len()).collect::<Value>());
        json!({ "path": printable(&view.path(&file.path)), "role": file.role.name(), "findings": own })
    });
    // With no `<` in it, the data can neither end its element nor open a comment.
    let data = files.collect::<Value>().to_string().replace('<', "\\u003c");

    let option = |name: &str| format!("<option>{name}</option>");
    let rules =
        each(Rule::all().filter(|rule| findings.iter().any(|finding| finding.rule == *rule)), |rule| option(rule.id()));
    let roles =
        Role::ALL.into_iter().filter(|role| findings.iter().any(|finding| report.file_of(finding).role == *role));
    let roles = each(roles, |role| option(role.name()));
    format!(
        "<div class='filters' role='search'>\
         <label>Rule<select id='rule'><option value=''>all</option>{rules}</select></label>\
         <label>Role<select id='role'>{roles}<option value=''>all</option></select></label>\
         <label class='wide'>Path<input id='path' type='search' placeholder='any part of a path'></label>\
         <output id='count' aria-live='polite'></output></div>\
         <div id='list' class='card'><noscript>The list of findings needs JavaScript.</noscript></div>\
         <button id='more' type='button' hidden>Show more</button>\n\
         <script type='application/json' id='data'>{data}</script>\n<script type='module'>\n{SCRIPT}</script>"
    )
}
