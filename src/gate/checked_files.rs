//! Works out which files the type checks of one tree cover, and under which flags.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::AuditedTree;
use crate::score::in_force;
use crate::support::Memo;
use crate::syntax::Script;
use crate::tasks::{self, Input, TsJest, TypeCheck};
use crate::tree::path;
use crate::tsconfig::{Flag, FlagSet, Loader, Origin};
use crate::workspace::resolver::Resolver;
use crate::workspace::{File, Project, ProjectKind, is_fixture, load_projects, tool_folders};

/// Maps a file's index to the flags that some check applies to the file.
pub(super) type Coverage = FxHashMap<usize, FlagSet>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Certainty {
    /// The files that a config lists or owns, as far as that is certain.
    Certain,
    /// Those files, what they import, and what a missing base may add.
    Possible,
}

/// The type checks that the commands of one tree run.
pub(super) struct TypeChecks<'a> {
    pub audited: AuditedTree<'a>,
    /// Every check, including the checks that cannot fail.
    pub checks: Vec<TypeCheck>,
    /// The calls of programs that we know nothing about.
    pub unknown_programs: Vec<TypeCheck>,
    commands: Vec<tasks::Command>,
    /// The configs that commands name and the audit did not load.
    extra_projects: Vec<Project>,
    members: Memo<(String, Certainty), std::sync::Arc<[usize]>>,
    owned: FxHashMap<&'a str, Vec<usize>>,
    resolver: Resolver<'a>,
}

impl<'a> TypeChecks<'a> {
    pub fn of(audited: AuditedTree<'a>, loader: &'a Loader<'a>) -> Self {
        let report = audited.report;
        let is_own = |project: &&Project| !path::below(&report.root, project.path()).is_some_and(is_fixture);
        let starts = report.projects.iter().filter(is_own).map(Project::folder);
        let commands = tasks::gather(&loader.packages, tool_folders(&loader.packages, audited.scope, starts));
        let tasks::Followed { checks, unknown_programs } = tasks::follow(&loader.packages, &commands);
        let named = checks.iter().filter_map(config_with_options).filter(|it| find(&report.projects, it).is_none());
        let extra_projects =
            load_projects(loader, named.map(str::to_owned).collect(), audited.scope.typescript.as_deref());
        let mut owned: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (at, file) in report.files.iter().enumerate() {
            file.project().inspect(|project| owned.entry(report.projects[*project].path()).or_default().push(at));
        }
        let resolver = Resolver::new(report.files.iter().map(|file| &*file.path), &loader.packages, &report.projects);
        Self { audited, checks, unknown_programs, commands, extra_projects, members: Memo::default(), owned, resolver }
    }

    /// Whether a file has a script or target of this name.
    pub fn defines(&self, file: &str, name: &str) -> bool {
        self.commands.iter().any(|it| it.source.name.as_deref() == Some(name) && it.source.file == file)
    }

    fn project(&self, config: &str) -> Option<&Project> {
        find(&self.audited.report.projects, config).or_else(|| find(&self.extra_projects, config))
    }

    /// The projects that a check runs.
    pub fn projects_of(&self, check: &TypeCheck) -> Vec<&Project> {
        let mut reached: Vec<&Project> = check.config().and_then(|config| self.project(config)).into_iter().collect();
        let mut seen: FxHashSet<&str> = reached.iter().map(|project| project.path()).collect();
        let mut done = 0;
        while let Some(project) = reached.get(done).copied().filter(|_| check.follows_references) {
            let unseen = project.config.references.iter().filter(|config| seen.insert(config));
            reached.extend(unseen.filter_map(|config| self.project(config)));
            done += 1;
        }
        reached
    }

