//! The `--types` option of `tsharden audit`.

use crate::audit::Report;
use crate::cli::compilers::Compilers;
use crate::cli::output::{Output, Verdict};
use crate::cli::target::Target;
use crate::compiler::Checks;
use crate::coverage::{Coverage, measure};
use crate::report::content::Audit;
use crate::support::{Error, Result, words};
use crate::tree::{Disk, Tree};

const MAX_REASONS: usize = 10;

#[derive(clap::Args)]
#[group(id = "coverage")]
pub struct Arguments {
    /// Run the project's compiler to measure type coverage and find the causes of `any`
    #[arg(long)]
    types: bool,
    /// Exit 1 if the type coverage is below N percent; implies --types
    #[arg(long, value_name = "N", value_parser = super::score_limit, allow_negative_numbers = true)]
    min_coverage: Option<f64>,
    #[command(flatten, next_help_heading = "With --types")]
    compilers: Compilers,
}

impl Arguments {
    /// Measures type coverage. It returns `None` if coverage was not requested, or if there is no source file.
    pub fn measure(
        &self,
        tree: &dyn Tree,
        disk: &Disk,
        target: &mut Target,
        report: &Report,
    ) -> Option<Result<Coverage>> {
        ((self.types || self.min_coverage.is_some()) && report.score.is_some()).then(|| {
            // The grade was computed without --tsc, so the report must show the version that the grade used.
            let named = target.request.scope.typescript.clone();
            let coverage = self.compilers.with_tools(disk, target, |target, tools| {
                Ok(measure(report, &Checks::new(tree, &target.request.scope, tools)))
            });
            target.request.scope.typescript = named;
            coverage
        })
    }

    /// Compares the coverage with its minimum. It is an error if only part of the repository was measured.
    pub fn gate(&self, audit: &Audit, output: &Output) -> Result<Verdict> {
        let Some(types) = audit.types() else { return Ok(Verdict::Passed) };
        let again = "Fix that, and run `tsharden audit --types` again.";
        match &*types.failures(audit.view) {
            [] => {}
            [only] => return Err(Error::new(format!("no type coverage for {only}"), again)),
            all => {
                all.iter().take(MAX_REASONS).for_each(|one| output.warn(format!("no type coverage for {one}")));
                let again =
                    "Fix the problems in the warnings. With --format json, `types.projects` lists every reason.";
                return Err(Error::new(format!("no type coverage for {}", words::count(all.len(), "project")), again));
            }
        }
        let Some(percentage) = types.coverage.percentage() else {
            let cause = format!("no type coverage: the compiler reads no source file ({})", types.caveats().join(", "));
            return Err(Error::new(cause, "Type coverage needs script files that a tsconfig.json includes."));
        };
        let limit = self.min_coverage.or(audit.report.settings.min_coverage);
        let Some(limit) = limit.filter(|limit| *limit > 0.0) else { return Ok(Verdict::Passed) };
        if percentage < limit {
            output.fail(format!("the type coverage, {}, is below the minimum of {limit}%", types.coverage.total));
            return Ok(Verdict::Failed);
        }
        super::require_every_source("type coverage", limit, audit.report, audit.view).map(|()| Verdict::Passed)
    }
}
