//! TypeScript's own compiler, 4 to 7.

use std::process::Command;

use super::{Checker, Kind, Site};
use crate::compiler::job::{Job, Reading};
use crate::compiler::program::Program;
use crate::compiler::{NotMeasured, tsc_output};
use crate::tree::path;
use crate::tsconfig::{Manifest, Packages, Version};

pub(super) const KIND: Kind =
    Kind { name: "tsc", is_needed: |_| true, packages: &["typescript"], find, is_like_tsc: true, run };

/// Options that would hide errors, add to the output, or never let the run end.
const TURNED_OFF: [&str; 9] = [
    "noCheck",
    "watch",
    "explainFiles",
    "traceResolution",
    "diagnostics",
    "extendedDiagnostics",
    "listEmittedFiles",
    "noEmitOnError",
    "listFilesOnly",
];
const UNSET: [&str; 3] = ["generateTrace", "generateCpuProfile", "locale"];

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
    let mut command = job.start(&job.checker.program, job.node_in_mirror()?);
    add_arguments(&mut command, job);
    tsc_output::read(&job.run(command)?, job)
}

/// For a check that lists its files, so that an empty one can be told, and writes only where it is told to.
pub(super) fn add_arguments(command: &mut Command, job: &Job) {
    let (config, mirror) = (job.config, job.mirror);
    command.args(["-p", &job.config_path(), "--pretty", "false", "--listFiles"]);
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
    // A trial's edit may have set any of these, so they do not go by the config as it was read.
    command.args(["--incremental", "--tsBuildInfoFile", &job.tools.runner.scratch_file("tsbuildinfo")]);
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
