//! Follows a config's imports from its root files, up to where another config's declarations take over.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::order::{Dependency, reached};
use crate::rules::{Depth, Scanner};
use crate::syntax::Language;
use crate::tree::{Tree, path};
use crate::tsconfig::document::strings;
use crate::tsconfig::{Flag, Loader};
use crate::workspace::resolver::{Target, TargetResolver, candidates, local_paths};
use crate::workspace::{Project, ProjectKind, Workspace};

/// What one config reads. The fields that `Node` also has are described there.
#[derive(Default)]
pub(super) struct ConfigInputs {
    /// Indices of the workspace's files.
    pub files: FxHashSet<usize>,
    pub root_files: Vec<String>,
    pub jest_tests: Vec<usize>,
    pub outside_sources: BTreeSet<String>,
    pub packages: BTreeSet<String>,
    pub unbuilt: BTreeSet<String>,
    pub untraced: BTreeSet<String>,
    pub miscased: BTreeSet<String>,
    /// The languages of the imported components that are not typed files of the workspace.
    pub untyped_components: Vec<Language>,
    pub imported: BTreeMap<usize, Dependency>,
    /// `(building config, source)`, for each source whose declarations this config imports.
    pub imported_sources: BTreeSet<(usize, usize)>,
    /// `(building config, declaration file, source)`, for each imported file of build output.
    pub entries: BTreeSet<(usize, String, String)>,
}

/// Collects the inputs of each config of a workspace.
pub(super) struct InputCollector<'a> {
    workspace: &'a Workspace,
    projects: &'a [&'a Project],
    tree: &'a dyn Tree,
    /// The folders that the workspace covers.
    folders: &'a BTreeSet<String>,
    resolver: TargetResolver<'a>,
    /// The root files of each project.
    listed: Vec<FxHashSet<usize>>,
    /// For each project, the referenced projects that have source files, direct or not.
    pub references: Vec<BTreeSet<usize>>,
}

