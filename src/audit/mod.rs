//! Grades one tree. The result is plain data, and each output format is a view of it.

mod advice;
mod expected;
mod missing;
mod rankings;
pub mod settings;
mod steps;
mod unknowns;

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use missing::{Cause, MissingFlag};
pub use rankings::{HeavyFile, RuleTotal};
pub use settings::Settings;
pub use steps::{Action, Step};
pub use unknowns::Unknown;

use crate::rules::design::Inventory;
use crate::rules::{Advice, AdviceRule, Finding, Scanner};
use crate::score::{Protection, Score, Size, in_force};
use crate::support::{Error, Result, words};
use crate::syntax::Script;
use crate::tree::{Problem, Tree};
use crate::tsconfig::{FlagSet, Loader, Packages, Preset};
use crate::workspace::{Expected, File, LeftOut, Owner, Project, Role, Scope, StandIn, Workspace, load_workspace};

#[derive(Clone)]
pub struct Request {
    pub scope: Scope,
    pub preset: Preset,
    pub settings: Arc<Settings>,
    has_advice: bool,
}

impl Request {
    /// Creates a request for the grade, without advice.
    pub fn new(scope: Scope, preset: Preset, settings: Settings) -> Self {
        Self { scope, preset, settings: Arc::new(settings), has_advice: false }
    }

    /// Also requests the advice that the settings leave on.
    pub fn add_advice(&mut self) {
        self.has_advice = true;
        self.scope.has_design = AdviceRule::all().any(|rule| rule.is_type_design() && self.settings.wants(rule));
    }
}

pub struct Report {
    pub root: String,
    pub preset: Preset,
    pub settings: Arc<Settings>,
    /// The overall score, or `None` if there is no source file.
    pub score: Option<Score>,
    /// Every config that was loaded. Those that own a file are in `graded`.
    pub projects: Vec<Project>,
    pub graded: Vec<GradedProject>,
    pub files: Vec<File>,
    /// The findings, sorted by file and then by position.
    pub findings: Vec<Finding>,
    /// The advice, sorted by rule and then by location.
    pub advice: Vec<Advice>,
    /// The counts of types, or `None` if type design was not requested.
    pub inventory: Option<Inventory>,
    pub left_out: LeftOut,
    pub problems: Vec<Problem>,
    pub unknowns: Vec<Unknown>,
    /// The base configs that an older revision reads from the install on disk.
    pub borrowed: Vec<String>,
    /// The recorded releases whose configs [`Self::as_expected`] uses in place of missing ones.
    pub stand_ins: Vec<StandIn>,
    expected: Option<Box<Report>>,
    groups: Vec<Group>,
}

#[derive(Clone, Copy)]
pub struct GradedProject {
    pub project: usize,
    /// The project's score, or `None` if it has only test or generated files.
    pub score: Option<Score>,
    /// The project's score once its missing configs exist. It is also `None` if those are not recorded.
    pub expected: Option<Score>,
    pub source: Size,
}

/// Source files that the compiler treats alike. The score can be computed again from the groups alone.
#[derive(Clone, Copy)]
struct Group {
    owner: Option<Owner>,
    has_nocheck: bool,
    /// The flags in force under the second configs that check these files.
    also: Option<FlagSet>,
    size: Size,
    weight: f64,
}

pub fn audit(tree: &dyn Tree, scanner: &Scanner, request: &Request) -> Report {
    let loader = Loader::new(tree, &request.scope.top);
    let (workspace, expected) = load_workspace(&loader, scanner, &request.scope);
    let Workspace { projects, files, .. } = &workspace;
    let safety_net =
        || request.has_advice.then(|| advice::safety_net(&loader.packages, &request.scope, projects, files));
    let type_design = || request.scope.has_design.then(|| advice::type_design(files));
    let ((found, net), design) = rayon::join(|| (findings_of(files), safety_net()), type_design);
    let (design, inventory) = design.map(|review| (review.advice, review.inventory)).unzip();
    let mut advice: Vec<Advice> =
        net.into_iter().chain(design).flatten().filter(|one| request.settings.wants(one.rule)).collect();
    advice.par_sort();
    advice.dedup();
    let mut report = Report { advice, inventory, ..graded(request, &loader.packages, workspace, found) };
    if let Some(Expected { workspace, stand_ins }) = expected {
        let found = findings_of(&workspace.files);
        report.expect(graded(request, &loader.packages, workspace, found), stand_ins);
    }
    report
}

