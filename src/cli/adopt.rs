//! `tsharden adopt`

use super::compilers::Compilers;
use super::options::{Chosen, formats};
use super::output::{Output, Verdict};
use super::patches::deliver;
use super::target::Audited;
use crate::report::content::Adopted;
use crate::support::{Error, Result};
use crate::tree::Disk;
use crate::upgrade::adopt::adopt;
use crate::upgrade::rewrite::Job;
use crate::upgrade::{Choice, Reason};

/// Turn on the costly flags too, and repair or mark each new error
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden adopt | less                see the patch
  tsharden adopt --write               every missing flag, with the build green
  tsharden adopt --only noUncheckedIndexedAccess --non-null --write")]
pub struct Arguments {
    #[command(flatten)]
    audited: Audited,
    /// Adopt only these flags; `strict` stands for its members
    #[arg(long, value_name = "FLAGS", value_delimiter = ',')]
    only: Vec<String>,
    /// Put `!` where one will do, instead of a marker
    #[arg(long)]
    non_null: bool,
    /// Apply the patch instead of printing it
    #[arg(long)]
    write: bool,
    /// The form of the summary
    #[arg(long, default_value = "text", value_parser = formats(|format| format.adopt))]
    format: Chosen<fn(&Adopted, bool) -> String>,
    #[command(flatten)]
    compilers: Compilers,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let disk = Disk::default();
    let mut target = arguments.audited.resolve(&disk)?;
    let choice = Choice::new(&target.request.preset, &arguments.only)?;
    let (report, adoption) = arguments.compilers.with_checks(&disk, &mut target, |target, report, checks| {
        Ok(adopt(Job::new(&disk, &target.request, report, checks)?, choice, arguments.non_null))
    })?;
    if report.graded.is_empty() {
        let cause = format!("no config checks a file in {}, so there is none to raise", target.shown());
        return Err(Error::new(
            cause,
            "Create one with `npx -p typescript tsc --init`, or add the files to an `include`.",
        ));
    }
    let (view, patch, Chosen { format, render }) = (&target.view(&disk), &adoption.patch, arguments.format);
    let delivery = &deliver(&patch.changes, arguments.write, format.is_for_terminal, &target, view, output)?;
    output.summarise(format, render, &Adopted { adoption: &adoption, report: &report, view, delivery })?;
    if patch.changes.is_empty()
        && patch.left_out.values().any(|why| matches!(why, Reason::Unreadable | Reason::NotMeasured(_)))
    {
        return Err(Error::new(
            "no flag could be adopted",
            "Mend what kept it from being measured, and run the command again.",
        ));
    }
    Ok(Verdict::Passed)
}
