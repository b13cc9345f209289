//! Loads a workspace in three steps: list the files, then load projects while scanning, then follow imports and type
//! names.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::expected::{Expectation, WithExtraFiles};
use super::import_ownership::ImportOwnership;
use super::outcomes::FileClassifier;
use super::ownership::{Claim, Ownership};
use super::resolver::Resolver;
use super::second_checks::SecondChecks;
use super::sources::{Source, Sources};
use super::{Compilers, Expected, Project, ProjectKind, Role, Scope, Workspace, context, projects, role};
use crate::rules::{Depth, Scanner};
use crate::syntax::Language;
use crate::tree::{Listing, path, walk};
use crate::tsconfig::{Loader, is_yarns_file};

/// Loads the workspace as it is. If recorded configs are missing, it also loads the workspace with them in place.
pub fn load_workspace(loader: &Loader, scanner: &Scanner, scope: &Scope) -> (Workspace, Option<Expected>) {
    let Listing { files, aliases, nested_repositories, mut problems } = list(loader, scope);
    problems.retain(|problem| !scope.patterns.ignores(&problem.path));
    let (mut configs, code): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| Language::of(file).is_none());
    configs.extend(projects::linked_configs(loader, &aliases));
    let named = configs_to_load(loader, scope, configs);
    let (second_checks, mut configs) = (SecondChecks::new(&loader.packages, scope, &named), named.clone());
    let all = code.into_par_iter().filter_map(|file| source(scope, file)).collect();
    let mut sources = Sources { tree: loader.tree, scanner, all, aliases };
    let ((projects, mut claims, expectation), ()) = rayon::join(
        || {
            configs.extend(second_checks.unusual_configs());
            let compilers = Compilers::new(&loader.packages, scope.typescript.as_deref());
            let projects = load_projects(loader, &compilers, scope, &configs);
            let claims = claim(&sources, 0, &projects, scope);
            let expectation = Expectation::of(&loader.packages, &scope.top, &projects);
            (projects, claims, expectation)
        },
        || sources.scan_all(|_, source| source.is_audited && !source.is_javascript() && scope.project.is_none()),
    );
    let audited = sources.all.len();
    sources.all.extend(context::surrounding_files(loader, scope, &projects, &claims));
    claims.extend(claim(&sources, audited, &projects, scope));

    let finish = |loader: &Loader, projects: Vec<Project>, claims: &[Claim]| {
        let resolver = Resolver::new(sources.all.iter().map(|source| &*source.path), &loader.packages, &projects)
            .with_links(&sources.aliases);
        let imports = ImportOwnership { sources: &sources, resolver: &resolver, projects: &projects };
        let owners = imports.owners(claims, audited);
        let outcomes = FileClassifier { scope, sources: &sources, projects: &projects, owners: &owners };
        let (mut files, mut left_out, mut own_problems) = outcomes.gather(&resolver, audited);
        second_checks.credit(loader.tree, &projects, &mut files);
        left_out.nested_repositories.clone_from(&nested_repositories);
        own_problems.extend_from_slice(&problems);
        Workspace { projects, files, left_out, problems: own_problems }
    };
    let workspace = finish(loader, projects, &claims);
    // This must not run in parallel, because the set of scanned files affects the certain result.
    let expected = expectation.map(|Expectation { files, stand_ins }| {
        let tree = WithExtraFiles { base: loader.tree, files: &files };
        let loader = Loader::new(&tree, &scope.top);
        let compilers = Compilers::new(&loader.packages, scope.typescript.as_deref()).taking_newest();
        let projects = load_projects(&loader, &compilers, scope, &configs);
        let claims = claim(&sources, 0, &projects, scope);
        Expected { workspace: finish(&loader, projects, &claims), stand_ins: stand_ins.into_iter().collect() }
    });
    (workspace, expected)
}

fn list(loader: &Loader, scope: &Scope) -> Listing {
    let (folders, single_files): (Vec<_>, Vec<_>) =
        scope.targets.iter().cloned().partition(|target| loader.tree.is_folder(target));
    let mut listing =
        walk(loader.tree, &folders, &|name| Language::of(name).is_some() || projects::is_config_name(name));
    if !single_files.is_empty() {
        listing
            .files
            .extend(single_files.into_iter().filter(|file| Language::of(file).is_some() && loader.tree.is_file(file)));
        listing.files.sort_unstable();
        listing.files.dedup();
    }
    listing
}

/// Builds a source. Its role depends on the path below the user's target, so naming a fixture's folder grades it.
fn source(scope: &Scope, file: String) -> Option<Source> {
    if is_yarns_file(path::name_of(&file)) {
        return None;
    }
    let named =
        scope.project.iter().map(|config| path::folder_of(config)).chain(scope.targets.iter().map(String::as_str));
    let below = named.filter_map(|folder| path::below(folder, &file)).min_by_key(|below| below.len());
    let role = Role::of_path(below.filter(|below| !below.is_empty()).unwrap_or(path::name_of(&file)));
    let is_vendored = below.is_some_and(role::is_vendored);
    let is_audited = !scope.patterns.ignores(&file);
    let is_own_source = is_audited && scope.patterns.role(&file).unwrap_or(role) == Role::Source && !is_vendored;
    let mut source = Source::new(file, is_audited, role)?;
    if scope.has_design && is_own_source {
        source.depth = Depth::Design;
    }
    Some(source)
}

fn configs_to_load(loader: &Loader, scope: &Scope, mut configs: Vec<String>) -> Vec<String> {
    configs.retain(|config| !scope.patterns.ignores(config));
    let folders = scope.targets.iter().map(|target| path::folder_of(target)).collect::<FxHashSet<_>>();
    configs.extend(
        folders
            .into_iter()
            .filter(|folder| path::contains(&scope.top, folder))
            .flat_map(|folder| projects::configs_above(loader, folder)),
    );
    scope.project.clone().map_or(configs, |chosen| vec![chosen])
}

fn load_projects(loader: &Loader, compilers: &Compilers, scope: &Scope, configs: &[String]) -> Vec<Project> {
    let mut projects = projects::load_with(loader, compilers, configs.to_vec());
    for chosen in projects.iter_mut().filter(|project| Some(project.path()) == scope.project.as_deref()) {
        chosen.kind = ProjectKind::Entry;
    }
    projects
}

/// Finds the configs that list each source, from index `first` on.
fn claim(sources: &Sources, first: usize, projects: &[Project], scope: &Scope) -> Vec<Claim> {
    let files = &sources.all[first..];
    if files.is_empty() {
        return Vec::new();
    }
    let chosen = projects.iter().position(|project| Some(project.path()) == scope.project.as_deref());
    let holds_files = |folder: &str| sources.all.iter().any(|source| path::contains(folder, &source.path));
    let ownership = Ownership::new(sources.tree, projects, chosen, holds_files);
    let by_folder = files.par_chunk_by(|a, b| path::folder_of(&a.path) == path::folder_of(&b.path));
    let claims =
        |group: &[Source]| ownership.claims(path::folder_of(&group[0].path), group.iter().map(|source| &*source.path));
    let mut all: Vec<Claim> = by_folder.flat_map_iter(claims).collect();
    // A config may list a file only under the name of a link to it.
    for (claim, source) in all.iter_mut().zip(files).filter(|(claim, _)| claim.owner.is_none()) {
        let names = sources
            .aliases
            .iter()
            .filter_map(|(link, target)| Some(path::join(link, path::below(target, &source.path)?)));
        claim.owner =
            names.into_iter().find_map(|name| ownership.claims(path::folder_of(&name), [&*name].into_iter())[0].owner);
    }
    all
}
