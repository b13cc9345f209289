//! Reads Yarn's Plug'n'Play map, which says where each package finds its dependencies. The loader is never run.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::tree::path;

/// The names of the loader that contains the map, with the newest Yarn's first.
pub const LOADERS: [&str; 2] = [".pnp.cjs", ".pnp.js"];
/// The file that contains the map under `pnpEnableInlining: false`.
pub const DATA: &str = ".pnp.data.json";

/// Checks whether Yarn writes a file of this name into the project.
pub fn is_yarns_file(name: &str) -> bool {
    LOADERS.contains(&name) || name == ".pnp.loader.mjs"
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Package {
    package_location: String,
    package_dependencies: Vec<(String, Option<Target>)>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Target {
    Reference(String),
    Alias(String, String),
}

/// The packages, by name and then by reference. The top-level project has neither.
type Registry = Vec<(Option<String>, Vec<(Option<String>, Package)>)>;

pub struct Map {
    folder: String,
    /// The folder of each package, keyed by name and reference.
    locations: FxHashMap<(String, String), String>,
    /// The dependencies of each package, keyed by its folder.
    dependencies: FxHashMap<String, Vec<(String, Target)>>,
}

impl Map {
    /// Parses the map from the text of a loader or a data file in `folder`.
    pub fn parse(folder: &str, text: &str) -> Result<Self, String> {
        let (_, rest) = text.split_once("\"packageRegistryData\":").ok_or("it has no map of Yarn 2 or later")?;
        let is_quoted = rest.lines().next().is_some_and(|line| line.ends_with('\\'));
        let json = if is_quoted { Cow::Owned(unquoted(rest)) } else { Cow::Borrowed(rest) };
        let registry = Registry::deserialize(&mut serde_json::Deserializer::from_str(&json));
        let mut map =
            Self { folder: folder.to_owned(), locations: FxHashMap::default(), dependencies: FxHashMap::default() };
        for (name, releases) in registry.map_err(|error| format!("its map of packages is malformed ({error})"))? {
            for (reference, package) in releases {
                let location = without_virtual(&path::join(folder, &package.package_location));
                let provided = package.package_dependencies.into_iter().filter_map(|(name, to)| Some((name, to?)));
                map.dependencies.entry(location.clone()).or_default().extend(provided);
                map.locations.extend(name.clone().zip(reference).map(|key| (key, location)));
            }
        }
        Ok(map)
    }

    /// Returns the folder of the package that code in `folder` gets as `name`. It may be inside an archive.
    pub fn locate(&self, name: &str, folder: &str) -> Option<&str> {
        let issuer = path::ancestors(folder).find(|above| self.dependencies.contains_key(*above))?;
        let of = |issuer: &str| self.dependencies.get(issuer)?.iter().find(|(known, _)| known == name);
        // Only an installed package may fall back on the top level's dependencies.
        let (_, target) = of(issuer).or_else(|| of(&self.folder).filter(|_| path::in_node_modules(issuer)))?;
        let key = match target {
            Target::Reference(reference) => (name.to_owned(), reference.clone()),
            Target::Alias(name, reference) => (name.clone(), reference.clone()),
        };
        self.locations.get(&key).map(String::as_str)
    }
}

/// Unescapes the rest of a single-quoted JavaScript string. Yarn escapes only quotes, backslashes and line ends.
fn unquoted(rest: &str) -> String {
    let mut text = String::new();
    let mut characters = rest.chars();
    while let Some(character) = characters.next().filter(|character| *character != '\'') {
        text.extend(if character == '\\' { characters.next() } else { Some(character) });
    }
    text
}

/// Resolves a virtual path. `a/__virtual__/HASH/N/b` means `b`, relative to the folder `N` levels above `a`.
fn without_virtual(location: &str) -> String {
    let real = ["/__virtual__/", "/$$virtual/"].iter().find_map(|marker| {
        let (folder, rest) = location.split_once(marker)?;
        let mut parts = rest.splitn(3, '/').skip(1);
        let start = path::ancestors(folder).take(parts.next()?.parse::<usize>().ok()?.checked_add(1)?).last()?;
        Some(path::join(start, parts.next().unwrap_or_default()))
    });
    real.unwrap_or_else(|| location.to_owned())
}
