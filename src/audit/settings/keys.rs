//! The keys of `tsharden.json`. One table reads them and generates their schema.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{Acceptance, Settings};
use crate::rules::{AdviceRule, Rule};
use crate::support::{Error, Result, words};
use crate::tsconfig::Flag;

pub const FORMAT_VERSION: u64 = 1;

/// The lists of patterns as they are written, keyed by their name in the settings.
pub type PatternLists = BTreeMap<&'static str, Vec<String>>;

pub struct Key {
    pub name: &'static str,
    pub kind: Kind,
    #[cfg_attr(not(test), expect(dead_code, reason = "only the schema has it"))]
    pub description: &'static str,
}

pub enum Kind {
    Unread,
    Version,
    Preset,
    Patterns,
    Percentage(fn(&mut Settings) -> &mut Option<f64>),
    Switch(fn(&mut Settings) -> &mut bool),
    DeclinedFlags,
    Rules,
    Flags,
    Acceptances,
    AdviceSwitches,
}

const fn key(name: &'static str, kind: Kind, description: &'static str) -> Key {
    Key { name, kind, description }
}

pub const KEYS: &[Key] = &[
    key("ignore", Kind::Patterns, "Files to leave out. Their number is shown beside the grade."),
    key("test", Kind::Patterns, "More files to count as tests."),
    key("generated", Kind::Patterns, "More files to count as generated."),
    key("source", Kind::Patterns, "Files that are source, whatever their path or header suggests."),
    key("$schema", Kind::Unread, "For editors."),
    key("version", Kind::Version, "The format of this file."),
    key("preset", Kind::Preset, "The flags to grade against: a built-in preset, or the path of a tsconfig file."),
    key("minScore", Kind::Percentage(|it| &mut it.min_score), "`audit` exits 1 below this score."),
    key(
        "minCoverage",
        Kind::Percentage(|it| &mut it.min_coverage),
        "`audit --types` exits 1 below this type coverage.",
    ),
    key(
        "declined",
        Kind::DeclinedFlags,
        "Flags that the project does not want, each with its reason. tsharden never turns them on.",
    ),
    key("failOn", Kind::Rules, "The rules whose new hatches fail `check`."),
    key(
        "ratchet",
        Kind::Flags,
        "Flags that are still off. `check` runs the compiler with them on, and fails on new errors.",
    ),
    key(
        "checkMarkers",
        Kind::Switch(|it| &mut it.checks_markers),
        "Makes `check` run the compiler, and fail on a new error that a marker hides but does not name.",
    ),
    key("accept", Kind::Acceptances, "Failures of `check` that are intended, each with its reason."),
    key("advice", Kind::AdviceSwitches, "Turns advice rules off or on."),
];

