//! TypeScript's own compiler, 4 to 7.

use std::process::Command;

use serde_json::Value;

use super::{Checker, ConfigContext, Kind};
use crate::compiler::executable::Executable;
use crate::compiler::job::{Job, Reading};
use crate::compiler::process::Finished;
use crate::compiler::worker::Task;
use crate::compiler::{Code, Diagnostic, NotMeasured, tsc_output};
use crate::tree::path;
use crate::tsconfig::{Manifest, Packages, Version};

pub(super) const KIND: Kind = Kind {
    name: "tsc",
    commands: &["tsc", "tsc6", "tspc", "ttsc"],
    component: None,
    is_needed: |_| true,
    packages: &["typescript"],
    find,
    is_like_tsc: true,
    generate: None,
    run,
};

/// Options that would hide errors or add to the output.
const TURNED_OFF: [&str; 7] = [
    "noCheck",
    "explainFiles",
    "traceResolution",
    "diagnostics",
    "extendedDiagnostics",
    "listEmittedFiles",
    "noEmitOnError",
];
const UNSET: [&str; 2] = ["generateTrace", "generateCpuProfile"];

fn find(_: &'static Kind, context: &ConfigContext) -> Option<Checker> {
    let own = &*context.node.compiler_package;
    // Another version under the usual name is not the project's compiler.
    let preview = || context.package("@typescript/native-preview").filter(|_| own == "typescript");
    of_package(&*context.package(own).or_else(preview)?, context.tools.installed)
}

pub(super) fn of_package(manifest: &Manifest, packages: &Packages) -> Option<Checker> {
    let (exact, (name, program)) = (manifest.version()?, Executable::of_package(manifest, packages)?);
    Some(Checker {
        name,
        typescript: Some(manifest.folder.clone()),
        folder: Some(manifest.folder.clone()),
        has_worker: true,
        ..Checker::new(&KIND, program, exact)?
    })
}

pub(super) fn run(job: &Job) -> Result<Reading, NotMeasured> {
    if let Some(reading) = run_in_worker(job, None) {
        return reading;
    }
    let reading = run_with(job, &[])?;
    // The native compiler cannot be told that installed packages lie in the mirror, and fails to name their types.
    // Packages in a store find each other only by their real paths.
    let is_unnamed = |error: &Diagnostic| {
        matches!(error.code, Code::TypeScript(2742 | 2883)) && !error.message.contains("node_modules/.")
    };
    if matches!(job.checker.program, Executable::Script(_)) || !reading.errors.iter().any(is_unnamed) {
        return Ok(reading);
    }
    let unresolved = |reading: &Reading| reading.errors.iter().filter(|error| error.is_unresolved_import()).count();
    let in_place = run_with(job, &["--preserveSymlinks"])?;
    Ok(if unresolved(&in_place) > unresolved(&reading) { reading } else { in_place })
}

/// Gives `None` if the command line must run. `angular` is the folder of Angular's compiler, if that checks too.
pub(super) fn run_in_worker(job: &Job, angular: Option<String>) -> Option<Result<Reading, NotMeasured>> {
    if job.is_cold || !job.checker.is_warm(job.node, job.emit.is_some()) {
        return None;
    }
    let read = |stdout| tsc_output::read(&Finished { status: Default::default(), stdout, stderr: String::new() }, job);
    match job.request(&Task::Check { files: job.selection(), angular }) {
        Err(NotMeasured::NoApi(_)) => None,
        printed => Some(printed.and_then(read)),
    }
}

fn run_with(job: &Job, arguments: &[&str]) -> Result<Reading, NotMeasured> {
    let mut command = job.start(&job.checker.program, job.node_in_mirror()?)?;
    add_arguments(&mut command, job)?;
    command.args(arguments);
    tsc_output::read(&job.run(command)?, job)
}

/// Makes the command list its files, so that an empty check is noticed, and write only to the given folders.
pub(super) fn add_arguments(command: &mut Command, job: &Job) -> Result<(), NotMeasured> {
    job.add_options(command, &options(job))?;
    command.arg("--listFiles");
    // What an earlier build recorded would let the compiler skip work.
    if ["composite", "incremental", "tsBuildInfoFile"].iter().any(|name| job.config.option(name).is_some()) {
        let _ = std::fs::remove_file(&job.build_info);
        command.args(["--incremental", "--tsBuildInfoFile", &job.build_info]);
    }
    Ok(())
}

/// Gives the options that a check sets on top of the config.
pub(in crate::compiler) fn options(job: &Job) -> Vec<(&'static str, Value)> {
    let (config, mirror) = (job.config, job.mirror);
    let is_emitting = job.emit.is_some();
    let mut options = vec![("noEmit", (!is_emitting).into()), ("emitDeclarationOnly", is_emitting.into())];
    if let Some(emit) = job.emit {
        options.extend([("declaration", true.into()), ("declarationMap", false.into())]);
        options.push(match &emit.bundle {
            Some(name) => ("outFile", mirror.path(&path::child(&emit.folder, name)).into()),
            None => ("declarationDir", mirror.path(&emit.folder).into()),
        });
        options.extend(emit.root.iter().map(|root| ("rootDir", mirror.path(root).into())));
    }
    if !job.checker.test_files.is_empty() {
        // ts-jest does not mind tests that lie outside `rootDir`.
        options.extend([("rootDir", mirror.prefix().into()), ("composite", false.into())]);
    }
    if job.node.usage.checkers.contains("ts-jest") {
        // ts-jest replaces these, so a config that only it reads may combine them in ways that tsc rejects.
        let replaced = [
            ("inlineSources", Value::Bool(false)),
            ("inlineSourceMap", false.into()),
            ("sourceRoot", Value::Null),
            ("mapRoot", Value::Null),
        ];
        options.extend(replaced.into_iter().filter(|(name, _)| config.option(name).is_some()));
    }
    options.extend(job.node.usage.skips_libraries.then(|| ("skipLibCheck", true.into())));
    for (names, value) in [(&TURNED_OFF[..], Value::Bool(false)), (&UNSET, Value::Null)] {
        options.extend(names.iter().filter(|name| config.option(name).is_some()).map(|name| (*name, value.clone())));
    }
    // A deprecated option would otherwise hide every type error.
    match job.checker.version {
        Version(5, 0..=5) => options.push(("ignoreDeprecations", "5.0".into())),
        Version(6, _) => options.push(("ignoreDeprecations", "6.0".into())),
        _ => {}
    }
    options.extend(job.flag_options());
    options
}
