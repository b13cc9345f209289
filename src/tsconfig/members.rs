//! What a workspace root declares: its member packages and its version catalogs.

use std::sync::{Arc, OnceLock};

use globset::{GlobBuilder, GlobSet};
use rustc_hash::FxHashMap;
use serde_json::Value;
use yaml_rust2::parser::Parser;
use yaml_rust2::{Event, Yaml, YamlLoader};

use super::document::strings;
use super::{Manifest, Packages};
use crate::tree::{Kind, path};

/// How far below the root a `**` pattern is followed.
const MAX_DEPTH: usize = 8;

pub struct Members {
    pub folder: String,
    patterns: Vec<String>,
    /// Objects that may hold `catalog` and `catalogs`.
    catalog_holders: Vec<Value>,
    by_name: OnceLock<FxHashMap<String, Arc<Manifest>>>,
}

impl Members {
    pub fn declared_in(packages: &Packages, folder: &str) -> Option<Self> {
        let read = |name: &str, parse: fn(&str) -> Result<Value, String>| {
            let file = path::child(folder, name);
            let text = packages.tree.has_entry(folder, name).then(|| packages.read_or_report(&file))??;
            parse(&text).inspect_err(|cause| packages.report(&file, cause)).ok()
        };
        let mut declarations = Vec::from_iter(read("pnpm-workspace.yaml", parse_yaml));
        declarations.extend(read("lerna.json", |text| serde_json::from_str(text).map_err(|error| error.to_string())));
        if let Some(manifest) = packages.manifest(folder).filter(|manifest| !manifest.json["workspaces"].is_null()) {
            declarations.extend([manifest.json["workspaces"].clone(), manifest.json.clone()]);
        }
        if packages.tree.has_entry(folder, "rush.json") {
            declarations.push(Value::from(["**"]));
        }
        let lists =
            declarations.iter().map(|declared| if declared.is_array() { declared } else { &declared["packages"] });
        let patterns = lists.flat_map(strings).map(str::to_owned).collect();
        let folder = folder.to_owned();
        (!declarations.is_empty()).then(|| Self {
            folder,
            patterns,
            catalog_holders: declarations,
            by_name: OnceLock::new(),
        })
    }

    pub fn named(&self, packages: &Packages, name: &str) -> Option<Arc<Manifest>> {
        self.by_name.get_or_init(|| self.find_all(packages)).get(name).cloned()
    }

    pub fn catalog_entry(&self, catalog: &str, package: &str) -> Option<String> {
        let name = if catalog.is_empty() { "default" } else { catalog };
        let entry = self.catalog_holders.iter().find_map(|holder| {
            let unnamed = holder["catalog"][package].as_str().filter(|_| name == "default");
            unnamed.or(holder["catalogs"][name][package].as_str())
        });
        entry.map(str::to_owned)
    }

    fn find_all(&self, packages: &Packages) -> FxHashMap<String, Arc<Manifest>> {
        let (excluded, included): (Vec<&str>, Vec<&str>) =
            self.patterns.iter().map(String::as_str).partition(|pattern| pattern.starts_with('!'));
        let (excluded, matcher) = (glob_set(&excluded), glob_set(&included));
        let mut folders = vec![self.folder.clone()];
        for pattern in included {
            let literal = pattern.split('/').take_while(|segment| !segment.contains(['*', '?', '{', '[']));
            let depth =
                if pattern.contains("**") { MAX_DEPTH } else { pattern.split('/').count() - literal.clone().count() };
            collect_folders(packages, literal.fold(self.folder.clone(), |a, b| path::join(&a, b)), depth, &mut folders);
        }
        let mut by_name = FxHashMap::default();
        for folder in folders {
            let relative = path::relative(&self.folder, &folder);
            let is_member = folder == self.folder || (matcher.is_match(&relative) && !excluded.is_match(&relative));
            if let Some(manifest) = is_member.then(|| packages.manifest(&folder)).flatten()
                && let Some(name) = manifest.name()
            {
                by_name.entry(name.to_owned()).or_insert_with(|| manifest.clone());
            }
        }
        by_name
    }
}

fn collect_folders(packages: &Packages, folder: String, depth: usize, found: &mut Vec<String>) {
    found.push(folder.clone());
    let Some(entries) = (depth > 0).then(|| packages.tree.list(&folder).ok()).flatten() else { return };
    for entry in entries.iter().filter(|entry| entry.kind == Kind::Folder) {
        if &*entry.name != "node_modules" && !entry.name.starts_with('.') {
            collect_folders(packages, path::child(&folder, &entry.name), depth - 1, found);
        }
    }
}

fn glob_set(patterns: &[&str]) -> GlobSet {
    let plain =
        patterns.iter().map(|pattern| pattern.trim_start_matches('!').trim_start_matches("./").trim_end_matches('/'));
    // `a/**` takes in `a` itself.
    let globs = plain.flat_map(|pattern| [Some(pattern), pattern.strip_suffix("/**")]).flatten();
    let built = globs.filter_map(|pattern| GlobBuilder::new(pattern).literal_separator(true).build().ok());
    GlobSet::new(built).unwrap_or_else(|_| GlobSet::empty())
}

fn parse_yaml(text: &str) -> Result<Value, String> {
    check_size(text)?;
    let documents = YamlLoader::load_from_str(text).map_err(|error| error.to_string())?;
    Ok(documents.first().map_or(Value::Null, |document| to_json(document, 0)))
}

/// The loader recurses and copies each alias, so a short text could exhaust the stack or the memory.
fn check_size(text: &str) -> Result<(), String> {
    const MAX_NESTING: usize = 100;
    const MAX_BYTES: usize = 8 << 20;
    const NODE_BYTES: usize = 64;
    let mut parser = Parser::new_from_str(text);
    let (mut bytes, mut open, mut anchored) = (0, Vec::new(), FxHashMap::default());
    loop {
        let finished = match parser.next_token().map_err(|error| error.to_string())?.0 {
            Event::StreamEnd => return Ok(()),
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push((anchor, bytes));
                None
            }
            Event::SequenceEnd | Event::MappingEnd => open.pop(),
            Event::Scalar(value, _, anchor, _) => {
                bytes += value.len();
                Some((anchor, bytes - value.len()))
            }
            Event::Alias(anchor) => {
                bytes += anchored.get(&anchor).unwrap_or(&0);
                None
            }
            _ => None,
        };
        bytes += NODE_BYTES;
        anchored.extend(finished.map(|(anchor, start)| (anchor, bytes - start)));
        if bytes > MAX_BYTES || open.len() > MAX_NESTING {
            return Err("it nests too deeply, or its aliases expand too far".to_owned());
        }
    }
}

/// Patterns and ranges are text even where YAML takes them for numbers, and lie at most three levels down.
fn to_json(yaml: &Yaml, depth: usize) -> Value {
    match yaml {
        Yaml::String(text) | Yaml::Real(text) => text.as_str().into(),
        Yaml::Integer(number) => number.to_string().into(),
        Yaml::Array(items) if depth < 3 => items.iter().map(|item| to_json(item, depth + 1)).collect(),
        Yaml::Hash(map) if depth < 3 => {
            map.iter().filter_map(|(key, value)| Some((key.as_str()?, to_json(value, depth + 1)))).collect()
        }
        _ => Value::Null,
    }
}
