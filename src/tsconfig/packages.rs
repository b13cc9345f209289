//! Finds packages in `node_modules`, in Yarn's cache, in a rig, or in the workspace itself. It caches each package.json,
//! and collects the problems with those and with similar files.

use std::sync::{Arc, Mutex, OnceLock};

use serde_json::Value;

use super::archives::Archives;
use super::manifests::Manifest;
use super::members::WorkspaceSettings;
use super::{document, pnp};
use crate::support::{Memo, lock, words};
use crate::tree::{Problem, Tree, path, text};

const MAX_PNP_BYTES: u64 = 256 << 20;

pub struct Packages<'a> {
    pub tree: &'a dyn Tree,
    top: String,
    store: Archives<'a>,
    manifests: Memo<String, Option<Arc<Manifest>>>,
    workspaces: Memo<String, Option<Arc<WorkspaceSettings>>>,
    /// The Plug'n'Play maps, keyed by their loader file. They are large, so only one thread reads each and the others
    /// wait.
    pnp_maps: Memo<String, Arc<OnceLock<Option<Arc<pnp::Map>>>>>,
    /// The maps that have been read. Packages in a cache outside the project are looked up in these.
    maps_in_use: Mutex<Vec<Arc<pnp::Map>>>,
    problems: Mutex<Vec<Problem>>,
}

impl<'a> Packages<'a> {
    pub(super) fn new(tree: &'a dyn Tree, top: &str) -> Self {
        Self {
            tree,
            top: top.to_owned(),
            store: Archives::over(tree),
            manifests: Memo::default(),
            workspaces: Memo::default(),
            pnp_maps: Memo::default(),
            maps_in_use: Mutex::default(),
            problems: Mutex::default(),
        }
    }

    /// Returns the top folder of the workspace.
    pub fn top(&self) -> &str {
        &self.top
    }

    /// Returns the tree, including the files inside its archives.
    pub fn store(&self) -> &dyn Tree {
        &self.store
    }

