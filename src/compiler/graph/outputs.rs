//! Which source a file of build output is made from, whether or not it has been built.

use std::collections::BTreeMap;

use crate::compiler::declarations::{output_folder, stem};
use crate::tree::path;
use crate::tsconfig::{Config, Manifest, Packages, document};
use crate::workspace::Project;

/// What bundlers write into, where no config says so, and the folders by format within.
const OUTPUT_NAMES: [&str; 13] =
    ["dist", "build", "lib", "out", "types", "typings", "dts", "es", "esm", "cjs", "mjs", "commonjs", "module"];
pub(super) const SOURCE_FOLDERS: [&str; 4] = ["src", "source", "src/lib", "lib"];

pub(super) struct Outputs<'a> {
    /// The configs that write into each folder.
    writers: BTreeMap<String, Vec<&'a Config>>,
    /// The entry file of each Angular library, by the folder that it is packaged into.
    libraries: BTreeMap<String, String>,
}

impl<'a> Outputs<'a> {
    pub fn new(projects: &'a [Project], packages: &Packages) -> Self {
        let mut writers: BTreeMap<String, Vec<&Config>> = BTreeMap::new();
        for config in projects.iter().map(|project| &*project.config) {
            if let Some(folder) = output_folder(config).filter(|folder| !path::contains(folder, config.folder())) {
                writers.entry(folder).or_default().push(config);
            }
        }
        let libraries = projects.iter().filter_map(|project| angular_library(packages, project.folder())).collect();
        Self { writers, libraries }
    }

    /// Whether a config says that this folder is written.
    pub fn is_folder(&self, place: &str) -> bool {
        self.writers.contains_key(place) || self.libraries.contains_key(place)
    }

    /// Whether a config says that the place is written.
    pub fn holds(&self, place: &str) -> bool {
        path::ancestors(place).any(|above| self.is_folder(above))
    }

    /// Where the source of `place` may lie, the likeliest first. `subpath` is what its package was asked for.
    pub fn sources(&self, place: &str, package: Option<&Manifest>, subpath: Option<&str>) -> Vec<String> {
        let mut sources = Vec::from_iter(self.libraries.get(place).cloned());
        let written = path::ancestors(place).find_map(|it| Some((path::below(it, place)?, self.writers.get(it)?)));
        for (way, config) in written.iter().flat_map(|(way, configs)| configs.iter().map(move |it| (way, it))) {
            let guesses = || vec![path::child(config.folder(), "src"), config.folder().to_owned()];
            let roots = config.path_option("rootDir").map_or_else(guesses, |root| vec![root]);
            sources.extend(roots.iter().map(|root| path::join(root, stem(way))));
        }
        sources.extend(package.into_iter().flat_map(|package| customary_sources(package, place, subpath)));
        sources
    }
}

/// Whether a place lies where bundlers usually write in its package.
pub(super) fn is_bundled(package: &Manifest, place: &str) -> bool {
    path::below(&package.folder, place).and_then(|way| path::segments(way).next()).is_some_and(is_output_name)
}

fn is_output_name(name: &str) -> bool {
    OUTPUT_NAMES.contains(&name) || name.starts_with("dist-")
}

fn customary_sources(package: &Manifest, place: &str, subpath: Option<&str>) -> Vec<String> {
    let segments: Vec<&str> = path::segments(stem(path::below(&package.folder, place).unwrap_or_default())).collect();
    let formats = segments.iter().skip(1).take_while(|name| is_output_name(name)).count();
    let mut names: Vec<String> = (1..=formats + 1).filter_map(|from| Some(segments.get(from..)?.join("/"))).collect();
    match subpath {
        Some("") => names.extend(["index", "main", "public-api", "public_api"].map(str::to_owned)),
        Some(subpath) => names.push(stem(subpath).to_owned()),
        None => {}
    }
    let folders = || SOURCE_FOLDERS.iter().chain(&["."]);
    let guesses = names.iter().flat_map(|name| folders().map(move |folder| format!("{folder}/{name}")));
    let stated = package.json["source"].as_str().filter(|_| subpath == Some("")).map(str::to_owned);
    stated.into_iter().chain(guesses).map(|way| path::join(&package.folder, &way)).collect()
}

/// The folder that ng-packagr writes, and the entry file, with its defaults.
fn angular_library(packages: &Packages, folder: &str) -> Option<(String, String)> {
    let name = Some("ng-package.json").filter(|name| packages.tree.has_entry(folder, name))?;
    let text = packages.tree.read_text(&path::child(folder, name)).ok()?;
    let settings: serde_json::Value = jsonc_parser::parse_to_serde_value(&text, &document::SYNTAX).ok()?;
    let entry = settings["lib"]["entryFile"].as_str().unwrap_or("src/public_api.ts");
    Some((path::join(folder, settings["dest"].as_str().unwrap_or("dist")), path::join(folder, entry)))
}
