//! How a package sets up ts-jest, which checks the types of each test and of all that the test imports.

use nodejs_semver::{Range, Version as PackageVersion};
use regex::Regex;
use serde_json::{Map, Value, json};

use super::arguments::{option, program_name};
use super::js_config::{self, Helpers};
use super::shell;
use crate::support::words::is_listed;
use crate::tree::{Tree, path};
use crate::tsconfig::document::strings;
use crate::tsconfig::{Loader, Packages, Version};

const CONFIG_ENDINGS: [&str; 7] = ["js", "ts", "mjs", "mts", "cjs", "cts", "json"];
const DEFAULT_TESTS: [&str; 2] = ["**/__tests__/**/*.?([mc])[jt]s?(x)", "**/?(*.)+(spec|test).?([mc])[jt]s?(x)"];
const TYPESCRIPT_FILES: &str = r"^.+\.tsx?$";
/// From this release on, `isolatedModules` in the tsconfig stops ts-jest from checking types.
const READS_ISOLATED_MODULES: &str = ">=29.3.0";
/// This package wraps ts-jest.
const ANGULAR_PRESET: &str = "jest-preset-angular";
const MAX_PROJECT_DEPTH: usize = 2;

const HELPERS: Helpers = Helpers {
    package: |name| {
        let presets = ["defaults", "defaultsESM", "jsWithTs", "jsWithTsESM", "jsWithBabel", "jsWithBabelESM"];
        name.starts_with("ts-jest/presets").then(|| presets.map(|name| (name, preset(None))).into_iter().collect())
    },
    call: |name, arguments| {
        let is_preset = ["createDefault", "createJsWith"].iter().any(|start| name.starts_with(start));
        let for_angular =
            || is_listed(name, "createCjsPreset createEsmPreset").then(|| angular_preset(arguments.first()));
        (is_preset && name.ends_with("Preset")).then(|| preset(arguments.first())).or_else(for_angular)
    },
};

/// One jest config, or one of its `projects`, that hands TypeScript files to ts-jest.
#[derive(Clone, Debug)]
pub struct TsJest {
    /// The jest config, which may be a package.json.
    pub file: String,
    /// Jest's `rootDir`.
    pub root: String,
    /// The config whose options ts-jest uses. It ignores that config's `files`, `include` and `exclude`.
    pub tsconfig: Option<String>,
    /// The compiler options that the jest config sets on top of the tsconfig.
    pub compiler_options: Map<String, Value>,
    /// Whether ts-jest's own options turn the check off: `diagnostics` or `isolatedModules`.
    pub is_turned_off: bool,
    /// Whether the tsconfig, with `compiler_options`, has `isolatedModules`.
    pub has_isolated_modules: bool,
    /// Whether this release of ts-jest stops checking when the tsconfig has `isolatedModules`.
    pub reads_isolated_modules: bool,
    /// False if a part of the config needs code to run. Jest's defaults then stand in for that part.
    pub is_certain: bool,
    roots: Vec<String>,
    tests: Patterns,
    ignored: Patterns,
    /// `diagnostics.exclude`
    unreported: Patterns,
}

/// Two setups are the same if they come from the same place.
impl PartialEq for TsJest {
    fn eq(&self, other: &Self) -> bool {
        (&self.file, &self.root) == (&other.file, &other.root)
    }
}

impl Eq for TsJest {}

impl TsJest {
    /// The setups of the package in `folder`: its default jest config, and each config that its scripts name.
    pub fn of_package(loader: &Loader, folder: &str) -> Vec<Self> {
        let manifest = loader.packages.manifest(folder);
        let scripts = manifest.iter().flat_map(|it| it.script_lines());
        let mut files = Vec::from_iter(default_config(&loader.packages, folder));
        for script in scripts.filter(|script| script.contains("jest")) {
            for call in shell::calls(script, shell::Options::default()) {
                let arguments = call.words.iter().position(|word| program_name(word) == "jest");
                let named = arguments.and_then(|at| option(&call.words[at..], "-c --config"));
                let file = named.map(|named| path::join(folder, named));
                files.extend(file.filter(|file| !files.contains(file) && loader.tree.is_file(file)));
            }
        }
        files.iter().flat_map(|file| Self::of_config(loader, file, folder)).collect()
    }

    /// The setups in one jest config, when jest is started in `folder`.
    pub fn of_config(loader: &Loader, file: &str, folder: &str) -> Vec<Self> {
        let mut found = Vec::new();
        Reader { loader, folder, found: &mut found }.file(file, 0);
        found
    }

