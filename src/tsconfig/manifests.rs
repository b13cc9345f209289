//! The fields of a package.json.

use serde_json::Value;

use crate::tree::path;

pub struct Manifest {
    pub folder: String,
    pub json: Value,
    /// The file's text, for finding line numbers.
    pub text: String,
}

impl Manifest {
    pub fn path(&self) -> String {
        path::child(&self.folder, "package.json")
    }

    pub fn name(&self) -> Option<&str> {
        self.json["name"].as_str()
    }

    pub fn version(&self) -> Option<&str> {
        self.json["version"].as_str()
    }

    /// Iterates over the command lines of the package's scripts.
    pub fn script_lines(&self) -> impl Iterator<Item = &str> {
        self.json["scripts"].as_object().into_iter().flatten().filter_map(|(_, line)| line.as_str())
    }

    /// Iterates over the entry files that apply without `exports`, in the compiler's order.
    pub fn main_entries(&self) -> impl Iterator<Item = &str> {
        ["types", "typings", "main"].iter().filter_map(|field| self.json[field].as_str())
    }

    /// Checks whether the package's own files can import it by this name.
    pub fn imports_itself_as(&self, name: &str) -> bool {
        self.name() == Some(name) && !self.json["exports"].is_null()
    }

    /// Iterates over the names and version specifiers of the dependencies, except peer dependencies.
    pub fn dependencies(&self) -> impl Iterator<Item = (&str, &str)> {
        let groups = ["devDependencies", "dependencies", "optionalDependencies"].into_iter();
        let entries = groups.filter_map(|group| self.json[group].as_object()).flatten();
        entries.filter_map(|(name, specifier)| Some((name.as_str(), specifier.as_str()?)))
    }

    pub fn dependency(&self, name: &str) -> Option<&str> {
        self.dependencies().find(|(known, _)| *known == name).map(|(_, specifier)| specifier)
    }
}

/// Splits `@scope/name/sub/path` into `("@scope/name", "sub/path")`.
pub fn split_specifier(specifier: &str) -> (&str, &str) {
    match specifier.match_indices('/').nth(usize::from(specifier.starts_with('@'))) {
        Some((slash, _)) => (&specifier[..slash], &specifier[slash + 1..]),
        None => (specifier, ""),
    }
}
