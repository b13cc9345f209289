//! The repairs that take the compiler's API to find: `| undefined` on optional properties, and parameters' types.

use std::collections::BTreeMap;

use oxc_ast::AstKind;
use serde::{Deserialize, Serialize};

use super::attribution::Blame;
use super::marks::obstacle_of_file;
use super::repairs::{Offer, Repair, or_undefined};
use crate::compiler::{Mirror, Module, modules};
use crate::syntax::{Language, with_program};
use crate::upgrade::rewrite::nodes::{each_node, range_of};
use crate::upgrade::rewrite::text::{byte_offset, utf16_offset};
use crate::upgrade::rewrite::{ErrorPlace, Errors, Job, Splice, Stage};

const SCRIPT: &[Module] = modules![
    "upgrade/adopt/typed-repairs.mjs",
    "upgrade/adopt/optional-properties.mjs",
    "upgrade/adopt/parameter-types.mjs",
    "upgrade/rewrite/type-parts.mjs",
];
const UNTYPED_PARAMETER: u32 = 7006;

#[derive(Default)]
struct Asked<'e> {
    assignments: Vec<&'e ErrorPlace>,
    parameters: Vec<&'e ErrorPlace>,
}

#[derive(Serialize)]
struct Question {
    assignments: Vec<Place>,
    parameters: Vec<Place>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Place {
    file: String,
    offset: usize,
    is_published: bool,
}

/// In the order of the question.
#[derive(Default, Deserialize)]
struct Answer {
    properties: Vec<Vec<WrittenType>>,
    parameters: Vec<Option<String>>,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "camelCase")]
struct WrittenType {
    file: String,
    start: usize,
    end: usize,
    needs_parentheses: bool,
}

/// Where the API cannot be had, there is no offer, and the errors are marked.
pub fn offers(job: Job, stage: &Stage, errors: &Errors, blame: &Blame) -> Vec<Offer> {
    let mut by_config: BTreeMap<&str, Asked> = BTreeMap::new();
    let is_typescript =
        |place: &&ErrorPlace| matches!(Language::of(&place.file), Some(Language::TypeScript | Language::Tsx));
    for (place, config) in
        errors.keys().filter(is_typescript).filter_map(|place| Some((place, job.config_of(&place.file)?)))
    {
        if place.number() == Some(UNTYPED_PARAMETER) {
            by_config.entry(config).or_default().parameters.push(place);
        } else if blame.flag(place).name() == "exactOptionalPropertyTypes" {
            by_config.entry(config).or_default().assignments.push(place);
        }
    }
    let (trial, published) = (stage.lay([]).trial, job.published());
    let answers = job.checks.in_turns(by_config.into_iter().collect(), |(config, asked)| {
        let question = |mirror: &Mirror| {
            let place = |error: &&ErrorPlace| Place {
                file: mirror.path(&error.file),
                offset: stage.source(&error.file).map_or(0, |source| utf16_offset(&source.text, error.offset)),
                is_published: published.contains(&*error.file),
            };
            Question {
                assignments: asked.assignments.iter().map(place).collect(),
                parameters: asked.parameters.iter().map(place).collect(),
            }
        };
        let answer: Answer = job.checks.ask(&trial, config, SCRIPT, question).unwrap_or_default();
        (asked, answer)
    });

    let mut properties: BTreeMap<WrittenType, Vec<ErrorPlace>> = BTreeMap::new();
    let mut parameters: BTreeMap<&str, BTreeMap<usize, (&ErrorPlace, String)>> = BTreeMap::new();
    for (asked, answer) in answers {
        for (error, types) in asked.assignments.into_iter().zip(answer.properties) {
            types.into_iter().for_each(|written| properties.entry(written).or_default().push(error.clone()));
        }
        for (error, text) in asked.parameters.into_iter().zip(answer.parameters) {
            parameters.entry(&error.file).or_default().extend(text.map(|text| (error.offset, (error, text))));
        }
    }
    let widened =
        properties.into_iter().filter(|(it, _)| obstacle_of_file(job, &it.file).is_none()).filter_map(|(it, mends)| {
            let source = stage.source(&it.file)?;
            let range = byte_offset(&source.text, it.start)..byte_offset(&source.text, it.end);
            Some(Offer::new(
                &it.file,
                Repair::OrUndefined,
                or_undefined(range.clone(), it.needs_parentheses),
                range,
                mends,
            ))
        });
    widened
        .chain(parameters.iter().flat_map(|(file, types)| annotations(stage, file, types).unwrap_or_default()))
        .collect()
}

/// `types` are by the start of their parameters.
fn annotations(stage: &Stage, file: &str, types: &BTreeMap<usize, (&ErrorPlace, String)>) -> Option<Vec<Offer>> {
    let source = stage.source(file).filter(|_| !types.is_empty())?;
    let in_program = |program: &oxc_ast::ast::Program| {
        let mut offers = Vec::new();
        each_node(program, |node, ancestors| {
            let (AstKind::FormalParameter(parameter), [.., function, list]) = (node, ancestors) else { return };
            let Some((error, text)) = types.get(&range_of(&node).start) else { return };
            let name = range_of(&parameter.pattern);
            let end = if parameter.optional { range_of(&node).end } else { name.end };
            let splices = match source.text[range_of(list)].starts_with('(') {
                true => vec![Splice::insert(end, format!(": {text}"))],
                false => vec![Splice::insert(name.start, "("), Splice::insert(end, format!(": {text})"))],
            };
            offers.push(Offer::new(file, Repair::ParameterType, splices, range_of(function), vec![(*error).clone()]));
        });
        offers
    };
    with_program(&source.text, Language::of(file)?, in_program).ok()
}
