//! `tsharden check`

use std::sync::Arc;

use super::options::{Chosen, formats};
use super::output::{Output, Verdict};
use super::snapshots::{is_saved_report, read_report};
use super::target::Audited;
use crate::audit::{Report, Settings, audit};
use crate::history::{Base, Gate, Live, Repository, Snapshot};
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
    let (scope, scanner) = (&target.request.scope, Scanner::remembering());
    let report = audit(&disk, &scanner, &target.request);
    let is_saved = is_saved_report(&disk, &target.here, &arguments.base);
    let repository = (!is_saved).then(|| Repository::holding(&scope.root)).transpose()?;
    let revision = repository.as_ref().map(|it| it.revision(&disk, it.merge_base(&arguments.base)?)).transpose()?;
    let earlier = revision.as_ref().map(|revision| audit(revision, &scanner, &target.request));
    repository.iter().try_for_each(|it| it.objects.verify())?;
    let (old, preset) = match revision.as_ref().zip(earlier.as_ref()) {
        Some((revision, earlier)) => {
            let settings = Settings::find(revision, &scope.root, &scope.top, &str::to_owned)
                .map_or(report.settings.clone(), Arc::new);
            let holder = settings.file.as_deref().map_or(&*scope.root, path::folder_of);
            let preset = Preset::find(revision, settings.preset.as_deref().unwrap_or(Preset::DEFAULT), holder).ok();
            (Snapshot { settings, ..Snapshot::of(&arguments.base, earlier) }, preset)
        }
        None => read_report(&disk, &target, &arguments.base)
            .map(|old| (Some(old.preset.clone()), old))
            .map(|it| (it.1, it.0))?,
    };
    if old.scores.is_none() {
        report.require_score(&target.shown())?;
    }
    let (new, view) = (Snapshot::of("the working tree", &report), &target.view(&disk));
    output.warn_of(report.problems.iter().filter(|problem| problem.loses_code), view);
    let fail_on = Some(&chosen[..]).filter(|rules| !rules.is_empty()).or(report.settings.fail_on.as_deref());
    let live = revision.as_ref().zip(earlier.as_ref()).map(|(tree, report)| Live { tree, scope, report });
    let base = Base { snapshot: &old, preset: preset.as_ref(), live };
    let gate = Gate::new(&base, Live { tree: &disk, scope, report: &report }, &new, fail_on);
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

fn undecided(report: &Report, view: &View) -> Error {
    let setup = report.unknowns.iter().find_map(|unknown| unknown.setup.as_ref());
    let next_step =
        setup.map_or("Mend what is named above".to_owned(), |setup| format!("Run `{}`", phrases::setup(setup, view)));
    Error::new("cannot tell whether anything got worse", format!("{next_step}, and check again."))
}
