//! Resolves imports to the repository's own files, with nothing installed and nothing built.
//!
//! Where resolution modes differ, it takes what any of them would find: a project that compiles has only imports
//! that resolve.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::sources::Sources;
use super::{Project, Standing};
use crate::support::Memo;
use crate::tree::path;
use crate::tsconfig::document::strings;
use crate::tsconfig::package_map::{self, Conditions};
use crate::tsconfig::{Config, Flag, Manifest, Packages, Version, split_specifier};

/// What is tried in place of each written extension.
const SUBSTITUTES: [(&str, &[&str]); 11] = [
    (".d.ts", &[".ts", ".tsx", ".d.ts"]),
    (".d.mts", &[".mts", ".d.mts"]),
    (".d.cts", &[".cts", ".d.cts"]),
    (".js", USUAL),
    (".ts", USUAL),
    (".jsx", &[".tsx", ".ts", ".d.ts", ".jsx", ".js"]),
    (".tsx", &[".tsx", ".ts", ".d.ts", ".jsx", ".js"]),
    (".mjs", &[".mts", ".d.mts", ".mjs"]),
    (".mts", &[".mts", ".d.mts", ".mjs"]),
    (".cjs", &[".cts", ".d.cts", ".cjs"]),
    (".cts", &[".cts", ".d.cts", ".cjs"]),
];
const USUAL: &[&str] = &[".ts", ".tsx", ".d.ts", ".js", ".jsx"];

pub(super) struct Resolver<'a> {
    sources: &'a Sources<'a>,
    packages: &'a Packages<'a>,
    projects: &'a [Project],
    by_path: OnceLock<FxHashMap<&'a str, usize>>,
    /// `None` where names differ by their case.
    by_lower_path: OnceLock<Option<FxHashMap<String, usize>>>,
    /// Source folders by the output folder that is built from them.
    inputs_by_output: OnceLock<FxHashMap<String, Vec<String>>>,
    by_name: Memo<(Option<usize>, String, String), Option<usize>>,
}

impl<'a> Resolver<'a> {
    pub fn new(sources: &'a Sources<'a>, packages: &'a Packages<'a>, projects: &'a [Project]) -> Self {
        let (by_path, by_lower_path, inputs_by_output) = Default::default();
        Self { sources, packages, projects, by_path, by_lower_path, inputs_by_output, by_name: Memo::default() }
    }

    /// The file that `specifier` means in a file of `folder`.
    pub fn resolve(&self, specifier: &str, folder: &str, project: Option<usize>) -> Option<usize> {
        let lookup = Lookup { resolver: self, project: project.map(|project| &self.projects[project]) };
        if path::is_dotted(specifier) || path::is_absolute(specifier) {
            return lookup.relative(specifier, folder);
        }
        let key = (project, folder.to_owned(), specifier.to_owned());
        self.by_name.get_or(&key, || lookup.through_paths(specifier).or_else(|| lookup.package(specifier, folder)))
    }

    /// The declarations that a project takes in through `types` and `typeRoots`.
    pub fn ambient(&self, index: usize) -> Vec<usize> {
        let project = &self.projects[index];
        let lookup = Lookup { resolver: self, project: Some(project) };
        let type_roots = path_list(&project.config, "typeRoots");
        let in_root = |root: &String| self.packages.tree.list(root).unwrap_or_default();
        let names: Vec<String> = match project.config.option("types") {
            Some(types) => strings(&types.value).map(str::to_owned).collect(),
            None if project.config.version >= Version(6, 0) => Vec::new(),
            None => {
                let own = type_roots.iter().filter(|root| !path::in_node_modules(root));
                let folders = own
                    .flat_map(|root| in_root(root).iter().map(|entry| format!("{}/", entry.name)).collect::<Vec<_>>());
                folders.collect()
            }
        };
        let find = |name: &String| {
            let in_roots = type_roots.iter().find_map(|root| lookup.relative(&format!("./{name}"), root));
            in_roots.or_else(|| self.resolve(name, project.folder(), Some(index)))
        };
        names.iter().filter_map(find).collect()
    }

