//! The result of `plan`: each missing flag with its new errors and its points.

use std::collections::{BTreeMap, BTreeSet};

use super::phrases;
use super::view::View;
use crate::audit::Report;
use crate::compiler::{Checker, Diagnostic};
use crate::score::Score;
use crate::support::words::{count, grouped, some_of};
use crate::tree::path;
use crate::tsconfig::FlagSet;
use crate::upgrade::plan::{Plan, Price};
use crate::workspace::Role;

pub struct Roadmap<'a> {
    pub plan: &'a Plan,
    pub report: &'a Report,
    pub view: &'a View<'a>,
    pub score: Score,
    pub has_details: bool,
}

pub const COLUMNS: [&str; 6] = ["Flag", "New errors", "Source", "Tests", "Files", "Points"];

pub fn cells(price: &Price) -> [String; 6] {
    let errors = match price.new_errors() {
        // A flag that needs another one first is not free by itself.
        Some(0) if price.on_top_of.is_empty() => "free".to_owned(),
        Some(number) => grouped(number),
        None if price.is_counted() && price.errors.is_empty() => "0 where measured".to_owned(),
        None if price.is_counted() => format!("≥ {}", grouped(price.errors.len())),
        None => "not measured".to_owned(),
    };
    let part = |number: usize| if price.errors.is_empty() { String::new() } else { grouped(number) };
    let (source, tests) = (part(price.errors_in(Role::Source)), part(price.errors_in(Role::Test)));
    [price.flag.name().to_owned(), errors, source, tests, part(price.files()), phrases::signed(price.points)]
}

/// Formats the checkers with their versions, such as `tsc 5.9.3`.
fn checker_names(checkers: &[Checker]) -> String {
    checkers.iter().map(|checker| format!("{} {}", checker.name, checker.release)).collect::<Vec<_>>().join(" and ")
}

/// Warns that unresolved imports may hide errors, if `existing` has any such import.
pub fn unresolved_imports(existing: &[Diagnostic], view: &View) -> Option<String> {
    let unresolved: Vec<&Diagnostic> = existing.iter().filter(|error| error.is_unresolved_import()).collect();
    let first = unresolved.iter().min_by_key(|error| path::in_node_modules(&error.file))?;
    let first = view.at_line(&first.file, Some(first.position.line));
    Some(format!(
        "{} cannot be resolved (see {first}), which may hide errors. Install and build the project first.",
        count(unresolved.len(), "import")
    ))
}

impl Roadmap<'_> {
    /// Says how many runs of which checkers gave the numbers, if there was any run.
    pub fn measured_with(&self) -> Option<String> {
        let mut projects_by_checker: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for (project, checkers) in &self.plan.checkers {
            let path = self.view.short_path(self.report.projects[*project].path());
            projects_by_checker.entry(checker_names(checkers)).or_default().push(path);
        }
        let mut groups = Vec::from_iter(projects_by_checker);
        groups.sort_by_key(|(_, projects)| projects.len());
        let describe = |(at, (checker, projects)): (usize, &(String, Vec<String>))| match groups.len() {
            1 => checker.clone(),
            all if at + 1 == all && projects.len() > 3 => format!("{checker} for the other {}", projects.len()),
            _ => format!("{checker} for {}", projects.join(", ")),
        };
        let checkers: Vec<String> = groups.iter().enumerate().map(describe).collect();
        (self.plan.runs > 0)
            .then(|| format!("Measured with {} of {}.", count(self.plan.runs, "run"), checkers.join("; ")))
    }

    /// Lists the notes that explain the numbers in the table.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let mut by_prerequisite: BTreeMap<Vec<&str>, Vec<&str>> = BTreeMap::new();
        for price in &self.plan.prices {
            by_prerequisite.entry(price.on_top_of.names()).or_default().push(price.flag.name());
            if price.changes_emit {
                notes.push(format!("{} changes emitted code.", price.flag.name()));
            }
            if let elsewhere @ 1.. = price.errors_in(Role::Generated) {
                notes.push(format!(
                    "{} for {} in generated or installed files.",
                    count(elsewhere, "error"),
                    price.flag.name()
                ));
            }
        }
        for (needed, flags) in by_prerequisite.iter().filter(|(needed, _)| !needed.is_empty()) {
            notes.push(format!(
                "Measured as if {} were already on, because they need it: {}.",
                needed.join(" and "),
                flags.join(", ")
            ));
        }
        let inverted = self.plan.prices.iter().map(|price| price.flag).filter(|flag| !flag.row().safe_value);
        let inverted = Vec::from_iter(inverted.map(|flag| flag.name()));
        if !inverted.is_empty() {
            notes.push(format!("For these, the strict value is false: {}.", inverted.join(", ")));
        }
        let existing = &self.plan.existing;
        if !existing.is_empty() {
            notes.push(format!("Not counted: {} that the code already has.", count(existing.len(), "error")));
        }
        notes.extend(unresolved_imports(existing, self.view));
        notes
    }

    /// Lists each reason for not measuring, with the flags and the projects that it applies to.
    pub fn unmeasured(&self) -> Vec<String> {
        let mut by_reason: BTreeMap<&str, (FlagSet, BTreeSet<String>)> = BTreeMap::new();
        for price in &self.plan.prices {
            for (project, reason) in
                price.projects.iter().filter_map(|(project, outcome)| Some((project, outcome.as_ref().err()?)))
            {
                let (flags, projects) = by_reason.entry(reason).or_default();
                *flags = *flags | FlagSet::of(price.flag);
                projects.insert(self.view.short_path(self.report.projects[*project].path()));
            }
        }
        let line = |(reason, (flags, projects)): (&str, (FlagSet, BTreeSet<String>))| {
            let which =
                if flags.iter().count() < 3 { format!(" ({})", flags.names().join(", ")) } else { String::new() };
            format!("{}{which}: {reason}", some_of(&Vec::from_iter(projects), 2))
        };
        by_reason.into_iter().map(line).collect()
    }

    /// Returns the points gained if each project turns on its free flags, or `None` if there is no gain.
    pub fn free_gain(&self) -> Option<f64> {
        let free_in = |project: usize| {
            let is_free = |price: &&Price| !price.changes_emit && price.projects.get(&project) == Some(&Ok(0));
            self.plan.prices.iter().filter(is_free).map(|price| price.flag).collect()
        };
        Some(self.report.score_with_flags(free_in)?.total() - self.score.total()).filter(|gain| *gain > 0.0)
    }

    pub fn error_line(&self, error: &Diagnostic) -> String {
        format!("{}:{}:{}", self.view.short_path(&error.file), error.position.line, error.position.column)
    }
}
