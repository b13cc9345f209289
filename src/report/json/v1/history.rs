//! `history --format json`.

use schemars::JsonSchema;
use serde::Serialize;

use super::shared::{Object, SCHEMA_VERSION};
use crate::history::Point;
use crate::report::content::History;
use crate::rules::Rule;
use crate::score::grade;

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
}

impl<'a> Document<'a> {
    pub fn of(history: &History<'a>) -> Self {
        Self { schema_version: SCHEMA_VERSION, releases: history.timeline.points.iter().map(Release::of).collect() }
    }
}

impl<'a> Release<'a> {
    pub fn of(point: &'a Point) -> Self {
        let (release, scores) = (point.release.as_ref(), point.scores);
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
            change: point.change,
            cause: Some(&*point.cause).filter(|cause| !cause.is_empty()),
            lines: point.lines,
            counts: Object(counts.collect()),
        }
    }
}
