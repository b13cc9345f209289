//! `explain --format json`.

use schemars::JsonSchema;
use serde::Serialize;

use super::shared::SCHEMA_VERSION;
use crate::report::content::explain;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Document<'a> {
    schema_version: u32,
    topics: Vec<Topic<'a>>,
}

#[derive(Serialize, JsonSchema)]
struct Topic<'a> {
    name: &'a str,
    kind: &'a str,
    summary: &'a str,
    /// The topic's weight or points, and the presets that have it.
    facts: &'a str,
    why: &'a str,
    flagged: &'a str,
    instead: &'a str,
}

impl<'a> Document<'a> {
    pub fn of(topics: &'a [explain::Topic]) -> Self {
        let topics = topics.iter().map(|explain::Topic { name, section, facts, text, .. }| Topic {
            name,
            kind: section,
            summary: text.summary,
            facts,
            why: text.why,
            flagged: text.flagged,
            instead: text.instead,
        });
        Self { schema_version: SCHEMA_VERSION, topics: topics.collect() }
    }
}
