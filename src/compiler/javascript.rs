//! The JavaScript that a project's compiler emits with the project's options.

use std::collections::BTreeMap;
use std::fs;

use serde_json::Value;

use super::NotMeasured;
use super::job::Job;
use super::mirror::take_output;
use super::worker::Task;
use crate::tree::path;
use crate::tsconfig::Version;

/// The emitted text of each source file, by the file's real path. It has no comments.
pub type JavaScript = BTreeMap<String, String>;

/// These would write something else than one JavaScript file for each source, or write it elsewhere.
const TURNED_OFF: &str = "noEmit noEmitOnError emitDeclarationOnly declaration declarationMap isolatedDeclarations \
    composite incremental sourceMap inlineSourceMap inlineSources";
const UNSET: &str = "declarationDir outFile tsBuildInfoFile mapRoot sourceRoot generateTrace";
/// The extensions of an emitted file's possible sources, by its own.
const SOURCES: [(&str, &str); 4] =
    [("js", "ts tsx js jsx"), ("jsx", "tsx jsx"), ("mjs", "mts mjs"), ("cjs", "cts cjs")];

pub(super) fn emit(job: &Job) -> Result<JavaScript, NotMeasured> {
    if job.checker.has_worker && job.checker.version.0 < 7 {
        let emitted: JavaScript = job.request(&Task::Emit { files: job.selection() })?;
        return Ok(emitted.into_iter().map(|(file, text)| (job.mirror.real(&file), text)).collect());
    }
    let folder = job.tools.runner.scratch_file("js");
    let mut options: Vec<(&str, Value)> = vec![
        ("outDir", folder.clone().into()),
        // The output then repeats each source's real path.
        ("rootDir", job.mirror.prefix().into()),
        ("removeComments", true.into()),
    ];
    for (names, value) in [(TURNED_OFF, Value::Bool(false)), (UNSET, Value::Null)] {
        let set = names.split_whitespace().filter(|name| job.config.option(name).is_some());
        options.extend(set.map(|name| (name, value.clone())));
    }
    options.extend((job.checker.version >= Version(5, 6)).then(|| ("noCheck", true.into())));
    options.extend(job.flag_options());
    let mut command = job.start(&job.checker.program, job.node_in_mirror()?)?;
    job.add_options(&mut command, &options)?;
    // Errors do not stop the compiler from emitting, so only a missing output is a failure.
    let finished = job.run(command)?;
    let output = take_output(&folder, |_| true).into_iter();
    let emitted: JavaScript = output.filter_map(|(file, text)| Some((source_of(job, &file)?, text))).collect();
    if emitted.is_empty() && !finished.status.success() { Err(finished.failure()) } else { Ok(emitted) }
}

/// Finds the real path of an emitted file's source. `emitted` is the file's path below the output folder.
fn source_of(job: &Job, emitted: &str) -> Option<String> {
    let (stem, extension) = emitted.rsplit_once('.')?;
    let (_, extensions) = SOURCES.iter().find(|(own, _)| *own == extension)?;
    let mut sources = extensions.split(' ').map(|it| path::join(job.mirror.prefix(), &format!("{stem}.{it}")));
    sources.find(|source| fs::exists(source).unwrap_or(false)).map(|source| job.mirror.real(&source))
}
