//! The checkers, and which of them a config needs. Each is one file, and one name in the list below.

mod choice;
mod generated;
mod needs;

pub(super) use choice::{choose, choose_plain};
use serde_json::Value;
pub(super) use tsc::options;

use super::executable::{Executable, is_bun};
use super::graph::Node;
use super::job::{Job, Reading};
use super::{NotMeasured, Runner, Tools};
use crate::support::{Error, Result, register};
use crate::syntax::Language;
use crate::tree::{path, text};
use crate::tsconfig::{FlagSet, Manifest, Packages, Version, document};

// A config gets the first that it needs, and further ones that it needs if they are installed. tsc is for the rest.
register!(SPECIAL: Kind = KIND of deno_check, ngc, astro_check, svelte_check, vue_tsc, tsgo);
mod tsc;

pub(super) struct Kind {
    name: &'static str,
    /// The names that scripts call the checker by.
    commands: &'static [&'static str],
    /// The kind of component that only this checker reads.
    component: Option<Language>,
    /// Whether anything other than a component makes a project need this checker.
    is_needed: fn(&ConfigContext) -> bool,
    /// The packages to add to a project that lacks the checker. The first one provides it.
    packages: &'static [&'static str],
    find: fn(&'static Kind, &ConfigContext) -> Option<Checker>,
    /// Whether the checker has tsc's command line, and so accepts flags and emits declarations.
    is_like_tsc: bool,
    /// The step that makes the framework write the configs and types that a check reads.
    generate: Option<Step<()>>,
    run: Step<Reading>,
}

type Step<T> = fn(&Job) -> std::result::Result<T, NotMeasured>;

/// A config, and what is installed around it.
pub(super) struct ConfigContext<'a> {
    node: &'a Node,
    tools: &'a Tools<'a>,
    /// Paths are shown from here.
    root: &'a str,
}

impl ConfigContext<'_> {
    fn package(&self, name: &str) -> Option<std::sync::Arc<Manifest>> {
        let (installed, folder) = (self.tools.installed, self.node.config.folder());
        let is_own = installed.nearest_manifest(folder).is_some_and(|own| own.dependency(name).is_some());
        let in_rig = installed.rig(folder).filter(|_| !is_own).and_then(|rig| installed.resolve(name, &rig));
        // Under Plug'n'Play, a member sees only what it declares, while the root's scripts check it too.
        let above = || installed.manifests_up(folder).find_map(|it| installed.resolve(name, &it.folder));
        in_rig.or_else(|| installed.resolve(name, folder)).or_else(above)
    }

    fn declares(&self, name: &str) -> bool {
        self.tools.installed.has_dependency(name, self.node.config.folder())
    }
}

#[derive(Clone)]
pub struct Checker {
    pub name: String,
    /// The checker's own version.
    pub release: String,
    /// The version of TypeScript that the checker uses.
    pub exact: String,
    pub version: Version,
    /// The folder of the `typescript` package that the checker uses.
    pub typescript: Option<String>,
    /// The folder of the checker's own package.
    pub(super) folder: Option<String>,
    pub(super) program: Executable,
    /// Whether a worker can load the checker, and stand in for its command line.
    pub(super) has_worker: bool,
    /// The tests to check in addition to the config's files, if the checker stands in for ts-jest.
    pub(super) test_files: Vec<String>,
    kind: &'static Kind,
}

impl Checker {
    /// `exact` is the version of TypeScript. Gives `None` if it cannot be parsed.
    fn new(kind: &'static Kind, program: Executable, exact: &str) -> Option<Self> {
        Some(Self {
            name: kind.name.to_owned(),
            release: exact.to_owned(),
            exact: exact.to_owned(),
            version: Version::parse(exact)?,
            typescript: None,
            folder: None,
            program,
            has_worker: false,
            test_files: Vec::new(),
            kind,
        })
    }

