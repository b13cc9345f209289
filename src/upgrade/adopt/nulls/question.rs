//! Asks the compiler's API where `null` and `undefined` flow, and keeps the answers in the offsets of the files on disk.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::compiler::{Module, modules};
use crate::syntax::{Language, is_declaration_file};
use crate::trial::{ErrorId, Location, Locator, Overlay};
use crate::upgrade::adopt::attempt::Attempt;
use crate::upgrade::causes::ScriptError;
use crate::upgrade::slot::{Nulls, Slot};

const SCRIPT: &[Module] = modules![
    "upgrade/adopt/nulls/question.mjs",
    "upgrade/adopt/nulls/callbacks.mjs",
    "upgrade/adopt/nulls/flows.mjs",
    "upgrade/adopt/nulls/nested.mjs",
    "upgrade/adopt/nulls/null-tests.mjs",
    "upgrade/adopt/scripts/type-text.mjs",
    "upgrade/scripts/addresses.mjs",
    "upgrade/scripts/declarations.mjs",
    "upgrade/scripts/error-values.mjs",
    "upgrade/scripts/slot-forms.mjs",
    "upgrade/scripts/slots.mjs",
];
/// Neighbouring files use the same types, so they go to the same worker.
const FILES_PER_SHARE: usize = 16;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum FlowKind {
    /// It is an error unless the target takes the value.
    Value,
    /// The same holds for `null` or `undefined` itself.
    Literal,
    /// A variable without an annotation takes its type from such a value.
    Initializer,
    /// A field or a variable without a value, or a lookup by index. It counts only where the code tests for it.
    Unassigned,
    /// A method gets what its base method gets. The compiler does not insist on that.
    Override,
    /// A property is deleted, and so should be optional.
    Deletion,
}

#[derive(Deserialize)]
pub struct Flow<Id> {
    pub value: Location,
    /// The type argument or the property of the value that may be null. It is empty for the value itself.
    #[serde(default)]
    pub part: String,
    pub kind: FlowKind,
    pub nulls: Nulls,
    pub origins: Vec<Id>,
    pub targets: Vec<Id>,
}

impl Flow<Location> {
    /// Identifies the flow in every overlay.
    pub fn id(&self) -> (Location, String) {
        (self.value.clone(), self.part.clone())
    }
}

/// A value that an error is about.
#[derive(Deserialize)]
pub struct Use<Id> {
    pub value: Location,
    pub origins: Vec<Id>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Question {
    /// The files whose flows are wanted.
    files: Vec<String>,
    wants_tests: bool,
    open_ends: Vec<Location>,
    errors: Vec<ScriptError>,
}

/// The numbers are indices of `slots`.
#[derive(Default, Deserialize)]
struct Answer {
    slots: Vec<Slot>,
    flows: Vec<Flow<usize>>,
    tested: Vec<usize>,
    errors: Vec<Vec<Use<usize>>>,
}

/// Here a location counts bytes of the file on disk, and identifies a slot in every overlay.
#[derive(Default)]
pub struct Facts {
    pub slots: BTreeMap<Location, Slot>,
    pub flows: Vec<Flow<Location>>,
    pub tested: BTreeSet<Location>,
    pub uses: BTreeMap<ErrorId, Vec<Use<Location>>>,
}

pub enum Topic<'a> {
    /// The errors are those of functions that can end without `return`.
    Flows {
        open_ends: &'a [&'a ErrorId],
        wants_tests: bool,
    },
    Errors(&'a [&'a ErrorId]),
}

pub fn ask(attempt: &Attempt, overlay: &Overlay, topic: &Topic) -> Facts {
    let (engine, mut facts) = (attempt.engine, Facts::default());
    let is_script = |file: &&str| {
        matches!(Language::of(file), Some(Language::TypeScript | Language::Tsx)) && !is_declaration_file(file)
    };
    // With fewer configs than jobs, the workers share out the files of each.
    let configs = attempt.patch.raised();
    let shares = if let Topic::Flows { .. } = topic { (engine.checks.jobs() / configs.len().max(1)).max(1) } else { 1 };
    let of_config = |(config, share): (&str, usize)| {
        let is_own = |file: &&str| engine.config_of(file) == Some(config);
        let own = |ids: &[&ErrorId]| Vec::from_iter(ids.iter().filter(|id| is_own(&&*id.file)).map(|id| (*id).clone()));
        let (files, wants_tests, open_ends, errors) = match topic {
            Topic::Flows { open_ends, wants_tests } => {
                let files = engine.report.files.iter().map(|file| &*file.path).filter(is_own).filter(is_script);
                let files = Vec::from_iter(files);
                let files = files.chunks(FILES_PER_SHARE).skip(share).step_by(shares).flatten().copied().collect();
                (files, *wants_tests, if share == 0 { own(open_ends) } else { Vec::new() }, Vec::new())
            }
            Topic::Errors(ids) => (Vec::new(), false, Vec::new(), own(ids)),
        };
        let question = |locator: &Locator| Question {
            files: files.iter().map(|file| locator.mirror.path(file)).collect(),
            wants_tests,
            open_ends: open_ends.iter().map(|id| locator.locate(&id.file, id.offset..id.offset)).collect(),
            errors: errors.iter().map(|id| ScriptError::new(locator, id)).collect(),
        };
        let is_needed = !(files.is_empty() && errors.is_empty());
        let answer = if is_needed { engine.infer(overlay, config, SCRIPT, question) } else { Answer::default() };
        (errors, answer)
    };
    let parts = configs.iter().flat_map(|config| (0..shares).map(move |share| (*config, share)));
    let answers = engine.checks.in_turns(parts.collect(), of_config);
    let slots = answers.iter().flat_map(|(_, answer)| &answer.slots);
    attempt.built.look_up(engine, overlay, slots.map(|slot| (&slot.location, &slot.address)));
    let original =
        |location: &Location| engine.original_location(overlay, location).unwrap_or_else(|| location.clone());
    let on_disk = |slot: &Slot| {
        let source = attempt.built.get(engine, &slot.location, &slot.address);
        source.unwrap_or_else(|| Slot { location: original(&slot.location), ..slot.clone() })
    };
    for (errors, answer) in answers {
        let slots = Vec::from_iter(answer.slots.iter().map(on_disk));
        let named =
            |indices: &[usize]| Vec::from_iter(indices.iter().filter_map(|at| Some(slots.get(*at)?.location.clone())));
        let flow = |it: &Flow<usize>| Flow {
            value: original(&it.value),
            part: it.part.clone(),
            kind: it.kind,
            nulls: it.nulls,
            origins: named(&it.origins),
            targets: named(&it.targets),
        };
        let uses = |all: &Vec<Use<usize>>| {
            all.iter().map(|it| Use { value: original(&it.value), origins: named(&it.origins) }).collect()
        };
        facts.flows.extend(answer.flows.iter().map(flow));
        facts.tested.extend(named(&answer.tested));
        facts.uses.extend(errors.into_iter().zip(answer.errors.iter().map(uses)));
        facts.slots.extend(slots.into_iter().map(|slot| (slot.location.clone(), slot)));
    }
    facts
}
