//! Stricter configs that a script or CI runs over files which belong to another project.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use super::{File, Owner, Project, Scope, files_below, is_config_name};
use crate::support::reachable;
use crate::support::words::is_listed;
use crate::syntax::{Language, Script};
use crate::tasks::{self, CheckerKind, TypeCheck};
use crate::tree::{Tree, path};
use crate::tsconfig::{Flag, FlagSet, Packages};

/// Lists the folders whose scripts, tasks and workflows may apply to the code in `starts`.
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

/// The type checks that scripts run. They are loaded only if they can matter, because following every command is slow.
pub(super) struct SecondChecks<'a> {
    packages: &'a Packages<'a>,
    scope: &'a Scope,
    folders: BTreeSet<&'a str>,
    checks: OnceLock<Vec<TypeCheck>>,
}

impl<'a> SecondChecks<'a> {
    /// Prepares to read the commands in the folders of `configs`, and in the folders above them.
    pub fn new(packages: &'a Packages, scope: &'a Scope, configs: &'a [String]) -> Self {
        let starts = configs.iter().map(|config| path::folder_of(config));
        // With `--project` the user asks about that config alone.
        let folders = if scope.project.is_some() { BTreeSet::new() } else { tool_folders(packages, scope, starts) };
        Self { packages, scope, folders, checks: OnceLock::new() }
    }

    /// Returns the checks that enforce all flags of their config.
    fn checks(&self) -> &[TypeCheck] {
        let Self { packages, scope, .. } = *self;
        let is_ours = |config: &str| {
            path::contains(&scope.top, config)
                && !path::in_node_modules(config)
                && !scope.patterns.ignores(config)
                && packages.tree.is_file(config)
        };
        self.checks.get_or_init(|| {
            let mut checks = tasks::type_checks(packages, &tasks::gather(packages, self.folders.iter().copied()));
            checks.retain(|check| is_full_check(check) && check.config().is_some_and(is_ours));
            checks
        })
    }

    /// Lists the configs that package scripts run, and whose names do not look like a tsconfig.
    pub fn unusual_configs(&self) -> Vec<String> {
        let mut manifests = self.folders.iter().filter_map(|folder| self.packages.manifest(folder));
        let has_unusual = manifests.any(|manifest| manifest.script_lines().any(names_unusual_config));
        let checks = if has_unusual { self.checks() } else { &[] };
        checks.iter().filter_map(TypeCheck::config).map(str::to_owned).collect()
    }

    /// Fills in [`File::also_checked_by`]. The projects and the files are sorted by path.
    pub fn credit(&self, tree: &dyn Tree, projects: &[Project], files: &mut [File]) {
        let gains = gains(tree, projects, files);
        if gains.is_empty() {
            return;
        }
        for (second, checker) in self.projects_run(projects) {
            for &file in gains.get(&second).into_iter().flatten() {
                let file = &mut files[file];
                if reads(checker, file) && file.also_checked_by.last() != Some(&second) {
                    file.also_checked_by.push(second);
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
        let starts: BTreeSet<_> = self.checks().iter().filter_map(start).collect();
        let reached = starts.into_iter().flat_map(|(start, follows_references, checker)| {
            let all = if follows_references { with_references(projects, start) } else { BTreeSet::from([start]) };
            all.into_iter().map(move |project| (project, checker))
        });
        reached.collect()
    }
}

fn names_unusual_config(script: &str) -> bool {
    let words = script.split([' ', '=', '"', '\'']).filter(|word| !word.is_empty());
    words.clone().zip(words.skip(1)).any(|(option, value)| {
        is_listed(option, "-p --project -b --build --tsconfig")
            && value.ends_with(".json")
            && !is_config_name(path::name_of(value))
    })
}

/// Lists, for each project, the files of other projects that would gain a flag if it were run.
fn gains(tree: &dyn Tree, projects: &[Project], files: &[File]) -> BTreeMap<usize, Vec<usize>> {
    let protections: Vec<FlagSet> = projects.iter().map(protection).collect();
    let own = |owner: Owner| if owner.is_certain { protections[owner.project] } else { FlagSet::default() };
    let levels: BTreeSet<FlagSet> = files.iter().filter_map(|file| file.owner.map(own)).collect();
    let mut gains = BTreeMap::new();
    for (second, project) in projects.iter().enumerate() {
        let adds_to = |level: FlagSet| !(protections[second] - level).is_empty();
        if project.flags.as_read(Flag::NO_CHECK) || !levels.iter().copied().any(adds_to) {
            continue;
        }
        // The compiler reads a reference's declarations, and not its sources.
        let referred = LazyCell::new(|| with_references(projects, second));
        let gains_a_flag = |file: &File| {
            file.owner.is_some_and(|it| it.project != second && adds_to(own(it)) && !referred.contains(&it.project))
                && is_typed_by(project, file)
                && project.roots.lists(tree, &file.path)
        };
        let folders: BTreeSet<&str> = project.roots.folders().collect();
        let inside = folders.into_iter().flat_map(|folder| files_below(files, folder));
        let gaining: Vec<usize> = inside.filter(|at| gains_a_flag(&files[*at])).collect();
        gains.extend((!gaining.is_empty()).then_some((second, gaining)));
    }
    gains
}

/// Whether a command checks all files of its config. A build may check only what its entry points import.
fn is_full_check(check: &TypeCheck) -> bool {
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
    reachable([start], |project| projects[project].references.iter().copied())
}

fn reads(checker: &str, file: &File) -> bool {
    match Language::of(&file.path) {
        Some(Language::Vue) => checker == "vue-tsc",
        Some(Language::Svelte) => checker == "svelte-check",
        Some(Language::Astro) => matches!(checker, "astro check" | "astro-check"),
        _ => true,
    }
}

fn is_typed_by(project: &Project, file: &File) -> bool {
    let syntax = &file.scan.syntax;
    syntax.header.check.unwrap_or(syntax.script != Script::JavaScript || project.flags.as_read(Flag::CHECK_JS))
}
