//! What a package.json asks for, once catalogs, aliases, patches and the root's overrides are applied.

use std::sync::Arc;

use nodejs_semver::{Range, Version};
use serde_json::Value;

use super::lockfile::split_at_version;
use super::setup::Installer;
use crate::tsconfig::{Manifest, Packages};

pub struct DeclaredDependency {
    pub manifest: Arc<Manifest>,
    /// The name that the package is installed under.
    pub name: String,
    /// The package's real name, which differs from `name` for an alias.
    pub package: String,
    /// The range as a Yarn lockfile writes it: with any catalog looked up, and without `npm:`.
    pub specifier: String,
    /// The specifier before an override replaced it.
    pub original: Option<String>,
}

impl DeclaredDependency {
    /// Finds the entry for `name` in the nearest package.json.
    pub fn nearest(packages: &Packages, name: &str, folder: &str) -> Option<Self> {
        let entry = |manifest: Arc<Manifest>| Some(Self::new(packages, &manifest, name, manifest.dependency(name)?));
        packages.manifests_up(folder).find_map(entry).map(|declared| declared.overridden(packages))
    }

    pub fn new(packages: &Packages, manifest: &Arc<Manifest>, name: &str, written: &str) -> Self {
        let in_catalog = written.strip_prefix("catalog:");
        let entry = in_catalog.and_then(|catalog| packages.catalog_entry(catalog, name, &manifest.folder));
        let patched = written.strip_prefix("patch:").and_then(|rest| split_at_version(rest.split('#').next()?));
        let unpatched = patched.map(|(_, range)| range.replace("%3A", ":").replace("%5E", "^"));
        let specifier = entry.or(unpatched).unwrap_or_else(|| written.to_owned());
        let alias =
            specifier.strip_prefix("npm:").filter(|rest| rest.starts_with(|c: char| c == '@' || c.is_alphabetic()));
        let package = alias.map_or(name, |alias| split_at_version(alias).map_or(alias, |(package, _)| package));
        Self {
            manifest: manifest.clone(),
            name: name.to_owned(),
            package: package.to_owned(),
            specifier: specifier.trim_start_matches("npm:").to_owned(),
            original: None,
        }
    }

    /// Applies the overrides of the workspace's root.
    pub fn overridden(self, packages: &Packages) -> Self {
        let (root, in_pnpm_settings) = packages.install_root(&self.manifest.folder);
        let root_manifest = packages.manifest(&root);
        let json = root_manifest.as_ref().map_or(&Value::Null, |manifest| &manifest.json);
        let (npm, yarn, pnpm) = (&json["overrides"], &json["resolutions"], &json["pnpm"]["overrides"]);
        let tables = match Installer::named_for(packages, &root).map(|installer| installer.manager) {
            Some("npm") => vec![npm],
            Some("yarn") => vec![yarn],
            Some("bun") => vec![npm, yarn],
            Some(_) => vec![&in_pnpm_settings, pnpm, yarn],
            None => vec![npm, yarn, pnpm],
        };
        let written = tables.into_iter().find_map(|table| self.replacement_in(table)).and_then(|written| {
            written.strip_prefix('$').map_or(Some(written), |name| root_manifest.as_ref()?.dependency(name))
        });
        match written {
            Some(written) => {
                Self { original: Some(self.specifier), ..Self::new(packages, &self.manifest, &self.name, written) }
            }
            None => self,
        }
    }

    /// Finds the override in a table. An entry for this package's dependency wins over a general one.
    fn replacement_in<'t>(&self, table: &'t Value) -> Option<&'t str> {
        let parent = self.manifest.name().unwrap_or_default();
        let selects = |selector: &str| match split_at_version(selector) {
            Some((name, range)) => name == self.name && self.allows_any(range.trim_start_matches("npm:")),
            None => selector == self.name,
        };
        let find = |table: &'t Value, prefix: &str| {
            let (_, value) =
                table.as_object()?.iter().find(|(key, _)| key.strip_prefix(prefix).is_some_and(selects))?;
            value.as_str().or(value["."].as_str())
        };
        let prefixes =
            [format!("{parent}>"), format!("{parent}/"), format!("{parent}/**/"), String::new(), "**/".into()];
        find(&table[parent], "").or_else(|| prefixes.iter().find_map(|prefix| find(table, prefix)))
    }

    /// Parses the range. It returns `None` for a path, a repository or a tag other than `latest`.
    pub fn range(&self) -> Option<Range> {
        let own = self.specifier.strip_prefix(&self.package).filter(|rest| rest.is_empty() || rest.starts_with('@'));
        let written = own.map_or(&*self.specifier, |rest| rest.trim_start_matches('@'));
        Range::parse(if matches!(written, "" | "latest") { "*" } else { written }).ok()
    }

    /// Whether the range allows a version. It is also true if either cannot be parsed.
    pub fn allows_version(&self, version: &str) -> bool {
        let both = self.range().zip(Version::parse(version).ok());
        both.is_none_or(|(range, version)| range.satisfies_with_prerelease(&version, true))
    }

    pub fn allows_any(&self, other: &str) -> bool {
        self.range().zip(Range::parse(other).ok()).is_some_and(|(own, other)| own.allows_any(&other))
    }
}
