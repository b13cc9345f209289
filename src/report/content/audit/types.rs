//! The sentences and rows about type coverage.

use super::Audit;
use crate::coverage::{Coverage, SkipReason, Source, Tally};
use crate::report::content::View;
use crate::report::content::excerpt::{Excerpt, FileRange, excerpts};
use crate::support::words::{count, grouped};

/// An audit together with its type coverage.
#[derive(Clone, Copy)]
pub struct Types<'a> {
    pub coverage: &'a Coverage,
    report: &'a crate::audit::Report,
}

impl<'a> Audit<'a> {
    pub fn types(&self) -> Option<Types<'a>> {
        self.coverage.map(|coverage| Types { coverage, report: self.report })
    }
}

impl<'a> Types<'a> {
    /// Returns a line such as "93.41% · 1,204 of 18,300 identifiers are any".
    pub fn headline(&self) -> String {
        let Coverage { total, projects, .. } = self.coverage;
        if self.coverage.percentage().is_none() {
            return "not measured".to_owned();
        }
        let part = match self.coverage.failures().count() {
            0 => String::new(),
            failed => format!(" in {} of {}", projects.len() - failed, count(projects.len(), "project")),
        };
        let verb = if total.any == 1 { "is" } else { "are" };
        let share = format!("{} of {} {verb} any", grouped(total.any), count(total.identifiers, "identifier"));
        format!("{total}{part} · {share}")
    }

    /// Lists what the percentage leaves out.
    pub fn caveats(&self) -> Vec<String> {
        let unresolved = Some(self.coverage.total.unresolved).filter(|number| *number > 0);
        let unresolved =
            unresolved.map(|number| format!("{} more could not be resolved, and count as typed", grouped(number)));
        let omitted = [(SkipReason::Component, "component"), (SkipReason::Unchecked, "unchecked file")].into_iter();
        let omitted = omitted.map(|(skip_reason, noun)| (self.coverage.omitted(skip_reason).count(), noun));
        let omitted = omitted.filter(|(number, _)| *number > 0).map(|(number, noun)| count(number, noun));
        unresolved.into_iter().chain(omitted.reduce(|a, b| a + " and " + &b).map(|all| all + " left out")).collect()
    }

    /// Lists each project that was not measured, with the reason.
    pub fn failures(&self, view: &View) -> Vec<String> {
        let config = |project: usize| view.short_path(self.report.projects[project].path());
        self.coverage.failures().map(|(project, reason)| format!("{}: {reason}", config(project))).collect()
    }

    /// Lists the measured projects by config path, the least covered first. The list is empty if there is only one.
    pub fn projects(&self) -> Vec<(&'a str, Tally)> {
        let all = self.coverage.projects.iter().filter(|_| self.coverage.projects.len() > 1);
        let measured = all.filter_map(|it| Some((self.report.projects[it.project].path(), *it.tally.as_ref().ok()?)));
        let mut projects: Vec<_> = measured.collect();
        projects.sort_by(|a, b| a.1.percentage().total_cmp(&b.1.percentage()));
        projects
    }

    /// Lists the files that have an `any`, starting with the file that has the most.
    pub fn files(&self) -> Vec<(&'a str, Tally)> {
        let with_any = self.coverage.files.iter().filter(|(_, tally)| tally.any > 0);
        let mut files: Vec<_> =
            with_any.map(|(file, tally)| (self.report.files[*file].path.as_str(), *tally)).collect();
        files.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.any));
        files
    }

    /// Quotes the source line of each cause.
    pub fn excerpts(&self, sources: &[Source], view: &View, characters: usize) -> Vec<Option<Excerpt>> {
        let mut order: Vec<usize> = (0..sources.len()).collect();
        // The causes are sorted by file, so that each file is read once.
        order.sort_by_key(|at| &sources[*at].path);
        let file_range = |at: &usize| FileRange { file: &sources[*at].path, range: sources[*at].range };
        let mut lines = vec![None; sources.len()];
        let found = excerpts(view.tree, &order.iter().map(file_range).collect::<Vec<_>>(), characters);
        order.into_iter().zip(found).for_each(|(at, line)| lines[at] = line);
        lines
    }

    pub fn affected_by(&self, source: &'a Source) -> impl Iterator<Item = FileRange<'a>> + use<'a> {
        let files = &self.report.files;
        source
            .affected
            .iter()
            .map(|identifier| FileRange { file: &files[identifier.file].path, range: identifier.range })
    }
}
