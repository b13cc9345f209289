//! Reads configs as Deno 2 does, both `deno.json` and a tsconfig beside it.

mod workspaces;

use serde_json::Value;

pub use workspaces::{Workspaces, is_deno_config};

use super::config::{Config, Deno};
use super::document::Document;
use super::layer;

/// The flags that are on by default in a `deno.json`, but not in a tsconfig.
const DEFAULTS: [&str; 2] = ["strict", "noImplicitOverride"];

/// Deno ignores these options, and always works as if they had these values.
const FIXED: [(&str, bool); 9] = [
    ("allowJs", true),
    ("alwaysStrict", true),
    ("forceConsistentCasingInFileNames", true),
    ("isolatedModules", true),
    ("noUncheckedSideEffectImports", true),
    ("noCheck", false),
    ("noStrictGenericChecks", false),
    ("suppressExcessPropertyErrors", false),
    ("suppressImplicitAnyIndexErrors", false),
];

/// Applies a `deno.json` over its workspace's root, if `config` has inherited one.
pub fn apply(config: &mut Config, document: &Document, deno: Deno) {
    if config.bases.is_empty() {
        DEFAULTS.iter().for_each(|name| config.imply(name, true));
    }
    let is_deno_option = |name: &str| name.starts_with("jsx");
    layer::apply_options(config, document, |option| !is_deno_option(&option.name));
    for option in document.compiler_options() {
        if FIXED.iter().any(|(name, value)| *name == option.name && option.value == Value::Bool(!value)) {
            config.report(option.line, false, format!("Deno ignores `{}`; remove it", option.name));
        }
    }
    adapt(config, deno);
}

/// Changes a config to match how Deno reads it.
pub fn adapt(config: &mut Config, deno: Deno) {
    FIXED.iter().for_each(|(name, value)| config.imply(name, *value));
    config.options.retain(|name, _| !matches!(&**name, "outDir" | "declarationDir" | "typeRoots"));
    if let Some(winner) = &deno.overridden_by {
        let winner = crate::tree::path::relative(config.folder(), winner);
        config.report(1, false, format!("Deno does not read this file, but {winner}; move its options there"));
    }
    config.deno = Some(deno);
}
