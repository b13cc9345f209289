//! Decides whether `check` passes. Each file here finds one kind of failure, or one reason to allow a new hatch.

mod adoption;
mod aliases;
mod checked_files;
mod files;
mod loss;
mod narrowing;
mod new_projects;
mod ratchet;
mod settings;
mod type_checks;

use rustc_hash::FxHashSet;

pub use loss::{Detail, Loss};
pub use ratchet::{Ratchet, Unmeasured};
pub use type_checks::UnreadableCommand;

use crate::audit::settings::{Acceptance, FILE_NAME, LossKind};
use crate::audit::{Report, Settings};
use crate::history::{Comparison, FlagChange, Snapshot, Texts};
use crate::rules::{Finding, Rule};
use crate::tree::{Tree, path};
use crate::tsconfig::Loader;
use crate::tsconfig::Preset;
use crate::workspace::{Role, Scope};

/// A tree of files together with its audit.
#[derive(Clone, Copy)]
pub struct AuditedTree<'a> {
    pub tree: &'a dyn Tree,
    pub scope: &'a Scope,
    pub report: &'a Report,
}

/// The revision or saved report that a change is compared with.
pub struct Base<'a> {
    /// The audit of the base, with the settings that the base had.
    pub snapshot: &'a Snapshot,
    /// The preset that those settings named.
    pub preset: Option<&'a Preset>,
    /// The files of the base. A saved report has none.
    pub audited: Option<AuditedTree<'a>>,
}

/// The reason why a new hatch does not fail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AllowReason {
    /// The hatch replaces a heavier one, or is in a file that was not checked before.
    Narrowed,
    /// The hatch suppresses an error that a newly enabled flag finds in old code.
    Adopted,
}

