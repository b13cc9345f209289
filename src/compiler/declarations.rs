//! Decides where a checker emits fresh declarations, and puts them where the importing projects look for them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Mirror;
use super::graph::Node;
use super::mirror::{Files, take_output};
use crate::syntax::is_declaration_file;
use crate::tree::path;
use crate::tsconfig::Config;
use crate::workspace::resolver::{candidates, declaration_of, javascript_of, local_paths};

pub(super) fn emits_declarations(config: &Config) -> bool {
    ["declaration", "composite"].iter().any(|name| config.boolean(name) == Some(true))
}

/// Where one run emits its declarations. The paths are real ones, which the mirror turns into its own.
pub(super) struct Emit {
    /// The folder is hidden from `include`. It is as deep as the real output, for the sake of `/// <reference path>`.
    pub folder: String,
    /// The `rootDir` to pass, for a config whose own default might not contain all its files.
    pub root: Option<String>,
    /// The name of the one file that an `outFile` asks for.
    pub bundle: Option<String>,
    /// Where the files belong. `None` is beside their sources.
    destination: Option<String>,
}

#[derive(Default)]
pub(super) struct Built {
    pub by_source: BTreeMap<String, String>,
    /// The declarations, at the paths where downstream projects look for them.
    pub files: Files,
    /// The source of each of those files.
    pub sources: BTreeMap<String, String>,
}

impl Emit {
    /// `number` distinguishes the config from others in its folder.
    pub fn new(node: &Node, number: usize) -> Self {
        let config = &*node.config;
        let bundle = config.path_option("outFile");
        let output =
            bundle.as_deref().map(|file| path::folder_of(file).to_owned()).or_else(|| config.declaration_folder());
        let has_layout = config.option("rootDir").is_some()
            || config.boolean("composite") == Some(true)
            || (output.is_some() && config.boolean("noEmit") != Some(true));
        // The compiler would write the declarations of a source outside `rootDir` beside that source, in the project.
        let source_root = config.path_option("rootDir").unwrap_or_else(|| config.folder().to_owned());
        let has_layout = has_layout && node.outside_sources.iter().all(|file| path::contains(&source_root, file));
        let root = path::ancestors(config.folder()).last().filter(|_| !has_layout).map(str::to_owned);
        // From 6.0 the compiler wants its default `rootDir` spelled out, but only when it emits.
        let has_default_root = config.version.0 >= 6 && config.option("rootDir").is_none();
        let root = root.or_else(|| has_default_root.then(|| config.folder().to_owned()));
        let is_aside = !has_layout || (output.is_none() && config.boolean("composite") != Some(true));
        let holder = output.as_deref().filter(|_| !is_aside).map_or(config.folder(), path::folder_of);
        Self {
            folder: path::child(holder, &format!(".tsharden-emit-{number}")),
            root,
            bundle: bundle.map(|file| path::name_of(&file).to_owned()),
            destination: if is_aside { Some(path::child(holder, &format!(".tsharden-{number}"))) } else { output },
        }
    }

    /// Takes what was emitted out of the mirror. `sources` are the real paths of the files that were checked.
    pub fn collect(&self, mirror: &Mirror, node: &Node, sources: &[String]) -> Built {
        let emitted = take_output(&mirror.path(&self.folder), is_declaration_file);
        let scripts = sources.iter().filter(|file| !is_declaration_file(file));
        let by_declaration: BTreeMap<String, &String> = scripts.map(|file| (declaration_of(file), file)).collect();
        let root = self.source_root(&node.config, &emitted, &by_declaration);
        let mut built = Built::default();
        let mut outputs: BTreeMap<&str, String> = BTreeMap::new();
        for (relative, text) in emitted {
            let output = path::join(self.destination.as_deref().unwrap_or(&root), &relative);
            let source = by_declaration.get(&path::join(&root, &relative));
            // Relative paths out of the mirror differ from one mirror to the next.
            let text = mirror.real_text(&text);
            built.files.insert(output.clone(), text.as_bytes().into());
            built.by_source.insert(source.map_or(&output, |source| source).clone(), text);
            outputs.extend(source.map(|source| (source.as_str(), output)));
        }
        built.sources = outputs.iter().map(|(source, output)| (output.clone(), (*source).to_owned())).collect();
        if !node.entries.is_empty() {
            as_bundled(&mut built, node, &outputs, sources);
        }
        built
    }