    /// Finds what `--tsc` names: a program, a script for Node, or a package's folder.
    pub fn named(written: &str, absolute: &str, packages: &Packages, runner: &Runner) -> Result<Self> {
        let unusable = |cause: &str| {
            Error::new(format!("--tsc {written}: {cause}"), "Name a compiler, such as node_modules/typescript/bin/tsc.")
        };
        if let Some(manifest) = packages.manifest(absolute).filter(|manifest| manifest.name() != Some("vue-tsc")) {
            return tsc::of_package(&manifest, packages).ok_or_else(|| unusable("that package has no compiler"));
        }
        let in_package = || Some(Executable::of_package(&*packages.manifest(absolute)?, packages)?.1);
        let on_path = || Executable::on_path(packages.tree, written).filter(|_| !written.contains(['/', '\\']));
        let program = in_package().or_else(|| Executable::of_file(packages.tree, absolute)).or_else(on_path);
        let program = program.ok_or_else(|| unusable("it could not be run: no such file or directory"))?;
        let mut command = program.command();
        command.arg("--version");
        let answer = runner.run(command).map_err(|why| unusable(&why.to_string()))?.stdout;
        let name = path::name_of(absolute).to_owned();
        let kind = if name.contains("vue") { &vue_tsc::KIND } else { &tsc::KIND };
        let mut words = answer.split_whitespace().filter(|word| word.contains('.'));
        let checker = words
            .find_map(|word| Self::new(kind, program.clone(), word))
            .ok_or_else(|| unusable("it does not answer --version as a TypeScript compiler does"))?;
        let (Executable::Script(file) | Executable::Binary(file)) = &program;
        let package = packages.tree.real_path(file).and_then(|real| packages.resolve("typescript", &real));
        let typescript = package.filter(|it| it.json["version"] == *checker.exact).map(|it| it.folder.clone());
        let is_inside = |folder: &String| {
            let real = |file: &str| packages.tree.real_path(file).unwrap_or_default();
            path::contains(&real(folder), &real(file))
        };
        let has_worker = typescript.as_ref().is_some_and(is_inside);
        Ok(Self { name, typescript, has_worker, ..checker })
    }

    /// Finds a checker that runs on the `typescript` which its own package finds.
    fn on_typescript(kind: &'static Kind, context: &ConfigContext) -> Option<Self> {
        let (manifest, installed) = (context.package(kind.packages[0])?, context.tools.installed);
        let real = installed.tree.real_path(&manifest.folder).unwrap_or_else(|| manifest.folder.clone());
        let typescript = installed.resolve("typescript", &real).or_else(|| context.package("typescript"))?;
        Some(Self {
            release: manifest.version()?.to_owned(),
            typescript: Some(typescript.folder.clone()),
            folder: Some(manifest.folder.clone()),
            ..Self::new(kind, Executable::of_package(&manifest, installed)?.1, typescript.version()?)?
        })
    }

    /// Whether a worker can check this config with the same result as the command line.
    pub(super) fn is_warm(&self, node: &Node, emits: bool) -> bool {
        // The native API writes no declarations, and reads the sources of a reference where tsc reads its output.
        let is_native_enough = || !emits && node.config.references.is_empty() && !is_bun();
        self.has_worker && node.config.option("outFile").is_none() && (self.version.0 < 7 || is_native_enough())
    }

    /// Whether the checker reads only scripts, and no components.
    pub(super) fn is_plain(&self) -> bool {
        [tsc::KIND.name, tsgo::KIND.name].contains(&self.kind.name)
    }

    pub(super) fn takes_flags(&self) -> bool {
        self.kind.is_like_tsc
    }

    /// Whether the checker can write declarations.
    pub(super) fn emits(&self, node: &Node) -> bool {
        (self.kind.is_like_tsc && self.test_files.is_empty())
            || (self.kind.name == svelte_check::KIND.name && !node.entries.is_empty())
    }

    pub(super) fn has_flags(&self, flags: FlagSet) -> bool {
        flags.iter().all(|flag| flag.exists_in(self.version))
    }

    pub(super) fn generate(&self, job: &Job) -> std::result::Result<(), NotMeasured> {
        generated::generate(job)?;
        self.kind.generate.map_or(Ok(()), |generate| generate(job))
    }

    pub(super) fn run(&self, job: &Job) -> std::result::Result<Reading, NotMeasured> {
        self.generate(job)?;
        let reading = (self.kind.run)(job)?;
        match job.canary {
            Some(canary) => canary.confirm(job, reading),
            None => Ok(reading),
        }
    }
}

/// Gives the options that set the `raised` flags to their safe values, and the `lowered` ones to the opposite.
pub(super) fn flag_options(raised: FlagSet, lowered: FlagSet) -> impl Iterator<Item = (&'static str, Value)> {
    let value = move |flag: crate::tsconfig::Flag| flag.row().safe_value != lowered.contains(flag);
    (raised | lowered).iter().map(move |flag| (flag.name(), value(flag).into()))
}

/// Gives a config's text with these flags, for a checker that takes none on its command line.
pub(super) fn with_flags(config: &[u8], raised: FlagSet, lowered: FlagSet) -> Option<Vec<u8>> {
    let parsed: Value = jsonc_parser::parse_to_serde_value(&text::decode(config), &document::SYNTAX).ok()?;
    let mut root = if parsed.is_null() { serde_json::Map::new() } else { parsed.as_object()?.clone() };
    let mut options = root.get("compilerOptions").and_then(Value::as_object).cloned().unwrap_or_default();
    options.extend(flag_options(raised, lowered).map(|(name, value)| (name.to_owned(), value)));
    root.insert("compilerOptions".to_owned(), options.into());
    serde_json::to_vec_pretty(&root).ok()
}
