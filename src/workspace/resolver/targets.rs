//! Where an import leads: to a source file, to build output and the source behind it, or to a package.

use std::sync::Arc;

use super::lookup::{Lookup, Resolver};
use super::module_paths::{candidates, declaration_of, local_paths, stem};
use super::outputs::{SOURCE_FOLDERS, is_bundled};
use crate::syntax::Language;
use crate::tree::path;
use crate::tsconfig::{Manifest, Packages, package_map, split_specifier};
use crate::workspace::{Project, Role, Workspace, files_below};

/// What a checker reads for an import. Files are indices in `Workspace::files`.
pub enum Target {
    File(usize),
    /// The import spells the name of this file in another case.
    Miscased(usize),
    /// The import leads to build output, which is made from `source`.
    Built {
        declaration: String,
        source: usize,
    },
    /// The import leads to build output whose source is not known.
    UnknownSource {
        exists: bool,
        /// One source of the same package, since a change to the package may change the output.
        sibling_source: Option<usize>,
    },
    Package(String),
}

pub struct TargetResolver<'a> {
    workspace: &'a Workspace,
    resolver: Resolver<'a>,
}

impl<'a> TargetResolver<'a> {
    pub fn new(workspace: &'a Workspace, packages: &'a Packages<'a>) -> Self {
        let files = workspace.files.iter().map(|file| &*file.path);
        Self { workspace, resolver: Resolver::new(files, packages, &workspace.projects) }
    }

    /// There can be several targets, since a package may have one entry for `import` and another for `require`.
    pub fn resolve(&self, specifier: &str, folder: &str, project: &Project) -> Vec<Target> {
        let lookup = Lookup { reads_js: true, is_case_exact: true, ..self.resolver.lookup(Some(project)) };
        TargetLookup { workspace: self.workspace, packages: self.resolver.packages, project, lookup }
            .resolve(specifier, folder)
    }
}

struct TargetLookup<'r, 'a> {
    workspace: &'a Workspace,
    packages: &'a Packages<'a>,
    project: &'r Project,
    lookup: Lookup<'r, 'a>,
}

impl TargetLookup<'_, '_> {
    fn resolve(&self, specifier: &str, folder: &str) -> Vec<Target> {
        let paths = local_paths(&self.project.config, specifier, folder);
        let local = paths.iter().find_map(|it| self.known_target(it));
        if local.is_some() || path::is_relative(specifier) {
            return Vec::from_iter(local);
        }
        let (name, subpath) = split_specifier(specifier);
        let is_own = |own: &Manifest| name.starts_with('#') || own.imports_itself_as(name);
        let own = self.packages.nearest_manifest(folder).filter(|own| is_own(own));
        let Some(manifest) = own.clone().or_else(|| self.workspace_package(name, folder)) else {
            if paths.iter().any(|it| self.exists(it)) {
                return Vec::new();
            }
            let unbuilt = paths.iter().find_map(|it| self.target(it, None));
            let unbuilt = unbuilt.filter(|_| self.packages.resolve(name, folder).is_none());
            return vec![unbuilt.unwrap_or_else(|| Target::Package(name.to_owned()))];
        };
        let mut targets = Vec::new();
        for entry in ["import", "require"].into_iter().filter_map(|kind| self.entry(&manifest, specifier, kind)) {
            // `imports` may map a name to another package.
            if name.starts_with('#') && !path::is_relative(&entry) && !entry.starts_with('#') {
                targets.extend(self.resolve(&entry, &manifest.folder));
            } else {
                targets.extend(self.target(&path::join(&manifest.folder, &entry), Some(subpath)));
            }
        }
        if targets.iter().any(is_known) {
            targets.retain(is_known);
        }
        targets.extend(own.is_none().then(|| Target::Package(name.to_owned())));
        targets
    }

    /// Finds the package of the workspace that is installed under a name, or that would be.
    fn workspace_package(&self, name: &str, folder: &str) -> Option<Arc<Manifest>> {
        let real = match self.packages.installed(name, folder) {
            Some(installed) => self
                .packages
                .source_of_copy(name, folder)
                .or_else(|| self.packages.tree.real_path(&installed.folder))?,
            None => self.packages.workspace_package(name, folder)?,
        };
        let is_dependency = path::in_node_modules(&path::relative(folder, &real));
        self.packages.manifest(&real).filter(|_| !is_dependency)
    }

