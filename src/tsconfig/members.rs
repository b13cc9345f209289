//! Reads a workspace root's member packages, version catalogs and overrides.

use std::sync::{Arc, OnceLock};

use globset::{GlobBuilder, GlobSet};
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::document::{self, strings};
use super::{Manifest, Packages, yaml};
use crate::tree::{Kind, Tree, path};

/// The number of levels below the root to which a `**` pattern is followed.
const MAX_DEPTH: usize = 8;

pub struct WorkspaceSettings {
    pub folder: String,
    /// Whether the folder declares a workspace, and does not only have settings.
    pub is_workspace: bool,
    /// The overrides from pnpm-workspace.yaml or Rush's pnpm-config.json.
    pub pnpm_overrides: Value,
    patterns: Vec<String>,
    globs: OnceLock<Globs>,
    /// Objects that may hold `catalog` and `catalogs`.
    catalog_sources: Vec<Value>,
    by_name: OnceLock<FxHashMap<String, Arc<Manifest>>>,
}

impl WorkspaceSettings {
    pub fn declared_in(packages: &Packages, folder: &str) -> Option<Self> {
        let mut declarations = Vec::from_iter(packages.parsed(folder, "pnpm-workspace.yaml", yaml::parse));
        let mut pnpm_overrides = declarations.first().map_or(Value::Null, |pnpm| pnpm["overrides"].clone());
        declarations.extend(packages.parsed(folder, "lerna.json", document::lenient));
        if let Some(manifest) = packages.manifest(folder).filter(|manifest| !manifest.json["workspaces"].is_null()) {
            declarations.extend([manifest.json["workspaces"].clone(), manifest.json.clone()]);
        }
        if let Some(rush) = packages.parsed(folder, "rush.json", document::lenient) {
            let projects = rush["projects"].as_array().into_iter().flatten();
            declarations.push(projects.map(|project| project["projectFolder"].clone()).collect());
            let settings = path::join(folder, "common/config/rush");
            let settings = packages.parsed(&settings, "pnpm-config.json", document::lenient).unwrap_or_default();
            pnpm_overrides = settings["globalOverrides"].clone();
        }
        let is_workspace = !declarations.is_empty();
        declarations.extend(packages.parsed(folder, ".yarnrc.yml", yaml::parse));
        let lists =
            declarations.iter().map(|declared| if declared.is_array() { declared } else { &declared["packages"] });
        let patterns = lists.flat_map(strings).map(str::to_owned).collect();
        (!declarations.is_empty()).then(|| Self {
            folder: folder.to_owned(),
            is_workspace,
            pnpm_overrides,
            patterns,
            globs: OnceLock::new(),
            catalog_sources: declarations,
            by_name: OnceLock::new(),
        })
    }

    pub fn named(&self, packages: &Packages, name: &str) -> Option<Arc<Manifest>> {
        self.by_name.get_or_init(|| self.find_all(packages)).get(name).cloned()
    }

    pub fn has(&self, folder: &str) -> bool {
        folder == self.folder || self.globs().matches(&path::relative(&self.folder, folder))
    }

    fn globs(&self) -> &Globs {
        self.globs.get_or_init(|| Globs::new(&self.patterns))
    }

    pub fn catalog_entry(&self, catalog: &str, package: &str) -> Option<String> {
        let name = if catalog.is_empty() { "default" } else { catalog };
        let entry = self.catalog_sources.iter().find_map(|holder| {
            let unnamed = holder["catalog"][package].as_str().filter(|_| name == "default");
            unnamed.or(holder["catalogs"][name][package].as_str())
        });
        entry.map(str::to_owned)
    }

    fn find_all(&self, packages: &Packages) -> FxHashMap<String, Arc<Manifest>> {
        let mut by_name = FxHashMap::default();
        for folder in [self.folder.clone()].into_iter().chain(self.globs().folders(packages.store(), &self.folder)) {
            if let Some(manifest) = packages.manifest(&folder)
                && let Some(name) = manifest.name()
            {
                by_name.entry(name.to_owned()).or_insert_with(|| manifest.clone());
            }
        }
        by_name
    }
}

/// The patterns that name a workspace's members.
pub struct Globs {
    included: Vec<String>,
    matcher: GlobSet,
    excluded: GlobSet,
}

impl Globs {
    pub fn new(patterns: &[String]) -> Self {
        let (excluded, included): (Vec<&str>, Vec<&str>) =
            patterns.iter().map(String::as_str).partition(|pattern| pattern.starts_with('!'));
        let (matcher, excluded) = (glob_set(&included), glob_set(&excluded));
        Self { matcher, excluded, included: included.into_iter().map(str::to_owned).collect() }
    }

    fn matches(&self, relative: &str) -> bool {
        self.matcher.is_match(relative) && !self.excluded.is_match(relative)
    }

    pub fn folders(&self, tree: &dyn Tree, root: &str) -> Vec<String> {
        let mut folders = Vec::new();
        for pattern in &self.included {
            let literal = pattern.split('/').take_while(|segment| !segment.contains(['*', '?', '{', '[']));
            let depth =
                if pattern.contains("**") { MAX_DEPTH } else { pattern.split('/').count() - literal.clone().count() };
            collect_folders(tree, literal.fold(root.to_owned(), |a, b| path::join(&a, b)), depth, &mut folders);
        }
        folders.retain(|folder| self.matches(&path::relative(root, folder)));
        folders
    }
}

fn collect_folders(tree: &dyn Tree, folder: String, depth: usize, found: &mut Vec<String>) {
    found.push(folder.clone());
    let Some(entries) = (depth > 0).then(|| tree.list(&folder).ok()).flatten() else { return };
    for entry in entries.iter().filter(|entry| entry.kind == Kind::Folder) {
        if &*entry.name != "node_modules" && !entry.name.starts_with('.') {
            collect_folders(tree, path::child(&folder, &entry.name), depth - 1, found);
        }
    }
}

fn glob_set(patterns: &[&str]) -> GlobSet {
    let plain =
        patterns.iter().map(|pattern| pattern.trim_start_matches('!').trim_start_matches("./").trim_end_matches('/'));
    // `a/**` also matches `a` itself.
    let globs = plain.flat_map(|pattern| [Some(pattern), pattern.strip_suffix("/**")]).flatten();
    let built = globs.filter_map(|pattern| GlobBuilder::new(pattern).literal_separator(true).build().ok());
    GlobSet::new(built).unwrap_or_else(|_| GlobSet::empty())
}
