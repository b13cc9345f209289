//! Drafts the patch of the configs for `adopt` and `fix-config --free`, without the flags that change a build.

use std::collections::BTreeMap;

use super::emit::EmitCheck;
use super::patch::{self, Patch, Spread};
use super::{Choice, Goals};
use crate::support::Memo;
use crate::trial::{Engine, Overlay};
use crate::tsconfig::{Flag, FlagSet};

pub struct Drafter<'a> {
    engine: &'a Engine<'a>,
    choice: Choice,
    /// These flags may change the emitted JavaScript.
    allowed: FlagSet,
    emit: EmitCheck<'a>,
    /// Many drafts have the same text, and ESLint is slow to start.
    linted: Memo<BTreeMap<String, Vec<u8>>, Overlay>,
}

impl<'a> Drafter<'a> {
    pub fn new(engine: &'a Engine<'a>, choice: Choice, mut allowed: FlagSet) -> Self {
        if allowed.contains(Flag::VERBATIM_MODULE_SYNTAX) {
            allowed = allowed | FlagSet::of(Flag::ISOLATED_MODULES);
        }
        Self { engine, choice, allowed, emit: EmitCheck::new(engine, Overlay::default()), linted: Memo::default() }
    }

    /// Gives the patch for these goals, and compares nothing.
    pub fn unchecked(&self, goals: &Goals) -> Patch {
        let Engine { tree, request, report, checks, .. } = *self.engine;
        patch::draft(tree, request, report, goals, self.choice, Spread::Carefully, &checks.configs().collect())
    }

    /// Gives a patch with which every config that gains a flag, even by inheriting it, emits the same JavaScript.
    pub fn draft(&self, goals: &mut Goals) -> Patch {
        loop {
            let patch = self.unchecked(goals);
            if !self.refuse_changes(&self.emit, &patch, patch.gained(), goals) {
                return Patch { may_change_emit: self.allowed, ..patch };
            }
        }
    }

    /// Takes those of `flags` out of the goals that change a build. Returns whether there were any.
    pub fn refuse_changes(&self, emit: &EmitCheck, patch: &Patch, flags: FlagSet, goals: &mut Goals) -> bool {
        let (report, suspects) = (self.engine.report, flags - self.allowed);
        let objections = |of_projects: bool| {
            let effects = patch.effects.iter().filter(|effect| effect.project.is_some() == of_projects);
            let gains = effects.flat_map(|effect| (effect.gained & suspects).iter().map(move |flag| (effect, flag)));
            let found = self.engine.checks.in_turns(gains.collect(), |(effect, flag)| {
                Some((effect, flag, emit.objection(&effect.config, flag)?))
            });
            Vec::from_iter(found.into_iter().flatten())
        };
        // What a project cannot have, the configs that extend it need not be asked about.
        let mut found = objections(true);
        if found.is_empty() {
            found = objections(false);
        }
        let Some((_, _, first)) = found.first() else { return false };
        let refusals = found.iter().map(|(effect, flag, reason)| (*effect, FlagSet::of(*flag), reason.clone()));
        goals.refuse(report, refusals, first);
        true
    }

    /// Gives the edited configs, as the project's linter would leave them.
    pub fn overlay(&self, patch: &Patch) -> Overlay {
        let (engine, contents) = (self.engine, patch.contents());
        self.linted.get_or(&contents, || engine.with_lint_fixes(engine.replace(&Overlay::default(), contents.clone())))
    }
}
