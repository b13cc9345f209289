//! Every config that an edit could reach, and which files may be edited at all.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::audit::{Report, Request};
use crate::support::Memo;
use crate::syntax::says_generated;
use crate::tree::{Tree, path, walk};
use crate::tsconfig::{Config, Flags, Loader};
use crate::upgrade::Goals;
use crate::workspace::{
    ProjectKind, Role, is_config_name, is_fixture, linked_configs, load_projects, outermost_project_folder,
};

/// A config that a compiler is run on.
pub(super) struct Member {
    pub config: Arc<Config>,
    pub flags: Flags,
    /// The real paths of the config's bases, followed by its own.
    pub chain: Vec<String>,
    pub part: Part,
}

impl Member {
    /// Gives its index in the report, if it is being raised.
    pub fn project(&self) -> Option<usize> {
        if let Part::Raised(project) = self.part { Some(project) } else { None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// A project that gets new flags, with its index in the report.
    Raised(usize),
    /// A config with no hand-written files of its own, such as a `tsconfig.build.json`. It gets the flags that it
    /// inherits.
    Follower,
    /// A config that is ignored, a fixture, or outside the audited folder. None of its bases is edited.
    Bystander,
}

pub(super) struct ConfigGraph<'a> {
    tree: &'a dyn Tree,
    request: &'a Request,
    pub members: Vec<Member>,
    /// For each file, the members that have it in their chain.
    users: FxHashMap<String, Vec<usize>>,
    not_ignored: FxHashSet<String>,
    locks: Memo<String, Option<&'static str>>,
}

impl<'a> ConfigGraph<'a> {
    /// `checked` has the configs that a checker is known to run on. A script may name one that has any file name.
    pub fn gather(
        tree: &'a dyn Tree,
        request: &'a Request,
        report: &Report,
        goals: &Goals,
        checked: &BTreeSet<&str>,
    ) -> Self {
        let (scope, loader) = (&request.scope, Loader::new(tree, &request.scope.top));
        let outermost = outermost_project_folder(&loader, scope);
        // A folder that git ignores is passed over on the way down, but was asked for by name.
        let named = scope.targets.iter().filter(|target| tree.is_folder(target) && **target != outermost);
        let roots = Vec::from_iter([&outermost].into_iter().chain(named).cloned());
        let listing = walk(tree, &roots, &|name| crate::syntax::Language::of(name).is_none());
        let links = linked_configs(&loader, &listing.aliases);
        let mut configs: BTreeSet<String> =
            listing.files.iter().filter(|file| is_config_name(path::name_of(file))).cloned().chain(links).collect();
        configs.extend(report.graded.iter().map(|graded| report.projects[graded.project].path().to_owned()));
        configs.extend(checked.iter().map(|config| (*config).to_owned()));
        let raised: FxHashMap<&str, usize> =
            goals.wanted.keys().map(|index| (report.projects[*index].path(), *index)).collect();
        let part = |config: &str| match (raised.get(config), path::below(&scope.root, config)) {
            (Some(index), _) => Part::Raised(*index),
            (None, Some(below)) if scope.holds(config) && !scope.patterns.ignores(config) && !is_fixture(below) => {
                Part::Follower
            }
            _ => Part::Bystander,
        };
        let projects = load_projects(&loader, configs.into_iter().collect(), scope.typescript.as_deref());
        let compiled = projects.into_iter().filter(|project| {
            raised.contains_key(project.path())
                || checked.contains(project.path())
                || matches!(project.kind, ProjectKind::Entry | ProjectKind::Other)
        });
        let members: Vec<Member> = compiled
            .map(|project| {
                let files = project.config.bases.iter().chain([&project.config.path]);
                let chain = files.filter_map(|file| tree.real_path(file)).collect();
                // With `--project`, the other projects are not being raised, and they do own files.
                let is_passed_over = scope.project.is_some()
                    && !raised.contains_key(project.path())
                    && project.roots.folders().next().is_some();
                let part = if is_passed_over { Part::Bystander } else { part(project.path()) };
                Member { part, chain, config: project.config, flags: project.flags }
            })
            .collect();
        let mut users: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (index, member) in members.iter().enumerate() {
            member.chain.iter().for_each(|file| users.entry(file.clone()).or_default().push(index));
        }
        Self { tree, request, members, users, not_ignored: listing.files.into_iter().collect(), locks: Memo::default() }
    }

    pub fn users(&self, file: &str) -> &[usize] {
        self.users.get(file).map_or(&[], Vec::as_slice)
    }

    /// Returns the reason that a file cannot be edited, if there is one.
    pub fn lock(&self, file: &str) -> Option<&'static str> {
        let scope = &self.request.scope;
        self.locks.get_or(file, || {
            let Some(below) = path::below(&scope.root, file).filter(|_| scope.holds(file)) else {
                return Some("outside the audited folder");
            };
            let Ok(text) = self.tree.read_text(file) else {
                return Some("not readable as text");
            };
            let role = scope.patterns.role(file).unwrap_or(Role::of_path(below));
            let locks = [
                (path::in_node_modules(below), "in node_modules"),
                (role == Role::Generated || text.split('"').next().is_some_and(says_generated), "generated"),
                (!self.not_ignored.contains(file), "ignored by git"),
                (scope.patterns.ignores(file), "ignored by tsharden.json"),
            ];
            locks.into_iter().find(|(holds, _)| *holds).map(|(_, lock)| lock)
        })
    }
}
