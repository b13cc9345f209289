//! One try at one patch of the configs: count its errors, repair, assert, mark, and have the whole checked.

use std::collections::{BTreeMap, BTreeSet};

use super::attribution::Blame;
use super::repairs::{self, Offer, Repair};
use super::{marks, non_null, typed_repairs};
use crate::compiler::{Diagnostic, NotMeasured, Trial};
use crate::edit::Change;
use crate::tree::lines::Lines;
use crate::tree::path;
use crate::tsconfig::{Flag, FlagSet};
use crate::upgrade::patch::Patch;
use crate::upgrade::rewrite::search::{Judge, Objections, Search};
use crate::upgrade::rewrite::{Compared, ErrorPlace, Errors, Job, Laid, Proposal, Stage};
use crate::upgrade::{Obstacle, Reason, Unmarkable};

/// A `!` can uncover the next error of its line, or turn out to be the wrong one of several.
const NON_NULL_ROUNDS: usize = 3;
/// Type errors hide the errors of declarations, so marking can uncover some.
const MARKING_ROUNDS: usize = 2;

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub errors: usize,
    pub repairs: usize,
    pub markers: usize,
    pub non_null: usize,
}

#[derive(Default)]
pub struct Work {
    pub changes: Vec<Change>,
    pub flags: BTreeMap<Flag, Tally>,
    pub repairs: BTreeMap<Repair, usize>,
    pub unresolved_imports: Vec<Diagnostic>,
    /// Configs outside the focus that do not agree. The work must then be done again, with them.
    pub objectors: BTreeSet<String>,
}

/// These flags cannot come on, because of what this config reports.
pub struct Refusal {
    pub config: String,
    pub flags: FlagSet,
    pub reason: Reason,
}

type Refused<T> = Result<T, Vec<Refusal>>;

pub struct Attempt<'a> {
    job: Job<'a>,
    patch: &'a Patch,
    stage: Stage<'a>,
    raised: Vec<&'a str>,
    /// The configs that had `noCheck`.
    unchecked: Vec<&'a str>,
}

impl<'a> Attempt<'a> {
    pub fn new(job: Job<'a>, patch: &'a Patch, focus: &'a BTreeSet<String>) -> Self {
        let edits = patch.changes.iter().map(|change| (change.path.clone(), change.after.clone())).collect();
        let raised = patch.effects.iter().filter(|it| it.project.is_some()).map(|it| &*it.config.path).collect();
        let unchecked = patch.effects.iter().filter(|it| it.gained.contains(Flag::NO_CHECK)).map(|it| &*it.config.path);
        Self {
            job,
            patch,
            stage: Stage::new(job.checks, job.tree, edits, focus),
            raised,
            unchecked: unchecked.collect(),
        }
    }

    pub fn run(&self, allows_non_null: bool) -> Refused<Work> {
        if self.patch.changes.is_empty() {
            return Ok(Work::default());
        }
        self.job.checks.announce("counting errors");
        let first = self.check(&self.stage.lay([]))?.new;
        let blame = Blame::of(&self.stage, self.patch, &self.unchecked, &first);
        let obstacle = |place: &ErrorPlace| marks::obstacle_of_file(self.job, &place.file);
        self.refuse(&blame, first.keys().filter_map(|place| Some((place, obstacle(place)?))), &first)?;

        let mut work = Work::default();
        first.keys().for_each(|place| work.flags.entry(blame.flag(place)).or_default().errors += 1);
        self.job.checks.announce("repairing");
        let mut kept = self.repair(&first, &blame)?;
        for offer in &kept {
            work.flags.entry(blame.flag(&offer.mends[0])).or_default().repairs += 1;
            *work.repairs.entry(offer.repair).or_default() += 1;
        }
        let mut proposals: Vec<Proposal> = kept.drain(..).map(|offer| offer.proposal).collect();
        if allows_non_null {
            for (proposal, flag) in self.assert_non_null(&proposals, &blame)? {
                work.flags.entry(flag).or_default().non_null += 1;
                proposals.push(proposal);
            }
        }
        self.job.checks.announce("marking");
        let (laid, marks) = self.mark(&proposals, &blame)?;
        for flag in marks.iter().flat_map(|mark| mark.flags.iter()) {
            work.flags.entry(flag).or_default().markers += 1;
        }
        let changes = self.stage.changes(&laid);
        work.unresolved_imports = self.job.unresolved_imports(&laid.trial, &self.raised);
        Ok(Work { changes, objectors: self.stage.objectors(laid.trial.edits, &laid.texts, &self.unchecked), ..work })
    }

