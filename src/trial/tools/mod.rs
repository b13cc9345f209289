//! The project's tools other than its compiler: formatters, linters, and tools that turn types into code.

mod formatters;
mod linters;
mod type_readers;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use type_readers::TypeReaders;

use super::{Engine, ErrorId, Overlay};
use crate::compiler::{NotMeasured, ToolOutput, ToolRun};
use crate::tree::path;
use crate::tsconfig::Manifest;

/// The name of a formatter, a file, and the hash of that file's contents.
type FormatterInput = (&'static str, String, u64);

/// The tools are slow, so their answers are kept for the whole command.
#[derive(Default)]
pub(super) struct ToolCache {
    type_readers: OnceLock<TypeReaders>,
    /// What a formatter made of a file, unless it failed.
    formatted: Mutex<BTreeMap<FormatterInput, Option<Vec<u8>>>>,
    /// By linter and file, the problems of the file on disk.
    old_problems: Mutex<BTreeMap<(&'static str, String), Vec<ErrorId>>>,
}

/// A command of an installed package that takes a list of files.
struct Tool {
    name: &'static str,
    package: &'static str,
    arguments: &'static [&'static str],
    /// The tool starts in the nearest folder that has a file whose name begins with one of these. Spaces separate them.
    config_prefixes: &'static str,
    /// Configs with this prefix cascade, and the paths in them start where a script runs the tool.
    cascading_prefix: Option<&'static str>,
    /// Whether it runs without a config file, if a package.json depends on it.
    has_defaults: bool,
    reads_types: bool,
}

impl Tool {
    /// Gives the folder in which the project runs this tool on a file, if it does.
    fn folder_for(&self, engine: &Engine, file: &str) -> Option<String> {
        let (packages, folder) = (&engine.loader.packages, path::folder_of(file));
        let is_config = |name: &str| self.config_prefixes.split(' ').any(|start| name.starts_with(start));
        let configured = packages.folders_up(folder).find(|it| !engine.tree.entries_named(it, &is_config).is_empty());
        let declaring = || packages.manifests_up(folder).find(|it| it.dependency(self.package).is_some());
        let by_default = || declaring().filter(|it| self.has_defaults || it.json.get("eslintConfig").is_some());
        let is_flat = |name: &str| is_config(name) && self.cascading_prefix.is_none_or(|it| !name.starts_with(it));
        let cascades = |it: &&str| engine.tree.entries_named(it, &is_flat).is_empty();
        let has_script = |it: &Arc<Manifest>| it.script_lines().any(|line| line.contains("lint"));
        let with_script = configured.filter(cascades).and_then(|it| packages.manifests_up(it).find(has_script));
        with_script
            .map(|it| it.folder.clone())
            .or(configured.map(str::to_owned))
            .or_else(|| Some(by_default()?.folder.clone()))
    }

    /// Runs the tool on those of the files that it serves, once for each folder that it starts in.
    fn run<T: Send>(
        &self,
        engine: &Engine,
        overlay: &Overlay,
        files: &[&str],
        read: impl Fn(&str, ToolOutput) -> Result<T, NotMeasured> + Sync,
    ) -> Vec<T> {
        let measurable = |config: &&str| engine.checks.checker(config).is_ok();
        let fallback = engine.report.projects.iter().map(|project| project.path()).find(measurable);
        let mut groups: BTreeMap<(String, &str), Vec<&str>> = BTreeMap::new();
        for file in files {
            let config = engine.config_of(file).filter(|_| self.reads_types).filter(measurable).or(fallback);
            if let Some(key) = self.folder_for(engine, file).zip(config) {
                groups.entry(key).or_default().push(file);
            }
        }
        let contents = if groups.is_empty() { BTreeMap::new() } else { overlay.contents() };
        let run = |((folder, config), files): ((String, &str), Vec<&str>)| {
            let Some(package) = engine.checks.installed().resolve(self.package, &folder) else {
                engine.warn(format!("{} is not installed, so it has not seen the edits", self.name));
                return None;
            };
            let Self { arguments, reads_types, .. } = *self;
            let run = ToolRun { package: &package, arguments, folder: &folder, files: &files, config, reads_types };
            let result = engine.checks.run_tool(&contents, &run).and_then(|output| read(&folder, output));
            result.inspect_err(|why| engine.warn(self.failure(why))).ok()
        };
        engine.checks.in_turns(Vec::from_iter(groups), run).into_iter().flatten().collect()
    }

    fn failure(&self, why: &NotMeasured) -> String {
        let cause = match why {
            NotMeasured::Crashed { last_line: Some(words), .. } | NotMeasured::UnknownOutput(words) => words.clone(),
            other => other.to_string().replace("the compiler", "it"),
        };
        format!("{} could not check the edits, so run it yourself: {cause}", self.name)
    }
}
