//! What `check` fails on.

use super::Comparison;
use crate::audit::{Report, Settings};
use crate::rules::Finding;
use crate::rules::Rule;
use crate::support::words::{count, some_of};
use crate::tree::path;
use crate::tsconfig::Preset;
use crate::workspace::Role;

/// Without `--fail-on`, hatches of this weight and more fail.
const FAILING_WEIGHT: f32 = 1.0;

pub struct Gate<'a> {
    pub comparison: Comparison<'a>,
    pub hatches: Vec<&'a Finding>,
    /// Each way in which the settings now leave more out.
    pub loosened: Vec<String>,
    /// Files that could be read before and cannot now, so that nothing can be said of them.
    pub unread: Vec<&'a str>,
}

impl<'a> Gate<'a> {
    /// `earlier` has the settings as they were at the base, and the preset that they named.
    pub fn new(
        comparison: Comparison<'a>,
        report: &'a Report,
        earlier: (&Settings, Option<&Preset>),
        fail_on: Option<&[Rule]>,
    ) -> Self {
        let fails = |hatch: &&Finding| {
            let is_chosen = fail_on
                .map_or(hatch.weight >= FAILING_WEIGHT, |rules| rules.contains(&hatch.rule) && hatch.weight > 0.0);
            is_chosen && !hatch.accepted.is_some() && comparison.new.is_in_source(hatch)
        };
        let is_listed = |file: &str| report.files.binary_search_by(|listed| listed.path.as_str().cmp(file)).is_ok();
        let is_newly_unread = |file: &&str| {
            let below = path::relative(&report.root, file);
            !is_listed(file) && !comparison.old.unseen.contains(&below) && Role::of_path(&below) == Role::Source
        };
        let lost = report.problems.iter().filter(|problem| problem.loses_code).map(|problem| &*problem.path);
        Self {
            hatches: comparison.added.iter().copied().filter(fails).collect(),
            loosened: loosened(earlier.0, earlier.1, report),
            unread: lost.filter(is_newly_unread).collect(),
            comparison,
        }
    }

    pub fn has_failed(&self) -> bool {
        let comparison = &self.comparison;
        !(self.hatches.is_empty()
            && self.loosened.is_empty()
            && comparison.flags.weakened.is_empty()
            && comparison.unchecked.is_empty())
    }

    pub fn is_undecided(&self) -> bool {
        let has_blind_spot = !self.unread.is_empty() || !self.comparison.flags.in_doubt.is_empty();
        has_blind_spot && !self.has_failed()
    }

    pub fn has_passed(&self) -> bool {
        !self.has_failed() && !self.is_undecided()
    }
}

fn loosened(earlier: &Settings, earlier_preset: Option<&Preset>, report: &Report) -> Vec<String> {
    let now = &report.settings;
    if earlier.text == now.text && earlier.file == now.file {
        return Vec::new();
    }
    let recast = report.files.iter().filter(|file| !file.is_source()).map(|file| (&file.path, file.natural_role));
    let not_graded = report.left_out.ignored.iter().map(|(file, role)| (file, *role)).chain(recast);
    let was_graded = |(file, natural): &(&String, Role)| {
        !earlier.patterns.ignores(file) && earlier.patterns.role(file).unwrap_or(*natural) == Role::Source
    };
    let dropped: Vec<String> =
        not_graded.filter(was_graded).map(|(file, _)| path::relative(&report.root, file)).collect();

    let failing = |settings: &Settings| -> Vec<Rule> {
        settings.fail_on.clone().unwrap_or_else(|| Rule::all().filter(|rule| rule.weight() >= FAILING_WEIGHT).collect())
    };
    let excused: Vec<&str> =
        failing(earlier).into_iter().filter(|rule| !failing(now).contains(rule)).map(Rule::id).collect();
    let milder = earlier_preset
        .filter(|preset| earlier.preset != now.preset && !(preset.flags - report.preset.flags).is_empty());
    let lowered = earlier.min_score.filter(|minimum| now.min_score.unwrap_or(0.0) < *minimum);
    let changes = [
        (!dropped.is_empty())
            .then(|| format!("no longer grades {}: {}", count(dropped.len(), "source file"), some_of(&dropped, 3))),
        milder.map(|preset| format!("the preset went from {} to {}", preset.name, report.preset.name)),
        lowered.map(|minimum| format!("minScore went from {minimum} to {}", now.min_score.unwrap_or(0.0))),
        (!excused.is_empty()).then(|| format!("failOn no longer has {}", some_of(&excused, 4))),
    ];
    changes.into_iter().flatten().collect()
}
