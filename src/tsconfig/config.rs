//! A config with all its bases applied.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::Value;

use super::Version;
use super::document::strings;
use crate::tree::{Problem, path};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ConfigLine {
    pub file: Arc<str>,
    pub line: u32,
}

/// A value as some config in the chain wrote it. `null` stays here, as the reset that it is.
#[derive(Clone, Debug)]
pub struct Setting {
    pub value: Arc<Value>,
    pub location: ConfigLine,
    /// A base that comes later could not be read, and may override it.
    pub is_uncertain: bool,
    /// No line says so: it comes with the kind of file at `place`.
    pub is_implied: bool,
    /// Its file's folder under the name of a link that only an install would make.
    linked_folder: Option<Arc<str>>,
}

impl Setting {
    /// Where its relative paths count from.
    pub fn folder(&self) -> &str {
        self.linked_folder.as_deref().unwrap_or(path::folder_of(&self.location.file))
    }
}

/// A config that should have been read and could not be.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct UnresolvedConfig {
    /// The config as it was asked for: a package specifier, or an absolute path.
    pub wanted: String,
    /// It exists, but is malformed.
    pub is_broken: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic {
    pub location: ConfigLine,
    pub message: String,
    /// The compiler fails on it, while a warning is only passed over.
    pub is_error: bool,
    /// It is about a base that is not there.
    pub is_missing_config: bool,
    /// It is about a value, such as a `target`, that another compiler version may know.
    pub is_unknown_choice: bool,
}

/// What Deno adds to the reading of a config.
#[derive(Clone, Debug)]
pub struct Deno {
    /// The folder of its workspace, or its own.
    pub root: String,
    /// Whether its `deno.json`, or that of the root, has `compilerOptions`.
    pub has_options: bool,
    /// The config that Deno reads instead of this one.
    pub overridden_by: Option<String>,
    /// A tsconfig that Deno would stop reading if this `deno.json` had `compilerOptions`.
    pub would_override: Option<String>,
    /// Absolute patterns, each with whether it excludes or takes back. The last that matches decides.
    pub excludes: Vec<(String, bool)>,
    /// `imports` and the workspace's packages, in the form of `paths` with absolute targets.
    pub aliases: Value,
}

impl Diagnostic {
    pub fn new(location: ConfigLine, is_error: bool, message: impl Into<String>) -> Self {
        Self { location, message: message.into(), is_error, is_missing_config: false, is_unknown_choice: false }
    }

    pub fn to_problem(&self) -> Problem {
        Problem {
            is_missing_config: self.is_missing_config,
            ..Problem::new(&self.location.file, Some(self.location.line), &self.message)
        }
    }
}

#[derive(Clone, Debug)]
pub struct Config {
    pub path: Arc<str>,
    pub version: Version,
    pub options: BTreeMap<Arc<str>, Setting>,
    /// `files`, `include` and `exclude`.
    pub lists: BTreeMap<&'static str, Setting>,
    /// The config files that this one, not its bases, refers to.
    pub references: Vec<String>,
    pub has_references_key: bool,
    /// Every config that it extends, directly or not. Later ones win.
    pub bases: Vec<Arc<str>>,
    pub unresolved: Vec<UnresolvedConfig>,
    pub diagnostics: Vec<Diagnostic>,
    /// Set when it is Deno that reads it, not `tsc`.
    pub deno: Option<Deno>,
    /// Whether the file system, and so the compiler, takes `Src` for `src`.
    pub ignores_case: bool,
}

impl Config {
    pub(super) fn empty(path: &str, version: Version) -> Self {
        Self {
            path: path.into(),
            version,
            options: BTreeMap::new(),
            lists: BTreeMap::new(),
            references: Vec::new(),
            has_references_key: false,
            bases: Vec::new(),
            unresolved: Vec::new(),
            diagnostics: Vec::new(),
            deno: None,
            ignores_case: false,
        }
    }

    /// Stands for a config of which nothing is known.
    pub fn unreadable(path: &str, version: Version, is_broken: bool) -> Self {
        Self { unresolved: vec![UnresolvedConfig { wanted: path.to_owned(), is_broken }], ..Self::empty(path, version) }
    }

    /// Whether the file itself, not just a base, could not be read.
    pub fn is_unreadable(&self) -> bool {
        self.bases.is_empty() && self.unresolved.iter().any(|unresolved| unresolved.wanted == *self.path)
    }

