//! Gives a file to the project that lists it: the one an editor would pick, or else any other.

use std::cmp::Reverse;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::projects::{entry_rank, is_config_name};
use super::{Project, ProjectKind};
use crate::tree::{Tree, path};
use crate::tsconfig::is_deno_config;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Owner {
    pub project: usize,
    /// Whether the owner is certain. It is false if a missing config could change it.
    pub is_certain: bool,
}

/// The project that a file belongs to, going only by the configs' file lists.
#[derive(Clone, Copy, Default)]
pub(super) struct Claim {
    pub owner: Option<Owner>,
    /// The owner if no project turns out to import the file.
    pub fallback: Option<Owner>,
}

pub(super) struct Ownership<'a> {
    tree: &'a dyn Tree,
    projects: &'a [Project],
    entries_in: FxHashMap<&'a str, Vec<usize>>,
    /// The projects by the folders that contain their root files. A file is compared only with projects that could list
    /// it.
    listing_below: FxHashMap<String, Vec<usize>>,
    /// The projects by the folder from which a missing config could add files to them.
    uncertain_below: FxHashMap<String, Vec<usize>>,
    /// Whether the file system ignores case. The keys of both maps are then in lower case.
    ignores_case: bool,
    /// For each project, itself and all its references, with their positions in an editor's search order.
    search_orders: Vec<OnceLock<FxHashMap<usize, usize>>>,
    /// The config that the user chose. It is used instead of the nearest one.
    chosen: Option<usize>,
}

/// A project that may own the files of one folder. The smallest candidate is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The config above the folder that leads to this project, or [`NO_ENTRY`].
    entry: usize,
    is_uncertain: bool,
    order: (usize, Reverse<usize>),
    project: usize,
}

const NO_ENTRY: usize = usize::MAX;

impl<'a> Ownership<'a> {
    /// Builds the index. `holds_files` says whether any audited file is below a folder.
    pub fn new(
        tree: &'a dyn Tree,
        projects: &'a [Project],
        chosen: Option<usize>,
        holds_files: impl Fn(&str) -> bool,
    ) -> Self {
        let mut entries_in: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        let [mut listing_below, mut uncertain_below]: [FxHashMap<String, Vec<usize>>; 2] = Default::default();
        let ignores_case = projects.iter().any(|project| project.config.ignores_case);
        let key = |folder: &str| if ignores_case { folder.to_lowercase() } else { folder.to_owned() };
        for (index, project) in projects.iter().enumerate() {
            if project.kind == ProjectKind::Missing || (project.kind == ProjectKind::Base && chosen != Some(index)) {
                continue;
            }
            if project.kind == ProjectKind::Entry {
                entries_in.entry(project.folder()).or_default().push(index);
            }
            for folder in project.roots.folders().collect::<FxHashSet<_>>() {
                listing_below.entry(key(folder)).or_default().push(index);
            }
            if !project.config.unresolved.is_empty()
                && project.config.list("include").is_none_or(|list| list.is_uncertain)
            {
                uncertain_below.entry(key(project.folder())).or_default().push(index);
            }
            for &missing in project.references.iter().filter(|other| projects[**other].kind == ProjectKind::Missing) {
                let own_folder = Some(projects[missing].folder()).filter(|folder| holds_files(folder));
                uncertain_below.entry(key(own_folder.unwrap_or(project.folder()))).or_default().push(missing);
            }
        }
        for entries in entries_in.values_mut() {
            entries.sort_by_key(|entry| entry_rank(path::name_of(projects[*entry].path())));
        }
        let search_orders = projects.iter().map(|_| OnceLock::new()).collect();
        Self { tree, projects, entries_in, listing_below, uncertain_below, ignores_case, search_orders, chosen }
    }

    /// Finds the claims on files that are all directly in `folder`.
    pub fn claims<'f>(&self, folder: &str, files: impl Iterator<Item = &'f str>) -> Vec<Claim> {
        let mut entries: Vec<usize> = match self.chosen {
            Some(chosen) => vec![chosen],
            None => path::ancestors(folder).filter_map(|above| self.entries_in.get(above)).flatten().copied().collect(),
        };
        entries.sort_by_key(|entry| self.priority(*entry));
        let mut candidates = None;
        let claim = |file| match entries.first() {
            Some(&project) if self.projects[project].roots.lists(self.tree, file) => {
                Claim { owner: Some(Owner { project, is_certain: true }), fallback: None }
            }
            _ => self.best(candidates.get_or_insert_with(|| self.candidates(folder, &entries)), file),
        };
        files.map(claim).collect()
    }

    /// Ranks an editor's configs. The nearest comes first, but a `deno.json` without options comes after every tsconfig
    /// of its workspace.
    fn priority(&self, entry: usize) -> (Reverse<usize>, bool) {
        let project = &self.projects[entry];
        let yielding = project.config.deno.as_ref().filter(|deno| !deno.has_options && is_deno_config(project.path()));
        (Reverse(yielding.map_or(project.folder(), |deno| &deno.root).len()), yielding.is_some())
    }

    fn best(&self, candidates: &[Candidate], file: &str) -> Claim {
        let mut fallback = None;
        for &Candidate { entry, is_uncertain, project, .. } in candidates {
            let roots = &self.projects[project].roots;
            if is_uncertain {
                fallback = fallback.or((!roots.excludes(file)).then_some(Owner { project, is_certain: false }));
            } else if roots.lists(self.tree, file) {
                // An editor would have asked the nearer, missing config first.
                let nearer = fallback.filter(|_| entry != NO_ENTRY);
                return Claim { owner: nearer.or(Some(Owner { project, is_certain: true })), fallback };
            }
        }
        Claim { owner: None, fallback }
    }

    fn candidates(&self, folder: &str, entries: &[usize]) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        let key = if self.ignores_case { &folder.to_lowercase() } else { folder };
        for (index, is_uncertain) in [(&self.listing_below, false), (&self.uncertain_below, true)] {
            for &project in path::ancestors(key).filter_map(|above| index.get(above)).flatten() {
                let through_entry = entries
                    .iter()
                    .enumerate()
                    .find_map(|(entry, start)| Some((entry, (*self.search_order(*start).get(&project)?, Reverse(0)))));
                let (entry, order) = through_entry.unwrap_or_else(|| (NO_ENTRY, self.preference(project, folder)));
                candidates.push(Candidate { entry, is_uncertain, order, project });
            }
        }
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    /// Ranks the other configs. The nearest wins, and one that exists only for a linter, or has an unusual name, comes
    /// last.
    fn preference(&self, project: usize, folder: &str) -> (usize, Reverse<usize>) {
        let project = &self.projects[project];
        let name = path::name_of(project.path());
        let is_auxiliary = name.contains("lint") || !is_config_name(name);
        let is_elsewhere = !path::contains(project.folder(), folder);
        let shared = path::common_folder(project.folder(), folder).len();
        (2 * usize::from(is_auxiliary) + usize::from(is_elsewhere), Reverse(shared))
    }

    fn search_order(&self, start: usize) -> &FxHashMap<usize, usize> {
        self.search_orders[start].get_or_init(|| {
            let mut order = FxHashMap::default();
            let mut pending = std::collections::VecDeque::from([start]);
            while let Some(project) = pending.pop_front() {
                if !order.contains_key(&project) {
                    order.insert(project, order.len());
                    pending.extend(&self.projects[project].references);
                }
            }
            order
        })
    }
}
