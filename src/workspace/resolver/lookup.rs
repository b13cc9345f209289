//! Finds the file that an import means, by the compiler's rules and under one project's options.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::module_paths::{local_paths, split_extension};
use super::outputs::Outputs;
use crate::support::Memo;
use crate::syntax::is_declaration_file;
use crate::tree::path;
use crate::tsconfig::document::strings;
use crate::tsconfig::package_map::{self, Conditions};
use crate::tsconfig::{Flag, Manifest, Packages, Version, split_specifier};
use crate::workspace::Project;

/// Resolves imports to indices in a list of files.
pub struct Resolver<'a> {
    pub(super) packages: &'a Packages<'a>,
    projects: &'a [Project],
    files: Vec<&'a str>,
    /// The `(link, target)` pairs of files and folders that have two names.
    links: &'a [(String, String)],
    by_path: OnceLock<FxHashMap<&'a str, usize>>,
    /// The files by their paths in lower case. This is `None` on a file system where case matters.
    by_lowercase_path: OnceLock<Option<FxHashMap<String, usize>>>,
    outputs: OnceLock<Outputs<'a>>,
    /// Caches the specifiers that are not paths, by project, folder and specifier.
    cache: Memo<(Option<usize>, String, String), Option<usize>>,
}

impl<'a> Resolver<'a> {
    pub fn new(files: impl Iterator<Item = &'a str>, packages: &'a Packages<'a>, projects: &'a [Project]) -> Self {
        let (by_path, by_lowercase_path, outputs, cache) = Default::default();
        Self { packages, projects, files: files.collect(), links: &[], by_path, by_lowercase_path, outputs, cache }
    }

    /// Also finds files through these symbolic links.
    pub fn with_links(self, links: &'a [(String, String)]) -> Self {
        Self { links, ..self }
    }

    /// Finds the source that `specifier` means in a file of `folder`. Build output leads to the source behind it.
    pub fn resolve(&self, specifier: &str, folder: &str, project: Option<usize>) -> Option<usize> {
        let lookup = self.lookup(project.map(|project| &self.projects[project]));
        if path::is_relative(specifier) || path::is_absolute(specifier) {
            return lookup.resolve(specifier, folder);
        }
        self.cache.get_or(&(project, folder.to_owned(), specifier.to_owned()), || lookup.resolve(specifier, folder))
    }

    /// Like [`Self::resolve`], but finds only a source that the importer's checker reads itself, and not one that is
    /// behind another package's build output.
    pub fn resolve_checked(&self, specifier: &str, folder: &str, project: &Project) -> Option<usize> {
        Lookup { follows_builds: false, ..self.lookup(Some(project)) }.resolve(specifier, folder)
    }

    /// Finds the declarations that a project includes through `types` and `typeRoots`.
    pub fn ambient(&self, index: usize) -> Vec<usize> {
        let project = &self.projects[index];
        let type_roots = project.config.path_list("typeRoots");
        let names: Vec<String> = match project.config.option("types") {
            Some(types) => strings(&types.value).map(str::to_owned).collect(),
            None if project.config.version >= Version(6, 0) => Vec::new(),
            None => {
                let own = type_roots.iter().filter(|root| !path::in_node_modules(root));
                let entries = own.flat_map(|root| self.packages.tree.entries_named(root, &|_| true));
                entries.map(|entry| format!("{}/", path::name_of(&entry))).collect()
            }
        };
        let find = |name: &String| {
            let in_roots = type_roots.iter().find_map(|root| self.resolve(&format!("./{name}"), root, Some(index)));
            in_roots.or_else(|| self.resolve(name, project.folder(), Some(index)))
        };
        names.iter().filter_map(find).collect()
    }

    pub(super) fn lookup<'r>(&'r self, project: Option<&'r Project>) -> Lookup<'r, 'a> {
        let reads_js = project.is_some_and(|project| project.flags.as_read(Flag::ALLOW_JS));
        Lookup { resolver: self, project, reads_js, follows_builds: true, is_case_exact: false }
    }

    pub(super) fn outputs(&self) -> &Outputs<'a> {
        self.outputs.get_or_init(|| Outputs::new(self.projects, self.packages))
    }

    fn index_of(&self, file: &str) -> Option<usize> {
        let by_path = self.by_path.get_or_init(|| self.files.iter().copied().zip(0..).collect());
        let through_link =
            |(link, target): &(String, String)| by_path.get(&*path::join(target, path::below(link, file)?));
        by_path.get(file).or_else(|| self.links.iter().find_map(through_link)).copied()
    }

    fn index_in_any_case(&self, file: &str) -> Option<usize> {
        let by_lowercase_path = self.by_lowercase_path.get_or_init(|| {
            let ignores_case = self.projects.iter().any(|project| project.config.ignores_case);
            ignores_case.then(|| self.files.iter().map(|file| file.to_lowercase()).zip(0..).collect())
        });
        by_lowercase_path.as_ref()?.get(&file.to_lowercase()).copied()
    }
}

/// The resolver, with the options of the importing project.
#[derive(Clone, Copy)]
pub(super) struct Lookup<'r, 'a> {
    pub resolver: &'r Resolver<'a>,
    pub project: Option<&'r Project>,
    pub reads_js: bool,
    /// Whether build output leads to the source behind it.
    pub follows_builds: bool,
    /// Whether case must match even on a file system that ignores it.
    pub is_case_exact: bool,
}

