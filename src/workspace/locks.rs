//! Which lockfile speaks for a folder, and which of its pins.

use std::sync::{Arc, OnceLock};

use nodejs_semver::Version;

use super::declared::Declared;
use super::lockfile::{self, Holder, Pin, Wanted};
use crate::support::{Memo, words};
use crate::tree::path;
use crate::tsconfig::Packages;

const MAX_LOCKFILE_BYTES: u64 = 512 << 20;

struct Lockfile {
    path: String,
    /// The folder that its paths start from.
    start: String,
    pins: OnceLock<Vec<Pin>>,
}

pub struct Locked {
    pub version: String,
    pub lockfile: String,
}

pub struct Locks<'a> {
    packages: &'a Packages<'a>,
    wanted: Wanted,
    by_folder: Memo<String, Vec<Arc<Lockfile>>>,
}

impl<'a> Locks<'a> {
    pub fn new(packages: &'a Packages<'a>, wanted: Wanted) -> Self {
        Self { packages, wanted, by_folder: Memo::default() }
    }

    /// The release that code in `folder` gets as `name`.
    pub fn find(&self, folder: &str, name: &str, declared: Option<&Declared>) -> Option<Locked> {
        let package = declared.map_or(name, |declared| &declared.package);
        let is_it = |pin: &&Pin| if pin.holder == Holder::Indirect { pin.package == package } else { pin.name == name };
        self.best(folder, |lockfile, pin| is_it(&pin).then(|| fit(pin, &lockfile.start, folder, declared))?)
    }

    /// The release that the installed package `holder` gets as `name`.
    pub fn dependency_of(&self, folder: &str, holder: &str, name: &str) -> Option<Locked> {
        let is_holder = |pin: &Pin| matches!(&pin.holder, Holder::DependencyOf(other) if other == holder);
        self.best(folder, |_, pin| (pin.name == name && is_holder(pin)).then_some(0))
    }

    fn best(&self, folder: &str, fit: impl Fn(&Lockfile, &Pin) -> Option<usize>) -> Option<Locked> {
        let found =
            self.packages.folders_up(folder).flat_map(|above| self.lockfiles_of(above)).filter_map(|lockfile| {
                let pins = lockfile.pins.get_or_init(|| self.read(&lockfile.path));
                let fits = pins.iter().filter_map(|pin| Some((fit(&lockfile, pin)?, pin)));
                let (_, pin) = fits.max_by_key(|(fit, pin)| (*fit, Version::parse(&pin.version).ok()))?;
                let is_member = matches!(&pin.holder, Holder::Folder(holder) if !holder.is_empty());
                Some((is_member, Locked { version: pin.version.clone(), lockfile: lockfile.path.clone() }))
            });
        // A workspace's lockfile that names the package beats one left over inside it. Otherwise the nearest wins.
        found.min_by_key(|(is_member, _)| !is_member).map(|(_, locked)| locked)
    }

    fn lockfiles_of(&self, folder: &str) -> Vec<Arc<Lockfile>> {
        self.by_folder.get_or(folder, || {
            let mut places = vec![(folder.to_owned(), folder.to_owned())];
            if self.packages.tree.has_entry(folder, "rush.json") {
                // Rush keeps them under common/config, and installs from copies under common/temp.
                let (config, temp) = (path::join(folder, "common/config"), path::join(folder, "common/temp"));
                let subspaces = self.packages.tree.entries_named(&path::child(&config, "subspaces"), &|_| true);
                places = subspaces.iter().map(|it| (it.clone(), path::child(&temp, path::name_of(it)))).collect();
                places.push((path::child(&config, "rush"), temp));
            }
            let open = |(holder, start): (String, String)| {
                let path = path::child(&holder, lockfile::in_folder(self.packages, &holder)?.0);
                Some(Arc::new(Lockfile { path, start, pins: OnceLock::new() }))
            };
            places.into_iter().filter_map(open).collect()
        })
    }

    fn read(&self, file: &str) -> Vec<Pin> {
        let bytes = self.packages.tree.read_up_to(file, MAX_LOCKFILE_BYTES).map_err(|error| words::io_cause(&error));
        let pins = bytes.and_then(|bytes| lockfile::parse(path::name_of(file), &bytes, self.wanted));
        pins.inspect_err(|cause| self.packages.report(file, cause)).unwrap_or_default()
    }
}

/// How well a pin suits the project in `folder`; higher is better.
fn fit(pin: &Pin, start: &str, folder: &str, declared: Option<&Declared>) -> Option<usize> {
    const EXACT: usize = usize::MAX;
    let is_in_range = || declared.is_none_or(|declared| declared.admits(&pin.version));
    // A package with a range of its own that the lockfile does not know is no member of that workspace.
    let is_beside = declared.is_none_or(|declared| declared.manifest.folder == start);
    match &pin.holder {
        Holder::Folder(holder) => {
            // Without pnpm's workspaces, Rush has one tree for all projects, beside them.
            if holder.is_empty() && !path::contains(start, folder) {
                return is_in_range().then_some(1);
            }
            let holder = path::join(start, holder);
            let is_own = declared.is_some_and(|declared| declared.manifest.folder == holder);
            (path::contains(&holder, folder) && (is_own || is_in_range())).then_some(2 + holder.len())
        }
        Holder::Package(name) => (declared?.manifest.name() == Some(name)).then_some(EXACT),
        // Yarn 1 keeps the range that was overridden as a key, and later ones replace it.
        Holder::Range(range) if declared.is_some_and(|it| it.original.as_ref() == Some(range)) => Some(EXACT),
        Holder::Range(range) if declared.is_some_and(|it| it.specifier == *range) => Some(EXACT - 1),
        Holder::Range(_) | Holder::Indirect if is_in_range() => Some(1),
        Holder::Range(_) => is_beside.then_some(0),
        Holder::Indirect | Holder::DependencyOf(_) => None,
    }
}
