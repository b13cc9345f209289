//! The configs of a workspace: which files each one reads, and whose declarations it needs.

mod inputs;
mod jest;
mod order;
mod scripts;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::inputs::{ConfigInputs, InputCollector};
use self::scripts::{Scripts, Usage};
use crate::rules::Scanner;
use crate::support::words::is_listed;
use crate::syntax::Language;
use crate::tree::path;
use crate::tsconfig::{Config, Loader};
use crate::workspace::{
    ProjectKind, Scope, Workspace, is_fixture, load_projects, load_workspace, outermost_project_folder,
};

/// One config. Other configs are named by their index in [`Graph::nodes`].
pub(super) struct Node {
    pub config: Arc<Config>,
    /// The name that the config's compiler is installed under.
    pub compiler_package: String,
    /// The folder of the nearest package.json, or else the config's own folder.
    pub package: String,
    /// The real paths of the config and its bases.
    pub chain: Vec<String>,
    /// Whether somebody runs the config: it has files, and either a command names it or it is no base or fixture.
    pub is_run: bool,
    pub usage: Usage,
    /// The files that the config lists or imports, as far as that shows without a compiler.
    pub files: FxHashSet<String>,
    /// The files that `files` and `include` give the compiler, sorted. Components and references do not count.
    pub root_files: Vec<String>,
    /// The tests that only ts-jest checks with this config. They and their imports are also in `files`.
    pub jest_tests: Vec<String>,
    /// The sources outside [`Graph::folders`] that the config lists, or imports by a relative path or an alias,
    /// directly or not. Declaration files and installed packages do not count.
    pub outside_sources: BTreeSet<String>,
    /// The files whose declarations other configs read.
    pub exposed: FxHashSet<String>,
    /// The languages of the config's components. `true` marks typed source, as opposed to a test or an untyped file.
    pub components: Vec<(Language, bool)>,
    /// The packages that the config's files import.
    pub packages: BTreeSet<String>,
    /// Imports of build output that is missing, and whose source is not known.
    pub unbuilt: BTreeSet<String>,
    /// Imports of build output that exists but may be stale, and whose source is not known.
    pub untraced: BTreeSet<String>,
    /// Imports that find their file only because the file system ignores case.
    pub miscased: BTreeSet<String>,
    /// The configs whose declarations this one imports.
    pub imported: BTreeSet<usize>,
    /// Imported and referenced configs, direct or not. A config that imports its own output is upstream of itself.
    pub upstream: BTreeSet<usize>,
    /// The position in the build order. It is higher than that of every upstream config, except in a cycle.
    pub level: usize,
    /// Whether a config with files has this one upstream, so that its declarations must be built.
    pub is_needed: bool,
    /// The config that owns this one's sources, if this one only builds them, like a `tsconfig.build.json`.
    pub source_owner: Option<usize>,
    /// Maps each declaration file that other configs import to its source.
    pub entries: BTreeMap<String, String>,
}

impl Node {
    /// Whether two configs check the same files with the same options. They may still write different output.
    pub fn checks_like(&self, other: &Self) -> bool {
        (&self.root_files, &self.jest_tests, &self.compiler_package, &self.config.references, &self.usage)
            == (&other.root_files, &other.jest_tests, &other.compiler_package, &other.config.references, &other.usage)
            && self.config.folder() == other.config.folder()
            && self.checking_options().eq(other.checking_options())
    }

    /// Gives each option with its value, and with the folder that a path in it would start from.
    fn checking_options(&self) -> impl Iterator<Item = (&str, &serde_json::Value, Option<&str>)> {
        let options = self.config.options.iter().filter(|(name, _)| !is_listed(name, OUTPUT_OPTIONS));
        options.map(|(name, it)| (&**name, &*it.value, (!it.value.is_boolean()).then(|| it.folder())))
    }
}

/// These options say where and how output is written, and cause no error in a source file.
const OUTPUT_OPTIONS: &str = "outDir declarationDir tsBuildInfoFile incremental noEmit emitDeclarationOnly sourceMap \
    inlineSourceMap inlineSources declarationMap sourceRoot mapRoot removeComments newLine emitBOM pretty \
    stripInternal noEmitHelpers";

pub(super) struct Graph {
    /// The configs, sorted by path.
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
            load_workspace(loader, &Scanner::brief(), &whole).0
        };
        let mut workspace = look(&folders);
        let referenced = workspace.projects.iter().flat_map(|project| &project.references);
        let further = referenced.map(|at| &workspace.projects[*at]).filter(|it| it.kind != ProjectKind::Missing);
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
            let mut paths = folders.iter().filter_map(|folder| path::below(folder, config));
            paths.any(|below| !path::in_node_modules(below)) && loader.tree.is_file(config)
        };
        let jest_tests = jest::tests_by_config(loader, &workspace);
        let named = scripts.configs().chain(jest_tests.keys().map(String::as_str)).filter(is_ours);
        let named = named.chain(scope.project.as_deref());
        add_named(&mut workspace, loader, scope, named.map(str::to_owned).collect());
        let nodes = nodes(&workspace, loader, &scripts, &jest_tests, &folders, &outermost);
        let config_files = nodes.iter().flat_map(|node| node.chain.iter().cloned()).collect();
        Self { nodes, folders: folders.into_iter().collect(), config_files }
    }

    pub fn find(&self, config: &str) -> Option<usize> {
        self.nodes.binary_search_by(|node| (*node.config.path).cmp(config)).ok()
    }

    pub fn node(&self, config: &str) -> Option<&Node> {
        self.find(config).map(|at| &self.nodes[at])
    }

    /// Whether a change to `file` can matter to a config, other than through declarations.
    pub fn sees(&self, node: &Node, file: &str) -> bool {
        if self.is_config(file) {
            return node.chain.iter().any(|own| own == file);
        }
        // Templates, data and manifests are read without an import.
        node.files.contains(file) || (Language::of(file).is_none() && path::contains(&node.package, file))
    }

    pub fn is_config(&self, file: &str) -> bool {
        self.config_files.contains(file)
    }
}

