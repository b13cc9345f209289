//! svelte-check, after `svelte-kit sync` in a SvelteKit application.

use serde::Deserialize;

use super::{Checker, ConfigContext, Kind};
use crate::compiler::declarations::Emit;
use crate::compiler::executable::Executable;
use crate::compiler::job::{Job, Reading};
use crate::compiler::{Code, Diagnostic, NotMeasured};
use crate::syntax::Language;
use crate::tree::lines::Position;
use crate::tree::path;
use crate::tsconfig::{Packages, UnresolvedConfig};

pub(super) const KIND: Kind = Kind {
    name: "svelte-check",
    commands: &["svelte-check"],
    component: Some(Language::Svelte),
    is_needed: |_| false,
    packages: &["svelte-check", "typescript"],
    find: Checker::on_typescript,
    is_like_tsc: false,
    generate: Some(generate),
    run,
};

#[derive(Deserialize)]
struct Message {
    #[serde(rename = "type")]
    severity: String,
    filename: String,
    start: Start,
    message: String,
    code: Option<serde_json::Value>,
}

#[derive(Deserialize)]
struct Start {
    line: u32,
    character: u32,
}

/// Finds SvelteKit's command, if the package is a SvelteKit application.
fn kit(installed: &Packages, package: &str) -> Option<Executable> {
    installed.manifest(package)?.dependency("@sveltejs/kit")?;
    Some(Executable::of_package(&*installed.resolve("@sveltejs/kit", package)?, installed)?.1)
}

/// Whether the check generates a missing base before it reads the config.
pub(super) fn will_generate(context: &ConfigContext, checker: &Checker, gap: &UnresolvedConfig) -> bool {
    let is_generated = path::segments(&gap.wanted).any(|name| matches!(name, ".svelte-kit" | "$app"));
    is_generated && checker.kind.name == KIND.name && kit(context.tools.installed, &context.node.package).is_some()
}

fn generate(job: &Job) -> Result<(), NotMeasured> {
    let Some(kit) = kit(job.tools.installed, &job.node.package) else { return Ok(()) };
    let mut sync = job.start(&kit, job.node()?)?;
    sync.current_dir(job.package_folder()).arg("sync");
    // The generated types hold copies of the route files.
    job.prepare(KIND.name, sync, |file| path::name_of(file).starts_with('+') && !file.ends_with(".svelte"))
}

fn run(job: &Job) -> Result<Reading, NotMeasured> {
    let reading = check(job)?;
    job.emit.map_or(Ok(()), |emit| package(job, emit))?;
    Ok(reading)
}

/// Builds a Svelte library's declarations with its packager, if that is installed. svelte-check cannot write them.
fn package(job: &Job, emit: &Emit) -> Result<(), NotMeasured> {
    let (installed, library) = (job.tools.installed, path::join(&job.node.package, "src/lib"));
    let packager = installed.resolve("@sveltejs/package", &job.node.package);
    let Some((_, program)) = packager.and_then(|it| Executable::of_package(&it, installed)) else { return Ok(()) };
    let root = emit.root.clone().or_else(|| job.config.path_option("rootDir"));
    let Some(way) = path::below(root.as_deref().unwrap_or(job.config.folder()), &library) else { return Ok(()) };
    let mut command = job.start(&program, job.node()?)?;
    command.current_dir(job.package_folder());
    command.args(["--input", "src/lib", "--output", &job.mirror.path(&path::join(&emit.folder, way))]);
    // If it fails, only the projects that import the library go unmeasured.
    job.tools.runner.run(command).map(drop)
}

fn check(job: &Job) -> Result<Reading, NotMeasured> {
    let folder = job.package_folder();
    let mut command = job.start(&job.checker.program, job.node()?)?;
    command.current_dir(&folder).args(["--output", "machine-verbose", "--tsconfig", &job.config_path()]);
    let finished = job.run(command)?;
    let (mut errors, mut totals) = (Vec::new(), None);
    // Each line starts with a time.
    for (_, line) in finished.stdout.lines().filter_map(|line| line.split_once(' ')) {
        if let ["COMPLETED", files, "FILES", errors, "ERRORS", ..] = line.split(' ').collect::<Vec<_>>()[..] {
            totals = files.parse::<usize>().ok().zip(errors.parse::<usize>().ok());
        } else if let Ok(message) = serde_json::from_str::<Message>(line)
            && message.severity == "ERROR"
        {
            errors.push(Diagnostic {
                file: path::join(&folder, &message.filename.replace(std::path::MAIN_SEPARATOR, "/")),
                position: Position { line: message.start.line + 1, column: message.start.character + 1 },
                code: Code::of_language_server(message.code.as_ref(), "svelte"),
                ordinal: 0,
                message: message.message,
            });
        }
    }
    match totals {
        Some((0, _)) => Err(NotMeasured::NoFiles),
        Some((_, count)) if count == errors.len() => job.without_file_list(errors),
        _ => Err(finished.failure()),
    }
}
