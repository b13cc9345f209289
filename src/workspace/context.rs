//! Finds the files outside an audited subfolder whose imports and aliases affect the files inside it.

use rustc_hash::FxHashSet;

use super::ownership::Claim;
use super::sources::Source;
use super::{Project, ProjectKind, Role, Scope};
use crate::syntax::Language;
use crate::tree::{path, walk};
use crate::tsconfig::Loader;

pub(super) fn surrounding_files(loader: &Loader, scope: &Scope, projects: &[Project], claims: &[Claim]) -> Vec<Source> {
    let outermost = outermost_folder(loader, scope, projects, claims);
    if scope.holds(&outermost) {
        return Vec::new();
    }
    let listing = walk(loader.tree, std::slice::from_ref(&outermost), &|name| Language::of(name).is_some());
    let outside = listing.files.into_iter().filter(|file| !scope.holds(file));
    let source = |file: String| {
        let role = Role::of_path(path::below(&outermost, &file)?);
        Source::new(file, false, role)
    };
    outside.filter_map(source).collect()
}

/// Returns the folder that contains the projects of the audited files, the base of their `paths`, and their workspace.
fn outermost_folder(loader: &Loader, scope: &Scope, projects: &[Project], claims: &[Claim]) -> String {
    let mut used: FxHashSet<usize> = claims.iter().filter_map(|claim| Some(claim.owner?.project)).collect();
    let is_above =
        |project: &Project| project.kind == ProjectKind::Entry && path::contains(project.folder(), &scope.root);
    used.extend(
        (0..projects.len()).filter(|at| is_above(&projects[*at])).max_by_key(|at| projects[*at].folder().len()),
    );
    let paths_start =
        |project: &Project| Some(path::folder_of(&project.config.option("paths")?.location.file).to_owned());
    let of_projects = used.iter().flat_map(|at| [Some(projects[*at].folder().to_owned()), paths_start(&projects[*at])]);
    let folders = of_projects.chain([loader.packages.workspace_root(&scope.root)]).flatten();
    let above = folders.filter(|folder| path::contains(&scope.top, folder) && path::contains(folder, &scope.root));
    above.min_by_key(String::len).unwrap_or_else(|| scope.root.clone())
}

/// Returns the highest folder that could have a config which extends one in the audited folder.
pub fn outermost_project_folder(loader: &Loader, scope: &Scope) -> String {
    if loader.tree.has_entry(&scope.top, ".git") {
        return scope.top.clone();
    }
    let marks = ["package.json", "tsconfig.json", "tsconfig.base.json", "pnpm-workspace.yaml"];
    let is_marked = |folder: &&str| marks.iter().any(|mark| loader.tree.has_entry(folder, mark));
    let nearest_above = loader.packages.folders_up(&scope.root).skip(1).find(is_marked).map(str::to_owned);
    loader.packages.workspace_root(&scope.root).or(nearest_above).unwrap_or_else(|| scope.root.clone())
}
