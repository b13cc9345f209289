//! `tsharden.json`.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::Value;

use crate::rules::AdviceRule;
use crate::rules::Rule;
use crate::support::{Error, Result, words};
use crate::tree::{Tree, path};
use crate::tsconfig::Flag;
use crate::tsconfig::document::{Document, Property};
use crate::workspace::Patterns;

const FILE_NAME: &str = "tsharden.json";
const FORMAT_VERSION: u64 = 1;
const PATTERN_KEYS: [&str; 4] = ["ignore", "test", "generated", "source"];
const OTHER_KEYS: [&str; 7] = ["$schema", "version", "preset", "minScore", "declined", "failOn", "advice"];

#[derive(Default)]
pub struct Settings {
    pub file: Option<String>,
    pub preset: Option<String>,
    pub min_score: Option<f64>,
    /// Each flag with its reason.
    pub declined: BTreeMap<Flag, String>,
    pub fail_on: Option<Vec<Rule>>,
    pub patterns: Arc<Patterns>,
    unwanted_advice: Vec<AdviceRule>,
    /// The file as it was written, so that a saved report can carry it.
    pub text: Value,
}

impl Settings {
    /// The nearest settings from `folder` up to `top`, or the defaults. `show` writes a path for an error.
    pub fn find(tree: &dyn Tree, folder: &str, top: &str, show: &dyn Fn(&str) -> String) -> Result<Self> {
        let Some(holder) = path::ancestors_within(folder, top).find(|above| tree.has_entry(above, FILE_NAME)) else {
            return Ok(Self::default());
        };
        let file = path::child(holder, FILE_NAME);
        let text = tree.read_text(&file).map_err(|error| {
            Error::new(format!("cannot read {}", show(&file)), "Make it readable, or remove it.").because(error)
        })?;
        Self::parse(&file, &text, &show(&file))
    }

    /// `shown` names the file in an error.
    pub fn parse(file: &str, text: &str, shown: &str) -> Result<Self> {
        let at_line = |line: u32, error: Error| error.within(format!("{shown}:{line}"));
        let document = Document::parse(text).map_err(|error| {
            at_line(error.line, Error::new(error.message, "Fix the JSON. Comments and trailing commas are fine."))
        })?;
        let mut settings = Self { file: Some(file.to_owned()), ..Self::default() };
        let mut patterns: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        // A newer format may have keys that this release lacks, and the version is then the better complaint.
        for property in document.get("version").into_iter().chain(&document.properties) {
            let read = if document.get(&property.name).is_some_and(|last| !std::ptr::eq(last, property)) {
                Err(Error::new(format!("`{}` is given twice", property.name), "Merge the two."))
            } else if PATTERN_KEYS.contains(&&*property.name) {
                texts(property).map(|written| drop(patterns.insert(&property.name, written)))
            } else {
                settings.read(property)
            };
            read.map_err(|error| at_line(property.line, error))?;
        }
        let compiled = Patterns::new(path::folder_of(file), |key| patterns.get(key).map_or(&[], Vec::as_slice));
        settings.patterns = Arc::new(compiled.map_err(|(key, cause)| {
            let error = Error::new(format!("`{key}`: {cause}"), "Patterns are written as in .gitignore.");
            at_line(document.get(key).map_or(1, |property| property.line), error)
        })?);
        settings.text = document.properties.into_iter().map(|property| (property.name, property.value)).collect();
        Ok(settings)
    }

