//! Merges the projects' error counts into one list of flags, sorted by points per error.

use std::collections::BTreeMap;

use super::project_runs::Cost;
use super::{Measured, prerequisites};
use crate::compiler::{Checker, Diagnostic, Trial};
use crate::edit::lines::CompilerLines;
use crate::score::{Score, rounded};
use crate::tree::path;
use crate::trial::{Engine, ErrorId, Overlay};
use crate::tsconfig::{Flag, FlagSet};
use crate::upgrade::causes::{self, Cause};
use crate::upgrade::emit::EmitCheck;
use crate::upgrade::{Goals, Reason};
use crate::workspace::Role;

pub struct Plan {
    pub prices: Vec<Price>,
    /// The checkers of each project that has any.
    pub checkers: BTreeMap<usize, Vec<Checker>>,
    pub runs: usize,
    /// The errors that the projects already have, if a run had to count them.
    pub existing: Vec<Diagnostic>,
    pub left_out: BTreeMap<(usize, Flag), Reason>,
}

pub struct Price {
    pub flag: Flag,
    /// The new errors. Each is listed once, even if several projects report it.
    pub errors: Vec<(Diagnostic, Role)>,
    /// The number of new errors in each project, or the reason that it was not measured.
    pub projects: BTreeMap<usize, Result<usize, String>>,
    pub on_top_of: FlagSet,
    pub points: f64,
    pub changes_emit: bool,
    pub causes: Vec<Cause>,
}

impl Price {
    /// Returns the number of new errors, or `None` unless every project was measured.
    pub fn new_errors(&self) -> Option<usize> {
        self.projects.values().all(Result::is_ok).then_some(self.errors.len())
    }

    /// Whether there is a count for at least a part of the code.
    pub fn is_counted(&self) -> bool {
        !self.errors.is_empty() || self.projects.values().any(Result::is_ok)
    }

    pub fn files(&self) -> usize {
        self.errors.chunk_by(|a, b| a.0.file == b.0.file).count()
    }

    pub fn errors_in(&self, role: Role) -> usize {
        self.errors.iter().filter(|(_, own)| *own == role).count()
    }
}

impl Plan {
    pub fn of(engine: &Engine, goals: &Goals, measured: &BTreeMap<usize, Measured>) -> Self {
        let Engine { report, checks, .. } = *engine;
        let emit = EmitCheck::new(engine, Overlay::default());
        let counted = Flag::all().filter_map(|flag| price(engine, measured, flag)).collect();
        let mut prices = checks.in_turns(counted, |price| explained(engine, &emit, price));
        let rank = |price: &Price| {
            (!price.is_counted(), !price.errors.is_empty(), price.new_errors().is_none() && price.errors.is_empty())
        };
        let worth = |price: &Price| price.points / price.errors.len().max(1) as f64;
        prices.sort_by(|a, b| rank(a).cmp(&rank(b)).then(worth(b).total_cmp(&worth(a))));

        let checkers = |index: &usize| Some((*index, checks.checkers(report.projects[*index].path()).ok()?.to_vec()));
        Self {
            prices,
            checkers: measured.keys().filter_map(checkers).collect(),
            runs: checks.runs(),
            existing: existing_errors(measured),
            left_out: goals.left_out.clone(),
        }
    }
}

/// Lists the errors that the projects already have, if a run had to count them.
pub fn existing_errors(measured: &BTreeMap<usize, Measured>) -> Vec<Diagnostic> {
    let baselines: Vec<_> = measured.values().filter_map(|one| one.runs.known_baseline()).collect();
    distinct(baselines.iter().flat_map(|checked| &checked.errors))
}

fn distinct<'a>(errors: impl Iterator<Item = &'a Diagnostic>) -> Vec<Diagnostic> {
    let by_key: BTreeMap<_, _> = errors.map(|error| (error.key(), error)).collect();
    by_key.into_values().cloned().collect()
}

fn price(engine: &Engine, measured: &BTreeMap<usize, Measured>, flag: Flag) -> Option<Price> {
    let report = engine.report;
    let outcomes: BTreeMap<usize, _> =
        measured.iter().filter_map(|(index, one)| Some((*index, one.prices.get(&flag)?))).collect();
    let errors =
        distinct(outcomes.values().filter_map(|outcome| outcome.as_ref().ok()).flat_map(|errors| errors.iter()));
    let needed = |project: usize| prerequisites(&report.projects[project].flags, flag);
    let score = |own: FlagSet| {
        let raised = |project| if outcomes.contains_key(&project) { needed(project) | own } else { FlagSet::default() };
        report.score_with_flags(raised).map_or(0.0, Score::total)
    };
    let count = |cost: &Cost| cost.as_ref().map(|errors| errors.len()).map_err(ToString::to_string);
    (!outcomes.is_empty()).then(|| Price {
        flag,
        errors: errors.into_iter().map(|error| with_role(engine, error)).collect(),
        projects: outcomes.iter().map(|(index, outcome)| (*index, count(outcome))).collect(),
        on_top_of: outcomes.keys().fold(FlagSet::default(), |all, project| all | needed(*project)),
        points: rounded(score(FlagSet::of(flag)) - score(FlagSet::default())),
        changes_emit: false,
        causes: Vec::new(),
    })
}

/// Adds the details that need more than a count of errors.
fn explained(engine: &Engine, emit: &EmitCheck, price: Price) -> Price {
    let (flag, mut measured) =
        (price.flag, price.projects.iter().filter(|(_, count)| count.is_ok()).map(|(index, _)| *index));
    let flags = measured
        .clone()
        .map(|index| (engine.report.projects[index].path().to_owned(), price.on_top_of | FlagSet::of(flag)));
    let trial = Trial { flags: flags.collect(), ..Trial::default() };
    let changes_emit = measured.any(|index| emit.changes_any_build(&engine.report.projects[index].config, flag));
    let mut errors = Vec::new();
    let is_about_null = matches!(flag.name(), "strictNullChecks" | "noUncheckedIndexedAccess");
    for in_file in price.errors.chunk_by(|a, b| a.0.file == b.0.file).filter(|_| is_about_null) {
        let Some(source) = engine.source(&in_file[0].0.file) else { continue };
        let lines = CompilerLines::new(source.text());
        let id = |it: &Diagnostic| ErrorId {
            code: Some(it.code.clone()),
            ..ErrorId::at(&it.file, lines.offset(it.position))
        };
        errors.extend(in_file.iter().map(|(error, _)| (id(error), &*error.message)));
    }
    let causes = causes::rank(engine, &Overlay::default(), &trial, errors.iter().map(|(id, message)| (id, *message)));
    Price { changes_emit, causes, ..price }
}

/// Adds the role of the error's file. An installed file counts as generated, because the user did not write it.
fn with_role(engine: &Engine, error: Diagnostic) -> (Diagnostic, Role) {
    let way = path::relative(&engine.report.root, &error.file);
    let role = match engine.file(&error.file) {
        Some(file) => file.role,
        None if path::in_node_modules(&way) => Role::Generated,
        None => Role::of_path(&way),
    };
    (error, role)
}