impl<'a> InputCollector<'a> {
    /// `named` are the configs that a command runs, even if they look like bases.
    pub fn new(
        workspace: &'a Workspace,
        projects: &'a [&'a Project],
        loader: &'a Loader<'a>,
        folders: &'a BTreeSet<String>,
        named: &BTreeSet<&str>,
    ) -> Self {
        let files = &workspace.files;
        let list = |project: &&Project| {
            let below = |folder: &str| path::range_below(folder, files, |file| &file.path);
            let folders: BTreeSet<&str> = project.roots.folders().collect();
            let is_run =
                !matches!(project.kind, ProjectKind::Base | ProjectKind::Missing) || named.contains(project.path());
            let is_listed = |at: &usize| is_run && project.roots.lists(loader.tree, &files[*at].path);
            folders.into_iter().flat_map(below).filter(is_listed).collect()
        };
        let listed: Vec<FxHashSet<usize>> = projects.par_iter().map(list).collect();
        let find = |config: &str| projects.binary_search_by(|project| project.path().cmp(config)).ok();
        let direct = |project: &&Project| project.config.references.iter().filter_map(|config| find(config)).collect();
        let direct: Vec<Vec<usize>> = projects.iter().map(direct).collect();
        let references = |start: usize| {
            reached(&direct, start).into_iter().filter(|other| *other != start && !listed[*other].is_empty()).collect()
        };
        let references = (0..projects.len()).map(references).collect();
        Self {
            workspace,
            projects,
            tree: loader.tree,
            folders,
            resolver: TargetResolver::new(workspace, &loader.packages),
            listed,
            references,
        }
    }

    pub fn inputs_of(&self, at: usize, jest_tests: Option<&BTreeSet<usize>>) -> ConfigInputs {
        let (project, files) = (self.projects[at], &self.workspace.files);
        let mut inputs = ConfigInputs { files: self.listed[at].clone(), ..ConfigInputs::default() };
        inputs.files.extend((0..files.len()).filter(|file| self.owns(at, *file)));
        let mut pending: Vec<usize> = inputs.files.iter().copied().collect();
        for specifier in project.config.option("types").into_iter().flat_map(|types| strings(&types.value)) {
            pending.extend(self.import(at, &mut inputs, specifier, project.folder(), Dependency::Source));
        }
        if !matches!(project.kind, ProjectKind::Base | ProjectKind::Missing) || !self.listed[at].is_empty() {
            let root_files = project.roots.enumerate(self.tree);
            for file in root_files.iter().filter(|file| self.is_outside(file) && self.tree.is_file(file)) {
                self.add_outside_source(project, &mut inputs, file.clone());
            }
            inputs.root_files = root_files;
        }
        let mut inputs = self.follow(at, inputs, pending);
        let unlisted = jest_tests.into_iter().flatten().copied().filter(|test| inputs.files.insert(*test));
        let unlisted: Vec<usize> = unlisted.collect();
        self.follow(at, ConfigInputs { jest_tests: unlisted.clone(), ..inputs }, unlisted)
    }

    fn is_outside(&self, file: &str) -> bool {
        !self.folders.iter().any(|folder| path::contains(folder, file))
    }

    /// Finds the file that a relative path or an alias leads to, if it may lie outside the workspace.
    fn outside_import(&self, project: &Project, specifier: &str, folder: &str) -> Option<String> {
        let paths = Some(local_paths(&project.config, specifier, folder))
            .filter(|all| all.iter().any(|it| self.is_outside(it)))?;
        paths.iter().flat_map(|it| candidates(it)).find(|file| self.tree.is_file(file))
    }

    /// Records a file if it is a source outside the workspace, and does the same for the files that it imports.
    fn add_outside_source(&self, project: &Project, inputs: &mut ConfigInputs, file: String) {
        let is_source = |language: &Language| match language {
            Language::Declarations => false,
            Language::JavaScript => project.flags.as_read(Flag::ALLOW_JS),
            _ => true,
        };
        let mut pending = vec![file];
        while let Some(file) = pending.pop() {
            if let Some(language) = Language::of(&file).filter(is_source)
                && self.is_outside(&file)
                && !path::in_node_modules(&path::relative(project.folder(), &file))
                && inputs.outside_sources.insert(file.clone())
                && let Ok(scan) = Scanner::brief().scan(self.tree, &file, language, Depth::Hatches)
            {
                let imports = scan.syntax.imports.iter();
                pending.extend(imports.filter_map(|it| self.outside_import(project, it, path::folder_of(&file))));
            }
        }
    }

    /// Gives these files, and the files that they import within a config.
    pub fn reached_from(&self, at: usize, files: FxHashSet<usize>) -> FxHashSet<usize> {
        let pending = files.iter().copied().collect();
        self.follow(at, ConfigInputs { files, ..ConfigInputs::default() }, pending).files
    }

    fn follow(&self, at: usize, mut inputs: ConfigInputs, mut pending: Vec<usize>) -> ConfigInputs {
        let mut resolved = FxHashSet::default();
        while let Some(importer) = pending.pop().map(|file| &self.workspace.files[file]) {
            let dependency = if importer.is_source() { Dependency::Source } else { Dependency::Test };
            let folder = path::folder_of(&importer.path);
            let specifiers = importer.scan.syntax.imports.iter();
            for specifier in specifiers.filter(|specifier| resolved.insert((folder, *specifier, dependency as u8))) {
                pending.extend(self.import(at, &mut inputs, specifier, folder, dependency));
            }
        }
        inputs
    }

    /// Records where an import leads, and returns the files that it adds to the config.
    fn import(
        &self,
        at: usize,
        inputs: &mut ConfigInputs,
        specifier: &str,
        folder: &str,
        dependency: Dependency,
    ) -> Vec<usize> {
        let mut found = Vec::new();
        let project = self.projects[at];
        if let Some(file) = self.outside_import(project, specifier, folder) {
            self.add_outside_source(project, inputs, file);
        }
        let targets = self.resolver.resolve(specifier, folder, project);
        let is_new = |kind: &Language| kind.is_component() && !inputs.untyped_components.contains(kind);
        let untyped = Language::of(specifier).filter(|kind| targets.is_empty() && is_new(kind));
        inputs.untyped_components.extend(untyped);
        for target in targets {
            if matches!(target, Target::Miscased(_)) {
                inputs.miscased.insert(specifier.to_owned());
            }
            let imported = match target {
                Target::File(file) | Target::Miscased(file) => {
                    let builder = self.referenced_for(at, file);
                    found.extend((builder.is_none() && inputs.files.insert(file)).then_some(file));
                    builder.zip(Some(file))
                }
                Target::Built { declaration, source } => {
                    let builder = self.referenced_for(at, source).or_else(|| self.builder(&declaration, source));
                    let file = self.workspace.files[source].path.clone();
                    inputs.entries.extend(builder.map(|builder| (builder, declaration, file)));
                    builder.zip(Some(source))
                }
                Target::UnknownSource { exists: is_there, sibling_source: beside } => {
                    if is_there { &mut inputs.untraced } else { &mut inputs.unbuilt }.insert(specifier.to_owned());
                    beside.and_then(|source| self.builder("", source)).zip(beside)
                }
                Target::Package(name) => inputs.packages.replace(name).and(None),
            };
            if let Some((builder, source)) = imported {
                let known = inputs.imported.entry(builder).or_insert(dependency);
                *known = dependency.min(*known);
                inputs.imported_sources.insert((builder, source));
            }
        }
        found
    }

    /// Finds the owner of a source that a config builds, if that config owns no file itself.
    pub fn source_owner(&self, at: usize, source: Option<usize>) -> Option<usize> {
        let source = source?;
        let owns_any = (0..self.workspace.files.len()).any(|file| self.owns(at, file));
        (0..self.projects.len()).find(|other| !owns_any && self.owns(*other, source))
    }

    /// Whether a config owns a file. `self.projects` is in another order than `Workspace::projects`.
    fn owns(&self, at: usize, file: usize) -> bool {
        let owner = self.workspace.files[file].project();
        owner.is_some_and(|owner| std::ptr::eq(&self.workspace.projects[owner], self.projects[at]))
    }

    /// Finds the reference whose declarations the compiler reads in place of a file.
    fn referenced_for(&self, at: usize, file: usize) -> Option<usize> {
        let is_emitted = Language::of(&self.workspace.files[file].path) != Some(Language::Declarations);
        self.references[at].iter().copied().find(|other| is_emitted && self.listed[*other].contains(&file))
    }

    /// Picks the config that most likely builds a source, among those that check it.
    fn builder(&self, declaration: &str, source: usize) -> Option<usize> {
        let owns = |at: usize| self.owns(at, source);
        let rank = |at: &usize| {
            let config = &self.projects[*at].config;
            let writes_it = config.declaration_folder().is_some_and(|folder| path::contains(&folder, declaration));
            (writes_it && config.boolean("noEmit") != Some(true), owns(*at), std::cmp::Reverse(self.listed[*at].len()))
        };
        (0..self.projects.len()).filter(|at| owns(*at) || self.listed[*at].contains(&source)).max_by_key(rank)
    }
}
