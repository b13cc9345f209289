//! Where an import leads: to a source file, to build output and the source behind it, or to a package.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::compiler::declarations::{aliased, candidates, declaration_of, output_folder, stem};
use crate::syntax::Language;
use crate::tree::path;
use crate::tsconfig::document::strings;
use crate::tsconfig::package_map::{self, Conditions};
use crate::tsconfig::{Config, Manifest, Packages, split_specifier};
use crate::workspace::{Role, Workspace};

/// What bundlers write into, where no config says so, and the folders by format within.
const OUTPUT_NAMES: [&str; 13] =
    ["dist", "build", "lib", "out", "types", "typings", "dts", "es", "esm", "cjs", "mjs", "commonjs", "module"];

pub(super) enum Target {
    File(usize),
    Built { declaration: String, source: usize },
    Unbuilt,
    Package(String),
}

pub(super) struct Imports<'a> {
    workspace: &'a Workspace,
    packages: &'a Packages<'a>,
    by_path: FxHashMap<&'a str, usize>,
    /// The configs that write into each folder.
    writers: BTreeMap<String, Vec<&'a Config>>,
}

impl<'a> Imports<'a> {
    pub fn new(workspace: &'a Workspace, packages: &'a Packages<'a>) -> Self {
        let mut writers: BTreeMap<String, Vec<&Config>> = BTreeMap::new();
        for config in workspace.projects.iter().map(|project| &*project.config) {
            if let Some(folder) = output_folder(config).filter(|folder| !path::contains(folder, config.folder())) {
                writers.entry(folder).or_default().push(config);
            }
        }
        let by_path = workspace.files.iter().map(|file| &*file.path).zip(0..).collect();
        Self { workspace, packages, by_path, writers }
    }

    /// A package may have one entry for `import` and another for `require`.
    pub fn resolve(&self, specifier: &str, folder: &str, config: &Config) -> Vec<Target> {
        if path::is_dotted(specifier) {
            return Vec::from_iter(self.place(&path::join(folder, specifier), None).filter(is_known));
        }
        let places = aliased(config, specifier);
        if let Some(target) = places.iter().find_map(|place| self.place(place, None).filter(is_known)) {
            return vec![target];
        }
        let (name, subpath) = split_specifier(specifier);
        let own = self.packages.nearest_manifest(folder);
        let is_own =
            |own: &Manifest| name.starts_with('#') || (own.name() == Some(name) && !own.json["exports"].is_null());
        let Some(manifest) = own.filter(|own| is_own(own)).or_else(|| self.linked(name, folder)) else {
            let tree = self.packages.tree;
            let is_there = |place: &String| tree.kind(place).is_some() || candidates(place).any(|it| tree.is_file(&it));
            let is_unbuilt = |place: &String| matches!(self.place(place, None), Some(Target::Unbuilt));
            return match () {
                () if places.iter().any(is_there) => Vec::new(),
                () if places.iter().any(is_unbuilt) && self.packages.resolve(name, folder).is_none() => {
                    vec![Target::Unbuilt]
                }
                () => vec![Target::Package(name.to_owned())],
            };
        };
        let entries =
            ["import", "require"].iter().filter_map(|kind| entry(&manifest, specifier, subpath, kind, config));
        let places = entries.map(|entry| path::join(&manifest.folder, &entry));
        let mut targets: Vec<Target> = places.filter_map(|place| self.place(&place, Some(subpath))).collect();
        if targets.iter().any(is_known) {
            targets.retain(is_known);
        }
        targets.extend((!is_own(&manifest)).then(|| Target::Package(name.to_owned())));
        targets
    }

    /// The package of the workspace that is, or would be, installed under a name.
    fn linked(&self, name: &str, folder: &str) -> Option<std::sync::Arc<Manifest>> {
        let real = match self.packages.installed(name, folder) {
            Some(installed) => self.packages.tree.real_path(&installed.folder)?,
            None => self.packages.workspace_package(name, folder)?,
        };
        let is_installed = path::in_node_modules(&path::relative(folder, &real));
        self.packages.manifest(&real).filter(|_| !is_installed)
    }

    fn file(&self, place: &str) -> Option<usize> {
        candidates(place).find_map(|file| self.by_path.get(&*file).copied())
    }

    fn source(&self, place: &str) -> Option<usize> {
        let is_source = |at: &usize| Language::of(&self.workspace.files[*at].path) != Some(Language::Declarations);
        self.file(place).filter(is_source)
    }

