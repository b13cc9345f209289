//! Which TypeScript version a project has, and how that is known.

use std::sync::{Arc, OnceLock};

use super::lockfile::{self, COMPILERS, Holder, Pin};
use crate::support::{Memo, words};
use crate::tree::{path, text};
use crate::tsconfig::{Manifest, Packages, Version};

const MAX_LOCKFILE_BYTES: u64 = 512 << 20;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Compiler {
    pub version: Version,
    /// The version as fully as it is known.
    pub exact: String,
    pub evidence: Evidence,
    /// The name that it is installed under.
    pub package: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    Flag,
    Lockfile(String),
    /// The installed package's folder.
    Installed(String),
    /// The package.json whose range starts at this version.
    Range(String),
    Deno,
    Assumed,
}

impl Compiler {
    fn new(exact: &str, package: &str, evidence: Evidence) -> Option<Self> {
        Some(Self { version: Version::parse(exact)?, exact: exact.to_owned(), evidence, package: package.to_owned() })
    }

    pub fn assumed(evidence: Evidence) -> Self {
        let version = Version::ASSUMED;
        Self { version, exact: version.to_string(), evidence, package: "typescript".to_owned() }
    }

    /// Where the version comes from. `show` writes a path for the reader.
    pub fn source(&self, show: impl Fn(&str) -> String) -> String {
        match &self.evidence {
            Evidence::Flag => "from --typescript".to_owned(),
            Evidence::Lockfile(file) => format!("from {}", show(file)),
            Evidence::Installed(folder) => format!("installed in {}", show(folder)),
            Evidence::Range(file) => format!("the lowest that {} allows", show(file)),
            Evidence::Deno => "assumed for Deno".to_owned(),
            Evidence::Assumed => "assumed".to_owned(),
        }
    }
}

/// A compiler among a package's dependencies.
struct Declared {
    manifest: Arc<Manifest>,
    name: String,
    real_name: String,
    /// With a catalog looked up, and without `npm:`.
    specifier: String,
}

impl Declared {
    fn range(&self) -> &str {
        self.specifier.strip_prefix(&format!("{}@", self.real_name)).unwrap_or(&self.specifier)
    }

    fn lowest(&self) -> Option<String> {
        let range = nodejs_semver::Range::parse(self.range()).ok()?;
        // `*` and `<6` start at 0.0.0, which says nothing.
        Some(range.min_version()?.to_string()).filter(|lowest| !lowest.starts_with("0."))
    }
}

struct Lockfile {
    path: String,
    pins: OnceLock<Vec<Pin>>,
}

pub struct Compilers<'a> {
    packages: &'a Packages<'a>,
    chosen: Option<&'a str>,
    lockfiles: Memo<String, Option<Arc<Lockfile>>>,
    by_package: Memo<String, Arc<Compiler>>,
}

impl<'a> Compilers<'a> {
    pub fn new(packages: &'a Packages<'a>, chosen: Option<&'a str>) -> Self {
        Self { packages, chosen, lockfiles: Memo::default(), by_package: Memo::default() }
    }

    pub fn of_config(&self, config: &str) -> Arc<Compiler> {
        if crate::tsconfig::is_deno_config(config) && self.chosen.is_none() {
            return Arc::new(Compiler::assumed(Evidence::Deno));
        }
        let folder = path::folder_of(config);
        self.by_package.get_or(folder, || Arc::new(self.find(folder)))
    }

    fn find(&self, folder: &str) -> Compiler {
        let declared = self.packages.manifests_up(folder).find_map(|manifest| self.declared_in(&manifest));
        let name = declared.as_ref().map_or("typescript", |declared| &declared.name);
        let by_range =
            |declared: &Declared| Compiler::new(&declared.lowest()?, name, Evidence::Range(declared.manifest.path()));
        let peer = || {
            self.packages.manifests_up(folder).find_map(|manifest| {
                let specifier = manifest.json["peerDependencies"]["typescript"].as_str()?;
                by_range(&self.declared(&manifest, "typescript", specifier)?)
            })
        };
        self.chosen
            .and_then(|exact| Compiler::new(exact, name, Evidence::Flag))
            .or_else(|| self.locked(folder, name, declared.as_ref()))
            .or_else(|| self.installed(folder, name))
            .or_else(|| by_range(declared.as_ref()?))
            .or_else(peer)
            .unwrap_or_else(|| Compiler { package: name.to_owned(), ..Compiler::assumed(Evidence::Assumed) })
    }

    /// Of compilers side by side, the one behind `tsc`: `typescript` itself, unless that is the compatibility package.
    fn declared_in(&self, manifest: &Arc<Manifest>) -> Option<Declared> {
        let all = manifest.dependencies().filter_map(|(name, specifier)| self.declared(manifest, name, specifier));
        all.max_by_key(|declared| {
            let is_named = declared.name == "typescript";
            let is_compatibility = declared.real_name == "@typescript/typescript6";
            let lowest = declared.lowest().and_then(|lowest| Version::parse(&lowest));
            (is_named && !is_compatibility, declared.real_name == "typescript", is_named, lowest)
        })
    }

