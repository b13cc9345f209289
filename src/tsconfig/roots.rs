//! A config's root files: `files`, plus what `include` matches and `exclude` does not.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::document::strings;
use super::pattern::{self, Pattern};
use super::{Config, Flag, Flags, Version, is_deno_config};
use crate::tree::{Kind, Tree, path};

/// Their own checkers add these to the compiler's extensions.
const COMPONENT_EXTENSIONS: [&str; 3] = [".vue", ".svelte", ".astro"];

/// Files of one name compete within a group, best first.
const GROUPS: [&[&str]; 3] =
    [&[".ts", ".tsx", ".d.ts", ".js", ".jsx"], &[".mts", ".d.mts", ".mjs"], &[".cts", ".d.cts", ".cjs"]];

pub struct Roots {
    folder: String,
    files: FxHashSet<String>,
    includes: Vec<Pattern>,
    excludes: Vec<Pattern>,
    /// Deno's own, each with whether it excludes or takes back.
    deno_excludes: Vec<(Pattern, bool)>,
    /// A `deno.json` has every script below it, hidden or not, and none displaces another.
    takes_every_script: bool,
    ignores_case: bool,
    allows_js: bool,
    allows_json: bool,
    version: Version,
}

impl Roots {
    pub fn new(config: &Config, flags: &Flags) -> Self {
        let version = config.version;
        let entries = |name: &str| -> Option<Vec<String>> {
            let list = config.list(name)?;
            let is_usable = |written: &&str| match name {
                "files" => true,
                _ if written.is_empty() => version >= Version(7, 0),
                _ => pattern::syntax_error(written, name == "include").is_none(),
            };
            Some(strings(&list.value).filter(is_usable).map(|written| config.locate(list, written)).collect())
        };
        let files = entries("files");
        let everything = || Vec::from_iter(files.is_none().then(|| path::child(config.folder(), "**/*")));
        let includes = entries("include").unwrap_or_else(everything);
        let excludes = entries("exclude").unwrap_or_else(|| output_folders(config));
        let ignores_case = config.ignores_case;
        let pattern =
            |absolute: &str, is_include| Pattern::new(absolute, is_include, version).ignoring_case(ignores_case);
        // Deno's globs ignore case everywhere.
        let deno_pattern = |it: &str| Pattern::new(it, false, version).ignoring_case(it.contains(['*', '?']));
        let deno_excludes = config.deno.iter().flat_map(|deno| &deno.excludes);
        Self {
            folder: config.folder().to_owned(),
            files: files.into_iter().flatten().collect(),
            includes: includes.iter().map(|include| pattern(include, true)).collect(),
            excludes: excludes.iter().map(|exclude| pattern(exclude, false)).collect(),
            deno_excludes: deno_excludes.map(|(absolute, excludes)| (deno_pattern(absolute), *excludes)).collect(),
            takes_every_script: is_deno_config(&config.path),
            ignores_case,
            allows_js: flags.as_read(Flag::ALLOW_JS),
            allows_json: resolves_json(config),
            version,
        }
    }

    /// Folders such that every root file lies below one of them.
    pub fn folders(&self) -> impl Iterator<Item = &str> {
        self.includes.iter().map(Pattern::base).chain(self.files.iter().map(|file| path::folder_of(file)))
    }

    /// Whether `file` is a root, without a walk. Components count, as they do for their own checkers.
    pub fn lists(&self, tree: &dyn Tree, file: &str) -> bool {
        let is_named = |named: &String| named.len() == file.len() && named.to_lowercase() == file.to_lowercase();
        if self.files.contains(file) || (self.ignores_case && self.files.iter().any(is_named)) {
            return true;
        }
        let Some(include) = self.matching_include(file) else { return false };
        let Some((stem, group, rank)) = split(file).filter(|(.., rank)| *rank > 0) else { return true };
        let mut same_stem = vec![(include, file.to_owned())];
        for other_file in group[..rank].iter().map(|extension| format!("{stem}{extension}")) {
            if tree.has_entry(path::folder_of(file), path::name_of(&other_file)) {
                same_stem.extend(self.matching_include(&other_file).map(|include| (include, other_file)));
            }
        }
        same_stem.sort();
        self.drop_shadowed(same_stem).contains(file)
    }

    /// The compiler's own list, sorted.
    pub fn enumerate(&self, tree: &dyn Tree) -> Vec<String> {
        let mut starts = vec![self.folder.as_str()];
        for base in self.includes.iter().map(Pattern::base).collect::<BTreeSet<_>>() {
            if !starts.iter().any(|start| path::contains(start, base)) {
                starts.push(base);
            }
        }
        let mut pending: Vec<String> = starts.into_iter().rev().map(str::to_owned).collect();
        let mut entered = FxHashSet::default();
        let mut matches = Vec::new();
        while let Some(folder) = pending.pop() {
            if tree.real_path(&folder).is_some_and(|real| entered.insert(real)) {
                let (files, folders) = children(tree, &folder);
                let scripts = files.into_iter().filter(|file| !is_component(file));
                matches.extend(scripts.filter_map(|file| Some((self.matching_include(&file)?, file))));
                pending.extend(folders.into_iter().filter(|folder| self.enters(folder)).rev());
            }
        }
        matches.sort_by_key(|(include, _)| *include);
        let mut all = self.drop_shadowed(matches);
        all.extend(self.files.iter().cloned());
        all.into_iter().collect()
    }

