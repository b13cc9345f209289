//! `tsharden adopt`

use super::editing::{Editing, require_config};
use super::options::{Chosen, formats};
use super::output::{Output, Verdict};
use super::target::Audited;
use crate::report::content::Adopted;
use crate::support::{Error, Result};
use crate::tree::Disk;
use crate::upgrade::adopt::{Options, adopt};
use crate::upgrade::{Choice, Reason};

/// Turn on the missing flags, and repair or suppress each new error
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden adopt | less                see the patch
  tsharden adopt --write               every missing flag, with the build green
  tsharden adopt --only strict --repairs-only --write
  tsharden adopt --write --verify 'npm test'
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
    /// Write only the repairs: change no config, and suppress nothing
    #[arg(long, conflicts_with = "non_null")]
    repairs_only: bool,
    /// The form of the summary
    #[arg(long, default_value = "text", value_parser = formats(|format| format.adopt))]
    format: Chosen<fn(&Adopted, bool) -> String>,
    #[command(flatten)]
    editing: Editing,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let disk = Disk::default();
    let mut target = arguments.audited.resolve(&disk)?;
    let choice = Choice::new(&target.request.preset, &arguments.only)?;
    let options = Options { choice, allows_non_null: arguments.non_null, is_repairs_only: arguments.repairs_only };
    let (report, adoption) =
        arguments.editing.with_engine(&disk, &mut target, output, |engine| Ok(adopt(engine, &options)))?;
    require_config(&report, &target)?;
    let (view, patch, Chosen { format, render }) = (&target.view(&disk), &adoption.patch, arguments.format);
    let delivery =
        &arguments.editing.deliver(&patch.changes, format.is_for_terminal, &report, &target, view, output)?;
    output.summarise(format, render, &Adopted { adoption: &adoption, only: &arguments.only, delivery })?;
    if patch.changes.is_empty()
        && patch.left_out.values().any(|why| matches!(why, Reason::Unreadable | Reason::NotMeasured(_)))
    {
        return Err(Error::new(
            "no flag could be adopted",
            "Fix the problem that the summary names, and run the command again.",
        ));
    }
    Ok(Verdict::Passed)
}
