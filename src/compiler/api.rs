//! The JavaScript that a worker runs, and scripts that put questions to a project's compiler through its API.

use std::{fs, io};

use super::mirror::failure;
use super::{NotMeasured, Runner};
use crate::tree::path;

/// A module's path below `src`, by which relative imports find it, and its text.
pub type Module = (&'static str, &'static str);

/// Embeds JavaScript modules by their paths below `src`. The first is the entry point.
macro_rules! modules {
    ($($path:literal),+ $(,)?) => {
        &[$(($path, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/", $path)))),+]
    };
}
pub(crate) use modules;

pub(super) const WORKER: &[Module] = modules![
    "compiler/api/worker.mjs",
    "compiler/api/protocol.mjs",
    "compiler/api/classic/angular.mjs",
    "compiler/api/classic/compiler.mjs",
    "compiler/api/classic/iterations.mjs",
    "compiler/api/classic/programs.mjs",
    "compiler/api/classic/project.mjs",
    "compiler/api/classic/results.mjs",
    "compiler/api/native/compiler.mjs",
    "compiler/api/native/project.mjs",
];
/// Every script may import these.
const HELPERS: &[Module] = modules!["compiler/api/project.mjs", "compiler/api/types.mjs"];

/// Writes the modules to the temporary folder, once, and gives the path of the entry point.
pub(super) fn entry_point(runner: &Runner, modules: &[Module]) -> Result<String, NotMeasured> {
    runner.scripts.get_or(&modules[0].0, || {
        let folder = runner.scratch_file("modules");
        let write = |(name, text): &Module| -> io::Result<()> {
            let file = path::join(&folder, name);
            fs::create_dir_all(path::folder_of(&file))?;
            fs::write(file, text)
        };
        HELPERS.iter().chain(modules).try_for_each(write).map_err(|error| failure("a script", &error))?;
        Ok(path::join(&folder, modules[0].0))
    })
}
