//! Follows `extends`. Each file is read once, however many projects share it.

use std::sync::{Arc, OnceLock};

use serde_json::Value;

use super::document::{Document, Documents, Property, SyntaxError};
use super::{Config, Diagnostic, Packages, UnresolvedConfig, Version, base_lookup, deno, layer};
use crate::support::Memo;
use crate::tree::{Disk, Tree, path};

/// The longest `extends` chain. No real chain comes near it, and it keeps a generated one from overflowing the stack.
const MAX_CHAIN: usize = 200;

pub struct Loader<'a> {
    pub tree: &'a dyn Tree,
    pub packages: Packages<'a>,
    documents: Documents,
    deno_members: Memo<String, Arc<[String]>>,
    ignores_case: OnceLock<bool>,
    configs: Memo<(String, Version), Arc<Config>>,
}

impl<'a> Loader<'a> {
    /// Creates a loader. Nothing above `top` counts as part of the workspace.
    pub fn new(tree: &'a dyn Tree, top: &str) -> Self {
        Self {
            tree,
            packages: Packages::new(tree, top),
            documents: Documents::default(),
            deno_members: Memo::default(),
            ignores_case: OnceLock::new(),
            configs: Memo::default(),
        }
    }

    /// Loads a config. Like the compiler, it continues after an error, and records the error in the config.
    pub fn load(&self, file: &str, version: Version) -> Arc<Config> {
        let mut config = self.load_within(file, version, &mut Vec::new());
        if let Some(deno_settings) = (!deno::is_deno_config(file)).then(|| self.deno().deno_settings(file)).flatten() {
            deno::adapt(Arc::make_mut(&mut config), deno_settings);
        }
        config
    }

    /// Checks whether Deno reads this config.
    pub fn is_for_deno(&self, file: &str) -> bool {
        deno::is_deno_config(file) || self.deno().deno_settings(file).is_some()
    }

    pub fn document(&self, file: &str) -> Result<Arc<Document>, SyntaxError> {
        self.documents.get(self.packages.store(), file)
    }

    /// Returns the path in the case that its folders list. This gives a file one name on a file system that ignores
    /// case.
    pub fn with_listed_case(&self, target: &str) -> String {
        let (folder, name) = (path::folder_of(target), path::name_of(target));
        if folder == target || !self.ignores_case(folder) {
            return target.to_owned();
        }
        let (folder, lower) = (self.with_listed_case(folder), name.to_lowercase());
        let listed = (!self.tree.has_entry(&folder, name))
            .then(|| self.tree.entries_named(&folder, &|other| other.to_lowercase() == lower).pop());
        listed.flatten().unwrap_or_else(|| path::child(&folder, name))
    }

    fn ignores_case(&self, folder: &str) -> bool {
        *self.ignores_case.get_or_init(|| Disk::ignores_case(folder))
    }

