//! Which TypeScript version a project has, and how that is known.

use std::sync::Arc;

use super::declared::DeclaredDependency;
use super::locked_versions::{Locked, Lockfiles};
use crate::support::Memo;
use crate::tree::path;
use crate::tsconfig::{Manifest, Packages, Version};

/// The packages that are a TypeScript compiler.
const COMPILERS: [&str; 3] = ["typescript", "@typescript/typescript6", "@typescript/native-preview"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Compiler {
    pub version: Version,
    /// The most precise version that is known.
    pub exact: String,
    pub version_source: VersionSource,
    /// The name that the compiler is installed under.
    pub package: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum VersionSource {
    Flag,
    Lockfile(String),
    /// The installed package's folder.
    Installed(String),
    /// The package.json whose range starts at this version.
    Range(String),
    /// The package.json whose range ends at this version, of those that are known.
    Newest(String),
    Deno,
    Assumed,
}

impl Compiler {
    fn new(exact: &str, package: &str, version_source: VersionSource) -> Option<Self> {
        Some(Self {
            version: Version::parse(exact)?,
            exact: exact.to_owned(),
            version_source,
            package: package.to_owned(),
        })
    }

    pub fn assumed(version_source: VersionSource) -> Self {
        let version = Version::ASSUMED;
        Self { version, exact: version.to_string(), version_source, package: "typescript".to_owned() }
    }

    /// Says where the version comes from. `show` formats a path for the reader.
    pub fn source(&self, show: impl Fn(&str) -> String) -> String {
        match &self.version_source {
            VersionSource::Flag => "from --typescript".to_owned(),
            VersionSource::Lockfile(file) => format!("from {}", show(file)),
            VersionSource::Installed(folder) => format!("installed in {}", show(folder)),
            VersionSource::Range(file) => format!("the lowest that {} allows", show(file)),
            VersionSource::Newest(file) => format!("the newest that {} allows", show(file)),
            VersionSource::Deno => "assumed for Deno".to_owned(),
            VersionSource::Assumed => "assumed".to_owned(),
        }
    }
}

pub struct Compilers<'a> {
    packages: &'a Packages<'a>,
    chosen: Option<&'a str>,
    /// Whether a range without a lockfile means its newest version, as an install would, instead of its lowest.
    takes_newest: bool,
    lockfiles: Lockfiles<'a>,
    by_package: Memo<String, Arc<Compiler>>,
}

impl<'a> Compilers<'a> {
    pub fn new(packages: &'a Packages<'a>, chosen: Option<&'a str>) -> Self {
        let lockfiles = Lockfiles::new(packages, |package| COMPILERS.contains(&package));
        Self { packages, chosen, takes_newest: false, lockfiles, by_package: Memo::default() }
    }

    pub(super) fn taking_newest(self) -> Self {
        Self { takes_newest: true, ..self }
    }

    pub fn of_config(&self, config: &str) -> Arc<Compiler> {
        let folder = path::folder_of(config);
        self.by_package.get_or(folder, || Arc::new(self.find(folder)))
    }

    pub fn of_deno(&self) -> Arc<Compiler> {
        Arc::new(self.chosen("typescript").unwrap_or_else(|| Compiler::assumed(VersionSource::Deno)))
    }

    fn chosen(&self, name: &str) -> Option<Compiler> {
        Compiler::new(self.chosen?, name, VersionSource::Flag)
    }

    fn find(&self, own_folder: &str) -> Compiler {
        let rig = self.rig_with_compiler(own_folder);
        let folder = rig.as_ref().map_or(own_folder, |rig| &rig.folder);
        let declared = self.packages.manifests_up(folder).find_map(|manifest| self.declared_in(&manifest));
        let name = declared.as_ref().map_or("typescript", |declared| &declared.name);
        let locked = |locked: Locked| Compiler::new(&locked.version, name, VersionSource::Lockfile(locked.lockfile));
        let peer = || {
            self.packages.manifests_up(folder).find_map(|manifest| {
                let specifier = manifest.json["peerDependencies"]["typescript"].as_str()?;
                self.by_range(
                    &DeclaredDependency::new(self.packages, &manifest, "typescript", specifier)
                        .overridden(self.packages),
                )
            })
        };
        // A dependency may provide the compiler while the root still chooses its version.
        let overridden = || {
            let any = DeclaredDependency::new(self.packages, &self.packages.nearest_manifest(folder)?, name, "*");
            self.by_range(&Some(any.overridden(self.packages)).filter(|declared| declared.original.is_some())?)
        };
        // A rig of the workspace has its own entry, while another subspace may hold a copy of it.
        let is_published = rig.as_ref().is_none_or(|rig| path::in_node_modules(&rig.folder));
        let published_rig = self.rig_name(own_folder).filter(|_| is_published);
        self.chosen(name)
            .or_else(|| locked(self.lockfiles.dependency_of(own_folder, published_rig.as_ref()?, name)?))
            .or_else(|| locked(self.lockfiles.find(folder, name, declared.as_ref())?))
            .or_else(|| self.installed(folder, name, declared.as_ref()))
            .or_else(|| self.by_range(declared.as_ref()?))
            .or_else(peer)
            .or_else(overridden)
            .unwrap_or_else(|| Compiler { package: name.to_owned(), ..Compiler::assumed(VersionSource::Assumed) })
    }

    /// Returns the project's rig. Heft takes the compiler from the rig, unless the project's `devDependencies` have
    /// one.
    fn rig_name(&self, folder: &str) -> Option<String> {
        let own = self.packages.nearest_manifest(folder)?;
        own.json["devDependencies"]["typescript"].is_null().then(|| self.packages.rig_name(folder))?
    }

    fn rig_with_compiler(&self, folder: &str) -> Option<Arc<Manifest>> {
        let rig = self.rig_name(folder).and_then(|_| self.packages.manifest(&self.packages.rig(folder)?))?;
        rig.json["dependencies"]["typescript"].is_string().then_some(rig)
    }

    fn by_range(&self, declared: &DeclaredDependency) -> Option<Compiler> {
        let file = declared.manifest.path();
        let is_allowed = |version: &Version| declared.allows_any(&format!("~{version}.0"));
        let lowest = lowest(declared)
            .and_then(|exact| Compiler::new(&exact, &declared.name, VersionSource::Range(file.clone())));
        match Version::known().filter(|_| self.takes_newest).rfind(is_allowed) {
            Some(newest) if lowest.as_ref().is_none_or(|lowest| lowest.version < newest) => {
                Compiler::new(&newest.to_string(), &declared.name, VersionSource::Newest(file))
            }
            _ => lowest,
        }
    }

    /// Returns the declared compiler that provides `tsc`. That is `typescript`, unless it is the compatibility package.
    fn declared_in(&self, manifest: &Arc<Manifest>) -> Option<DeclaredDependency> {
        let all = manifest
            .dependencies()
            .map(|(name, specifier)| DeclaredDependency::new(self.packages, manifest, name, specifier));
        let best = all.filter(|declared| COMPILERS.contains(&&*declared.package)).max_by_key(|declared| {
            let is_named = declared.name == "typescript";
            let is_compatibility = declared.package == "@typescript/typescript6";
            let lowest = lowest(declared).and_then(|lowest| Version::parse(&lowest));
            (is_named && !is_compatibility, declared.package == "typescript", is_named, lowest)
        });
        best.map(|declared| declared.overridden(self.packages))
    }

    fn installed(&self, folder: &str, name: &str, declared: Option<&DeclaredDependency>) -> Option<Compiler> {
        let (manifest, store) = (self.packages.installed(name, folder)?, self.packages.store());
        // Today's install says nothing about an older revision.
        let is_current = !store.is_from_current_install(&manifest.path()) || self.packages.tree.is_checked_out();
        let exact = manifest.version().filter(|_| is_current)?;
        // Nor does the root's compiler about a member that asks for another one.
        let is_its_own =
            |it: &DeclaredDependency| path::contains(&it.manifest.folder, &manifest.folder) || it.allows_version(exact);
        declared
            .is_none_or(is_its_own)
            .then(|| Compiler::new(exact, name, VersionSource::Installed(manifest.folder.clone())))?
    }
}

/// Returns the lowest version in a range. `*` and `<6` give `None`, because they start at 0.0.0.
fn lowest(declared: &DeclaredDependency) -> Option<String> {
    Some(declared.range()?.min_version()?.to_string()).filter(|lowest| !lowest.starts_with("0."))
}
