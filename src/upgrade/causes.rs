//! Ranks the declarations that errors about `null` and `undefined` come from, so that a team knows what to fix first.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::built::BuiltSources;
use crate::compiler::{Module, Trial, modules};
use crate::trial::{Engine, ErrorId, Location, Locator, Overlay};

const SCRIPT: &[Module] = modules![
    "upgrade/scripts/causes.mjs",
    "upgrade/scripts/addresses.mjs",
    "upgrade/scripts/declarations.mjs",
    "upgrade/scripts/error-values.mjs",
    "upgrade/scripts/slots.mjs"
];
const MOST_CAUSES: usize = 10;

pub struct Cause {
    pub errors: usize,
    pub name: String,
    pub file: String,
    pub line: u32,
}

/// An error as a script sees it.
#[derive(Serialize)]
pub(super) struct ScriptError {
    #[serde(flatten)]
    location: Location,
    code: u32,
}

impl ScriptError {
    pub fn new(locator: &Locator, id: &ErrorId) -> Self {
        Self { location: locator.locate(&id.file, id.offset..id.offset), code: id.number().unwrap_or(0) }
    }
}

#[derive(Deserialize)]
struct Declared {
    #[serde(flatten)]
    location: Location,
    address: Option<String>,
    name: String,
}

/// Where a type parameter is expected, the compiler names only the alias that holds null.
pub(super) fn mentions_null(message: &str) -> bool {
    ["undefined", "null", "could be instantiated with an arbitrary type"].iter().any(|words| message.contains(words))
}

/// Takes each error with its message. Gives the declarations that cause more than one, the worst first.
pub(super) fn rank<'e>(
    engine: &Engine,
    overlay: &Overlay,
    trial: &Trial,
    errors: impl Iterator<Item = (&'e ErrorId, &'e str)>,
) -> Vec<Cause> {
    let mut by_config: BTreeMap<&str, Vec<&ErrorId>> = BTreeMap::new();
    for (id, _) in errors.filter(|(_, message)| mentions_null(message)) {
        engine.config_of(&id.file).into_iter().for_each(|config| by_config.entry(config).or_default().push(id));
    }
    by_config.retain(|_, ids| ids.len() > 1);
    let answers = engine.checks.in_turns(Vec::from_iter(by_config), |(config, ids)| -> Vec<Option<Declared>> {
        let question = |locator: &Locator| Vec::from_iter(ids.iter().map(|id| ScriptError::new(locator, id)));
        engine.ask(overlay, trial, config, SCRIPT, question).unwrap_or_default()
    });
    let (declared, built) = (Vec::from_iter(answers.into_iter().flatten().flatten()), BuiltSources::default());
    built.look_up(engine, overlay, declared.iter().map(|it| (&it.location, &it.address)));
    let mut counts: BTreeMap<(Location, String), usize> = BTreeMap::new();
    for Declared { location, address, name } in declared {
        if let Some(location) = built.locate(engine, overlay, &location, &address) {
            *counts.entry((location, name)).or_default() += 1;
        }
    }
    let mut ranked = Vec::from_iter(counts.into_iter().filter(|(_, count)| *count > 1));
    ranked.sort_by_key(|(_, count)| Reverse(*count));
    let cause = |((location, name), errors): ((Location, String), usize)| Cause {
        errors,
        name,
        line: engine.line_of(&location.file, location.start),
        file: location.file,
    };
    ranked.into_iter().take(MOST_CAUSES).map(cause).collect()
}
