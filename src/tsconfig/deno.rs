//! `deno.json` as a project: Deno's defaults, then the workspace root's options, then its own.

use serde_json::Value;

use super::document::{Document, strings};
use super::{Config, Loader, layer};
use crate::tree::path;

const NAMES: [&str; 2] = ["deno.json", "deno.jsonc"];

/// What Deno 2 turns on unasked.
const DEFAULTS: [&str; 4] = ["strict", "noImplicitOverride", "isolatedModules", "allowJs"];

pub fn is_deno_config(file: &str) -> bool {
    NAMES.contains(&path::name_of(file))
}

pub fn apply(loader: &Loader, config: &mut Config, document: &Document) {
    match workspace_root(loader, config) {
        Some(root) => config.inherit(&loader.load(&root, config.version)),
        None => layer::imply(config, &DEFAULTS),
    }
    layer::apply_options(config, document);
    if let Some(exclude) = document.get("exclude") {
        let patterns = strings(&exclude.value).filter(|pattern| !pattern.starts_with('!')).map(Value::from).collect();
        config.lists.insert("exclude", config.own_setting(patterns, exclude.line));
    }
}

fn workspace_root(loader: &Loader, config: &Config) -> Option<String> {
    let folders = loader.packages.folders_up(config.folder()).skip(1);
    let mut candidates = folders.flat_map(|folder| NAMES.map(|name| path::child(folder, name)));
    candidates.find(|file| {
        loader.tree.is_file(file) && loader.document(file).is_ok_and(|root| root.get("workspace").is_some())
    })
}