    /// Reads the path that a package's manifest gives for an import, whether or not the file exists.
    fn entry(&self, manifest: &Manifest, specifier: &str, kind: &'static str) -> Option<String> {
        let (json, config, subpath) = (&manifest.json, &self.project.config, split_specifier(specifier).1);
        let conditions = self.lookup.conditions(&[kind]);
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
        let main = || manifest.main_entries().next().unwrap_or("index");
        let written = if subpath.is_empty() { main().trim_start_matches("./") } else { subpath };
        let redirected = package_map::types_versions(&json["typesVersions"], written, config.version);
        redirected.into_iter().next().or(Some(written.to_owned()))
    }

    fn exists(&self, target: &str) -> bool {
        self.packages.tree.kind(target).is_some() || candidates(target).any(|file| self.packages.tree.is_file(&file))
    }

    fn source(&self, target: &str) -> Option<usize> {
        let is_source = |at: &usize| Language::of(&self.workspace.files[*at].path) != Some(Language::Declarations);
        file_or_index(self.lookup, target).or_else(|| self.lookup.file(&format!("{target}.mts"))).filter(is_source)
    }

    fn known_target(&self, target: &str) -> Option<Target> {
        let miscased = || file_or_index(Lookup { is_case_exact: false, ..self.lookup }, target).map(Target::Miscased);
        self.target(target, None).filter(is_known).or_else(miscased)
    }

    /// Finds what a path leads to. If a package's manifest gave the path, `subpath` is the part of the specifier after
    /// the package's name.
    fn target(&self, target: &str, subpath: Option<&str>) -> Option<Target> {
        let outputs = self.lookup.resolver.outputs();
        let (found, is_written) = (file_or_index(self.lookup, target), outputs.contains(target));
        let is_output = |at: usize| {
            let file = &self.workspace.files[at];
            Language::of(&file.path) == Some(Language::Declarations) && (is_written || file.role == Role::Generated)
        };
        if found.is_some_and(|at| !is_output(at)) {
            return found.map(Target::File);
        }
        let is_asset = path::name_of(target).contains('.') && Language::of(target).is_none();
        let package = self.packages.nearest_manifest(path::folder_of(target));
        let is_handwritten = || self.workspace.left_out.javascript.iter().any(|(file, _)| stem(file) == stem(target));
        if !(is_written || package.as_ref().is_some_and(|package| is_bundled(package, target))) || is_handwritten() {
            return found.map(Target::File);
        }
        let tree = self.packages.tree;
        let guessed = outputs.likely_sources(target, package.as_deref(), subpath).iter().find_map(|it| self.source(it));
        // If a package has one source file, all its output comes from that file.
        let own = package.as_ref().filter(|_| guessed.is_none()).map(|it| self.sources_in(it)).unwrap_or_default();
        let sibling_source = own.first().copied();
        match guessed.or(sibling_source.filter(|_| own.len() == 1 && subpath.is_some())) {
            _ if is_asset && subpath.is_some() => None,
            Some(source) if tree.is_folder(target) || outputs.is_folder(target) => {
                Some(Target::Built { declaration: path::child(target, "index.d.ts"), source })
            }
            Some(source) => Some(Target::Built { declaration: declaration_of(target), source }),
            None if sibling_source.is_some() && subpath.is_some() && tree.is_file(&declaration_of(target)) => {
                Some(Target::UnknownSource { exists: true, sibling_source })
            }
            None if is_asset || self.exists(target) => found.map(Target::File),
            None => Some(Target::UnknownSource { exists: false, sibling_source }),
        }
    }

    /// Lists the files in a package's source folder.
    fn sources_in(&self, package: &Manifest) -> Vec<usize> {
        let files = &self.workspace.files;
        let below = |folder: &str| files_below(files, &path::join(&package.folder, folder));
        let is_built =
            |at: &usize| files[*at].is_source() && Language::of(&files[*at].path) != Some(Language::Declarations);
        let mut by_folder = SOURCE_FOLDERS.iter().map(|folder| below(folder).filter(is_built).collect::<Vec<_>>());
        by_folder.find(|sources| !sources.is_empty()).unwrap_or_default()
    }
}

fn is_known(target: &Target) -> bool {
    !matches!(target, Target::UnknownSource { .. })
}

fn file_or_index(lookup: Lookup, target: &str) -> Option<usize> {
    lookup.file(target).or_else(|| lookup.file(&path::child(target, "index")))
}
