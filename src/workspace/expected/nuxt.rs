//! What `nuxt prepare` would write, given the plain literals of nuxt.config.

use serde_json::Value;

use super::edits::{append, relocate, script, seen_from_output, settings};
use super::static_value::{NotStatic, StaticValue};
use super::table::{Files, Key, Recording};
use crate::tree::{Tree, path};
use crate::tsconfig::{Flag, Version};

/// Settings that change the generated configs in ways that are not recorded.
const UNRECORDED: [&str; 9] = [
    "extends",
    "buildDir",
    "typesDir",
    "rootDir",
    "dir.shared",
    "dir.modules",
    "typescript.includeWorkspace",
    "nitro.typescript.strict",
    "hooks.prepare",
];

/// The hooks that receive the configs. They also receive the references of the generated declarations, and most hooks
/// only add to those.
const TYPE_HOOKS: [&str; 2] = ["hooks.prepare:types", "hooks.nitro:prepare:types"];

const MODULE_FILES: &str = "../modules/*.*";

/// Nuxt 4 keeps the layout of Nuxt 3 if the app's root has one of these, and `app` has nothing significant.
const OLD_LAYOUT: [&str; 7] = ["app.vue", "App.vue", "assets", "layouts", "middleware", "pages", "plugins"];

pub fn generate(tree: &dyn Tree, app: &str, version: &str, facts: &Recording) -> Result<Files, NotStatic> {
    let config = settings(tree, app, "nuxt.config")?.or(settings(tree, app, ".config/nuxt")?);
    let config = config.unwrap_or(StaticValue::Plain(Value::Null));
    let is_unset = |key: &&str| matches!(config.get(key), StaticValue::Plain(Value::Null | Value::Bool(false)));
    let ignores_configs = |hook: &&str| match config.get(hook) {
        StaticValue::DestructuringFunction(keys) => keys.iter().all(|key| !key.ends_with("sConfig")),
        other => other.is_absent(),
    };
    if !UNRECORDED.iter().all(is_unset) || !TYPE_HOOKS.iter().all(ignores_configs) || layer_affects_config(tree, app) {
        return Err(NotStatic);
    }
    let major = f64::from(Version::parse(version).ok_or(NotStatic)?.0);
    let acts_as = config.get("future.compatibilityVersion").json()?.as_f64().unwrap_or(major);
    let is_next = acts_as == major + 1.0;
    if acts_as != major && !is_next {
        return Err(NotStatic);
    }
    let by_default = if acts_as >= 4.0 && has_app_folder(tree, app) { "../app" } else { ".." };
    let sources = seen_from_output(config.get("srcDir"))?.unwrap_or_else(|| by_default.to_owned());
    let mut files = match (&*sources, is_next) {
        ("..", _) => facts.files.clone(),
        (_, true) => facts.as_next_major.clone(),
        (_, false) => facts.in_source_folder.clone(),
    };
    let server = seen_from_output(config.get("serverDir"))?;
    for (name, file) in &mut files {
        if let Some(next) = facts.as_next_major.get(name).filter(|_| is_next) {
            copy_flags(&next["compilerOptions"], file);
        }
        for (usual, server) in server.iter().flat_map(|server| [("../app/server", server), ("../server", server)]) {
            relocate(file, usual, server);
        }
        if file["include"].as_array().is_some_and(|patterns| patterns.contains(&MODULE_FILES.into())) {
            append(&mut file["include"], module_folders(tree, app));
        }
        if sources != ".." {
            relocate(file, "../app", &sources);
        }
        if let Some(strict) =
            config.get("typescript.strict").json()?.as_bool().filter(|_| facts.follow_strict.contains(name))
        {
            file["compilerOptions"]["strict"] = strict.into();
        }
        for flag in facts.passed_on.get(name).into_iter().flatten() {
            if let Some(value) = config.get("typescript.tsConfig.compilerOptions").get(flag).json()?.as_bool() {
                file["compilerOptions"][flag] = value.into();
            }
        }
        for key in &facts.keys {
            merge(config.get(&key.key), key, name, file)?;
        }
    }
    Ok(files)
}

/// Lists the patterns for the local modules that are folders, to add to those for single-file modules.
fn module_folders(tree: &dyn Tree, app: &str) -> Vec<Value> {
    let all = tree.entries_named(&path::child(app, "modules"), &|_| true);
    let modules = all.iter().filter(|folder| script(tree, folder, "index") != Ok(None));
    modules.map(|folder| format!("../modules/{}/*.*", path::name_of(folder)).into()).collect()
}

fn has_app_folder(tree: &dyn Tree, app: &str) -> bool {
    let folder = path::child(app, "app");
    let is_significant = |name: &str| name != "spa-loading-template.html" && !name.starts_with("router.options");
    tree.is_folder(&folder)
        && (!tree.entries_named(&folder, &is_significant).is_empty()
            || !OLD_LAYOUT.iter().any(|it| tree.has_entry(app, it)))
}

/// Whether a folder in `layers` changes the configs. Nuxt merges each layer's config into the app's.
fn layer_affects_config(tree: &dyn Tree, app: &str) -> bool {
    tree.entries_named(&path::child(app, "layers"), &|_| true).iter().any(|layer| {
        let Ok(Some(config)) = settings(tree, layer, "nuxt.config") else { return false };
        !["typescript", "nitro.typescript", "future", "extends"].iter().all(|key| config.get(key).is_absent())
    })
}

fn copy_flags(options: &Value, file: &mut Value) {
    for flag in Flag::all().filter(|flag| options[flag.name()].is_boolean()) {
        file["compilerOptions"][flag.name()] = options[flag.name()].clone();
    }
}

/// Merges a setting into a generated file. Only the values that affect the grade have to be literals.
fn merge(written: &StaticValue, key: &Key, name: &String, file: &mut Value) -> Result<(), NotStatic> {
    for flag in Flag::all().filter(|_| key.compiler_options.contains(name)) {
        if let Some(value) = written.get("compilerOptions").get(flag.name()).json()?.as_bool() {
            file["compilerOptions"][flag.name()] = value.into();
        }
    }
    for (list, reached) in [("include", &key.include), ("exclude", &key.exclude)] {
        if reached.contains(name) {
            append(&mut file[list], written.get(list).json()?.as_array().cloned().unwrap_or_default());
        }
    }
    Ok(())
}
