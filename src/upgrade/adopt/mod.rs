//! `adopt`: the flags go on, and every new error is repaired or marked.

mod attempt;
mod attribution;
mod marks;
mod non_null;
mod repairs;
mod typed_repairs;

use std::collections::BTreeMap;

pub use attempt::Tally;
use attempt::{Attempt, Refusal, Work};
pub use repairs::Repair;

use super::patch::{self, Effect, Patch, Spread};
use super::rewrite::Job;
use super::{Choice, Goals, Obstacle, Reason, Unmarkable, free};
use crate::audit::Report;
use crate::compiler::Diagnostic;
use crate::syntax::is_declaration_file;
use crate::tsconfig::{Flag, FlagSet};

pub struct Adoption {
    /// Of configs and sources.
    pub patch: Patch,
    /// Every flag that comes on somewhere.
    pub flags: BTreeMap<Flag, Tally>,
    pub repairs: BTreeMap<Repair, usize>,
    pub unresolved_imports: Vec<Diagnostic>,
    /// Of a checker.
    pub runs: usize,
}

pub fn adopt(job: Job, choice: Choice, allows_non_null: bool) -> Adoption {
    let mut goals = Goals::of(job.report, choice);
    free::leave_out_emit_changes(job.report, &mut goals, choice);
    spare_sloppy_scripts(job.report, &mut goals, choice);
    let mut refused: BTreeMap<String, FlagSet> = BTreeMap::new();
    let mut focus = job.governing_configs();
    // Each round that does not end the loop asks one more config, or gives a flag to one, or takes one away for good.
    loop {
        let patch = patch::draft(job.tree, job.request, job.report, &goals, choice, &Spread::Carefully(&refused));
        let refusals = match Attempt::new(job, &patch, &focus).run(allows_non_null) {
            Ok(work) if work.objectors.is_empty() => return finish(job, patch, work),
            Ok(work) => {
                focus.extend(work.objectors);
                continue;
            }
            Err(refusals) => refusals,
        };
        if refusals.iter().filter(|refusal| raise_too(job, &mut goals, &refused, refusal)).count() > 0 {
            continue;
        }
        let before = (goals.wanted.clone(), refused.clone());
        for refusal in &refusals {
            for (effect, flags) in culprits(job, &patch, refusal) {
                goals.refuse(&mut refused, job.report, effect, flags, &refusal.reason);
            }
        }
        if (&goals.wanted, &refused) == (&before.0, &before.1) {
            // No single cause could be taken away, and no patch is better than one that is known to harm.
            let reason = refusals.first().map_or(Reason::NotFreeTogether, |refusal| refusal.reason.clone());
            for (index, wanted) in before.0 {
                wanted.iter().for_each(|flag| goals.leave_out(index, flag, reason.clone()));
            }
        }
    }
}

/// alwaysStrict puts `"use strict"` at the top of each emitted file that is no module, which can change what it does.
fn spare_sloppy_scripts(report: &Report, goals: &mut Goals, choice: Choice) {
    let unnamed = |flag: &Flag| {
        flag.name() == "alwaysStrict" && !choice.named.contains(*flag) && !choice.named.contains(Flag::STRICT)
    };
    let Some(flag) = Flag::all().find(unnamed) else { return };
    let scripts = report
        .files
        .iter()
        .filter(|file| file.is_source() && file.scan.syntax.types.is_script && !is_declaration_file(&file.path));
    for project in scripts.filter_map(|file| file.project()) {
        let config = &report.projects[project].config;
        if ["noEmit", "emitDeclarationOnly"].iter().all(|name| config.boolean(name) != Some(true))
            && config.choice("moduleDetection").as_deref() != Some("force")
        {
            goals.leave_out(project, flag, Reason::ChangesEmit);
        }
    }
}

/// A config that only shares files with a project gets its flags too, so that a marker is right in both.
fn raise_too(job: Job, goals: &mut Goals, refused: &BTreeMap<String, FlagSet>, refusal: &Refusal) -> bool {
    let Reason::Unmarkable(Unmarkable { obstacle: Obstacle::AlsoCheckedBy(other), .. }) = &refusal.reason else {
        return false;
    };
    let index_of = |config: &str| job.report.projects.iter().position(|project| project.path() == config);
    let (Some(own), Some(index)) = (index_of(&refusal.config), index_of(other)) else { return false };
    let flags = goals.of_project(own);
    job.request.scope.holds(other)
        && job.request.scope.project.is_none()
        && !refused.contains_key(other)
        && goals.add(job.report, index, flags)
}

/// The config's own new flags, or else those of the configs whose declarations it reads.
fn culprits<'p>(job: Job, patch: &'p Patch, Refusal { config, flags, .. }: &Refusal) -> Vec<(&'p Effect, FlagSet)> {
    let gaining =
        patch.effects.iter().map(|effect| (effect, effect.gained & *flags)).filter(|(_, flags)| !flags.is_empty());
    let (own, others): (Vec<_>, Vec<_>) = gaining.partition(|(effect, _)| *effect.config.path == **config);
    let upstream = job.checks.upstream_of(config);
    let of_upstream = others.into_iter().filter(|(effect, _)| upstream.contains(&&*effect.config.path));
    if own.is_empty() { of_upstream.collect() } else { own }
}

fn finish(job: Job, mut patch: Patch, Work { changes, mut flags, repairs, unresolved_imports, .. }: Work) -> Adoption {
    let gained = patch.effects.iter().fold(FlagSet::default(), |all, effect| all | effect.gained);
    (gained - FlagSet::of(Flag::STRICT)).iter().for_each(|flag| _ = flags.entry(flag).or_default());
    patch.changes.extend(changes);
    patch.changes.sort_by(|a, b| a.path.cmp(&b.path));
    let edits = patch.changes.iter().map(|change| (change.path.clone(), change.after.clone())).collect();
    patch.score_after = job.audit_with(&edits).score;
    Adoption { patch, flags, repairs, unresolved_imports, runs: job.checks.runs() }
}
