//! What every trial of one command shares: the tree, its audit, its checkers and the texts of its files.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use oxc_ast::ast::Program;
use rayon::prelude::*;

use super::overlay::Version;
use super::tools::ToolCache;
use super::{Fix, Overlay, SkipReason, Skipped};
use crate::audit::{Report, Request, audit};
use crate::compiler::{Checks, Diagnostic, NotMeasured, Results};
use crate::edit::Edit;
use crate::rules::Scanner;
use crate::support::{Error, Memo, Result, lock};
use crate::syntax::{Language, is_declaration_file, with_program};
use crate::tree::lines::Lines;
use crate::tree::{self, Tree, path};
use crate::tsconfig::document::strings;
use crate::tsconfig::{Config, Loader, Manifest};
use crate::workspace::{File, Project, Role};

/// The checks beyond the compiler that the user asked for.
#[derive(Default)]
pub struct Safeguards {
    pub runs_formatter: bool,
    pub runs_linter: bool,
    /// The `--verify` commands.
    pub commands: Vec<String>,
    /// The folder in which the commands start.
    pub folder: String,
}

pub struct Engine<'a> {
    pub tree: &'a dyn Tree,
    pub request: &'a Request,
    /// The audit of the tree as it is on disk.
    pub report: &'a Report,
    pub checks: &'a Checks<'a>,
    pub safeguards: &'a Safeguards,
    pub loader: Loader<'a>,
    /// Each file is read once, so that all edits and the final write speak of the same bytes.
    sources: Memo<String, Option<Arc<Version>>>,
    pub(super) tool_cache: ToolCache,
    warnings: Mutex<BTreeSet<String>>,
}

impl<'a> Engine<'a> {
    pub fn new(
        tree: &'a dyn Tree,
        request: &'a Request,
        report: &'a Report,
        checks: &'a Checks<'a>,
        safeguards: &'a Safeguards,
    ) -> Self {
        let (sources, tool_cache, warnings) = Default::default();
        let loader = Loader::new(tree, &request.scope.top);
        Self { tree, request, report, checks, safeguards, loader, sources, tool_cache, warnings }
    }