    fn enters(&self, folder: &str) -> bool {
        let is_reincluded = |(pattern, excludes): &(Pattern, bool)| !excludes && pattern.enters(folder);
        let is_included = match self.takes_every_script {
            true => !matches!(path::name_of(folder), "node_modules" | ".git"),
            false => self.includes.iter().any(|include| include.enters(folder)),
        };
        is_included && (!self.excludes(folder) || self.deno_excludes.iter().any(is_reincluded))
    }

    pub fn excludes(&self, target: &str) -> bool {
        let by_deno = self.deno_excludes.iter().rfind(|(pattern, _)| pattern.matches(target));
        by_deno.is_some_and(|(_, excludes)| *excludes) || self.excludes.iter().any(|exclude| exclude.matches(target))
    }

    fn matching_include(&self, file: &str) -> Option<usize> {
        if self.takes_every_script {
            return (split(file).is_some() && path::contains(&self.folder, file) && !self.excludes(file)).then_some(0);
        }
        let is_json = file.ends_with(".json");
        let is_supported = match split(file) {
            Some((_, group, rank)) => {
                let has_extension = group[0] == ".ts" || self.version >= Version(4, 5);
                has_extension && (self.allows_js || !group[rank].contains("js"))
            }
            None => (is_json && self.allows_json) || is_component(file),
        };
        let matches = |include: &Pattern| (!is_json || include.names_json()) && include.matches(file);
        is_supported.then(|| self.includes.iter().position(matches))?.filter(|_| !self.excludes(file))
    }

    /// Takes matches in the compiler's order, and keeps those that no better file of the same name displaces.
    fn drop_shadowed(&self, matches: Vec<(usize, String)>) -> BTreeSet<String> {
        let mut kept = BTreeSet::new();
        for (_, file) in matches {
            if let Some((stem, group, rank)) = split(&file).filter(|_| !self.takes_every_script) {
                let is_listed = |extension: &&str| {
                    let other_file = format!("{stem}{extension}");
                    self.is_shadowed_by(group[rank], extension)
                        && (kept.contains(&other_file) || self.files.contains(&other_file))
                };
                if group[..rank].iter().any(is_listed) {
                    continue;
                }
                for worse in &group[rank + 1..] {
                    kept.remove(&format!("{stem}{worse}"));
                }
            }
            kept.insert(file);
        }
        kept
    }

    fn is_shadowed_by(&self, extension: &str, better: &str) -> bool {
        match extension {
            ".js" | ".jsx" => better != ".d.ts",
            ".d.mts" | ".d.cts" => false,
            ".d.ts" => !(Version(4, 5)..=Version(5, 2)).contains(&self.version),
            _ => true,
        }
    }
}

fn is_component(file: &str) -> bool {
    COMPONENT_EXTENSIONS.iter().any(|extension| file.ends_with(extension))
}

/// A file's path without its extension, the extension's group and its rank there.
fn split(file: &str) -> Option<(&str, &'static [&'static str], usize)> {
    GROUPS.into_iter().find_map(|group| {
        let rank = group.iter().rposition(|extension| file.ends_with(extension))?;
        Some((&file[..file.len() - group[rank].len()], group, rank))
    })
}

/// A folder's files and subfolders, through links, in UTF-16 order.
fn children(tree: &dyn Tree, folder: &str) -> (Vec<String>, Vec<String>) {
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for entry in tree.list(folder).iter().flat_map(|entries| entries.iter()) {
        let child = path::child(folder, &entry.name);
        match if entry.kind == Kind::Link { tree.kind(&child) } else { Some(entry.kind) } {
            Some(Kind::File) => files.push(child),
            Some(Kind::Folder) => folders.push(child),
            _ => {}
        }
    }
    folders.sort_by(|a, b| a.encode_utf16().cmp(b.encode_utf16()));
    (files, folders)
}

fn output_folders(config: &Config) -> Vec<String> {
    let counts = |name: &&str| {
        config.version >= Version(5, 5)
            || config.option(name).is_some_and(|setting| setting.location.file == config.path)
    };
    let is_named = |name: &&str| config.option(name).is_some_and(|setting| *setting.value != "");
    ["outDir", "declarationDir"]
        .into_iter()
        .filter(counts)
        .filter(is_named)
        .filter_map(|name| config.path_option(name))
        .collect()
}

fn resolves_json(config: &Config) -> bool {
    config.boolean("resolveJsonModule").unwrap_or_else(|| {
        let module = config.choice("module").unwrap_or_default();
        let bundles = match config.choice("moduleResolution") {
            Some(chosen) => chosen == "bundler",
            None if config.version >= Version(6, 0) => {
                !module.starts_with("node") && !matches!(&*module, "amd" | "umd" | "system" | "none")
            }
            None => module == "preserve",
        };
        bundles || (config.version >= Version(5, 9) && matches!(&*module, "nodenext" | "node20"))
    })
}
