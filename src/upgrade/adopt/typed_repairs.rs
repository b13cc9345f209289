//! The repairs that take the compiler's API to find: `| undefined` on optional properties, and missing annotations.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::attempt::Attempt;
use super::attribution::Attribution;
use super::offer::{OR_UNDEFINED, Offer, Repair, widen};
use crate::compiler::{Module, modules};
use crate::edit::Edit;
use crate::edit::lines::{newline_at, usual_quote};
use crate::syntax::Language;
use crate::trial::{Engine, ErrorId, Errors, FixKind, Location, Locator, Overlay};
use crate::tsconfig::Flag;

pub const PARAMETER_TYPE: Repair =
    Repair { name: "parameter type", description: "typed a parameter", kind: FixKind::Type };
const RETURN_TYPE: Repair = Repair { name: "return type", description: "typed a result", kind: FixKind::Type };
const VARIABLE_TYPE: Repair = Repair { name: "variable type", description: "typed a variable", kind: FixKind::Type };
pub const TYPE_ARGUMENT: Repair =
    Repair { name: "type argument", description: "added a type argument", kind: FixKind::Type };

const SCRIPT: &[Module] = modules![
    "upgrade/adopt/scripts/typed-repairs.mjs",
    "upgrade/adopt/scripts/optional-properties.mjs",
    "upgrade/adopt/scripts/parameter-types.mjs",
    "upgrade/adopt/scripts/parameter-uses.mjs",
    "upgrade/adopt/scripts/component-props.mjs",
    "upgrade/adopt/scripts/return-types.mjs",
    "upgrade/adopt/scripts/type-arguments.mjs",
    "upgrade/adopt/scripts/variable-types.mjs",
    "upgrade/adopt/scripts/type-text.mjs",
    "upgrade/adopt/scripts/uses.mjs",
    "upgrade/adopt/nulls/null-tests.mjs",
    "upgrade/scripts/addresses.mjs",
    "upgrade/scripts/declarations.mjs",
];
/// The errors of a config are sorted into these lists.
const ASSIGNMENTS: usize = 0;
const PARAMETERS: usize = 1;
const RESULTS: usize = 2;
const VARIABLES: usize = 3;
const LISTS: usize = 4;
const UNTYPED_PARAMETER: [u32; 3] = [7006, 7019, 7031];
const UNTYPED_RESULT: u32 = 7010;
/// A parameter's type is worth this many `!` in its callers. It is worth only one marker, as it saves only one.
const MOST_ASSERTED_ARGUMENTS: usize = 3;

/// Each list holds the starts of errors.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Question {
    assignments: Vec<Location>,
    parameters: Vec<Location>,
    results: Vec<Location>,
    others: Vec<Location>,
    /// The exports of these files have callers that are not seen.
    published: Vec<String>,
    /// Whether code outside the project may use any of its exports.
    has_other_users: bool,
}

/// Each list is in the order of the question.
#[derive(Default, Deserialize)]
struct Answer {
    properties: Vec<Vec<WrittenType>>,
    parameters: Vec<Option<Annotation>>,
    results: Vec<Option<Annotation>>,
    others: Vec<Option<Annotation>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct WrittenType {
    #[serde(flatten)]
    location: Location,
    address: Option<String>,
    needs_parentheses: bool,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "camelCase")]
