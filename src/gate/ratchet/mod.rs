//! The part of `check` that runs the compiler, on the base and on the change.
//!
//! The ratchet fails on new errors under flags that are still off. The same runs find new errors under markers.

mod errors;
mod flags;
mod markers;

use std::collections::{BTreeMap, BTreeSet};

use flags::{FlagStatus, lacking};
use markers::{Hidden, Markers};

use super::{AuditedTree, Detail, Gate, Loss};
use crate::audit::settings::LossKind;
use crate::compiler::{Checks, Diagnostic, NotMeasured, Tools, Trial, both};
use crate::history::{Comparison, Texts};
use crate::tree::path;
use crate::tsconfig::FlagSet;
use crate::workspace::{Project, is_fixture};

pub struct Ratchet {
    pub flags: FlagSet,
    /// The flags that every project has on already.
    pub on: FlagSet,
    /// The flags that are off, and that would cause no error.
    pub free: FlagSet,
    /// The number of errors that the flags cause, including new ones. It is `None` if a project could not be checked.
    pub left: Option<usize>,
    /// Whether a few of those errors may exist without the flags too.
    pub is_upper_bound: bool,
    pub fixed: usize,
}

/// A config that the compiler could not check.
pub struct Unmeasured {
    pub config: String,
    pub is_at_base: bool,
    pub why: NotMeasured,
}

/// The errors of one tree. Each list is sorted, and has an error once even if several configs report it.
#[derive(Default)]
struct Errors {
    all: Vec<Diagnostic>,
    /// The errors that the ratchet counts: no marker hides them, and their project lacks one of its flags.
    visible: Vec<Diagnostic>,
    hidden: Hidden,
    unmeasured: Vec<(String, NotMeasured)>,
}

/// The files whose markers are to be checked, by index. Each comes with the flags to turn on for it.
type MarkedFiles = BTreeMap<usize, FlagSet>;

/// The base or the change, ready to be compiled.
struct Side<'a> {
    audited: AuditedTree<'a>,
    checks: Checks<'a>,
    markers: &'a Markers<'a>,
    marked_files: MarkedFiles,
    /// The projects that lack one of the ratchet's flags.
    ratcheted: Vec<&'a Project>,
}

impl Gate<'_> {
    /// Checks the markers, and applies the ratchet if `flags` is not empty.
    pub fn run_compiler(&mut self, flags: FlagSet, tools: &Tools, before: AuditedTree, now: AuditedTree) {
        let comparison = &self.comparison;
        let (old_markers, markers) = (Markers::read(before), Markers::read(now));
        let check_change = || {
            let marked_files = markers.hatches().map(|hatch| (now.report.findings[hatch].file, FlagSet::default()));
            let Some(side) = Side::new(now, tools, flags, &markers, marked_files.collect()) else {
                return (Errors::default(), FlagStatus { on: flags, ..FlagStatus::default() });
            };
            let errors = side.errors_with(flags);
            let status = FlagStatus::of(&side, flags, &errors);
            (errors, status)
        };
        let check_base = |flags: FlagSet, hatches: &mut dyn Iterator<Item = usize>| {
            let side = Side::new(before, tools, flags, &old_markers, files_at_base(comparison, hatches));
            side.map(|side| side.errors_with(flags)).unwrap_or_default()
        };
        let ((is, status), was) = if ratcheted_projects(now, flags).is_empty() {
            // The base is needed only if a marker hides more than it names.
            let (is, status) = check_change();
            let in_doubt =
                is.hidden.iter().filter(|(at, errors)| !markers.unexcused(**at, errors, &[], &|_| true).is_empty());
            let was = check_base(FlagSet::default(), &mut in_doubt.map(|(hatch, _)| *hatch));
            ((is, status), was)
        } else {
            both(check_change, || check_base(flags, &mut markers.hatches()))
        };

        let is_graded = |error: &&Diagnostic| now.scope.holds(&error.file) && !now.scope.patterns.ignores(&error.file);
        let [old, new] = [&was, &is].map(|errors| errors.all.iter().filter(is_graded).collect::<Vec<_>>());
        let texts = Texts { root: &now.report.root, old: Some(before.tree), new: Some(now.tree) };
        let [gone, added] = errors::unpaired(comparison, &texts, [&old, &new]);
        let new_errors = added.iter().filter(|error| error.is_among(&is.visible)).map(|it| (LossKind::NewError, *it));
        let hidden_errors = is.hidden.iter().flat_map(|(hatch, errors)| {
            let before = comparison.earlier_hatches[*hatch].and_then(|earlier| was.hidden.get(&earlier));
            let is_new = |error: &Diagnostic| added.binary_search(&error).is_ok();
            markers.unexcused(*hatch, errors, before.map_or(&[], Vec::as_slice), &is_new)
        });
        // An error may be old if its project could not be checked at the base.
        let may_be_old = |(_, error): &(LossKind, &Diagnostic)| {
            let file = comparison.new.find(&path::relative(texts.root, &error.file));
            let config =
                file.and_then(|file| comparison.earlier(file)?.project).map(|at| before.report.projects[at].path());
            was.unmeasured.iter().any(|(unknown, _)| config.is_none_or(|config| config == unknown))
        };
        let (in_doubt, failing): (Vec<_>, Vec<_>) =
            new_errors.chain(hidden_errors.map(|error| (LossKind::HiddenError, error))).partition(may_be_old);

        let at_base = was.unmeasured.iter().filter(|_| !in_doubt.is_empty()).map(|config| (config, true));
        let unmeasured = is.unmeasured.iter().map(|config| (config, false)).chain(at_base);
        self.unmeasured = unmeasured
            .map(|((config, why), is_at_base)| Unmeasured { config: config.clone(), is_at_base, why: why.clone() })
            .collect();
        let is_complete = is.unmeasured.is_empty();
        let left = is.visible.iter().filter(|error| is_graded(error) && !error.is_among(&status.unrelated)).count();
        let fixed = gone.iter().filter(|error| is_complete && error.is_among(&was.visible)).count();
        let FlagStatus { on, free, is_upper_bound, .. } = status;
        let ratchet = Ratchet { flags, on, free, left: is_complete.then_some(left), is_upper_bound, fixed };
        self.ratchet = (!flags.is_empty()).then_some(ratchet);
        self.checked_markers = Some(markers.count());
        let loss = |(kind, error): (LossKind, &Diagnostic)| Loss {
            line: Some(error.position.line),
            ..Loss::new(kind, error.file.clone(), Detail::Error(error.clone()))
        };
        self.add(failing.into_iter().map(loss).collect());
    }
}

