//! The checkers, and which of them a config needs. Each is one file, and one name in the list below.

mod choice;
mod needs;

pub(super) use choice::{choose, choose_plain};
use serde_json::Value;

use super::graph::Node;
use super::job::{Job, Reading};
use super::program::Program;
use super::{NotMeasured, Runner};
use crate::support::{Error, Result, register};
use crate::syntax::Language;
use crate::tree::{path, text};
use crate::tsconfig::{FlagSet, Manifest, Packages, Version, document};

// A config gets the first that it needs, and further ones that it needs if they are installed. tsc is for the rest.
register!(SPECIAL: Kind = KIND of deno_check, ngc, astro_check, svelte_check, vue_tsc, tsgo);
mod tsc;

pub(super) struct Kind {
    name: &'static str,
    /// What scripts call it.
    commands: &'static [&'static str],
    /// The kind of file that only it reads.
    component: Option<Language>,
    /// Whether anything else in a project calls for it.
    is_needed: fn(&Site) -> bool,
    /// What to add to a project that lacks it. The first brings the checker.
    packages: &'static [&'static str],
    find: fn(&'static Kind, &Site) -> Option<Checker>,
    /// Whether it has tsc's command line, and so takes flags and emits declarations.
    is_like_tsc: bool,
    /// Has its framework write the configs and types that a check reads.
    generate: Option<Step<()>>,
    run: Step<Reading>,
}

type Step<T> = fn(&Job) -> std::result::Result<T, NotMeasured>;

/// A config, and what is installed around it.
pub(super) struct Site<'a> {
    node: &'a Node,
    installed: &'a Packages<'a>,
    runner: &'a Runner<'a>,
}

impl Site<'_> {
    fn package(&self, name: &str) -> Option<std::sync::Arc<Manifest>> {
        let folder = self.node.config.folder();
        let is_own = self.installed.nearest_manifest(folder).is_some_and(|own| own.dependency(name).is_some());
        let in_rig = self.installed.rig(folder).filter(|_| !is_own).and_then(|rig| self.installed.resolve(name, &rig));
        // Under Plug'n'Play, a member sees only what it declares, while the root's scripts check it too.
        let above = || self.installed.manifests_up(folder).find_map(|it| self.installed.resolve(name, &it.folder));
        in_rig.or_else(|| self.installed.resolve(name, folder)).or_else(above)
    }

    fn declares(&self, name: &str) -> bool {
        self.installed.manifests_up(self.node.config.folder()).any(|manifest| manifest.dependency(name).is_some())
    }
}

#[derive(Clone)]
pub struct Checker {
    pub name: String,
    /// Its own version.
    pub release: String,
    /// The version of TypeScript behind it.
    pub exact: String,
    pub version: Version,
    /// The folder of the `typescript` package that it runs on.
    pub typescript: Option<String>,
    /// The folder of its own package.
    pub(super) folder: Option<String>,
    program: Program,
    kind: &'static Kind,
}

impl Checker {
    /// What `--tsc` names: a program, a script for Node, or a package's folder.
    pub fn named(written: &str, absolute: &str, packages: &Packages, runner: &Runner) -> Result<Self> {
        let unusable = |cause: &str| {
            Error::new(format!("--tsc {written}: {cause}"), "Name a compiler, such as node_modules/typescript/bin/tsc.")
        };
        if let Some(manifest) = packages.manifest(absolute).filter(|manifest| manifest.name() != Some("vue-tsc")) {
            return tsc::of_package(&manifest, packages).ok_or_else(|| unusable("that package has no compiler"));
        }
        let in_package = || Some(Program::of_package(&*packages.manifest(absolute)?, packages)?.1);
        let on_path = || Program::on_path(packages.tree, written).filter(|_| !written.contains(['/', '\\']));
        let program = in_package().or_else(|| Program::of_file(packages.tree, absolute)).or_else(on_path);
        let program = program.ok_or_else(|| unusable("it could not be run: no such file or directory"))?;
        let mut command = program.command();
        command.arg("--version");
        let answer = runner.run(command).map_err(|why| unusable(&why.to_string()))?.stdout;
        let mut words = answer.split_whitespace().filter(|word| word.contains('.'));
        let (exact, version) = words
            .find_map(|word| Some((word.to_owned(), Version::parse(word)?)))
            .ok_or_else(|| unusable("it does not answer --version as a TypeScript compiler does"))?;
        let name = path::name_of(absolute).to_owned();
        let kind = if name.contains("vue") { &vue_tsc::KIND } else { &tsc::KIND };
        let (Program::Script(file) | Program::Binary(file)) = &program;
        let holder = packages.tree.real_path(file).and_then(|real| packages.resolve("typescript", &real));
        let typescript = holder.filter(|it| it.json["version"] == *exact).map(|it| it.folder.clone());
        Ok(Self { name, release: exact.clone(), exact, version, typescript, folder: None, program, kind })
    }

    /// A checker that runs on the `typescript` which its own package finds.
    fn on_typescript(kind: &'static Kind, site: &Site) -> Option<Self> {
        let (manifest, installed) = (site.package(kind.packages[0])?, site.installed);
        let real = installed.tree.real_path(&manifest.folder).unwrap_or_else(|| manifest.folder.clone());
        let typescript = installed.resolve("typescript", &real).or_else(|| site.package("typescript"))?;
        let exact = typescript.json["version"].as_str()?;
        Some(Self {
            name: kind.name.to_owned(),
            release: manifest.json["version"].as_str()?.to_owned(),
            exact: exact.to_owned(),
            version: Version::parse(exact)?,
            typescript: Some(typescript.folder.clone()),
            folder: Some(manifest.folder.clone()),
            program: Program::of_package(&manifest, installed)?.1,
            kind,
        })
    }

    pub(super) fn takes_flags(&self) -> bool {
        self.kind.is_like_tsc
    }

    /// Whether it can write declarations.
    pub(super) fn emits(&self, node: &Node) -> bool {
        self.kind.is_like_tsc || (self.kind.name == svelte_check::KIND.name && !node.entries.is_empty())
    }

    pub(super) fn has_flags(&self, flags: FlagSet) -> bool {
        flags.iter().all(|flag| flag.exists_in(self.version))
    }

    pub(super) fn generate(&self, job: &Job) -> std::result::Result<(), NotMeasured> {
        self.kind.generate.map_or(Ok(()), |generate| generate(job))
    }

    pub(super) fn run(&self, job: &Job) -> std::result::Result<Reading, NotMeasured> {
        self.generate(job)?;
        (self.kind.run)(job)
    }
}

/// A config's text with flags at their safe values, for a checker that takes none on its command line.
pub(super) fn with_flags(config: &[u8], raised: FlagSet) -> Option<Vec<u8>> {
    let parsed: Value = jsonc_parser::parse_to_serde_value(&text::decode(config), &document::SYNTAX).ok()?;
    let mut root = if parsed.is_null() { serde_json::Map::new() } else { parsed.as_object()?.clone() };
    let mut options = root.get("compilerOptions").and_then(Value::as_object).cloned().unwrap_or_default();
    options.extend(raised.iter().map(|flag| (flag.name().to_owned(), flag.row().safe_value.into())));
    root.insert("compilerOptions".to_owned(), options.into());
    serde_json::to_vec_pretty(&root).ok()
}