    /// Against the tree as it is, on every config of the focus that can see the change.
    fn check(&self, laid: &Laid) -> Refused<Compared> {
        let results = self.job.checks.check_affected(&laid.trial, &self.raised);
        let mut compared = self.stage.compare(&results, &laid.texts, &Trial::default(), &self.unchecked);
        let failed =
            self.raised.iter().filter_map(|config| Some(((*config).to_owned(), results.get(*config)?.clone().err()?)));
        compared.unmeasured.extend(failed);
        let refusal = |(config, why): (&String, &NotMeasured)| {
            let is_own = self.raised.contains(&config.as_str());
            let downstream = NotMeasured::Downstream {
                config: path::relative(&self.job.report.root, config),
                cause: why.clone().into(),
            };
            let reason = Reason::NotMeasured(if is_own { why } else { &downstream }.to_string());
            Refusal { config: config.clone(), flags: FlagSet::matching(|_| true), reason }
        };
        if compared.unmeasured.is_empty() {
            Ok(compared)
        } else {
            Err(compared.unmeasured.iter().map(refusal).collect())
        }
    }

    /// Fails if there is any such error, with the first for each config and flag.
    fn refuse<'e>(
        &self,
        blame: &Blame,
        stuck: impl Iterator<Item = (&'e ErrorPlace, Obstacle)>,
        errors: &Errors,
    ) -> Refused<()> {
        let (mut refusals, mut seen) = (Vec::new(), BTreeSet::new());
        for (place, obstacle) in stuck {
            let flag = blame.flag(place);
            for config in errors[place].configs.iter().filter(|config| seen.insert((*config, flag))) {
                let line =
                    self.stage.source(&place.file).map_or(1, |source| Lines::new(&source.text).line(place.offset));
                let error =
                    Unmarkable { file: place.file.clone(), line, code: place.code_name(), obstacle: obstacle.clone() };
                refusals.push(Refusal {
                    config: config.clone(),
                    flags: FlagSet::of(flag),
                    reason: Reason::Unmarkable(error),
                });
            }
        }
        if refusals.is_empty() { Ok(()) } else { Err(refusals) }
    }

    /// The repairs that bring no error of their own, and take at least one away.
    fn repair(&self, errors: &Errors, blame: &Blame) -> Refused<Vec<Offer>> {
        let mut offers = repairs::offers(&self.stage, errors);
        offers.extend(typed_repairs::offers(self.job, &self.stage, errors, blame));
        offers.sort_by(|a, b| (&a.proposal.file, a.proposal.subject).cmp(&(&b.proposal.file, b.proposal.subject)));
        let doubtful: BTreeSet<String> =
            self.stage.altered_by(offers.iter().map(|it| &it.proposal)).into_iter().map(Into::into).collect();
        offers.retain(|Offer { proposal, .. }| {
            !doubtful.contains(&proposal.file) || self.stage.keeps_program(&proposal.file, &[proposal])
        });

        let proposals: Vec<Proposal> = offers.iter().map(|offer| offer.proposal.clone()).collect();
        let harmless = Search::new(&proposals, &Repairing { attempt: self, errors }).confirm()?;
        let left = self.check(&self.stage.lay(harmless.iter().map(|at| &proposals[*at])))?.new;
        let helps = |(at, offer): &(usize, Offer)| {
            harmless.binary_search(at).is_ok() && offer.mends.iter().any(|it| !left.contains_key(it))
        };
        Ok(offers.into_iter().enumerate().filter(helps).map(|(_, offer)| offer).collect())
    }

