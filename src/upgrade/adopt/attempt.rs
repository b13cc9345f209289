//! One try at one patch of the configs: what its steps share, and what can send it back to the start.

use std::collections::{BTreeMap, BTreeSet};

use super::Options;
use super::attribution::Attribution;
use super::nulls::Inferences;
use super::offer::Offer;
use super::templates::Templates;
use crate::compiler::{NotMeasured, Trial};
use crate::syntax::{Language, is_declaration_file};
use crate::tree::path::in_node_modules;
use crate::trial::{Compared, Comparison, Engine, ErrorId, Errors, Fix, FixKind, Overlay, SkipReason, Stop};
use crate::tsconfig::{Flag, FlagSet};
use crate::upgrade::built::BuiltSources;
use crate::upgrade::goals::unmeasured_downstream;
use crate::upgrade::patch::Patch;
use crate::upgrade::{Obstacle, Reason, Unmarkable};
use crate::workspace::Role;

/// Why the patch must be drafted anew.
pub enum Setback {
    Refused(Vec<Refusal>),
    NotMeasured(Vec<(String, NotMeasured)>),
    /// These configs outside the focus have new errors, so they must be asked from the start.
    MoreConfigs(BTreeSet<String>),
    /// Some flag makes the linter fail in these files, or makes a `--verify` command fail.
    Failing(SkipReason, Vec<String>),
}

impl From<Stop> for Setback {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::NotMeasured { config, why } => Self::NotMeasured(vec![(config, why)]),
            Stop::OutOfTime => Self::Refused(Vec::new()),
        }
    }
}

/// These flags cannot come on, because of what this config reports.
pub struct Refusal {
    pub config: String,
    pub flags: FlagSet,
    pub reason: Reason,
}

impl Refusal {
    pub fn of_unmeasured(engine: &Engine, patch: &Patch, config: String, why: NotMeasured) -> Self {
        let is_raised = patch.raised().contains(&&*config);
        let why = if is_raised { why } else { unmeasured_downstream(engine.report, &config, why) };
        Self { config, flags: FlagSet::matching(|_| true), reason: Reason::NotMeasured(why.to_string()) }
    }
}

/// What outlasts an attempt.
pub struct Context<'a> {
    pub engine: &'a Engine<'a>,
    pub options: &'a Options,
    pub templates: Templates,
    pub inferences: Inferences,
}

pub struct Attempt<'a> {
    pub engine: &'a Engine<'a>,
    pub context: &'a Context<'a>,
    pub patch: &'a Patch,
    /// The edited configs, without any edit to a source.
    pub configs: Overlay,
    /// This compares with the tree as it is on disk.
    pub today: Comparison<'a>,
    pub built: BuiltSources,
}

impl<'a> Attempt<'a> {
    pub fn new(context: &'a Context<'a>, patch: &'a Patch, configs: Overlay, focus: &BTreeSet<String>) -> Self {
        let engine = context.engine;
        let raised = Vec::from_iter(patch.raised().into_iter().filter(|config| focus.contains(*config)));
        let focus = focus.iter().filter(|config| !patch.pinned.contains_key(*config)).cloned().collect();
        let mut today = Comparison::new(engine, Overlay::default(), Trial { focus: Some(focus), ..Trial::default() });
        let unchecked = patch.effects.iter().filter(|effect| effect.gained.contains(Flag::NO_CHECK));
        (today.configs, today.unchecked) = (raised, unchecked.map(|effect| &*effect.config.path).collect());
        Self { engine, context, patch, configs, today, built: BuiltSources::default() }
    }

    /// Gives the same attempt with more configs in its focus.
    pub fn widened(&self, configs: &BTreeSet<String>) -> Self {
        let focus = self.today.trial.focus.iter().flatten().chain(configs).cloned().collect();
        let mut attempt = Self::new(self.context, self.patch, self.configs.clone(), &focus);
        attempt.today.trial.is_cold = self.today.trial.is_cold;
        attempt
    }

    /// Gives the same attempt, but it asks the command line of each checker in place of a worker.
    pub fn cold(&self) -> Self {
        let mut attempt = self.widened(&BTreeSet::new());
        attempt.today.trial.is_cold = true;
        attempt
    }

