//! The options of the commands that run checkers, and the temporary folder in which the checkers run.

use std::num::NonZeroUsize;
use std::time::Duration;

use super::options::seconds;
use super::target::{Target, absolute};
use crate::audit::{Report, audit};
use crate::compiler::{Checker, Checks, Runner, Tools};
use crate::rules::Scanner;
use crate::support::{Progress, Result};
use crate::tree::Disk;
use crate::tsconfig::Loader;

/// Each compiler can take gigabytes, so more cores than this are used only on request.
const MOST_DEFAULT_JOBS: usize = 4;

#[derive(clap::Args)]
pub struct Compilers {
    /// The compiler to run, instead of the project's own
    #[arg(long, value_name = "PATH", display_order = 70)]
    tsc: Option<String>,
    /// How many compilers to run at once [default: one per core, at most 4]
    #[arg(long, short, value_name = "N", display_order = 71)]
    jobs: Option<NonZeroUsize>,
    /// The time limit for one compiler run
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds, display_order = 72)]
    timeout: Duration,
}

impl Compilers {
    /// Runs `work` with an audit and its checkers. It also returns the audit, because the result refers to its
    /// projects.
    pub fn with_checks<T>(
        &self,
        disk: &Disk,
        target: &mut Target,
        work: impl FnOnce(&Target, &Report, &Checks) -> Result<T>,
    ) -> Result<(Report, T)> {
        self.with_tools(disk, target, |target, tools| {
            let report = audit(disk, &Scanner::default(), &target.request);
            report.require_score(&target.shown())?;
            let result = work(target, &report, &Checks::new(disk, &target.request.scope, tools))?;
            Ok((report, result))
        })
    }

    /// Runs `work` with the tools for starting checkers. After Ctrl-C it never returns, so no partial result is used.
    pub fn with_tools<T>(
        &self,
        disk: &Disk,
        target: &mut Target,
        work: impl FnOnce(&Target, &Tools) -> Result<T>,
    ) -> Result<T> {
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let progress = Progress::new(Duration::ZERO);
        let runner =
            Runner::new(self.jobs.map_or(cores.min(MOST_DEFAULT_JOBS), NonZeroUsize::get), self.timeout, &progress)?;
        let loader = Loader::new(disk, &target.request.scope.top);
        let with_runner = || {
            let named =
                |written: &String| Checker::named(written, &absolute(&target.here, written), &loader.packages, &runner);
            let chosen = self.tsc.as_ref().map(named).transpose()?;
            // Which flags are missing depends on the defaults of the compiler that counts.
            let scope = &mut target.request.scope;
            scope.typescript = scope.typescript.take().or(chosen.as_ref().map(|checker| checker.exact.clone()));
            work(target, &Tools { runner: &runner, installed: &loader.packages, chosen, here: &target.here })
        };
        let outcome = with_runner();
        runner.close();
        outcome
    }
}