    /// The folder whose layout the output repeats.
    fn source_root(
        &self,
        config: &Config,
        emitted: &BTreeMap<String, String>,
        known: &BTreeMap<String, &String>,
    ) -> String {
        let fits = |root: &&str| emitted.keys().all(|relative| known.contains_key(&path::join(root, relative)));
        let first = emitted.keys().next().map_or("", String::as_str);
        let roots = known.keys().filter_map(|file| file.strip_suffix(first)?.strip_suffix('/'));
        let found = || roots.filter(fits).min_by_key(|root| !path::contains(config.folder(), root)).map(str::to_owned);
        let own = || Some(config.folder()).filter(fits).map(str::to_owned);
        let root = self.root.clone().or_else(|| config.path_option("rootDir")).or_else(own).or_else(found);
        root.unwrap_or_else(|| config.folder().to_owned())
    }
}

/// Does what a bundler would: replaces the package's aliases by relative imports, and adds a file for each entry point.
fn as_bundled(built: &mut Built, node: &Node, outputs: &BTreeMap<&str, String>, sources: &[String]) {
    let import_of = |from: &str, file: &str| {
        let target = if file.ends_with(".json") { file.to_owned() } else { javascript_of(file) };
        format!("./{}", path::relative(path::folder_of(from), &target))
    };
    for (source, output) in outputs {
        let redirect = |specifier: &str| {
            let targets = local_paths(&node.config, specifier, path::folder_of(source));
            let file = targets.iter().flat_map(|it| candidates(it)).find(|it| sources.binary_search(it).is_ok())?;
            Some(import_of(output, outputs.get(&*file).unwrap_or(&file)))
        };
        built.files.insert(output.clone(), with_specifiers(&built.by_source[*source], redirect).as_bytes().into());
    }
    for (entry, source) in &node.entries {
        if let Some(output) = outputs.get(&**source).filter(|output| *output != entry) {
            let text = &built.by_source[source];
            let from = serde_json::Value::from(import_of(entry, output));
            let stub = if text.contains("\nexport = ") {
                format!("import all = require({from});\nexport = all;\n")
            } else if ["export default ", " as default", "{ default }", "{ default,"].iter().any(|it| text.contains(it))
            {
                format!("export * from {from};\nexport {{ default }} from {from};\n")
            } else {
                format!("export * from {from};\n")
            };
            built.files.entry(entry.clone()).or_insert_with(|| Arc::from(stub.as_bytes()));
        }
    }
}

/// Rewrites the module specifiers of declarations as the compiler prints them.
fn with_specifiers(text: &str, redirect: impl Fn(&str) -> Option<String>) -> String {
    let (mut rewritten, mut copied) = (String::new(), 0);
    for (at, quote) in text.match_indices(['"', '\'']) {
        if at >= copied
            && ["from ", "import ", "import(", "require(", "module "].iter().any(|lead| text[..at].ends_with(lead))
            && let Some((specifier, _)) = text[at + 1..].split_once(quote)
            && let Some(target) = redirect(specifier)
        {
            rewritten.extend([&text[copied..at], &serde_json::Value::from(target).to_string()]);
            copied = at + specifier.len() + 2;
        }
    }
    rewritten + &text[copied..]
}

#[test]
fn only_specifiers_are_rewritten() {
    let text = "import { a } from '@/a';\nexport declare const b: import(\"@/a\").B | \"@/a\" | import(\"c\").C;";
    assert_eq!(
        with_specifiers(text, |specifier| specifier.strip_prefix("@/").map(|name| format!("./{name}.js"))),
        "import { a } from \"./a.js\";\nexport declare const b: import(\"./a.js\").B | \"@/a\" | import(\"c\").C;"
    );
}
