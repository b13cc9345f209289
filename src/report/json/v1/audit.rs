//! `audit --format json`, which is also the saved report. A field that is added must be optional to read.

mod types;

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::shared::{self, CompilerOption, Grade, Inventory, Object, Problem, SCHEMA_VERSION};
use crate::audit::{GradedProject, Report};
use crate::report::content::{Audit, View, advice, phrases};
use crate::rules::{self, Rule};
use crate::score::{FORMULA_VERSION, Score, rounded};
use crate::syntax::Part;
use crate::tree::lines::Position;
use crate::tree::path;
use crate::workspace::{self, Role};

/// Paths are relative to the audited folder. Lines and columns start at 1.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Document<'a> {
    pub schema_version: u32,
    pub formula_version: u32,
    pub preset: String,
    /// False if a config or a file could not be read.
    pub complete: bool,
    /// The score with unknown flags counted as off.
    pub score: f64,
    /// The score with unknown flags counted as on.
    pub max_score: f64,
    /// The score to expect once missing configs are installed or generated. Null if tsharden has no copy of a config
    /// that matters.
    pub expected_score: Option<f64>,
    /// The releases whose recorded configs `expectedScore` uses in place of the missing ones.
    #[serde(default)]
    pub expected_from: Vec<StandIn>,
    #[serde(default)]
    pub grade: char,
    pub config_score: f64,
    pub code_score: f64,
    #[serde(default)]
    pub preset_flags: Vec<String>,
    /// The rules and parts of files that were scanned. Reports of the first release lack this field.
    pub scanned: Option<Scanned>,
    pub projects: Vec<Project>,
    pub files: Vec<File<'a>>,
    pub findings: Vec<Finding<'a>>,
    /// The number of markers from `adopt` that name each flag.
    #[serde(default)]
    pub markers: Object<usize>,
    /// True if `--rule` or `--role` left findings out. Such a report cannot be used for a comparison.
    #[serde(default)]
    pub narrowed: bool,
    #[serde(default)]
    pub advice: Vec<Advice>,
    pub inventory: Option<Inventory>,
    /// The type coverage. It is present only with `--types`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub types: Option<types::Types>,
    #[serde(default)]
    pub problems: Vec<Problem>,
    #[serde(default)]
    pub unknowns: Vec<Unknown>,
    /// The suggested steps, in the order in which to take them.
    #[serde(default)]
    pub next_steps: Vec<Step>,
    #[serde(default)]
    pub left_out: LeftOut,
    pub settings: Option<Settings>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct StandIn {
    package: String,
    version: String,
}

