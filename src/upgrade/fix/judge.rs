//! What speaks against an edit: an error now or under the preset's other flags, or a changed declaration.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use crate::compiler::{NotMeasured, Results, Trial};
use crate::tsconfig::FlagSet;
use crate::upgrade::rewrite::search::{Judge, Objections};
use crate::upgrade::rewrite::{ErrorPlace, Job, Proposal, Stage};

#[derive(Debug)]
pub enum Stop {
    OutOfTime,
    NotMeasured { config: String, why: NotMeasured },
}

#[derive(Clone, Copy)]
pub struct Harm<'a> {
    pub job: Job<'a>,
    pub stage: &'a Stage<'a>,
    /// By config, the flags of the preset that are not on yet.
    pub later_flags: &'a BTreeMap<String, FlagSet>,
    /// The files whose declarations must stay as they are.
    pub published: &'a BTreeSet<&'a str>,
    /// The configs that cannot be checked as they are. No edit reaches one.
    pub unmeasured: &'a BTreeMap<&'a str, NotMeasured>,
    pub deadline: Option<Instant>,
}

impl Harm<'_> {
    pub fn check_time(&self) -> Result<(), Stop> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) { Err(Stop::OutOfTime) } else { Ok(()) }
    }

    /// With no proposal.
    pub fn reference(&self, flags: &BTreeMap<String, FlagSet>) -> Trial {
        Trial { flags: flags.clone(), wants_declarations: !self.published.is_empty(), ..self.stage.lay([]).trial }
    }

    fn under(&self, flags: &BTreeMap<String, FlagSet>, set: &[&Proposal]) -> Result<Objections, Stop> {
        self.check_time()?;
        let (laid, before) = (self.stage.lay(set.iter().copied()), self.reference(flags));
        let results = self.job.checks.check_affected(&Trial { edits: laid.trial.edits.clone(), ..before.clone() }, &[]);
        let compared = self.stage.compare(&results, &laid.texts, &before, &[]);
        if let Some((config, why)) =
            compared.unmeasured.into_iter().find(|(config, _)| !self.unmeasured.contains_key(&**config))
        {
            return Err(Stop::NotMeasured { config, why });
        }
        Ok(compared.new.into_keys().chain(self.changed_declarations(&results, &before)).collect())
    }

    /// One objection for each line that is gone, so that a round can tell the edits of one file apart.
    fn changed_declarations(&self, after: &Results, before: &Trial) -> Vec<ErrorPlace> {
        let configs: Vec<&str> = after.keys().map(String::as_str).filter(|_| !self.published.is_empty()).collect();
        let mut changed = Vec::new();
        for (config, then) in self.job.checks.check(before, &configs) {
            let (Ok(then), Ok(now)) = (then, &after[&config]) else { continue };
            for (file, old) in then.declarations.iter().filter(|(file, _)| self.published.contains(file.as_str())) {
                let new = now.declarations.get(file).map_or("", String::as_str);
                let [old, new] = [old, new]
                    .map(|text| text.lines().map(str::trim).filter(|line| !is_comment(line)).collect::<Vec<_>>());
                let steps = similar::capture_diff_slices(similar::Algorithm::Myers, &old, &new);
                let differing =
                    steps.iter().filter(|step| step.tag() != similar::DiffTag::Equal).map(|step| step.old_range());
                changed.extend(
                    differing
                        .flat_map(|lines| lines.start..lines.end.max(lines.start + 1))
                        .map(|line| ErrorPlace::of_file(file, line)),
                );
            }
        }
        changed
    }
}

fn is_comment(line: &str) -> bool {
    line.starts_with("/*") && line.ends_with("*/") || line.starts_with("//") && !line.starts_with("///")
}

impl Judge for Harm<'_> {
    type Stop = Stop;

    fn objections(&self, sets: &[Vec<&Proposal>]) -> Result<Vec<Objections>, Stop> {
        // More flags bring nearly every error that fewer do, so a round does without the second trial.
        let is_round = sets.len() > 1;
        let judge = |set: &Vec<&Proposal>| {
            let mut objections: Objections = self
                .stage
                .altered_by(set.iter().copied())
                .into_iter()
                .map(|file| ErrorPlace::of_file(file, usize::MAX))
                .collect();
            if objections.is_empty() {
                objections = self.under(self.later_flags, set)?;
            }
            if objections.is_empty() && !is_round && !self.later_flags.is_empty() {
                objections = self.under(&BTreeMap::new(), set)?;
            }
            Ok(objections)
        };
        self.job.each(sets, judge).into_iter().collect()
    }

    fn guess(&self, proposals: &[Proposal], open: &[usize], are_many: bool) -> Option<BTreeSet<usize>> {
        let _ = (proposals, open, are_many);
        None
    }
}