    /// Gives the edited configs, and the sources with these offers.
    pub fn with<'o>(&self, offers: impl IntoIterator<Item = &'o Offer>) -> Overlay {
        self.engine.apply(&self.configs, &Offer::fixes(offers))
    }

    /// Gives the errors that the edited configs bring.
    pub fn new_errors(&self) -> Result<Errors, Setback> {
        if self.patch.changes.is_empty() { Ok(Errors::new()) } else { Ok(self.check(&self.configs)?.new) }
    }

    /// Compares with the tree as it is, on every config of the focus that can see the change.
    pub fn check(&self, overlay: &Overlay) -> Result<Compared, Setback> {
        self.measured(self.today.run(overlay))
    }

    pub fn measured(&self, mut compared: Compared) -> Result<Compared, Setback> {
        let failure = |config: &&str| Some(((*config).to_owned(), compared.results.get(*config)?.clone().err()?));
        let failed = Vec::from_iter(self.today.configs.iter().filter_map(failure));
        compared.unmeasured.extend(failed);
        if compared.unmeasured.is_empty() {
            Ok(compared)
        } else {
            Err(Setback::NotMeasured(Vec::from_iter(compared.unmeasured)))
        }
    }

    /// Compares with another overlay, and lets no directive hide an error.
    pub fn compared_with(&self, before: Overlay) -> Comparison<'a> {
        let mut comparison = Comparison::new(self.engine, before, self.today.trial.clone());
        comparison.disables_directives = true;
        comparison
    }

    /// Gives a config that reads a file and cannot be measured.
    pub fn pinned_among<'c>(&self, configs: impl IntoIterator<Item = &'c str>) -> Option<SkipReason> {
        let mut pinned = configs.into_iter().filter_map(|config| self.patch.pinned.get_key_value(config));
        let (config, why) = pinned.find(|(_, why)| !why.is_broken_already())?;
        Some(SkipReason::NotMeasured { config: config.clone(), why: why.clone() })
    }

    /// Tells why a fix cannot be proven safe, whatever the compiler says.
    pub fn why_unsafe(&self, fix: &Fix) -> Option<SkipReason> {
        let may_reach_pinned = fix.kind == FixKind::Type && !self.patch.pinned.is_empty();
        match self.engine.tool_reading(fix) {
            Some(tool) => Some(SkipReason::ReadBy(tool)),
            None if may_reach_pinned => self.pinned_among(self.engine.configs_reached_by(&fix.file)),
            None => None,
        }
    }

    /// Tells why an error can get no marker, as far as its place shows that.
    pub fn obstacle_at(&self, id: &ErrorId) -> Option<Obstacle> {
        let path = &id.file;
        match self.engine.file(path) {
            _ if self.context.templates.around(self.engine, id).is_some() => {
                Some(Obstacle::InTemplate { may_assert: false })
            }
            _ if Language::of(path).is_none() => Some(Obstacle::TakesNoMarker),
            Some(file) if file.role == Role::Generated => Some(Obstacle::Generated),
            None if in_node_modules(path) && is_declaration_file(path) => Some(Obstacle::InLibrary),
            _ => (!self.engine.is_editable(path)).then_some(Obstacle::NotOurs),
        }
    }

    /// Fails if any error is stuck, with the first for each config and flag.
    pub fn refuse(
        &self,
        attribution: &Attribution,
        stuck: Vec<(ErrorId, Obstacle)>,
        errors: &Errors,
    ) -> Result<(), Setback> {
        let mut by_flag: BTreeMap<(&String, Flag), Unmarkable> = BTreeMap::new();
        for (id, obstacle) in stuck {
            for config in &errors[&id].configs {
                let first = || Unmarkable {
                    file: id.file.clone(),
                    line: self.engine.line_of(&id.file, id.offset),
                    code: id.code_name(),
                    obstacle: obstacle.clone(),
                    others: 0,
                };
                by_flag.entry((config, attribution.flag(&id))).and_modify(|it| it.others += 1).or_insert_with(first);
            }
        }
        let refusals = Vec::from_iter(by_flag.into_iter().map(|((config, flag), first)| Refusal {
            config: config.clone(),
            flags: FlagSet::of(flag),
            reason: Reason::Unmarkable(first),
        }));
        if refusals.is_empty() { Ok(()) } else { Err(Setback::Refused(refusals)) }
    }
}
