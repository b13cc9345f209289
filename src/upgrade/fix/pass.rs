//! One pass over the hatches as they stand: choose what may be tried, and keep what does no harm.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::any_spread::{Spread, Verdict};
use super::candidates::{self, Candidate};
use super::enums::{self, KeptEnum};
use super::judge::{Harm, Stop};
use super::{Options, imports, nocheck};
use crate::compiler::{Diagnostic, NotMeasured};
use crate::edit::Change;
use crate::rules::hatches::directives::TS_NOCHECK;
use crate::rules::hatches::enums::ENUM;
use crate::rules::{Finding, Rule};
use crate::syntax::is_declaration_file;
use crate::tsconfig::FlagSet;
use crate::upgrade::rewrite::search::Search;
use crate::upgrade::rewrite::{Job, Laid, Proposal, Stage};
use crate::upgrade::{Choice, Goals};
use crate::workspace::{File, Role};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Untried {
    Accepted,
    /// The compiler does not look at the file, so it proves nothing there.
    Unchecked,
    /// An error or a directive in its statement would hide what the removal breaks.
    Masked,
    Published,
    /// What its file imports is `any` here, and may not be where the import resolves.
    UnresolvedImport,
    /// There is no lighter way to write it.
    NoEdit,
    /// Whether `any` would spread takes the compiler's API, which cannot read the file.
    NoTypes,
    NotMeasured {
        config: String,
        why: NotMeasured,
    },
}

#[derive(Default)]
pub struct Outcome {
    pub kept: Vec<Proposal>,
    /// One for each hatch.
    pub fixed: Vec<Rule>,
    pub needed: Vec<Rule>,
    pub untried: BTreeMap<Untried, usize>,
    pub kept_enums: Vec<KeptEnum>,
    pub unresolved_imports: Vec<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq)]
enum Pace {
    /// Most candidates will do no harm, so all are tried at once first.
    Hopeful,
    Screened,
    Hurried,
}

pub struct Pass<'a> {
    job: Job<'a>,
    stage: &'a Stage<'a>,
    options: &'a Options,
    later_flags: BTreeMap<String, FlagSet>,
    published: BTreeSet<&'a str>,
    unmeasured: BTreeMap<&'a str, NotMeasured>,
}

impl<'a> Pass<'a> {
    pub fn new(job: Job<'a>, stage: &'a Stage<'a>, options: &'a Options) -> Result<Self, Stop> {
        let goals = Goals::of(job.report, Choice::of_preset(&job.report.preset));
        let lacking = goals.wanted.iter().map(|(project, flags)| {
            (job.report.projects[*project].path().to_owned(), flags.filter(|flag| !flag.is_penalty()))
        });

        let mut pass = Self {
            job,
            stage,
            options,
            later_flags: lacking.filter(|(_, flags)| !flags.is_empty()).collect(),
            published: if options.may_change_declarations { BTreeSet::new() } else { job.published() },
            unmeasured: BTreeMap::new(),
        };
        pass.harm().check_time()?;
        let reached: BTreeSet<&str> = pass.wanted().flat_map(|(file, _)| pass.configs_reached_from(file)).collect();
        let outcomes =
            job.checks.check(&pass.harm().reference(&pass.later_flags), &Vec::from_iter(reached.iter().copied()));
        pass.unmeasured =
            reached.into_iter().filter_map(|config| Some((config, outcomes.get(config)?.clone().err()?))).collect();
        Ok(pass)
    }

