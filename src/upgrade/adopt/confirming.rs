//! Has the project's own tools confirm the marked files, and drops the edits that they object to.

use std::collections::BTreeSet;

use super::assertions::{UNASSIGNED_FIELD, UNASSIGNED_VARIABLE};
use super::attempt::{Attempt, Refusal, Setback};
use super::attribution::Attribution;
use super::marks::{Marked, Style, UNUSED_DIRECTIVE, mark};
use super::offer::{Offer, TYPE_ONLY};
use crate::compiler::{Trial, both};
use crate::edit::lines::line_start;
use crate::support::words::is_in_word;
use crate::trial::{ErrorId, Errors, Failures, SkipReason, Skipped, bisect};
use crate::tsconfig::FlagSet;
use crate::upgrade::{Obstacle, Reason};

/// With this many errors in configs outside the focus, it pays to start over and repair those too.
const MANY_ERRORS: usize = 20;

/// Who reports new errors in the marked files.
enum Objection {
    None,
    OtherConfigs(Errors),
    /// Where an error shows can depend on the order in which types are checked, and a worker has another order.
    CommandLine,
}

pub struct Confirmation<'a> {
    pub attempt: &'a Attempt<'a>,
    pub attribution: &'a Attribution,
    pub offers: Vec<Offer>,
    pub skipped: &'a mut Vec<Skipped>,
}

