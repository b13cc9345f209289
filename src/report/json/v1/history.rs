//! `history --format json`.

use schemars::JsonSchema;
use serde::Serialize;

use super::shared::{Object, SCHEMA_VERSION};
use crate::history::{Point, Timeline};
use crate::report::content::History;
use crate::rules::Rule;
use crate::score::grade;
use crate::tsconfig::FlagSet;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Document<'a> {
    schema_version: u32,
    /// Oldest first.
    releases: Vec<Release<'a>>,
}

/// The fields are also the columns of the CSV, in this order, so new ones go last.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Release<'a> {
    name: &'a str,
    commit: Option<String>,
    date: Option<&'a str>,
    /// Null without a grade, as the next four are.
    score: Option<f64>,
    grade: Option<char>,
    config_score: Option<f64>,
    code_score: Option<f64>,
    max_score: Option<f64>,
    complete: bool,
    preset: &'a str,
    formula_version: u32,
    /// Since the release before.
    change: Option<f64>,
    cause: Option<&'a str>,
    lines: u64,
    /// The hatches in source files, by rule.
    counts: Object<usize>,
    /// What `score` would be with the missing configs in place. Null if one that matters is not recorded.
    expected_score: Option<f64>,
    /// Since the release before. Where it differs from `change`, `cause` is about this one.
    expected_change: Option<f64>,
    /// The markers of `adopt` that name each flag. All releases list the same flags.
    markers: Object<usize>,
}

impl<'a> Document<'a> {
    pub fn of(history: &History<'a>) -> Self {
        Self { schema_version: SCHEMA_VERSION, releases: Release::all(history.timeline) }
    }
}

impl<'a> Release<'a> {
    pub fn all(timeline: &'a Timeline) -> Vec<Self> {
        let (marked, mut was_known) = (timeline.marked_flags(), false);
        let release = |point| {
            let release = Self::of(point, marked);
            let is_known = release.expected_score.is_some();
            let compares = std::mem::replace(&mut was_known, is_known) && is_known;
            Self { expected_change: release.expected_change.filter(|_| compares), ..release }
        };
        timeline.points.iter().map(release).collect()
    }

    fn of(point: &'a Point, marked: FlagSet) -> Self {
        let (release, scores) = (point.release.as_ref(), point.certain);
        let counts = Rule::all().zip(&point.hatches).map(|(rule, (number, _))| (rule.id().to_owned(), *number));
        Self {
            name: &point.name,
            commit: release.map(|release| release.commit.to_string()),
            date: release.map(|release| &*release.date),
            score: scores.map(|scores| scores.total),
            grade: scores.map(|scores| grade(scores.total)),
            config_score: scores.map(|scores| scores.config),
            code_score: scores.map(|scores| scores.code),
            max_score: scores.map(|scores| scores.max),
            complete: point.is_complete,
            preset: &point.preset.name,
            formula_version: point.formula,
            change: point.certain_change,
            expected_score: point.scores.filter(|it| it.max == it.total).map(|it| it.total),
            expected_change: point.change,
            markers: Object(marked.iter().map(|flag| (flag.name().to_owned(), point.markers_of(flag))).collect()),
            cause: Some(&*point.cause).filter(|cause| !cause.is_empty()),
            lines: point.lines,
            counts: Object(counts.collect()),
        }
    }
}
