//! What is worst: the orders that every format lists things in.

use super::{Graded, Report};
use crate::rules::{Finding, Rule};
use crate::score::Score;
use crate::workspace::{Project, Role};

pub struct Kind {
    pub rule: Rule,
    pub in_source: usize,
    pub in_tests: usize,
    /// Of those in source.
    pub weight: f64,
}

pub struct HeavyFile<'a> {
    pub weight: f64,
    pub hatches: usize,
    pub heaviest: &'a Finding,
}

impl Report {
    /// A project that may turn out well is not yet among the worst.
    pub fn worst_projects(&self) -> Vec<(Score, &Graded, &Project)> {
        let mut scored: Vec<_> =
            self.scored().filter_map(|(graded, project)| Some((graded.score?, graded, project))).collect();
        scored.sort_by(|a, b| a.0.total().total_cmp(&b.0.total()).then(a.0.max().total_cmp(&b.0.max())));
        scored
    }

    /// The rules that have a finding in source or tests.
    pub fn heaviest_kinds(&self) -> Vec<Kind> {
        let both = self.totals(Role::Source).into_iter().zip(self.totals(Role::Test));
        let kinds =
            both.map(|((rule, in_source, weight), (_, in_tests, _))| Kind { rule, in_source, in_tests, weight });
        let mut kinds: Vec<Kind> = kinds.filter(|kind| kind.in_source + kind.in_tests > 0).collect();
        kinds.sort_by(|a, b| b.weight.total_cmp(&a.weight).then(b.in_tests.cmp(&a.in_tests)));
        kinds
    }

    /// The source files whose hatches weigh anything.
    pub fn heaviest_files(&self) -> Vec<HeavyFile<'_>> {
        let by_file = self.findings.chunk_by(|a, b| a.file == b.file);
        let source = by_file.filter(|findings| self.file_of(&findings[0]).is_source());
        let files = source.filter_map(|findings| {
            let weight = findings.iter().map(|finding| f64::from(finding.weight)).sum();
            let heaviest = findings.iter().reduce(|best, next| if next.weight > best.weight { next } else { best })?;
            (weight > 0.0).then_some(HeavyFile { weight, hatches: findings.len(), heaviest })
        });
        let mut files: Vec<_> = files.collect();
        files.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        files
    }
}
