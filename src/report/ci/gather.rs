//! What an audit and a gate have to tell a CI service.

use std::collections::BTreeMap;

use super::{Level, Notice, Notices};
use crate::audit::{Cause, Report};
use crate::history::Gate;
use crate::report::changes::Changes;
use crate::report::details::Selection;
use crate::report::{View, check, phrases};
use crate::rules::Finding;
use crate::rules::Rule;
use crate::score::Score;
use crate::support::words::capitalised;
use crate::tree::lines::Position;
use crate::tree::path;
use crate::tsconfig::document::Document;
use crate::tsconfig::{Flag, Place};
use crate::workspace::Role;

impl Notice {
    fn on_line(rule: &'static str, level: Level, file: &str, line: u32, message: String) -> Self {
        let position = Position { line: line.max(1), column: 1 };
        Self {
            rule,
            level,
            path: file.to_owned(),
            position,
            width: None,
            message,
            identity: String::new(),
            accepted: None,
        }
    }

    fn of_hatch(hatch: &Finding, level: Level, file: &str) -> Self {
        let row = hatch.rule.definition();
        let message = format!("{}. Instead: {}.", capitalised(row.text.summary), row.remedy);
        Self {
            position: hatch.range.start,
            width: hatch.range.is_on_one_line().then(|| hatch.range.end.column - hatch.range.start.column),
            identity: format!("{} {:x}", hatch.scope, hatch.signature.code),
            ..Self::on_line(hatch.rule.id(), level, file, 1, message)
        }
    }
}

pub fn of_audit(report: &Report, view: &View, selection: &Selection, score: Score) -> Notices {
    let mut notices = Vec::new();
    if !selection.is_narrowed() {
        notices.extend(missing_flags(report, view));
        notices.extend(
            report.unchecked().filter(|file| file.is_source()).map(|file| unchecked(Level::Warning, &file.path)),
        );
        let problems = report.problems.iter().filter(|problem| !path::in_node_modules(&problem.path));
        notices.extend(problems.map(|problem| {
            let level = if problem.loses_code { Level::Warning } else { Level::Note };
            Notice::on_line("problem", level, &problem.path, problem.line.unwrap_or(1), capitalised(&problem.message))
        }));
    }
    for advice in selection.brief_advice(report).filter(|advice| !path::in_node_modules(&advice.location.path)) {
        let level = if advice.rule.is_type_design() { Level::Note } else { Level::Warning };
        let (location, message) = (&advice.location, capitalised(&advice.message()));
        let notice = Notice::on_line(advice.rule.id(), level, &location.path, location.position.line, message);
        notices.push(Notice { identity: advice.fault.replace(|c: char| c.is_ascii_digit(), ""), ..notice });
    }
    let mut findings = selection.of(report, &[Role::Source]);
    findings.retain(|finding| finding.weight > 0.0);
    findings.sort_by(|a, b| b.rule.weight().total_cmp(&a.rule.weight()));
    for finding in findings {
        let (file, level) = (report.file_of(finding), level_of(finding.rule));
        let accepted = finding.accepted.as_deref().map(str::to_owned);
        notices.push(Notice { accepted, ..Notice::of_hatch(finding, level, &file.path) });
    }
    let headline = format!("Grade {} {}, {}", phrases::grades(score), phrases::score(score), phrases::halves(score));
    Notices::new(notices, headline, &report.root, view.folder)
}

fn level_of(rule: Rule) -> Level {
    if rule.weight() >= 1.0 { Level::Warning } else { Level::Note }
}

fn unchecked(level: Level, file: &str) -> Notice {
    Notice::on_line("unchecked-file", level, file, 1, "No config checks this file. Add it to a tsconfig.".to_owned())
}

/// Each at the line that turns it off, or else at the options of the project that lacks it.
fn missing_flags(report: &Report, view: &View) -> Vec<Notice> {
    let mut options_lines = BTreeMap::new();
    let mut options_of = |file: &std::sync::Arc<str>| {
        let read = || Some(Document::parse(&view.tree.read_text(file).ok()?).ok()?.get("compilerOptions")?.line);
        Place { file: file.clone(), line: *options_lines.entry(file.clone()).or_insert_with(|| read().unwrap_or(1)) }
    };
    let mut found: Vec<(Flag, Place, &Cause)> = Vec::new();
    let missing = report.missing_flags();
    for one in missing.iter().filter(|one| one.declined.is_none()) {
        for (cause, projects) in &one.causes {
            match cause.place().filter(|place| !path::in_node_modules(&place.file)) {
                Some(place) => found.push((one.flag, place.clone(), cause)),
                None => found
                    .extend(projects.iter().map(|at| (one.flag, options_of(&report.projects[*at].config.path), cause))),
            }
        }
    }
    let notice = |(flag, place, cause): (Flag, Place, &Cause)| {
        let (state, summary) = (phrases::cause(flag, cause, view), capitalised(flag.row().text.summary));
        let message = format!("{} ({state}). {summary}.", flag.name());
        Notice::on_line(flag.name(), Level::Warning, &place.file, place.line, message)
    };
    found.into_iter().map(notice).collect()
}

pub fn of_gate(gate: &Gate, changes: &Changes) -> Notices {
    let comparison = &gate.comparison;
    let file_of = |hatch: &Finding| changes.absolute(&comparison.new.file_of(hatch).path);
    let mut notices: Vec<Notice> = Vec::new();
    for (flags, level) in [(&comparison.flags.weakened, Level::Error), (&comparison.flags.in_doubt, Level::Warning)] {
        notices.extend(changes.flag_lines(flags, false).into_iter().map(|line| {
            let rule = line.flags.iter().next().map_or("problem", Flag::name);
            let doubt = if level == Level::Error { "Weakened" } else { "Perhaps weakened" };
            Notice::on_line(rule, level, &line.place.file, line.place.line, format!("{doubt}: {}.", line.text))
        }));
    }
    notices.extend(comparison.unchecked.iter().map(|file| unchecked(Level::Error, &changes.absolute(file))));
    let settings = comparison.new.settings.file.clone().unwrap_or_else(|| changes.absolute("tsharden.json"));
    notices.extend(
        gate.loosened
            .iter()
            .map(|how| Notice::on_line("loosened-settings", Level::Error, &settings, 1, capitalised(how))),
    );
    notices.extend(gate.hatches.iter().map(|hatch| Notice::of_hatch(hatch, Level::Error, &file_of(hatch))));
    notices.extend(
        gate.unread.iter().map(|file| Notice::on_line("problem", Level::Warning, file, 1, "Not read.".to_owned())),
    );
    Notices::new(notices, check::verdict(gate), changes.root, changes.view.folder)
}
