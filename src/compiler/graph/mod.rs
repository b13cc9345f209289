//! The configs of a workspace: which files each one sees, and whose declarations it needs.

mod imports;
mod order;
mod outputs;
mod scripts;
mod sight;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::scripts::{Scripts, Usage};
use crate::rules::Scanner;
use crate::syntax::Language;
use crate::tree::path;
use crate::tsconfig::{Config, Loader};
use crate::workspace::{Scope, Standing, Workspace, is_fixture, load_projects, outermost_project_folder, survey};

pub(super) struct Node {
    pub config: Arc<Config>,
    /// The name that its compiler is installed under.
    pub compiler_package: String,
    /// The folder of its package.json, or else its own.
    pub package: String,
    /// The real paths of the config and its bases.
    pub chain: Vec<String>,
    /// Whether it has files, and a command names it or it is no base or fixture, so that somebody runs it.
    pub is_run: bool,
    pub usage: Usage,
    /// The files that it lists or imports, as far as that shows without a compiler.
    pub files: FxHashSet<String>,
    /// Those of them whose declarations other configs read.
    pub exposed: FxHashSet<String>,
    /// The kinds of component among them, each with whether one is typed source, and no test.
    pub components: Vec<(Language, bool)>,
    /// The packages that those files import.
    pub packages: BTreeSet<String>,
    /// Its imports of build output that is not there, and whose source is not known.
    pub unbuilt: BTreeSet<String>,
    /// The same for output that is there, and may be stale.
    pub untraced: BTreeSet<String>,
    /// Imports that find their file only because the file system ignores case.
    pub miscased: BTreeSet<String>,
    /// The configs whose declarations it imports.
    pub imported: BTreeSet<usize>,
    /// Those, its references, and theirs in turn. It is among them if it imports its own output.
    pub upstream: BTreeSet<usize>,
    /// Above that of everything upstream, except in a circle.
    pub level: usize,
    pub is_needed: bool,
    /// For a config that only builds, like a `tsconfig.build.json`: the one that owns its sources.
    pub leader: Option<usize>,
    /// Declaration files that others import, each with the source that it stands for.
    pub entries: BTreeMap<String, String>,
}

pub(super) struct Graph {
    /// Sorted by path.
    pub nodes: Vec<Node>,
    /// The folders that hold the configs.
    pub folders: Vec<String>,
    config_files: FxHashSet<String>,
}

impl Graph {
    /// Looks at the whole workspace, since a change in the audited folder can show anywhere in it.
    pub fn new(loader: &Loader, scope: &Scope) -> Self {
        let outermost = outermost_project_folder(loader, scope);
        let named = scope.targets.iter().filter(|target| loader.tree.is_folder(target)).cloned();
        let mut folders: BTreeSet<String> = named.chain([outermost.clone()]).collect();
        folders.extend(scope.project.iter().map(|config| path::folder_of(config).to_owned()));
        let look = |folders: &BTreeSet<String>| {
            let (root, targets) = (outermost.clone(), folders.iter().cloned().collect());
            let whole =
                Scope { root, targets, project: None, patterns: Arc::default(), has_design: false, ..scope.clone() };
            survey(loader, &Scanner::brief(), &whole).0
        };
        let mut workspace = look(&folders);
        let referenced = workspace.projects.iter().flat_map(|project| &project.references);
        let further = referenced.map(|at| &workspace.projects[*at]).filter(|it| it.standing != Standing::Missing);
        let outside: Vec<String> = further
            .map(|project| project.folder().to_owned())
            .filter(|folder| !folders.iter().any(|known| path::contains(known, folder)))
            .collect();
        if !outside.is_empty() {
            folders.extend(outside);
            workspace = look(&folders);
        }
        let scripts = Scripts::read(&loader.packages, scope, &workspace.projects);
        let is_ours = |config: &&str| {
            let mut ways = folders.iter().filter_map(|folder| path::below(folder, config));
            ways.any(|way| !path::in_node_modules(way)) && loader.tree.is_file(config)
        };
        let named = scripts.configs().filter(is_ours).chain(scope.project.as_deref());
        add_named(&mut workspace, loader, scope, named.map(str::to_owned).collect());
        let nodes = nodes(&workspace, loader, &scripts, &outermost);
        let config_files = nodes.iter().flat_map(|node| node.chain.iter().cloned()).collect();
        Self { nodes, folders: folders.into_iter().collect(), config_files }
    }

