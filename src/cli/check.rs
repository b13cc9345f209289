//! `tsharden check`

use std::sync::Arc;

use super::options::{Chosen, formats};
use super::output::{Output, Verdict};
use super::snapshots::{audit_revision, is_saved_report, read_report};
use super::target::{Audited, Target};
use crate::audit::{Report, Settings, audit};
use crate::history::{Comparison, Gate, Repository, Snapshot};
use crate::report::content::{Changes, Check, View, phrases};
use crate::rules::{Rule, Scanner};
use crate::support::{Error, Result};
use crate::tree::{Disk, path};
use crate::tsconfig::Preset;

/// Fail on what got worse since a branch or a saved report
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden check --base origin/main
  tsharden check --base HEAD           only the uncommitted work
  tsharden check --base origin/main --fail-on as-any,ts-ignore
  tsharden check --base origin/main --format github")]
pub struct Arguments {
    /// A revision, whose merge base with HEAD is taken, or a saved report
    #[arg(long, value_name = "OLD")]
    base: String,
    #[command(flatten)]
    audited: Audited,
    /// Fail on new hatches of these rules [default: those of weight 1 or more]
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    fail_on: Vec<String>,
    /// The form of the result
    #[arg(long, default_value = "text", value_parser = formats(|format| format.check))]
    format: Chosen<fn(&Check, bool) -> String>,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let chosen: Vec<Rule> = arguments.fail_on.iter().map(|id| Rule::parse(id)).collect::<Result<_>>()?;
    let disk = Disk::default();
    let target = arguments.audited.resolve(&disk)?;
    let (report, old, earlier_preset) = if is_saved_report(&disk, &target.here, &arguments.base) {
        let old = read_report(&disk, &target, &arguments.base)?;
        let preset = Some(old.preset.clone());
        (audit(&disk, &Scanner::default(), &target.request), old, preset)
    } else {
        against_merge_base(&disk, &target, &arguments.base)?
    };
    if old.scores.is_none() {
        report.require_score(&target.shown())?;
    }
    let (new, view) = (Snapshot::of("the working tree", &report), &target.view(&disk));
    output.warn_of(report.problems.iter().filter(|problem| problem.loses_code), view);
    let fail_on = Some(&chosen[..]).filter(|rules| !rules.is_empty()).or(report.settings.fail_on.as_deref());
    let gate = Gate::new(Comparison::new(&old, &new), &report, (&old.settings, earlier_preset.as_ref()), fail_on);
    gate.comparison.mismatch().iter().for_each(|mismatch| output.warn(mismatch));
    let changes = Changes { comparison: &gate.comparison, root: &report.root, view };
    output.show(arguments.format.render, &Check { gate: &gate, changes: &changes })?;
    let verdict = match () {
        () if gate.has_failed() => Ok(Verdict::Failed),
        () if gate.is_undecided() => Err(undecided(&report, view)),
        () => Ok(Verdict::Passed),
    };
    // The process ends next, and freeing each file's scan first would only make the user wait.
    drop(gate);
    std::mem::forget((report, old, new));
    verdict
}

/// The audit of the working tree, the snapshot of the base with its own settings, and the preset that those name.
fn against_merge_base(disk: &Disk, target: &Target, base: &str) -> Result<(Report, Snapshot, Option<Preset>)> {
    let (scope, scanner) = (&target.request.scope, Scanner::remembering());
    let find_base =
        || Repository::holding(&scope.root).and_then(|repository| Ok((repository.merge_base(base)?, repository)));
    // The working tree goes first: the base then needs to read only the files that differ.
    let (report, found) = std::thread::scope(|threads| {
        let git = threads.spawn(find_base);
        (audit(disk, &scanner, &target.request), git.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    let (commit, repository) = found?;
    let revision = repository.revision(disk, commit)?;
    let old = audit_revision(&revision, &repository.objects, &scanner, target, base)?;
    // Settings that were broken then set no bar, and mending them must not fail.
    let settings =
        Settings::find(&revision, &scope.root, &scope.top, &str::to_owned).map_or(report.settings.clone(), Arc::new);
    let holder = settings.file.as_deref().map_or(&*scope.root, path::folder_of);
    let preset = Preset::find(&revision, settings.preset.as_deref().unwrap_or(Preset::DEFAULT), holder).ok();
    Ok((report, Snapshot { settings, ..old }, preset))
}

fn undecided(report: &Report, view: &View) -> Error {
    let setup = report.unknowns.iter().find_map(|unknown| unknown.setup.as_ref());
    let next_step =
        setup.map_or("Mend what is named above".to_owned(), |setup| format!("Run `{}`", phrases::setup(setup, view)));
    Error::new("cannot tell whether anything got worse", format!("{next_step}, and check again."))
}
