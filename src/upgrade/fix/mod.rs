//! `fix`: removes or narrows the hatches that the project's own checker can do without.

mod any_spread;
mod candidates;
mod enums;
mod imports;
mod judge;
mod nocheck;
mod pass;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

pub use candidates::{can_fix, is_tried_unasked};
pub use enums::{Hindrance, KeptEnum};
pub use judge::Stop;
use pass::Pass;
pub use pass::Untried;

use super::rewrite::{Job, Laid, Spliced, Stage};
use crate::audit::Report;
use crate::compiler::Diagnostic;
use crate::edit::Change;
use crate::rules::Rule;
use crate::score::Score;
use crate::support::words::grouped;
use crate::workspace::Role;

pub struct Options {
    pub rules: Vec<Rule>,
    pub may_change_declarations: bool,
    /// Lines are then told as they will be, not as they are.
    pub is_written: bool,
    pub deadline: Option<Instant>,
}

pub struct Fixed {
    pub changes: Vec<Change>,
    pub score_after: Option<Score>,
    /// The rules that have a hatch before or after, in source and tests.
    pub rules: BTreeMap<Rule, Tally>,
    pub untried: BTreeMap<Untried, usize>,
    pub kept_enums: Vec<KeptEnum>,
    pub unresolved_imports: Vec<Diagnostic>,
    /// Why the search ended early. The changes are proven all the same.
    pub stop: Option<Stop>,
    /// Of a checker.
    pub runs: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub before: usize,
    pub after: usize,
    /// Taken away, or turned into a lighter hatch.
    pub fixed: usize,
    /// Tried, and needed.
    pub needed: usize,
}

/// What the passes so far came to.
#[derive(Default)]
struct Progress {
    /// Each edited text, with the way back to the file as it is.
    texts: BTreeMap<String, Spliced>,
    changes: BTreeMap<String, Change>,
    rules: BTreeMap<Rule, Tally>,
    untried: BTreeMap<Untried, usize>,
    kept_enums: Vec<KeptEnum>,
    unresolved_imports: Vec<Diagnostic>,
}

impl Progress {
    fn edits(&self) -> BTreeMap<String, Vec<u8>> {
        self.changes.iter().map(|(path, change)| (path.clone(), change.after.clone())).collect()
    }

    fn settle(&mut self, stage: &Stage, laid: Laid) {
        for change in stage.changes(&laid) {
            self.changes
                .entry(change.path.clone())
                .and_modify(|known| known.after.clone_from(&change.after))
                .or_insert(change);
        }
        for (file, text) in laid.texts {
            let earlier = self.texts.remove(&file);
            self.texts.insert(file, text.after(earlier));
        }
    }
}

pub fn fix(job: Job, options: &Options) -> Fixed {
    let mut focus = job.governing_configs();
    let (progress, stop) = loop {
        let mut progress = Progress::default();
        let stop = search(job, options, &focus, &mut progress).err();
        let objectors =
            Stage::new(job.checks, job.tree, BTreeMap::new(), &focus).objectors(progress.edits(), &progress.texts, &[]);
        if objectors.is_empty() {
            break (progress, stop);
        }
        focus.extend(objectors);
    };
    let after = job.audit_with(&progress.edits());
    let Progress { changes, mut rules, untried, kept_enums, unresolved_imports, .. } = progress;
    let by_people = |report: &Report| -> Vec<Rule> {
        let own = report.findings.iter().filter(|it| report.file_of(it).role != Role::Generated);
        own.map(|finding| finding.rule).filter(|rule| can_fix(*rule)).collect()
    };
    by_people(job.report).into_iter().for_each(|rule| rules.entry(rule).or_default().before += 1);
    by_people(&after).into_iter().for_each(|rule| rules.entry(rule).or_default().after += 1);
    Fixed {
        changes: changes.into_values().collect(),
        score_after: after.score,
        rules,
        untried,
        kept_enums,
        unresolved_imports,
        stop,
        runs: job.checks.runs(),
    }
}

/// One removal can make another possible. The last pass finds nothing, and is all that a second run would do.
fn search(job: Job, options: &Options, focus: &BTreeSet<String>, progress: &mut Progress) -> Result<(), Stop> {
    // A time limit may cut the search short, so the few trials that prove the most come first.
    let mut is_quick = options.deadline.is_some();
    loop {
        let (edits, count) = (progress.edits(), fixed_count(progress));
        let report = (!edits.is_empty()).then(|| job.audit_with(&edits));
        let job = Job { report: report.as_ref().unwrap_or(job.report), ..job };
        let stage = Stage::new(job.checks, job.tree, edits, focus);
        job.checks.announce(&format!("{} fixed so far", grouped(count)));
        let pass = Pass::new(job, &stage, options)?;
        let outcome = pass.run(is_quick)?;
        progress.rules.values_mut().for_each(|tally| tally.needed = 0);
        outcome.fixed.iter().for_each(|rule| progress.rules.entry(*rule).or_default().fixed += 1);
        outcome.needed.iter().for_each(|rule| progress.rules.entry(*rule).or_default().needed += 1);
        progress.untried = outcome.untried;
        if options.is_written || progress.changes.is_empty() {
            (progress.kept_enums, progress.unresolved_imports) = (outcome.kept_enums, outcome.unresolved_imports);
        }
        progress.settle(&stage, stage.lay(&outcome.kept));
        if !std::mem::take(&mut is_quick) && fixed_count(progress) == count {
            let tidied = pass.drop_unused_imports(&progress.changes)?;
            progress.settle(&stage, tidied);
            return Ok(());
        }
    }
}

fn fixed_count(progress: &Progress) -> usize {
    progress.rules.values().map(|tally| tally.fixed).sum()
}