    fn id(&self, file: &str) -> Option<usize> {
        let by_path = self.by_path.get_or_init(|| self.sources.by_path());
        let through_link =
            |(link, target): &(String, String)| by_path.get(&*path::join(target, path::below(link, file)?));
        let in_any_case = || self.by_lower_path.get_or_init(|| self.lower_paths()).as_ref()?.get(&file.to_lowercase());
        by_path.get(file).or_else(|| self.sources.aliases.iter().find_map(through_link)).or_else(in_any_case).copied()
    }

    fn lower_paths(&self) -> Option<FxHashMap<String, usize>> {
        let ignores_case = self.projects.iter().any(|project| project.config.ignores_case);
        ignores_case.then(|| self.sources.all.iter().map(|source| source.path.to_lowercase()).zip(0..).collect())
    }

    /// Where the sources of a file that a build would write may lie.
    fn inputs_of(&self, output: &str) -> Vec<String> {
        let by_output = self.inputs_by_output.get_or_init(|| {
            let mut by_output: FxHashMap<String, Vec<String>> = FxHashMap::default();
            for project in self.projects.iter().filter(|project| project.standing != Standing::Base) {
                let guesses = || vec![path::child(project.folder(), "src"), project.folder().to_owned()];
                let inputs = project.config.path_option("rootDir").map_or_else(guesses, |root| vec![root]);
                for output in ["outDir", "declarationDir"].iter().filter_map(|name| project.config.path_option(name)) {
                    by_output.entry(output).or_default().extend(inputs.iter().cloned());
                }
            }
            by_output
        });
        let folders =
            path::ancestors(output).filter_map(|above| Some((path::below(above, output)?, by_output.get(above)?)));
        folders.flat_map(|(below, inputs)| inputs.iter().map(move |input| path::join(input, below))).collect()
    }
}

fn path_list(config: &Config, name: &str) -> Vec<String> {
    let list = config.option(name).into_iter();
    list.flat_map(|list| strings(&list.value).map(|written| config.locate(list, written))).collect()
}

struct Lookup<'r, 'a> {
    resolver: &'r Resolver<'a>,
    project: Option<&'a Project>,
}

impl Lookup<'_, '_> {
    fn relative(&self, specifier: &str, folder: &str) -> Option<usize> {
        let target = path::join(folder, specifier);
        if matches!(path::name_of(specifier), "" | "." | "..") {
            return self.folder(&target);
        }
        self.file_or_folder(&target).or_else(|| {
            let merged = path_list(&self.project?.config, "rootDirs");
            let below = merged.iter().filter_map(|root| path::below(root, &target)).min_by_key(|below| below.len())?;
            merged.iter().find_map(|root| self.file_or_folder(&path::join(root, below)))
        })
    }

    fn file_or_folder(&self, target: &str) -> Option<usize> {
        self.file(target).or_else(|| self.folder(target))
    }

    fn file(&self, target: &str) -> Option<usize> {
        let written = SUBSTITUTES.iter().find_map(|(extension, tried)| Some((target.strip_suffix(extension)?, *tried)));
        let declared_asset = || {
            let (stem, extension) = target.rsplit_once('.').filter(|(_, extension)| !extension.contains('/'))?;
            self.resolver.id(&format!("{stem}.d.{extension}.ts"))
        };
        match written {
            Some((stem, tried)) => self.with_extensions(stem, tried),
            None => self.resolver.id(target).or_else(|| self.with_extensions(target, USUAL)).or_else(declared_asset),
        }
    }

