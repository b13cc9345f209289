//! The order of the work: list, then load projects while scanning, then follow imports and type names.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::definitions::Definitions;
use super::links::Linker;
use super::ownership::{Claim, Ownership};
use super::reach::Reach;
use super::resolver::Resolver;
use super::sources::{Source, Sources};
use super::{
    File, LeftOut, Owner, Project, Role, Scope, Standing, Workspace, context, projects, role, type_resolution,
};
use crate::rules::{Depth, FileScan, Scanner};
use crate::syntax::{Fault, Language, Script};
use crate::tree::{Listing, Problem, path, walk};
use crate::tsconfig::{Flag, Loader, is_yarns_file};

pub fn survey(loader: &Loader, scanner: &Scanner, scope: &Scope) -> Workspace {
    let Listing { files, aliases, nested_repositories, mut problems } = list(loader, scope);
    problems.retain(|problem| !scope.patterns.ignores(&problem.path));
    let (mut configs, code): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| Language::of(file).is_none());
    configs.extend(projects::linked_configs(loader, &aliases));
    let mut sources = Sources::new(
        loader.tree,
        scanner,
        code.into_par_iter().filter_map(|file| source(scope, file)).collect(),
        aliases,
    );
    let ((projects, mut claims), ()) = rayon::join(
        || {
            let projects = load_projects(loader, scope, configs);
            let claims = claim(&sources, 0, &projects, scope);
            (projects, claims)
        },
        || sources.scan_all(|_, source| source.is_audited && !source.is_javascript() && scope.project.is_none()),
    );
    let audited = sources.all.len();
    sources.all.extend(context::surrounding_files(loader, scope, &projects, &claims));
    claims.extend(claim(&sources, audited, &projects, scope));

    let resolver = Resolver::new(&sources, &loader.packages, &projects);
    let owners =
        settle_owners(&Reach { sources: &sources, resolver: &resolver, projects: &projects }, &claims, audited);
    let survey = Survey { scope, sources: &sources, projects: &projects, owners: &owners };
    let outcomes: Vec<Outcome> = (0..audited).into_par_iter().map(|id| survey.outcome(id)).collect();
    survey.scan_shared_declarations(audited);
    let linker = Linker::new(Definitions::new(&sources, &resolver, &projects, &owners));

    let mut left_out = LeftOut { nested_repositories, ..LeftOut::default() };
    let mut listed = Vec::new();
    for (id, (outcome, source)) in outcomes.into_iter().zip(&sources.all).enumerate() {
        match outcome {
            Outcome::Listed(scan) => listed.push((id, scan)),
            Outcome::Ignored => left_out.ignored.push((source.path.clone(), source.role)),
            Outcome::UncheckedJavaScript(lines) => left_out.javascript.push((source.path.clone(), lines)),
            Outcome::Unread(problem) => problems.push(problem),
            Outcome::Irrelevant => {}
        }
    }
    let mut files: Vec<File> = listed.into_par_iter().map(|(id, scan)| survey.file(id, scan, &linker)).collect();
    adopt_shipped_components(&mut files, scope);
    problems.extend(files.iter().filter_map(syntax_problem));
    problems.extend(config_problems(scope, &projects, &files));

    Workspace { projects, files, left_out, problems }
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

/// A role comes from the path below what the user named, so that naming a fixture grades it.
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

fn load_projects(loader: &Loader, scope: &Scope, mut configs: Vec<String>) -> Vec<Project> {
    configs.retain(|config| !scope.patterns.ignores(config));
    let folders = scope.targets.iter().map(|target| path::folder_of(target)).collect::<FxHashSet<_>>();
    configs.extend(
        folders
            .into_iter()
            .filter(|folder| path::contains(&scope.top, folder))
            .flat_map(|folder| projects::configs_above(loader, folder)),
    );
    let configs = scope.project.clone().map_or(configs, |chosen| vec![chosen]);
    let mut projects = projects::load_projects(loader, configs, scope.typescript.as_deref());
    for chosen in projects.iter_mut().filter(|project| Some(project.path()) == scope.project.as_deref()) {
        chosen.standing = Standing::Entry;
    }
    projects
}

/// The claims on the sources from `first` on.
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

fn settle_owners(reach: &Reach, claims: &[Claim], audited: usize) -> Vec<Option<Owner>> {
    let mut owners: Vec<Option<Owner>> = claims.iter().map(|claim| claim.owner).collect();
    reach.follow_imports(&mut owners, audited);
    owners.iter().zip(claims).map(|(owner, claim)| owner.or(claim.fallback)).collect()
}

enum Outcome {
    Listed(Arc<FileScan>),
    Ignored,
    UncheckedJavaScript(u32),
    Unread(Problem),
    Irrelevant,
}

struct Survey<'a> {
    scope: &'a Scope,
    sources: &'a Sources<'a>,
    projects: &'a [Project],
    owners: &'a [Option<Owner>],
}