    /// Whether a type error fails the tests.
    pub fn checks_types(&self) -> bool {
        !(self.is_turned_off || (self.has_isolated_modules && self.reads_isolated_modules))
    }

    /// Whether jest runs the file at this absolute path as a test.
    pub fn is_test(&self, file: &str) -> bool {
        self.roots.iter().any(|root| path::contains(root, file))
            && self.tests.matches(file)
            && !self.ignored.matches(file)
    }

    /// Whether ts-jest reports the errors of this file when a test loads it.
    pub fn reports_errors_in(&self, file: &str) -> bool {
        !self.unreported.matches(file)
    }
}

/// The config that jest finds in `folder` when its command line names none.
pub(super) fn default_config(packages: &Packages, folder: &str) -> Option<String> {
    let mut names = CONFIG_ENDINGS.iter().map(|ending| format!("jest.config.{ending}"));
    let own_file = names.find(|name| packages.tree.has_entry(folder, name)).map(|name| path::child(folder, &name));
    own_file.or_else(|| packages.manifest(folder).filter(|it| it.json.get("jest").is_some()).map(|it| it.path()))
}

/// The jest config in `file`, which may be a package.json.
pub(super) fn read_config(tree: &dyn Tree, file: &str) -> Value {
    let config = js_config::read(tree, file, HELPERS);
    if path::name_of(file) == "package.json" { config["jest"].clone() } else { config }
}

fn preset(options: Option<&Value>) -> Value {
    json!({ "transform": { TYPESCRIPT_FILES: ["ts-jest", options.unwrap_or(&json!({}))] } })
}

fn angular_preset(options: Option<&Value>) -> Value {
    let mut all = Map::from_iter([("tsconfig".to_owned(), json!("<rootDir>/tsconfig.spec.json"))]);
    all.extend(options.and_then(Value::as_object).cloned().unwrap_or_default());
    preset(Some(&all.into()))
}

struct Reader<'r> {
    loader: &'r Loader<'r>,
    /// The folder that jest is started in.
    folder: &'r str,
    found: &'r mut Vec<TsJest>,
}

