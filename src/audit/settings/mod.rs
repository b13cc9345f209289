//! Finds and reads `tsharden.json`.

mod accepted;
mod keys;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use accepted::{Acceptance, LossKind};
use keys::{Key, PatternLists};
use serde_json::Value;

use crate::rules::{AdviceRule, Rule};
use crate::support::{Error, Result};
use crate::tree::{Tree, path};
use crate::tsconfig::document::Document;
use crate::tsconfig::{Flag, FlagSet};
use crate::workspace::Patterns;

pub const FILE_NAME: &str = "tsharden.json";

#[derive(Clone, Default)]
pub struct Settings {
    pub file: Option<String>,
    pub preset: Option<String>,
    pub min_score: Option<f64>,
    pub min_coverage: Option<f64>,
    pub ratchet: FlagSet,
    pub checks_markers: bool,
    pub accepted: Vec<Acceptance>,
    /// The declined flags, each with its reason.
    pub declined: BTreeMap<Flag, String>,
    pub fail_on: Option<Vec<Rule>>,
    pub patterns: Arc<Patterns>,
    pub unwanted_advice: Vec<AdviceRule>,
    /// The file's JSON as it was written, so that a saved report can include it.
    pub text: Value,
}

impl Settings {
    /// Reads the nearest settings from `folder` up to `top`, or returns the defaults. `show` formats a path for an
    /// error.
    pub fn find(tree: &dyn Tree, folder: &str, top: &str, show: &dyn Fn(&str) -> String) -> Result<Self> {
        let Some(parent) = path::ancestors_within(folder, top).find(|above| tree.has_entry(above, FILE_NAME)) else {
            return Ok(Self::default());
        };
        let file = path::child(parent, FILE_NAME);
        let text = tree.read_text(&file).map_err(|error| {
            Error::new(format!("cannot read {}", show(&file)), "Make it readable, or remove it.").because(error)
        })?;
        Self::parse(&file, &text, &show(&file))
    }

    /// Parses the settings. `shown` is the file's name in errors.
    pub fn parse(file: &str, text: &str, shown: &str) -> Result<Self> {
        let at_line = |line: u32, error: Error| error.within(format!("{shown}:{line}"));
        let document = Document::parse(text).map_err(|error| {
            at_line(error.line, Error::new(error.message, "Fix the JSON. Comments and trailing commas are fine."))
        })?;
        let mut settings = Self { file: Some(file.to_owned()), ..Self::default() };
        let mut patterns = PatternLists::new();
        // The version is read first. If the format is newer, that is a better error than an unknown key.
        for property in document.get("version").into_iter().chain(&document.properties) {
            let read = if document.get(&property.name).is_some_and(|last| !std::ptr::eq(last, property)) {
                Err(Error::new(format!("`{}` is given twice", property.name), "Merge the two."))
            } else {
                Key::named(&property.name).and_then(|key| key.read(&property.value, &mut settings, &mut patterns))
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

    /// Whether `check` runs the compiler. It then always checks the markers.
    pub fn runs_compiler(&self) -> bool {
        self.checks_markers || !self.ratchet.is_empty()
    }

    pub fn wants(&self, rule: AdviceRule) -> bool {
        !self.unwanted_advice.contains(&rule)
    }

    /// Returns the reason if a flag is declined. Declining `strict` declines all its members.
    pub fn declines(&self, flag: Flag) -> Option<&str> {
        let through_strict = || self.declined.get(&Flag::STRICT).filter(|_| flag.is_strict_member());
        self.declined.get(&flag).or_else(through_strict).map(String::as_str)
    }
}