pub struct Gate<'a> {
    pub comparison: Comparison<'a>,
    /// The new hatches that fail.
    pub hatches: Vec<&'a Finding>,
    pub allowed: Vec<(&'a Finding, AllowReason)>,
    /// The other failures, sorted by kind.
    pub losses: Vec<Loss>,
    /// The losses that tsharden.json accepts, each with its reason.
    pub accepted: Vec<(Loss, &'a str)>,
    /// The flags that were on, and that now depend on a base config which cannot be read.
    pub in_doubt: Vec<FlagChange>,
    /// The files that could be read before the change and cannot be read now.
    pub unread: Vec<&'a str>,
    pub unreadable_commands: Vec<UnreadableCommand>,
    pub ratchet: Option<Ratchet>,
    /// The number of markers that the compiler looked under. It is `None` if the compiler was not asked to run.
    pub checked_markers: Option<usize>,
    pub unmeasured: Vec<Unmeasured>,
    /// The path of tsharden.json, whether or not it exists.
    pub settings_file: String,
}

impl<'a> Gate<'a> {
    /// Compares `now` with the base. `new` is the snapshot of `now`.
    pub fn new(base: &Base<'a>, now: AuditedTree<'a>, new: &'a Snapshot, fail_on: Option<&[Rule]>) -> Self {
        let (report, old) = (now.report, base.snapshot);
        let texts = Texts { root: &report.root, old: base.audited.map(|audited| audited.tree), new: Some(now.tree) };
        let loaders =
            base.audited.map(|before| [before, now].map(|audited| Loader::new(audited.tree, &audited.scope.top)));
        let (comparison, runs) = rayon::join(
            || Comparison::new(old, new, &texts),
            || {
                base.audited.zip(loaders.as_ref()).map(|(before, [old, new])| {
                    rayon::join(
                        || checked_files::TypeChecks::of(before, old),
                        || checked_files::TypeChecks::of(now, new),
                    )
                })
            },
        );
        let is_newly_unread = |file: &&str| {
            let below = path::relative(&report.root, file);
            new.find(&below).is_none() && !old.unseen.contains(&below) && Role::of_path(&below) == Role::Source
        };
        let lost = report.problems.iter().filter(|problem| problem.loses_code).map(|problem| &*problem.path);
        let mut gate = Self {
            hatches: Vec::new(),
            allowed: Vec::new(),
            losses: Vec::new(),
            accepted: Vec::new(),
            unreadable_commands: Vec::new(),
            ratchet: None,
            checked_markers: None,
            unmeasured: Vec::new(),
            in_doubt: comparison.flags.in_doubt.clone(),
            unread: lost.filter(is_newly_unread).collect(),
            settings_file: report.settings.file.clone().unwrap_or_else(|| path::child(&report.root, FILE_NAME)),
            comparison,
        };
        gate.sort_new_hatches(&texts, now, fail_on);
        let comparison = &gate.comparison;
        let mut losses = files::losses(comparison, now, &gate.hatches);
        losses.extend(new_projects::losses(comparison, now));
        match &runs {
            Some((before, now)) => {
                files::drop_files_that_tests_check(&mut losses, now);
                let (lost, unreadable) = type_checks::losses(comparison, before, now);
                losses.extend(lost.into_iter().chain(files::missing_from_references(comparison, before, now)));
                gate.unreadable_commands = unreadable;
            }
            None => losses.extend(type_checks::of_second_configs(comparison, &report.root)),
        }
        losses.extend(settings::loosened(&old.settings, base.preset, report, &gate.settings_file));
        gate.add(losses);
        gate
    }

    fn sort_new_hatches(&mut self, texts: &Texts, now: AuditedTree, fail_on: Option<&[Rule]>) {
        let comparison = &self.comparison;
        let new = comparison.new;
        let fails = |hatch: &&Finding| {
            let is_chosen = match fail_on {
                Some(rules) => rules.contains(&hatch.rule) && !hatch.constructs_brand(),
                None => hatch.weight >= settings::FAILING_WEIGHT || hatch.rule.definition().is_disguise,
            };
            let was_source = comparison.earlier(hatch.file).is_some_and(|earlier| earlier.role == Role::Source);
            is_chosen && hatch.accepted.is_none() && (new.is_in_source(hatch) || was_source)
        };
        // Suppressions are set aside first. If an old hatch were paired with one, it could hide a hatch that is new.
        let suppressions = adoption::suppressions(comparison, texts, now);
        let (removed, mut added) = match suppressions.is_empty() {
            true => (comparison.removed.clone(), comparison.added.clone()),
            false => comparison.hatches_without(texts, &suppressions.iter().copied().collect()),
        };
        added.retain(fails);
        let added = aliases::without_old_uses(comparison, texts, &added);
        let (narrowed, failing) = narrowing::split(comparison, texts, &removed, &added);
        let adopted =
            suppressions.iter().map(|at| &new.hatches[*at]).filter(fails).map(|hatch| (hatch, AllowReason::Adopted));
        self.allowed = adopted.chain(narrowed.into_iter().map(|hatch| (hatch, AllowReason::Narrowed))).collect();
        self.hatches = failing;
    }

    /// Records each loss as a failure, or as accepted if the settings accept it.
    pub(super) fn add(&mut self, losses: Vec<Loss>) {
        let (before, now): (&Settings, &'a Settings) = (&self.comparison.old.settings, &self.comparison.new.settings);
        // An entry applies only to the change that writes it, except for an entry that allows unchecked code.
        let is_valid = |it: &&Acceptance| it.kind == LossKind::NewUncheckedCode || !before.accepted.contains(it);
        let folder = path::folder_of(&self.settings_file);
        let valid: Vec<_> = now.accepted.iter().filter(is_valid).map(|it| (it, path::join(folder, &it.path))).collect();
        for loss in losses {
            match valid.iter().find(|(it, place)| it.kind == loss.kind && path::contains(place, &loss.path)) {
                Some((acceptance, _)) => {
                    if let Detail::Recast { file, .. } = loss.detail {
                        self.hatches.retain(|hatch| hatch.file != file);
                    }
                    self.accepted.push((loss, &acceptance.reason));
                }
                None => self.losses.push(loss),
            }
        }
        self.losses.sort_by_key(|loss| loss.kind);
    }

    /// Keeps only the failures that `other` has too. A merge fails only on what is worse than each of its parents.
    pub fn keep_shared_with(&mut self, other: &Self) {
        let hatches: FxHashSet<*const Finding> = other.hatches.iter().map(|hatch| std::ptr::from_ref(*hatch)).collect();
        self.hatches.retain(|hatch| hatches.contains(&std::ptr::from_ref(*hatch)));
        let losses: FxHashSet<_> = other.losses.iter().map(Loss::identity).collect();
        self.losses.retain(|loss| losses.contains(&loss.identity()));
        let is_same = |a: &FlagChange, b: &FlagChange| (a.flag, &a.project) == (b.flag, &b.project);
        self.in_doubt.retain(|change| other.in_doubt.iter().any(|theirs| is_same(change, theirs)));
        self.unread.retain(|file| other.unread.contains(file));
    }

    pub fn losses_of(&self, kind: LossKind) -> impl Iterator<Item = &Loss> + Clone {
        self.losses.iter().filter(move |loss| loss.kind == kind)
    }

    pub fn weakened(&self) -> Vec<FlagChange> {
        self.losses.iter().filter_map(Loss::flag_change).cloned().collect()
    }

    pub fn has_failed(&self) -> bool {
        !self.hatches.is_empty() || !self.losses.is_empty()
    }

    pub fn is_undecided(&self) -> bool {
        let has_blind_spot = !self.unread.is_empty() || !self.in_doubt.is_empty() || !self.unmeasured.is_empty();
        has_blind_spot && !self.has_failed()
    }

    pub fn has_passed(&self) -> bool {
        !self.has_failed() && !self.is_undecided()
    }
}
