//! Every run that one config needs, on a mirror that is ready for it, merged into one result with real paths.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::declarations::{Built, Emit};
use super::job::{Job, Reading};
use super::mirror::{Files, failure};
use super::{Checked, Checks, Diagnostic, NotMeasured, diagnostic};
use crate::support::lock;
use crate::syntax::is_declaration_file;
use crate::tree::path;

/// Keeps the errors that only a script's own flags bring apart from the same errors without those flags.
const ORDINALS_PER_COMMAND: u32 = 1 << 16;

pub(super) struct Examined {
    pub checked: Arc<Checked>,
    /// The config's declarations, at the paths where the projects downstream look for them.
    pub built: Files,
    /// Why some declarations are missing.
    pub undeclared: Option<NotMeasured>,
}

/// There is a job for each of the config's checkers.
pub(super) fn examine(checks: &Checks, jobs: &[Job], emit: Option<&Emit>) -> Result<Examined, NotMeasured> {
    let node = jobs[0].node;
    let emitter = jobs.iter().position(|job| job.checker.emits(node));
    let (mut errors, mut files, mut built) = (Vec::new(), Some(BTreeSet::new()), Built::default());
    for (at, job) in jobs.iter().enumerate() {
        let emit = emit.filter(|_| emitter == Some(at));
        let reading = read(&Job { emit, ..job.clone() })?;
        if let Some(emit) = emit {
            let listed = reading.files.as_ref().map(|all| all.iter().map(|file| job.mirror.real(file)).collect());
            let mut sources: Vec<String> = listed.unwrap_or_else(|| node.files.iter().cloned().collect());
            sources.sort_unstable();
            built = emit.collect(job.mirror, node, &sources);
        }
        files = files.zip(reading.files).map(|(mut all, more)| {
            all.extend(more.iter().map(|file| real(checks, job, file)));
            all
        });
        errors.extend(with_real_paths(checks, job, reading.errors));
    }
    lock(&checks.built_from).append(&mut built.sources);
    errors.sort();
    errors.dedup_by(|a, b| a.key() == b.key());
    let mut checked = Checked { errors, files: files.map(Vec::from_iter), declarations: built.by_source };
    add_errors_of_scripts(checks, jobs, &mut checked)?;
    let undeclared = undeclared(&jobs[0], &checked);
    let built = if node.is_needed { built.files } else { Files::new() };
    Ok(Examined { checked: Arc::new(checked), built, undeclared })
}

fn read(job: &Job) -> Result<Reading, NotMeasured> {
    if let Some(Emit { folder, .. }) = job.emit {
        let _ = std::fs::remove_dir_all(job.mirror.path(folder));
        job.mirror.own_folder(folder).map_err(|error| failure(folder, &error))?;
    }
    let reading = job.checker.run(job);
    let _ = std::fs::remove_file(&job.build_info);
    reading
}

/// A script may turn on more than the config does, as `tsc --noImplicitAny` does, and a flag can cost more there.
fn add_errors_of_scripts(checks: &Checks, jobs: &[Job], checked: &mut Checked) -> Result<(), NotMeasured> {
    let Some(job) = jobs.iter().find(|job| job.checker.takes_flags()) else { return Ok(()) };
    let mut added = Vec::new();
    for (given, number) in job.node.usage.stricter.iter().zip(1..).filter(|(it, _)| !(**it - job.raised).is_empty()) {
        let errors = match read(&Job { raised: job.raised | *given, ..job.clone() }) {
            Err(reason) if reason.is_broken_already() => continue,
            reading => with_real_paths(checks, job, reading?.errors),
        };
        let only_there = Checked { errors, ..Checked::default() }.errors_not_in(checked).into_iter();
        added.extend(only_there.map(|it| Diagnostic { ordinal: it.ordinal + number * ORDINALS_PER_COMMAND, ..it }));
    }
    checked.errors.append(&mut added);
    checked.errors.sort();
    Ok(())
}

/// The compiler writes no declarations for a file whose types it cannot name, and importers would get `any`.
fn undeclared(job: &Job, checked: &Checked) -> Option<NotMeasured> {
    let is_lacking = |file: &String| {
        job.node.exposed.contains(file) && !is_declaration_file(file) && !checked.declarations.contains_key(file)
    };
    if checked.declarations.is_empty() && !checked.errors.iter().any(Diagnostic::is_about_declarations) {
        let entry = job.node.entries.keys().next().filter(|_| job.config.option("outFile").is_none())?;
        let entry = path::relative(job.root, entry);
        return Some(NotMeasured::NoDeclarations(format!("{} cannot make {entry}", job.checker.name)));
    }
    let cause = checked.errors.iter().find(|error| error.is_about_declarations() && is_lacking(&error.file))?;
    Some(NotMeasured::NoDeclarations(job.describe(cause)))
}

fn real(checks: &Checks, job: &Job, mirrored: &str) -> String {
    let file = job.mirror.real(mirrored);
    checks.real_paths.get_or(&file, || checks.tree.real_path(&file).unwrap_or_else(|| file.clone()))
}

fn with_real_paths(checks: &Checks, job: &Job, mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    for error in &mut errors {
        (error.file, error.message) = (real(checks, job, &error.file), job.mirror.real_text(&error.message));
    }
    diagnostic::put_in_order(&mut errors);
    errors
}
