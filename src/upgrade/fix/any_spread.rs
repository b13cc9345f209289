//! Whether an edit lets `any` into a place that had a type. No error would show that, so the compiler's API is asked.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use serde::Serialize;

use super::candidates::Candidate;
use crate::compiler::{Mirror, Module, modules};
use crate::upgrade::rewrite::text::utf16_offset;
use crate::upgrade::rewrite::{Job, Laid, Stage};

const SCRIPT: &[Module] = modules!["upgrade/fix/any-paths.mjs", "upgrade/rewrite/type-parts.mjs"];

/// Its ranges lie in the text without the edit.
#[derive(Clone)]
pub enum Probe {
    /// The `value` takes the place of the `whole`, and may hold `any` only where that did.
    Unwrapped { whole: Range<usize>, value: Range<usize> },
    /// The type of this name is inferred from now on, and must hold no `any`.
    Inferred(Range<usize>),
    /// The same for what this function returns.
    InferredResult(Range<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Clean,
    Spreading,
    /// The API cannot read the file.
    Unknown,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Place {
    file: String,
    start: usize,
    end: usize,
    of_result: bool,
}

/// A candidate, a range in its file, and whether it is the result of that function that is meant.
type Subject = (usize, Range<usize>, bool);

/// By candidate, the ways into a type that end at `any`.
type AnyPaths = BTreeMap<usize, BTreeSet<String>>;

pub struct Spread<'a> {
    job: Job<'a>,
    stage: &'a Stage<'a>,
    candidates: &'a [Candidate],
    /// For the assertions, without any edit.
    before: AnyPaths,
}

impl<'a> Spread<'a> {
    pub fn new(job: Job<'a>, stage: &'a Stage<'a>, candidates: &'a [Candidate]) -> Self {
        Self { job, stage, candidates, before: AnyPaths::new() }
    }

    /// For each of the `chosen` that has a probe, with all of them made.
    pub fn verdicts(&mut self, chosen: &[usize]) -> BTreeMap<usize, Verdict> {
        let probes = || chosen.iter().filter_map(|at| Some((*at, self.candidates[*at].probe.as_ref()?)));
        let after = probes().map(|(at, probe)| match probe {
            Probe::Unwrapped { value: range, .. } | Probe::Inferred(range) => (at, range.clone(), false),
            Probe::InferredResult(range) => (at, range.clone(), true),
        });
        let laid = self.stage.lay(chosen.iter().map(|at| &self.candidates[*at].proposal));
        let after = self.ask(&laid, after.collect());
        // Most types hold no `any` at all, and need no second question.
        let in_doubt = probes().filter(|(at, _)| {
            !self.before.contains_key(at) && after.get(at).is_some_and(|paths| !paths.is_empty() && !paths.contains(""))
        });
        let wholes = in_doubt.filter_map(|(at, probe)| match probe {
            Probe::Unwrapped { whole, .. } => Some((at, whole.clone(), false)),
            Probe::Inferred(_) | Probe::InferredResult(_) => None,
        });
        let before = self.ask(&self.stage.lay([]), wholes.collect());
        let verdict = |at: usize| match (after.get(&at), before.get(&at).or(self.before.get(&at))) {
            (None, _) => Verdict::Unknown,
            (Some(now), then) if now.is_subset(then.unwrap_or(&BTreeSet::new())) => Verdict::Clean,
            (Some(_), _) => Verdict::Spreading,
        };
        let verdicts = probes().map(|(at, _)| (at, verdict(at))).collect();
        self.before.extend(before);
        verdicts
    }

    fn ask(&self, laid: &Laid, ranges: Vec<Subject>) -> AnyPaths {
        let file_of = |at: usize| &self.candidates[at].proposal.file;
        let mut by_config: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        for range in ranges {
            self.job
                .config_of(file_of(range.0))
                .into_iter()
                .for_each(|config| by_config.entry(config).or_default().push(range.clone()));
        }
        let of_config = |(config, ranges): (&str, Vec<Subject>)| {
            let place = |mirror: &Mirror, (at, range, of_result): &Subject| {
                let (source, edited) = (self.stage.source(file_of(*at)), laid.texts.get(file_of(*at)));
                let (text, range) = match edited {
                    Some(edited) => (&*edited.text, edited.new_range(range.clone())),
                    None => (source.as_ref().map_or("", |source| &source.text), range.clone()),
                };
                let [start, end] = [range.start, range.end].map(|offset| utf16_offset(text, offset));
                Place { file: mirror.path(file_of(*at)), start, end, of_result: *of_result }
            };
            let question = |mirror: &Mirror| ranges.iter().map(|range| place(mirror, range)).collect::<Vec<_>>();
            let answers: Vec<Option<BTreeSet<String>>> =
                self.job.checks.ask(&laid.trial, config, SCRIPT, question).unwrap_or_default();
            ranges.iter().zip(answers).filter_map(|((at, ..), paths)| Some((*at, paths?))).collect::<Vec<_>>()
        };
        self.job.checks.in_turns(by_config.into_iter().collect(), of_config).into_iter().flatten().collect()
    }
}
