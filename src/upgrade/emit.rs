//! Finds the flags that would change what a project's code does. Such a flag is never free.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::Reason;
use crate::compiler::{NotMeasured, Trial, both};
use crate::support::Memo;
use crate::support::words::{is_in_word, is_listed, occurrences};
use crate::syntax::is_declaration_file;
use crate::trial::proofs::differing_files;
use crate::trial::{Engine, Overlay, emit_options};
use crate::tsconfig::{Config, Flag, FlagSet, Flags, Manifest};
use crate::workspace::File;

/// These tools compile with a config's options even if it says `noEmit`.
const COMPILING_TOOLS: &str = "ts-node ts-jest ts-loader @nestjs/cli @angular/core @rollup/plugin-typescript \
    rollup-plugin-typescript2 gulp-typescript tsup @swc/core";

type Files = BTreeSet<String>;

/// Compares what configs emit from one version of the sources, with and without a flag.
pub struct EmitCheck<'a> {
    engine: &'a Engine<'a>,
    sources: Overlay,
    const_enums: OnceLock<BTreeSet<String>>,
    /// Configs that emit the same files with the same options share a result.
    results: Memo<(Flag, Files, String), Result<bool, NotMeasured>>,
}

impl<'a> EmitCheck<'a> {
    pub fn new(engine: &'a Engine<'a>, sources: Overlay) -> Self {
        Self { engine, sources, const_enums: OnceLock::new(), results: Memo::default() }
    }

    /// Tells why a config must not gain a flag, if there is a reason.
    pub fn objection(&self, config: &Config, flag: Flag) -> Option<Reason> {
        let checks = self.engine.checks;
        if flag == Flag::ISOLATED_MODULES && checks.relies_on_ts_jest(&config.path) {
            return Some(Reason::StopsTsJest);
        }
        match self.changes_javascript(config, flag) {
            Ok(changes) => changes.then_some(Reason::ChangesEmit),
            // A config that cannot be checked either keeps its options, and does not block the others.
            Err(why) if why.is_broken_already() || checks.baseline(&config.path).is_err() => None,
            Err(why) => Some(Reason::NotMeasured(why.to_string())),
        }
    }

    /// Whether a flag changes the JavaScript of a config, or of one that would inherit the flag from it.
    pub fn changes_any_build(&self, config: &Config, flag: Flag) -> bool {
        let extending = self.engine.checks.configs_extending(&config.path).into_iter();
        let inherits = |other: &&Config| {
            other.boolean(flag.name()) == config.boolean(flag.name()) && !Flags::of(other).surely_safe().contains(flag)
        };
        let others = extending.filter_map(|other| self.engine.checks.config(other)).filter(inherits);
        [config].into_iter().chain(others).any(|config| self.changes_javascript(config, flag) == Ok(true))
    }

    fn changes_javascript(&self, config: &Config, flag: Flag) -> Result<bool, NotMeasured> {
        if flag == Flag::VERBATIM_MODULE_SYNTAX {
            return Ok(true);
        }
        let files = self.files_at_risk(config, flag);
        if files.is_empty() || !self.is_compiled(config) {
            return Ok(false);
        }
        self.results.get_or(&(flag, files.clone(), emit_options(config)), || self.compare(&config.path, flag, files))
    }

    /// A file in which the flag causes an error is left out, since it will be edited.
    fn compare(&self, config: &str, flag: Flag, files: Files) -> Result<bool, NotMeasured> {
        let checks = self.engine.checks;
        let today = Trial { edits: self.sources.contents(), only: Some(files), ..Trial::default() };
        let raised = Trial { flags: [(config.to_owned(), FlagSet::of(flag))].into(), ..today.clone() };
        let (before, after) = both(|| checks.javascript(&today, config), || checks.javascript(&raised, config));
        let (before, after) = (before?, after?);
        let differing = differing_files(&before, &after);
        if differing.is_empty() || flag != Flag::ISOLATED_MODULES {
            return Ok(!differing.is_empty());
        }
        let only = Some(differing.iter().map(|file| (*file).to_owned()).collect());
        let checked = checks.check_one(&Trial { only, ..raised }, config)?;
        let is_about_types = |code: u32| matches!(code, 1205 | 1272 | 1448);
        let will_be_edited =
            |file: &str| checked.errors.iter().any(|it| it.file == file && is_about_types(it.code.number()));
        Ok(differing.into_iter().any(|file| !will_be_edited(file)))
    }

    /// Gives the files whose JavaScript a flag can change.
    fn files_at_risk(&self, config: &Config, flag: Flag) -> Files {
        let (engine, has_metadata) = (self.engine, config.boolean("emitDecoratorMetadata") == Some(true));
        let names_const_enum = |file: &File| {
            let const_enums = self.const_enums.get_or_init(|| const_enums(engine));
            let is_in = |text: &str| const_enums.iter().any(|name| occurrences(text, name).next().is_some());
            !const_enums.is_empty() && engine.source(&file.path).is_some_and(|source| is_in(source.text()))
        };
        let is_at_risk: &dyn Fn(&File) -> bool = match flag.name() {
            "isolatedModules" => &|file| file.scan.syntax.types.is_script || has_metadata || names_const_enum(file),
            // A module is in strict mode already. A test runner treats its files as modules.
            "alwaysStrict" => &|file| file.scan.syntax.types.is_script && file.is_source(),
            "strictNullChecks" if has_metadata => &|_| true,
            _ => return Files::new(),
        };
        // A side config, such as one for a production build, compiles files that another config governs.
        let is_compiled = |file: &&File| {
            !is_declaration_file(&file.path)
                && (engine.config_of(&file.path) == Some(&config.path) || engine.checks.sees(&config.path, &file.path))
        };
        let compiled = engine.report.files.iter().filter(is_compiled);
        compiled.filter(|file| is_at_risk(file)).map(|file| file.path.clone()).collect()
    }

    fn is_compiled(&self, config: &Config) -> bool {
        let has_tool = |manifest: Arc<Manifest>| {
            let names = ["dependencies", "devDependencies"].iter().filter_map(|key| manifest.json[key].as_object());
            names.flat_map(|all| all.keys()).any(|name| is_listed(name, COMPILING_TOOLS))
        };
        ["noEmit", "emitDeclarationOnly"].iter().all(|name| config.boolean(name) != Some(true))
            || self.engine.checks.forces_emit(&config.path)
            || self.engine.loader.packages.manifests_up(config.folder()).any(has_tool)
    }
}

/// Gives the name of every `const enum` in the repository.
fn const_enums(engine: &Engine) -> BTreeSet<String> {
    let in_file = |file: &File| {
        let source = engine.source(&file.path)?;
        let text = source.text();
        let starts = occurrences(text, "enum").filter(|at| text[..*at].trim_end().ends_with("const"));
        let names = starts.filter_map(|at| text[at + "enum".len()..].trim_start().split(|it| !is_in_word(it)).next());
        Some(Vec::from_iter(names.filter(|name| !name.is_empty()).map(str::to_owned)))
    };
    engine.report.files.iter().filter_map(in_file).flatten().collect()
}