    fn deno(&self) -> deno::Workspaces<'_> {
        deno::Workspaces { packages: &self.packages, documents: &self.documents, members: &self.deno_members }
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
            config.ignores_case = self.ignores_case(config.folder());
            if let Some(deno_settings) = deno::is_deno_config(file).then(|| self.deno().deno_settings(file)).flatten() {
                if let Some(root) = self.deno().root_of(config.folder()) {
                    config.inherit(&self.load_within(&root, version, chain));
                }
                deno::apply(&mut config, &document, deno_settings);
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
            config.references.iter_mut().for_each(|reference| *reference = self.with_listed_case(reference));
            Arc::new(config)
        })
    }

    fn extend(&self, config: &mut Config, specifier: &str, line: u32, chain: &mut Vec<String>) {
        if specifier.is_empty() {
            return config.report(line, true, "`extends` is an empty string (TS18051); name a config or remove it");
        }
        let beside = path::join(config.folder(), specifier);
        let is_path = base_lookup::is_path(specifier);
        let wanted_path = if is_path && config.ignores_case { &self.with_listed_case(&beside) } else { specifier };
        match base_lookup::find(&self.packages, wanted_path, config.folder(), config.version)
            .map(|it| self.with_listed_case(&it))
        {
            Some(base) if chain.contains(&base) || chain.len() > MAX_CHAIN => {
                let problem = if chain.contains(&base) { "is circular (TS18000)" } else { "nests too deeply" };
                config.report(
                    line,
                    true,
                    format!("`extends` \"{specifier}\" {problem}; remove one `extends` from the chain"),
                );
                config.add_unresolved(UnresolvedConfig { wanted: base, is_broken: true });
            }
            Some(base) => {
                let base = self.load_within(&base, config.version, chain);
                match is_path.then(|| base_lookup::pending_link(&self.packages, &beside)).flatten() {
                    Some((link, real)) if !path::contains(&link, &base.path) => {
                        config.inherit(&base.through_link(&link, &real))
                    }
                    _ => config.inherit(&base),
                }
            }
            None => {
                let code = if is_path && specifier.ends_with(".json") { "TS5083" } else { "TS6053" };
                let is_beside =
                    !is_path && (self.tree.is_file(&beside) || self.tree.is_file(&format!("{beside}.json")));
                let hint = if is_beside { format!("; for the file, write \"./{specifier}\"") } else { String::new() };
                let message = format!("its base \"{specifier}\" was not found ({code}){hint}");
                let diagnostic = Diagnostic::new(config.location(line), true, message);
                config.diagnostics.push(Diagnostic { is_missing_config: !is_beside, ..diagnostic });
                config.add_unresolved(UnresolvedConfig {
                    wanted: if is_path { beside } else { specifier.to_owned() },
                    is_broken: false,
                });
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

#[cfg(test)]
mod tests {
    use std::io;

    use super::*;
    use crate::tree::{Entry, Kind};
    use crate::tsconfig::{Flag, Flags, Roots};

    /// A tree that ignores case as Windows and macOS do. It lists names as they were created, and finds them in any
    /// case.
    struct Caseless(&'static [(&'static str, &'static str)]);

    impl Caseless {
        fn below(&self, target: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
            let inside = self.0.iter().filter(|(file, _)| path::contains(&target.to_lowercase(), &file.to_lowercase()));
            inside.map(|(file, text)| (file[target.len()..].trim_start_matches('/'), *text))
        }
    }

    impl Tree for Caseless {
        fn read_up_to(&self, path: &str, _: u64) -> io::Result<Vec<u8>> {
            Ok(self.below(path).next().ok_or(io::ErrorKind::NotFound)?.1.into())
        }

        fn list(&self, folder: &str) -> io::Result<Arc<[Entry]>> {
            let entry = |(rest, _): (&str, _)| match rest.split_once('/') {
                Some((name, _)) => Entry { name: name.into(), kind: Kind::Folder },
                None => Entry { name: rest.into(), kind: Kind::File },
            };
            let mut entries: Vec<Entry> = self.below(folder).map(entry).collect();
            entries.dedup_by(|a, b| a.name == b.name);
            Ok(entries.into())
        }

        fn kind(&self, path: &str) -> Option<Kind> {
            self.below(path).next().map(|(rest, _)| if rest.is_empty() { Kind::File } else { Kind::Folder })
        }

        fn real_path(&self, path: &str) -> Option<String> {
            Some(path.to_owned())
        }
    }

    #[test]
    fn where_names_ignore_case_so_do_patterns_and_references() {
        let config = r#"{"extends": "./Base.json", "references": [{"path": "./CORE"}],
            "include": ["Src/**/*.TS"], "exclude": ["src/OLD"], "files": ["Main.ts"]}"#;
        let files = vec![
            ("/p/base.json", r#"{"compilerOptions": {"strict": true}}"#),
            ("/p/core/tsconfig.json", "{}"),
            ("/p/main.ts", ""),
            ("/p/src/a.ts", ""),
            ("/p/src/old/b.ts", ""),
            ("/p/tsconfig.json", config),
        ];
        let tree = Caseless(files.leak());
        let loader = Loader { ignores_case: true.into(), ..Loader::new(&tree, "/p") };
        let config = loader.load("/p/tsconfig.json", Version::ASSUMED);
        assert_eq!((&*config.bases[0], &*config.references[0]), ("/p/base.json", "/p/core/tsconfig.json"));
        let flags = Flags::of(&config);
        assert_eq!(flags.value(Flag::STRICT), Some(true));
        let roots = Roots::new(&config, &flags);
        assert_eq!(
            ["/p/main.ts", "/p/src/a.ts", "/p/src/old/b.ts"].map(|it| roots.lists(&tree, it)),
            [true, true, false]
        );
    }
}
