//! Marks the errors that are left, and tells why one cannot be marked.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::attribution::Blame;
use crate::syntax::Language;
use crate::tsconfig::FlagSet;
use crate::upgrade::Obstacle;
use crate::upgrade::rewrite::markers::Markers;
use crate::upgrade::rewrite::{ErrorPlace, Errors, Job, Proposal, Seen, Stage};
use crate::workspace::Role;

const UNUSED_DIRECTIVE: u32 = 2578;

pub struct Mark {
    pub proposal: Proposal,
    pub flags: FlagSet,
    covers: Vec<ErrorPlace>,
}

pub fn obstacle_of_file(job: Job, path: &str) -> Option<Obstacle> {
    match job.file(path) {
        _ if Language::of(path).is_none() => Some(Obstacle::TakesNoMarker),
        Some(file) if file.role == Role::Generated => Some(Obstacle::Generated),
        // Through a link it can lie outside the audited folder.
        Some(_) if job.tree.real_path(path).is_some_and(|real| job.request.scope.holds(&real)) => None,
        _ => Some(Obstacle::NotOurs),
    }
}

/// `others` are the other edits, together with which each file must stay the same program.
pub fn place<'e>(
    job: Job,
    stage: &Stage,
    errors: &'e Errors,
    old: &BTreeSet<ErrorPlace>,
    blame: &Blame,
    others: &[Proposal],
) -> (Vec<Mark>, Vec<(&'e ErrorPlace, Obstacle)>) {
    let places: Vec<&ErrorPlace> = errors.keys().collect();
    let of_file = |places: &[&'e ErrorPlace]| {
        let file = &*places[0].file;
        let all_stuck =
            |obstacle: Obstacle| (Vec::new(), places.iter().map(|place| (*place, obstacle.clone())).collect());
        if let Some(obstacle) = obstacle_of_file(job, file) {
            return all_stuck(obstacle);
        }
        let Some((source, language)) = stage.source(file).zip(Language::of(file)) else {
            return all_stuck(Obstacle::NotOurs);
        };
        let Some(markers) = Markers::new(&source.text, language) else { return all_stuck(Obstacle::NoPlace) };
        let old = old.range(ErrorPlace::of_file(file, 0)..).take_while(|place| place.file == file);
        let old: Vec<usize> = old.map(|place| place.offset).collect();
        let own: Vec<&Proposal> = others.iter().filter(|other| other.file == file).collect();
        let units = places.chunk_by(|a, b| markers.unit_of(a.offset) == markers.unit_of(b.offset));
        let mut marks: Vec<(&[&ErrorPlace], Option<Mark>)> =
            units.map(|unit| (unit, mark(&markers, unit, &old, blame))).collect();
        let overlaps =
            |mark: &Mark, other: &Proposal| Proposal { subject: usize::MAX, ..mark.proposal.clone() }.excludes(other);
        marks.iter_mut().for_each(|(_, mark)| _ = mark.take_if(|mark| own.iter().any(|other| overlaps(mark, other))));
        let proposals = marks.iter().filter_map(|(_, mark)| Some(&mark.as_ref()?.proposal));
        if !stage.keeps_program(file, &proposals.chain(own.iter().copied()).collect::<Vec<_>>()) {
            marks
                .iter_mut()
                .for_each(|(_, mark)| _ = mark.take_if(|mark| !stage.keeps_program(file, &[&mark.proposal])));
            if marks.iter().all(|(_, mark)| mark.is_some()) {
                return all_stuck(Obstacle::NoPlace);
            }
        }
        let stuck =
            marks.iter().filter(|(_, mark)| mark.is_none()).map(|(unit, _)| (unit[0], Obstacle::NoPlace)).collect();
        (marks.into_iter().filter_map(|(_, mark)| mark).collect(), stuck)
    };
    let (marks, stuck): (Vec<Vec<_>>, Vec<Vec<_>>) = places.par_chunk_by(|a, b| a.file == b.file).map(of_file).unzip();
    (marks.into_iter().flatten().collect(), stuck.concat())
}

fn mark(markers: &Markers, unit: &[&ErrorPlace], old: &[usize], blame: &Blame) -> Option<Mark> {
    let flags: FlagSet = unit.iter().map(|place| blame.flag(place)).collect();
    let codes: BTreeSet<String> = unit.iter().map(|place| place.code_name()).collect();
    let reason = format!("tsharden({}): {}", flags.names().join(", "), Vec::from_iter(codes).join(", "));
    let offsets: Vec<usize> = unit.iter().map(|place| place.offset).collect();
    let proposal = Proposal::new(&unit[0].file, markers.cover(&offsets, old, &reason)?, offsets[0]..offsets[0]);
    Some(Mark { proposal, flags, covers: unit.iter().map(|place| (*place).clone()).collect() })
}

/// The errors whose marker does not work, or is itself an error, by what is `left` with the markers in place.
pub fn failures(marks: &[Mark], left: &Errors, before: &Errors) -> Vec<(ErrorPlace, Obstacle)> {
    let failure = |(place, seen): (&ErrorPlace, &Seen)| {
        if before.contains_key(place) {
            return Some((place.clone(), Obstacle::NoPlace));
        }
        let is_it = |mark: &&Mark| {
            mark.proposal.file == place.file && mark.proposal.splices[0].range.start.abs_diff(place.offset) <= 1
        };
        let error = &marks.iter().find(is_it).filter(|_| place.number() == Some(UNUSED_DIRECTIVE))?.covers[0];
        let other = seen.configs.iter().find(|config| !before[error].configs.contains(config));
        Some((error.clone(), other.map_or(Obstacle::NoPlace, |config| Obstacle::AlsoCheckedBy(config.clone()))))
    };
    left.iter().filter_map(failure).collect()
}
