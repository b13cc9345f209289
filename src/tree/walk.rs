//! Finds the files that belong to a repository, in parallel.

use std::sync::Mutex;

use rustc_hash::FxHashSet;

use super::{IgnoreRules, Kind, Problem, Tree, git, path};
use crate::support::lock;

const NEVER_ENTERED: [&str; 5] = [".git", "node_modules", "bower_components", "jspm_packages", ".yarn"];

#[derive(Default)]
pub struct Listing {
    /// The files, sorted. A file that has several names is listed once.
    pub files: Vec<String>,
    /// The `(link, target)` pairs for links whose target is installed, or is listed under another name.
    pub aliases: Vec<(String, String)>,
    /// Submodules and other repositories inside this one. They are not entered.
    pub nested_repositories: Vec<String>,
    pub problems: Vec<Problem>,
}

/// Lists the files below `roots` whose names are `wanted` and that git does not ignore.
pub fn walk(tree: &dyn Tree, roots: &[String], wanted: &(dyn Fn(&str) -> bool + Sync)) -> Listing {
    let walker = Walker { tree, wanted, found: Mutex::default() };
    for root in roots {
        let rules = tree.ignore_rules(root);
        let in_repository = rules.as_ref().is_some_and(|rules| rules.in_repository);
        rayon::scope(|scope| walker.enter(scope, root, rules));
        let ignored = std::mem::take(&mut lock(&walker.found).ignored);
        if in_repository && !ignored.is_empty() {
            walker.restore_tracked(root, &ignored);
        }
    }
    walker.follow_links(roots);
    let mut listing = std::mem::take(&mut lock(&walker.found).listing);
    listing.files.sort_unstable();
    listing.files.dedup();
    listing.nested_repositories.sort_unstable();
    listing
}

/// Finds the paths that pass `test`, at most `depth` levels below `folder`. It does not enter a folder that passes.
pub fn find(tree: &dyn Tree, folder: &str, depth: usize, test: &dyn Fn(&str, Kind) -> bool) -> Vec<String> {
    let mut found = Vec::new();
    let mut pending = vec![(folder.to_owned(), depth, tree.ignore_rules(folder))];
    while let Some((current, depth, outer_rules)) = pending.pop() {
        let rules = outer_rules.map(|rules| rules.inside(tree, &current));
        for entry in
            tree.list(&current).unwrap_or_default().iter().filter(|entry| !NEVER_ENTERED.contains(&&*entry.name))
        {
            let child = path::child(&current, &entry.name);
            if rules.as_ref().is_some_and(|rules| rules.ignores(&child, entry.kind == Kind::Folder)) {
                continue;
            }
            if test(path::below(folder, &child).unwrap_or_default(), entry.kind) {
                found.push(child);
            } else if entry.kind == Kind::Folder && depth > 1 {
                pending.push((child, depth - 1, rules.clone()));
            }
        }
    }
    found
}

struct Walker<'a> {
    tree: &'a dyn Tree,
    wanted: &'a (dyn Fn(&str) -> bool + Sync),
    found: Mutex<WalkState>,
}

#[derive(Default)]
struct WalkState {
    listing: Listing,
    links: Vec<String>,
    ignored: FxHashSet<String>,
}

