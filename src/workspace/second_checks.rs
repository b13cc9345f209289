//! Stricter configs that a script or CI runs over files which belong to another project.

use std::collections::BTreeSet;

use super::{File, Project, Scope};
use crate::syntax::Language;
use crate::tasks::{self, CheckerKind, TypeCheck};
use crate::tree::{Tree, path};
use crate::tsconfig::{Flag, FlagSet, Packages};

/// The folders whose scripts, tasks and workflows may concern the code in `starts`.
pub fn tool_folders<'a>(
    packages: &Packages,
    scope: &'a Scope,
    starts: impl Iterator<Item = &'a str>,
) -> BTreeSet<&'a str> {
    // Outside a repository, what lies above the outermost package is somebody else's.
    let marks_top = |folder: &&str| ["package.json", ".git"].iter().any(|mark| packages.tree.has_entry(folder, mark));
    let is_repository = path::folder_of(&scope.top) != scope.top;
    let top = if is_repository {
        &scope.top
    } else {
        packages.folders_up(&scope.root).filter(marks_top).last().unwrap_or(&scope.root)
    };
    let starts = starts.chain([&*scope.root]);
    starts.flat_map(|start| packages.folders_up(start).filter(|folder| folder.len() >= top.len())).collect()
}

/// The checks that hold their config's files to all its flags.
#[derive(Default)]
pub(super) struct SecondChecks(Vec<TypeCheck>);

impl SecondChecks {
    /// Of the commands beside and above `configs`. With `--project` the user asks about that config alone.
    pub fn find(packages: &Packages, scope: &Scope, configs: &[String]) -> Self {
        if scope.project.is_some() {
            return Self::default();
        }
        let folders = tool_folders(packages, scope, configs.iter().map(|config| path::folder_of(config)));
        let is_ours = |config: &str| {
            path::contains(&scope.top, config)
                && !path::in_node_modules(config)
                && !scope.patterns.ignores(config)
                && packages.tree.is_file(config)
        };
        let mut checks = tasks::type_checks(packages, &tasks::gather(packages, folders));
        checks.retain(|check| is_in_full(check) && check.config().is_some_and(is_ours));
        Self(checks)
    }

    /// A script may name a config that no search by name finds.
    pub fn configs(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(TypeCheck::config)
    }

    /// Fills in [`File::also_checked_by`]. The projects and the files are sorted by path.
    pub fn credit(&self, tree: &dyn Tree, projects: &[Project], files: &mut [File]) {
        let protections: Vec<FlagSet> = projects.iter().map(protection).collect();
        for (second, checker) in self.projects_run(projects) {
            // The compiler reads a reference's declarations, and not its sources.
            let referred = with_references(projects, second);
            for folder in projects[second].roots.folders().collect::<BTreeSet<_>>() {
                let inside = path::child(folder, "");
                let first = files.partition_point(|file| file.path < inside);
                for file in files[first..].iter_mut().take_while(|file| file.path.starts_with(&inside)) {
                    let adds_a_flag = file.owner.is_some_and(|owner| {
                        let own = if owner.is_certain { protections[owner.project] } else { FlagSet::default() };
                        !referred.contains(&owner.project) && !(protections[second] - own).is_empty()
                    });
                    let is_new = file.also_checked_by.last() != Some(&second);
                    if adds_a_flag && is_new && checks(tree, checker, &projects[second], file) {
                        file.also_checked_by.push(second);
                    }
                }
            }
        }
    }

    fn projects_run(&self, projects: &[Project]) -> BTreeSet<(usize, &'static str)> {
        let start = |check: &TypeCheck| {
            let config = check.config()?;
            let project = projects.binary_search_by(|project| project.path().cmp(config)).ok()?;
            Some((project, check.follows_references, check.checker))
        };
        let starts: BTreeSet<_> = self.0.iter().filter_map(start).collect();
        let reached = starts.into_iter().flat_map(|(start, follows_references, checker)| {
            let all = if follows_references { with_references(projects, start) } else { BTreeSet::from([start]) };
            all.into_iter().map(move |project| (project, checker))
        });
        reached.filter(|(project, _)| !projects[*project].flags.as_read(Flag::NO_CHECK)).collect()
    }
}

/// A build may check only what its entry points import.
fn is_in_full(check: &TypeCheck) -> bool {
    let loosens =
        |&(flag, value): &(Flag, bool)| (flag == Flag::STRICT || is_scored(flag)) && value != flag.row().safe_value;
    matches!(check.kind, CheckerKind::Compiler | CheckerKind::Checker)
        && check.counts()
        && !check.flags.iter().any(loosens)
}

fn is_scored(flag: Flag) -> bool {
    flag.points() > 0 || flag.is_penalty()
}

fn protection(project: &Project) -> FlagSet {
    project.flags.surely_safe().filter(|flag| is_scored(flag) && !project.flags.is_inert(flag))
}

fn with_references(projects: &[Project], start: usize) -> BTreeSet<usize> {
    let (mut reached, mut pending) = (BTreeSet::from([start]), vec![start]);
    while let Some(project) = pending.pop() {
        pending.extend(projects[project].references.iter().filter(|reference| reached.insert(**reference)));
    }
    reached
}

fn checks(tree: &dyn Tree, checker: &str, project: &Project, file: &File) -> bool {
    let is_read = match Language::of(&file.path) {
        Some(Language::Vue) => checker == "vue-tsc",
        Some(Language::Svelte) => checker == "svelte-check",
        Some(Language::Astro) => matches!(checker, "astro check" | "astro-check"),
        _ => true,
    };
    let syntax = &file.scan.syntax;
    let is_typed = syntax.script != crate::syntax::Script::JavaScript
        || project.flags.as_read(Flag::CHECK_JS)
        || syntax.header.check == Some(true);
    is_read && is_typed && !file.opts_out() && project.roots.lists(tree, &file.path)
}
