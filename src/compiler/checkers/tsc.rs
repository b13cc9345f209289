//! TypeScript's own compiler, 4 to 7.

use std::process::Command;

use super::{Checker, Kind, Site};
use crate::compiler::job::{Job, Reading};
use crate::compiler::program::Program;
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

fn find(_: &'static Kind, site: &Site) -> Option<Checker> {
    let own = &*site.node.compiler_package;
    // Another version under the usual name is not the project's compiler.
    let preview = || site.package("@typescript/native-preview").filter(|_| own == "typescript");
    of_package(&*site.package(own).or_else(preview)?, site.installed)
}

pub(super) fn of_package(manifest: &Manifest, packages: &Packages) -> Option<Checker> {
    let (exact, (name, program)) = (manifest.json["version"].as_str()?, Program::of_package(manifest, packages)?);
    Some(Checker {
        name,
        release: exact.to_owned(),
        exact: exact.to_owned(),
        version: Version::parse(exact)?,
        typescript: Some(manifest.folder.clone()),
        folder: Some(manifest.folder.clone()),
        program,
        kind: &KIND,
    })
}

pub(super) fn run(job: &Job) -> Result<Reading, NotMeasured> {
    let reading = run_with(job, &[])?;
    // The native compiler cannot be told that installed packages lie in the mirror, and fails to name their types.
    // Packages in a store find each other only by their real paths.
    let is_unnamed = |error: &Diagnostic| {
        matches!(error.code, Code::TypeScript(2742 | 2883)) && !error.message.contains("node_modules/.")
    };
    if matches!(job.checker.program, Program::Script(_)) || !reading.errors.iter().any(is_unnamed) {
        return Ok(reading);
    }
    let unresolved = |reading: &Reading| reading.errors.iter().filter(|error| error.is_unresolved_import()).count();
    let in_place = run_with(job, &["--preserveSymlinks"])?;
    Ok(if unresolved(&in_place) > unresolved(&reading) { reading } else { in_place })
}

fn run_with(job: &Job, arguments: &[&str]) -> Result<Reading, NotMeasured> {
    let mut command = job.start(&job.checker.program, job.node_in_mirror()?)?;
    add_arguments(&mut command, job);
    command.args(arguments);
    tsc_output::read(&job.run(command)?, job)
}

/// For a check that lists its files, so that an empty one can be told, and writes only where it is told to.
pub(super) fn add_arguments(command: &mut Command, job: &Job) {
    let (config, mirror) = (job.config, job.mirror);
    command.args(["-p", &job.config_path(), "--pretty", "false", "--listFiles"]);
    // No config may say so, but 4.9 obeys one that does.
    command.args(["--watch", "false", "--listFilesOnly", "false"]);
    if let Some(emit) = job.emit {
        command.args(["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--declarationMap", "false"]);
        match &emit.bundle {
            Some(name) => command.args(["--outFile", &mirror.path(&path::child(&emit.folder, name))]),
            None => command.args(["--declarationDir", &mirror.path(&emit.folder)]),
        };
        command.args(emit.root.iter().flat_map(|root| ["--rootDir".to_owned(), mirror.path(root)]));
    } else {
        command.args(["--noEmit", "--emitDeclarationOnly", "false"]);
    }
    // What an earlier build recorded would let the compiler skip work.
    if ["composite", "incremental", "tsBuildInfoFile"].iter().any(|name| config.option(name).is_some()) {
        let _ = std::fs::remove_file(&job.build_info);
        command.args(["--incremental", "--tsBuildInfoFile", &job.build_info]);
    }
    command.args(job.node.usage.skips_libraries.then_some("--skipLibCheck"));
    for (names, value) in [(&TURNED_OFF[..], "false"), (&UNSET, "null")] {
        for name in names.iter().filter(|name| config.option(name).is_some()) {
            command.args([&format!("--{name}"), value]);
        }
    }
    // A deprecated option would otherwise hide every type error.
    match job.checker.version {
        Version(5, 0..=5) => command.args(["--ignoreDeprecations", "5.0"]),
        Version(6, _) => command.args(["--ignoreDeprecations", "6.0"]),
        _ => command,
    };
    for flag in job.raised.iter() {
        command.args([format!("--{}", flag.name()), flag.row().safe_value.to_string()]);
    }
}