    fn with_extensions(&self, stem: &str, extensions: &[&str]) -> Option<usize> {
        let reads_js = self.project.is_some_and(|project| project.flags.as_read(Flag::ALLOW_JS));
        let written = self.project.and_then(|project| project.config.option("moduleSuffixes"));
        let mut candidate = String::with_capacity(stem.len() + 16);
        let mut attempt = |suffix: &str, extension: &str| {
            candidate.clear();
            candidate.extend([stem, suffix, extension]);
            self.resolver.id(&candidate)
        };
        extensions.iter().filter(|extension| reads_js || !extension.contains("js")).find_map(
            |extension| match written {
                Some(suffixes) => strings(&suffixes.value).find_map(|suffix| attempt(suffix, extension)),
                None => attempt("", extension),
            },
        )
    }

    fn folder(&self, folder: &str) -> Option<usize> {
        let by_manifest = self.resolver.packages.manifest(folder).and_then(|manifest| {
            let mut entries = ["types", "typings", "main"].iter().filter_map(|field| manifest.json[field].as_str());
            entries.find_map(|entry| {
                let target = path::join(folder, entry);
                self.built(&target).or_else(|| self.built(&path::child(&target, "index")))
            })
        });
        by_manifest.or_else(|| self.file(&path::child(folder, "index")))
    }

    /// The file, or the source that it would be built from.
    fn built(&self, target: &str) -> Option<usize> {
        self.file(target).or_else(|| self.resolver.inputs_of(target).iter().find_map(|input| self.file(input)))
    }

    fn through_paths(&self, specifier: &str) -> Option<usize> {
        let config = &self.project?.config;
        let base_url = config.path_option("baseUrl");
        let mapped = config.option("paths").and_then(|paths| {
            let folder = base_url.as_deref().unwrap_or(paths.folder());
            let targets = package_map::substitutions(&paths.value, specifier);
            targets.iter().find_map(|target| self.file_or_folder(&config.locate_from(folder, target)))
        });
        let by_deno = || self.file(package_map::substitutions(&config.deno.as_ref()?.aliases, specifier).first()?);
        mapped.or_else(by_deno).or_else(|| self.file_or_folder(&path::join(base_url.as_deref()?, specifier)))
    }

    fn package(&self, specifier: &str, folder: &str) -> Option<usize> {
        let packages = self.resolver.packages;
        let own = packages.nearest_manifest(folder)?;
        if specifier.starts_with('#') {
            return package_map::resolve(&own.json["imports"], specifier, &self.conditions(), &mut |target| {
                if target.starts_with('#') {
                    None
                } else if path::is_dotted(target) {
                    self.built(&path::join(&own.folder, target))
                } else {
                    self.package(target, &own.folder)
                }
            });
        }
        let (name, subpath) = split_specifier(specifier);
        if own.name() == Some(name) && !own.json["exports"].is_null() {
            return self.exported(&own, subpath);
        }
        let package = packages.workspace_package(name, folder)?;
        let manifest = packages.manifest(&package)?;
        self.exported(&manifest, subpath).or_else(|| {
            let target = path::join(&package, subpath);
            let version = self.conditions().version;
            let redirects = package_map::types_versions(&manifest.json["typesVersions"], subpath, version);
            let redirected = redirects.iter().find_map(|other| self.built(&path::join(&package, other)));
            redirected.or_else(|| self.built(&target).filter(|_| !subpath.is_empty())).or_else(|| self.folder(&target))
        })
    }

    fn exported(&self, manifest: &Manifest, subpath: &str) -> Option<usize> {
        package_map::resolve_export(&manifest.json["exports"], subpath, &self.conditions(), &mut |target| {
            self.built(&path::join(&manifest.folder, target))
        })
    }

    fn conditions(&self) -> Conditions<'_> {
        let custom = self.project.and_then(|project| project.config.option("customConditions"));
        let custom = custom.into_iter().flat_map(|list| strings(&list.value));
        let names = ["types", "import", "require", "node"].into_iter().chain(custom).collect();
        Conditions { names, version: self.project.map_or(Version::ASSUMED, |project| project.config.version) }
    }
}