/// Builds a report without advice.
fn graded(request: &Request, packages: &Packages, workspace: Workspace, found: (Vec<Finding>, Vec<Problem>)) -> Report {
    let (Workspace { projects, files, left_out, mut problems }, (findings, accept_problems)) = (workspace, found);
    problems.extend(accept_problems.into_iter().chain(packages.problems()));
    problems.sort();
    problems.dedup();
    let mut report = Report {
        root: request.scope.root.clone(),
        preset: request.preset.clone(),
        settings: request.settings.clone(),
        groups: group(&projects, &files, &findings),
        score: None,
        graded: Vec::new(),
        unknowns: Vec::new(),
        borrowed: Vec::new(),
        stand_ins: Vec::new(),
        expected: None,
        advice: Vec::new(),
        inventory: None,
        projects,
        files,
        findings,
        left_out,
        problems,
    };
    report.score = report.score_with_flags(|_| FlagSet::default());
    report.graded = report.grade_projects();
    report.unknowns = unknowns::gather(&report, packages);
    report.borrowed = unknowns::borrowed_bases(&report, packages);
    report
}

fn findings_of(files: &[File]) -> (Vec<Finding>, Vec<Problem>) {
    let mut problems = Vec::new();
    let by_file: Vec<_> =
        files.par_iter().map(|file| file.scan.findings(&file.path, &file.special_type_uses)).collect();
    let mut findings = Vec::with_capacity(by_file.iter().map(|(found, _)| found.len()).sum());
    for (file, (found, accept_problems)) in by_file.into_iter().enumerate() {
        findings.extend(found.into_iter().map(|finding| Finding { file, ..finding }));
        problems.extend(accept_problems);
    }
    (findings, problems)
}

fn group(projects: &[Project], files: &[File], findings: &[Finding]) -> Vec<Group> {
    let mut weights = vec![0.0; files.len()];
    findings.iter().for_each(|finding| weights[finding.file] += f64::from(finding.weight));
    let mut groups = FxHashMap::default();
    for (file, weight) in
        files.iter().zip(weights).filter(|(file, _)| file.is_source() && file.scan.syntax.script != Script::None)
    {
        let (owner, has_nocheck) = (file.owner, file.has_nocheck());
        let of_second = |at: &usize| in_force(projects[*at].flags.surely_safe(), projects[*at].flags.version);
        let also = file.also_checked_by.iter().map(of_second).reduce(|a, b| a | b);
        let empty = Group { owner, has_nocheck, also, size: Size::default(), weight: 0.0 };
        let group = groups.entry((owner, has_nocheck, also)).or_insert(empty);
        group.size += Size { identifiers: file.scan.syntax.identifiers.into(), files: 1 };
        group.weight += weight;
    }
    let mut groups: Vec<Group> = groups.into_values().collect();
    groups.sort_by_key(|group| {
        (group.owner.map(|owner| (owner.project, owner.is_certain)), group.has_nocheck, group.also)
    });
    groups
}

impl Report {
    /// Returns false if some code, or a config that applies to source files, could not be read.
    pub fn is_complete(&self) -> bool {
        self.unknowns.is_empty() && !self.problems.iter().any(|problem| problem.loses_code)
    }

    pub fn file_of(&self, finding: &Finding) -> &File {
        &self.files[finding.file]
    }

    pub fn findings_in(&self, role: Role) -> impl Iterator<Item = &Finding> + Clone {
        self.findings.iter().filter(move |finding| self.file_of(finding).role == role)
    }

    pub fn unchecked(&self) -> impl Iterator<Item = &File> + Clone {
        self.files.iter().filter(|file| file.owner.is_none())
    }

