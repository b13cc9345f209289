//! `plan --format json`.

use schemars::JsonSchema;
use serde::Serialize;

use super::shared::SCHEMA_VERSION;
use crate::audit::Report;
use crate::report::content::{Roadmap, View, patch};
use crate::upgrade::causes;
use crate::upgrade::plan::Price;
use crate::workspace::Role;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Document<'a> {
    schema_version: u32,
    preset: &'a str,
    score: f64,
    /// The number of checker runs.
    runs: usize,
    flags: Vec<Flag<'a>>,
    left_out: Vec<LeftOut>,
    /// The number of imports that cannot be resolved. They have the type `any`, so the counts may be too low.
    unresolved_imports: usize,
    notes: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Flag<'a> {
    name: &'a str,
    /// Null if any project was not measured. `reason` then says why, and `atLeast` counts the others.
    new_errors: Option<usize>,
    files: Option<usize>,
    points: f64,
    source_errors: Option<usize>,
    test_errors: Option<usize>,
    at_least: usize,
    reason: Option<&'a String>,
    on_top_of: Vec<&'a str>,
    changes_emit: bool,
    projects: Vec<Project<'a>>,
    causes: Vec<Cause<'a>>,
    /// The new errors. They are present only with `--details`.
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<Vec<NewError<'a>>>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Project<'a> {
    path: String,
    /// The checker that counted the errors: `tsc`, `vue-tsc`, `ngc`, `svelte-check`, `astro check` or `deno check`.
    checker: Option<String>,
    checker_version: Option<String>,
    new_errors: Option<usize>,
    reason: Option<&'a String>,
}

#[derive(Serialize, JsonSchema)]
struct NewError<'a> {
    path: String,
    line: u32,
    column: u32,
    /// The digits of `id`, or 0 if it has none.
    code: u32,
    /// The error's code, such as `TS2322` or `NG8002`.
    id: String,
    message: &'a str,
    role: &'a str,
}

/// A declaration that several errors about `null` or `undefined` come from. The list starts with the worst.
#[derive(Serialize, JsonSchema)]
pub struct Cause<'a> {
    name: &'a str,
    path: String,
    line: u32,
    errors: usize,
}

impl<'a> Cause<'a> {
    pub fn list(causes: &'a [causes::Cause], view: &View) -> Vec<Self> {
        causes
            .iter()
            .map(|it| Self { name: &it.name, path: view.path(&it.file), line: it.line, errors: it.errors })
            .collect()
    }
}

/// A flag that a project does not get.
#[derive(Serialize, JsonSchema)]
pub struct LeftOut {
    name: &'static str,
    project: String,
    reason: String,
}

impl LeftOut {
    pub fn list(left_out: &patch::LeftOutFlags, report: &Report, view: &View) -> Vec<Self> {
        let all = left_out.iter().map(|((project, flag), why)| Self {
            name: flag.name(),
            project: view.path(report.projects[*project].path()),
            reason: patch::reason(why, view),
        });
        all.collect()
    }
}

impl<'a> Document<'a> {
    pub fn of(roadmap: &Roadmap<'a>) -> Self {
        let Roadmap { plan, report, .. } = *roadmap;
        let view = &View::plain(roadmap.view.tree, &report.root);
        Self {
            schema_version: SCHEMA_VERSION,
            preset: &report.preset.name,
            score: roadmap.score.total(),
            runs: plan.runs,
            flags: plan.prices.iter().map(|price| flag(price, roadmap, view)).collect(),
            left_out: LeftOut::list(&plan.left_out, report, view),
            unresolved_imports: plan.existing.iter().filter(|error| error.is_unresolved_import()).count(),
            notes: roadmap.notes(),
        }
    }
}

fn flag<'a>(price: &'a Price, roadmap: &Roadmap, view: &View) -> Flag<'a> {
    let measured = |number: usize| price.new_errors().map(|_| number);
    let checker = |project: &usize| roadmap.plan.checkers.get(project)?.first();
    let projects = price.projects.iter().map(|(project, outcome)| Project {
        path: view.path(roadmap.report.projects[*project].path()),
        checker: checker(project).map(|checker| checker.name.clone()),
        checker_version: checker(project).map(|checker| checker.release.clone()),
        new_errors: outcome.as_ref().ok().copied(),
        reason: outcome.as_ref().err(),
    });
    let errors = price.errors.iter().map(|(error, role)| NewError {
        path: view.path(&error.file),
        line: error.position.line,
        column: error.position.column,
        code: error.code.number(),
        id: error.code.to_string(),
        message: error.headline(),
        role: role.name(),
    });
    Flag {
        name: price.flag.name(),
        new_errors: price.new_errors(),
        files: measured(price.files()),
        points: price.points,
        source_errors: measured(price.errors_in(Role::Source)),
        test_errors: measured(price.errors_in(Role::Test)),
        at_least: price.errors.len(),
        reason: price.projects.values().find_map(|outcome| outcome.as_ref().err()),
        on_top_of: price.on_top_of.names(),
        changes_emit: price.changes_emit,
        projects: projects.collect(),
        causes: Cause::list(&price.causes, view),
        errors: roadmap.has_details.then(|| errors.collect()),
    }
}
