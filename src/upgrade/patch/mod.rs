//! Builds the patch that turns flags on in tsconfig files. It needs no compiler.

mod config_graph;
mod draft;
mod option_text;

use std::collections::{BTreeMap, BTreeSet};

use config_graph::{ConfigGraph, Part};
use draft::Draft;
pub use draft::Spread;

pub use super::effect::Effect;
use super::goals::emit_change;
use super::{Choice, Goals, Reason};
use crate::audit::{Report, Request};
use crate::compiler::NotMeasured;
use crate::edit::Change;
use crate::score::{Protection, Score};
use crate::tree::Tree;
use crate::tsconfig::{Flag, FlagSet};

pub struct Patch {
    pub changes: Vec<Change>,
    /// Every config whose flags the patch changes.
    pub effects: Vec<Effect>,
    pub left_out: BTreeMap<(usize, Flag), Reason>,
    /// The configs that cannot be measured, and so keep their options.
    pub pinned: BTreeMap<String, NotMeasured>,
    pub score_after: Option<Score>,
    /// The other flags come on only where they were shown to leave the JavaScript as it is.
    pub(super) may_change_emit: FlagSet,
}

impl Patch {
    /// Gives the new contents by real path.
    pub fn contents(&self) -> BTreeMap<String, Vec<u8>> {
        self.changes.iter().map(|change| (change.path.clone(), change.after.clone())).collect()
    }

    /// Gives every flag that comes on somewhere, with `strict` spelled out as its members.
    pub fn gained(&self) -> FlagSet {
        self.effects.iter().fold(FlagSet::default(), |all, effect| all | effect.gained) - FlagSet::of(Flag::STRICT)
    }

    /// Gives the configs of the projects that are raised.
    pub fn raised(&self) -> Vec<&str> {
        self.effects.iter().filter(|effect| effect.project.is_some()).map(|effect| &*effect.config.path).collect()
    }

    /// Gives the files whose types the new flags can change. A lint rule that reads types may then fail in them.
    pub fn retyped_files<'r>(&self, report: &'r Report) -> impl Iterator<Item = &'r str> + use<'r> {
        let effects = self.effects.iter().filter(|effect| effect.gained.iter().any(|flag| !flag.only_adds_errors()));
        let projects: BTreeSet<usize> = effects.filter_map(|effect| effect.project).collect();
        let files = report.files.iter().filter(move |file| file.project().is_some_and(|it| projects.contains(&it)));
        files.map(|file| &*file.path)
    }

    /// Describes how the new flags may change the emitted JavaScript.
    pub fn emit_changes(&self) -> BTreeSet<&'static str> {
        let flags =
            self.effects.iter().flat_map(|it| (it.gained & self.may_change_emit).iter().map(move |flag| (it, flag)));
        flags.filter_map(|(effect, flag)| emit_change(&effect.config, flag)).collect()
    }

    pub fn gained_by(&self, config: &str) -> FlagSet {
        let effect = self.effects.iter().find(|effect| *effect.config.path == *config);
        effect.map(|effect| effect.gained).unwrap_or_default()
    }

    /// Returns a unified diff whose paths are relative to `folder`.
    pub fn diff(&self, folder: &str) -> Vec<u8> {
        crate::edit::diff(&self.changes, folder)
    }
}

/// Builds a patch with every chosen flag that the projects can take, without checking for errors.
pub fn to_preset(tree: &dyn Tree, request: &Request, report: &Report, choice: Choice) -> Patch {
    draft(tree, request, report, &Goals::of(report, choice), choice, Spread::Freely, &BTreeSet::new())
}

/// `checked` has the configs that a checker is known to run on.
pub fn draft(
    tree: &dyn Tree,
    request: &Request,
    report: &Report,
    goals: &Goals,
    choice: Choice,
    spread: Spread,
    checked: &BTreeSet<&str>,
) -> Patch {
    let graph = ConfigGraph::gather(tree, request, report, goals, checked);
    let states = graph.members.iter().map(|member| (member.config.clone(), member.flags.clone())).collect();
    let (top, goals) = (&request.scope.top, goals.clone());
    let mut draft = Draft { tree, top, graph: &graph, goals, choice, spread, edited: BTreeMap::new(), states };
    draft.raise_all();

    let Draft { mut goals, edited, states, .. } = draft;
    let mut effects = Vec::new();
    for (member, (_, after)) in graph.members.iter().zip(&states) {
        if let Some(project) = member.project() {
            for flag in (goals.of_project(project) - after.surely_safe()).iter() {
                let reason = if after.value(flag).is_none() { Reason::Unknown } else { Reason::Unreadable };
                goals.leave_out(project, flag, reason);
            }
        }
        let gained =
            (after.surely_safe() - member.flags.surely_safe()) | (after.safe_as_read() - member.flags.safe_as_read());
        if !gained.is_empty() {
            let is_bystander = member.part == Part::Bystander;
            effects.push(Effect { config: member.config.clone(), project: member.project(), is_bystander, gained });
        }
    }
    let after: BTreeMap<&str, _> = states.iter().map(|(config, flags)| (&*config.path, flags)).collect();
    let score_after = report.score_with(|index| {
        let project = &report.projects[index];
        Protection::of(&report.preset, after.get(project.path()).copied().unwrap_or(&project.flags), FlagSet::default())
    });
    let change = |(path, after): (String, Vec<u8>)| {
        let before = tree.read(&path).ok()?;

        (after != before).then_some(Change { path, before, after })
    };
    Patch {
        may_change_emit: FlagSet::matching(|_| true),
        changes: edited.into_iter().filter_map(change).collect(),
        effects,
        left_out: goals.left_out,
        pinned: goals.pinned,
        score_after,
    }
}