    pub fn folder(&self) -> &str {
        path::folder_of(&self.path)
    }

    pub fn option(&self, name: &str) -> Option<&Setting> {
        self.options.get(name).filter(|setting| !setting.value.is_null())
    }

    pub fn list(&self, name: &str) -> Option<&Setting> {
        self.lists.get(name).filter(|setting| setting.value.is_array())
    }

    pub fn boolean(&self, name: &str) -> Option<bool> {
        self.option(name)?.value.as_bool()
    }

    /// An option such as `module`, whose values ignore case.
    pub fn choice(&self, name: &str) -> Option<String> {
        Some(self.option(name)?.value.as_str()?.to_ascii_lowercase())
    }

    pub fn path_option(&self, name: &str) -> Option<String> {
        let setting = self.option(name)?;
        Some(self.locate(setting, setting.value.as_str()?))
    }

    pub fn path_list(&self, name: &str) -> Vec<String> {
        let list = self.option(name).into_iter();
        list.flat_map(|list| strings(&list.value).map(|written| self.locate(list, written))).collect()
    }

    /// The folder that its declarations are written into, unless they go beside their sources.
    pub fn declaration_folder(&self) -> Option<String> {
        self.path_option("declarationDir").or_else(|| self.path_option("outDir"))
    }

    /// Makes absolute a path that is written in `setting`.
    pub fn locate(&self, setting: &Setting, written: &str) -> String {
        self.locate_from(setting.folder(), written)
    }

    pub fn locate_from(&self, folder: &str, written: &str) -> String {
        const TEMPLATE: &str = "${configDir}";
        let written = written.replace('\\', "/");
        match written.split_at_checked(TEMPLATE.len()) {
            Some((start, rest)) if start.eq_ignore_ascii_case(TEMPLATE) && self.version >= Version(5, 5) => {
                path::join(self.folder(), &format!("./{rest}"))
            }
            _ => path::join(folder, &written),
        }
    }

    pub(super) fn report(&mut self, line: u32, is_error: bool, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::new(self.location(line), is_error, message));
    }

    pub(super) fn location(&self, line: u32) -> ConfigLine {
        ConfigLine { file: self.path.clone(), line }
    }

    pub(super) fn own_setting(&self, value: Value, line: u32) -> Setting {
        Setting {
            value: Arc::new(value),
            location: self.location(line),
            is_uncertain: false,
            is_implied: false,
            linked_folder: None,
        }
    }

    /// Sets an option as if the file said so.
    pub(super) fn imply(&mut self, name: &str, value: bool) {
        self.options.insert(name.into(), Setting { is_implied: true, ..self.own_setting(value.into(), 1) });
    }

    /// As the compiler sees it through a `link` to the folder `real`, which it does not resolve.
    pub(super) fn through_link(&self, link: &str, real: &str) -> Self {
        let mut seen = self.clone();
        for setting in seen.options.values_mut().chain(seen.lists.values_mut()) {
            if let Some(below) = path::below(real, setting.folder()) {
                setting.linked_folder = Some(path::join(link, below).into());
            }
        }
        seen
    }

    /// Applies one entry of `extends` over the entries before it.
    pub(super) fn inherit(&mut self, base: &Self) {
        for unresolved in &base.unresolved {
            self.add_unresolved(unresolved.clone());
        }
        // In 7, a `null` that the base merely inherits unsets nothing.
        let is_inherited = |setting: &Setting| {
            base.version < Version(7, 0) || !setting.value.is_null() || setting.location.file == base.path
        };
        let options = base.options.iter().filter(|(_, setting)| is_inherited(setting));
        self.options.extend(options.map(|(name, setting)| (name.clone(), setting.clone())));
        let lists = base.lists.iter().filter(|(_, setting)| is_inherited(setting));
        self.lists.extend(lists.map(|(name, setting)| (*name, setting.clone())));
        self.bases.retain(|earlier| *earlier != base.path && !base.bases.contains(earlier));
        self.bases.extend(base.bases.iter().chain([&base.path]).cloned());
        self.diagnostics.extend(base.diagnostics.iter().cloned());
        self.diagnostics.sort();
        self.diagnostics.dedup();
    }

    pub(super) fn add_unresolved(&mut self, unresolved: UnresolvedConfig) {
        self.options.values_mut().chain(self.lists.values_mut()).for_each(|setting| setting.is_uncertain = true);
        if !self.unresolved.contains(&unresolved) {
            self.unresolved.push(unresolved);
        }
    }
}
