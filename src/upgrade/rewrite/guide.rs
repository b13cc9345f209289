//! Quick guesses at the errors of many trials, from the compiler's API in one warm process for each project.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use serde::Serialize;

use super::proposal::Proposal;
use super::search::Objections;
use super::stage::{Laid, Stage};
use crate::compiler::{Code, Diagnostic, Mirror};
use crate::syntax::Language;
use crate::tree::lines::Position;
use crate::tsconfig::{FlagSet, Version};

const SCRIPT: &str = include_str!("guide.mjs");

#[derive(Serialize)]
struct Request<'a> {
    options: BTreeMap<&'static str, bool>,
    /// The first has no edit.
    variants: Vec<BTreeMap<String, &'a str>>,
    seconds: Option<f64>,
}

/// What each set adds to the errors of `configs`, each with further flags. `None` where real runs must do.
pub fn guesses(
    stage: &Stage,
    configs: &BTreeMap<&str, FlagSet>,
    sets: &[Vec<&Proposal>],
    time_left: Option<Duration>,
) -> Option<Vec<Objections>> {
    // The native compiler starts at once, and the API reads no component.
    let is_slow_to_start = |config: &&str| stage.checks.checker(config).is_ok_and(|it| it.version < Version(7, 0));
    let is_component = |proposal: &&Proposal| Language::of(&proposal.file).is_some_and(Language::is_component);
    if !configs.keys().all(is_slow_to_start) || sets.iter().flatten().any(is_component) {
        return None;
    }
    let laid: Vec<Laid> = [Vec::new()].iter().chain(sets).map(|set| stage.lay(set.iter().copied())).collect();
    let of_config = |(config, flags): (&&str, &FlagSet)| {
        let request = |mirror: &Mirror| {
            let variants = laid
                .iter()
                .map(|it| it.texts.iter().map(|(file, edited)| (mirror.path(file), &*edited.text)).collect());
            let options = flags.iter().map(|flag| (flag.name(), flag.row().safe_value)).collect();
            let seconds = time_left.map(|left| left.as_secs_f64());
            serde_json::to_vec(&Request { options, variants: variants.collect(), seconds }).unwrap_or_default()
        };
        let answer = stage.checks.run_script(&laid[0].trial, config, SCRIPT, request).ok()?;
        serde_json::from_str(&answer)
            .ok()
            .filter(|variants: &Vec<Vec<(String, u32, u32, u32)>>| variants.len() == laid.len())
    };
    let mut guesses = vec![Objections::new(); sets.len()];
    for variants in stage.checks.in_turns(configs.iter().collect(), of_config) {
        let mut places = variants?.into_iter().zip(&laid).map(|(errors, laid)| {
            let diagnostic = |(file, line, column, code)| Diagnostic {
                file,
                position: Position { line, column },
                code: Code::TypeScript(code),
                ordinal: 0,
                message: String::new(),
            };
            stage
                .places(&errors.into_iter().map(diagnostic).collect::<Vec<_>>(), &laid.texts)
                .into_keys()
                .collect::<BTreeSet<_>>()
        });
        let before = places.next()?;
        guesses.iter_mut().zip(places).for_each(|(all, after)| all.extend(after.difference(&before).cloned()));
    }
    Some(guesses)
}