impl Lookup<'_, '_> {
    fn resolve(&self, specifier: &str, folder: &str) -> Option<usize> {
        let is_path = path::is_relative(specifier) || path::is_absolute(specifier);
        if is_path && matches!(path::name_of(specifier), "" | "." | "..") {
            return self.folder(&path::join(folder, specifier));
        }
        let paths = match self.project {
            Some(project) => local_paths(&project.config, specifier, folder),
            None => Vec::from_iter(is_path.then(|| path::join(folder, specifier))),
        };
        let local = paths.iter().find_map(|target| self.file(target).or_else(|| self.folder(target)));
        if is_path { local } else { local.or_else(|| self.package(specifier, folder)) }
    }

    pub fn file(&self, target: &str) -> Option<usize> {
        let (stem, extensions) = split_extension(target);
        if stem.len() < target.len() {
            return self.with_extensions(stem, extensions);
        }
        let declared_asset = || {
            let (stem, extension) = target.rsplit_once('.').filter(|(_, extension)| !extension.contains('/'))?;
            self.index_of(&format!("{stem}.d.{extension}.ts"))
        };
        self.index_of(target).or_else(|| self.with_extensions(target, extensions)).or_else(declared_asset)
    }

    fn index_of(&self, file: &str) -> Option<usize> {
        let exact = self.resolver.index_of(file);
        if self.is_case_exact { exact } else { exact.or_else(|| self.resolver.index_in_any_case(file)) }
    }

    fn with_extensions(&self, stem: &str, extensions: &[&str]) -> Option<usize> {
        let suffixes = self.project.and_then(|project| project.config.option("moduleSuffixes"));
        let mut candidate = String::with_capacity(stem.len() + 16);
        let mut attempt = |suffix: &str, extension: &str| {
            candidate.clear();
            candidate.extend([stem, suffix, extension]);
            self.index_of(&candidate)
        };
        let mut extensions = extensions.iter().filter(|extension| self.reads_js || !extension.contains("js"));
        extensions.find_map(|extension| match suffixes {
            Some(suffixes) => strings(&suffixes.value).find_map(|suffix| attempt(suffix, extension)),
            None => attempt("", extension),
        })
    }

    fn folder(&self, folder: &str) -> Option<usize> {
        let manifest = self.resolver.packages.manifest(folder);
        let by_manifest = manifest.and_then(|manifest| {
            manifest.main_entries().find_map(|entry| {
                let target = path::join(folder, entry);
                self.built(&target).or_else(|| self.built(&path::child(&target, "index")))
            })
        });
        by_manifest.or_else(|| self.file(&path::child(folder, "index")).filter(|_| !self.stops_at_build(folder)))
    }

    /// Whether a package's entry point is build output, and this lookup does not follow builds.
    fn stops_at_build(&self, folder: &str) -> bool {
        let is_built = |manifest: &Manifest| {
            let mut entries = manifest.main_entries();
            !manifest.json["exports"].is_null()
                || entries.any(|entry| entry.ends_with("js") || is_declaration_file(entry))
        };
        !self.follows_builds && self.resolver.packages.manifest(folder).is_some_and(|manifest| is_built(&manifest))
    }

    /// Finds the file, or else the source that it would be built from.
    fn built(&self, target: &str) -> Option<usize> {
        let source = || self.resolver.outputs().stated_sources(target).iter().find_map(|it| self.file(it));
        self.file(target).or_else(|| self.follows_builds.then(source).flatten())
    }

    fn package(&self, specifier: &str, folder: &str) -> Option<usize> {
        let packages = self.resolver.packages;
        let own = packages.nearest_manifest(folder)?;
        let conditions = self.conditions(&["import", "require"]);
        // The compiler maps a package's own build output back to its sources.
        let in_own_package = Lookup { follows_builds: true, ..*self };
        if specifier.starts_with('#') {
            return package_map::resolve(&own.json["imports"], specifier, &conditions, &mut |target| {
                if target.starts_with('#') {
                    None
                } else if path::is_relative(target) {
                    in_own_package.built(&path::join(&own.folder, target))
                } else {
                    self.package(target, &own.folder)
                }
            });
        }
        let (name, subpath) = split_specifier(specifier);
        let exported = |manifest: &Manifest, lookup: &Self| {
            package_map::resolve_export(&manifest.json["exports"], subpath, &conditions, &mut |target| {
                lookup.built(&path::join(&manifest.folder, target))
            })
        };
        if own.imports_itself_as(name) {
            return exported(&own, &in_own_package);
        }
        let package = packages.workspace_package(name, folder)?;
        let manifest = packages.manifest(&package)?;
        exported(&manifest, self).or_else(|| {
            let target = path::join(&package, subpath);
            let redirects = package_map::types_versions(&manifest.json["typesVersions"], subpath, conditions.version);
            let redirected = redirects.iter().find_map(|other| self.built(&path::join(&package, other)));
            redirected.or_else(|| self.built(&target).filter(|_| !subpath.is_empty())).or_else(|| self.folder(&target))
        })
    }

    /// Gives the conditions for `exports` and `imports`. `kinds` has `import`, `require` or both.
    pub fn conditions(&self, kinds: &[&'static str]) -> Conditions<'_> {
        let custom = self.project.and_then(|project| project.config.option("customConditions"));
        let custom = custom.into_iter().flat_map(|list| strings(&list.value));
        let names = ["types", "node"].into_iter().chain(kinds.iter().copied()).chain(custom).collect();
        Conditions { names, version: self.project.map_or(Version::ASSUMED, |project| project.config.version) }
    }
}
