//! Follows a config's imports from its root files, up to where another config's declarations take over.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::imports::{Imports, Target};
use super::order::Need;
use crate::compiler::declarations::output_folder;
use crate::syntax::Language;
use crate::tree::path;
use crate::tsconfig::Loader;
use crate::tsconfig::document::strings;
use crate::workspace::{Project, Standing, Workspace};

#[derive(Default)]
pub(super) struct Sight {
    /// Indices of the workspace's files.
    pub files: FxHashSet<usize>,
    pub packages: BTreeSet<String>,
    pub unbuilt: BTreeSet<String>,
    pub untraced: BTreeSet<String>,
    pub miscased: BTreeSet<String>,
    /// The kinds of component that it imports and that are no typed files of the workspace.
    pub untyped_components: Vec<Language>,
    pub imported: BTreeMap<usize, Need>,
    /// The sources whose declarations it imports, each after the config that builds it.
    pub sources_behind: BTreeSet<(usize, usize)>,
    /// The config that builds it, the declaration file, and its source.
    pub entries: BTreeSet<(usize, String, String)>,
}

pub(super) struct View<'a> {
    workspace: &'a Workspace,
    projects: &'a [&'a Project],
    imports: Imports<'a>,
    /// The files that each project lists or owns.
    listed: Vec<FxHashSet<usize>>,
    /// Those that have files, at any depth.
    pub references: Vec<BTreeSet<usize>>,
}

