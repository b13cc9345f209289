//! The table that shows the state of each flag in each project.

use maud::{Markup, html};

use super::parts::{grade_chip, list, table, visible};
use crate::audit::{Cause, Report};
use crate::report::content::{View, phrases};
use crate::support::words::grouped;
use crate::tsconfig::Flag;
use crate::workspace::Project;

/// Each state's class, sign and meaning. The signs differ, so that colour is not needed.
const ON: [&str; 3] = ["on", "✓", "on"];
const OFF: [&str; 3] = ["off", "✕", "turned off"];
const UNSET: [&str; 3] = ["unset", "○", "not set"];
const IDLE: [&str; 3] = ["idle", "–", "has no effect, or too new for the compiler"];
const UNKNOWN: [&str; 3] = ["unknown", "?", "unknown"];

pub fn render(report: &Report, view: &View) -> Markup {
    let projects = report.costliest_projects();
    if projects.is_empty() {
        return html! {};
    }
    let penalties = report.missing_flags().into_iter().map(|missing| missing.flag).filter(|flag| flag.is_penalty());
    let flags: Vec<Flag> = report.preset.flags.iter().chain(penalties).collect();
    let head = html! {
        th { "Project" } th { "Score" } th.minor { "Files" } th.minor { "Points lost" }
        @for flag in &flags {
            th.flag title=(flag.row().text.summary) { span { (flag.name()) " " small { (phrases::points(*flag)) } } }
        }
    };
    let rows = html! {
        @for it in projects {
            @let (project, score) = (it.project, it.score);
            tr {
                th scope="row" { @for name in visible(view.path(project.path())).split_inclusive('/') { (name) wbr; } }
                td { (phrases::score(score)) "\u{a0}" (grade_chip(score.into())) }
                td.minor { (grouped(it.source_files)) }
                td.minor { (format!("{:.1}", it.cost)) }
                @for flag in &flags { (cell(project, *flag, view)) }
            }
        }
    };
    let legend =
        [ON, UNSET, OFF, IDLE, UNKNOWN].map(|[class, sign, meaning]| html! { b.sign.(class) { (sign) } " " (meaning) });
    html! { (table("Projects by flags", "numbers matrix", head, rows)) (list("legend", legend)) }
}

fn cell(project: &Project, flag: Flag, view: &View) -> Markup {
    let cause = Cause::of(&project.flags, flag);
    let [class, sign, meaning] = match cause {
        None if project.flags.value(flag).is_none() => UNKNOWN,
        None => ON,
        Some(Cause::Written(_) | Cause::StrictOff(_)) => OFF,
        Some(Cause::NotSet) => UNSET,
        Some(Cause::Inert | Cause::NeedsCompiler(_)) => IDLE,
    };
    let state = cause.map_or(meaning.to_owned(), |cause| phrases::cause(flag, &cause, view));
    html! { td.flag { b.sign.(class) role="img" title={ (flag.name()) ": " (visible(state)) } { (sign) } } }
}
