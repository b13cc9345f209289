//! What the commands that edit share: their flags, an engine to try edits in, and the way a patch reaches the user.

use super::compilers::Compilers;
use super::output::Output;
use super::target::Target;
use crate::audit::Report;
use crate::edit::{self, Change};
use crate::report::content::{Delivery, View};
use crate::report::text::page::PLAIN;
use crate::support::{Error, Result};
use crate::tree::{Disk, path};
use crate::trial::{Engine, Overlay, Safeguards, require_compiler};
use crate::tsconfig::Loader;
use crate::workspace::Installer;

/// This many of the last lines are shown of a `--verify` command that fails.
const SHOWN_LINES: usize = 60;
/// These package scripts are suggested for `--verify`.
const CHECKING_SCRIPTS: [&str; 2] = ["build", "test"];

#[derive(clap::Args)]
pub struct Editing {
    /// Apply the patch instead of printing it
    #[arg(long)]
    pub write: bool,
    /// Run this command on a copy with the patch, and drop the edits that make it fail; can be repeated
    #[arg(long, value_name = "COMMAND", display_order = 60)]
    verify: Vec<String>,
    /// Do not run the project's formatter on the edited files
    #[arg(long, display_order = 61)]
    no_format: bool,
    /// Do not drop the edits that the project's linter objects to
    #[arg(long, display_order = 62)]
    no_lint: bool,
    #[command(flatten)]
    compilers: Compilers,
}

impl Editing {
    pub fn has_commands(&self) -> bool {
        !self.verify.is_empty()
    }

    /// Fails before any work if there is no compiler, or if a `--verify` command fails without edits.
    pub fn with_engine<T>(
        &self,
        disk: &Disk,
        target: &mut Target,
        output: &Output,
        work: impl FnOnce(&Engine) -> Result<T>,
    ) -> Result<(Report, T)> {
        let safeguards = Safeguards {
            runs_formatter: !self.no_format,
            runs_linter: !self.no_lint,
            commands: self.verify.clone(),
            folder: command_folder(target).to_owned(),
        };
        let mut printed = String::new();
        let outcome = self.compilers.with_checks(disk, target, |target, report, checks| {
            let engine = Engine::new(disk, &target.request, report, checks, &safeguards);
            require_compiler(checks, engine.governing_configs().iter().map(String::as_str))?;
            let Some((command, run)) = engine.failing_command(&Overlay::default()) else { return work(&engine) };
            let cause = run
                .as_ref()
                .map_or_else(|why| why.to_string().replace("the compiler", "it"), |it| it.status.to_string());
            printed = run.map(|finished| finished.stdout + &finished.stderr).unwrap_or_default();
            Err(Error::new(
                format!("`{command}` fails before any edit ({cause}), so it cannot verify one"),
                "Make it pass, or leave it out. It runs in a copy of the repository.",
            ))
        });
        let lines = Vec::from_iter(printed.lines());
        output.aside(|page| page.lines(0, PLAIN, &lines[lines.len().saturating_sub(SHOWN_LINES)..]));
        outcome
    }

    /// Writes the patch, or else prints it unless a document stands in its place.
    pub fn deliver<'a>(
        &self,
        changes: &'a [Change],
        is_printed: bool,
        report: &'a Report,
        target: &'a Target,
        view: &'a View,
        output: &Output,
    ) -> Result<Delivery<'a>> {
        // Neither git nor patch follows a path that leads up.
        let is_from_here = changes.iter().all(|change| path::contains(&target.here, &change.path));
        let folder = if is_from_here { &target.here } else { &target.request.scope.root };
        let diff = edit::diff(changes, folder);
        if self.write {
            edit::write(changes, |file| view.short_path(file))?;
        } else if is_printed {
            output.patch(&diff)?;
        }
        let unverified_by =
            if self.has_commands() || changes.is_empty() { Vec::new() } else { checking_commands(target, view) };
        let top = &target.request.scope.top;
        Ok(Delivery { report, view, top, changes, diff, folder: folder.clone(), is_written: self.write, unverified_by })
    }
}

/// Gives the folder in which `--verify` commands start.
fn command_folder(target: &Target) -> &str {
    let scope = &target.request.scope;
    if path::contains(&scope.top, &target.here) { &target.here } else { &scope.root }
}

fn checking_commands(target: &Target, view: &View) -> Vec<String> {
    let (packages, folder) = (Loader::new(view.tree, &target.request.scope.top).packages, command_folder(target));
    let Some(manifest) = packages.nearest_manifest(folder) else { return Vec::new() };
    // `npm init` writes a test script that only fails.
    let is_real =
        |name: &&str| manifest.json["scripts"][name].as_str().is_some_and(|it| !it.contains("no test specified"));
    CHECKING_SCRIPTS.into_iter().filter(is_real).map(|name| Installer::of(&packages, folder).run(name)).collect()
}

/// Fails if there is no config to raise.
pub fn require_config(report: &Report, target: &Target) -> Result<()> {
    if !report.graded.is_empty() {
        return Ok(());
    }
    Err(Error::new(
        format!("no config checks a file in {}, so there is none to raise", target.shown()),
        "Create one with `npx -p typescript tsc --init`, or add the files to an `include`.",
    ))
}
