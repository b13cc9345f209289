//! Reads and caches package.json files, and collects the problems with them and with similar files.

use std::sync::{Arc, Mutex};

use serde_json::Value;

use super::archives::Archives;
use crate::support::{Memo, lock, words};
use crate::tree::{Problem, Tree, path};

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

pub struct Manifests<'a> {
    /// The tree, including the files inside its archives.
    pub store: Archives<'a>,
    by_folder: Memo<String, Option<Arc<Manifest>>>,
    problems: Mutex<Vec<Problem>>,
}

impl<'a> Manifests<'a> {
    pub fn new(tree: &'a dyn Tree) -> Self {
        Self { store: Archives::over(tree), by_folder: Memo::default(), problems: Mutex::default() }
    }

    pub fn get(&self, folder: &str) -> Option<Arc<Manifest>> {
        self.by_folder.get_or(folder, || {
            let file = path::child(folder, "package.json");
            let text = self.store.is_file(&file).then(|| self.read_or_report(&file))??;
            let json = serde_json::from_str(&text).inspect_err(|error| self.report(&file, &error.to_string())).ok()?;
            Some(Arc::new(Manifest { folder: folder.to_owned(), json, text }))
        })
    }

    /// Parses the file `name` in `folder`. It returns `None` if the file is missing or malformed.
    pub fn parsed(&self, folder: &str, name: &str, parse: fn(&str) -> Result<Value, String>) -> Option<Value> {
        let file = path::child(folder, name);
        let text = self.store.has_entry(folder, name).then(|| self.read_or_report(&file))??;
        parse(&text).inspect_err(|cause| self.report(&file, cause)).ok()
    }

    pub fn read_or_report(&self, file: &str) -> Option<String> {
        let text = (!self.store.is_folder(file)).then(|| self.store.read_text(file))?;
        text.inspect_err(|error| self.report(file, &words::io_cause(error))).ok()
    }

    pub fn report(&self, file: &str, cause: &str) {
        lock(&self.problems).push(Problem::new(file, None, format!("skipped: {cause}; fix the file")));
    }

    pub fn problems(&self) -> Vec<Problem> {
        lock(&self.problems).iter().cloned().chain(self.store.problems()).collect()
    }
}
