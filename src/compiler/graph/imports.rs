//! Where an import leads: to a source file, to build output and the source behind it, or to a package.

use rustc_hash::FxHashMap;

use super::outputs::{Outputs, SOURCE_FOLDERS, is_bundled};
use crate::compiler::declarations::{aliased, candidates, declaration_of, stem};
use crate::syntax::Language;
use crate::tree::path;
use crate::tsconfig::document::strings;
use crate::tsconfig::package_map::{self, Conditions};
use crate::tsconfig::{Config, Manifest, Packages, split_specifier};
use crate::workspace::{Role, Workspace};

pub(super) enum Target {
    File(usize),
    /// A file whose name is written in another case.
    Miscased(usize),
    Built {
        declaration: String,
        source: usize,
    },
    /// Build output whose source is not known.
    Untraced {
        is_there: bool,
        /// Any source of its package, since a change there may show in it.
        beside: Option<usize>,
    },
    Package(String),
}

pub(super) struct Imports<'a> {
    workspace: &'a Workspace,
    packages: &'a Packages<'a>,
    by_path: FxHashMap<&'a str, usize>,
    /// Filled only on a file system that ignores case.
    by_lower_case: FxHashMap<String, usize>,
    outputs: Outputs<'a>,
}

impl<'a> Imports<'a> {
    pub fn new(workspace: &'a Workspace, packages: &'a Packages<'a>) -> Self {
        let paths = || workspace.files.iter().map(|file| &*file.path).zip(0..);
        let ignores_case = workspace.projects.iter().any(|project| project.config.ignores_case);
        let by_lower_case = paths().filter(|_| ignores_case).map(|(file, at)| (file.to_lowercase(), at)).collect();
        let outputs = Outputs::new(&workspace.projects, packages);
        Self { workspace, packages, by_path: paths().collect(), by_lower_case, outputs }
    }

    /// A package may have one entry for `import` and another for `require`.
    pub fn resolve(&self, specifier: &str, folder: &str, config: &Config) -> Vec<Target> {
        if path::is_dotted(specifier) {
            return Vec::from_iter(self.known_place(&path::join(folder, specifier)));
        }
        let places = aliased(config, specifier);
        if let Some(target) = places.iter().find_map(|place| self.known_place(place)) {
            return vec![target];
        }
        let (name, subpath) = split_specifier(specifier);
        let own = self.packages.nearest_manifest(folder);
        let is_own =
            |own: &Manifest| name.starts_with('#') || (own.name() == Some(name) && !own.json["exports"].is_null());
        let Some(manifest) = own.filter(|own| is_own(own)).or_else(|| self.linked(name, folder)) else {
            let tree = self.packages.tree;
            let is_there = |place: &String| tree.kind(place).is_some() || candidates(place).any(|it| tree.is_file(&it));
            if places.iter().any(is_there) {
                return Vec::new();
            }
            let unbuilt = places.iter().find_map(|place| self.place(place, None));
            let unbuilt = unbuilt.filter(|_| self.packages.resolve(name, folder).is_none());
            return vec![unbuilt.unwrap_or_else(|| Target::Package(name.to_owned()))];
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

    fn known_place(&self, place: &str) -> Option<Target> {
        let miscased = || {
            let lower = (!self.by_lower_case.is_empty()).then(|| place.to_lowercase())?;
            candidates(&lower).find_map(|file| self.by_lower_case.get(&file).copied()).map(Target::Miscased)
        };
        self.place(place, None).filter(is_known).or_else(miscased)
    }

    /// `subpath` is what a package was asked for, if the place is its answer.
    fn place(&self, place: &str, subpath: Option<&str>) -> Option<Target> {
        let (found, is_written) = (self.file(place), self.outputs.holds(place));
        let is_output = |at: usize| {
            let file = &self.workspace.files[at];
            Language::of(&file.path) == Some(Language::Declarations) && (is_written || file.role == Role::Generated)
        };
        if found.is_some_and(|at| !is_output(at)) {
            return found.map(Target::File);
        }
        let is_asset = path::name_of(place).contains('.') && Language::of(place).is_none();
        let package = self.packages.nearest_manifest(path::folder_of(place));
        let is_by_hand = || self.workspace.left_out.javascript.iter().any(|(file, _)| stem(file) == stem(place));
        if !(is_written || package.as_ref().is_some_and(|package| is_bundled(package, place))) || is_by_hand() {
            return found.map(Target::File);
        }
        let tree = self.packages.tree;
        let guessed = self.outputs.sources(place, package.as_deref(), subpath).iter().find_map(|it| self.source(it));
        // Whatever a package of one source file offers comes from that file.
        let own = package.as_ref().filter(|_| guessed.is_none()).map(|it| self.sources_in(it)).unwrap_or_default();
        let beside = own.first().copied();
        match guessed.or(beside.filter(|_| own.len() == 1 && subpath.is_some())) {
            _ if is_asset && subpath.is_some() => None,
            Some(source) if tree.is_folder(place) || self.outputs.is_folder(place) => {
                Some(Target::Built { declaration: path::child(place, "index.d.ts"), source })
            }
            Some(source) => Some(Target::Built { declaration: declaration_of(place), source }),
            None if beside.is_some() && subpath.is_some() && tree.is_file(&declaration_of(place)) => {
                Some(Target::Untraced { is_there: true, beside })
            }
            None if is_asset || tree.kind(place).is_some() || candidates(place).any(|file| tree.is_file(&file)) => {
                found.map(Target::File)
            }
            None => Some(Target::Untraced { is_there: false, beside }),
        }
    }

    /// What a package's build would start from.
    fn sources_in(&self, package: &Manifest) -> Vec<usize> {
        let files = &self.workspace.files;
        let below = |folder: &&str| {
            let start = path::child(&path::join(&package.folder, folder), "");
            let first = files.partition_point(|file| file.path < start);
            (first..files.len()).take_while(move |at| files[*at].path.starts_with(&start))
        };
        let is_built =
            |at: &usize| files[*at].is_source() && Language::of(&files[*at].path) != Some(Language::Declarations);
        let mut by_folder = SOURCE_FOLDERS.iter().map(|folder| below(folder).filter(is_built).collect::<Vec<_>>());
        by_folder.find(|sources| !sources.is_empty()).unwrap_or_default()
    }
}

fn is_known(target: &Target) -> bool {
    !matches!(target, Target::Untraced { .. })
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