impl Survey<'_> {
    fn project(&self, id: usize) -> Option<&Project> {
        self.owners[id].map(|owner| &self.projects[owner.project])
    }

    fn outcome(&self, id: usize) -> Outcome {
        let source = &self.sources.all[id];
        if self.scope.project.is_some() && self.owners[id].is_none() {
            return Outcome::Irrelevant;
        }
        if !source.is_audited {
            return Outcome::Ignored;
        }
        if source.is_javascript() {
            match self.sources.scan_to(id, Depth::Header) {
                Ok(head) if !self.checks_javascript(id, &head) => return self.unchecked_javascript(id, &head),
                Err(problem) if !self.checks_javascript(id, &FileScan::default()) => {
                    return Outcome::Unread(Problem { loses_code: false, ..problem });
                }
                _ => {}
            }
        }
        let scan = match self.sources.scan(id) {
            Ok(scan) => scan,
            Err(problem) => return Outcome::Unread(problem.clone()),
        };
        match (&scan.syntax.fault, scan.syntax.script) {
            (Some(Fault::NotSource(what)), _) => {
                Outcome::Unread(Problem::new(&source.path, None, format!("skipped: {what}")))
            }
            (_, Script::JavaScript) if !self.checks_javascript(id, scan) => self.unchecked_javascript(id, scan),
            (Some(Fault::Refused(why)), _) => {
                Outcome::Unread(Problem::unread(&source.path, format!("not counted: {why}")))
            }
            (Some(Fault::Crashed(panic)), _) => Outcome::Unread(Problem::unread(
                &source.path,
                format!("not counted: the parser failed: {panic}; please report this"),
            )),
            (_, Script::None) if self.owners[id].is_none() => Outcome::Irrelevant,
            _ => Outcome::Listed(scan.clone()),
        }
    }

    fn checks_javascript(&self, id: usize, scan: &FileScan) -> bool {
        self.project(id)
            .is_some_and(|project| project.flags.as_read(Flag::CHECK_JS) || scan.syntax.header.check == Some(true))
    }

    fn unchecked_javascript(&self, id: usize, scan: &FileScan) -> Outcome {
        let role = self.scope.patterns.role(&self.sources.all[id].path).unwrap_or_else(|| self.natural_role(id, scan));
        if role == Role::Source { Outcome::UncheckedJavaScript(scan.syntax.lines) } else { Outcome::Irrelevant }
    }

    fn natural_role(&self, id: usize, scan: &FileScan) -> Role {
        let source = &self.sources.all[id];
        if scan.syntax.header.is_generated || self.is_compiler_output(&source.path) {
            Role::Generated
        } else {
            source.role
        }
    }

    /// Whether it lies in the `outDir` of a config in a folder above it.
    fn is_compiler_output(&self, file: &str) -> bool {
        let writes_it = |project: &Project| {
            let outputs = ["outDir", "declarationDir"].iter().filter_map(|name| project.config.path_option(name));
            outputs.filter(|output| path::contains(output, file)).any(|output| {
                !path::contains(&output, project.folder())
                    && !project.roots.folders().any(|input| path::contains(&output, input))
            })
        };
        let in_folder = |folder: &str| {
            let prefix = path::child(folder, "tsconfig");
            let from = self.projects.partition_point(|project| project.path() < prefix.as_str());
            self.projects[from..].iter().take_while(|project| project.path().starts_with(&prefix)).any(writes_it)
        };
        role::may_be_emitted(file) && path::ancestors_within(path::folder_of(file), &self.scope.top).any(in_folder)
    }

    /// Declaration files beside an audited subfolder may hold the global aliases that it uses.
    fn scan_shared_declarations(&self, audited: usize) {
        let used: FxHashSet<usize> = self.owners[..audited].iter().flatten().map(|owner| owner.project).collect();
        let is_used = |id: usize| self.owners[id].is_some_and(|owner| used.contains(&owner.project));
        self.sources.scan_all(|id, source| id >= audited && source.language == Language::Declarations && is_used(id));
    }

    fn file(&self, id: usize, scan: Arc<FileScan>, linker: &Linker) -> File {
        let path = self.sources.all[id].path.clone();
        let natural_role = self.natural_role(id, &scan);
        let role = self.scope.patterns.role(&path).unwrap_or(natural_role);
        let questions = scan.design.iter().flat_map(|design| &design.questions);
        let resolved_types =
            questions.map(|question| type_resolution::resolve(&linker.definitions, id, question)).collect();
        let (owner, links) = (self.owners[id], linker.links(id, &scan));
        File { path, owner, also_checked_by: Vec::new(), role, natural_role, links, resolved_types, scan }
    }
}

/// A published component library has its components in `dist`, as they were written, and no other source.
fn adopt_shipped_components(files: &mut [File], scope: &Scope) {
    if files.iter().any(|file| file.natural_role == Role::Source) {
        return;
    }
    let shipped = path::child(&scope.root, "dist");
    for file in
        files.iter_mut().filter(|file| path::contains(&shipped, &file.path) && !file.scan.syntax.header.is_generated)
    {
        if Language::of(&file.path).is_some_and(Language::is_component) {
            file.natural_role = Role::Source;
            file.role = scope.patterns.role(&file.path).unwrap_or(Role::Source);
        }
    }
}

fn syntax_problem(file: &File) -> Option<Problem> {
    let Some(Fault::Syntax { line, message }) = &file.scan.syntax.fault else { return None };
    let problem = Problem::new(&file.path, Some(*line), format!("syntax error: {message}; its counts are approximate"));
    Some(Problem { loses_code: file.is_source(), ..problem })
}

/// What is wrong with the configs that are in the audited folder or govern a file in it.
fn config_problems(scope: &Scope, projects: &[Project], files: &[File]) -> Vec<Problem> {
    let used: FxHashSet<usize> = files.iter().filter_map(File::project).collect();
    let mut problems = Vec::new();
    for (index, project) in projects.iter().enumerate() {
        if project.standing != Standing::Base && (used.contains(&index) || scope.holds(project.path())) {
            problems.extend(project.config.diagnostics.iter().map(|diagnostic| diagnostic.to_problem()));
            for missing in
                project.references.iter().map(|at| &projects[*at]).filter(|other| other.standing == Standing::Missing)
            {
                let message = format!(
                    "its reference \"{}\" was not found (TS6053)",
                    path::relative(project.folder(), missing.path())
                );
                problems.push(Problem { is_gap: true, ..Problem::new(project.path(), None, message) });
            }
        }
    }
    problems
}