impl Reader<'_> {
    fn file(&mut self, file: &str, depth: usize) {
        let config = read_config(self.loader.tree, file);
        match config.as_str() {
            Some(named) if depth < MAX_PROJECT_DEPTH => self.file(&path::join(path::folder_of(file), named), depth + 1),
            _ => self.config(&config, file, depth),
        }
    }

    fn config(&mut self, config: &Value, file: &str, depth: usize) {
        let home = path::folder_of(file);
        let root = locate(home, home, config["rootDir"].as_str().unwrap_or("."));
        let Some(projects) = config["projects"].as_array().filter(|_| depth < MAX_PROJECT_DEPTH) else {
            let setup = self.setup(&self.with_preset(config, &root), file, root);
            return self.found.extend(setup);
        };
        for project in projects {
            let Some(pattern) = project.as_str() else {
                self.config(project, file, MAX_PROJECT_DEPTH);
                continue;
            };
            for target in self.expand(&locate(&root, &root, pattern)) {
                let is_file = self.loader.tree.is_file(&target);
                let named = if is_file { Some(target) } else { default_config(&self.loader.packages, &target) };
                named.inspect(|named| self.file(named, MAX_PROJECT_DEPTH));
            }
        }
    }

    /// The paths that a pattern of `projects` stands for.
    fn expand(&self, pattern: &str) -> Vec<String> {
        let Some(wildcard) = pattern.find(['*', '{']) else { return vec![pattern.to_owned()] };
        let base = path::folder_of(&pattern[..=wildcard]);
        let below = |found: Vec<String>, segment: &str| {
            let name = glob(segment);
            let matches = |entry: &str| entry != "node_modules" && name.as_ref().is_some_and(|it| it.is_match(entry));
            found.iter().flat_map(|folder| self.loader.tree.entries_named(folder, &matches)).collect()
        };
        path::segments(&pattern[base.len()..]).fold(vec![base.to_owned()], below)
    }

    /// The config with its preset under it. The config's own transforms come first, as in jest.
    fn with_preset(&self, config: &Value, root: &str) -> Value {
        let Some(written) = config.get("preset") else { return config.clone() };
        let base = written.as_str().map(|name| self.preset_named(name, root)).unwrap_or_default();
        let entries = |value: &Value| value.as_object().cloned().unwrap_or_default();
        let mut merged = entries(&base);
        merged.extend(entries(config));
        for key in ["transform", "globals"].into_iter().filter(|key| config[key].is_object()) {
            let inherited = entries(&base[key]).into_iter().filter(|(name, _)| config[key].get(name).is_none());
            merged.insert(key.to_owned(), entries(&config[key]).into_iter().chain(inherited).collect());
        }
        if base.is_null() {
            js_config::mark_incomplete(&mut merged);
        }
        merged.into()
    }

    fn preset_named(&self, name: &str, root: &str) -> Value {
        let (tree, packages) = (self.loader.tree, &self.loader.packages);
        if name.starts_with(ANGULAR_PRESET) {
            return angular_preset(None);
        }
        if is_ts_jest(name) {
            return preset(None);
        }
        let target = match name.starts_with(['.', '<', '/']) {
            true => Some(locate(root, root, name)),
            false => packages.workspace_package(name, root),
        };
        let in_folder = |folder: &str| js_config::resolve(tree, &path::child(folder, "jest-preset"));
        let file = target.and_then(|target| in_folder(&target).or_else(|| js_config::resolve(tree, &target)));
        file.map(|file| js_config::read(tree, &file, HELPERS)).unwrap_or_default()
    }

    fn setup(&self, config: &Value, file: &str, root: String) -> Option<TsJest> {
        let samples = ["src/a.ts", "src/a.test.ts", "src/a.spec.ts"].map(|name| path::join(&root, name));
        let takes_typescript = |pattern: &str| match Regex::new(pattern) {
            Ok(pattern) => samples.iter().any(|sample| pattern.is_match(sample)),
            Err(_) => pattern.contains("ts"),
        };
        let transforms = config["transform"].as_object()?.iter().filter(|(pattern, _)| !js_config::is_mark(pattern));
        let transformer = transforms.into_iter().find(|(pattern, _)| takes_typescript(pattern))?.1;
        strings(transformer).next().filter(|name| is_ts_jest(name) || *name == ANGULAR_PRESET)?;

        let layers: Vec<&Value> = config["globals"].get("ts-jest").into_iter().chain(transformer.get(1)).collect();
        let setting = |name: &str| layers.iter().rev().find_map(|options| options.get(name));
        let diagnostics = setting("diagnostics").unwrap_or(&Value::Bool(true));
        let compiler_options = setting("tsconfig").and_then(Value::as_object).cloned().unwrap_or_default();
        let tsconfig = match setting("tsconfig").or(setting("tsConfig")).and_then(Value::as_str) {
            Some(written) => Some(locate(&root, self.folder, written)),
            None => {
                let above = self.loader.packages.folders_up(&root);
                above.map(|above| path::child(above, "tsconfig.json")).find(|file| self.loader.tree.is_file(file))
            }
        };
        let in_tsconfig = || self.loader.load(tsconfig.as_ref()?, Version::ASSUMED).boolean("isolatedModules");
        let isolated = compiler_options.get("isolatedModules").and_then(Value::as_bool).or_else(in_tsconfig);

        let globs = |value: &Value| Patterns::read(value, |it| glob(&it.replace("<rootDir>", &escape_glob(&root))));
        let regexes = |value: &Value| {
            Patterns::read(value, |it| Regex::new(&it.replace("<rootDir>", &regex::escape(&root))).ok())
        };
        let tests = config.get("testRegex").map(regexes).or(config.get("testMatch").map(globs));
        let ignored = config.get("testPathIgnorePatterns").map(regexes);
        let unreported = diagnostics.get("exclude").map(globs);
        let is_known = |value: Option<&Value>| value.is_none_or(|value| !value.is_null());
        let is_certain = js_config::is_complete(config)
            && layers.iter().all(|options| js_config::is_complete(options))
            && ["diagnostics", "isolatedModules", "tsconfig"].iter().all(|name| is_known(setting(name)))
            && ["rootDir", "roots"].iter().all(|name| is_known(config.get(name)))
            && [&tests, &ignored, &unreported].iter().all(|patterns| !matches!(patterns, Some(None)));
        let roots: Vec<String> = strings(&config["roots"]).map(|written| locate(&root, &root, written)).collect();
        Some(TsJest {
            file: file.to_owned(),
            is_turned_off: *diagnostics == false
                || diagnostics["warnOnly"] == true
                || setting("isolatedModules").is_some_and(|it| *it == true),
            has_isolated_modules: isolated == Some(true),
            reads_isolated_modules: self.reads_isolated_modules(&root),
            is_certain,
            roots: if roots.is_empty() { vec![root.clone()] } else { roots },
            tests: tests.flatten().or_else(|| globs(&json!(DEFAULT_TESTS))).unwrap_or_default(),
            ignored: ignored.flatten().or_else(|| regexes(&json!("/node_modules/"))).unwrap_or_default(),
            unreported: unreported.flatten().unwrap_or_default(),
            tsconfig,
            compiler_options,
            root,
        })
    }

    /// The installed release decides. With nothing installed, the newest release that package.json allows decides.
    fn reads_isolated_modules(&self, root: &str) -> bool {
        let packages = &self.loader.packages;
        let Ok(readers) = Range::parse(READS_ISOLATED_MODULES) else { return true };
        let installed = packages.installed("ts-jest", root);
        if let Some(version) = installed.and_then(|it| PackageVersion::parse(it.version()?).ok()) {
            return readers.satisfies(&version);
        }
        let declared = packages.manifests_up(root).find_map(|it| Range::parse(it.dependency("ts-jest")?).ok());
        declared.is_none_or(|range| range.allows_any(&readers))
    }
}

