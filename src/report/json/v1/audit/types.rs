//! `types` in an audit.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::audit::Report;
use crate::coverage::{self, Coverage, SkipReason, Tally};
use crate::report::content::View;

/// Type coverage of the source files, counted as type-coverage does by default.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Types {
    /// False if a project was not measured. The figures then cover only the other projects.
    pub complete: bool,
    #[serde(flatten)]
    pub counts: Counts,
    /// The causes of `any`, with the largest `reach` first.
    sources: Vec<Source>,
    projects: Vec<ProjectTypes>,
    files: Vec<FileTypes>,
    left_out: Uncounted,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Counts {
    /// The percentage of identifiers that are not `any`, cut off after two decimals. Null if nothing was measured.
    pub coverage: Option<f64>,
    pub identifiers: usize,
    pub any_identifiers: usize,
    /// The identifiers whose type the compiler could not work out, as after an untyped import. They count as covered.
    unresolved_identifiers: usize,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct Source {
    path: String,
    line: u32,
    column: u32,
    name: String,
    /// The kind of cause. docs/types.md lists the kinds, and later releases may add more.
    kind: String,
    /// The number of identifiers that this cause makes `any` or leaves unresolved.
    reach: usize,
    advice: String,
    /// The locations of those identifiers.
    places: Vec<super::Location>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct ProjectTypes {
    path: String,
    #[serde(flatten)]
    counts: Counts,
    /// The reason that the project was not measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    not_measured: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct FileTypes {
    path: String,
    #[serde(flatten)]
    counts: Counts,
}

/// The source files that no figure includes.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
struct Uncounted {
    /// The components, which the compiler's API cannot read.
    components: Vec<String>,
    /// The files that no config checks.
    unchecked: Vec<String>,
}

impl Types {
    pub fn of(coverage: &Coverage, report: &Report, view: &View) -> Self {
        let file = |at: usize| view.path(&report.files[at].path);
        let place = |it: &coverage::AffectedIdentifier| super::Location::new(file(it.file), it.range.start);
        let source = |it: &coverage::Source| Source {
            path: view.path(&it.path),
            line: it.range.start.line,
            column: it.range.start.column,
            name: it.name.clone(),
            kind: it.kind.name().to_owned(),
            reach: it.reach(),
            advice: it.remedy(),
            places: it.affected.iter().map(place).collect(),
        };
        let projects = coverage.projects.iter().map(|it| ProjectTypes {
            path: view.path(report.projects[it.project].path()),
            counts: it.tally.as_ref().map(|tally| Counts::of(*tally)).unwrap_or_default(),
            not_measured: it.tally.as_ref().err().map(ToString::to_string),
        });
        let files = coverage.files.iter().map(|(at, tally)| FileTypes { path: file(*at), counts: Counts::of(*tally) });
        let omitted = |omission| coverage.omitted(omission).map(file).collect();
        Self {
            complete: coverage.is_complete(),
            counts: Counts { coverage: coverage.percentage(), ..Counts::of(coverage.total) },
            sources: coverage.sources.iter().map(source).collect(),
            projects: projects.collect(),
            files: files.collect(),
            left_out: Uncounted {
                components: omitted(SkipReason::Component),
                unchecked: omitted(SkipReason::Unchecked),
            },
        }
    }

    /// Returns the counts for the whole report, if it has them.
    pub fn tally(&self) -> Option<Tally> {
        let Counts { identifiers, any_identifiers, unresolved_identifiers: unresolved, .. } = self.counts;
        self.complete.then_some(Tally { identifiers, any: any_identifiers.min(identifiers), unresolved })
    }
}

impl Counts {
    fn of(tally: Tally) -> Self {
        Self {
            coverage: Some(tally.percentage()),
            identifiers: tally.identifiers,
            any_identifiers: tally.any,
            unresolved_identifiers: tally.unresolved,
        }
    }
}
