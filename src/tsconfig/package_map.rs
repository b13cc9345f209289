//! Resolves names through `exports`, `imports`, `typesVersions` and `paths`.

use std::ops::ControlFlow;

use serde_json::Value;

use super::Version;
use super::document::strings;

pub struct Conditions<'a> {
    pub names: Vec<&'a str>,
    pub version: Version,
}

impl Conditions<'_> {
    fn hold(&self, condition: &str) -> bool {
        let in_range = || condition.strip_prefix("types@").is_some_and(|range| self.version.satisfies(range));
        condition == "default" || self.names.contains(&condition) || in_range()
    }
}

/// Turns a target into a file, if there is one.
type Load<'a, T> = &'a mut dyn FnMut(&str) -> Option<T>;

pub fn resolve_export<T>(exports: &Value, subpath: &str, conditions: &Conditions, load: Load<T>) -> Option<T> {
    if exports.as_object().is_some_and(|map| map.keys().any(|key| key.starts_with('.'))) {
        let key = if subpath.is_empty() { ".".to_owned() } else { format!("./{subpath}") };
        resolve(exports, &key, conditions, load)
    } else if subpath.is_empty() {
        follow(exports, "", conditions, load).break_value()?
    } else {
        None
    }
}

pub fn resolve<T>(map: &Value, key: &str, conditions: &Conditions, load: Load<T>) -> Option<T> {
    let (target, captured) = best_entry(map, key)?;
    follow(target, captured, conditions, load).break_value()?
}

/// Returns the substitutions for `key` from a table like `paths`, in order.
pub fn substitutions(table: &Value, key: &str) -> Vec<String> {
    let Some((targets, captured)) = best_entry(table, key) else { return Vec::new() };
    strings(targets).map(|target| target.replacen('*', captured, 1)).collect()
}

pub fn types_versions(tables: &Value, subpath: &str, version: Version) -> Vec<String> {
    let table = tables.as_object().and_then(|all| all.iter().find(|(range, _)| version.satisfies(range)));
    table.map(|(_, table)| substitutions(table, subpath)).unwrap_or_default()
}

/// Finds the exact entry, or else the `*` pattern with the longest prefix. It also returns what the `*` matched.
fn best_entry<'m, 'k>(map: &'m Value, key: &'k str) -> Option<(&'m Value, &'k str)> {
    let map = map.as_object()?;
    if let Some(exact) = map.get(key) {
        return Some((exact, ""));
    }
    let matches = map.iter().filter_map(|(pattern, target)| {
        let (prefix, suffix) = pattern.split_once('*')?;
        Some(((prefix.len(), suffix.len()), target, key.strip_prefix(prefix)?.strip_suffix(suffix)?))
    });
    matches.max_by_key(|(lengths, ..)| *lengths).map(|(_, target, captured)| (target, captured))
}

fn follow<T>(target: &Value, captured: &str, conditions: &Conditions, load: Load<T>) -> ControlFlow<Option<T>> {
    match target {
        Value::String(text) => {
            let filled = text.replace('*', captured);
            let escapes = filled.split('/').skip(1).any(|segment| matches!(segment, ".." | "." | "node_modules"));
            let found = if escapes { None } else { load(&filled) };
            if found.is_some() { ControlFlow::Break(found) } else { ControlFlow::Continue(()) }
        }
        Value::Array(choices) => choices.iter().try_for_each(|choice| follow(choice, captured, conditions, load)),
        Value::Object(branches) => branches
            .iter()
            .filter(|(condition, _)| conditions.hold(condition))
            .try_for_each(|(_, branch)| follow(branch, captured, conditions, load)),
        Value::Null if conditions.version >= Version(6, 0) => ControlFlow::Break(None),
        _ => ControlFlow::Continue(()),
    }
}
