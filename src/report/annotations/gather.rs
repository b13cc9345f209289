//! Turns the result of an audit or a check into annotations.

use std::collections::BTreeMap;

use super::annotation::{Annotation, Annotations, Level, Subject};
use crate::audit::settings::LossKind;
use crate::audit::{MissingFlag, Report};
use crate::gate::Detail;
use crate::report::content::{Audit, Check, View, check, phrases};
use crate::rules::{Finding, Rule};
use crate::support::words::capitalised;
use crate::tree::lines::Position;
use crate::tree::path;
use crate::tsconfig::document::Document;
use crate::workspace::Role;

impl Annotation {
    /// Builds an annotation for the first line of a file.
    fn new(subject: Subject, level: Level, file: &str, message: impl Into<String>) -> Self {
        let (path, start, message) = (file.to_owned(), Position { line: 1, column: 1 }, message.into());
        Self { subject, level, path, start, end: None, message, identity: String::new(), is_accepted: false }
    }

    fn on_line(self, line: Option<u32>) -> Self {
        Self { start: Position { line: line.unwrap_or(1).max(1), column: 1 }, ..self }
    }

    fn of_hatch(hatch: &Finding, level: Level, file: &str) -> Self {
        let row = hatch.rule.definition();
        let message = format!("{}. Instead: {}.", capitalised(row.text.summary), row.remedy);
        Self {
            start: hatch.range.start,
            end: Some(hatch.range.end),
            identity: format!("{} {:x}", hatch.scope, hatch.signature.code),
            ..Self::new(Subject::Hatch(hatch.rule), level, file, message)
        }
    }
}

pub fn of_audit(&Audit { report, view, selection, score, .. }: &Audit) -> Annotations {
    let mut annotations = Vec::new();
    if !selection.is_narrowed() {
        annotations.extend(missing_flags(report, view));
        for file in report.unchecked().filter(|file| file.is_source()) {
            let message = "No config checks this file. Add it to a tsconfig.";
            annotations.push(Annotation::new(
                Subject::Loss(LossKind::UncheckedFile),
                Level::Warning,
                &file.path,
                message,
            ));
        }
        let problems = report.problems.iter().filter(|problem| !path::in_node_modules(&problem.path));
        annotations.extend(problems.map(|problem| {
            let level = if problem.loses_code { Level::Warning } else { Level::Note };
            Annotation::new(Subject::Problem, level, &problem.path, capitalised(&problem.message)).on_line(problem.line)
        }));
    }
    for advice in selection.brief_advice(report).filter(|advice| !path::in_node_modules(&advice.location.path)) {
        let level = if advice.rule.is_type_design() { Level::Note } else { Level::Warning };
        let (location, message) = (&advice.location, capitalised(&advice.message()));
        annotations.push(Annotation {
            identity: advice.problem.replace(|c: char| c.is_ascii_digit(), ""),
            ..Annotation::new(Subject::Advice(advice.rule), level, &location.path, message)
                .on_line(Some(location.position.line))
        });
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

/// Annotates each missing flag at the line that turns it off, or else at the options of the project that lacks it.
fn missing_flags(report: &Report, view: &View) -> Vec<Annotation> {
    let mut options_lines = BTreeMap::new();
    let mut options_line = |file| {
        let read = || Some(Document::parse(&view.tree.read_text(file).ok()?).ok()?.get("compilerOptions")?.line);
        *options_lines.entry(file).or_insert_with(read)
    };
    let mut annotations = Vec::new();
    for MissingFlag { flag, causes, .. } in report.missing_flags().into_iter().filter(|one| one.declined.is_none()) {
        for (cause, projects) in &causes {
            let (state, summary) = (phrases::cause(flag, cause, view), capitalised(flag.row().text.summary));
            let message = format!("{} ({state}). {summary}.", flag.name());
            let at = |file, line| Annotation::new(Subject::Flag(flag), Level::Warning, file, &message).on_line(line);
            let configs = projects.iter().map(|project| report.projects[*project].path());
            match cause.location().filter(|place| !path::in_node_modules(&place.file)) {
                Some(place) => annotations.push(at(&place.file, Some(place.line))),
                None => annotations.extend(configs.map(|config| at(config, options_line(config)))),
            }
        }
    }
    annotations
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
            Annotation::new(rule, level, &line.file, message).on_line(line.line)
        }));
    }
    for loss in gate.losses.iter().filter(|loss| loss.flag_change().is_none()) {
        let (what, key) = (check::message(loss, changes), check::accept_key(gate, loss.kind, &loss.path));
        let message = format!("{}. {}", capitalised(what.trim_end_matches('.')), if_meant(&key));
        let mut annotation =
            Annotation::new(Subject::Loss(loss.kind), Level::Error, &loss.path, message).on_line(loss.line);
        if let Detail::Error(error) = &loss.detail {
            (annotation.start, annotation.identity) = (error.position, error.code.to_string());
        }
        annotations.push(annotation);
    }
    annotations.extend(gate.hatches.iter().map(|hatch| Annotation::of_hatch(hatch, Level::Error, &file_of(hatch))));
    for file in &gate.unread {
        annotations.push(Annotation::new(Subject::Problem, Level::Warning, file, "This file could not be read."));
    }
    for unmeasured in &gate.unmeasured {
        let message = format!("The compiler could not check this project: {}.", unmeasured.why);
        annotations.push(Annotation::new(Subject::Problem, Level::Warning, &unmeasured.config, message));
    }
    let headline = [check::verdict(gate)].into_iter().chain(check::compiler_lines(gate, changes.view));
    Annotations::new(annotations, headline.collect::<Vec<_>>().join(". "), changes.root, changes.view.folder)
}