    fn harm(&self) -> Harm<'_> {
        let Self { job, stage, later_flags, published, unmeasured, .. } = self;
        Harm { job: *job, stage, later_flags, published, unmeasured, deadline: self.options.deadline }
    }

    /// The files that people wrote and that have a hatch of a wanted rule, each with all its findings.
    fn wanted(&self) -> impl Iterator<Item = (&'a File, &'a [Finding])> {
        let (report, rules) = (self.job.report, &self.options.rules);
        let by_file =
            report.findings.chunk_by(|a, b| a.file == b.file).map(|findings| (report.file_of(&findings[0]), findings));
        by_file.filter(|(file, findings)| {
            file.role != Role::Generated && findings.iter().any(|it| rules.contains(&it.rule))
        })
    }

    fn configs_reached_from(&self, file: &File) -> Vec<&'a str> {
        let seeing: Vec<&str> =
            self.job.checks.configs_seeing(&file.path).into_iter().chain(self.job.config_of(&file.path)).collect();
        seeing
            .iter()
            .flat_map(|config| self.job.checks.downstream_of(config))
            .chain(seeing.clone())
            .filter(|config| self.stage.focus.contains(*config))
            .collect()
    }

    fn why_not(&self, file: &File) -> Option<Untried> {
        let is_ours = self.job.tree.real_path(&file.path).is_some_and(|real| self.job.request.scope.holds(&real));
        let Some(own) = self.job.config_of(&file.path).filter(|_| is_ours && !is_declaration_file(&file.path)) else {
            return Some(Untried::Unchecked);
        };
        let unmeasured = self
            .configs_reached_from(file)
            .into_iter()
            .filter_map(|config| Some((config, self.unmeasured.get(config)?)));
        if let Some((config, why)) =
            unmeasured.into_iter().find(|(config, why)| *config == own || !why.is_broken_already())
        {
            return Some(Untried::NotMeasured { config: config.to_owned(), why: why.clone() });
        }
        let checked = self.job.checks.check_one(&self.harm().reference(&self.later_flags), own).ok()?;
        if checked.errors.iter().any(|error| error.file == file.path && error.is_unresolved_import()) {
            return Some(Untried::UnresolvedImport);
        }
        checked
            .files
            .as_ref()
            .is_some_and(|files| files.binary_search(&file.path).is_err())
            .then_some(Untried::Unchecked)
    }

    /// A quick pass tries only what can do no harm far away, and so needs few trials.
    pub fn run(&self, is_quick: bool) -> Result<Outcome, Stop> {
        let configs: BTreeSet<&str> = self.wanted().filter_map(|(file, _)| self.job.config_of(&file.path)).collect();
        let unresolved_imports =
            self.job.unresolved_imports(&self.harm().reference(&self.later_flags), &Vec::from_iter(configs));
        let mut outcome = Outcome { unresolved_imports, ..Outcome::default() };
        let is_wanted = |finding: &&Finding| self.options.rules.contains(&finding.rule);
        let mut files = Vec::new();
        for (file, findings) in self.wanted() {
            let (why, wanted) = (self.why_not(file), findings.iter().filter(is_wanted));
            let reason = |it: &Finding| {
                let is_unseen = file.has_nocheck() && !it.rule.is(&TS_NOCHECK);
                it.accepted
                    .is_some()
                    .then_some(Untried::Accepted)
                    .or(why.clone())
                    .or(is_unseen.then_some(Untried::Unchecked))
            };
            wanted.clone().filter_map(reason).for_each(|why| *outcome.untried.entry(why).or_default() += 1);
            files.push((file, wanted.filter(|it| reason(it).is_none()).collect::<Vec<_>>(), findings));
        }
        let of_rule = |rule| {
            files
                .iter()
                .flat_map(|(file, open, _)| open.iter().map(move |it| (*file, *it)))
                .filter(move |(_, it)| it.rule.is(rule))
        };
        // These two are judged by today's flags: tomorrow's will bring errors of their own into such code.
        let no_flags = BTreeMap::new();
        let today = Harm { later_flags: &no_flags, ..self.harm() };
        let mut rewrites = nocheck::candidates(today, &of_rule(&TS_NOCHECK).collect::<Vec<_>>(), &mut outcome.needed)?;
        rewrites.extend(enums::candidates(
            self.job,
            self.stage,
            &of_rule(&ENUM).collect::<Vec<_>>(),
            &mut outcome.kept_enums,
        ));
        self.keep_harmless(rewrites, today, Pace::Hopeful, &mut outcome)?;
        if outcome.fixed.is_empty() {
            let candidates = self.candidates(&files, is_quick, &mut outcome.untried);
            self.keep_harmless(
                candidates,
                self.harm(),
                if is_quick { Pace::Hurried } else { Pace::Screened },
                &mut outcome,
            )?;
        }
        Ok(outcome)
    }

    fn candidates(
        &self,
        files: &[(&File, Vec<&Finding>, &[Finding])],
        is_quick: bool,
        untried: &mut BTreeMap<Untried, usize>,
    ) -> Vec<Candidate> {
        let owners: BTreeSet<&str> = files.iter().filter_map(|(file, ..)| self.job.config_of(&file.path)).collect();
        let outcomes = self.job.checks.check(&self.harm().reference(&self.later_flags), &Vec::from_iter(owners));
        let of_file = |(file, open, all): &(&File, Vec<&Finding>, &[Finding])| {
            let checked = outcomes.get(self.job.config_of(&file.path)?)?.as_ref().ok()?;
            let errors = &checked.errors[checked.errors.partition_point(|error| error.file < file.path)..];
            let errors =
                self.stage.places(&errors[..errors.partition_point(|error| error.file == file.path)], &BTreeMap::new());
            let is_published = self.published.contains(&*file.path);
            let setting =
                candidates::Setting { is_published, shows_declarations: checked.declarations.contains_key(&file.path) };
            Some(candidates::of_file(
                self.stage,
                &file.path,
                open,
                all,
                &errors.into_keys().collect::<Vec<_>>(),
                setting,
            ))
        };
        let (found, skipped): (Vec<Vec<_>>, Vec<Vec<_>>) = files.par_iter().filter_map(of_file).unzip();
        skipped.into_iter().flatten().for_each(|why| *untried.entry(why).or_default() += 1);
        found.into_iter().flatten().filter(|candidate| !is_quick || candidate.is_local).collect()
    }

    fn keep_harmless(
        &self,
        mut candidates: Vec<Candidate>,
        harm: Harm,
        pace: Pace,
        outcome: &mut Outcome,
    ) -> Result<(), Stop> {
        candidates.sort_by(|a, b| a.proposal.file.cmp(&b.proposal.file));
        let proposals: Vec<Proposal> = candidates.iter().map(|candidate| candidate.proposal.clone()).collect();
        let mut search = Search::new(&proposals, &harm);
        search.is_hurried = pace == Pace::Hurried;
        if pace == Pace::Screened {
            search.screen()?;
        }
        let (mut spread, mut unknown) = (Spread::new(self.job, self.stage, &candidates), BTreeSet::new());
        let (mut kept, mut is_confirmed) = (search.chosen(), false);
        // One edit's type can depend on another's, so both judges must pass the very same set.
        loop {
            harm.check_time()?;
            let verdicts = spread.verdicts(&kept);
            unknown.extend(verdicts.iter().filter(|(_, verdict)| **verdict == Verdict::Unknown).map(|(at, _)| *at));
            let is_clean = verdicts.values().all(|verdict| *verdict == Verdict::Clean);
            if is_clean && is_confirmed {
                break;
            }
            search.open.retain(|at| candidates[*at].probe.is_none() || verdicts.get(at) == Some(&Verdict::Clean));
            let asked = std::mem::replace(&mut kept, search.confirm()?);
            if asked == kept || kept.iter().all(|at| candidates[*at].probe.is_none()) {
                break;
            }
            is_confirmed = true;
        }

        let subject = |at: &usize| (&proposals[*at].file, proposals[*at].subject);
        let (fixed, unknown): (BTreeSet<_>, BTreeSet<_>) =
            (kept.iter().map(subject).collect(), unknown.iter().map(subject).collect());
        for (subject, rule) in
            (0..candidates.len()).map(|at| (subject(&at), candidates[at].rule)).collect::<BTreeMap<_, _>>()
        {
            match () {
                () if fixed.contains(&subject) => outcome.fixed.push(rule),
                () if unknown.contains(&subject) => *outcome.untried.entry(Untried::NoTypes).or_default() += 1,
                () => outcome.needed.push(rule),
            }
        }
        outcome.kept.extend(kept.iter().map(|at| proposals[*at].clone()));
        Ok(())
    }

    /// The types that only the removed hatches named.
    pub fn drop_unused_imports(&self, changes: &BTreeMap<String, Change>) -> Result<Laid, Stop> {
        let proposals: Vec<Proposal> =
            changes.values().flat_map(|change| imports::unused_since(self.job, self.stage, change)).collect();
        let no_flags = BTreeMap::new();
        let kept = Search::new(&proposals, &Harm { later_flags: &no_flags, ..self.harm() }).confirm()?;
        Ok(self.stage.lay(kept.iter().map(|at| &proposals[*at])))
    }
}
