//! Applies a framework's settings to its recorded configs.

use serde_json::Value;

use super::static_value::{NotStatic, StaticValue};
use crate::syntax::Language;
use crate::tree::{Tree, path};

/// Reads the config file that has this name and a script's extension. It returns `None` if there is no such file.
pub fn script(tree: &dyn Tree, folder: &str, stem: &str) -> Result<Option<(String, Language)>, NotStatic> {
    let names =
        ["js", "ts", "mjs", "mts", "cjs", "cts"].map(|extension| path::join(folder, &format!("{stem}.{extension}")));
    let read = |file: &String| tree.read_text(file).ok().zip(Language::of(file)).ok_or(NotStatic);
    names.iter().find(|file| tree.is_file(file)).map(read).transpose()
}

/// Evaluates the default export of the config that [`script`] finds.
pub fn settings(tree: &dyn Tree, folder: &str, stem: &str) -> Result<Option<StaticValue>, NotStatic> {
    Ok(script(tree, folder, stem)?.map(|(text, language)| StaticValue::default_export(&text, language)))
}

/// Converts a setting's path, which is relative to the app's folder, to be relative to a generated folder directly
/// inside it.
pub fn seen_from_output(setting: &StaticValue) -> Result<Option<String>, NotStatic> {
    match setting.json()? {
        Value::Null => Ok(None),
        Value::String(written) if !written.starts_with(['/', '~', '@']) => {
            let parts = path::segments(&written).filter(|segment| *segment != ".");
            Ok(Some(std::iter::once("..").chain(parts).collect::<Vec<_>>().join("/")))
        }
        _ => Err(NotStatic),
    }
}

/// Moves every pattern and path from the folder `from` to the folder `to`.
pub fn relocate(config: &mut Value, from: &str, to: &str) {
    match config {
        Value::String(text) => {
            if let Some(below) = path::below(from, text) {
                *text = if below.is_empty() { to.to_owned() } else { path::child(to, below) };
            }
        }
        Value::Array(items) => items.iter_mut().for_each(|item| relocate(item, from, to)),
        Value::Object(entries) => entries.values_mut().for_each(|value| relocate(value, from, to)),
        _ => {}
    }
}

pub fn append(list: &mut Value, more: impl IntoIterator<Item = Value>) {
    let all: Vec<Value> = list.as_array().into_iter().flatten().cloned().chain(more).collect();
    if !all.is_empty() {
        *list = all.into();
    }
}
