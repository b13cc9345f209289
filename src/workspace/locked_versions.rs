//! Chooses the lockfile that applies to a folder, and the locked version within it.

use std::sync::{Arc, OnceLock};

use nodejs_semver::Version;

use super::declared::DeclaredDependency;
use super::lockfile::{self, Dependent, LockedPackage, Wanted};
use crate::support::{Memo, words};
use crate::tree::path;
use crate::tsconfig::Packages;

const MAX_LOCKFILE_BYTES: u64 = 512 << 20;

struct Lockfile {
    path: String,
    /// The folder that the lockfile's paths are relative to.
    start: String,
    pins: OnceLock<Vec<LockedPackage>>,
}

pub struct Locked {
    pub version: String,
    pub lockfile: String,
}

pub struct Lockfiles<'a> {
    packages: &'a Packages<'a>,
    wanted: Wanted,
    by_folder: Memo<String, Vec<Arc<Lockfile>>>,
}

impl<'a> Lockfiles<'a> {
    pub fn new(packages: &'a Packages<'a>, wanted: Wanted) -> Self {
        Self { packages, wanted, by_folder: Memo::default() }
    }

    /// Finds the release that `name` resolves to for code in `folder`.
    pub fn find(&self, folder: &str, name: &str, declared: Option<&DeclaredDependency>) -> Option<Locked> {
        let package = declared.map_or(name, |declared| &declared.package);
        let is_it = |pin: &&LockedPackage| {
            if pin.dependent == Dependent::Indirect { pin.package == package } else { pin.name == name }
        };
        self.best(folder, |lockfile, pin| is_it(&pin).then(|| fit(pin, &lockfile.start, folder, declared))?)
    }

    /// Finds the release that `name` resolves to for the installed package `dependent`.
    pub fn dependency_of(&self, folder: &str, dependent: &str, name: &str) -> Option<Locked> {
        let is_dependent =
            |pin: &LockedPackage| matches!(&pin.dependent, Dependent::DependencyOf(other) if other == dependent);
        self.best(folder, |_, pin| (pin.name == name && is_dependent(pin)).then_some(0))
    }

    fn best(&self, folder: &str, fit: impl Fn(&Lockfile, &LockedPackage) -> Option<usize>) -> Option<Locked> {
        let found =
            self.packages.folders_up(folder).flat_map(|above| self.lockfiles_of(above)).filter_map(|lockfile| {
                let pins = lockfile.pins.get_or_init(|| self.read(&lockfile.path));
                let fits = pins.iter().filter_map(|pin| Some((fit(&lockfile, pin)?, pin)));
                let (_, pin) = fits.max_by_key(|(fit, pin)| (*fit, Version::parse(&pin.version).ok()))?;
                let is_member = matches!(&pin.dependent, Dependent::Folder(dependent) if !dependent.is_empty());
                Some((is_member, Locked { version: pin.version.clone(), lockfile: lockfile.path.clone() }))
            });
        // A workspace's lockfile that names the package beats one left over inside it. Otherwise the nearest wins.
        found.min_by_key(|(is_member, _)| !is_member).map(|(_, locked)| locked)
    }

    fn lockfiles_of(&self, folder: &str) -> Vec<Arc<Lockfile>> {
        self.by_folder.get_or(folder, || {
            let mut folders = vec![(folder.to_owned(), folder.to_owned())];
            if self.packages.tree.has_entry(folder, "rush.json") {
                // Rush keeps them under common/config, and installs from copies under common/temp.
                let (config, temp) = (path::join(folder, "common/config"), path::join(folder, "common/temp"));
                let subspaces = self.packages.tree.entries_named(&path::child(&config, "subspaces"), &|_| true);
                folders = subspaces.iter().map(|it| (it.clone(), path::child(&temp, path::name_of(it)))).collect();
                folders.push((path::child(&config, "rush"), temp));
            }
            let open = |(dependent, start): (String, String)| {
                let path = path::child(&dependent, lockfile::in_folder(self.packages, &dependent)?.0);
                Some(Arc::new(Lockfile { path, start, pins: OnceLock::new() }))
            };
            folders.into_iter().filter_map(open).collect()
        })
    }

    fn read(&self, file: &str) -> Vec<LockedPackage> {
        let bytes = self.packages.tree.read_up_to(file, MAX_LOCKFILE_BYTES).map_err(|error| words::io_cause(&error));
        let pins = bytes.and_then(|bytes| lockfile::parse(path::name_of(file), &bytes, self.wanted));
        pins.inspect_err(|cause| self.packages.report(file, cause)).unwrap_or_default()
    }
}

/// Rates how well a locked version suits the project in `folder`. Higher is better.
fn fit(pin: &LockedPackage, start: &str, folder: &str, declared: Option<&DeclaredDependency>) -> Option<usize> {
    const EXACT: usize = usize::MAX;
    let is_in_range = || declared.is_none_or(|declared| declared.allows_version(&pin.version));
    // A package with a range of its own that the lockfile does not know is no member of that workspace.
    let is_beside = declared.is_none_or(|declared| declared.manifest.folder == start);
    match &pin.dependent {
        Dependent::Folder(dependent) => {
            // Without pnpm's workspaces, Rush has one tree for all projects, beside them.
            if dependent.is_empty() && !path::contains(start, folder) {
                return is_in_range().then_some(1);
            }
            let dependent = path::join(start, dependent);
            let is_own = declared.is_some_and(|declared| declared.manifest.folder == dependent);
            (path::contains(&dependent, folder) && (is_own || is_in_range())).then_some(2 + dependent.len())
        }
        Dependent::Package(name) => (declared?.manifest.name() == Some(name)).then_some(EXACT),
        // Yarn 1 keeps the range that was overridden as a key, and later ones replace it.
        Dependent::Range(range) if declared.is_some_and(|it| it.original.as_ref() == Some(range)) => Some(EXACT),
        Dependent::Range(range) if declared.is_some_and(|it| it.specifier == *range) => Some(EXACT - 1),
        Dependent::Range(_) | Dependent::Indirect if is_in_range() => Some(1),
        Dependent::Range(_) => is_beside.then_some(0),
        Dependent::Indirect | Dependent::DependencyOf(_) => None,
    }
}
