//! Tries the candidates batch by batch, and has the project's own tools confirm those that are left.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use super::candidate::{Batch, Candidate, Untried};
use super::probes::Probes;
use super::tidy::render;
use super::views::Views;
use crate::compiler::side_by_side;
use crate::trial::proofs::{SameSyntax, Types, confirm};
use crate::trial::{Alongside, Blame, Comparison, ErrorId, Fix, Overlay, Proof, Search, SkipReason, Stop};

/// What became of the candidates, by their indices.
#[derive(Default)]
pub struct Selection {
    pub accepted: BTreeSet<usize>,
    pub rejected: BTreeMap<usize, SkipReason>,
    pub untried: BTreeMap<usize, Untried>,
    /// The files with the accepted fixes, formatted.
    pub overlay: Overlay,
    /// Why the search ended early. The accepted fixes are proven all the same.
    pub stop: Option<Stop>,
}

pub fn select(views: &Views, candidates: &[&Candidate], deadline: Option<Instant>) -> Selection {
    let (engine, fixes) = (views.engine, Vec::from_iter(candidates.iter().map(|it| it.fix.clone())));
    let [on_comments, on_types, on_confirming] = ["2/4, trying comments", "3/4, trying types", "4/4, confirming"]
        .map(|phase| move |left: String| engine.checks.announce(&format!("{phase}, {left}")));
    let (mut search, mut selection) = (Search::new(&fixes, engine.checks.jobs()), Selection::default());
    search.deadline = deadline;
    let read_by_tools = fixes.iter().enumerate().filter_map(|(at, fix)| Some((at, engine.tool_reading(fix)?)));
    search.rejected.extend(read_by_tools.map(|(at, tool)| (at, SkipReason::ReadBy(tool))));
    let of_batch = |batch: Batch| Vec::from_iter((0..fixes.len()).filter(|at| candidates[*at].batch == batch));
    let plain = |fixes: &[&Fix]| render(engine, fixes);
    let (syntax, on_disk) = (SameSyntax(engine), views.today(&Overlay::default()));

    // Tomorrow's flags will bring errors of their own into a file that is checked from now on, so today's judge here.
    search.show_progress = &on_comments;
    let mut outcome = search.run(of_batch(Batch::Rewrite), &[&syntax, &Types::new(&on_disk, &plain)]);
    let before = render(engine, &search.accepted_fixes());
    let is_unchecked = |at: &usize| {
        let file = &*fixes[*at].file;
        let has_pragma = |text: &str| text.to_lowercase().contains("@ts-nocheck");
        engine.file(file).is_some_and(|it| it.has_nocheck())
            && engine.version(&before, file).is_some_and(|it| has_pragma(it.text()))
    };
    let unchecked = (0..fixes.len()).filter(|at| candidates[*at].batch != Batch::Rewrite).filter(is_unchecked);
    selection.untried.extend(unchecked.map(|at| (at, Untried::Unchecked)));
    let (later, today) = (views.later(&before, false), views.today(&before));
    let [later, today] = [&later, &today].map(|it| Types { blame: Blame::Nearby, ..Types::new(it, &plain) });
    let directives = of_batch(Batch::Directive).into_iter().filter(|at| !selection.untried.contains_key(at));
    outcome = outcome.and_then(|()| search.run(directives, &[&syntax, &later, &Alongside(&today)]));

    search.show_progress = &on_types;
    let (later, today, hidden) = (views.later(&before, true), views.today(&before), views.under_directives(&before));
    // The workers hold their results for nearly this text now, which makes the baselines quick.
    let configs = Vec::from_iter(views.baselines.keys().map(String::as_str));
    if outcome.is_ok() && !of_batch(Batch::Expression).is_empty() {
        side_by_side(&Vec::from_iter(hidden.iter().chain([&later])), |it| it.baselines(&configs, false));
    }
    let masked = of_batch(Batch::Expression).into_iter().filter(|at| outcome.is_ok() && is_masked(&later, &fixes[*at]));
    selection.untried.extend(masked.map(|at| (at, Untried::Masked)));
    let probes = Probes::new(views, candidates, &plain);
    let [later, today] = [&later, &today].map(|it| Types::new(it, &plain));
    let hidden = hidden.as_ref().map(|it| Types::new(it, &plain));
    // In this order each of two workers stays with one set of flags.
    let alongside = match &hidden {
        Some(hidden) => vec![Alongside(hidden), Alongside(&probes), Alongside(&today)],
        None => vec![Alongside(&today), Alongside(&probes)],
    };
    let mut proofs: Vec<&dyn Proof> = vec![&syntax, &later];
    proofs.extend(alongside.iter().map(|it| it as &dyn Proof));
    let count = search.accepted().len();
    // A time limit may cut the search short, so the fixes that need few trials come first.
    let rounds: &[&[Batch]] = if deadline.is_some() {
        &[&[Batch::Expression], &[Batch::Annotation]]
    } else {
        &[&[Batch::Expression, Batch::Annotation]]
    };
    for batches in rounds {
        let open = (0..fixes.len())
            .filter(|at| batches.contains(&candidates[*at].batch) && !selection.untried.contains_key(at));
        outcome = outcome.and_then(|()| search.run(open, &proofs));
    }

    search.show_progress = &on_confirming;
    if search.accepted().len() == count {
        proofs.clear();
    }
    match confirm(engine, &mut search, &proofs, &plain) {
        Ok(overlay) => Selection {
            accepted: search.accepted().clone(),
            rejected: search.rejected,
            overlay,
            stop: outcome.err(),
            ..selection
        },
        Err(stop) => Selection { rejected: search.rejected, stop: Some(stop), ..selection },
    }
}

/// Whether the fix's statement has an error already, suppressed or not. The compiler might then not report another.
fn is_masked(unsuppressed: &Comparison, fix: &Fix) -> bool {
    let Some(config) = unsuppressed.engine.config_of(&fix.file) else { return false };
    let Some(Ok((_, errors))) = unsuppressed.baselines(&[config], false).remove(config) else { return false };
    let in_statement = ErrorId::at(&fix.file, fix.statement.start)..ErrorId::at(&fix.file, fix.statement.end);
    errors.range(in_statement).next().is_some()
}
