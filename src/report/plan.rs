//! The roadmap: each missing flag with its new errors and its points.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::markdown::{self, Markdown};
use super::page::{BOLD, COMMAND, DIM, GOOD, PLAIN, Page, WARN, left, right};
use super::{View, json, patch, phrases};
use crate::audit::Report;
use crate::history::SCHEMA_VERSION;
use crate::score::Score;
use crate::support::words::{count, grouped, some_of};
use crate::tsconfig::FlagSet;
use crate::upgrade::plan::{Diagnostic, Plan, Price};
use crate::workspace::Role;

pub struct Roadmap<'a> {
    pub plan: &'a Plan,
    pub report: &'a Report,
    pub view: &'a View<'a>,
    pub score: Score,
    pub has_details: bool,
}

const COLUMNS: [&str; 6] = ["Flag", "New errors", "Source", "Tests", "Files", "Points"];

fn cells(price: &Price) -> [String; 6] {
    let errors = match price.new_errors() {
        Some(0) => "free".to_owned(),
        Some(number) => grouped(number),
        None if price.is_counted() => format!("≥ {}", grouped(price.errors.len())),
        None => "not measured".to_owned(),
    };
    let part = |number: usize| if price.errors.is_empty() { String::new() } else { grouped(number) };
    let (source, tests) = (part(price.errors_in(Role::Source)), part(price.errors_in(Role::Test)));
    [price.flag.name().to_owned(), errors, source, tests, part(price.files()), phrases::signed(price.points)]
}

