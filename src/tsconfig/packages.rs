//! package.json files, each read once, and workspace packages by name.

use std::sync::{Arc, Mutex};

use serde_json::Value;

use super::members::Members;
use crate::support::{Memo, lock, words};
use crate::tree::{Problem, Tree, path};

pub struct Manifest {
    pub folder: String,
    pub json: Value,
    /// For pointing at its lines.
    pub text: String,
}

impl Manifest {
    pub fn path(&self) -> String {
        path::child(&self.folder, "package.json")
    }

    pub fn name(&self) -> Option<&str> {
        self.json["name"].as_str()
    }

    /// Names and version specifiers of what an install brings. Peers are not among them.
    pub fn dependencies(&self) -> impl Iterator<Item = (&str, &str)> {
        let groups = ["devDependencies", "dependencies", "optionalDependencies"].into_iter();
        let entries = groups.filter_map(|group| self.json[group].as_object()).flatten();
        entries.filter_map(|(name, specifier)| Some((name.as_str(), specifier.as_str()?)))
    }

    pub fn dependency(&self, name: &str) -> Option<&str> {
        self.dependencies().find(|(known, _)| *known == name).map(|(_, specifier)| specifier)
    }
}

/// `@scope/name/sub/path` as `("@scope/name", "sub/path")`.
pub fn split_specifier(specifier: &str) -> (&str, &str) {
    match specifier.match_indices('/').nth(usize::from(specifier.starts_with('@'))) {
        Some((slash, _)) => (&specifier[..slash], &specifier[slash + 1..]),
        None => (specifier, ""),
    }
}

pub struct Packages<'a> {
    pub tree: &'a dyn Tree,
    top: String,
    manifests: Memo<String, Option<Arc<Manifest>>>,
    workspaces: Memo<String, Option<Arc<Members>>>,
    problems: Mutex<Vec<Problem>>,
}

impl<'a> Packages<'a> {
    pub(super) fn new(tree: &'a dyn Tree, top: &str) -> Self {
        let top = top.to_owned();
        Self { tree, top, manifests: Memo::default(), workspaces: Memo::default(), problems: Mutex::default() }
    }

    /// `folder` and the folders above it that are still part of the workspace.
    pub fn folders_up<'f>(&self, folder: &'f str) -> impl Iterator<Item = &'f str> + Clone {
        path::ancestors_within(folder, &self.top)
    }

    pub fn manifest(&self, folder: &str) -> Option<Arc<Manifest>> {
        self.manifests.get_or(folder, || {
            let file = path::child(folder, "package.json");
            if !self.tree.is_file(&file) {
                return None;
            }
            let text = self.tree.read_text(&file).map_err(|error| words::io_cause(&error));
            match text.and_then(|text| Ok((serde_json::from_str(&text).map_err(|error| error.to_string())?, text))) {
                Ok((json, text)) => Some(Arc::new(Manifest { folder: folder.to_owned(), json, text })),
                Err(cause) => {
                    self.report(&file, &cause);
                    None
                }
            }
        })
    }

    pub fn manifests_up(&self, folder: &str) -> impl Iterator<Item = Arc<Manifest>> {
        self.folders_up(folder).filter_map(|above| self.manifest(above))
    }

    pub fn nearest_manifest(&self, folder: &str) -> Option<Arc<Manifest>> {
        self.manifests_up(folder).next()
    }

    /// The package that code in `folder` finds in a `node_modules`.
    pub fn installed(&self, name: &str, folder: &str) -> Option<Arc<Manifest>> {
        self.folders_up(folder).find_map(|above| self.manifest(&path::join(&path::child(above, "node_modules"), name)))
    }

    /// The same as Node finds it, which does not stop at the top of the workspace.
    pub fn resolve(&self, name: &str, folder: &str) -> Option<Arc<Manifest>> {
        path::ancestors(folder).find_map(|above| self.manifest(&path::join(&path::child(above, "node_modules"), name)))
    }

    /// The `.pnp.cjs` that serves `folder`, if Yarn's Plug'n'Play does.
    pub fn pnp_file(&self, folder: &str) -> Option<String> {
        let holder = self.folders_up(folder).find(|above| self.tree.has_entry(above, ".pnp.cjs"))?;
        Some(path::child(holder, ".pnp.cjs"))
    }

    /// The folder of the rig package that the package around `folder` takes its tools from.
    pub fn rig(&self, folder: &str) -> Option<String> {
        let own = self.nearest_manifest(folder).filter(|own| self.tree.has_entry(&own.folder, "config"))?;
        let text = self.tree.read_text(&path::join(&own.folder, "config/rig.json")).ok()?;
        let document = super::document::Document::parse(&text).ok()?;
        let name = document.get("rigPackageName")?.value.as_str()?;
        let installed = self.installed(name, &own.folder).and_then(|rig| self.tree.real_path(&rig.folder));
        installed.or_else(|| self.workspace_package(name, &own.folder))
    }

    /// The folder that an install would link as `name`, for code in `folder`.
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
        let version = member.json["version"].as_str().and_then(|text| nodejs_semver::Version::parse(text).ok());
        let is_linked =
            range.zip(version).is_none_or(|(range, version)| range.satisfies_with_prerelease(&version, true));
        is_linked.then(|| member.folder.clone())
    }

    /// The range that `catalog:` or `catalog:name` stands for.
    pub fn catalog_entry(&self, catalog: &str, package: &str, folder: &str) -> Option<String> {
        self.workspaces_up(folder).find_map(|workspace| workspace.catalog_entry(catalog, package))
    }

    /// The nearest folder upwards that declares member packages.
    pub fn workspace_root(&self, folder: &str) -> Option<String> {
        self.workspaces_up(folder).next().map(|workspace| workspace.folder.clone())
    }

    fn workspaces_up(&self, folder: &str) -> impl Iterator<Item = Arc<Members>> {
        self.folders_up(folder)
            .filter_map(|above| self.workspaces.get_or(above, || Members::declared_in(self, above).map(Arc::new)))
    }

    /// The text of a file that is known to be there. A folder of that name is something else, and no fault.
    pub fn read_or_report(&self, file: &str) -> Option<String> {
        let text = (!self.tree.is_folder(file)).then(|| self.tree.read_text(file))?;
        text.inspect_err(|error| self.report(file, &words::io_cause(error))).ok()
    }

    pub fn report(&self, file: &str, cause: &str) {
        lock(&self.problems).push(Problem::new(file, None, format!("passed over: {cause}; repair the file")));
    }

    pub fn problems(&self) -> Vec<Problem> {
        lock(&self.problems).clone()
    }
}
