//! `config --format json`.

use schemars::JsonSchema;
use serde::Serialize;

use super::shared::{self, CompilerOption, Object, Problem, SCHEMA_VERSION};
use crate::report::content::ConfigReport;
use crate::score::rounded;
use crate::tsconfig::traps;

/// Paths are relative to the working folder.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Document {
    schema_version: u32,
    path: String,
    typescript: String,
    typescript_source: String,
    options: Object<CompilerOption>,
    /// The config's root files.
    files: Vec<String>,
    bases: Vec<String>,
    references: Vec<String>,
    presets: Vec<Preset>,
    traps: Vec<Trap>,
    problems: Vec<Problem>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Preset {
    name: String,
    score: f64,
    max_score: f64,
    missing: Vec<&'static str>,
}

/// A setting that looks safer than it is.
#[derive(Serialize, JsonSchema)]
struct Trap {
    flag: &'static str,
    path: String,
    line: u32,
    message: String,
}

impl Document {
    pub fn of(sheet: &ConfigReport) -> Self {
        let ConfigReport { project, view, .. } = *sheet;
        let mut files: Vec<String> = sheet.files.iter().map(|file| view.path(file)).collect();
        files.sort();
        let presets = sheet.presets().into_iter().map(|preset| {
            let (share, missing) = (sheet.protection(&preset), sheet.missing(&preset).names());
            Preset { name: preset.name, score: rounded(share.low), max_score: rounded(share.high), missing }
        });
        let traps = traps(&project.flags).into_iter().map(|trap| Trap {
            flag: trap.flag.name(),
            path: view.path(&trap.location.file),
            line: trap.location.line,
            message: trap.message,
        });
        Self {
            schema_version: SCHEMA_VERSION,
            path: view.path(project.path()),
            typescript: project.compiler.exact.clone(),
            typescript_source: project.compiler.source(|file| view.path(file)),
            options: shared::options(&project.config, &project.flags, view),
            files,
            bases: project.config.bases.iter().map(|base| view.path(base)).collect(),
            references: project.config.references.iter().map(|reference| view.path(reference)).collect(),
            presets: presets.collect(),
            traps: traps.collect(),
            problems: shared::problems(sheet.problems, view),
        }
    }
}