fn is_ts_jest(module: &str) -> bool {
    path::segments(module).any(|name| name == "ts-jest")
}

/// Makes absolute a path that starts with `<rootDir>` or is relative to `folder`.
fn locate(root: &str, folder: &str, written: &str) -> String {
    written
        .strip_prefix("<rootDir>")
        .map_or_else(|| path::join(folder, written), |it| path::join(root, &format!("./{it}")))
}

/// Patterns for absolute paths, each with whether it is negated. The last pattern that matches decides.
#[derive(Clone, Debug, Default)]
struct Patterns(Vec<(Regex, bool)>);

impl Patterns {
    /// Gives `None` if one of the patterns is unknown or cannot be compiled.
    fn read(value: &Value, compile: impl Fn(&str) -> Option<Regex>) -> Option<Self> {
        let pattern = |written: &Value| {
            let written = written.as_str()?;
            let negated = written.strip_prefix('!').filter(|rest| !rest.starts_with('('));
            Some((compile(negated.unwrap_or(written))?, negated.is_some()))
        };
        let all = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        all.iter().map(pattern).collect::<Option<_>>().map(Self)
    }

    fn matches(&self, file: &str) -> bool {
        let has_only_negations = || !self.0.is_empty() && self.0.iter().all(|(_, is_negated)| *is_negated);
        let last = self.0.iter().rfind(|(pattern, _)| pattern.is_match(file));
        last.map_or_else(has_only_negations, |(_, is_negated)| !is_negated)
    }
}

fn escape_glob(text: &str) -> String {
    text.chars()
        .flat_map(|letter| "()[]{}*?!+@|,".contains(letter).then_some('\\').into_iter().chain([letter]))
        .collect()
}

