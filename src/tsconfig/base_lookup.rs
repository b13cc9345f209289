//! Finds the file that an `extends` entry names.

use super::package_map::{self, Conditions};
use super::{Manifest, Packages, Version, split_specifier};
use crate::tree::path;

pub fn is_path(specifier: &str) -> bool {
    path::is_absolute(specifier) || specifier.starts_with("./") || specifier.starts_with("../")
}

pub fn find(packages: &Packages, specifier: &str, folder: &str, version: Version) -> Option<String> {
    let lookup = Lookup { packages, version };
    if is_path(specifier) {
        let target = path::join(folder, specifier);
        return lookup.exact_or_json(target.clone()).or_else(|| lookup.through_pending_link(&target));
    }
    if path::is_relative(specifier) {
        return lookup.in_folder(&path::join(folder, specifier));
    }
    let found = lookup.in_own_package(specifier, folder).or_else(|| lookup.in_dependency(specifier, folder))?;
    packages.store().real_path(&found)
}

/// Returns the link that an install would create, and its target, for a `node_modules` path to a workspace package.
pub fn pending_link(packages: &Packages, target: &str) -> Option<(String, String)> {
    let (folder, specifier) = target.rsplit_once("/node_modules/")?;
    let (name, _) = split_specifier(specifier);
    Some((format!("{folder}/node_modules/{name}"), packages.workspace_package(name, folder)?))
}

struct Lookup<'a> {
    packages: &'a Packages<'a>,
    version: Version,
}

impl Lookup<'_> {
    fn existing(&self, file: String) -> Option<String> {
        self.packages.store().is_file(&file).then_some(file)
    }

    fn exact_or_json(&self, target: String) -> Option<String> {
        let with_json = (!target.ends_with(".json")).then(|| format!("{target}.json"));
        self.existing(target).or_else(|| self.existing(with_json?))
    }

    fn through_pending_link(&self, target: &str) -> Option<String> {
        let (link, real) = pending_link(self.packages, target)?;
        self.exact_or_json(path::join(&real, path::below(&link, target)?))
    }

    fn reads_maps(&self) -> bool {
        self.version >= Version(5, 0)
    }

    fn conditions(&self) -> Conditions<'static> {
        Conditions { names: vec!["require", "types", "node"], version: self.version }
    }

    fn in_own_package(&self, specifier: &str, folder: &str) -> Option<String> {
        let manifest = self.packages.nearest_manifest(folder).filter(|_| self.reads_maps())?;
        if specifier.starts_with('#') {
            return package_map::resolve(&manifest.json["imports"], specifier, &self.conditions(), &mut |target| {
                if target.starts_with("./") {
                    self.map_target(&manifest, target)
                } else {
                    self.in_dependency(target, &manifest.folder)
                }
            });
        }
        let (name, subpath) = split_specifier(specifier);
        if manifest.name() == Some(name) { self.exported(&manifest, subpath) } else { None }
    }

    fn in_dependency(&self, specifier: &str, folder: &str) -> Option<String> {
        let (name, subpath) = split_specifier(specifier);
        let mut installed = path::ancestors(folder)
            .filter(|above| {
                path::name_of(above) != "node_modules" && self.packages.store().has_entry(above, "node_modules")
            })
            .map(|above| path::join(&path::child(above, "node_modules"), name));
        installed
            .find_map(|package| self.in_package(&package, subpath))
            .or_else(|| self.in_package(&self.packages.pnp_package(name, folder)?, subpath))
            .or_else(|| self.in_package(&self.packages.workspace_package(name, folder)?, subpath))
    }

    fn in_package(&self, package: &str, subpath: &str) -> Option<String> {
        let target = path::join(package, subpath);
        let Some(manifest) = self.packages.manifest(package) else { return self.file_or_folder(&target) };
        if self.reads_maps() && !manifest.json["exports"].is_null() {
            return self.exported(&manifest, subpath);
        }
        let default = manifest.json["tsconfig"].as_str().unwrap_or("tsconfig").trim_start_matches("./");
        let key = if subpath.is_empty() { default } else { subpath };
        let redirects = package_map::types_versions(&manifest.json["typesVersions"], key, self.version);
        let mut redirected = redirects.iter().filter_map(|other| self.file_or_folder(&path::join(package, other)));
        redirected.next().or_else(|| self.file_or_folder(&target))
    }

    fn exported(&self, manifest: &Manifest, subpath: &str) -> Option<String> {
        package_map::resolve_export(&manifest.json["exports"], subpath, &self.conditions(), &mut |target| {
            self.map_target(manifest, target)
        })
    }

    fn map_target(&self, manifest: &Manifest, target: &str) -> Option<String> {
        self.as_json(&path::join(&manifest.folder, target.strip_prefix("./")?))
    }

    /// Returns `target` if it is a JSON file. For a script, it returns the JSON file with the same stem.
    fn as_json(&self, target: &str) -> Option<String> {
        let stem = [".json", ".js", ".d.ts", ".ts"].iter().find_map(|extension| target.strip_suffix(extension))?;
        self.existing(format!("{stem}.json"))
    }

    fn as_file(&self, target: &str) -> Option<String> {
        self.as_json(target).or_else(|| self.existing(format!("{target}.json")))
    }

    fn file_or_folder(&self, target: &str) -> Option<String> {
        self.as_file(target).or_else(|| self.in_folder(target))
    }

    fn in_folder(&self, folder: &str) -> Option<String> {
        let default_in = |folder: &str| self.existing(path::child(folder, "tsconfig.json"));
        let named = self.packages.manifest(folder).and_then(|manifest| {
            let target = path::join(folder, manifest.json["tsconfig"].as_str()?);
            self.as_file(&target).or_else(|| default_in(&target))
        });
        named.or_else(|| default_in(folder))
    }
}
