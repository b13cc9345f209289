//! What `check` fails on.

mod adoption;
mod aliases;
mod files;
mod loss;
mod narrowing;
mod new_projects;
mod ratchet;
mod reach;
mod settings;
mod type_checks;

use rustc_hash::FxHashSet;

pub use loss::{Detail, Loss};
pub use ratchet::Ratchet;
pub use type_checks::UnreadableCommand;

use crate::audit::settings::{Acceptance, FILE_NAME, LossKind};
use crate::audit::{Report, Settings};
use crate::history::{Comparison, FlagChange, Snapshot, Texts};
use crate::rules::{Finding, Rule};
use crate::tree::{Tree, path};
use crate::tsconfig::Loader;
use crate::tsconfig::Preset;
use crate::workspace::{Role, Scope};

/// A tree with its audit.
#[derive(Clone, Copy)]
pub struct Live<'a> {
    pub tree: &'a dyn Tree,
    pub scope: &'a Scope,
    pub report: &'a Report,
}

/// What a change is measured against.
pub struct Base<'a> {
    /// With the settings as they were then.
    pub snapshot: &'a Snapshot,
    /// The one that those settings named.
    pub preset: Option<&'a Preset>,
    /// `None` for a saved report.
    pub live: Option<Live<'a>>,
}

/// Why a new hatch is a step forward.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Excuse {
    /// It stands in place of a broader one, or in a file that was not checked before.
    Narrowed,
    /// It marks what a flag that is now on finds in old code.
    Adopted,
}

pub struct Gate<'a> {
    pub comparison: Comparison<'a>,
    /// The new hatches that fail.
    pub hatches: Vec<&'a Finding>,
    pub excused: Vec<(&'a Finding, Excuse)>,
    /// All else that fails, by kind.
    pub losses: Vec<Loss>,
    /// The losses that the settings let through, each with its reason.
    pub accepted: Vec<(Loss, &'a str)>,
    /// They were on, and now depend on a base that cannot be read.
    pub in_doubt: Vec<FlagChange>,
    /// Files that could be read before and cannot now, so that nothing can be said of them.
    pub unread: Vec<&'a str>,
    pub unreadable_commands: Vec<UnreadableCommand>,
    pub ratchet: Option<Ratchet>,
    /// Where the settings are, or would be.
    pub settings_file: String,
}

impl<'a> Gate<'a> {
    /// `new` is the snapshot of `now`.
    pub fn new(base: &Base<'a>, now: Live<'a>, new: &'a Snapshot, fail_on: Option<&[Rule]>) -> Self {
        let (report, old) = (now.report, base.snapshot);
        let texts = Texts { root: &report.root, old: base.live.map(|live| live.tree), new: Some(now.tree) };
        let loaders = base.live.map(|before| [before, now].map(|live| Loader::new(live.tree, &live.scope.top)));
        let (comparison, runs) = rayon::join(
            || Comparison::new(old, new, &texts),
            || {
                base.live.zip(loaders.as_ref()).map(|(before, [old, new])| {
                    rayon::join(|| reach::Runs::of(before, old), || reach::Runs::of(now, new))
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
            excused: Vec::new(),
            losses: Vec::new(),
            accepted: Vec::new(),
            unreadable_commands: Vec::new(),
            ratchet: None,
            in_doubt: comparison.flags.in_doubt.clone(),
            unread: lost.filter(is_newly_unread).collect(),
            settings_file: report.settings.file.clone().unwrap_or_else(|| path::child(&report.root, FILE_NAME)),
            comparison,
        };
        gate.judge_hatches(&texts, now, fail_on);
        let comparison = &gate.comparison;
        let mut losses = files::losses(comparison, now, &gate.hatches);
        losses.extend(new_projects::losses(comparison, now));
        match &runs {
            Some((before, now)) => {
                files::drop_files_that_tests_check(&mut losses, now);
                let (lost, unreadable) = type_checks::losses(comparison, before, now);
                losses.extend(lost.into_iter().chain(files::outside_the_solution(comparison, before, now)));
                gate.unreadable_commands = unreadable;
            }
            None => losses.extend(type_checks::of_second_configs(comparison, &report.root)),
        }
        losses.extend(settings::loosened(&old.settings, base.preset, report, &gate.settings_file));
        gate.add(losses);
        gate
    }

    fn judge_hatches(&mut self, texts: &Texts, now: Live, fail_on: Option<&[Rule]>) {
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
        // Marks are set aside first, so that no old hatch is taken for one of them and lets another in.
        let marks = adoption::marks(comparison, texts, now);
        let (removed, mut added) = match marks.is_empty() {
            true => (comparison.removed.clone(), comparison.added.clone()),
            false => comparison.hatches_without(texts, &marks.iter().copied().collect()),
        };
        added.retain(fails);
        let added = aliases::without_old_uses(comparison, texts, &added);
        let (narrowed, failing) = narrowing::split(comparison, texts, &removed, &added);
        let adopted = marks.iter().map(|at| &new.hatches[*at]).filter(fails).map(|hatch| (hatch, Excuse::Adopted));
        self.excused = adopted.chain(narrowed.into_iter().map(|hatch| (hatch, Excuse::Narrowed))).collect();
        self.hatches = failing;
    }

    /// Each loss either fails or is accepted.
    pub(super) fn add(&mut self, losses: Vec<Loss>) {
        let (before, now): (&Settings, &'a Settings) = (&self.comparison.old.settings, &self.comparison.new.settings);
        // An entry serves the change that writes it. Only a place for unchecked code is meant to last.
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

    /// A merge answers only for what is worse than on each of its sides.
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
        let is_unmeasured = self.ratchet.as_ref().is_some_and(|ratchet| !ratchet.unmeasured.is_empty());
        let has_blind_spot = !self.unread.is_empty() || !self.in_doubt.is_empty() || is_unmeasured;
        has_blind_spot && !self.has_failed()
    }

    pub fn has_passed(&self) -> bool {
        !self.has_failed() && !self.is_undecided()
    }
}
