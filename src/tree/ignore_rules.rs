//! The `.gitignore` rules that apply in one folder.

use std::sync::Arc;

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::{Tree, git, path};

#[derive(Clone, Default)]
pub struct IgnoreRules {
    innermost: Option<Arc<Layer>>,
    pub(super) in_repository: bool,
    ignores_case: bool,
}

struct Layer {
    folder: String,
    matcher: Gitignore,
    outer: Option<Arc<Layer>>,
}

impl IgnoreRules {
    /// Collects the rules from the folders above `folder`. If `folder` is itself ignored, the user asked for it by
    /// name, so none of them apply.
    pub(super) fn above(tree: &dyn Tree, folder: &str) -> Self {
        let Some(top) = git::top_folder(folder) else { return Self::default() };
        let config = git::config(top);
        let mut rules = Self { innermost: None, in_repository: true, ignores_case: config.ignores_case };
        for file in config.excludes_file.iter().chain([&path::child(&git::common_folder(top), "info/exclude")]) {
            rules = rules.with_file(tree, top, file);
        }
        let mut ancestors: Vec<&str> = path::ancestors_within(folder, top).collect();
        ancestors.reverse();
        for step in ancestors.windows(2) {
            rules = rules.inside(tree, step[0]);
            if rules.ignores(step[1], true) {
                return Self::default();
            }
        }
        rules
    }

    pub(super) fn inside(&self, tree: &dyn Tree, folder: &str) -> Self {
        if tree.has_entry(folder, ".gitignore") {
            self.with_file(tree, folder, &path::child(folder, ".gitignore"))
        } else {
            self.clone()
        }
    }

    pub(super) fn ignores(&self, target: &str, is_folder: bool) -> bool {
        let layers = std::iter::successors(self.innermost.as_deref(), |layer| layer.outer.as_deref());
        let mut matches =
            layers.filter_map(|layer| Some(layer.matcher.matched(path::below(&layer.folder, target)?, is_folder)));
        matches!(matches.find(|matched| !matched.is_none()), Some(Match::Ignore(_)))
    }

    fn with_file(&self, tree: &dyn Tree, folder: &str, file: &str) -> Self {
        let mut builder = GitignoreBuilder::new(".");
        let _ = builder.case_insensitive(self.ignores_case);
        for line in tree.read_text(file).unwrap_or_default().lines() {
            // Braces are plain characters to git, and a malformed pattern matches nothing.
            let _ = builder.add_line(None, &line.replace('{', "[{]").replace('}', "[}]"));
        }
        let Some(matcher) = builder.build().ok().filter(|matcher| !matcher.is_empty()) else { return self.clone() };
        let layer = Layer { folder: folder.to_owned(), matcher, outer: self.innermost.clone() };
        Self { innermost: Some(Arc::new(layer)), ..*self }
    }
}