    fn declared(&self, manifest: &Arc<Manifest>, name: &str, written: &str) -> Option<Declared> {
        let in_catalog = written.strip_prefix("catalog:");
        let entry = in_catalog.and_then(|catalog| self.packages.catalog_entry(catalog, name, &manifest.folder));
        let specifier = entry.as_deref().unwrap_or(written);
        let alias =
            specifier.strip_prefix("npm:").filter(|rest| rest.starts_with(|c: char| c == '@' || c.is_alphabetic()));
        let real_name = alias.map_or(name, |alias| lockfile::split_at_version(alias).map_or(alias, |(real, _)| real));
        COMPILERS.contains(&real_name).then(|| Declared {
            manifest: manifest.clone(),
            name: name.to_owned(),
            real_name: real_name.to_owned(),
            specifier: specifier.trim_start_matches("npm:").to_owned(),
        })
    }

    fn locked(&self, folder: &str, name: &str, declared: Option<&Declared>) -> Option<Compiler> {
        let lockfiles = self.packages.folders_up(folder).filter_map(|above| self.lockfile_in(above));
        let found = lockfiles.filter_map(|lockfile| {
            let pins = lockfile.pins.get_or_init(|| self.read(&lockfile.path)).iter().filter(|pin| pin.name == name);
            let fits = pins.filter_map(|pin| Some((fit(pin, path::folder_of(&lockfile.path), folder, declared)?, pin)));
            let (_, pin) = fits.max_by_key(|(fit, pin)| (*fit, Version::parse(&pin.version)))?;
            let is_member = matches!(&pin.holder, Holder::Folder(holder) if !holder.is_empty());
            Some((is_member, Compiler::new(&pin.version, name, Evidence::Lockfile(lockfile.path.clone()))?))
        });
        // A workspace's lockfile that names the package beats one left over inside it. Otherwise the nearest wins.
        found.min_by_key(|(is_member, _)| !is_member).map(|(_, compiler)| compiler)
    }

    fn lockfile_in(&self, folder: &str) -> Option<Arc<Lockfile>> {
        self.lockfiles.get_or(folder, || {
            let name = lockfile_name(self.packages, folder)?.0;
            Some(Arc::new(Lockfile { path: path::child(folder, name), pins: OnceLock::new() }))
        })
    }

    fn read(&self, file: &str) -> Vec<Pin> {
        let bytes = self.packages.tree.read_up_to(file, MAX_LOCKFILE_BYTES).map_err(|error| words::io_cause(&error));
        let pins = bytes.and_then(|bytes| lockfile::parse(path::name_of(file), &text::decode(&bytes)));
        pins.inspect_err(|cause| self.packages.report(file, cause)).unwrap_or_default()
    }

    /// Today's install says nothing about an older revision.
    fn installed(&self, folder: &str, name: &str) -> Option<Compiler> {
        let manifest = self.packages.installed(name, folder)?;
        let is_current = !self.packages.tree.is_borrowed(&manifest.path()) || self.packages.tree.is_checked_out();
        let exact = manifest.json["version"].as_str().filter(|_| is_current)?;
        Compiler::new(exact, name, Evidence::Installed(manifest.folder.clone()))
    }
}

/// The lockfile in `folder` and its package manager. Of several, the one that `packageManager` names.
pub(super) fn lockfile_name(packages: &Packages, folder: &str) -> Option<(&'static str, &'static str)> {
    let mut present = lockfile::NAMES.into_iter().filter(|(name, _)| packages.tree.has_entry(folder, name));
    let first = present.clone().next()?;
    let manifest = packages.manifest(folder);
    let named = manifest.as_ref().and_then(|manifest| manifest.json["packageManager"].as_str()).unwrap_or_default();
    Some(present.find(|(_, manager)| named.starts_with(manager)).unwrap_or(first))
}

/// How well a pin suits the project in `folder`; higher is better.
fn fit(pin: &Pin, lockfile_folder: &str, folder: &str, declared: Option<&Declared>) -> Option<usize> {
    const EXACT: usize = usize::MAX;
    let is_in_range = || {
        let range = declared.and_then(|declared| nodejs_semver::Range::parse(declared.range()).ok());
        let version = nodejs_semver::Version::parse(&pin.version).ok();
        range.zip(version).is_none_or(|(range, version)| range.satisfies_with_prerelease(&version, true))
    };
    // A package with a range of its own that the lockfile does not know is no member of that workspace.
    let is_beside = declared.is_none_or(|declared| declared.manifest.folder == lockfile_folder);
    match &pin.holder {
        Holder::Folder(holder) => {
            let holder = path::join(lockfile_folder, holder);
            let is_own = declared.is_some_and(|declared| declared.manifest.folder == holder);
            (path::contains(&holder, folder) && (is_own || is_in_range())).then_some(2 + holder.len())
        }
        Holder::Package(name) => (declared?.manifest.name() == Some(name)).then_some(EXACT),
        Holder::Range(range) if declared.is_some_and(|declared| declared.specifier == *range) => Some(EXACT),
        Holder::Range(_) | Holder::Indirect if is_in_range() => Some(1),
        Holder::Range(_) => is_beside.then_some(0),
        Holder::Indirect => None,
    }
}
