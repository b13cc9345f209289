//! `@ts-nocheck` gives way to a marker for each line with an error, where those weigh less.

use std::collections::{BTreeMap, BTreeSet};

use super::candidates::Candidate;
use super::judge::{Harm, Stop};
use crate::compiler::Trial;
use crate::rules::hatches::directives::TS_EXPECT_ERROR;
use crate::rules::{Finding, Rule};
use crate::syntax::{Language, Part};
use crate::tree::lines::Lines;
use crate::upgrade::rewrite::markers::Markers;
use crate::upgrade::rewrite::text::without;
use crate::upgrade::rewrite::{ErrorPlace, Proposal};
use crate::workspace::File;

/// Those that would take too many markers are entered in `needed`.
pub fn candidates(harm: Harm, pragmas: &[(&File, &Finding)], needed: &mut Vec<Rule>) -> Result<Vec<Candidate>, Stop> {
    let stage = harm.stage;
    let removal = |(file, finding): &(&File, &Finding)| {
        let source = stage.source(&file.path).filter(|_| finding.part != Part::Markup)?;
        let [start, end] =
            [finding.range.start, finding.range.end].map(|position| Lines::new(&source.text).offset(position));
        Some((Proposal::new(&file.path, vec![without(&source.text, start..end)], 0..source.text.len()), finding.rule))
    };
    let removals: Vec<(Proposal, Rule)> = pragmas.iter().filter_map(removal).collect();
    if removals.is_empty() {
        return Ok(Vec::new());
    }
    harm.check_time()?;
    let (laid, before) = (stage.lay(removals.iter().map(|it| &it.0)), harm.reference(&BTreeMap::new()));
    let results = harm.job.checks.check_affected(&Trial { edits: laid.trial.edits.clone(), ..before.clone() }, &[]);
    let errors = stage.compare(&results, &laid.texts, &before, &[]).new;
    let with_markers = |removal: &Proposal, rule: Rule| {
        let source = stage.source(&removal.file)?;
        let markers = Markers::new(&source.text, Language::of(&removal.file)?)?;
        let own: Vec<&ErrorPlace> = errors.keys().filter(|place| place.file == removal.file).collect();
        let mut proposal = removal.clone();
        let units: Vec<_> = own.chunk_by(|a, b| markers.unit_of(a.offset) == markers.unit_of(b.offset)).collect();
        for unit in &units {
            let codes: BTreeSet<String> = unit.iter().map(|place| place.code_name()).collect();
            let offsets: Vec<usize> = unit.iter().map(|place| place.offset).collect();
            proposal.splices.extend(markers.cover(&offsets, &[], &Vec::from_iter(codes).join(", "))?);
        }
        // A marker may not land above the pragma, which speaks of the next line too.
        let pragma = removal.splices[0].range.clone();
        proposal.splices[1..]
            .iter_mut()
            .filter(|it| it.range.start < pragma.end)
            .for_each(|it| it.range = pragma.end..pragma.end);
        let is_lighter = units.len() as f32 * TS_EXPECT_ERROR.variant_weight() < rule.weight();
        (is_lighter && stage.keeps_program(&removal.file, &[&proposal])).then(|| Candidate::new(proposal, rule))
    };
    let mut candidates = Vec::new();
    for (removal, rule) in &removals {
        match with_markers(removal, *rule) {
            Some(candidate) => candidates.push(candidate),
            None => needed.push(*rule),
        }
    }
    Ok(candidates)
}