    fn read(&mut self, property: &Property) -> Result<()> {
        let value = &property.value;
        match &*property.name {
            "$schema" => {}
            "version" => match value.as_u64() {
                Some(1..=FORMAT_VERSION) => {}
                Some(newer @ 2..) => {
                    let cause =
                        format!("format version {newer} is newer than this release, which reads {FORMAT_VERSION}");
                    return Err(Error::new(cause, "Upgrade tsharden."));
                }
                _ => return Err(expected(property, "a format version", "1")),
            },
            "preset" => {
                self.preset =
                    Some(value.as_str().ok_or_else(|| expected(property, "a string", "\"strict\""))?.to_owned())
            }
            "minScore" => {
                let score = value.as_f64().filter(|score| (0.0..=100.0).contains(score));
                self.min_score = Some(score.ok_or_else(|| expected(property, "a number from 0 to 100", "75"))?);
            }
            "declined" => {
                let wrong = || {
                    expected(property, "flags, each with a reason", r#"{ "noImplicitOverride": "no classes here" }"#)
                };
                for (name, reason) in value.as_object().ok_or_else(wrong)? {
                    let reason = reason.as_str().filter(|reason| !reason.trim().is_empty()).ok_or_else(wrong)?;
                    self.declined.insert(Flag::parse(name)?, reason.to_owned());
                }
            }
            "failOn" => self.fail_on = Some(texts(property)?.iter().map(|id| Rule::parse(id)).collect::<Result<_>>()?),
            "advice" => {
                let wrong =
                    || expected(property, "rules, each with true or false", r#"{ "missing-return-type": false }"#);
                for (id, is_wanted) in value.as_object().ok_or_else(wrong)? {
                    let rule = AdviceRule::named(id).ok_or_else(|| {
                        let guess = words::did_you_mean(id, AdviceRule::all().map(AdviceRule::id));
                        Error::new(
                            format!("there is no advice named `{id}`"),
                            guess + "`tsharden explain` lists it all.",
                        )
                    })?;
                    self.unwanted_advice.extend((!is_wanted.as_bool().ok_or_else(wrong)?).then_some(rule));
                }
            }
            "weights" => {
                return Err(Error::new(
                    "unknown key `weights`",
                    "Weights are fixed, so that grades compare. Remove the key.",
                ));
            }
            unknown => {
                let known = PATTERN_KEYS.into_iter().chain(OTHER_KEYS);
                let all = known.clone().collect::<Vec<_>>().join(", ");
                return Err(Error::new(
                    format!("unknown key `{unknown}`"),
                    words::did_you_mean(unknown, known) + &format!("The keys are {all}."),
                ));
            }
        }
        Ok(())
    }

    pub fn wants(&self, rule: AdviceRule) -> bool {
        !self.unwanted_advice.contains(&rule)
    }

    /// A declined `strict` stands for its members.
    pub fn declines(&self, flag: Flag) -> Option<&str> {
        let through_strict = || self.declined.get(&Flag::STRICT).filter(|_| flag.is_strict_member());
        self.declined.get(&flag).or_else(through_strict).map(String::as_str)
    }
}

fn texts(property: &Property) -> Result<Vec<String>> {
    let entries =
        property.value.as_array().and_then(|all| all.iter().map(|entry| entry.as_str().map(str::to_owned)).collect());
    entries.ok_or_else(|| expected(property, "an array of strings", "[\"…\"]"))
}

fn expected(property: &Property, kind: &str, example: &str) -> Error {
    Error::new(format!("`{}` must be {kind}", property.name), format!("Write it as \"{}\": {example}.", property.name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_published_schema_has_the_same_keys_and_names() {
        let schema: Value = serde_json::from_str(include_str!("../../schema/tsharden.schema.json")).unwrap();
        let sorted = |names: Vec<&str>| names.into_iter().map(str::to_owned).collect::<std::collections::BTreeSet<_>>();
        let keys = |object: &Value| sorted(object.as_object().unwrap().keys().map(String::as_str).collect());
        let listed = |list: &Value| sorted(crate::tsconfig::document::strings(&list["enum"]).collect());
        let properties = &schema["properties"];
        assert_eq!(keys(properties), sorted(PATTERN_KEYS.into_iter().chain(OTHER_KEYS).collect()));
        assert_eq!(
            listed(&properties["advice"]["propertyNames"]),
            sorted(AdviceRule::all().map(AdviceRule::id).collect())
        );
        assert_eq!(listed(&properties["failOn"]["items"]), sorted(Rule::all().map(Rule::id).collect()));
        assert_eq!(listed(&properties["declined"]["propertyNames"]), sorted(Flag::all().map(Flag::name).collect()));
    }
}
