//! Which source a file of build output is made from, whether or not it has been built.

use std::collections::{BTreeMap, BTreeSet};

use super::module_paths::stem;
use crate::tree::{self, path};
use crate::tsconfig::{Manifest, Packages, document};
use crate::workspace::{Project, ProjectKind};

/// Usual names for the output folder of a bundler, and for its subfolders by module format.
const OUTPUT_NAMES: [&str; 13] =
    ["dist", "build", "lib", "out", "types", "typings", "dts", "es", "esm", "cjs", "mjs", "commonjs", "module"];
pub(super) const SOURCE_FOLDERS: [&str; 4] = ["src", "source", "src/lib", "lib"];

pub(super) struct Outputs<'a> {
    /// The projects that write into each `outDir` and `declarationDir`.
    writers: BTreeMap<String, Vec<&'a Project>>,
    /// The folders that declarations are written into, except those that also hold their config.
    declaration_folders: BTreeSet<String>,
    /// The file of each entry point of an Angular library, by the folder that it is packaged into.
    libraries: BTreeMap<String, String>,
}

impl<'a> Outputs<'a> {
    pub fn new(projects: &'a [Project], packages: &Packages) -> Self {
        let (mut writers, mut declaration_folders) = (BTreeMap::<_, Vec<_>>::new(), BTreeSet::new());
        for project in projects {
            let config = &project.config;
            declaration_folders.extend(config.declaration_folder().filter(|it| !path::contains(it, config.folder())));
            let folders = ["outDir", "declarationDir"].iter().filter_map(|name| config.path_option(name));
            for folder in folders.filter(|_| project.kind != ProjectKind::Base) {
                writers.entry(folder).or_default().push(project);
            }
        }
        let libraries =
            projects.iter().filter_map(|project| angular_library(packages, project.folder())).flatten().collect();
        Self { writers, declaration_folders, libraries }
    }

    /// Whether a config names this folder as its output.
    pub fn is_folder(&self, folder: &str) -> bool {
        self.declaration_folders.contains(folder) || self.libraries.contains_key(folder)
    }

    /// Whether a path lies in a folder that a config names as its output.
    pub fn contains(&self, output: &str) -> bool {
        path::ancestors(output).any(|above| self.is_folder(above))
    }

    /// Maps a path in an output folder to the same path in each source folder of the configs that write there.
    pub fn stated_sources(&self, output: &str) -> Vec<String> {
        let mut sources = Vec::new();
        let folders = path::ancestors(output).filter_map(|it| Some((path::below(it, output)?, self.writers.get(it)?)));
        for (below, project) in folders.flat_map(|(below, projects)| projects.iter().map(move |it| (below, it))) {
            let guesses = || vec![path::child(project.folder(), "src"), project.folder().to_owned()];
            let roots = project.config.path_option("rootDir").map_or_else(guesses, |root| vec![root]);
            sources.extend(roots.iter().map(|root| path::join(root, below)));
        }
        sources
    }

    /// Lists where the source of `output` may lie, by configs and then by convention. `subpath` is the part of the
    /// specifier after the package's name.
    pub fn likely_sources(&self, output: &str, package: Option<&Manifest>, subpath: Option<&str>) -> Vec<String> {
        let mut sources = Vec::from_iter(self.libraries.get(output).cloned());
        sources.extend(self.stated_sources(stem(output)));
        sources.extend(package.into_iter().flat_map(|package| conventional_sources(package, output, subpath)));
        sources
    }
}

/// Whether a path lies where bundlers usually write in its package.
pub(super) fn is_bundled(package: &Manifest, output: &str) -> bool {
    path::below(&package.folder, output).and_then(|below| path::segments(below).next()).is_some_and(is_output_name)
}

fn is_output_name(name: &str) -> bool {
    OUTPUT_NAMES.contains(&name) || name.starts_with("dist-")
}

fn conventional_sources(package: &Manifest, output: &str, subpath: Option<&str>) -> Vec<String> {
    let segments: Vec<&str> = path::segments(stem(path::below(&package.folder, output).unwrap_or_default())).collect();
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
    stated.into_iter().chain(guesses).map(|guess| path::join(&package.folder, &guess)).collect()
}

/// Gives the output folder and the file of each entry point of an ng-packagr library.
fn angular_library(packages: &Packages, folder: &str) -> Option<Vec<(String, String)>> {
    const SETTINGS: &str = "ng-package.json";
    let read = |file: &str| document::read_lenient(packages.tree, file);
    let primary = read(&packages.tree.has_entry(folder, SETTINGS).then(|| path::child(folder, SETTINGS))?)?;
    let output = path::join(folder, primary["dest"].as_str().unwrap_or("dist"));
    // Each further ng-package.json is a secondary entry point, which is packaged at the same relative path.
    let entry_point = |file: &String| {
        let (home, settings) = (path::folder_of(file), read(file)?);
        let entry = settings["lib"]["entryFile"].as_str().unwrap_or("src/public_api.ts");
        Some((path::join(&output, &path::relative(folder, home)), path::join(home, entry)))
    };
    let files = tree::find(packages.tree, folder, 4, &|below, _| path::name_of(below) == SETTINGS);
    Some(files.iter().filter_map(entry_point).collect())
}
