//! Projects by flags.

use super::{each, grade_chip, table, text};
use crate::audit::{Cause, Report};
use crate::report::{View, phrases};
use crate::support::words::grouped;
use crate::tsconfig::Flag;
use crate::workspace::Project;

/// Each state's class, sign and meaning. The signs differ, so that colour is not needed.
const ON: [&str; 3] = ["on", "✓", "in force"];
const OFF: [&str; 3] = ["off", "✕", "turned off"];
const UNSET: [&str; 3] = ["unset", "○", "not set"];
const IDLE: [&str; 3] = ["idle", "–", "inert, or too new for the compiler"];
const UNKNOWN: [&str; 3] = ["unknown", "?", "unknown"];

pub fn render(report: &Report, view: &View) -> String {
    let projects = report.worst_projects();
    if projects.is_empty() {
        return String::new();
    }
    let penalties = report.missing_flags().into_iter().map(|missing| missing.flag).filter(|flag| flag.is_penalty());
    let flags: Vec<Flag> = report.preset.flags.iter().chain(penalties).collect();
    let head = each(&flags, |flag| {
        let summary = text(flag.row().text.summary);
        format!(
            "<th class='flag' title='{summary}'><span>{} <small>{}</small></span></th>",
            flag.name(),
            phrases::points(*flag)
        )
    });
    let rows = each(projects, |(score, graded, project)| {
        format!(
            "<tr><th scope='row'>{}</th><td>{}&nbsp;{}</td><td>{}</td>{}</tr>",
            text(view.path(project.path())),
            phrases::score(score),
            grade_chip(score.total()),
            grouped(graded.source.files as usize),
            each(&flags, |flag| cell(project, *flag, view)),
        )
    });
    let legend = each([ON, UNSET, OFF, IDLE, UNKNOWN], |[class, sign, meaning]| {
        format!("<li><b class='sign {class}'>{sign}</b> {meaning}</li>")
    });
    let head = format!("<th>Project</th><th>Score</th><th>Files</th>{head}");
    table("Projects by flags", "numbers matrix", &head, &rows) + &format!("<ul class='legend'>{legend}</ul>")
}

fn cell(project: &Project, flag: Flag, view: &View) -> String {
    let cause = Cause::of(&project.flags, flag);
    let [class, sign, meaning] = match cause {
        None if project.flags.value(flag).is_none() => UNKNOWN,
        None => ON,
        Some(Cause::Written(_) | Cause::StrictOff(_)) => OFF,
        Some(Cause::NotSet) => UNSET,
        Some(Cause::Inert | Cause::NeedsCompiler(_)) => IDLE,
    };
    let label = text(format!(
        "{}: {}",
        flag.name(),
        cause.map_or(meaning.to_owned(), |cause| phrases::cause(flag, &cause, view))
    ));
    format!("<td class='flag'><b class='sign {class}' role='img' title='{label}'>{sign}</b></td>")
}