    pub fn file(&self, path: &str) -> Option<&'a File> {
        let files = &self.report.files;
        files.binary_search_by(|file| file.path.as_str().cmp(path)).ok().map(|at| &files[at])
    }

    /// Gives the project that governs a file.
    pub fn project_of(&self, path: &str) -> Option<&'a Project> {
        Some(&self.report.projects[self.file(path)?.project()?])
    }

    /// Gives the index of the project that a config defines.
    pub fn project_index(&self, config: &str) -> Option<usize> {
        self.report.projects.iter().position(|project| project.path() == config)
    }

    pub fn config_of(&self, path: &str) -> Option<&'a str> {
        self.project_of(path).map(Project::path)
    }

    /// A search asks only these configs at first. Others, such as one for each module format, mostly agree with them.
    pub fn governing_configs(&self) -> BTreeSet<String> {
        let projects: BTreeSet<usize> = self.report.files.iter().filter_map(File::project).collect();
        projects.into_iter().map(|project| self.report.projects[project].path().to_owned()).collect()
    }

    /// Gives the configs outside a focus, without those that check just as one in it does.
    pub fn other_configs(&self, focus: &BTreeSet<String>, is_alike: impl Fn(&str, &str) -> bool) -> BTreeSet<String> {
        let is_repeat = |config: &str| self.checks.twin_of(config).is_some_and(|twin| is_alike(config, twin));
        self.checks
            .configs()
            .filter(|config| !focus.contains(*config) && !is_repeat(config))
            .map(str::to_owned)
            .collect()
    }

    /// Gives the configs whose JavaScript is compared: the governing ones, and each that emits some file differently.
    pub fn emitting_configs(&self) -> BTreeSet<String> {
        let of_config = |config| Some((config, emit_options(self.checks.config(config)?)));
        let options: BTreeMap<&str, String> = self.checks.configs().filter_map(of_config).collect();
        let mut configs = self.governing_configs();
        for config in self.checks.configs() {
            let alike =
                Vec::from_iter(configs.iter().filter(|other| options.get(other.as_str()) == options.get(config)));
            let is_new = |file: &str| self.file(file).is_some() && !alike.iter().any(|it| self.checks.sees(it, file));
            if self.checks.files_of(config).any(is_new) {
                configs.insert(config.to_owned());
            }
        }
        configs
    }

    /// Gives the configs that read a file, themselves or through the declarations of another.
    pub fn configs_reached_by(&self, file: &str) -> BTreeSet<&'a str> {
        let seeing: Vec<&str> = self.checks.configs_seeing(file).into_iter().chain(self.config_of(file)).collect();
        // A test that exports and declares nothing adds nothing to its project's declarations.
        let is_plain_test = self.file(file).is_some_and(|it| it.role == Role::Test)
            && self.source(file).is_some_and(|it| !it.text().contains("export") && !it.text().contains("declare"));
        let downstream = seeing.iter().filter(|_| !is_plain_test).flat_map(|config| self.checks.downstream_of(config));
        downstream.chain(seeing.iter().copied()).collect()
    }

    /// Whether people write the file, and it really lies in the audited folder, where a link might not lead.
    pub fn is_editable(&self, path: &str) -> bool {
        self.file(path).is_some_and(|file| file.role != Role::Generated)
            && self.tree.real_path(path).is_some_and(|real| self.request.scope.holds(&real))
    }

    /// Gives the package that publishes a file. Such a package has a name and is not private, and tests are left out.
    pub fn publisher(&self, path: &str) -> Option<Arc<Manifest>> {
        self.file(path).filter(|file| file.role != Role::Test)?;
        let manifest = self.loader.packages.nearest_manifest(path::folder_of(path))?;
        (manifest.name().is_some() && manifest.json["private"] != true).then_some(manifest)
    }

    /// Whether a file's package has its users compile the source, which they do with flags of their own.
    pub fn is_shipped_as_source(&self, path: &str) -> bool {
        fn has_source(entry: &serde_json::Value) -> bool {
            // A custom condition, such as `source`, is for the package's own development.
            let is_for_users =
                |key: &str| key.starts_with('.') || ["types", "import", "require", "default"].contains(&key);
            let is_source = |file: &str| {
                matches!(Language::of(file), Some(Language::TypeScript | Language::Tsx)) && !is_declaration_file(file)
            };
            match entry.as_object() {
                Some(entries) => entries.iter().any(|(key, entry)| is_for_users(key) && has_source(entry)),
                None => entry.as_str().into_iter().chain(strings(entry)).any(is_source),
            }
        }
        self.publisher(path).is_some_and(|manifest| {
            let (json, replaced) = (&manifest.json, &manifest.json["publishConfig"]);
            let entry = |key: &str| replaced.get(key).or(json.get(key));
            replaced.get("directory").is_none()
                && ["exports", "types", "typings", "main"].into_iter().find_map(entry).is_some_and(has_source)
        })
    }

    /// Gives a file as it is on disk.
    pub fn source(&self, file: &str) -> Option<Arc<Version>> {
        self.sources.get_or(file, || self.tree.read(file).ok().map(|bytes| Arc::new(Version::on_disk(bytes))))
    }

    /// Gives a file as an overlay has it.
    pub fn version(&self, overlay: &Overlay, file: &str) -> Option<Arc<Version>> {
        overlay.files.get(file).cloned().or_else(|| self.source(file))
    }

    /// Runs `work` on the syntax tree of a file on disk. It gives `None` if the file cannot be read or parsed.
    pub fn with_program<T>(&self, file: &str, work: impl FnMut(&Program) -> T) -> Option<T> {
        with_program(self.source(file)?.text(), Language::of(file)?, work).ok()
    }

    pub fn line_of(&self, file: &str, offset: usize) -> u32 {
        self.source(file).map_or(1, |source| Lines::new(source.text()).line(offset))
    }

    /// Applies fixes whose offsets count in the texts of `base`.
    pub fn apply(&self, base: &Overlay, fixes: &[&Fix]) -> Overlay {
        let edited = Fix::by_file(fixes).into_par_iter().filter_map(|(file, own)| {
            let edits: Vec<&Edit> = own.iter().flat_map(|fix| &fix.edits).collect();
            Some((file.to_owned(), Arc::new(self.version(base, file)?.with_edits(&edits))))
        });
        let mut overlay = base.clone();
        overlay.files.extend(edited.collect::<Vec<_>>());
        overlay
    }

    /// Gives files new contents.
    pub fn replace(&self, base: &Overlay, contents: impl IntoIterator<Item = (String, Vec<u8>)>) -> Overlay {
        let mut overlay = base.clone();
        for (file, bytes) in contents {
            let replaced = self.version(base, &file).map(|version| Arc::new(version.with_bytes(bytes)));
            overlay.files.extend(replaced.map(|version| (file, version)));
        }
        overlay
    }

    pub fn audit_with(&self, overlay: &Overlay) -> Report {
        audit(&tree::Overlay { base: self.tree, files: &overlay.contents() }, &Scanner::brief(), self.request)
    }

    pub fn skipped(&self, fix: &Fix, reason: &SkipReason) -> Skipped {
        Skipped { reason: reason.clone(), file: fix.file.clone(), line: self.line_of(&fix.file, fix.target) }
    }

    /// What an unresolved import names is `any`, which hides errors.
    pub fn unresolved_imports(results: &Results) -> Vec<Diagnostic> {
        let errors = results.values().flatten().flat_map(|checked| &checked.errors);
        Vec::from_iter(errors.filter(|error| error.is_unresolved_import()).cloned().collect::<BTreeSet<_>>())
    }

    /// Adds a sentence to the summary. Its paths start from the audited folder.
    pub fn warn(&self, warning: String) {
        lock(&self.warnings).insert(warning);
    }

    pub fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).iter().cloned().collect()
    }
}

/// Gives the options that decide how types show in a config's JavaScript, as text to compare.
pub fn emit_options(config: &Config) -> String {
    const OPTIONS: &str = "emitDecoratorMetadata experimentalDecorators verbatimModuleSyntax isolatedModules \
        importsNotUsedAsValues preserveValueImports preserveConstEnums moduleDetection jsx jsxFactory";
    let has_metadata = config.boolean("emitDecoratorMetadata") == Some(true);
    let names = OPTIONS.split_whitespace().chain(["strict", "strictNullChecks"].into_iter().filter(|_| has_metadata));
    names.filter_map(|name| Some(format!("{name}={};", config.option(name)?.value))).collect()
}

/// Fails if there are configs and none has a compiler.
pub fn require_compiler<'c>(checks: &Checks, configs: impl Iterator<Item = &'c str>) -> Result<()> {
    let install = |config| match checks.checker(config) {
        Err(NotMeasured::NoCompiler { install }) => Some(install),
        _ => None,
    };
    match configs.map(install).collect::<Option<Vec<_>>>().unwrap_or_default().first() {
        Some(install) => Err(Error::new(
            "no TypeScript compiler is installed, and counting errors takes one",
            format!("Run {install}, or name a compiler with --tsc PATH."),
        )),
        None => Ok(()),
    }
}