    /// Each `!` that takes an error away, with that error's flag.
    fn assert_non_null(&self, repairs: &[Proposal], blame: &Blame) -> Refused<Vec<(Proposal, Flag)>> {
        let (mut kept, mut tried): (Vec<(Proposal, Flag)>, _) = Default::default();
        let errors_with =
            |some: &mut dyn Iterator<Item = &Proposal>| Ok::<_, Vec<Refusal>>(self.check(&self.stage.lay(some))?.new);
        let mut errors = errors_with(&mut repairs.iter())?;
        for _ in 0..NON_NULL_ROUNDS {
            let mut offers = non_null::offers(&self.stage, &errors, blame, &mut tried);
            let doubtful: Vec<String> =
                self.stage.altered_by(offers.iter().map(|it| &it.0)).into_iter().map(Into::into).collect();
            offers.retain(|(proposal, _)| {
                !doubtful.contains(&proposal.file) || self.stage.keeps_program(&proposal.file, &[proposal])
            });
            if offers.is_empty() {
                break;
            }
            errors = errors_with(
                &mut repairs.iter().chain(kept.iter().map(|it| &it.0)).chain(offers.iter().map(|it| &it.0)),
            )?;
            // Of equal errors at one place, it is the last that goes missing.
            let helps =
                |(_, mends): &(Proposal, Vec<ErrorPlace>)| mends.iter().any(|place| !errors.contains_key(place));
            kept.extend(offers.into_iter().filter(helps).map(|(proposal, mends)| (proposal, blame.flag(&mends[0]))));
        }
        Ok(kept)
    }

    /// The final text, which the checker has passed and which is proven to be the same program.
    fn mark(&self, others: &[Proposal], blame: &Blame) -> Refused<(Laid, Vec<marks::Mark>)> {
        let Compared { new: mut errors, old, .. } = self.check(&self.stage.lay(others))?;
        for round in 1.. {
            let (marks, stuck) = marks::place(self.job, &self.stage, &errors, &old, blame, others);
            self.refuse(blame, stuck.into_iter(), &errors)?;
            let laid = self.stage.lay(marks.iter().map(|mark| &mark.proposal).chain(others));
            let left = self.check(&laid)?.new;
            if left.is_empty() {
                return Ok((laid, marks));
            }
            let stuck = marks::failures(&marks, &left, &errors);
            let mut all = left.clone();
            all.extend(errors.clone());
            self.refuse(blame, stuck.iter().map(|(place, obstacle)| (place, obstacle.clone())), &all)?;
            self.refuse(
                blame,
                left.keys().filter(|_| round == MARKING_ROUNDS).map(|place| (place, Obstacle::NoPlace)),
                &all,
            )?;
            errors = all;
        }
        Err(Vec::new())
    }
}

/// Objects to any error that the flags alone do not bring.
struct Repairing<'a> {
    attempt: &'a Attempt<'a>,
    errors: &'a Errors,
}

impl Judge for Repairing<'_> {
    type Stop = Vec<Refusal>;

    fn objections(&self, sets: &[Vec<&Proposal>]) -> Refused<Vec<Objections>> {
        let Attempt { job, stage, .. } = self.attempt;
        let judge = |set: &Vec<&Proposal>| {
            let left = self.attempt.check(&stage.lay(set.iter().copied()))?.new;
            let altered = stage.altered_by(set.iter().copied()).into_iter().map(|file| ErrorPlace::of_file(file, 0));
            // A repair that mends half an error can give the rest another code.
            let is_known = |place: &ErrorPlace| {
                let next = self.errors.range(ErrorPlace { code: None, ordinal: 0, ..place.clone() }..).next();
                next.is_some_and(|(known, _)| (&known.file, known.offset) == (&place.file, place.offset))
            };
            Ok(left.into_keys().filter(|place| !is_known(place)).chain(altered).collect())
        };
        job.each(sets, judge).into_iter().collect()
    }

    fn guess(&self, proposals: &[Proposal], open: &[usize], are_many: bool) -> Option<BTreeSet<usize>> {
        let _ = (proposals, open, are_many);
        None
    }
}
