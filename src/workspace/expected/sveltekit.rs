//! What `svelte-kit sync` would write, given the plain literals of its options.

use serde_json::Value;

use super::edits::{append, relocate, script, seen_from_output, settings};
use super::static_value::{NotStatic, StaticValue};
use super::table::{Files, Recording};
use crate::tree::{Tree, path};

pub fn generate(tree: &dyn Tree, app: &str, facts: &Recording) -> Result<Files, NotStatic> {
    let options = options(tree, app)?;
    let added = match options.get("typescript.config") {
        StaticValue::AddingFunction(added) => added,
        other if other.is_absent() => &Value::Null,
        _ => return Err(NotStatic),
    };
    let folder = |key: &str| seen_from_output(options.get("files").get(key));
    let (sources, library, routes) = (folder("src")?, folder("lib")?, folder("routes")?);
    let mut files = facts.files.clone();
    for (name, file) in &mut files {
        if file["include"].is_array() {
            for (usual, chosen) in [("../src/lib", &library), ("../src", &sources)] {
                chosen.iter().for_each(|chosen| relocate(file, usual, chosen));
            }
            let patterns = |folder| ["js", "ts", "svelte"].map(|kind| Value::from(format!("{folder}/**/*.{kind}")));
            append(&mut file["include"], [&library, &routes].into_iter().flatten().flat_map(patterns));
        }
        for list in
            ["include", "exclude"].into_iter().filter(|list| added[list].as_array().is_some_and(|it| !it.is_empty()))
        {
            // A release that generates no list is not known to take one.
            file[list].as_array_mut().ok_or(NotStatic)?.extend(added[list].as_array().into_iter().flatten().cloned());
        }
        for (option, value) in added["compilerOptions"].as_object().into_iter().flatten() {
            file["compilerOptions"][option] = value.clone();
        }
        let to_app_folder = "../".repeat(path::segments(name).count() - 1);
        for (alias, target) in aliases(&options) {
            let (alias, target) =
                (alias.trim_end_matches("/*"), format!("{to_app_folder}{}", target.trim_end_matches("/*")));
            file["compilerOptions"]["paths"][format!("{alias}/*")] = [format!("{target}/*")].into();
            file["compilerOptions"]["paths"][alias] = [target].into();
        }
    }
    Ok(files)
}

/// Returns the options that Vite's config passes to the plugin, or else those under `kit` in svelte.config.
fn options(tree: &dyn Tree, app: &str) -> Result<StaticValue, NotStatic> {
    let in_vite = script(tree, app, "vite.config")?.filter(|(text, _)| text.contains("sveltekit("));
    let given = in_vite.map(|(text, language)| StaticValue::argument_of("sveltekit", &text, language));
    let under_kit = settings(tree, app, "svelte.config")?.map(|config| config.get("kit").clone());
    Ok(given.filter(|given| !given.is_absent()).or(under_kit).unwrap_or(StaticValue::Plain(Value::Null)))
}

/// Lists the literal aliases. A computed one is skipped, because the files that it leads to are nearly always listed
/// anyway.
fn aliases(options: &StaticValue) -> Vec<(&str, &str)> {
    let StaticValue::Object(entries) = options.get("alias") else { return Vec::new() };
    let plain = entries.iter().filter_map(|entry| match entry {
        (Some(alias), StaticValue::Plain(Value::String(target))) => Some((alias.as_str(), target.as_str())),
        _ => None,
    });
    plain.collect()
}