/// Compiles one of micromatch's globs. Gives `None` for `!(…)`, which needs a lookahead.
fn glob(pattern: &str) -> Option<Regex> {
    let (mut regex, mut closers) = (String::from("^"), Vec::new());
    let mut letters = pattern.chars().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '!' if letters.peek() == Some(&'(') => return None,
            '?' | '*' | '+' | '@' if letters.next_if_eq(&'(').is_some() => {
                regex.push('(');
                closers.push(if letter == '@' { ")".to_owned() } else { format!("){letter}") });
            }
            '(' | '{' => {
                regex.push('(');
                closers.push(")".to_owned());
            }
            ')' | '}' => regex += &closers.pop()?,
            '|' | ',' if !closers.is_empty() => regex.push('|'),
            '*' if letters.next_if_eq(&'*').is_none() => regex += "[^/]*",
            '*' if letters.next_if_eq(&'/').is_some() => regex += "(.*/)?",
            '*' if letters.peek().is_none() => regex += ".*",
            '*' => regex += "[^/]*",
            '?' => regex += "[^/]",
            '[' => {
                let class: String = letters.by_ref().take_while(|letter| *letter != ']').collect();
                regex += &class.strip_prefix('!').map_or_else(|| format!("[{class}]"), |rest| format!("[^{rest}]"));
            }
            '\\' => regex += &regex::escape(&letters.next()?.to_string()),
            _ => regex += &regex::escape(&letter.to_string()),
        }
    }
    Regex::new(&(regex + "$")).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::Disk;

    /// The setups of a package with these files, and the package's folder.
    fn read(files: &[(&str, &str)]) -> (Vec<TsJest>, String) {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in [("package.json", "{}"), ("tsconfig.json", "{}")].iter().chain(files) {
            let file = folder.path().join(name);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, text).unwrap();
        }
        let (top, disk) = (path::from_os(folder.path()).unwrap(), Disk::default());
        (TsJest::of_package(&Loader::new(&disk, &top), &top), top)
    }

    fn checks(config: &str) -> Option<bool> {
        let base = ("base.js", "module.exports = { preset: 'ts-jest' };");
        read(&[("jest.config.ts", config), base]).0.first().map(TsJest::checks_types)
    }

    #[test]
    fn options_are_found_however_the_config_is_written() {
        let checking = [
            "module.exports = { preset: 'ts-jest/presets/default-esm' };",
            "const config: Config = { transform: { '^.+\\\\.(t|j)s$': 'ts-jest' } }; export default config;",
            "import base from './base'; export default async () => ({ ...base, verbose: true });",
            "const t = createDefaultPreset().transform; module.exports = { transform: { ...t } };",
            "const { defaults } = require('ts-jest/presets'); module.exports = { transform: defaults.transform };",
        ];
        checking.iter().for_each(|config| assert_eq!(checks(config), Some(true), "{config}"));
        let transpiling = [
            "export default { preset: 'ts-jest', globals: { 'ts-jest': { diagnostics: false } } };",
            "export default { preset: 'ts-jest', transform: { '\\\\.ts$': ['ts-jest', { isolatedModules: true }] } };",
            "export default { ...createDefaultPreset({ diagnostics: { warnOnly: true } }) } satisfies Config;",
            "const c = require('./base'); c.globals = { 'ts-jest': { tsconfig: { isolatedModules: true } } }; export = c;",
        ];
        transpiling.iter().for_each(|config| assert_eq!(checks(config), Some(false), "{config}"));
        let others = ["export default { preset: 'ts-jest', transform: { '\\\\.ts$': '@swc/jest' } };", "export {", ""];
        others.iter().for_each(|config| assert_eq!(checks(config), None, "{config}"));
    }

    #[test]
    fn isolated_modules_in_the_tsconfig_counts_from_29_3() {
        for (range, checks) in [("29.2.6", true), ("^28.0.0", true), ("29.3.0", false), ("^29.1.0", false)] {
            let manifest = json!({ "jest": { "preset": "ts-jest" }, "devDependencies": { "ts-jest": range } });
            let tsconfig = r#"{"compilerOptions": {"isolatedModules": true}}"#;
            let (setups, _) = read(&[("package.json", &manifest.to_string()), ("tsconfig.json", tsconfig)]);
            assert_eq!(setups[0].checks_types(), checks, "{range}");
        }
    }

    #[test]
    fn each_config_has_its_own_tests_and_tsconfig() {
        let manifest = r#"{"scripts": {"e2e": "jest --config ./test/jest-e2e.json"},
            "jest": {"preset": "ts-jest", "rootDir": "src", "testPathIgnorePatterns": ["<rootDir>/old/"]}}"#;
        let e2e = r#"{"testRegex": ".e2e-spec.ts$", "transform": {"ts$": ["ts-jest", {"tsconfig": "e2e.json"}]}}"#;
        let (setups, top) = read(&[("package.json", manifest), ("test/jest-e2e.json", e2e)]);
        let files = "src/a.ts src/a.spec.ts src/__tests__/b.tsx src/old/c.test.ts test/d.test.ts test/e.e2e-spec.ts";
        let tests =
            |at: usize| files.split(' ').filter(|it| setups[at].is_test(&path::join(&top, it))).collect::<Vec<_>>();
        assert_eq!((tests(0), tests(1)), (vec!["src/a.spec.ts", "src/__tests__/b.tsx"], vec!["test/e.e2e-spec.ts"]));
        let configs = ["tsconfig.json", "e2e.json"].map(|name| Some(path::join(&top, name)));
        assert_eq!([setups[0].tsconfig.clone(), setups[1].tsconfig.clone()], configs);
    }

    #[test]
    fn projects_are_followed_and_what_needs_code_is_uncertain() {
        let root = "module.exports = { projects: ['<rootDir>/packages/*', { preset: 'ts-jest', testMatch: find() }] };";
        let member = "module.exports = { preset: 'ts-jest', testMatch: ['<rootDir>/**/*.{it,e2e}.ts', '!**/x.*'] };";
        let (setups, top) = read(&[("jest.config.js", root), ("packages/a/jest.config.cjs", member)]);
        assert_eq!(setups.iter().map(|it| it.is_certain).collect::<Vec<_>>(), [true, false]);
        let is_test = |file| setups[0].is_test(&path::join(&top, file));
        assert_eq!(["packages/a/b.it.ts", "packages/a/x.it.ts", "b.it.ts"].map(is_test), [true, false, false]);
    }

    #[test]
    fn a_config_that_multiplies_itself_stays_cheap() {
        let doubling: String = (1..200).map(|at| format!("const a{at} = [a{0}, a{0}];", at - 1)).collect();
        let config = format!("const a0 = require('./jest.config'); {doubling} export default {{ preset: 'ts-jest' }};");
        assert_eq!(checks(&config), Some(true));
    }
}
