//! Ranks projects, rules and files from worst to best, so that every format lists them in the same order.

use super::Report;
use crate::rules::{Finding, Rule};
use crate::score::Score;
use crate::tsconfig::Flag;
use crate::workspace::{Project, Role};

pub struct CostlyProject<'a> {
    pub project: &'a Project,
    pub score: Score,
    pub source_files: usize,
    /// The points that the project costs the overall score. Unknown flags count as on.
    pub cost: f64,
}

pub struct RuleTotal {
    pub rule: Rule,
    pub in_source: usize,
    pub in_tests: usize,
    /// The total weight of the findings in source files.
    pub weight: f64,
}

pub struct HeavyFile<'a> {
    pub weight: f64,
    pub hatches: usize,
    pub heaviest: &'a Finding,
}

impl Report {
    /// Counts the markers from `adopt` for each flag, with the most frequent flag first. Markers in tests count too.
    pub fn markers(&self) -> Vec<(Flag, usize)> {
        Finding::count_markers(&self.findings)
    }

    /// Ranks projects by what they cost the overall score, so that a small example does not come before the product.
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

    /// Ranks the rules that have a finding in source or tests, by weight.
    pub fn heaviest_kinds(&self) -> Vec<RuleTotal> {
        let mut kinds =
            Vec::from_iter(Rule::all().map(|rule| RuleTotal { rule, in_source: 0, in_tests: 0, weight: 0.0 }));
        for finding in self.findings_in(Role::Source) {
            kinds[finding.rule.index()].in_source += 1;
            kinds[finding.rule.index()].weight += f64::from(finding.weight);
        }
        self.findings_in(Role::Test).for_each(|finding| kinds[finding.rule.index()].in_tests += 1);
        kinds.retain(|kind| kind.in_source + kind.in_tests > 0);
        kinds.sort_by(|a, b| b.weight.total_cmp(&a.weight).then(b.in_tests.cmp(&a.in_tests)));
        kinds
    }

    /// Ranks the source files by the weight of their hatches. Files with a weight of 0 are left out.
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
