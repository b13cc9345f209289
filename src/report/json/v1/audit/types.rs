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
    /// False if a project was not measured. The figures are then those of the others.
    pub complete: bool,
    #[serde(flatten)]
    pub counts: Counts,
    /// Where each `any` enters, the largest `reach` first.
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
    /// Those whose type the compiler could not work out, as after an untyped import. They count as covered.
    unresolved_identifiers: usize,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct Source {
    path: String,
    line: u32,
    column: u32,
    name: String,
    /// docs/types.md lists them. Later releases may add more.
    kind: String,
    /// The identifiers that it makes `any` or leaves unresolved.
    reach: usize,
    advice: String,
    /// Those identifiers.
    places: Vec<super::Location>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct ProjectTypes {
    path: String,
    #[serde(flatten)]
    counts: Counts,
    /// Why it has no figures.
    #[serde(skip_serializing_if = "Option::is_none")]
    not_measured: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct FileTypes {
    path: String,
    #[serde(flatten)]
    counts: Counts,
}

/// Source files that are in no figure.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
struct Uncounted {
    /// The compiler's API does not read them.
    components: Vec<String>,
    /// No config has the compiler read them.
    unchecked: Vec<String>,
}

impl Types {
    pub fn of(coverage: &Coverage, report: &Report, view: &View) -> Self {
        let file = |at: usize| view.path(&report.files[at].path);
        let place = |it: &coverage::AffectedIdentifier| super::Location {
            path: file(it.file),
            line: it.range.start.line,
            column: it.range.start.column,
        };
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

    /// The figure for the whole, if the report has one.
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