    /// The files that the checks cover together. A check with an unknown config covers its folder, and each file there
    /// keeps the flags of its own config.
    pub fn coverage<'c>(&self, checks: impl Iterator<Item = &'c TypeCheck>, certainty: Certainty) -> Coverage {
        let (report, mut coverage) = (self.audited.report, Coverage::default());
        let (mut done, mut done_tests) = (FxHashSet::default(), FxHashSet::default());
        for check in checks.filter(|check| check.counts()) {
            let mut cover = |at: usize, flags: Option<FlagSet>| {
                if let Some(flags) = flags.filter(|_| check.can_read(&report.files[at].path)) {
                    coverage.entry(at).and_modify(|all| *all = *all | flags).or_insert(flags);
                }
            };
            if check.input == Input::Unknown {
                let folder = check.folder.as_deref().unwrap_or(&self.audited.scope.top);
                let mut of_project = FxHashMap::default();
                let is_first = done.insert((folder, check.checker, &check.flags));
                for at in self.files_below(folder).filter(|_| is_first) {
                    let flags = |own: usize| {
                        *of_project.entry(own).or_insert_with(|| flags_under(check, &report.projects[own]))
                    };
                    cover(at, report.files[at].project().and_then(flags));
                }
            }
            if let Input::Tests { setup, is_partial } = &check.input
                && let Some(project) = config_with_options(check).and_then(|config| self.project(config))
                && (certainty == Certainty::Possible || !is_partial)
                && done_tests.insert((&setup.file, &setup.root))
            {
                let flags = flags_under(check, project);
                self.files_of_tests(setup, project, certainty).into_iter().for_each(|at| cover(at, flags));
            }
            for project in self.projects_of(check) {
                if done.insert((project.path(), check.checker, &check.flags)) {
                    let flags = flags_under(check, project);
                    self.members(project, certainty).iter().for_each(|at| cover(*at, flags));
                }
            }
        }
        coverage
    }

    fn files_below(&self, folder: &str) -> std::ops::Range<usize> {
        path::range_below(folder, &self.audited.report.files, |file| &file.path)
    }

    fn members(&self, project: &Project, certainty: Certainty) -> std::sync::Arc<[usize]> {
        self.members.get_or(&(project.path().to_owned(), certainty), || {
            let files = &self.audited.report.files;
            let is_sure = |at: &usize| files[*at].owner.is_some_and(|owner| owner.is_certain);
            let owned = self.owned.get(project.path()).into_iter().flatten().copied();
            let mut members: BTreeSet<usize> =
                owned.filter(|at| certainty == Certainty::Possible || is_sure(at)).collect();
            let is_in_doubt =
                project.config.list("include").map_or(!project.config.unresolved.is_empty(), |it| it.is_uncertain);
            if project.kind != ProjectKind::Missing && (certainty == Certainty::Possible || !is_in_doubt) {
                let checks_javascript = project.flags.as_read(Flag::CHECK_JS);
                let lists = |file: &File| {
                    let syntax = &file.scan.syntax;
                    (syntax.script != Script::JavaScript || checks_javascript || syntax.header.check == Some(true))
                        && project.roots.lists(self.audited.tree, &file.path)
                };
                let folders: BTreeSet<&str> = project.roots.folders().collect();
                for at in folders.into_iter().flat_map(|folder| self.files_below(folder)) {
                    if !members.contains(&at) && lists(&files[at]) {
                        members.insert(at);
                    }
                }
            }
            if certainty == Certainty::Possible {
                self.add_imports(&mut members, project);
            }
            members.into_iter().collect()
        })
    }

    /// The files whose errors ts-jest reports. Only the tests are certain, since a test may mock what it imports.
    fn files_of_tests(&self, setup: &TsJest, project: &Project, certainty: Certainty) -> BTreeSet<usize> {
        let files = &self.audited.report.files;
        let is_test =
            |at: &usize| files[*at].scan.syntax.script != Script::JavaScript && setup.is_test(&files[*at].path);
        let mut checked: BTreeSet<usize> = self.files_below(&setup.root).filter(is_test).collect();
        if certainty == Certainty::Possible {
            self.add_imports(&mut checked, project);
        }
        checked.retain(|at| setup.reports_errors_in(&files[*at].path));
        checked
    }

    fn add_imports(&self, files: &mut BTreeSet<usize>, project: &Project) {
        let mut pending: Vec<usize> = files.iter().copied().collect();
        while let Some(at) = pending.pop() {
            pending.extend(self.imports_of(at, project).filter(|imported| files.insert(*imported)));
        }
    }

    /// Lists the sources that a file imports. It leaves out references, since a check reads only their declarations.
    fn imports_of(&self, at: usize, project: &Project) -> impl Iterator<Item = usize> {
        let (report, file) = (self.audited.report, &self.audited.report.files[at]);
        let folder = path::folder_of(&file.path);
        let is_referred_to = move |imported: usize| {
            let owner = report.files[imported].project().map(|owner| report.projects[owner].path());
            project.config.references.iter().any(|config| Some(config.as_str()) == owner)
        };
        let imported =
            file.scan.syntax.imports.iter().filter_map(move |it| self.resolver.resolve_checked(it, folder, project));
        imported.filter(move |imported| !is_referred_to(*imported))
    }
}

fn find<'p>(projects: &'p [Project], config: &str) -> Option<&'p Project> {
    projects.binary_search_by(|project| project.path().cmp(config)).ok().map(|at| &projects[at])
}

/// The scored flags that are in force after the check's own flags are applied. Gives `None` if nothing is checked.
fn flags_under(check: &TypeCheck, project: &Project) -> Option<FlagSet> {
    let (flags, possibly) = (&project.flags, project.flags.possibly_safe());
    let safe = FlagSet::matching(|flag| {
        let follows = flag.follows_strict(flags.version) && !matches!(flags.origin(flag), Origin::Written(_));
        let given = check.flag(flag).or(check.flag(Flag::STRICT).filter(|_| follows));
        given.map_or(possibly.contains(flag), |value| value == flag.row().safe_value)
    });
    let scored = in_force(safe, flags.version).filter(|flag| flag.points() > 0 || flag.is_penalty());
    safe.contains(Flag::NO_CHECK).then_some(scored)
}

/// The config that gives a check its compiler options.
fn config_with_options(check: &TypeCheck) -> Option<&str> {
    match &check.input {
        Input::Tests { setup, .. } => setup.tsconfig.as_deref(),
        _ => check.config(),
    }
}
