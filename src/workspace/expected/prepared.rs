//! What `nitro prepare` and `wxt prepare` would write. Only their defaults are recorded.

use super::edits::script;
use super::static_value::{NotStatic, StaticValue};
use super::table::{Files, Recording};
use crate::tree::Tree;

const NITRO: [&str; 6] = ["typescript", "extends", "rootDir", "srcDir", "buildDir", "hooks.types:extend"];
const WXT: [&str; 3] = ["root", "hooks.prepare", "hooks.prepare:types"];

pub fn nitro(tree: &dyn Tree, app: &str, facts: Recording) -> Result<Files, NotStatic> {
    by_default(tree, app, "nitro.config", &NITRO, facts)
}

pub fn wxt(tree: &dyn Tree, app: &str, facts: Recording) -> Result<Files, NotStatic> {
    by_default(tree, app, "wxt.config", &WXT, facts)
}

fn by_default(
    tree: &dyn Tree,
    app: &str,
    stem: &str,
    unrecorded: &[&str],
    facts: Recording,
) -> Result<Files, NotStatic> {
    let config = script(tree, app, stem)?.map(|(text, language)| StaticValue::default_export(&text, language));
    let is_default = config.is_none_or(|config| unrecorded.iter().all(|key| config.get(key).is_absent()));
    is_default.then_some(facts.files).ok_or(NotStatic)
}