/// Adds the configs that `--project` or a script names, since they can have any file name.
fn add_named(workspace: &mut Workspace, loader: &Loader, scope: &Scope, mut named: BTreeSet<String>) {
    workspace.projects.iter().for_each(|known| _ = named.remove(known.path()));
    for project in load_projects(loader, Vec::from_iter(named), scope.typescript.as_deref()) {
        if workspace.projects.iter().all(|known| known.path() != project.path()) {
            workspace.projects.push(project);
        }
    }
}

fn nodes(
    workspace: &Workspace,
    loader: &Loader,
    scripts: &Scripts,
    jest_tests: &BTreeMap<String, BTreeSet<usize>>,
    folders: &BTreeSet<String>,
    root: &str,
) -> Vec<Node> {
    let mut projects: Vec<_> = workspace.projects.iter().collect();
    projects.sort_by_key(|project| project.path());
    let collector = InputCollector::new(workspace, &projects, loader, folders, &scripts.configs().collect());
    let all_inputs: Vec<_> = (0..projects.len())
        .into_par_iter()
        .map(|at| collector.inputs_of(at, jest_tests.get(projects[at].path())))
        .collect();
    let imported_from = |at: usize| {
        let sources = all_inputs.iter().flat_map(move |inputs| inputs.imported_sources.range((at, 0)..(at + 1, 0)));
        sources.map(|(_, file)| *file)
    };
    let exposed = |at: usize| {
        let reached = collector.reached_from(at, imported_from(at).collect());
        reached.into_iter().map(|file| workspace.files[file].path.clone()).collect()
    };
    let node = |(at, (inputs, mut usage)): (usize, (&ConfigInputs, Usage))| {
        let project = projects[at];
        usage.checkers.extend(jest_tests.contains_key(project.path()).then_some("ts-jest"));
        let files = || inputs.files.iter().map(|file| &workspace.files[*file]);
        let mut components: Vec<(Language, bool)> = inputs.untyped_components.iter().map(|it| (*it, false)).collect();
        for kind in files().filter_map(|file| Some((Language::of(&file.path)?, file.is_source()))) {
            components.extend(Some(kind).filter(|kind| kind.0.is_component() && !components.contains(kind)));
        }
        let is_project = matches!(project.kind, ProjectKind::Entry | ProjectKind::Other)
            && !path::below(root, project.path()).is_some_and(is_fixture);
        let chain = project.config.bases.iter().chain([&project.config.path]);
        let package = loader.packages.nearest_manifest(project.folder()).map(|manifest| manifest.folder.clone());
        Node {
            config: project.config.clone(),
            compiler_package: project.compiler.package.clone(),
            package: package.unwrap_or_else(|| project.folder().to_owned()),
            chain: chain.filter_map(|file| loader.tree.real_path(file)).collect(),
            is_run: !inputs.files.is_empty() && (is_project || !usage.checkers.is_empty()),
            usage,
            files: files().map(|file| file.path.clone()).collect(),
            root_files: inputs.root_files.clone(),
            jest_tests: inputs.jest_tests.iter().map(|file| workspace.files[*file].path.clone()).collect(),
            outside_sources: inputs.outside_sources.clone(),
            exposed: exposed(at),
            components,
            packages: inputs.packages.clone(),
            unbuilt: inputs.unbuilt.clone(),
            untraced: inputs.untraced.clone(),
            miscased: inputs.miscased.clone(),
            imported: inputs.imported.keys().copied().collect(),
            upstream: BTreeSet::new(),
            level: 0,
            is_needed: false,
            source_owner: collector.source_owner(at, imported_from(at).next()),
            entries: BTreeMap::new(),
        }
    };
    let usages = scripts.usages(&loader.packages, &projects, &collector.references);
    let mut nodes: Vec<Node> = all_inputs.par_iter().zip(usages).enumerate().map(node).collect();
    for (builder, entry, source) in all_inputs.iter().flat_map(|inputs| &inputs.entries) {
        nodes[*builder].entries.insert(entry.clone(), source.clone());
    }
    let edges = all_inputs.iter().enumerate().flat_map(|(from, inputs)| {
        let references = collector.references[from].iter().map(move |to| (order::Dependency::Reference, from, *to));
        references.chain(inputs.imported.iter().map(move |(to, dependency)| (*dependency, from, *to)))
    });
    for (at, (upstream, level)) in order::arrange(nodes.len(), edges.collect()).into_iter().enumerate() {
        // A solution has no files, so it reads no declarations of its references.
        if !nodes[at].files.is_empty() || !nodes[at].outside_sources.is_empty() {
            upstream.iter().for_each(|other| nodes[*other].is_needed = true);
        }
        (nodes[at].upstream, nodes[at].level) = (upstream, level);
    }
    nodes
}
