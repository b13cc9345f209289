//! What `svelte-kit sync` would write, given the plain literals of its options.

use serde_json::Value;

use super::edits::{append, relocate, script, seen_from_output};
use super::table::{Facts, Files};
use super::written::{Computed, Written};
use crate::tree::{Tree, path};

pub fn generate(tree: &dyn Tree, app: &str, facts: &Facts) -> Result<Files, Computed> {
    let options = options(tree, app)?;
    let added = match options.get("typescript.config") {
        Written::Adding(added) => added,
        other if other.is_absent() => &Value::Null,
        _ => return Err(Computed),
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
            file[list].as_array_mut().ok_or(Computed)?.extend(added[list].as_array().into_iter().flatten().cloned());
        }
        for (option, value) in added["compilerOptions"].as_object().into_iter().flatten() {
            file["compilerOptions"][option] = value.clone();
        }
        let way_back = "../".repeat(path::segments(name).count() - 1);
        for (alias, target) in aliases(&options) {
            let (alias, target) =
                (alias.trim_end_matches("/*"), format!("{way_back}{}", target.trim_end_matches("/*")));
            file["compilerOptions"]["paths"][format!("{alias}/*")] = [format!("{target}/*")].into();
            file["compilerOptions"]["paths"][alias] = [target].into();
        }
    }
    Ok(files)
}

/// Those that Vite's config gives the plugin, else those under `kit` in svelte.config.
fn options(tree: &dyn Tree, app: &str) -> Result<Written, Computed> {
    let in_vite = script(tree, app, "vite.config")?.filter(|(text, _)| text.contains("sveltekit("));
    let given = in_vite.map(|(text, language)| Written::argument_of("sveltekit", &text, language));
    Ok(match (given.filter(|given| !given.is_absent()), script(tree, app, "svelte.config")?) {
        (Some(given), _) => given,
        (None, Some((text, language))) => Written::default_export(&text, language).get("kit").clone(),
        (None, None) => Written::Plain(Value::Null),
    })
}

/// An alias only leads to files, which are nearly always listed anyway. A computed one is passed over.
fn aliases(options: &Written) -> Vec<(&str, &str)> {
    let Written::Object(entries) = options.get("alias") else { return Vec::new() };
    let plain = entries.iter().filter_map(|entry| match entry {
        (Some(alias), Written::Plain(Value::String(target))) => Some((alias.as_str(), target.as_str())),
        _ => None,
    });
    plain.collect()
}