impl Confirmation<'_> {
    pub fn run(&mut self) -> Result<Marked, Setback> {
        let (engine, mut style, mut is_first) = (self.attempt.engine, Style::default(), true);
        // A change of style rewrites only markers, so no other file can get a new lint problem from it.
        let mut restyled: Option<Vec<String>> = None;
        // Each round that does not end the loop changes the style of the markers, or drops an offer.
        loop {
            engine.checks.announce("4/5, marking");
            let marked = mark(self.attempt, self.attribution, &Vec::from_iter(&self.offers), &style)?;
            engine.checks.announce("5/5, confirming");
            if let Some(ban) = std::mem::take(&mut is_first).then(|| self.ban_of_ignore(&marked)).flatten() {
                style.ignore_rule = Some(ban);
                continue;
            }
            let with_problems = restyled.take();
            let files: Vec<&str> = match &with_problems {
                Some(files) => marked.errors.keys().map(|id| &id.file).chain(files).map(String::as_str).collect(),
                None => self.attempt.patch.retyped_files(engine.report).chain(marked.overlay.paths()).collect(),
            };
            let (objection, problems) =
                both(|| self.ask_other_checks(&marked), || engine.new_lint_problems(&marked.overlay, files));
            match objection? {
                Objection::None => {}
                Objection::OtherConfigs(errors) => return self.run_with_more_configs(&errors),
                Objection::CommandLine => return self.rerun_with(&self.attempt.cold()),
            }
            let is_in_marker = problems.keys().any(|id| self.marked_error_at(&marked, id).is_some());
            let ban = self.ban_among(&marked, &problems);
            let is_too_long = |id: &ErrorId| id.code_name().ends_with("max-len") && !marked.errors.is_empty();
            let problem_files = || Some(problems.keys().map(|id| id.file.clone()).collect());
            if ban.is_some() && style.ignore_rule.is_none() {
                (style.ignore_rule, restyled) = (ban, problem_files());
            } else if !style.omits_messages && (is_in_marker || problems.keys().any(is_too_long)) {
                (style.omits_messages, restyled) = (true, problem_files());
            } else if !problems.is_empty() {
                self.drop_linted(&marked, &problems)?;
            } else if let Some((command, _)) = engine.failing_command(&marked.overlay) {
                self.drop_failing(SkipReason::Verify(command.to_owned()), &style)?;
            } else {
                return Ok(marked);
            }
        }
    }

    /// Most ESLint configs forbid `@ts-ignore`. One file shows that much sooner than a whole round does.
    fn ban_of_ignore(&self, marked: &Marked) -> Option<String> {
        let engine = self.attempt.engine;
        let has_ignore = |file: &&str| {
            engine.version(&marked.overlay, file).is_some_and(|it| it.text().contains("@ts-ignore tsharden("))
        };
        let file = marked.overlay.paths().find(has_ignore)?;
        self.ban_among(marked, &engine.new_lint_problems(&marked.overlay, [file]))
    }

    /// Gives the name of the rule against `@ts-ignore`, if that objects to a marker.
    fn ban_among(&self, marked: &Marked, problems: &Failures) -> Option<String> {
        let in_markers = problems.keys().filter(|id| self.marked_error_at(marked, id).is_some());
        in_markers.map(ErrorId::code_name).find(|rule| rule.ends_with("/ban-ts-comment"))
    }

    fn rerun_with(&mut self, attempt: &Attempt) -> Result<Marked, Setback> {
        let offers = std::mem::take(&mut self.offers);
        let mut other = Confirmation { attempt, attribution: self.attribution, offers, skipped: self.skipped };
        let outcome = other.run();
        self.offers = other.offers;
        outcome
    }

    /// Marks anew, now also for the configs that have these errors. That is much quicker than starting over.
    fn run_with_more_configs(&mut self, errors: &Errors) -> Result<Marked, Setback> {
        let configs = BTreeSet::from_iter(errors.values().flat_map(|it| it.configs.clone()));
        if errors.keys().filter(|id| id.number() != Some(UNUSED_DIRECTIVE)).count() >= MANY_ERRORS {
            return Err(Setback::MoreConfigs(configs));
        }
        let outcome = self.rerun_with(&self.attempt.widened(&configs));
        let is_checked_without_flag = |refusal: &Refusal| match &refusal.reason {
            Reason::Unmarkable(it) => matches!(it.obstacle, Obstacle::AlsoCheckedBy(_)),
            _ => false,
        };
        outcome.map_err(|setback| match setback {
            Setback::Refused(refusals) if refusals.iter().all(is_checked_without_flag) => Setback::Refused(refusals),
            _ => Setback::MoreConfigs(configs),
        })
    }

    /// Asks the configs outside the focus, and then the command line of each checker.
    fn ask_other_checks(&self, marked: &Marked) -> Result<Objection, Setback> {
        let Attempt { engine, patch, today, .. } = self.attempt;
        let focus = today.trial.focus.clone().unwrap_or_default();
        let mut others = engine.other_configs(&focus, |one, twin| patch.gained_by(one) == patch.gained_by(twin));
        others.retain(|config| !patch.pinned.contains_key(config));
        let elsewhere = today.run_as(&marked.overlay, &Trial { focus: Some(others), ..Trial::default() });
        let errors = self.attempt.measured(elsewhere)?.new;
        if errors.values().flat_map(|it| &it.configs).any(|config| !focus.contains(config)) {
            return Ok(Objection::OtherConfigs(errors));
        }
        let errors =
            self.attempt.measured(today.run_as(&marked.overlay, &Trial { is_cold: true, ..today.trial.clone() }))?.new;
        if !errors.is_empty() && !today.trial.is_cold {
            return Ok(Objection::CommandLine);
        }
        let stuck = errors.keys().map(|id| (id.clone(), Obstacle::NoPlace)).collect();
        self.attempt.refuse(self.attribution, stuck, &errors).map(|()| Objection::None)
    }

    /// Gives the error whose marker causes a lint problem, if any. Such a problem is reported where the marker was
    /// inserted, which is at or above the start of its error's line.
    fn marked_error_at<'m>(&self, marked: &'m Marked, problem: &ErrorId) -> Option<&'m ErrorId> {
        let (error, _) = marked.errors.range(ErrorId::at(&problem.file, problem.offset)..).next()?;
        let source = self.attempt.engine.source(&error.file).filter(|_| error.file == problem.file)?;
        let between = source.text().get(problem.offset..line_start(source.text(), error.offset).max(problem.offset))?;
        let is_at_line_start =
            source.text()[line_start(source.text(), problem.offset)..problem.offset].trim().is_empty();
        let is_about_comments =
            ["comment", "ignore"].iter().any(|word| problem.code_name().to_lowercase().contains(word));
        (is_about_comments
            || (is_at_line_start
                && between.lines().all(|line| line.trim().starts_with("//"))
                && !self.is_in_edited_statement(problem)))
        .then_some(error)
    }

    fn is_in_edited_statement(&self, problem: &ErrorId) -> bool {
        self.offers.iter().any(|offer| offer.fix.file == problem.file && offer.fix.statement.contains(&problem.offset))
    }

    fn drop_linted(&mut self, marked: &Marked, problems: &Failures) -> Result<(), Setback> {
        let engine = self.attempt.engine;
        let files = Vec::from_iter(problems.keys().map(|id| id.file.clone()).collect::<BTreeSet<_>>());
        let caused_by_flags = engine.new_lint_problems(&self.attempt.configs, files.iter().map(String::as_str));
        if let Some((id, failure)) = problems.iter().find(|(id, _)| caused_by_flags.contains_key(id)) {
            let same = problems.keys().filter(|other| other.code == id.code && caused_by_flags.contains_key(other));
            return Err(Setback::Failing(failure.reason.clone(), same.map(|it| it.file.clone()).collect()));
        }
        // Which problems lie in markers depends on the offers, so that is decided before any is dropped.
        if let Some((error, failure)) =
            problems.iter().find_map(|(id, it)| Some((self.marked_error_at(marked, id)?, it)))
        {
            let (flags, reason) = (FlagSet::of(self.attribution.flag(error)), Reason::Rejected(failure.reason.clone()));
            let refusal = |config: &String| Refusal { config: config.clone(), flags, reason: reason.clone() };
            return Err(Setback::Refused(marked.errors[error].configs.iter().map(refusal).collect()));
        }
        // A second problem with one edit must not be blamed on its neighbour, so the dropped offers still count.
        let (count, offers) = (self.offers.len(), self.offers.clone());
        for (id, failure) in problems {
            let in_file = |offer: &Offer| offer.fix.file == id.file;
            let near = offers.iter().filter(|offer| in_file(offer) && offer.fix.statement.contains(&id.offset));
            let nearest = near.map(|offer| offer.fix.target).min_by_key(|target| target.abs_diff(id.offset));
            let forbids_assertions = is_about_non_null(id) && id.code_name().to_lowercase().ends_with("assertion");
            let source = engine.source(&id.file);
            // In `name!: T` the `!` is on no value.
            let is_bang = |offer: &Offer| {
                let after = source.as_ref().and_then(|it| it.text().get(offer.fix.target..)).unwrap_or_default();
                let is_unassigned = |id: &ErrorId| matches!(id.number(), Some(UNASSIGNED_FIELD | UNASSIGNED_VARIABLE));
                offer.repair.is_none()
                    && !(after.trim_start().starts_with(':') && offer.errors.iter().any(is_unassigned))
            };
            // Every `!` on this name goes, since the rule would most likely object to each, as React's hooks rule does.
            let asserted = |offer: &Offer| {
                let before = source.as_ref().filter(|_| is_bang(offer))?.text().get(..offer.fix.target)?;
                Some(before[before.trim_end_matches(is_in_word).len()..].to_owned()).filter(|name| !name.is_empty())
            };
            let is_nearest = |offer: &Offer| in_file(offer) && Some(offer.fix.target) == nearest;
            let name = offers.iter().find(|offer| is_nearest(offer)).and_then(asserted);
            self.drop(&failure.reason, |it| match forbids_assertions {
                true => in_file(it) && is_bang(it),
                false => is_nearest(it) || (in_file(it) && name.is_some() && asserted(it) == name),
            });
        }
        let Some(failure) = problems.values().next().filter(|_| self.offers.len() == count) else { return Ok(()) };
        // The problems lie far from their causes, as when a wider type reaches a rule that reads types.
        let passes = |some: &[&Offer]| {
            let overlay = engine.formatted(&self.attempt.with(some.iter().copied()));
            Ok::<_, Setback>(engine.new_lint_problems(&overlay, files.iter().map(String::as_str)).is_empty())
        };
        let all = Vec::from_iter(&self.offers);
        if passes(&all)? {
            return Err(Setback::Failing(failure.reason.clone(), files));
        }
        let culprits = targets(bisect(&all, passes)?);
        self.drop_targets(&failure.reason, &culprits).ok_or(Setback::Failing(failure.reason.clone(), files))
    }

    fn drop_failing(&mut self, reason: SkipReason, style: &Style) -> Result<(), Setback> {
        // No marker can stand in for `import type`.
        let (required, optional): (Vec<&Offer>, Vec<&Offer>) =
            self.offers.iter().partition(|it| it.repair == Some(TYPE_ONLY));
        let passes = |some: &[&Offer]| {
            let marked = mark(self.attempt, self.attribution, &[&required, some].concat(), style);
            Ok::<_, Setback>(marked.is_ok_and(|marked| self.attempt.engine.failing_command(&marked.overlay).is_none()))
        };
        let culprits =
            if !optional.is_empty() && passes(&[])? { targets(bisect(&optional, passes)?) } else { BTreeSet::new() };
        self.drop_targets(&reason, &culprits).ok_or(Setback::Failing(reason, Vec::new()))
    }

    /// Gives `None` if there is nothing to drop.
    fn drop_targets(&mut self, reason: &SkipReason, targets: &BTreeSet<(String, usize)>) -> Option<()> {
        self.drop(reason, |offer| targets.contains(&(offer.fix.file.clone(), offer.fix.target)));
        (!targets.is_empty()).then_some(())
    }

    fn drop(&mut self, reason: &SkipReason, test: impl Fn(&Offer) -> bool) {
        let dropped = self.offers.extract_if(.., |offer| test(offer));
        self.skipped.extend(dropped.map(|offer| self.attempt.engine.skipped(&offer.fix, reason)));
    }
}

/// Whether a lint rule has `non-null` in its name, in any spelling.
pub fn is_about_non_null(problem: &ErrorId) -> bool {
    problem.code_name().to_lowercase().replace('-', "").contains("nonnull")
}

fn targets(offers: Vec<&Offer>) -> BTreeSet<(String, usize)> {
    offers.into_iter().map(|offer| (offer.fix.file.clone(), offer.fix.target)).collect()
}