    /// Iterates over `folder` and its ancestors within the workspace.
    pub fn folders_up<'f>(&self, folder: &'f str) -> impl Iterator<Item = &'f str> + Clone {
        path::ancestors_within(folder, &self.top)
    }

    pub fn manifest(&self, folder: &str) -> Option<Arc<Manifest>> {
        self.manifests.get_or(folder, || {
            let file = path::child(folder, "package.json");
            let text = self.store.is_file(&file).then(|| self.read_or_report(&file))??;
            let json = serde_json::from_str(&text).inspect_err(|error| self.report(&file, &error.to_string())).ok()?;
            Some(Arc::new(Manifest { folder: folder.to_owned(), json, text }))
        })
    }

    pub fn manifests_up(&self, folder: &str) -> impl Iterator<Item = Arc<Manifest>> {
        self.folders_up(folder).filter_map(|above| self.manifest(above))
    }

    pub fn nearest_manifest(&self, folder: &str) -> Option<Arc<Manifest>> {
        self.manifests_up(folder).next()
    }

    /// Returns the folder of the nearest package.json, or else `folder` itself.
    pub fn package_folder(&self, folder: &str) -> String {
        self.nearest_manifest(folder).map_or_else(|| folder.to_owned(), |manifest| manifest.folder.clone())
    }

    /// Checks whether a package.json in or above `folder` depends on `name`.
    pub fn has_dependency(&self, name: &str, folder: &str) -> bool {
        self.manifests_up(folder).any(|manifest| manifest.dependency(name).is_some())
    }

    /// Finds the package that code in `folder` gets from a `node_modules` or through Plug'n'Play.
    pub fn installed(&self, name: &str, folder: &str) -> Option<Arc<Manifest>> {
        self.find(name, folder, self.folders_up(folder))
    }

    /// Like [`Self::installed`], but also searches above the workspace, as Node does.
    pub fn resolve(&self, name: &str, folder: &str) -> Option<Arc<Manifest>> {
        self.installed(name, folder).or_else(|| self.find(name, folder, path::ancestors(folder)))
    }

    fn find<'f>(&self, name: &str, folder: &str, mut above: impl Iterator<Item = &'f str>) -> Option<Arc<Manifest>> {
        let linked = above.find_map(|above| self.manifest(&path::join(&path::child(above, "node_modules"), name)));
        linked.or_else(|| self.manifest(&self.pnp_package(name, folder)?))
    }

    /// Finds the `.pnp.cjs` for `folder`, if it uses Yarn's Plug'n'Play.
    pub fn pnp_file(&self, folder: &str) -> Option<String> {
        self.folders_up(folder).find_map(|above| {
            let name = pnp::LOADERS.iter().find(|name| self.tree.has_entry(above, name))?;
            Some(path::child(above, name))
        })
    }

    /// Returns the folder that Plug'n'Play resolves `name` to, for code in `folder`.
    pub(super) fn pnp_package(&self, name: &str, folder: &str) -> Option<String> {
        let in_map = |map: &Arc<pnp::Map>| map.locate(name, folder).map(str::to_owned);
        if path::in_node_modules(folder)
            && let Some(found) = lock(&self.maps_in_use).iter().find_map(in_map)
        {
            return Some(found);
        }
        let loader = self.pnp_file(folder)?;
        in_map(self.pnp_maps.get_or(&loader, Arc::default).get_or_init(|| self.read_pnp_map(&loader)).as_ref()?)
    }

    fn read_pnp_map(&self, loader: &str) -> Option<Arc<pnp::Map>> {
        let folder = path::folder_of(loader);
        let read = |file: &str| {
            let bytes = self.tree.read_up_to(file, MAX_PNP_BYTES).map_err(|error| words::io_cause(&error))?;
            pnp::Map::parse(folder, &text::decode(&bytes))
        };
        let map = read(loader).or_else(|cause| read(&path::child(folder, pnp::DATA)).map_err(|_| cause));
        let map = Arc::new(map.inspect_err(|cause| self.report(loader, cause)).ok()?);
        lock(&self.maps_in_use).push(map.clone());
        Some(map)
    }

    /// Returns the name of the Rush rig from which the package around `folder` takes its tools.
    pub fn rig_name(&self, folder: &str) -> Option<String> {
        let own = self.nearest_manifest(folder).filter(|own| self.tree.has_entry(&own.folder, "config"))?;
        let settings = self.parsed(&path::child(&own.folder, "config"), "rig.json", document::lenient)?;
        settings["rigPackageName"].as_str().map(str::to_owned)
    }

    /// Returns the real folder of the rig that [`Self::rig_name`] names.
    pub fn rig(&self, folder: &str) -> Option<String> {
        let name = self.rig_name(folder)?;
        let installed = self.installed(&name, folder).and_then(|rig| self.store.real_path(&rig.folder));
        installed.or_else(|| self.workspace_package(&name, folder))
    }

    /// Returns the folder that an install would link as `name`, for code in `folder`.
    pub fn workspace_package(&self, name: &str, folder: &str) -> Option<String> {
        let declared =
            self.manifests_up(folder).find_map(|manifest| Some((manifest.dependency(name)?.to_owned(), manifest)));
        if let Some((specifier, manifest)) = &declared
            && let Some(("file" | "link" | "portal", target)) = specifier.split_once(':')
        {
            return Some(path::join(&manifest.folder, target));
        }
        let member = self.workspaces_up(folder).find_map(|workspace| workspace.named(self, name))?;
        // A range that the member does not satisfy is fetched from the registry instead.
        let range = declared.and_then(|(specifier, _)| nodejs_semver::Range::parse(specifier).ok());
        let version = member.version().and_then(|text| nodejs_semver::Version::parse(text).ok());
        let is_linked =
            range.zip(version).is_none_or(|(range, version)| range.satisfies_with_prerelease(&version, true));
        is_linked.then(|| member.folder.clone())
    }

    /// Finds the source folder of a workspace package that is installed as a copy, for code in `from_folder`. pnpm
    /// copies the packages that it injects, and several installers copy a `file:` dependency.
    pub fn source_of_copy(&self, name: &str, from_folder: &str) -> Option<String> {
        let is_installed = |folder: &str| path::in_node_modules(&path::relative(&self.top, folder));
        let installed = self.installed(name, from_folder)?;
        let copy = self.store.real_path(&installed.folder).filter(|real| is_installed(real))?;
        let declared = self.manifests_up(from_folder).find_map(|it| it.dependency(name).map(str::to_owned));
        let protocol = declared.as_deref().and_then(|it| it.split_once(':')).map(|(protocol, _)| protocol);
        // pnpm's store calls a copy `lib@file+packages+lib`, and before pnpm 9 `file+packages+lib`.
        let mut in_store = path::segments(&copy).skip_while(|segment| *segment != ".pnpm");
        let prefix = format!("{}@file+", installed.name().unwrap_or(name).replace('/', "+"));
        let is_injected = in_store.nth(1).is_some_and(|id| id.starts_with("file+") || id.starts_with(&prefix));
        if !is_injected && !matches!(protocol, Some("file" | "workspace")) {
            return None;
        }
        let by_real_name = || self.workspace_package(installed.name()?, from_folder);
        let source = self.tree.real_path(&self.workspace_package(name, from_folder).or_else(by_real_name)?)?;
        let is_ours = path::contains(&self.top, &source) && !is_installed(&source);
        (is_ours && self.manifest(&source).is_some()).then_some(source)
    }

    /// Returns the version range for `catalog:` or `catalog:name`.
    pub fn catalog_entry(&self, catalog: &str, package: &str, folder: &str) -> Option<String> {
        self.settings_up(folder).find_map(|settings| settings.catalog_entry(catalog, package))
    }

    /// Finds the nearest ancestor that declares member packages.
    pub fn workspace_root(&self, folder: &str) -> Option<String> {
        self.workspaces_up(folder).next().map(|workspace| workspace.folder.clone())
    }

    /// Returns the folder from which the package in `folder` is installed, and the overrides in pnpm's settings there.
    pub fn install_root(&self, folder: &str) -> (String, Value) {
        let workspace = self.workspaces_up(folder).filter(|workspace| workspace.has(folder)).last();
        workspace.map_or((folder.to_owned(), Value::Null), |root| (root.folder.clone(), root.pnpm_overrides.clone()))
    }

    fn workspaces_up(&self, folder: &str) -> impl Iterator<Item = Arc<WorkspaceSettings>> {
        self.settings_up(folder).filter(|settings| settings.is_workspace)
    }

    fn settings_up(&self, folder: &str) -> impl Iterator<Item = Arc<WorkspaceSettings>> {
        let declared_in = |above| WorkspaceSettings::declared_in(self, above).map(Arc::new);
        self.folders_up(folder).filter_map(move |above| self.workspaces.get_or(above, || declared_in(above)))
    }

    /// Parses the file `name` in `folder`. It returns `None` if the file is missing or malformed.
    pub(super) fn parsed(&self, folder: &str, name: &str, parse: fn(&str) -> Result<Value, String>) -> Option<Value> {
        let file = path::child(folder, name);
        let text = self.store.has_entry(folder, name).then(|| self.read_or_report(&file))??;
        parse(&text).inspect_err(|cause| self.report(&file, cause)).ok()
    }

    /// Reads a file that is known to exist, and reports a failure. A folder of that name is skipped without a report.
    pub fn read_or_report(&self, file: &str) -> Option<String> {
        let text = (!self.store.is_folder(file)).then(|| self.store.read_text(file))?;
        text.inspect_err(|error| self.report(file, &words::io_cause(error))).ok()
    }

    pub fn report(&self, file: &str, cause: &str) {
        lock(&self.problems).push(Problem::new(file, None, format!("skipped: {cause}; fix the file")));
    }

    pub fn problems(&self) -> Vec<Problem> {
        lock(&self.problems).iter().cloned().chain(self.store.problems()).collect()
    }
}