    /// Returns [`Self::graded`] and the second configs that own no file, sorted by path. The latter have no score.
    pub fn graded_and_second(&self) -> Vec<GradedProject> {
        let bare = |project| (project, GradedProject { project, score: None, expected: None, source: Size::default() });
        let seconds = self.files.iter().flat_map(|file| &file.also_checked_by).copied();
        let mut all: BTreeMap<usize, GradedProject> = seconds.map(bare).collect();
        all.extend(self.graded.iter().map(|graded| (graded.project, *graded)));
        all.into_values().collect()
    }

    /// Iterates over the projects that have source files.
    pub fn scored(&self) -> impl Iterator<Item = (&GradedProject, &Project)> + Clone {
        self.graded
            .iter()
            .filter(|graded| graded.score.is_some())
            .map(|graded| (graded, &self.projects[graded.project]))
    }

    /// Computes the score as if each project also had the `raised` flags at their safe values.
    pub fn score_with_flags(&self, raised: impl Fn(usize) -> FlagSet) -> Option<Score> {
        self.score_with(|project| Protection::of(&self.preset, &self.projects[project].flags, raised(project)))
    }

    /// Computes the score as if each project gave this protection.
    pub fn score_with(&self, of_project: impl Fn(usize) -> Protection) -> Option<Score> {
        score(&self.groups, of_project)
    }

    fn grade_projects(&self) -> Vec<GradedProject> {
        let mut owns_files = vec![false; self.projects.len()];
        self.files.iter().filter_map(File::project).for_each(|project| owns_files[project] = true);
        let grade = |project: usize| {
            let up_to = |bound: usize| {
                self.groups.partition_point(|group| group.owner.is_none_or(|owner| owner.project < bound))
            };
            let own = &self.groups[up_to(project)..up_to(project + 1)];
            let mut source = Size::default();
            own.iter().for_each(|group| source += group.size);
            let score = score(own, |_| Protection::of(&self.preset, &self.projects[project].flags, FlagSet::default()));
            GradedProject { project, source, score, expected: score.filter(|score| !score.is_range()) }
        };
        (0..self.projects.len()).filter(|project| owns_files[*project]).map(grade).collect()
    }

    /// Returns the score, or an error that says why there is none. `shown` is the audited folder as the user would
    /// write it.
    pub fn require_score(&self, shown: &str) -> Result<Score> {
        if let Some(score) = self.score {
            return Ok(score);
        }
        let in_role = |role| self.files.iter().filter(|file| file.role == role).count();
        let unreadable = self.problems.iter().filter(|problem| problem.loses_code).count();
        let as_source = "Pass their folder as the path, or list them under `source` in tsharden.json.";
        let check_js = "Turn on `checkJs` in a tsconfig.json or jsconfig.json.";
        let mut found = vec![
            (in_role(Role::Test), "test file", as_source),
            (in_role(Role::Generated), "generated file", as_source),
            (self.left_out.ignored.len(), "ignored file", "Remove them from `ignore` in tsharden.json."),
            (self.left_out.javascript.len(), "unchecked JavaScript file", check_js),
            (unreadable, "unreadable file", "See the warnings above."),
        ];
        found.retain(|(count, ..)| *count > 0);
        let cause = format!("no TypeScript source file to grade in {shown}");
        let Some(&(.., next_step)) = found.first() else {
            return Err(Error::new(cause, "Run this in a TypeScript project, or pass its folder as the path."));
        };
        let counts: Vec<String> = found.iter().map(|(count, noun, _)| words::count(*count, noun)).collect();
        Err(Error::new(format!("{cause}, only {}", counts.join(" and ")), next_step))
    }
}

fn score(groups: &[Group], of_project: impl Fn(usize) -> Protection) -> Option<Score> {
    let portions: Vec<_> = groups.iter().map(|group| (group.size, protection(group, &of_project))).collect();
    Score::of(portions.into_iter(), groups.iter().map(|group| group.weight).sum())
}

fn protection(group: &Group, of_project: impl Fn(usize) -> Protection) -> Protection {
    let Some(Owner { project, is_certain }) = group.owner.filter(|_| !group.has_nocheck) else {
        return Protection::default();
    };
    let own = if is_certain { of_project(project) } else { of_project(project).as_uncertain() };
    group.also.map_or(own, |also| own.with_second_check(also))
}