impl Walker<'_> {
    fn enter<'s>(&'s self, scope: &rayon::Scope<'s>, folder: &str, outer_rules: Option<IgnoreRules>) {
        let entries = match self.tree.list(folder) {
            Ok(entries) => entries,
            Err(error) => return lock(&self.found).listing.problems.push(Problem::unreadable(folder, &error)),
        };
        let rules = outer_rules.map(|rules| rules.inside(self.tree, folder));
        let mut files = Vec::new();
        for entry in entries.iter() {
            let is_plain_file = matches!(entry.kind, Kind::File | Kind::Special);
            if NEVER_ENTERED.contains(&&*entry.name) || (is_plain_file && !(self.wanted)(&entry.name)) {
                continue;
            }
            let child = path::child(folder, &entry.name);
            if rules.as_ref().is_some_and(|rules| rules.ignores(&child, entry.kind == Kind::Folder)) {
                lock(&self.found).ignored.insert(child);
                continue;
            }
            match entry.kind {
                Kind::File | Kind::Special => files.push(child),
                Kind::Folder => {
                    let rules = rules.clone();
                    scope.spawn(move |scope| self.enter_unless_nested_repository(scope, child, rules));
                }
                Kind::Link => lock(&self.found).links.push(child),
                Kind::Submodule => lock(&self.found).listing.nested_repositories.push(child),
                Kind::NonUnicodeName if (self.wanted)(&entry.name) || !entry.name.contains('.') => {
                    let problem = Problem::unread(&child, "not read: its name is not Unicode; rename it");
                    lock(&self.found).listing.problems.push(problem);
                }
                Kind::NonUnicodeName => {}
            }
        }
        lock(&self.found).listing.files.append(&mut files);
    }

    fn enter_unless_nested_repository<'s>(
        &'s self,
        scope: &rayon::Scope<'s>,
        folder: String,
        rules: Option<IgnoreRules>,
    ) {
        if rules.as_ref().is_some_and(|rules| rules.in_repository) && self.tree.has_entry(&folder, ".git") {
            lock(&self.found).listing.nested_repositories.push(folder);
        } else {
            self.enter(scope, &folder, rules);
        }
    }

    /// Adds back the ignored files that git tracks, because ignore patterns do not apply to those.
    fn restore_tracked(&self, root: &str, ignored: &FxHashSet<String>) {
        let tracked = git::tracked_files(root, self.wanted).inspect_err(|refusal| {
            let message = format!(
                "git refuses this repository, so tracked files that match its ignore rules are left out. {}",
                refusal.next_step
            );
            lock(&self.found).listing.problems.push(Problem::new(root, None, message));
        });
        for file in tracked.unwrap_or_default() {
            let is_skipped = || path::segments(&file[root.len()..]).any(|segment| NEVER_ENTERED.contains(&segment));
            let was_ignored = path::ancestors_within(&file, root).any(|ancestor| ignored.contains(ancestor));
            if was_ignored && !is_skipped() && self.tree.is_file(&file) {
                lock(&self.found).listing.files.push(file);
            }
        }
    }

    /// Lists the targets of links that lead out of the roots. Each target is listed once, under the link that sorts
    /// first.
    fn follow_links(&self, roots: &[String]) {
        let mut entered: Vec<(String, String)> = roots.iter().map(|root| (root.clone(), root.clone())).collect();
        loop {
            let mut links = std::mem::take(&mut lock(&self.found).links);
            if links.is_empty() {
                return;
            }
            links.sort_unstable();
            for link in links {
                let Some(real) = self.tree.real_path(&link) else {
                    if (self.wanted)(path::name_of(&link)) {
                        let problem = Problem::new(&link, None, "skipped: a broken symbolic link");
                        lock(&self.found).listing.problems.push(problem);
                    }
                    continue;
                };
                let listed_as =
                    entered.iter().find_map(|(known, name)| Some(path::join(name, path::below(known, &real)?)));
                if let Some(target) = listed_as {
                    lock(&self.found).listing.aliases.push((link, target));
                } else if path::in_node_modules(&real) {
                    lock(&self.found).listing.aliases.push((link, real));
                } else if !entered.iter().any(|(known, _)| path::contains(&real, known)) {
                    self.add_link_target(&link);
                    entered.push((real, link));
                }
            }
        }
    }

    fn add_link_target(&self, link: &str) {
        if self.tree.is_folder(link) {
            let rules = self.tree.ignore_rules(link);
            rayon::scope(|scope| self.enter(scope, link, rules));
        } else if (self.wanted)(path::name_of(link)) {
            lock(&self.found).listing.files.push(link.to_owned());
        }
    }
}
