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

/// A value from a config or one of its bases. A `null` is kept, because it resets an inherited value.
#[derive(Clone, Debug)]
pub struct Setting {
    pub value: Arc<Value>,
    pub location: ConfigLine,
    /// Whether a later base could not be read, and so might override the value.
    pub is_uncertain: bool,
    /// Whether the value is a default of this kind of config file, and is not written anywhere.
    pub is_implied: bool,
    /// The config's folder as seen through a link that an install would create.
    linked_folder: Option<Arc<str>>,
}

impl Setting {
    /// Returns the folder that relative paths in the value start from.
    pub fn folder(&self) -> &str {
        self.linked_folder.as_deref().unwrap_or(path::folder_of(&self.location.file))
    }
}

/// A config that is missing or could not be read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct UnresolvedConfig {
    /// The config as it was requested, which is a package specifier or an absolute path.
    pub wanted: String,
    /// Whether the config exists but is malformed.
    pub is_broken: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic {
    pub location: ConfigLine,
    pub message: String,
    /// Whether the compiler fails on this. Otherwise it is a warning about something that the compiler ignores.
    pub is_error: bool,
    /// Whether this is about a missing base.
    pub is_missing_config: bool,
    /// Whether this is about a value, such as a `target`, that another compiler version may accept.
    pub is_unknown_choice: bool,
}

/// The extra settings of a config that Deno reads.
#[derive(Clone, Debug)]
pub struct Deno {
    /// The folder of the config's workspace, or else its own folder.
    pub root: String,
    /// Whether its `deno.json`, or that of the root, has `compilerOptions`.
    pub has_options: bool,
    /// The config that Deno reads instead of this one.
    pub overridden_by: Option<String>,
    /// A tsconfig that Deno would stop reading if this `deno.json` had `compilerOptions`.
    pub would_override: Option<String>,
    /// Absolute patterns, each with true if it excludes and false if it includes again. The last match decides.
    pub excludes: Vec<(String, bool)>,
    /// The `imports` and the workspace's packages, in the form of `paths` with absolute targets.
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
    /// The `files`, `include` and `exclude` lists.
    pub lists: BTreeMap<&'static str, Setting>,
    /// The configs in this file's own `references`, which are not inherited.
    pub references: Vec<String>,
    pub has_references_key: bool,
    /// Every config that it extends, directly or not. Later ones win.
    pub bases: Vec<Arc<str>>,
    pub unresolved: Vec<UnresolvedConfig>,
    pub diagnostics: Vec<Diagnostic>,
    /// Deno's settings, if Deno reads this config instead of `tsc`.
    pub deno: Option<Deno>,
    /// Whether the file system, and so the compiler, treats `Src` and `src` as the same name.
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

    /// Creates a placeholder for a config that could not be read.
    pub fn unreadable(path: &str, version: Version, is_broken: bool) -> Self {
        Self { unresolved: vec![UnresolvedConfig { wanted: path.to_owned(), is_broken }], ..Self::empty(path, version) }
    }

    /// Checks whether the file itself could not be read, and not only one of its bases.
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

    /// Returns the lower-case value of an option such as `module`, whose values ignore case.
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

    /// Returns the folder for declaration files, or `None` if they go beside their sources.
    pub fn declaration_folder(&self) -> Option<String> {
        self.path_option("declarationDir").or_else(|| self.path_option("outDir"))
    }

    /// Converts a path that is written in `setting` to an absolute one.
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

    /// Returns the config as seen through a `link` to the folder `real`. The compiler does not resolve such a link.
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
        // In TypeScript 7, a `null` that the base only inherits does not reset anything.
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