struct Annotation {
    /// The declared name, with its `?` if it has one. For a type argument, this is what is called, and
    /// for a result the signature up to its `)`.
    name: Location,
    statement: Location,
    /// The text to write after the name, such as `: string`.
    text: String,
    needs_parentheses: bool,
    imports: Vec<Insertion>,
    /// A parameter's type without `null` and `undefined`, to try if its function cannot take those.
    fallback: Option<Box<Annotation>>,
    /// For a fallback, the arguments that do not fit it.
    #[serde(default)]
    nullable_arguments: Vec<Location>,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Insertion {
    at: Location,
    text: String,
}

/// Where the API cannot be had, there is no offer, and the errors are marked.
pub fn offers(attempt: &Attempt, overlay: &Overlay, errors: &Errors, attribution: &Attribution) -> Vec<Offer> {
    let (engine, mut by_config) = (attempt.engine, BTreeMap::<&str, [Vec<&ErrorId>; LISTS]>::new());
    for (id, error) in
        errors.iter().filter(|(id, _)| matches!(Language::of(&id.file), Some(Language::TypeScript | Language::Tsx)))
    {
        let list = match attribution.flag(id).name() {
            _ if id.number().is_some_and(|code| UNTYPED_PARAMETER.contains(&code)) => PARAMETERS,
            _ if id.number() == Some(UNTYPED_RESULT) => RESULTS,
            "exactOptionalPropertyTypes" => ASSIGNMENTS,
            _ if error.message.contains("parameter of type 'null | undefined'") => PARAMETERS,
            _ if is_about_untyped_variable(id, &error.message) => VARIABLES,
            _ => continue,
        };
        engine.config_of(&id.file).into_iter().for_each(|config| by_config.entry(config).or_default()[list].push(id));
    }
    let answers = engine.checks.in_turns(Vec::from_iter(by_config), |(config, asked)| {
        let question = |locator: &Locator| {
            let [assignments, parameters, results, others] = asked
                .each_ref()
                .map(|ids| Vec::from_iter(ids.iter().map(|id| locator.locate(&id.file, id.offset..id.offset))));
            let published = engine.checks.files_of(config).filter(|file| is_in_library(engine, file));
            let published = Vec::from_iter(published.map(|file| locator.mirror.path(file)));
            let has_other_users = !published.is_empty() || !engine.checks.downstream_of(config).is_empty();
            Question { assignments, parameters, results, others, published, has_other_users }
        };
        let answer: Answer = engine.infer(overlay, config, SCRIPT, question);
        (asked, answer)
    });

    let written = answers.iter().flat_map(|(_, answer)| answer.properties.iter().flatten());
    attempt.built.look_up(engine, overlay, written.map(|it| (&it.location, &it.address)));
    let mut properties: BTreeMap<(Location, bool), Vec<ErrorId>> = BTreeMap::new();
    let mut annotations: BTreeMap<(Annotation, Repair), Vec<ErrorId>> = BTreeMap::new();
    for ([assignments, parameters, results, others], answer) in answers {
        for (id, types) in assignments.into_iter().zip(answer.properties) {
            for WrittenType { location, address, needs_parentheses } in types {
                if let Some(location) = attempt.built.locate(engine, overlay, &location, &address) {
                    properties.entry((location, needs_parentheses)).or_default().push(id.clone());
                }
            }
        }
        for (ids, found, repair) in [
            (parameters, answer.parameters, PARAMETER_TYPE),
            (results, answer.results, RETURN_TYPE),
            (others, answer.others, VARIABLE_TYPE),
        ] {
            let found = ids.into_iter().zip(found).filter_map(|(id, annotation)| Some((id, annotation?)));
            for (id, annotation) in found {
                let repair = if annotation.text.starts_with('<') { TYPE_ARGUMENT } else { repair };
                annotations.entry((annotation, repair)).or_default().push(id.clone());
            }
        }
    }
    let widened = properties.into_iter().map(|((Location { file, start, end }, needs_parentheses), errors)| {
        Offer::repair(&file, OR_UNDEFINED, widen(start..end, "undefined", needs_parentheses), start..end, errors)
    });
    let annotated = annotations.into_iter().flat_map(|((mut annotation, repair), errors)| {
        let fallback = annotation.fallback.take().and_then(|it| fallback(attempt, overlay, *it, errors.clone()));
        annotate(engine, overlay, annotation, repair, errors).into_iter().chain(fallback)
    });
    widened.chain(annotated).collect()
}

/// There is no offer unless the errors that it brings are few, are due to this patch's strictNullChecks, and can be suppressed.
fn fallback(attempt: &Attempt, overlay: &Overlay, annotation: Annotation, errors: Vec<ErrorId>) -> Option<Offer> {
    let start = |it: &Location| Some(ErrorId::at(&it.file, attempt.engine.original_range(overlay, it)?.start));
    let uncovers: Vec<ErrorId> = annotation.nullable_arguments.iter().map(start).collect::<Option<_>>()?;
    let most = if attempt.context.options.allows_non_null { MOST_ASSERTED_ARGUMENTS } else { 1 };
    let is_worthwhile = attempt.patch.gained().contains(Flag::STRICT_NULL_CHECKS)
        && uncovers.len() <= most
        && uncovers.iter().all(|id| attempt.obstacle_at(id).is_none());
    if !is_worthwhile {
        return None;
    }
    Some(Offer { uncovers, ..annotate(attempt.engine, overlay, annotation, PARAMETER_TYPE, errors)? })
}

/// Many applications have a name and are not private, but nothing can import them.
fn is_in_library(engine: &Engine, file: &str) -> bool {
    const ENTRIES: [&str; 6] = ["exports", "main", "module", "types", "typings", "files"];
    engine.publisher(file).is_some_and(|package| ENTRIES.iter().any(|key| package.json.get(key).is_some()))
}

/// Whether the error may come from a lookup table, or from something that starts with a placeholder.
fn is_about_untyped_variable(id: &ErrorId, message: &str) -> bool {
    const SIGNS: [&str; 8] =
        ["never", "'null'", "type 'undefined'", "type '{}'", "<null>", "<undefined>", "=> null'", "=> undefined'"];
    matches!(id.number(), Some(7005 | 7008 | 7034 | 7053)) || SIGNS.iter().any(|sign| message.contains(sign))
}

fn annotate(
    engine: &Engine,
    overlay: &Overlay,
    annotation: Annotation,
    repair: Repair,
    errors: Vec<ErrorId>,
) -> Option<Offer> {
    let Annotation { name, statement, text, needs_parentheses, imports, .. } = annotation;
    let (range, source) = (engine.original_range(overlay, &name)?, engine.source(&name.file)?);
    // A file without any string follows the habit of the project.
    let others =
        engine.report.files.iter().filter(|file| file.is_source()).filter_map(|file| engine.source(&file.path));
    let with_string = [source.clone()].into_iter().chain(others).find(|it| it.text().contains(['"', '\'']));
    let quote = usual_quote(with_string.as_ref().unwrap_or(&source).text());
    let in_style = |text: String| {
        let text = if text.contains(['\'', '\\']) { text } else { text.replace('"', &quote.to_string()) };
        text.replace('\n', newline_at(source.text(), range.end))
    };
    let text = in_style(text);
    let mut edits = match needs_parentheses {
        true => vec![Edit::insert(range.end, text + ")"), Edit::insert(range.start, "(")],
        false => vec![Edit::insert(range.end, text)],
    };
    for Insertion { at, text } in imports {
        edits.push(Edit::insert(engine.original_range(overlay, &at)?.start, in_style(text)));
    }
    Some(Offer::repair(&name.file, repair, edits, engine.original_range(overlay, &statement)?, errors))
}
