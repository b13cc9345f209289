//! The files around an audited subfolder, whose imports and aliases bear on the files inside it.

use rustc_hash::FxHashSet;

use super::ownership::Claim;
use super::sources::Source;
use super::{Project, Role, Scope, Standing};
use crate::scan::Language;
use crate::tree::{path, walk};
use crate::tsconfig::Loader;

pub(super) fn surrounding_files(loader: &Loader, scope: &Scope, projects: &[Project], claims: &[Claim]) -> Vec<Source> {
    let outermost = outermost_folder(loader, scope, projects, claims);
    let is_targeted = |file: &str| scope.targets.iter().any(|target| path::contains(target, file));
    if is_targeted(&outermost) {
        return Vec::new();
    }
    let listing = walk(loader.tree, std::slice::from_ref(&outermost), &|name| Language::of(name).is_some());
    let outside = listing.files.into_iter().filter(|file| !is_targeted(file));
    let source = |file: String| {
        let role = Role::of_path(path::below(&outermost, &file)?);
        Source::new(file, false, role)
    };
    outside.filter_map(source).collect()
}

/// The folder that holds the audited files' projects, what their `paths` start from, and their workspace.
fn outermost_folder(loader: &Loader, scope: &Scope, projects: &[Project], claims: &[Claim]) -> String {
    let mut used: FxHashSet<usize> = claims.iter().filter_map(|claim| Some(claim.owner?.project)).collect();
    let is_above =
        |project: &Project| project.standing == Standing::Entry && path::contains(project.folder(), &scope.root);
    used.extend(
        (0..projects.len()).filter(|at| is_above(&projects[*at])).max_by_key(|at| projects[*at].folder().len()),
    );
    let paths_start = |project: &Project| Some(path::folder_of(&project.config.option("paths")?.place.file).to_owned());
    let of_projects = used.iter().flat_map(|at| [Some(projects[*at].folder().to_owned()), paths_start(&projects[*at])]);
    let folders = of_projects.chain([loader.packages.workspace_root(&scope.root)]).flatten();
    let above = folders.filter(|folder| path::contains(&scope.top, folder) && path::contains(folder, &scope.root));
    above.min_by_key(String::len).unwrap_or_else(|| scope.root.clone())
}
