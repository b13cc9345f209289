//! Turns the result of an audit or a check into annotations.

use std::collections::BTreeMap;

use super::annotation::{Annotation, Annotations, Level, Subject};
use crate::audit::settings::LossKind;
use crate::audit::{Cause, Report};
use crate::gate::Detail;
use crate::report::content::{Audit, Check, View, check, phrases};
use crate::rules::{Finding, Rule};
use crate::support::words::capitalised;
use crate::tree::lines::Position;
use crate::tree::path;
use crate::tsconfig::document::Document;
use crate::tsconfig::{ConfigLine, Flag};
use crate::workspace::Role;

impl Annotation {
    fn on_line(subject: Subject, level: Level, file: &str, line: u32, message: String) -> Self {
        let (path, start) = (file.to_owned(), Position { line: line.max(1), column: 1 });
        Self { subject, level, path, start, end: None, message, identity: String::new(), is_accepted: false }
    }

    fn of_hatch(hatch: &Finding, level: Level, file: &str) -> Self {
        let row = hatch.rule.definition();
        let message = format!("{}. Instead: {}.", capitalised(row.text.summary), row.remedy);
        Self {
            start: hatch.range.start,
            end: Some(hatch.range.end),
            identity: format!("{} {:x}", hatch.scope, hatch.signature.code),
            ..Self::on_line(Subject::Hatch(hatch.rule), level, file, 1, message)
        }
    }
}

pub fn of_audit(&Audit { report, view, selection, score, .. }: &Audit) -> Annotations {
    let mut annotations = Vec::new();
    if !selection.is_narrowed() {
        annotations.extend(missing_flags(report, view));
        annotations.extend(
            report.unchecked().filter(|file| file.is_source()).map(|file| unchecked(Level::Warning, &file.path)),
        );
        let problems = report.problems.iter().filter(|problem| !path::in_node_modules(&problem.path));
        annotations.extend(problems.map(|problem| {
            let level = if problem.loses_code { Level::Warning } else { Level::Note };
            Annotation::on_line(
                Subject::Problem,
                level,
                &problem.path,
                problem.line.unwrap_or(1),
                capitalised(&problem.message),
            )
        }));
    }
    for advice in selection.brief_advice(report).filter(|advice| !path::in_node_modules(&advice.location.path)) {
        let level = if advice.rule.is_type_design() { Level::Note } else { Level::Warning };
        let (location, message) = (&advice.location, capitalised(&advice.message()));
        let annotation =
            Annotation::on_line(Subject::Advice(advice.rule), level, &location.path, location.position.line, message);
        annotations
            .push(Annotation { identity: advice.problem.replace(|c: char| c.is_ascii_digit(), ""), ..annotation });
    }
    let mut findings = selection.of(report, &[Role::Source]);
    findings.retain(|finding| finding.weight > 0.0);
    findings.sort_by(|a, b| b.rule.weight().total_cmp(&a.rule.weight()));
    for finding in findings {
        let (file, level) = (report.file_of(finding), level_of(finding.rule));
        annotations.push(Annotation {
            is_accepted: finding.accepted.is_some(),
            ..Annotation::of_hatch(finding, level, &file.path)
        });
    }
    let headline = format!("Grade {} {}, {}", phrases::grades(score), phrases::score(score), phrases::halves(score));
    Annotations::new(annotations, headline, &report.root, view.folder)
}

fn level_of(rule: Rule) -> Level {
    if rule.weight() >= 1.0 { Level::Warning } else { Level::Note }
}

fn unchecked(level: Level, file: &str) -> Annotation {
    Annotation::on_line(
        Subject::Loss(LossKind::UncheckedFile),
        level,
        file,
        1,
        "No config checks this file. Add it to a tsconfig.".to_owned(),
    )
}

