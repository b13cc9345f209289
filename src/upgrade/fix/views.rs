//! The settings under which a removal must cause no error: today's flags, and those that the preset will bring.

use std::collections::{BTreeMap, BTreeSet};

use super::Options;
use crate::compiler::{Results, Trial, side_by_side};
use crate::rules::hatches::directives::{TS_EXPECT_ERROR, TS_IGNORE};
use crate::trial::{Comparison, Engine, Overlay};
use crate::tsconfig::FlagSet;
use crate::upgrade::{Choice, Goals};

/// How much of a file's declarations must stay as it is.
#[derive(Clone, Copy, PartialEq)]
pub enum Protection {
    None,
    /// The checker gives the declarations, so a change to them is seen.
    Compared,
    /// The checker gives none, so whatever might show in them stays.
    Unseen,
}

pub struct Views<'a> {
    pub engine: &'a Engine<'a>,
    today: Trial,
    /// By config, the flags of the preset that are not on yet.
    later_flags: BTreeMap<String, FlagSet>,
    /// The result of each config that a wanted file reaches, without any edit.
    pub baselines: Results,
}

impl<'a> Views<'a> {
    pub fn new(engine: &'a Engine<'a>, options: &Options, files: &[&str]) -> Self {
        let goals = Goals::of(engine.report, Choice::of_preset(&engine.report.preset));
        let lacking = goals.wanted.iter().map(|(project, flags)| {
            (engine.report.projects[*project].path().to_owned(), flags.filter(|flag| !flag.is_penalty()))
        });
        let focus = engine.governing_configs();
        let reached = files.iter().flat_map(|file| engine.configs_reached_by(file)).filter(|it| focus.contains(*it));
        let reached = Vec::from_iter(reached.collect::<BTreeSet<_>>());
        let is_any_published = engine.report.files.iter().any(|file| engine.publisher(&file.path).is_some());
        let wants_declarations = is_any_published && !options.may_change_declarations;
        let mut views = Self {
            engine,
            today: Trial { wants_declarations, focus: Some(focus), ..Trial::default() },
            later_flags: lacking.filter(|(_, flags)| !flags.is_empty()).collect(),
            baselines: Results::new(),
        };
        let both =
            side_by_side(&[views.later_trial(), views.today.clone()], |trial| engine.checks.check(trial, &reached));
        for (config, outcome) in both.into_iter().flatten() {
            // Today's result is the one to keep, unless the other is a failure.
            if outcome.is_err() || views.baselines.get(&config).is_none_or(Result::is_ok) {
                views.baselines.insert(config, outcome);
            }
        }
        views
    }

    pub fn protection_of(&self, file: &str) -> Protection {
        let checked = self.engine.config_of(file).and_then(|config| self.baselines.get(config)?.as_ref().ok());
        match checked {
            _ if !self.today.wants_declarations || self.engine.publisher(file).is_none() => Protection::None,
            Some(checked) if checked.declarations.contains_key(file) => Protection::Compared,
            _ => Protection::Unseen,
        }
    }

    pub fn later_trial(&self) -> Trial {
        Trial { flags: self.later_flags.clone(), ..self.today.clone() }
    }

    /// Compares with the flags as they are.
    pub fn today(&self, before: &Overlay) -> Comparison<'a> {
        let mut comparison = Comparison::new(self.engine, before.clone(), self.today.clone());
        comparison.compares_messages = true;
        comparison
    }

    /// Compares with the preset's flags on, so that a removal does not make `adopt` more costly.
    pub fn later(&self, before: &Overlay, disables_directives: bool) -> Comparison<'a> {
        let mut comparison = Comparison::new(self.engine, before.clone(), self.later_trial());
        comparison.disables_directives = disables_directives;
        comparison
    }

    /// Compares what lies under the directives, if there are any. The flags that markers name are turned off, since
    /// their error may be reported in place of a new one.
    pub fn under_directives(&self, before: &Overlay) -> Option<Comparison<'a>> {
        let findings = self.engine.report.findings.iter();
        let directives = findings.filter(|it| it.rule.is(&TS_IGNORE) || it.rule.is(&TS_EXPECT_ERROR));
        let marked = directives.map(|finding| finding.marks).reduce(|all, more| all | more)?;
        let lowered = marked.filter(|flag| flag.row().needs_null_checks || !flag.is_strict_member());
        let flags = self.today.focus.iter().flatten().map(|config| (config.clone(), FlagSet::default())).collect();
        let mut comparison = self.today(before);
        comparison.trial = Trial { flags, lowered, wants_declarations: false, ..self.today.clone() };
        comparison.disables_directives = true;
        Some(comparison)
    }
}
