//! Loads the configs in and above the audited folder, and all that they refer to.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Compiler, Compilers};
use crate::tree::path;
use crate::tsconfig::document::strings;
use crate::tsconfig::{Config, Flags, Loader, Roots, is_deno_config};

pub struct Project {
    pub config: Arc<Config>,
    pub flags: Flags,
    pub compiler: Arc<Compiler>,
    pub roots: Roots,
    pub kind: ProjectKind,
    /// The indices of the projects that this one references.
    pub references: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProjectKind {
    /// A config that editors find by its name.
    Entry,
    Other,
    /// A config that exists only to be extended, or that Deno ignores.
    Base,
    /// A config that is referenced but does not exist.
    Missing,
}

impl Project {
    pub fn path(&self) -> &str {
        &self.config.path
    }

    pub fn folder(&self) -> &str {
        self.config.folder()
    }

    pub fn new(config: Arc<Config>, compiler: Arc<Compiler>, kind: ProjectKind) -> Self {
        let flags = Flags::of(&config);
        Self { roots: Roots::new(&config, &flags), flags, config, compiler, kind, references: Vec::new() }
    }
}

pub fn is_config_name(name: &str) -> bool {
    (name.starts_with("tsconfig") && name.ends_with(".json")) || entry_rank(name).is_some()
}

/// Returns a config's position in the order in which an editor tries the configs of one folder.
pub(super) fn entry_rank(name: &str) -> Option<usize> {
    ["tsconfig.json", "jsconfig.json"].iter().position(|entry| *entry == name).or(is_deno_config(name).then_some(2))
}

/// Lists the configs in the folders above `root`. Like an editor, it does not search beyond an installed package.
pub(super) fn configs_above(loader: &Loader, root: &str) -> Vec<String> {
    let above = loader.packages.folders_up(root).take_while(|folder| path::name_of(folder) != "node_modules");
    let named = above.flat_map(|folder| loader.tree.entries_named(folder, &is_config_name));
    named.filter(|file| loader.tree.is_file(file)).collect()
}

/// Lists the links to configs. Each is a project of its own, because the compiler resolves its patterns from the link's
/// folder.
pub fn linked_configs(loader: &Loader, aliases: &[(String, String)]) -> Vec<String> {
    let links = aliases.iter().map(|(link, _)| link);
    links.filter(|link| is_config_name(path::name_of(link)) && loader.tree.is_file(link)).cloned().collect()
}

/// Loads the projects, sorted by path.
pub fn load_projects(loader: &Loader, found: Vec<String>, typescript: Option<&str>) -> Vec<Project> {
    load_with(loader, &Compilers::new(&loader.packages, typescript), found)
}

pub(super) fn load_with(loader: &Loader, compilers: &Compilers, found: Vec<String>) -> Vec<Project> {
    let mut seen: BTreeSet<String> = found.into_iter().collect();
    let mut pending: Vec<String> = seen.iter().cloned().collect();
    let mut projects: Vec<Project> = Vec::new();
    while !pending.is_empty() {
        let loaded: Vec<Project> = pending.par_iter().map(|file| load_one(loader, compilers, file)).collect();
        let referenced = loaded.iter().flat_map(|project| &project.config.references);
        pending = referenced.filter(|file| !seen.contains(*file) && seen.insert((*file).clone())).cloned().collect();
        projects.extend(loaded);
    }
    projects.sort_by(|a, b| a.path().cmp(b.path()));
    link(&mut projects);
    projects
}

/// Loads one config on its own. `typescript` is the version that the user named.
pub fn load_project(loader: &Loader, file: &str, typescript: Option<&str>) -> Project {
    load_one(loader, &Compilers::new(&loader.packages, typescript), file)
}

fn load_one(loader: &Loader, compilers: &Compilers, file: &str) -> Project {
    let compiler = if loader.is_for_deno(file) { compilers.of_deno() } else { compilers.of_config(file) };
    if !loader.tree.has_entry(path::folder_of(file), path::name_of(file)) {
        return Project::new(
            Arc::new(Config::unreadable(file, compiler.version, false)),
            compiler,
            ProjectKind::Missing,
        );
    }
    let config = loader.load(file, compiler.version);
    let kind = match entry_rank(path::name_of(file)) {
        _ if config.deno.as_ref().is_some_and(|deno| deno.overridden_by.is_some()) => ProjectKind::Base,
        Some(_) => ProjectKind::Entry,
        None => ProjectKind::Other,
    };
    Project::new(config, compiler, kind)
}

fn link(projects: &mut [Project]) {
    let index: FxHashMap<Arc<str>, usize> =
        projects.iter().map(|project| project.config.path.clone()).zip(0..).collect();
    let extended: FxHashSet<Arc<str>> = projects.iter().flat_map(|project| project.config.bases.clone()).collect();
    let mut is_referenced = vec![false; projects.len()];
    for project in projects.iter_mut() {
        project.references = project.config.references.iter().filter_map(|file| index.get(&**file).copied()).collect();
        project.references.iter().for_each(|reference| is_referenced[*reference] = true);
    }
    for (project, is_referenced) in projects.iter_mut().zip(is_referenced) {
        let is_extended = extended.contains(&project.config.path);
        if project.kind == ProjectKind::Other && !is_referenced && is_only_a_base(&project.config, is_extended) {
            project.kind = ProjectKind::Base;
        }
    }
}

/// Whether a config is only a base. Two of these must hold: it is extended, it is named like a base, and it lists no
/// files of its own.
fn is_only_a_base(config: &Config, is_extended: bool) -> bool {
    let mut words = path::name_of(&config.path).split(['.', '-', '_']);
    let is_named_so = words.any(|word| matches!(word, "base" | "shared" | "common" | "options" | "settings" | "paths"));
    let mut chosen =
        ["files", "include"].iter().filter_map(|name| config.list(name)).flat_map(|list| strings(&list.value));
    let chooses_files = chosen.any(|written| !written.starts_with("${configDir}"));
    [is_extended, is_named_so, !chooses_files].iter().filter(|sign| **sign).count() >= 2
}