/// Annotates each missing flag at the line that turns it off, or else at the options of the project that lacks it.
fn missing_flags(report: &Report, view: &View) -> Vec<Annotation> {
    let mut options_lines = BTreeMap::new();
    let mut options_of = |file: &std::sync::Arc<str>| {
        let read = || Some(Document::parse(&view.tree.read_text(file).ok()?).ok()?.get("compilerOptions")?.line);
        ConfigLine {
            file: file.clone(),
            line: *options_lines.entry(file.clone()).or_insert_with(|| read().unwrap_or(1)),
        }
    };
    let mut found: Vec<(Flag, ConfigLine, &Cause)> = Vec::new();
    let missing = report.missing_flags();
    for one in missing.iter().filter(|one| one.declined.is_none()) {
        for (cause, projects) in &one.causes {
            match cause.location().filter(|place| !path::in_node_modules(&place.file)) {
                Some(place) => found.push((one.flag, place.clone(), cause)),
                None => found
                    .extend(projects.iter().map(|at| (one.flag, options_of(&report.projects[*at].config.path), cause))),
            }
        }
    }
    let annotation = |(flag, place, cause): (Flag, ConfigLine, &Cause)| {
        let (state, summary) = (phrases::cause(flag, cause, view), capitalised(flag.row().text.summary));
        let message = format!("{} ({state}). {summary}.", flag.name());
        Annotation::on_line(Subject::Flag(flag), Level::Warning, &place.file, place.line, message)
    };
    found.into_iter().map(annotation).collect()
}

fn if_meant(key: &str) -> String {
    format!("If this change is intended, add \"{key}\" to \"accept\" in tsharden.json, with your reason.")
}

pub fn of_check(Check { gate, changes }: &Check) -> Annotations {
    let comparison = &gate.comparison;
    let file_of = |hatch: &Finding| changes.absolute(&comparison.new.file_of(hatch).path);
    let mut annotations: Vec<Annotation> = Vec::new();
    for (flags, level) in [(&gate.weakened(), Level::Error), (&gate.in_doubt, Level::Warning)] {
        annotations.extend(changes.flag_lines(flags, false).into_iter().map(|line| {
            let rule = line.flags.iter().next().map_or(Subject::Problem, Subject::Flag);
            let doubt =
                if level == Level::Error { "Weakened" } else { "May be off now, because a base config is missing" };
            let key = check::accept_key(gate, LossKind::WeakenedFlag, &changes.absolute(&line.project));
            let how_to_fix = if level == Level::Error { format!(" {}", if_meant(&key)) } else { String::new() };
            let message = format!("{doubt}: {}.{how_to_fix}", line.text);
            Annotation::on_line(rule, level, &line.file, line.line.unwrap_or(1), message)
        }));
    }
    for loss in gate.losses.iter().filter(|loss| loss.flag_change().is_none()) {
        let (what, key) = (check::message(loss, changes), check::accept_key(gate, loss.kind, &loss.path));
        let message = format!("{}. {}", capitalised(what.trim_end_matches('.')), if_meant(&key));
        let line = loss.line.unwrap_or(1);
        let mut annotation = Annotation::on_line(Subject::Loss(loss.kind), Level::Error, &loss.path, line, message);
        if let Detail::Error(error) = &loss.detail {
            (annotation.start, annotation.identity) = (error.position, error.code.to_string());
        }
        annotations.push(annotation);
    }
    annotations.extend(gate.hatches.iter().map(|hatch| Annotation::of_hatch(hatch, Level::Error, &file_of(hatch))));
    annotations.extend(gate.unread.iter().map(|file| {
        Annotation::on_line(Subject::Problem, Level::Warning, file, 1, "This file could not be read.".to_owned())
    }));
    annotations.extend(gate.unmeasured.iter().map(|it| {
        Annotation::on_line(
            Subject::Problem,
            Level::Warning,
            &it.config,
            1,
            format!("The compiler could not check this project: {}.", it.why),
        )
    }));
    let headline = [check::verdict(gate)].into_iter().chain(check::compiler_lines(gate, changes.view));
    Annotations::new(annotations, headline.collect::<Vec<_>>().join(". "), changes.root, changes.view.folder)
}
