//! The JSON documents. Their fields are a promise: later releases only add to them.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::details::Selection;
use super::{View, advice, phrases};
use crate::audit::{Graded, Report};
use crate::history::SCHEMA_VERSION;
use crate::rules::Finding;
use crate::score::{FORMULA_VERSION, Score, rounded};
use crate::support::words::is_unprintable;
use crate::tree::{Problem, path};
use crate::tsconfig::{Config, Flag, Flags, Place};
use crate::workspace::{File, Role};

/// Pretty JSON in which even the controls that JSON allows raw are escaped.
pub fn render(document: &impl Serialize) -> String {
    let text = serde_json::to_string_pretty(document).unwrap_or_default() + "\n";
    let needs_escape = |letter: char| letter != '\n' && is_unprintable(letter);
    if (text.is_ascii() && !text.contains('\x7f')) || !text.contains(needs_escape) {
        return text;
    }
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        if needs_escape(letter) { escaped += &format!("\\u{:04x}", u32::from(letter)) } else { escaped.push(letter) }
    }
    escaped
}

/// The long lists are structs, which are written straight out, and the short rest is built as a value.
#[derive(Serialize)]
struct AuditDocument<'a> {
    #[serde(flatten)]
    head: Value,
    files: Vec<FileEntry<'a>>,
    findings: Vec<FindingEntry<'a>>,
    #[serde(flatten)]
    tail: Value,
}

#[derive(Serialize)]
struct FileEntry<'a> {
    path: &'a str,
    project: Option<&'a str>,
    role: &'static str,
    lines: u32,
    identifiers: u32,
    status: &'static str,
}

#[derive(Serialize)]
struct FindingEntry<'a> {
    rule: &'static str,
    path: &'a str,
    line: u32,
    column: u32,
    scope: &'a str,
    weight: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    accepted: Option<&'a str>,
    signature: String,
}

pub fn audit(report: &Report, view: &View, selection: &Selection, score: Score) -> String {
    let view = &View::plain(view.tree, &report.root);
    let project_paths: Vec<String> = report.projects.iter().map(|project| view.path(project.path())).collect();
    let document = AuditDocument {
        head: json!({
            "schemaVersion": SCHEMA_VERSION,
            "formulaVersion": FORMULA_VERSION,
            "preset": report.preset.name,
            "complete": report.is_complete(),
            "score": score.total(),
            "maxScore": score.max(),
            "grade": score.grade(),
            "configScore": rounded(score.config.low),
            "codeScore": rounded(score.code),
            "presetFlags": report.preset.flags.names(),
            "projects": report.graded.iter().map(|graded| project(report, graded, view)).collect::<Value>(),
        }),
        files: report.files.iter().map(|file| file_entry(report, file, &project_paths)).collect(),
        findings: selection.of(report, &Role::ALL).into_iter().map(|finding| finding_entry(report, finding)).collect(),
        tail: json!({
            "narrowed": selection.is_narrowed(),
            "advice": advice::as_json(report, view, selection),
        "inventory": report.inventory,
            "problems": problems(&report.problems, view),
            "unknowns": unknowns(report, view),
            "nextSteps": steps(report, view),
            "leftOut": left_out(report, view),
            "settings": report.settings.file.as_ref().map(|file| json!({ "path": view.path(file), "content": report.settings.text })),
        }),
    };
    render(&document)
}

fn below<'a>(report: &Report, file: &'a File) -> &'a str {
    path::below(&report.root, &file.path).unwrap_or(&file.path)
}

fn file_entry<'a>(report: &Report, file: &'a File, project_paths: &'a [String]) -> FileEntry<'a> {
    FileEntry {
        path: below(report, file),
        project: file.project().map(|project| &*project_paths[project]),
        role: file.role.name(),
        lines: file.scan.syntax.lines,
        identifiers: file.scan.syntax.identifiers,
        status: file.owner.map_or("unchecked", |owner| {
            if owner.is_certain && !report.projects[owner.project].config.is_unreadable() {
                "checked"
            } else {
                "unknown"
            }
        }),
    }
}

fn finding_entry<'a>(report: &'a Report, finding: &'a Finding) -> FindingEntry<'a> {
    let file = report.file_of(finding);
    FindingEntry {
        rule: finding.rule.id(),
        path: below(report, file),
        line: finding.range.start.line,
        column: finding.range.start.column,
        scope: &finding.scope,
        weight: finding.weight,
        accepted: finding.accepted.as_deref(),
        signature: finding.signature.to_string(),
    }
}

fn project(report: &Report, graded: &Graded, view: &View) -> Value {
    let project = &report.projects[graded.project];
    json!({
        "path": view.path(project.path()),
        "typescript": project.compiler.exact,
        "typescriptSource": project.compiler.source(|file| view.path(file)),
        "score": graded.score.map(Score::total),
        "maxScore": graded.score.map(Score::max),
        "grade": graded.score.map(Score::grade),
        "configScore": graded.score.map(|score| rounded(score.config.low)),
        "codeScore": graded.score.map(|score| rounded(score.code)),
        "options": options(&project.config, &project.flags, view),
    })
}

pub(super) fn options(config: &Config, flags: &Flags, view: &View) -> Map<String, Value> {
    let show = |place: &Place| format!("{}:{}", view.path(&place.file), place.line);
    let option = |flag: Flag| {
        let mut entry =
            json!({ "value": flags.value(flag), "source": phrases::origin(config, flags, flag, view, show) });
        if flags.value(flag).is_none() {
            entry["valueAsRead"] = flags.as_read(flag).into();
        }
        (flag.name().to_owned(), entry)
    };
    Flag::all().map(option).collect()
}

pub(super) fn problems(problems: &[Problem], view: &View) -> Value {
    let entry = |problem: &Problem| json!({ "path": view.path(&problem.path), "line": problem.line, "message": problem.message });
    problems.iter().map(entry).collect()
}

fn unknowns(report: &Report, view: &View) -> Value {
    let entries = report.unknowns.iter().map(|unknown| {
        let wanted = &unknown.gap.wanted;
        json!({
            "config": if path::is_absolute(wanted) { view.path(wanted) } else { wanted.clone() },
            "sourceFiles": unknown.source_files,
            "command": unknown.setup.as_ref().map(|setup| phrases::setup(setup, view)),
        })
    });
    entries.collect()
}

fn steps(report: &Report, view: &View) -> Value {
    let entries = report.steps().into_iter().map(|step| {
        let (title, command) = phrases::step(&step, report, view);
        json!({ "title": title, "points": step.gain, "command": command })
    });
    entries.collect()
}

fn left_out(report: &Report, view: &View) -> Value {
    let left_out = &report.left_out;
    json!({
        "ignored": left_out.ignored.iter().map(|(file, _)| view.path(file)).collect::<Value>(),
        "uncheckedJavaScript": left_out.javascript.iter().map(|(file, lines)| json!({ "path": view.path(file), "lines": lines })).collect::<Value>(),
        "repositories": left_out.nested_repositories.iter().map(|folder| view.path(folder)).collect::<Value>(),
    })
}
