//! Proves that no type gets weaker. No error would show that, so the compiler's API is asked.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::candidate::{Candidate, Probe};
use super::views::Views;
use crate::compiler::{Module, both, modules};
use crate::support::lock;
use crate::trial::proofs::Render;
use crate::trial::{Blame, ErrorId, Failure, Failures, Fix, Location, Locator, Overlay, Proof, SkipReason, Stop};

const SCRIPT: &[Module] = modules!["upgrade/fix/probes.mjs"];

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Question {
    #[serde(flatten)]
    location: Location,
    of_result: bool,
    is_cast: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Answer {
    /// The ways into the type that end at `any`.
    any_paths: BTreeSet<String>,
    /// The printed types through which a cast has its effect. If any of them stays the same, the cast had none.
    effects: Vec<Option<String>>,
}

/// A fix is known by its file and the range of its first edit.
type Key = (String, usize, usize);

pub struct Probes<'a> {
    views: &'a Views<'a>,
    probes: BTreeMap<Key, &'a Probe>,
    render: &'a Render<'a>,
    /// The answers for the casts as they are on disk.
    before: Mutex<BTreeMap<Key, Answer>>,
    /// The files that were last found to be fine.
    passed: Mutex<BTreeMap<String, Vec<u8>>>,
}

fn key_of(fix: &Fix) -> Key {
    (fix.file.clone(), fix.edits[0].range.start, fix.edits[0].range.end)
}

impl<'a> Probes<'a> {
    pub fn new(views: &'a Views<'a>, candidates: &[&'a Candidate], render: &'a Render<'a>) -> Self {
        let probes = candidates.iter().filter_map(|it| Some((key_of(&it.fix), it.probe.as_ref()?))).collect();
        Self { views, probes, render, before: Mutex::default(), passed: Mutex::default() }
    }

    /// A probe has no answer if the API cannot read its file.
    fn ask(&self, overlay: &Overlay, ranges: Vec<(Key, Range<usize>)>) -> BTreeMap<Key, Answer> {
        let (engine, mut by_config) = (self.views.engine, BTreeMap::<&str, Vec<_>>::new());
        for (key, range) in ranges {
            if let Some(config) = engine.config_of(&key.0) {
                by_config.entry(config).or_default().push((key, range));
            }
        }
        let of_config = |(config, ranges): (&str, Vec<(Key, Range<usize>)>)| {
            let question = |locator: &Locator| {
                let one = |(key, range): &(Key, Range<usize>)| Question {
                    location: locator.locate(&key.0, range.clone()),
                    of_result: matches!(self.probes[key], Probe::InferredResult(_)),
                    is_cast: matches!(self.probes[key], Probe::Unwrapped { .. }),
                };
                Vec::from_iter(ranges.iter().map(one))
            };
            let answers: Vec<Option<Answer>> =
                engine.ask(overlay, &self.views.later_trial(), config, SCRIPT, question).unwrap_or_default();
            Vec::from_iter(ranges.iter().zip(answers).filter_map(|((key, _), answer)| Some((key.clone(), answer?))))
        };
        engine.checks.in_turns(Vec::from_iter(by_config), of_config).into_iter().flatten().collect()
    }
}

impl Proof for Probes<'_> {
    fn blame(&self) -> Blame {
        Blame::Nearby
    }

    fn failures(&self, fixes: &[&Fix], earlier: Option<&Failures>) -> Result<Failures, Stop> {
        let is_asked = |fix: &&&Fix| earlier.is_none_or(|it| it.contains_key(&ErrorId::at(&fix.file, fix.target)));
        let probed =
            fixes.iter().filter(is_asked).filter_map(|fix| Some((*fix, key_of(fix), *self.probes.get(&key_of(fix))?)));
        let (probed, overlay) = (Vec::from_iter(probed), (self.render)(fixes));
        if probed.is_empty() || *lock(&self.passed) == overlay.contents() {
            return Ok(Failures::new());
        }
        let mut before = lock(&self.before);
        let (mut wholes, mut values) = (Vec::new(), Vec::new());
        for (_, key, probe) in &probed {
            let (Probe::Unwrapped { value: range, .. } | Probe::Inferred(range) | Probe::InferredResult(range)) = probe;
            values.push((key.clone(), range.clone()));
            if let Probe::Unwrapped { whole, .. } = probe {
                wholes.extend((!before.contains_key(key)).then(|| (key.clone(), whole.clone())));
            }
        }
        let (unedited, after) = both(|| self.ask(&Overlay::default(), wholes), || self.ask(&overlay, values));
        before.extend(unedited);
        let reason = |key: &Key, probe: &Probe| match (probe, before.get(key), after.get(key)) {
            (_, _, None) | (Probe::Unwrapped { .. }, None, _) => Some(SkipReason::NoTypes),
            (Probe::Unwrapped { .. }, Some(old), Some(new)) => {
                let is_same = old.effects.iter().zip(&new.effects).any(|(old, new)| old.is_some() && old == new);
                (!new.any_paths.is_subset(&old.any_paths) || !is_same).then_some(SkipReason::WeakerType)
            }
            (_, _, Some(new)) => (!new.any_paths.is_empty()).then_some(SkipReason::WeakerType),
        };
        let failures: Failures =
            probed.iter().filter_map(|(fix, key, probe)| Some(Failure::of_fix(fix, reason(key, probe)?))).collect();
        if failures.is_empty() && earlier.is_none() {
            *lock(&self.passed) = overlay.contents();
        }
        Ok(failures)
    }
}
