//! `fix`: removes or narrows the hatches that the project's own checker can do without.
//!
//! `hatches` lists the candidates for each hatch, and `selection` keeps those that pass every proof.

mod candidate;
mod directives;
mod enums;
mod expressions;
mod hatches;
mod nocheck;
mod probes;
mod selection;
mod tidy;
mod views;

use std::collections::BTreeMap;
use std::time::Instant;

pub use candidate::Untried;
pub use enums::{EnumObstacle, KeptEnum};
pub use hatches::{can_fix, is_default_rule};
use views::Views;

use crate::audit::Report;
use crate::compiler::Diagnostic;
use crate::edit::Change;
use crate::rules::Rule;
use crate::score::Score;
use crate::tree::lines::Lines;
use crate::tree::path;
use crate::trial::{Engine, Overlay, Skipped, Stop};
use crate::workspace::Role;

pub struct Options {
    pub rules: Vec<Rule>,
    pub may_change_declarations: bool,
    /// Lines are then given as they will be, not as they are.
    pub is_written: bool,
    pub deadline: Option<Instant>,
}

#[derive(Default)]
pub struct Fixed {
    pub changes: Vec<Change>,
    pub score_after: Option<Score>,
    /// The rules that have a hatch before or after, in source and tests.
    pub rules: BTreeMap<Rule, Tally>,
    /// The file and the line of each hatch that was not tried, by the reason.
    pub untried: BTreeMap<Untried, Vec<(String, u32)>>,
    /// The edits that the compiler allows, but that could not be proven safe.
    pub skipped: Vec<Skipped>,
    pub kept_enums: Vec<KeptEnum>,
    pub unresolved_imports: Vec<Diagnostic>,
    pub warnings: Vec<String>,
    /// Why the search ended early. The changes are proven all the same.
    pub stop: Option<Stop>,
    /// The number of runs of a checker.
    pub runs: usize,
}

/// For a rule that was tried, `before` is the sum of `fixed`, `needed` and `skipped`.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub before: usize,
    pub after: usize,
    /// These were removed, or turned into a lighter hatch.
    pub fixed: usize,
    /// These were tried, and the code needs them.
    pub needed: usize,
    pub skipped: usize,
}

pub fn fix(engine: &Engine, options: &Options) -> Fixed {
    let files = hatches::wanted(engine, options);
    engine.checks.announce("1/4, checking");
    let views = Views::new(engine, options, &Vec::from_iter(files.iter().map(|(file, _)| &*file.path)));
    let (hatches, kept_enums) = hatches::gather(&views, &files);
    let candidates = Vec::from_iter(hatches.iter().flat_map(|hatch| hatch.choices.iter().flatten()));
    let selection = selection::select(&views, &candidates, options.deadline);

    let mut fixed = Fixed { kept_enums, ..Fixed::default() };
    let mut next = 0;
    for hatch in &hatches {
        let own = next..next + hatch.choices.as_ref().map_or(0, Vec::len);
        next = own.end;
        let tally = fixed.rules.entry(hatch.finding.rule).or_default();
        let unusual = own.clone().find_map(|at| Some((at, selection.rejected.get(&at).filter(|it| !it.is_routine())?)));
        let untried = hatch.choices.as_ref().err().or(own.clone().find_map(|at| selection.untried.get(&at)));
        let is_open = selection.stop.is_some() && own.clone().any(|at| !selection.rejected.contains_key(&at));
        if own.clone().any(|at| selection.accepted.contains(&at)) {
            tally.fixed += 1;
        } else if let Some((at, reason)) = unusual {
            tally.skipped += 1;
            fixed.skipped.push(engine.skipped(&candidates[at].fix, reason));
        } else if let Some(why) = untried.or(is_open.then_some(&Untried::OutOfTime)) {
            tally.skipped += 1;
            let place = (engine.report.file_of(hatch.finding).path.clone(), hatch.finding.line());
            fixed.untried.entry(why.clone()).or_default().push(place);
        } else {
            tally.needed += 1;
        }
    }
    let after = engine.audit_with(&selection.overlay);
    fixable_rules(engine.report).for_each(|rule| fixed.rules.entry(rule).or_default().before += 1);
    fixable_rules(&after).for_each(|rule| fixed.rules.entry(rule).or_default().after += 1);
    for kept in fixed.kept_enums.iter_mut().filter(|_| options.is_written) {
        let version = engine.version(&selection.overlay, &kept.file);
        let line = version.map(|it| Lines::new(it.text()).line(it.current_range(kept.offset..kept.offset).start));
        kept.line = line.unwrap_or(kept.line);
    }
    warn_of_stale_suppressions(engine, &selection.overlay);
    Fixed {
        changes: selection.overlay.changes(),
        score_after: after.score,
        unresolved_imports: Engine::unresolved_imports(&views.baselines),
        warnings: engine.warnings(),
        stop: selection.stop,
        runs: engine.checks.runs(),
        ..fixed
    }
}

/// Gives the rule of each hatch that people wrote and that `fix` has an edit for.
fn fixable_rules(report: &Report) -> impl Iterator<Item = Rule> {
    let own = report.findings.iter().filter(|finding| report.file_of(finding).role != Role::Generated);
    own.map(|finding| finding.rule).filter(|rule| can_fix(*rule))
}

/// ESLint fails once its file of suppressions counts more problems than there are.
fn warn_of_stale_suppressions(engine: &Engine, overlay: &Overlay) {
    for file in overlay.paths() {
        for folder in engine.loader.packages.folders_up(path::folder_of(file)) {
            let list = path::child(folder, "eslint-suppressions.json");
            let entry = format!("\"{}\"", path::relative(folder, file));
            if engine.tree.read_text(&list).is_ok_and(|text| text.contains(&entry)) {
                let list = path::relative(&engine.report.root, &list);
                engine.warn(format!(
                    "{list} lists problems that may be gone; run `npx eslint --prune-suppressions` in its folder"
                ));
            }
        }
    }
}
