//! `tsharden fix-config`

use super::compilers::Compilers;
use super::output::{Output, Verdict};
use super::patches::deliver;
use super::target::{Audited, Target};
use crate::audit::{Report, audit};
use crate::compiler::Diagnostic;
use crate::report::content::plan::unresolved_imports;
use crate::report::text;
use crate::report::text::page::{COMMAND, DIM, PLAIN, WARN};
use crate::rules::Scanner;
use crate::support::{Error, Result};
use crate::tree::Disk;
use crate::upgrade::patch::{self, Patch};
use crate::upgrade::{Choice, Goals, Reason, free, plan};

/// Print a patch that raises the tsconfig files to the preset
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden fix-config | git apply      every missing flag
  tsharden fix-config --free --write   only those that cost no new error
  tsharden fix-config --only noImplicitOverride,noImplicitReturns --write
  tsharden fix-config --check          exit 1 if there is something to do")]
pub struct Arguments {
    #[command(flatten)]
    audited: Audited,
    /// Apply the patch instead of printing it
    #[arg(long)]
    write: bool,
    /// Exit 1 if there is something to change
    #[arg(long, conflicts_with = "write")]
    check: bool,
    /// Set only these flags; `strict` stands for its members
    #[arg(long, value_name = "FLAGS", value_delimiter = ',')]
    only: Vec<String>,
    /// Set only flags that cost no new error, as the project's compiler confirms
    #[arg(long)]
    free: bool,
    #[command(flatten)]
    compilers: Compilers,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let disk = Disk::default();
    let mut target = arguments.audited.resolve(&disk)?;
    let choice = Choice::new(&target.request.preset, &arguments.only)?;
    let (report, (patch, existing)) = if arguments.free {
        free_patch(arguments, &disk, &mut target, choice)?
    } else {
        whole_patch(&disk, &target, choice).map(|(report, patch)| (report, (patch, Vec::new())))?
    };
    if report.graded.is_empty() {
        let cause = format!("no config checks a file in {}, so there is none to raise", target.shown());
        return Err(Error::new(
            cause,
            "Create one with `npx -p typescript tsc --init`, or add the files to an `include`.",
        ));
    }
    let view = target.view(&disk);
    let folder = deliver(&patch.changes, arguments.write, true, &target, &view, output)?.folder;
    output.aside(|page| {
        text::patch::summary(page, &patch, &report, &view, arguments.write);
        if let Some(warning) = unresolved_imports(&existing, &view) {
            page.gap().put(WARN.bold(), "warning: ").flow(9, 2, PLAIN, &warning);
        }
        if !arguments.write && !patch.changes.is_empty() {
            let place = if folder == target.here { String::new() } else { format!(" in {}", view.short_path(&folder)) };
            page.gap().paragraph(0, DIM, format!("Apply it with --write, or with `git apply`{place}."));
        }
        if patch.left_out.values().any(|reason| matches!(reason, Reason::NotFree | Reason::NotFreeTogether)) {
            page.gap().put(DIM, "Take the rest, with their errors repaired or marked: ");
            page.put(COMMAND, view.command("adopt", &["--write"])).end();
        }
        if !arguments.free && !patch.changes.is_empty() {
            page.put(DIM, "New flags may bring new errors, which this counts: ")
                .put(COMMAND, view.command("plan", &[]))
                .end();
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
    let next_step = "Mend what is named above, and run the command again.";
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

/// The patch comes with the errors that the code has already.
fn free_patch(
    arguments: &Arguments,
    disk: &Disk,
    target: &mut Target,
    choice: Choice,
) -> Result<(Report, (Patch, Vec<Diagnostic>))> {
    arguments.compilers.with_checks(disk, target, |target, report, checks| {
        let mut goals = Goals::of(report, choice);
        free::leave_out_emit_changes(report, &mut goals, choice);
        let measured = plan::measure(report, checks, &goals)?;
        let patch = free::patch(disk, &target.request, report, checks, goals, choice, &measured);
        Ok((patch, plan::existing_errors(&measured)))
    })
}
