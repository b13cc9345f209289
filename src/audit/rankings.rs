//! What is worst: the orders that every format lists things in.

use super::Report;
use crate::rules::{Finding, Rule};
use crate::score::Score;
use crate::tsconfig::Flag;
use crate::workspace::{Project, Role};

pub struct CostlyProject<'a> {
    pub project: &'a Project,
    pub score: Score,
    pub source_files: usize,
    /// The points that the whole loses through it. Flags that may turn out to be on cost nothing yet.
    pub cost: f64,
}

pub struct RuleTotal {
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
    /// How many of the markers that `adopt` left name each flag, the most first. Those in tests are debt too.
    pub fn markers(&self) -> Vec<(Flag, usize)> {
        Finding::count_markers(&self.findings)
    }

    /// By what they cost the grade, so that a small example does not come before the product.
    pub fn costliest_projects(&self) -> Vec<CostlyProject<'_>> {
        let mut weights = vec![0.0; self.projects.len()];
        for finding in self.findings_in(Role::Source) {
            self.file_of(finding).project().inspect(|project| weights[*project] += f64::from(finding.weight));
        }
        let total_weight: f64 = self.findings_in(Role::Source).map(|finding| f64::from(finding.weight)).sum();
        let (size, code_loss) = (self.source_identifiers().max(1), self.score.map_or(0.0, |score| 100.0 - score.code));
        let ranked = self.scored().filter_map(|(graded, project)| {
            let (score, weight) = (graded.score?, weights[graded.project]);
            let by_config = (100.0 - score.config.high) * graded.source.identifiers as f64 / size as f64;
            let by_code = if weight > 0.0 { code_loss * weight / total_weight } else { 0.0 };
            let (source_files, cost) = (graded.source.files as usize, f64::midpoint(by_config, by_code));
            Some(CostlyProject { project, score, source_files, cost })
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        ranked
    }

    pub(super) fn source_identifiers(&self) -> u64 {
        self.files.iter().filter(|file| file.is_source()).map(|file| u64::from(file.scan.syntax.identifiers)).sum()
    }

    /// The rules that have a finding in source or tests.
    pub fn heaviest_kinds(&self) -> Vec<RuleTotal> {
        let both = self.totals(Role::Source).into_iter().zip(self.totals(Role::Test));
        let kinds =
            both.map(|((rule, in_source, weight), (_, in_tests, _))| RuleTotal { rule, in_source, in_tests, weight });
        let mut kinds: Vec<RuleTotal> = kinds.filter(|kind| kind.in_source + kind.in_tests > 0).collect();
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
