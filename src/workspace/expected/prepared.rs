//! What `nitro prepare` and `wxt prepare` would write. Only their defaults are recorded.

use super::edits::settings;
use super::static_value::NotStatic;
use super::table::{Files, Recording};
use crate::tree::Tree;

/// The name of a tool's config, and the settings in it that change the generated files.
type Tool = (&'static str, &'static [&'static str]);

pub const NITRO: Tool =
    ("nitro.config", &["typescript", "extends", "rootDir", "srcDir", "buildDir", "hooks.types:extend"]);
pub const WXT: Tool = ("wxt.config", &["root", "hooks.prepare", "hooks.prepare:types"]);

pub fn generate(tree: &dyn Tree, app: &str, (stem, unrecorded): Tool, facts: Recording) -> Result<Files, NotStatic> {
    let config = settings(tree, app, stem)?;
    let is_default = config.is_none_or(|config| unrecorded.iter().all(|key| config.get(key).is_absent()));
    is_default.then_some(facts.files).ok_or(NotStatic)
}
