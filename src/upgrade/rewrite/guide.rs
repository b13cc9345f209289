//! Has one warm process for each project find the harmful proposals, for a fraction of what real trials would cost.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use serde::Serialize;

use super::proposal::Proposal;
use super::round::Round;
use super::stage::Stage;
use super::text::utf16_offset;
use crate::compiler::{Mirror, Module, modules};
use crate::syntax::Language;
use crate::tsconfig::{FlagSet, Version};

const SCRIPT: &[Module] = modules!["upgrade/rewrite/guide.mjs", "upgrade/rewrite/variants.mjs"];

pub struct Guide<'a> {
    pub stage: &'a Stage<'a>,
    /// By config, flags to set as well.
    pub flags: &'a BTreeMap<String, FlagSet>,
    /// The files whose declarations must stay as they are.
    pub published: &'a BTreeSet<&'a str>,
    pub deadline: Option<Instant>,
}

/// guide.mjs describes it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Question {
    later_flags: BTreeMap<&'static str, bool>,
    texts: BTreeMap<String, String>,
    published: Vec<String>,
    edits: Vec<Edit>,
    trials: usize,
    seconds: Option<f64>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Edit {
    id: usize,
    file: String,
    splices: Vec<(usize, usize, String)>,
    statement: [usize; 2],
    yields_to: Vec<usize>,
    code: u64,
}

impl Guide<'_> {
    /// Those of the `open` proposals that do harm. `None` where real trials must tell.
    pub fn harmful(&self, proposals: &[Proposal], open: &[usize], are_many: bool) -> Option<BTreeSet<usize>> {
        let checks = self.stage.checks;
        let mut by_config: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for of_file in open.chunk_by(|a, b| proposals[*a].file == proposals[*b].file) {
            let seeing = checks.configs_seeing(&proposals[of_file[0]].file);
            for config in seeing.into_iter().filter(|config| self.stage.focus.contains(*config)) {
                by_config.entry(config).or_default().extend(of_file);
            }
        }
        // The native compiler starts at once, and the API reads no component.
        let is_slow_to_start = |config: &&str| checks.checker(config).is_ok_and(|it| it.version < Version(7, 0));
        let is_component = |at: &usize| Language::of(&proposals[*at].file).is_some_and(Language::is_component);
        if !by_config.keys().all(is_slow_to_start) || open.iter().any(is_component) {
            return None;
        }
        let trial = self.stage.lay([]).trial;
        let answers = checks.in_turns(by_config.into_iter().collect(), |(config, own)| {
            let round = are_many.then(|| Round::new(proposals, &own));
            checks
                .ask(&trial, config, SCRIPT, |mirror| self.question(mirror, config, proposals, &own, round.as_ref()))
                .ok()
        });
        Some(answers.into_iter().collect::<Option<Vec<Vec<usize>>>>()?.into_iter().flatten().collect())
    }

    fn question(
        &self,
        mirror: &Mirror,
        config: &str,
        proposals: &[Proposal],
        own: &[usize],
        round: Option<&Round>,
    ) -> Question {
        let flags = self.flags.get(config).copied().unwrap_or_default();
        let mut question = Question {
            later_flags: flags.iter().map(|flag| (flag.name(), flag.row().safe_value)).collect(),
            texts: BTreeMap::new(),
            published: Vec::new(),
            edits: Vec::new(),
            trials: round.map_or(0, |round| round.trials),
            seconds: self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()).as_secs_f64()),
        };
        let mut codes = round.into_iter().flat_map(|round| round.codes.iter().copied());
        for of_file in own.chunk_by(|a, b| proposals[*a].file == proposals[*b].file) {
            let real = &*proposals[of_file[0]].file;
            let (file, text) =
                (mirror.path(real), self.stage.source(real).map(|it| it.text.clone()).unwrap_or_default());
            let units = |offset: usize| utf16_offset(&text, offset.min(text.len()));
            question.edits.extend(of_file.iter().enumerate().map(|(place, &id)| {
                let Proposal { splices, statement, .. } = &proposals[id];
                Edit {
                    id,
                    file: file.clone(),
                    splices: splices
                        .iter()
                        .map(|it| (units(it.range.start), units(it.range.end), it.text.clone()))
                        .collect(),
                    statement: [statement.start, statement.end].map(units),
                    yields_to: of_file[..place]
                        .iter()
                        .copied()
                        .filter(|other| proposals[*other].excludes(&proposals[id]))
                        .collect(),
                    code: codes.next().unwrap_or_default(),
                }
            }));
            question.published.extend(self.published.contains(real).then(|| file.clone()));
            question.texts.insert(file, text);
        }
        question
    }
}
