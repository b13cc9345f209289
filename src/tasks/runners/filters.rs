//! Chooses the packages of a workspace by the filters that pnpm, Turborepo and similar tools share.

use std::collections::BTreeSet;

use globset::GlobBuilder;
use rustc_hash::FxHashMap;

use super::Tasks;
use crate::support::reachable;
use crate::tree::path;
use crate::tsconfig::Packages;

/// A package's index in the workspace, and the name of a task.
pub(super) type Task = (usize, String);

pub(super) struct Package {
    pub folder: String,
    pub name: String,
}

/// The root package, and each member that has scripts or that such a member depends on.
pub(super) struct Workspace {
    /// The root is at [`Self::ROOT`].
    pub packages: Vec<Package>,
    /// For each package, the indices of the members that it depends on.
    pub dependencies: Vec<Vec<usize>>,
    dependents: Vec<Vec<usize>>,
}

impl Workspace {
    pub const ROOT: usize = 0;

    pub fn read(tasks: &Tasks, root: &str) -> Self {
        let packages = tasks.packages;
        let is_member = |folder: &&str| {
            path::contains(root, folder) && *folder != root && path::contains(&packages.install_root(folder).0, root)
        };
        let members = tasks.folders_with("package.json").filter(is_member);
        Self::of_folders(packages, [root].into_iter().chain(members).map(str::to_owned).collect())
    }

    /// The first of `folders` is the root.
    pub fn of_folders(packages: &Packages, mut folders: Vec<String>) -> Self {
        let mut indices: FxHashMap<String, usize> = folders.iter().cloned().zip(0..).collect();
        let mut by_name: FxHashMap<String, Option<String>> = FxHashMap::default();
        let mut dependencies = Vec::new();
        while let Some(folder) = folders.get(dependencies.len()).cloned() {
            let manifest = packages.manifest(&folder);
            let mut own = Vec::new();
            for (name, _) in manifest.iter().flat_map(|manifest| manifest.dependencies()) {
                let found = by_name.entry(name.to_owned()).or_insert_with(|| packages.workspace_package(name, &folder));
                own.extend(found.clone().map(|member| {
                    *indices.entry(member).or_insert_with_key(|member| {
                        folders.push(member.clone());
                        folders.len() - 1
                    })
                }));
            }
            dependencies.push(own);
        }
        let mut dependents = vec![Vec::new(); folders.len()];
        for (package, own) in dependencies.iter().enumerate() {
            own.iter().for_each(|dependency| dependents[*dependency].push(package));
        }
        let package = |folder: String| {
            let name = packages.manifest(&folder).and_then(|it| it.name().map(str::to_owned));
            Package { name: name.unwrap_or_else(|| path::name_of(&folder).to_owned()), folder }
        };
        Self { packages: folders.into_iter().map(package).collect(), dependencies, dependents }
    }

    pub fn root(&self) -> &str {
        &self.packages[Self::ROOT].folder
    }

    pub fn has_members(&self) -> bool {
        self.packages.len() > 1
    }

    pub fn named(&self, name: &str) -> Option<usize> {
        self.packages.iter().position(|package| package.name == name)
    }

    /// The innermost package that holds `folder`.
    pub fn holding(&self, folder: &str) -> usize {
        let holders = self.packages.iter().enumerate().filter(|(_, it)| path::contains(&it.folder, folder));
        holders.max_by_key(|(_, package)| package.folder.len()).map_or(Self::ROOT, |(index, _)| index)
    }

    /// The packages that filters choose when they are given in `from`. A filter that starts with `!` excludes.
    ///
    /// A filter that depends on git or on a variable may choose any package, and excludes none.
    pub fn select(&self, filters: &[impl AsRef<str>], from: &str) -> BTreeSet<usize> {
        let all = || (0..self.packages.len()).collect::<BTreeSet<_>>();
        let (excluded, wanted): (Vec<&str>, Vec<&str>) =
            filters.iter().map(AsRef::as_ref).partition(|filter| filter.starts_with('!'));
        let chosen = wanted.iter().flat_map(|filter| self.matching(filter, from).unwrap_or_else(all));
        let mut chosen = if wanted.is_empty() { all() } else { chosen.collect() };
        for package in excluded.iter().filter_map(|filter| self.matching(&filter[1..], from)).flatten() {
            chosen.remove(&package);
        }
        chosen
    }

    /// `web...` adds what `web` depends on, `...web` adds what depends on it, and a `^` leaves out `web` itself.
    fn matching(&self, filter: &str, from: &str) -> Option<BTreeSet<usize>> {
        if filter.contains(['[', '$', ':']) {
            return None;
        }
        let (with_dependents, filter) = filter.strip_prefix("...").map_or((false, filter), |rest| (true, rest));
        let (with_dependencies, filter) = filter.strip_suffix("...").map_or((false, filter), |rest| (true, rest));
        let pattern = filter.trim_matches('^');
        let named = self.with_pattern(pattern, from)?;
        let mut chosen = if pattern == filter { named.clone() } else { BTreeSet::new() };
        let edges = [with_dependencies.then_some(&self.dependencies), with_dependents.then_some(&self.dependents)];
        for edges in edges.into_iter().flatten() {
            let next = |package: usize| edges[package].iter().copied();
            chosen.extend(reachable(named.iter().copied().flat_map(next), next));
        }
        Some(chosen)
    }

    /// The packages whose name or folder matches a glob.
    fn with_pattern(&self, pattern: &str, from: &str) -> Option<BTreeSet<usize>> {
        if pattern == "//" {
            return Some(BTreeSet::from([Self::ROOT]));
        }
        let in_braces = pattern.strip_prefix('{').and_then(|it| it.strip_suffix('}')).filter(|it| !it.contains(','));
        let is_path = in_braces.is_some() || pattern.starts_with('.');
        let pattern = in_braces.unwrap_or(pattern).trim_end_matches('/');
        let as_path = path::relative(self.root(), &path::join(from, pattern));
        let glob = |text: &str, is_path| {
            Some(GlobBuilder::new(text).literal_separator(is_path).build().ok()?.compile_matcher())
        };
        let (names, folders) = (glob(pattern, false)?, glob(&as_path, true)?);
        let those = |test: &dyn Fn(&Package) -> bool| -> BTreeSet<usize> {
            (0..self.packages.len()).filter(|at| test(&self.packages[*at])).collect()
        };
        let mut found = those(&|it| !is_path && names.is_match(&it.name));
        if found.is_empty() {
            // Most tools also take a name without its scope, or a folder without `./`.
            found = those(&|it| {
                (!is_path && names.is_match(path::name_of(&it.name)))
                    || folders.is_match(path::relative(self.root(), &it.folder))
            });
        }
        Some(found)
    }
}

/// Joins the filters that choose and the filters that exclude into the one list that [`Workspace::select`] takes.
pub(super) fn with_exclusions(wanted: Vec<&str>, excluded: Vec<&str>) -> Vec<String> {
    wanted.into_iter().map(str::to_owned).chain(excluded.into_iter().map(|filter| format!("!{filter}"))).collect()
}