/// Returns the files of the base that had the code of these markers.
///
/// Each comes with the flags that the change turns on for it. The errors that those flags find in old code are not new.
fn files_at_base(comparison: &Comparison, markers: &mut dyn Iterator<Item = usize>) -> MarkedFiles {
    let (old, new, mut files) = (comparison.old, comparison.new, MarkedFiles::new());
    for hatch in markers {
        let file = new.hatches[hatch].file;
        let file_of_marker = comparison.earlier_hatches[hatch].map(|earlier| old.hatches[earlier].file);
        for earlier in comparison.renames.earlier[file].into_iter().chain(file_of_marker) {
            let gained = new.flags_of(&new.files[file]) - old.flags_of(&old.files[earlier]);
            let flags = files.entry(earlier).or_default();
            *flags = *flags | gained.filter(|flag| !flag.is_penalty());
        }
    }
    files
}

fn ratcheted_projects(AuditedTree { report, .. }: AuditedTree<'_>, flags: FlagSet) -> Vec<&Project> {
    let graded = report.graded.iter().map(|graded| &report.projects[graded.project]);
    let is_own = |project: &&Project| !path::below(&report.root, project.path()).is_some_and(is_fixture);
    graded.filter(is_own).filter(|project| !lacking(project, flags).is_empty()).collect()
}

impl<'a> Side<'a> {
    /// Returns `None` if there is nothing to compile.
    fn new(
        audited: AuditedTree<'a>,
        tools: &'a Tools<'a>,
        flags: FlagSet,
        markers: &'a Markers<'a>,
        marked_files: MarkedFiles,
    ) -> Option<Self> {
        let ratcheted = ratcheted_projects(audited, flags);
        let has_work = !ratcheted.is_empty() || !marked_files.is_empty();
        let checks = has_work.then(|| Checks::new(audited.tree, audited.scope, tools))?;
        Some(Self { audited, checks, markers, marked_files, ratcheted })
    }

    /// Compiles the tree with its markers disabled, and with these flags on in the ratcheted projects.
    fn errors_with(&self, flags: FlagSet) -> Errors {
        let report = self.audited.report;
        let mut by_config: BTreeMap<String, FlagSet> =
            self.ratcheted.iter().map(|project| (project.path().to_owned(), lacking(project, flags))).collect();
        for (file, gained) in self.marked_files.iter().map(|(at, gained)| (&report.files[*at], *gained)) {
            for project in file.project().iter().chain(&file.also_checked_by).map(|at| &report.projects[*at]) {
                let raised = by_config.entry(project.path().to_owned()).or_default();
                *raised = *raised | lacking(project, gained);
            }
        }
        let configs: Vec<String> = by_config.keys().cloned().collect();
        by_config.retain(|_, flags| !flags.is_empty());
        let marked_paths = || self.marked_files.keys().map(|at| report.files[*at].path.clone()).collect();
        let only = self.ratcheted.is_empty().then(marked_paths);
        let trial = Trial { flags: by_config, edits: self.markers.disabled(), only, ..Trial::default() };

        let ratcheted: BTreeSet<&str> = self.ratcheted.iter().map(|project| project.path()).collect();
        let (mut all, mut counted, mut unmeasured) = (Vec::new(), Vec::new(), Vec::new());
        for (config, outcome) in self.checks.check(&trial, &Vec::from_iter(configs.iter().map(String::as_str))) {
            match outcome {
                Ok(checked) => {
                    all.extend_from_slice(&checked.errors);
                    counted.extend(checked.errors.iter().filter(|_| ratcheted.contains(&*config)).cloned());
                }
                Err(why) => unmeasured.push((config, why)),
            }
        }
        for errors in [&mut all, &mut counted] {
            errors.sort_by(|a, b| a.key().cmp(&b.key()));
            errors.dedup_by(|a, b| a.key() == b.key());
        }
        Errors { visible: self.markers.split(&counted).0, hidden: self.markers.split(&all).1, all, unmeasured }
    }
}
