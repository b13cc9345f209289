//! What to do next, each step priced by scoring again as if it were done.

use super::{Cause, Group, Report, protection, score};
use crate::rules::Rule;
use crate::rules::hatches::directives::TS_NOCHECK;
use crate::score::{Protection, Score, rounded};
use crate::tsconfig::{Flag, FlagSet};
use crate::workspace::Role;

pub struct Step {
    pub action: Action,
    pub gain: f64,
}

pub enum Action {
    /// Give these flags their safe values in these projects. `strict` stands for its members.
    Raise(Flag, Vec<usize>),
    /// Remove this many findings of the rule.
    Remove(Rule, usize),
    /// Bring this many source files under a config.
    Check(usize),
}

impl Report {
    /// The most valuable first. Steps that would not show in the score are left out.
    pub fn steps(&self) -> Vec<Step> {
        let Some(now) = self.score else { return Vec::new() };
        let all = self.flag_steps().into_iter().chain(self.hatch_steps()).chain(self.coverage_step());
        let mut priced: Vec<_> = all.filter_map(|(action, after)| Some((action, after?))).collect();
        priced.sort_by(|a, b| b.1.exact().total_cmp(&a.1.exact()));
        let step = |(action, after): (Action, Score)| Step { action, gain: rounded(after.total() - now.total()) };
        priced.into_iter().map(step).filter(|step| step.gain > 0.0).collect()
    }

    fn flag_steps(&self) -> Vec<(Action, Option<Score>)> {
        let is_open = |project: usize, flag: Flag| {
            let cause = Cause::of(&self.projects[project].flags, flag);
            self.settings.declines(flag).is_none()
                && !matches!(cause, None | Some(Cause::Inert | Cause::NeedsCompiler(_)))
        };
        // Where `strict` is off, its members are one step, since that is how anyone would turn them on.
        let members = self.preset.flags.filter(Flag::is_strict_member);
        let lacks_strict = |project: usize| {
            is_open(project, Flag::STRICT) && members.iter().filter(|flag| is_open(project, *flag)).count() > 1
        };
        let raised_by = |flag: Flag, project: usize| match flag {
            Flag::STRICT if lacks_strict(project) => members.filter(|member| is_open(project, member)),
            Flag::STRICT => FlagSet::default(),
            _ => FlagSet::of(flag).filter(|flag| is_open(project, flag)),
        };
        let step = |flag: Flag| {
            let projects = self.scored().map(|(graded, _)| graded.project);
            let projects: Vec<usize> = projects.filter(|project| !raised_by(flag, *project).is_empty()).collect();
            let is_own_step = projects.iter().any(|project| !members.contains(flag) || !lacks_strict(*project));
            is_own_step.then(|| (Action::Raise(flag, projects), self.score_raised(|project| raised_by(flag, project))))
        };
        (self.preset.graded() | FlagSet::of(Flag::STRICT)).iter().filter_map(step).collect()
    }

    fn hatch_steps(&self) -> Vec<(Action, Option<Score>)> {
        let portions = |lifts_nocheck: bool| -> Vec<_> {
            let groups = self.groups.iter().map(|group| Group { opts_out: group.opts_out && !lifts_nocheck, ..*group });
            groups.map(|group| (group.size, protection(&group, |project| self.protection_now(project)))).collect()
        };
        let (unchanged, total) = (portions(false), self.groups.iter().map(|group| group.weight).sum::<f64>());
        let step = |(rule, count, weight): (Rule, usize, f64)| {
            let portions = if rule.is(&TS_NOCHECK) { portions(true) } else { unchanged.clone() };
            (Action::Remove(rule, count), Score::of(portions.into_iter(), total - weight))
        };
        self.totals(Role::Source).into_iter().filter(|(.., weight)| *weight > 0.0).map(step).collect()
    }

    /// Priced as if the largest project took the files in, or, without one, a new config at the preset.
    fn coverage_step(&self) -> Option<(Action, Option<Score>)> {
        let count = self.unchecked().filter(|file| file.is_source()).count();
        let largest = self.scored().max_by_key(|(graded, _)| graded.source.identifiers);
        let adopted = largest.map_or(Protection::FULL, |(graded, _)| self.protection_now(graded.project));
        let after = |group: &Group| match group.owner {
            None if !group.opts_out => adopted,
            _ => protection(group, |project| self.protection_now(project)),
        };
        (count > 0).then(|| (Action::Check(count), score(&self.groups, after)))
    }
}
