//! Scripts that put questions to a project's compiler through its API. `api/project.mjs` is what they import.

use std::{fs, io};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::mirror::failure;
use super::process::shortened;
use super::{Checks, Mirror, NotMeasured, Trial};
use crate::tree::path;

/// A module's path below `src`, by which relative imports find it, and its text.
pub type Module = (&'static str, &'static str);

/// Embeds JavaScript modules by their paths below `src`.
macro_rules! modules {
    ($($path:literal),+ $(,)?) => {
        &[$(($path, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/", $path)))),+]
    };
}
pub(crate) use modules;

const ADAPTER: &[Module] = modules!["compiler/api/project.mjs", "compiler/api/classic.mjs", "compiler/api/native.mjs"];

impl Checks<'_> {
    /// Runs the first of `script`'s modules on a config in the mirror, and gives its answer, with real paths.
    /// Paths in the question must be the mirror's.
    pub fn ask<Question: Serialize, Answer: DeserializeOwned>(
        &self,
        trial: &Trial,
        config: &str,
        script: &[Module],
        question: impl FnOnce(&Mirror) -> Question,
    ) -> Result<Answer, NotMeasured> {
        let folder = self.tools.runner.scratch_file("modules");
        write_modules(&folder, ADAPTER.iter().chain(script)).map_err(|error| failure("a script", &error))?;
        let start = format!("import \"./{}/{}\";", path::name_of(&folder), script[0].0);
        let input = |mirror: &Mirror| serde_json::to_vec(&question(mirror)).unwrap_or_default();
        let printed = self.run_script(trial, config, &start, input);
        let _ = fs::remove_dir_all(&folder);
        let printed = printed?;
        // Whatever else was loaded into Node may have printed too.
        let last = printed.lines().next_back().unwrap_or_default();
        match serde_json::from_str(last) {
            Ok(Reply::Answer(answer)) => Ok(answer),
            Ok(Reply::BadConfig(error)) => Err(NotMeasured::OptionError(error)),
            Ok(Reply::NoApi(cause)) => Err(NotMeasured::CannotRun { program: "the compiler's API".to_owned(), cause }),
            Err(_) => Err(NotMeasured::UnknownOutput(shortened(last))),
        }
    }
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
enum Reply<Answer> {
    Answer(Answer),
    BadConfig(String),
    NoApi(String),
}

fn write_modules<'a>(folder: &str, modules: impl Iterator<Item = &'a Module>) -> io::Result<()> {
    for (name, text) in modules {
        let file = path::join(folder, name);
        fs::create_dir_all(path::folder_of(&file))?;
        fs::write(file, text)?;
    }
    Ok(())
}