/// What the release that wrote the report looked for, and in which parts of files.
#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Scanned {
    pub rules: Vec<String>,
    pub parts: Vec<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Project {
    pub path: String,
    pub typescript: String,
    #[serde(default)]
    pub typescript_source: String,
    #[serde(flatten)]
    pub grade: Grade,
    /// The project's score once missing configs are installed or generated, or null if that is not known.
    pub expected_score: Option<f64>,
    pub options: Object<CompilerOption>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct File<'a> {
    pub path: Cow<'a, str>,
    /// The config that checks the file, or null if none does.
    pub project: Option<String>,
    pub role: Cow<'a, str>,
    pub lines: u32,
    pub identifiers: u32,
    #[serde(default)]
    pub status: Status,
    /// The stricter configs that a script or CI also runs on the file. The file earns the points of their flags.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub also_checked_by: Vec<String>,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Status {
    Checked,
    Unchecked,
    #[default]
    #[serde(other)]
    Unknown,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Finding<'a> {
    pub rule: Cow<'a, str>,
    pub path: Cow<'a, str>,
    pub line: u32,
    pub column: u32,
    pub end_line: Option<u32>,
    /// The column just after the last character.
    pub end_column: Option<u32>,
    /// The part of the file, which is one of `scanned.parts`. It is absent for `script`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<Cow<'a, str>>,
    /// The names of the enclosing declarations, such as `Cart.total`.
    pub scope: Cow<'a, str>,
    pub weight: f32,
    /// The reason that its `tsharden-accept` comment gives.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accepted: Option<Cow<'a, str>>,
    /// The flags that the comment names, if it is a marker from `adopt`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub marks: Vec<Cow<'a, str>>,
    /// An opaque hash that follows the hatch when it moves.
    #[serde(default)]
    pub signature: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Advice {
    rule: String,
    #[serde(flatten)]
    place: Location,
    message: String,
    /// The locations, if this entry covers several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    places: Vec<Location>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Place")]
struct Location {
    path: String,
    line: u32,
    column: u32,
}

impl Location {
    fn new(path: String, Position { line, column }: Position) -> Self {
        Self { path, line, column }
    }
}

/// A config that could not be read.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Unknown {
    config: String,
    source_files: u64,
    /// The command that provides the config, including any install that must come first.
    command: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Step {
    /// `install`, `generate`, `config`, `free`, `adopt`, `include`, `fix`, `clean` or `gate`.
    #[serde(default)]
    kind: String,
    title: String,
    /// The most that the step adds to the score. `free` and `adopt` share one figure. It is 0 if only a checker can
    /// tell.
    points: f64,
    command: String,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct LeftOut {
    /// The files that the settings ignore.
    pub ignored: Vec<String>,
    #[serde(rename = "uncheckedJavaScript")]
    pub unchecked_javascript: Vec<UncheckedFile>,
    /// The nested repositories, which are not scanned.
    repositories: Vec<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct UncheckedFile {
    pub path: String,
    lines: u32,
}

/// `tsharden.json`.
#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Settings {
    pub path: String,
    pub content: serde_json::Value,
}

impl<'a> Document<'a> {
    pub fn of(audit @ &Audit { report, view, selection, score, .. }: &Audit<'a>) -> Self {
        let view = &View::plain(view.tree, &report.root);
        let step = |phrases::NextStep { kind, title, points, command, .. }| Step {
            kind: kind.to_owned(),
            title,
            points,
            command,
        };
        let stand_in = |it: &workspace::StandIn| StandIn { package: it.package.clone(), version: it.version.clone() };
        let unknowns = report.unknowns.iter().map(|it| Unknown {
            config: phrases::wanted(&it.unresolved, |file| view.path(file)),
            source_files: it.source_files,
            command: phrases::how_to_fix(it, view),
        });
        let advised = advice::groups(report, selection).into_iter().flat_map(|(_, all)| all);
        let settings = |file: &String| Settings { path: view.path(file), content: report.settings.text.clone() };
        Self {
            schema_version: SCHEMA_VERSION,
            formula_version: FORMULA_VERSION,
            preset: report.preset.name.clone(),
            complete: report.is_complete(),
            score: score.total(),
            max_score: score.max(),
            expected_score: report.expected_score().map(Score::total),
            expected_from: report.stand_ins.iter().map(stand_in).collect(),
            markers: Object(report.markers().into_iter().map(|(flag, left)| (flag.name().to_owned(), left)).collect()),
            grade: score.grade(),
            config_score: rounded(score.config.low),
            code_score: rounded(score.code),
            preset_flags: report.preset.flags.iter().map(|flag| flag.name().to_owned()).collect(),
            scanned: Some(Scanned {
                rules: Rule::all().map(|rule| rule.id().to_owned()).collect(),
                parts: Part::ALL.map(|part| part.name().to_owned()).into(),
            }),
            projects: report.graded_and_second().iter().map(|graded| project(report, graded, view)).collect(),
            files: report.files.iter().map(|it| file(report, it, view)).collect(),
            findings: selection.of(report, &Role::ALL).into_iter().map(|it| finding(report, it)).collect(),
            narrowed: selection.is_narrowed(),
            advice: advised.map(|it| advice(it, view)).collect(),
            inventory: report.inventory.as_ref().map(Inventory::from),
            types: audit.coverage.map(|coverage| types::Types::of(coverage, report, view)),
            problems: shared::problems(&report.problems, view),
            unknowns: unknowns.collect(),
            next_steps: audit.steps(view).into_iter().map(step).collect(),
            left_out: left_out(&report.left_out, view),
            settings: report.settings.file.as_ref().map(settings),
        }
    }
}

fn below<'a>(report: &Report, file: &'a workspace::File) -> Cow<'a, str> {
    path::below(&report.root, &file.path).unwrap_or(&file.path).into()
}

fn project(report: &Report, graded: &GradedProject, view: &View) -> Project {
    let project = &report.projects[graded.project];
    Project {
        path: view.path(project.path()),
        typescript: project.compiler.exact.clone(),
        typescript_source: project.compiler.source(|file| view.path(file)),
        grade: Grade::of(graded.score.map(Into::into)),
        expected_score: graded.expected.map(Score::total),
        options: shared::options(&project.config, &project.flags, view),
    }
}

fn file<'a>(report: &Report, file: &'a workspace::File, view: &View) -> File<'a> {
    File {
        path: below(report, file),
        project: file.project().map(|project| view.path(report.projects[project].path())),
        also_checked_by: file.also_checked_by.iter().map(|at| view.path(report.projects[*at].path())).collect(),
        role: file.role.name().into(),
        lines: file.scan.syntax.lines,
        identifiers: file.scan.syntax.identifiers,
        status: match file.owner {
            None => Status::Unchecked,
            Some(owner) if owner.is_certain && !report.projects[owner.project].config.is_unreadable() => {
                Status::Checked
            }
            Some(_) => Status::Unknown,
        },
    }
}

fn finding<'a>(report: &'a Report, finding: &'a rules::Finding) -> Finding<'a> {
    Finding {
        rule: finding.rule.id().into(),
        path: below(report, report.file_of(finding)),
        line: finding.range.start.line,
        column: finding.range.start.column,
        end_line: Some(finding.range.end.line),
        end_column: Some(finding.range.end.column),
        part: (finding.part != Part::Script).then(|| finding.part.name().into()),
        scope: Cow::Borrowed(&finding.scope),
        weight: finding.weight,
        accepted: finding.accepted.as_deref().map(Cow::Borrowed),
        marks: finding.marks.names().into_iter().map(Cow::Borrowed).collect(),
        signature: finding.signature.to_string(),
    }
}

fn advice(advice: &rules::Advice, view: &View) -> Advice {
    let place = |it: &rules::Location| Location::new(view.path(&it.path), it.position);
    let (rule, places) = (advice.rule.id().to_owned(), advice.locations.iter().map(place).collect());
    Advice { rule, place: place(&advice.location), message: advice.message(), places }
}

fn left_out(left_out: &workspace::LeftOut, view: &View) -> LeftOut {
    let javascript =
        left_out.javascript.iter().map(|(file, lines)| UncheckedFile { path: view.path(file), lines: *lines });
    LeftOut {
        ignored: left_out.ignored.iter().map(|(file, _)| view.path(file)).collect(),
        unchecked_javascript: javascript.collect(),
        repositories: left_out.nested_repositories.iter().map(|folder| view.path(folder)).collect(),
    }
}
