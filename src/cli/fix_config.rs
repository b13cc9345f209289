//! The `tsharden fix-config` command.

use super::editing::{Editing, require_config};
use super::output::{Output, Verdict};
use super::target::{Audited, Target};
use crate::audit::{Report, audit};
use crate::report::content::plan::unresolved_imports;
use crate::report::text;
use crate::rules::Scanner;
use crate::support::{Error, Result};
use crate::tree::Disk;
use crate::upgrade::patch::{self, Patch};
use crate::upgrade::{Choice, Reason, free, plan};

/// Print a patch that turns on the missing flags in tsconfig files
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden fix-config | git apply      every missing flag
  tsharden fix-config --free --write   only flags that cause no new errors
  tsharden fix-config --only noImplicitOverride,noImplicitReturns --write
  tsharden fix-config --check          exit 1 if a flag can be turned on")]
pub struct Arguments {
    #[command(flatten)]
    audited: Audited,
    /// Exit 1 if there is something to change
    #[arg(long, conflicts_with = "write")]
    check: bool,
    /// Turn on only these flags; `strict` means all the flags that it turns on
    #[arg(long, value_name = "FLAGS", value_delimiter = ',')]
    only: Vec<String>,
    /// Run the project's compiler, and turn on only the flags that cause no new errors
    #[arg(long)]
    free: bool,
    #[command(flatten)]
    editing: Editing,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let disk = Disk::default();
    let mut target = arguments.audited.resolve(&disk)?;
    let choice = Choice::new(&target.request.preset, &arguments.only)?;
    if arguments.editing.has_commands() && !arguments.free {
        return Err(Error::new(
            "--verify needs --free",
            "Add --free, or use `tsharden adopt` for the flags that bring errors.",
        ));
    }
    let (report, (patch, existing_errors, warnings)) = if arguments.free {
        arguments.editing.with_engine(&disk, &mut target, output, |engine| {
            let (patch, measured) = free::patch(engine, choice)?;
            Ok((patch, plan::existing_errors(&measured), engine.warnings()))
        })?
    } else {
        let (report, patch) = whole_patch(&disk, &target, choice)?;
        (report, (patch, Vec::new(), Vec::new()))
    };
    require_config(&report, &target)?;
    let view = target.view(&disk);
    let delivery = arguments.editing.deliver(&patch.changes, true, &report, &target, &view, output)?;
    output.aside(|page| {
        text::patch::summary(page, &patch, &delivery);
        text::patch::warn(page, unresolved_imports(&existing_errors, &view).into_iter().chain(warnings));
        text::patch::how_to_apply(page, &delivery, arguments.free);
        if patch.left_out.values().any(|reason| matches!(reason, Reason::NotFree | Reason::NotFreeTogether)) {
            page.gap().hint("Turn on the rest, and handle their errors", view.command("adopt", &["--write"]));
        }
        if !arguments.free && !patch.changes.is_empty() {
            page.hint("Count the errors that the new flags bring", view.command("plan", &[]));
        }
    });
    verdict(&patch, arguments.check)
}

fn verdict(patch: &Patch, is_check: bool) -> Result<Verdict> {
    if !patch.changes.is_empty() {
        return Ok(if is_check { Verdict::Failed } else { Verdict::Passed });
    }
    let reasons = patch.left_out.values();
    let has_failed = reasons.clone().any(|reason| matches!(reason, Reason::Unreadable | Reason::NotMeasured(_)));
    let next_step = "Fix the problem that is named above, and run the command again.";
    if is_check && (has_failed || reasons.clone().any(|reason| *reason == Reason::Unknown)) {
        return Err(Error::new("cannot tell whether there is something to change", next_step));
    }
    if has_failed && reasons.clone().all(|reason| *reason != Reason::NotFree) {
        return Err(Error::new("no patch could be made", next_step));
    }
    Ok(Verdict::Passed)
}

fn whole_patch(disk: &Disk, target: &Target, choice: Choice) -> Result<(Report, Patch)> {
    let report = audit(disk, &Scanner::default(), &target.request);
    if report.graded.is_empty() {
        report.require_score(&target.shown())?;
    }
    let patch = patch::to_preset(disk, &target.request, &report, choice);
    Ok((report, patch))
}
