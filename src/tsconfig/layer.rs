//! Applies one config file's own settings over those that it inherits.

use serde_json::Value;

use super::document::{Document, Property, strings};
use super::option_names::{self, Validation};
use super::{Config, Diagnostic, Version, pattern};
use crate::tree::path;

pub fn apply(config: &mut Config, document: &Document) {
    if path::name_of(&config.path) == "jsconfig.json" {
        ["allowJs", "skipLibCheck", "noEmit"].iter().for_each(|name| config.imply(name, true));
    }
    apply_options(config, document, |_| true);
    for name in ["files", "include", "exclude"] {
        if let Some(list) = document.get(name) {
            apply_list(config, name, list);
        }
    }
    if let Some(references) = document.get("references") {
        apply_references(config, references);
    }
    report_misplaced_keys(config, document);
}

pub fn apply_options(config: &mut Config, document: &Document, is_compiler_option: impl Fn(&Property) -> bool) {
    if let Some(options) = document.get("compilerOptions").filter(|all| !all.value.is_object() && !all.value.is_null())
    {
        config.report(options.line, true, "`compilerOptions` must be an object (TS5024)");
    }
    for option in document.compiler_options().filter(|option| is_compiler_option(option)) {
        let value = match option_names::validate(&option.name, &option.value, config.version) {
            Validation::Valid => option.value.clone(),
            Validation::Unknown(message) => {
                config.report(option.line, false, message);
                continue;
            }
            Validation::UnknownChoice(message) => {
                let diagnostic = Diagnostic::new(config.location(option.line), true, message);
                config.diagnostics.push(Diagnostic { is_unknown_choice: true, ..diagnostic });
                Value::Null
            }
            Validation::Invalid(message) => {
                config.report(option.line, true, message);
                Value::Null
            }
        };
        config.options.insert(option.name.as_str().into(), config.own_setting(value, option.line));
    }
}

fn apply_list(config: &mut Config, name: &'static str, list: &Property) {
    match &list.value {
        Value::Null if config.version < Version(7, 0) => return,
        Value::Null => {}
        Value::Array(entries) if entries.iter().all(|entry| entry.is_string() || entry.is_null()) => {}
        other => {
            config.report(list.line, true, format!("`{name}` must be an array of strings (TS5024)"));
            if !other.is_array() {
                return;
            }
        }
    }
    for written in strings(&list.value).filter(|_| name != "files") {
        if let Some(syntax_error) = pattern::syntax_error(written, name == "include") {
            config.report(list.line, true, format!("the `{name}` pattern \"{written}\" {syntax_error}"));
        }
    }
    config.lists.insert(name, config.own_setting(list.value.clone(), list.line));
}

fn apply_references(config: &mut Config, references: &Property) {
    config.has_references_key = true;
    if references.value.is_null() {
        return;
    }
    let entries = references.value.as_array().map(Vec::as_slice);
    let paths: Vec<&str> = entries.unwrap_or_default().iter().filter_map(|entry| entry["path"].as_str()).collect();
    if entries.is_none_or(|entries| entries.len() > paths.len()) {
        config.report(references.line, true, "`references` must be an array of { \"path\": \"...\" } (TS5024)");
    }
    for written in paths {
        let target = path::join(config.folder(), &written.replace('\\', "/"));
        config.references.push(if target.ends_with(".json") { target } else { path::child(&target, "tsconfig.json") });
    }
}

fn report_misplaced_keys(config: &mut Config, document: &Document) {
    if let Some(excludes) = document.get("excludes") {
        config.report(excludes.line, true, "unknown key `excludes` (TS6114); did you mean `exclude`?");
    }
    let has_options = document.get("compilerOptions").is_some();
    for key in document.properties.iter().filter(|key| option_names::is_option(&key.name)) {
        let is_error = !has_options && config.version != Version(7, 0);
        // If `compilerOptions` exists, the compiler reports nothing. Then only a misplaced flag is worth a warning.
        if !has_options || super::Flag::named(&key.name).is_some() {
            let message = format!("`{}` has no effect here (TS6258); move it into `compilerOptions`", key.name);
            config.report(key.line, is_error, message);
        }
    }
    let own_files = document.get("files").filter(|files| files.value.as_array().is_some_and(Vec::is_empty));
    if let Some(files) = own_files.filter(|_| config.references.is_empty() && document.get("extends").is_none()) {
        config.report(files.line, true, "`files` is empty (TS18002); list a file, or add `references`");
    }
}
