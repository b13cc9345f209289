//! The `tsharden plan` command.

use super::compilers::Compilers;
use super::options::{Chosen, formats};
use super::output::{Output, Verdict};
use super::target::Audited;
use crate::report::content::Roadmap;
use crate::support::{Error, Result};
use crate::tree::Disk;
use crate::trial::{Engine, Safeguards};
use crate::tsconfig::{Flag, FlagSet};
use crate::upgrade::plan::{Plan, Price, leave_out_flags_in_force, measure};
use crate::upgrade::{Choice, Goals};

/// Count the errors that each missing flag would cause
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden plan                        every missing flag, easiest first
  tsharden plan --only noUncheckedIndexedAccess --details
  tsharden plan --preset strictest --jobs 2
  tsharden plan --tsc ../ts7/node_modules/.bin/tsc")]
pub struct Arguments {
    #[command(flatten)]
    audited: Audited,
    /// Count errors only for these flags
    #[arg(long, value_name = "FLAGS", value_delimiter = ',')]
    only: Vec<String>,
    /// List the new errors
    #[arg(long)]
    details: bool,
    /// The output format
    #[arg(long, default_value = "text", value_parser = formats(|format| format.plan))]
    format: Chosen<fn(&Roadmap, bool) -> String>,
    #[command(flatten)]
    compilers: Compilers,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let disk = Disk::default();
    let mut target = arguments.audited.resolve(&disk)?;
    let choice = Choice::new(&target.request.preset, &arguments.only)?;
    let (report, plan) = arguments.compilers.with_checks(&disk, &mut target, |target, report, checks| {
        let needed = FlagSet::of(Flag::STRICT_NULL_CHECKS)
            .filter(|_| choice.flags.iter().any(|flag| flag.row().needs_null_checks));
        let mut goals = Goals::of(report, Choice { flags: choice.flags | needed, ..choice });
        leave_out_flags_in_force(report, checks, &mut goals, choice);
        let safeguards = Safeguards::default();
        let engine = Engine::new(&disk, &target.request, report, checks, &safeguards);
        Ok(Plan::of(&engine, &goals, &measure(report, checks, &goals)?))
    })?;
    let view = &target.view(&disk);
    let score = report.require_score(&target.shown())?;
    let roadmap = Roadmap { plan: &plan, report: &report, view, score, has_details: arguments.details };
    output.show(arguments.format.render, &roadmap)?;
    match plan.prices.first().and_then(|price| price.projects.values().next()?.as_ref().err()) {
        Some(reason) if !plan.prices.iter().any(Price::is_counted) => {
            Err(Error::new(format!("no flag could be measured: {reason}"), "Fix that, and run `tsharden plan` again."))
        }
        _ => Ok(Verdict::Passed),
    }
}