    pub fn find(&self, config: &str) -> Option<usize> {
        self.nodes.binary_search_by(|node| (*node.config.path).cmp(config)).ok()
    }

    /// Whether a change to `file` can matter to a config, other than through declarations.
    pub fn sees(&self, node: &Node, file: &str) -> bool {
        if self.config_files.contains(file) {
            return node.chain.iter().any(|own| own == file);
        }
        // Templates, data and manifests are read without an import.
        node.files.contains(file) || (Language::of(file).is_none() && path::contains(&node.package, file))
    }

    pub fn is_config(&self, file: &str) -> bool {
        self.config_files.contains(file)
    }
}

/// A config that `--project` or a script names may be called anything.
fn add_named(workspace: &mut Workspace, loader: &Loader, scope: &Scope, mut named: BTreeSet<String>) {
    workspace.projects.iter().for_each(|known| _ = named.remove(known.path()));
    for project in load_projects(loader, Vec::from_iter(named), scope.typescript.as_deref()) {
        if workspace.projects.iter().all(|known| known.path() != project.path()) {
            workspace.projects.push(project);
        }
    }
}

fn nodes(workspace: &Workspace, loader: &Loader, scripts: &Scripts, root: &str) -> Vec<Node> {
    let mut projects: Vec<_> = workspace.projects.iter().collect();
    projects.sort_by_key(|project| project.path());
    let view = sight::View::new(workspace, &projects, loader, &scripts.configs().collect());
    let sights: Vec<_> = (0..projects.len()).into_par_iter().map(|at| view.sight_of(at)).collect();
    let imported_from = |at: usize| {
        sights.iter().flat_map(move |sight| sight.sources_behind.range((at, 0)..(at + 1, 0))).map(|(_, file)| *file)
    };
    let exposed = |at: usize| {
        let reached = view.reached_from(at, imported_from(at).collect());
        reached.into_iter().map(|file| workspace.files[file].path.clone()).collect()
    };
    let node = |(at, (sight, usage)): (usize, (&sight::Sight, Usage))| {
        let project = projects[at];
        let files = || sight.files.iter().map(|file| &workspace.files[*file]);
        let mut components: Vec<(Language, bool)> = sight.untyped_components.iter().map(|it| (*it, false)).collect();
        for kind in files().filter_map(|file| Some((Language::of(&file.path)?, file.is_source()))) {
            components.extend(Some(kind).filter(|kind| kind.0.is_component() && !components.contains(kind)));
        }
        let is_project = matches!(project.standing, Standing::Entry | Standing::Other)
            && !path::below(root, project.path()).is_some_and(is_fixture);
        let chain = project.config.bases.iter().chain([&project.config.path]);
        let package = loader.packages.nearest_manifest(project.folder()).map(|manifest| manifest.folder.clone());
        Node {
            config: project.config.clone(),
            compiler_package: project.compiler.package.clone(),
            package: package.unwrap_or_else(|| project.folder().to_owned()),
            chain: chain.filter_map(|file| loader.tree.real_path(file)).collect(),
            is_run: !sight.files.is_empty() && (is_project || !usage.checkers.is_empty()),
            usage,
            files: files().map(|file| file.path.clone()).collect(),
            exposed: exposed(at),
            components,
            packages: sight.packages.clone(),
            unbuilt: sight.unbuilt.clone(),
            untraced: sight.untraced.clone(),
            miscased: sight.miscased.clone(),
            imported: sight.imported.keys().copied().collect(),
            upstream: BTreeSet::new(),
            level: 0,
            is_needed: false,
            leader: view.leader(at, imported_from(at).next()),
            entries: BTreeMap::new(),
        }
    };
    let usages = scripts.usages(&loader.packages, &projects, &view.references);
    let mut nodes: Vec<Node> = sights.par_iter().zip(usages).enumerate().map(node).collect();
    for (builder, entry, source) in sights.iter().flat_map(|sight| &sight.entries) {
        nodes[*builder].entries.insert(entry.clone(), source.clone());
    }
    let edges = sights.iter().enumerate().flat_map(|(from, sight)| {
        let references = view.references[from].iter().map(move |to| (order::Need::Reference, from, *to));
        references.chain(sight.imported.iter().map(move |(to, need)| (*need, from, *to)))
    });
    for (at, (upstream, level)) in order::arrange(nodes.len(), edges.collect()).into_iter().enumerate() {
        upstream.iter().for_each(|other| nodes[*other].is_needed = true);
        (nodes[at].upstream, nodes[at].level) = (upstream, level);
    }
    nodes
}