    /// `subpath` is what a package was asked for, if the place is its answer.
    fn place(&self, place: &str, subpath: Option<&str>) -> Option<Target> {
        let found = self.file(place);
        let writers =
            path::ancestors(place).find_map(|above| Some((path::below(above, place)?, self.writers.get(above)?)));
        let is_output = |at: usize| {
            let file = &self.workspace.files[at];
            Language::of(&file.path) == Some(Language::Declarations)
                && (writers.is_some() || file.role == Role::Generated)
        };
        if found.is_some_and(|at| !is_output(at)) {
            return found.map(Target::File);
        }
        let is_asset = path::name_of(place).contains('.') && Language::of(place).is_none();
        let package = self.packages.nearest_manifest(path::folder_of(place));
        let within =
            package.as_ref().and_then(|package| Some((&*package.folder, path::below(&package.folder, place)?)));
        let bundled = within.filter(|(_, way)| path::segments(way).next().is_some_and(is_output_name));
        let is_written_by_hand = self.workspace.left_out.javascript.iter().any(|(file, _)| stem(file) == stem(place));
        if (writers.is_none() && bundled.is_none()) || is_written_by_hand {
            return found.map(Target::File);
        }
        let by_config = writers.into_iter().flat_map(|(way, configs)| {
            configs.iter().flat_map(move |config| {
                let guesses = || vec![path::child(config.folder(), "src"), config.folder().to_owned()];
                let roots = config.path_option("rootDir").map_or_else(guesses, |root| vec![root]);
                roots.into_iter().map(move |root| path::join(&root, stem(way)))
            })
        });
        let by_custom = within.into_iter().flat_map(|(package, way)| customary_sources(package, way, subpath));
        let tree = self.packages.tree;
        match by_config.chain(by_custom).find_map(|source| self.source(&source)) {
            _ if is_asset && subpath.is_some() => None,
            Some(source) if tree.is_folder(place) || self.writers.contains_key(place) => {
                Some(Target::Built { declaration: path::child(place, "index.d.ts"), source })
            }
            Some(source) => Some(Target::Built { declaration: declaration_of(place), source }),
            None if is_asset || tree.kind(place).is_some() || candidates(place).any(|file| tree.is_file(&file)) => {
                found.map(Target::File)
            }
            None => Some(Target::Unbuilt),
        }
    }
}

fn is_known(target: &Target) -> bool {
    !matches!(target, Target::Unbuilt)
}

fn is_output_name(name: &str) -> bool {
    OUTPUT_NAMES.contains(&name) || name.starts_with("dist-")
}

/// Where a bundler's output at `way` in a package may come from, the likeliest first.
fn customary_sources(package: &str, way: &str, subpath: Option<&str>) -> Vec<String> {
    let segments: Vec<&str> = path::segments(stem(way)).collect();
    let formats = segments.iter().skip(1).take_while(|name| is_output_name(name)).count();
    let mut names: Vec<String> = (1..=formats + 1).filter_map(|from| Some(segments.get(from..)?.join("/"))).collect();
    match subpath {
        Some("") => names.extend(["index", "main"].map(str::to_owned)),
        Some(subpath) => names.push(stem(subpath).to_owned()),
        None => {}
    }
    let in_folders =
        |name: &String| ["src", "source", "lib", "."].map(|folder| path::join(package, &format!("{folder}/{name}")));
    names.iter().flat_map(in_folders).collect()
}

/// What a package's manifest names for an import, whether or not it is there.
fn entry(manifest: &Manifest, specifier: &str, subpath: &str, kind: &str, config: &Config) -> Option<String> {
    let custom = config.option("customConditions").into_iter().flat_map(|list| strings(&list.value));
    let conditions =
        Conditions { names: ["types", "node", kind].into_iter().chain(custom).collect(), version: config.version };
    let json = &manifest.json;
    let first = &mut |target: &str| Some(target.to_owned());
    if specifier.starts_with('#') {
        return package_map::resolve(&json["imports"], specifier, &conditions, first);
    }
    let resolution = config.choice("moduleResolution");
    let is_classic_module =
        matches!(config.choice("module").as_deref(), None | Some("commonjs")) && config.version.0 < 6;
    let ignores_exports = resolution.map_or(is_classic_module, |mode| matches!(&*mode, "node" | "node10"));
    if !json["exports"].is_null() && !ignores_exports {
        return package_map::resolve_export(&json["exports"], subpath, &conditions, first);
    }
    let main = || ["types", "typings", "main"].iter().find_map(|field| json[field].as_str()).unwrap_or("index");
    let written = if subpath.is_empty() { main().trim_start_matches("./") } else { subpath };
    let redirected = package_map::types_versions(&json["typesVersions"], written, config.version);
    redirected.into_iter().next().or(Some(written.to_owned()))
}