impl<'a> View<'a> {
    /// `named` are the configs that a command runs, even if they look like bases.
    pub fn new(
        workspace: &'a Workspace,
        projects: &'a [&'a Project],
        loader: &'a Loader<'a>,
        named: &BTreeSet<&str>,
    ) -> Self {
        let files = &workspace.files;
        let list = |project: &&Project| {
            let below = |folder: &str| {
                let start = path::child(folder, "");
                let first = files.partition_point(|file| file.path < start);
                (first..files.len()).take_while(move |at| files[*at].path.starts_with(&start))
            };
            let folders: BTreeSet<&str> = project.roots.folders().collect();
            let is_run =
                !matches!(project.standing, Standing::Base | Standing::Missing) || named.contains(project.path());
            let is_listed = |at: &usize| is_run && project.roots.lists(loader.tree, &files[*at].path);
            folders.into_iter().flat_map(below).filter(is_listed).collect()
        };
        let listed: Vec<FxHashSet<usize>> = projects.par_iter().map(list).collect();
        let find = |config: &str| projects.binary_search_by(|project| project.path().cmp(config)).ok();
        let references = |start: usize| {
            let (mut found, mut pending) = (BTreeSet::new(), vec![start]);
            while let Some(at) = pending.pop() {
                let direct = projects[at].config.references.iter().filter_map(|config| find(config));
                pending.extend(direct.filter(|other| found.insert(*other)));
            }
            found.into_iter().filter(|other| *other != start && !listed[*other].is_empty()).collect()
        };
        let references = (0..projects.len()).map(references).collect();
        Self { workspace, projects, imports: Imports::new(workspace, &loader.packages), listed, references }
    }

    pub fn sight_of(&self, at: usize) -> Sight {
        let (project, files) = (self.projects[at], &self.workspace.files);
        let is_owned = |file: &usize| files[*file].project().is_some_and(|it| self.is_project(it, at));
        let mut sight = Sight { files: self.listed[at].clone(), ..Sight::default() };
        sight.files.extend((0..files.len()).filter(is_owned));
        let mut pending: Vec<usize> = sight.files.iter().copied().collect();
        for specifier in project.config.option("types").into_iter().flat_map(|types| strings(&types.value)) {
            pending.extend(self.import(at, &mut sight, specifier, project.folder(), Need::Source));
        }
        self.follow(at, sight, pending)
    }

    /// These files, and those that they import within a config.
    pub fn reached_from(&self, at: usize, files: FxHashSet<usize>) -> FxHashSet<usize> {
        let pending = files.iter().copied().collect();
        self.follow(at, Sight { files, ..Sight::default() }, pending).files
    }

    fn follow(&self, at: usize, mut sight: Sight, mut pending: Vec<usize>) -> Sight {
        let mut resolved = FxHashSet::default();
        while let Some(importer) = pending.pop().map(|file| &self.workspace.files[file]) {
            let need = if importer.is_source() { Need::Source } else { Need::Test };
            let folder = path::folder_of(&importer.path);
            let specifiers = importer.scan.syntax.imports.iter();
            for specifier in specifiers.filter(|specifier| resolved.insert((folder, *specifier, need as u8))) {
                pending.extend(self.import(at, &mut sight, specifier, folder, need));
            }
        }
        sight
    }

    /// Notes where an import leads, and gives the files that came into sight by it.
    fn import(&self, at: usize, sight: &mut Sight, specifier: &str, folder: &str, need: Need) -> Vec<usize> {
        let mut found = Vec::new();
        let targets = self.imports.resolve(specifier, folder, &self.projects[at].config);
        let is_new = |kind: &Language| kind.is_component() && !sight.untyped_components.contains(kind);
        let untyped = Language::of(specifier).filter(|kind| targets.is_empty() && is_new(kind));
        sight.untyped_components.extend(untyped);
        for target in targets {
            if matches!(target, Target::Miscased(_)) {
                sight.miscased.insert(specifier.to_owned());
            }
            let behind = match target {
                Target::File(file) | Target::Miscased(file) => {
                    let builder = self.referenced_for(at, file);
                    found.extend((builder.is_none() && sight.files.insert(file)).then_some(file));
                    builder.zip(Some(file))
                }
                Target::Built { declaration, source } => {
                    let builder = self.referenced_for(at, source).or_else(|| self.builder(&declaration, source));
                    let file = self.workspace.files[source].path.clone();
                    sight.entries.extend(builder.map(|builder| (builder, declaration, file)));
                    builder.zip(Some(source))
                }
                Target::Untraced { is_there, beside } => {
                    if is_there { &mut sight.untraced } else { &mut sight.unbuilt }.insert(specifier.to_owned());
                    beside.and_then(|source| self.builder("", source)).zip(beside)
                }
                Target::Package(name) => sight.packages.replace(name).and(None),
            };
            if let Some((builder, source)) = behind {
                sight.imported.entry(builder).and_modify(|known| *known = need.min(*known)).or_insert(need);
                sight.sources_behind.insert((builder, source));
            }
        }
        found
    }

    /// The owner of a source that a config builds, if that config owns no file itself.
    pub fn leader(&self, at: usize, source: Option<usize>) -> Option<usize> {
        let files = &self.workspace.files;
        let owner = files[source?].project()?;
        let owns_any = files.iter().filter_map(|file| file.project()).any(|owner| self.is_project(owner, at));
        (0..self.projects.len()).find(|other| !owns_any && self.is_project(owner, *other))
    }

    /// Whether the workspace's project of one index is ours of the other.
    fn is_project(&self, in_workspace: usize, at: usize) -> bool {
        std::ptr::eq(&self.workspace.projects[in_workspace], self.projects[at])
    }

    /// The reference whose declarations the compiler reads in place of a file.
    fn referenced_for(&self, at: usize, file: usize) -> Option<usize> {
        let is_emitted = Language::of(&self.workspace.files[file].path) != Some(Language::Declarations);
        self.references[at].iter().copied().find(|other| is_emitted && self.listed[*other].contains(&file))
    }

    /// Of the configs that check a source, the one most likely to build it.
    fn builder(&self, declaration: &str, source: usize) -> Option<usize> {
        let file = &self.workspace.files[source];
        let owns = |at: usize| file.project().is_some_and(|owner| self.is_project(owner, at));
        let rank = |at: &usize| {
            let config = &self.projects[*at].config;
            let writes_it = output_folder(config).is_some_and(|folder| path::contains(&folder, declaration));
            (writes_it && config.boolean("noEmit") != Some(true), owns(*at), std::cmp::Reverse(self.listed[*at].len()))
        };
        (0..self.projects.len()).filter(|at| owns(*at) || self.listed[*at].contains(&source)).max_by_key(rank)
    }
}