impl Roadmap<'_> {
    fn measured_with(&self) -> String {
        let checkers: BTreeSet<String> =
            self.plan.checkers.iter().map(|checker| format!("{} {}", checker.name, checker.exact)).collect();
        format!("{} of {}", count(self.plan.runs, "run"), some_of(&Vec::from_iter(checkers), 3))
    }

    /// What a reader must know to take the numbers rightly.
    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let mut by_prerequisite: BTreeMap<Vec<&str>, Vec<&str>> = BTreeMap::new();
        for price in &self.plan.prices {
            by_prerequisite.entry(price.on_top_of.names()).or_default().push(price.flag.name());
            if price.changes_emit {
                notes.push(format!("{} changes emitted code.", price.flag.name()));
            }
            if let elsewhere @ 1.. = price.errors_in(Role::Generated) {
                notes.push(format!(
                    "{} of {} in generated or installed files.",
                    count(elsewhere, "error"),
                    price.flag.name()
                ));
            }
        }
        for (needed, flags) in by_prerequisite.iter().filter(|(needed, _)| !needed.is_empty()) {
            notes.push(format!(
                "Priced on top of {}, where that is missing: {}.",
                needed.join(" and "),
                flags.join(", ")
            ));
        }
        let existing = &self.plan.existing;
        if !existing.is_empty() {
            notes.push(format!("Not counted: {} that the code has already.", count(existing.len(), "error")));
        }
        if let unresolved @ 1.. = existing.iter().filter(|error| matches!(error.code, 2307 | 6305)).count() {
            notes.push(format!(
                "With {} unresolved, counts may be too low; install and build first.",
                count(unresolved, "import")
            ));
        }
        notes
    }

    /// Each reason, with the flags and the projects that it holds for.
    fn unmeasured(&self) -> Vec<String> {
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

    /// The gain from the flags that are free, project by project, if there is any.
    fn free_gain(&self) -> Option<f64> {
        let free_in = |project: usize| {
            let is_free = |price: &&Price| !price.changes_emit && price.projects.get(&project) == Some(&Ok(0));
            self.plan.prices.iter().filter(is_free).map(|price| price.flag).collect()
        };
        Some(self.report.score_raised(free_in)?.total() - self.score.total()).filter(|gain| *gain > 0.0)
    }

    fn error_line(&self, error: &Diagnostic) -> String {
        format!("{}:{}:{}", self.view.short_path(&error.file), error.position.line, error.position.column)
    }

    pub fn write(&self, page: &mut Page) {
        let prices = &self.plan.prices;
        for price in prices.iter().rev().filter(|price| self.has_details && !price.errors.is_empty()) {
            page.heading(format!("{}: {}", price.flag.name(), count(price.errors.len(), "new error")));
            for (error, _) in &price.errors {
                page.indent(2)
                    .put(PLAIN, self.error_line(error))
                    .put(DIM, format!("  TS{}", error.code))
                    .end()
                    .paragraph(4, DIM, &error.message);
            }
        }
        page.gap().put(BOLD, format!("Roadmap to preset {}", self.report.preset.name));
        page.put(DIM, format!(" · now {} {}", phrases::grades(self.score), phrases::score(self.score))).end().gap();
        if prices.is_empty() {
            page.paragraph(2, GOOD, "No flag is left to turn on.");
        } else {
            let row = |style, [flag, rest @ ..]: [String; 6]| {
                [left(style, flag)].into_iter().chain(rest.map(|cell| right(style, cell))).collect()
            };
            let style =
                |price: &Price| price.new_errors().map_or(WARN, |errors| if errors == 0 { GOOD } else { PLAIN });
            let rows = prices.iter().map(|price| row(style(price), cells(price)));
            page.table(2, &[row(DIM, COLUMNS.map(str::to_lowercase))].into_iter().chain(rows).collect::<Vec<_>>())
                .gap();
            for note in
                self.notes().into_iter().chain((self.plan.runs > 0).then(|| format!("From {}.", self.measured_with())))
            {
                page.indent(2).flow(2, 4, DIM, &note);
            }
        }
        page.section("Not measured", self.unmeasured(), |page, line| _ = page.indent(2).flow(2, 4, PLAIN, &line));
        patch::left_out(page, &self.plan.left_out, self.report, self.view);
        let free = self.free_gain().map(|gain| {
            (
                format!("Take what is free, up to {}", phrases::signed(gain)),
                self.view.command("fix-config", &["--free", "--write"]),
            )
        });
        let cheapest =
            prices.iter().find(|price| !price.errors.is_empty() && price.on_top_of.is_empty() && !self.has_details);
        let cheapest = cheapest.map(|price| {
            (
                "See the errors of the best bargain".to_owned(),
                self.view.command("plan", &["--only", price.flag.name(), "--details"]),
            )
        });
        page.section("Next steps", free.into_iter().chain(cheapest), |page, (title, command)| {
            page.paragraph(2, PLAIN, title).indent(4).put(COMMAND, command).end();
        });
    }

    pub fn markdown(&self) -> String {
        let mut text = Markdown::new(&format!("Roadmap to preset {}", self.report.preset.name));
        text.paragraph(&format!("The score is {} ({}).", phrases::score(self.score), phrases::grades(self.score)));
        text.table(
            &COLUMNS,
            "lrrrrr",
            self.plan.prices.iter().map(|price| cells(price).map(|cell| markdown::escape(&cell)).to_vec()),
        );
        text.list(self.notes().into_iter().chain(self.unmeasured().iter().map(|line| format!("Not measured: {line}"))));
        text.list(
            patch::left_out_lines(&self.plan.left_out, self.report, self.view)
                .iter()
                .map(|(what, why)| format!("Left out: {what}: {why}")),
        );
        for price in self.plan.prices.iter().filter(|price| self.has_details && !price.errors.is_empty()) {
            let rows = price.errors.iter().map(|(error, _)| {
                vec![
                    markdown::code(&self.error_line(error)),
                    format!("TS{}", error.code),
                    markdown::escape(&error.message),
                ]
            });
            text.heading(price.flag.name()).table(&["Place", "Code", "Message"], "lll", rows);
        }
        text.finish()
    }

    pub fn json(&self) -> String {
        let view = &View::plain(self.view.tree, &self.report.root);
        let project_path = |project: usize| view.path(self.report.projects[project].path());
        let flag = |price: &Price| {
            let measured = |number: usize| price.new_errors().map(|_| number);
            let projects = price.projects.iter().map(|(project, outcome)| {
                json!({ "path": project_path(*project), "newErrors": outcome.as_ref().ok(), "reason": outcome.as_ref().err() })
            });
            let mut entry = json!({
                "name": price.flag.name(),
                "newErrors": price.new_errors(),
                "files": measured(price.files()),
                "points": price.points,
                "sourceErrors": measured(price.errors_in(Role::Source)),
                "testErrors": measured(price.errors_in(Role::Test)),
                "atLeast": price.errors.len(),
                "reason": price.projects.values().find_map(|outcome| outcome.as_ref().err()),
                "onTopOf": price.on_top_of.names(),
                "changesEmit": price.changes_emit,
                "projects": projects.collect::<Value>(),
            });
            if self.has_details {
                let error = |(error, role): &(Diagnostic, Role)| {
                    let Diagnostic { position, code, message, .. } = error;
                    json!({ "path": view.path(&error.file), "line": position.line, "column": position.column, "code": code, "message": message, "role": role.name() })
                };
                entry["errors"] = price.errors.iter().map(error).collect();
            }
            entry
        };
        let left_out = self.plan.left_out.iter().map(|((project, flag), why)| {
            json!({ "name": flag.name(), "project": project_path(*project), "reason": patch::reason(why, view) })
        });
        json::render(&json!({
            "schemaVersion": SCHEMA_VERSION,
            "preset": self.report.preset.name,
            "score": self.score.total(),
            "runs": self.plan.runs,
            "flags": self.plan.prices.iter().map(flag).collect::<Value>(),
            "leftOut": left_out.collect::<Value>(),
            "notes": self.notes(),
        }))
    }
}