impl Key {
    pub fn named(name: &str) -> Result<&'static Self> {
        KEYS.iter().find(|key| key.name == name).ok_or_else(|| {
            let known: Vec<&str> = KEYS.iter().map(|key| key.name).collect();
            let next_step = match name {
                "weights" => "Weights are fixed, so that grades can be compared. Remove the key.".to_owned(),
                _ => words::did_you_mean(name, known.clone()) + &format!("The keys are {}.", known.join(", ")),
            };
            Error::new(format!("unknown key `{name}`"), next_step)
        })
    }

    /// Reads the key's value. Patterns are kept apart, because they are compiled together once all are read.
    pub fn read(&self, value: &Value, into: &mut Settings, patterns: &mut PatternLists) -> Result<()> {
        match self.kind {
            Kind::Unread => {}
            Kind::Version => match value.as_u64() {
                Some(1..=FORMAT_VERSION) => {}
                Some(newer @ 2..) => {
                    let cause =
                        format!("format version {newer} is newer than this release, which reads {FORMAT_VERSION}");
                    return Err(Error::new(cause, "Upgrade tsharden."));
                }
                _ => return Err(self.must_be("a format version", "1")),
            },
            Kind::Preset => {
                into.preset = Some(value.as_str().ok_or_else(|| self.must_be("a string", "\"strict\""))?.to_owned())
            }
            Kind::Patterns => _ = patterns.insert(self.name, self.texts(value)?),
            Kind::Percentage(field) => {
                let number = value.as_f64().filter(|number| (0.0..=100.0).contains(number));
                *field(into) = Some(number.ok_or_else(|| self.must_be("a number from 0 to 100", "75"))?);
            }
            Kind::Switch(field) => {
                *field(into) = value.as_bool().ok_or_else(|| self.must_be("true or false", "true"))?
            }
            Kind::DeclinedFlags => {
                let wrong =
                    || self.must_be("flags, each with a reason", r#"{ "noImplicitOverride": "no classes here" }"#);
                for (name, reason) in value.as_object().ok_or_else(wrong)? {
                    let reason = reason.as_str().filter(|reason| !reason.trim().is_empty()).ok_or_else(wrong)?;
                    into.declined.insert(Flag::parse(name)?, reason.to_owned());
                }
            }
            Kind::Rules => {
                into.fail_on = Some(self.texts(value)?.iter().map(|id| Rule::parse(id)).collect::<Result<_>>()?)
            }
            Kind::Flags => {
                into.ratchet = self.texts(value)?.iter().map(|name| Flag::parse(name)).collect::<Result<_>>()?
            }
            Kind::Acceptances => {
                let example = r#"{ "new-unchecked-code scripts": "run once, by hand" }"#;
                let wrong = || self.must_be("kinds and paths, each with a reason", example);
                for (key, reason) in value.as_object().ok_or_else(wrong)? {
                    let reason = reason.as_str().filter(|reason| !reason.trim().is_empty()).ok_or_else(wrong)?;
                    into.accepted.push(Acceptance::parse(key, reason)?);
                }
            }
            Kind::AdviceSwitches => {
                let wrong = || self.must_be("rules, each with true or false", r#"{ "missing-return-type": false }"#);
                for (id, is_wanted) in value.as_object().ok_or_else(wrong)? {
                    let rule = AdviceRule::named(id).ok_or_else(|| {
                        let guess = words::did_you_mean(id, AdviceRule::all().map(AdviceRule::id));
                        Error::new(
                            format!("there is no advice named `{id}`"),
                            guess + "`tsharden explain` lists the advice rules.",
                        )
                    })?;
                    into.unwanted_advice.extend((!is_wanted.as_bool().ok_or_else(wrong)?).then_some(rule));
                }
            }
        }
        Ok(())
    }

    fn texts(&self, value: &Value) -> Result<Vec<String>> {
        serde_json::from_value(value.clone()).map_err(|_| self.must_be("an array of strings", "[\"…\"]"))
    }

    fn must_be(&self, kind: &str, example: &str) -> Error {
        Error::new(format!("`{}` must be {kind}", self.name), format!("Write it as \"{}\": {example}.", self.name))
    }
}

#[test]
fn the_published_schema_is_current() {
    use schemars::json_schema;

    let flags: Vec<&str> = Flag::all().map(Flag::name).collect();
    let rules: Vec<&str> = Rule::all().map(Rule::id).collect();
    let advice: Vec<&str> = AdviceRule::all().map(AdviceRule::id).collect();
    let property = |key: &Key| {
        let mut schema = match key.kind {
            Kind::Unread => json_schema!({ "type": "string" }),
            Kind::Version => json_schema!({ "const": FORMAT_VERSION }),
            Kind::Preset => {
                json_schema!({ "type": "string", "default": "strict", "examples": ["recommended", "strict", "strictest"] })
            }
            Kind::Patterns => json_schema!({
                "type": "array",
                "items": { "type": "string", "description": "As in .gitignore, from this file's folder." },
            }),
            Kind::Percentage(_) => json_schema!({ "type": "number", "minimum": 0, "maximum": 100 }),
            Kind::Switch(_) => json_schema!({ "type": "boolean", "default": false }),
            Kind::DeclinedFlags => json_schema!({
                "type": "object",
                "propertyNames": { "enum": flags },
                "additionalProperties": { "type": "string", "pattern": "\\S" },
            }),
            Kind::Rules => json_schema!({ "type": "array", "items": { "enum": rules } }),
            Kind::Flags => json_schema!({ "type": "array", "items": { "enum": flags } }),
            Kind::Acceptances => json_schema!({
                "type": "object",
                "propertyNames": { "pattern": format!("^({}) .", super::LossKind::ALL.map(super::LossKind::id).join("|")) },
                "additionalProperties": { "type": "string", "pattern": "\\S" },
            }),
            Kind::AdviceSwitches => json_schema!({
                "type": "object",
                "propertyNames": { "enum": advice },
                "additionalProperties": { "type": "boolean" },
            }),
        };
        schema.insert("description".to_owned(), key.description.into());
        (key.name.to_owned(), schema.to_value())
    };
    let schema = json_schema!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "tsharden.json",
        "description": "Settings for tsharden. Every key is optional.",
        "type": "object",
        "additionalProperties": false,
        "allowComments": true,
        "allowTrailingCommas": true,
        "properties": KEYS.iter().map(property).collect::<serde_json::Map<_, _>>(),
    });
    crate::support::assert_generated("schema/tsharden.schema.json", &format!("{:#}\n", schema.to_value()));
}
