//! Follows `extends`. Each file is read once, however many projects share it.

use std::sync::Arc;

use serde_json::Value;

use super::document::{Document, Property, SyntaxError};
use super::{Config, Diagnostic, Gap, Packages, Place, Version, base_lookup, deno, layer};
use crate::support::{Memo, words};
use crate::tree::{Tree, path};

/// No real chain comes near it, and it keeps a generated one off the stack.
const MAX_CHAIN: usize = 200;

type Parsed = Result<Arc<Document>, SyntaxError>;

pub struct Loader<'a> {
    pub tree: &'a dyn Tree,
    pub packages: Packages<'a>,
    documents: Memo<String, Parsed>,
    configs: Memo<(String, Version), Arc<Config>>,
}

impl<'a> Loader<'a> {
    /// Nothing above `top` counts as part of the workspace.
    pub fn new(tree: &'a dyn Tree, top: &str) -> Self {
        Self { tree, packages: Packages::new(tree, top), documents: Memo::default(), configs: Memo::default() }
    }

    /// Never fails: like the compiler, it carries on with what it has, and the config says what went wrong.
    pub fn load(&self, file: &str, version: Version) -> Arc<Config> {
        self.load_within(file, version, &mut Vec::new())
    }

    pub fn document(&self, file: &str) -> Parsed {
        self.documents.get_or(file, || {
            let text = self.tree.read_text(file).map_err(|error| SyntaxError {
                line: 1,
                message: format!("cannot be read: {} (TS5083)", words::io_cause(&error)),
            })?;
            Document::parse(&text).map(Arc::new).map_err(|error| SyntaxError {
                message: format!("syntax error: {}; fix the JSON", error.message),
                ..error
            })
        })
    }

    fn load_within(&self, file: &str, version: Version, chain: &mut Vec<String>) -> Arc<Config> {
        self.configs.get_or(&(file.to_owned(), version), || {
            let document = match self.document(file) {
                Ok(document) => document,
                Err(error) => {
                    let mut config = Config::unreadable(file, version, true);
                    config.report(error.line, true, error.message);
                    return Arc::new(config);
                }
            };
            let mut config = Config::empty(file, version);
            if deno::is_deno_config(file) {
                deno::apply(self, &mut config, &document);
                return Arc::new(config);
            }
            chain.push(file.to_owned());
            if let Some(extends) = document.get("extends") {
                for specifier in base_specifiers(&mut config, extends) {
                    self.extend(&mut config, &specifier.replace('\\', "/"), extends.line, chain);
                }
            }
            chain.pop();
            layer::apply(&mut config, &document);
            Arc::new(config)
        })
    }

    fn extend(&self, config: &mut Config, specifier: &str, line: u32, chain: &mut Vec<String>) {
        if specifier.is_empty() {
            return config.report(line, true, "`extends` is an empty string (TS18051); name a config or remove it");
        }
        match base_lookup::find(&self.packages, specifier, config.folder(), config.version) {
            Some(base) if chain.contains(&base) || chain.len() > MAX_CHAIN => {
                let fault = if chain.contains(&base) { "leads back to itself (TS18000)" } else { "nests too deeply" };
                config.report(line, true, format!("`extends` \"{specifier}\" {fault}; break the chain"));
                config.add_gap(Gap { wanted: base, is_broken: true });
            }
            Some(base) => config.inherit(&self.load_within(&base, config.version, chain)),
            None => {
                let is_path = base_lookup::is_path(specifier);
                let code = if is_path && specifier.ends_with(".json") { "TS5083" } else { "TS6053" };
                let beside = path::join(config.folder(), specifier);
                let is_beside =
                    !is_path && (self.tree.is_file(&beside) || self.tree.is_file(&format!("{beside}.json")));
                let hint = if is_beside { format!("; for the file, write \"./{specifier}\"") } else { String::new() };
                let (place, message) = (
                    Place { file: config.path.clone(), line },
                    format!("its base \"{specifier}\" was not found ({code}){hint}"),
                );
                config.diagnostics.push(Diagnostic { place, message, is_error: true, is_gap: !is_beside });
                config.add_gap(Gap { wanted: if is_path { beside } else { specifier.to_owned() }, is_broken: false });
            }
        }
    }
}

fn base_specifiers<'p>(config: &mut Config, extends: &'p Property) -> Vec<&'p str> {
    let takes_arrays = config.version >= Version(5, 0);
    match &extends.value {
        Value::Null => return Vec::new(),
        Value::String(single) => return vec![single],
        Value::Array(entries) if takes_arrays && entries.iter().all(Value::is_string) => {
            return entries.iter().filter_map(Value::as_str).collect();
        }
        _ => {}
    }
    let expected = if takes_arrays { "a string or an array of strings" } else { "a string before TypeScript 5.0" };
    config.report(extends.line, true, format!("`extends` must be {expected} (TS5024)"));
    Vec::new()
}
