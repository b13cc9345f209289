//! Decides whether each source is graded, left out or reported as a problem, once its project is known.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::definitions::Definitions;
use super::resolver::Resolver;
use super::sources::Sources;
use super::special_types::TypeClassifier;
use super::{File, LeftOut, Owner, Project, ProjectKind, Role, Scope, role, type_resolution};
use crate::rules::FileScan;
use crate::syntax::{Language, ScanError, Script};
use crate::tree::{Problem, path};
use crate::tsconfig::Flag;

enum Outcome {
    Listed(Arc<FileScan>),
    Ignored,
    UncheckedJavaScript(u32),
    Unread(Problem),
    Irrelevant,
}

pub(super) struct FileClassifier<'a> {
    pub scope: &'a Scope,
    pub sources: &'a Sources<'a>,
    pub projects: &'a [Project],
    pub owners: &'a [Option<Owner>],
}

impl<'a> FileClassifier<'a> {
    /// Sorts the first `audited` sources into graded files, files that are left out, and problems.
    pub fn gather(&self, resolver: &'a Resolver<'a>, audited: usize) -> (Vec<File>, LeftOut, Vec<Problem>) {
        let outcomes: Vec<Outcome> = (0..audited).into_par_iter().map(|id| self.outcome(id)).collect();
        self.scan_shared_declarations(audited);
        let classifier = TypeClassifier::new(Definitions::new(self.sources, resolver, self.projects, self.owners));
        let (mut listed, mut left_out, mut problems) = (Vec::new(), LeftOut::default(), Vec::new());
        for (id, (outcome, source)) in outcomes.into_iter().zip(&self.sources.all).enumerate() {
            match outcome {
                Outcome::Listed(scan) => listed.push((id, scan)),
                Outcome::Ignored => left_out.ignored.push((source.path.clone(), source.role)),
                Outcome::UncheckedJavaScript(lines) => left_out.javascript.push((source.path.clone(), lines)),
                Outcome::Unread(problem) => problems.push(problem),
                Outcome::Irrelevant => {}
            }
        }
        let mut files: Vec<File> = listed.into_par_iter().map(|(id, scan)| self.file(id, scan, &classifier)).collect();
        adopt_shipped_components(&mut files, self.scope);
        problems.extend(files.iter().filter_map(syntax_problem));
        problems.extend(files.iter().filter_map(template_problem));
        problems.extend(config_problems(self.scope, self.projects, &files));
        (files, left_out, problems)
    }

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
            match self.sources.header(id) {
                Ok(head) if !self.checks_javascript(id, head) => return self.unchecked_javascript(id, head),
                Err(problem) if !self.checks_javascript(id, &FileScan::default()) => {
                    return Outcome::Unread(Problem { loses_code: false, ..problem.clone() });
                }
                _ => {}
            }
        }
        let scan = match self.sources.scan(id) {
            Ok(scan) => scan,
            Err(problem) => return Outcome::Unread(problem.clone()),
        };
        match (&scan.syntax.error, scan.syntax.script) {
            (Some(ScanError::NotSource(what)), _) => {
                Outcome::Unread(Problem::new(&source.path, None, format!("skipped: {what}")))
            }
            (_, Script::JavaScript) if !self.checks_javascript(id, scan) => self.unchecked_javascript(id, scan),
            (Some(ScanError::Refused(why)), _) => {
                Outcome::Unread(Problem::unread(&source.path, format!("not counted: {why}")))
            }
            (Some(ScanError::Crashed(panic)), _) => Outcome::Unread(Problem::unread(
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
        let role = self.scope.patterns.role(&self.sources.all[id].path).unwrap_or_else(|| self.default_role(id, scan));
        if role == Role::Source { Outcome::UncheckedJavaScript(scan.syntax.lines) } else { Outcome::Irrelevant }
    }

    fn default_role(&self, id: usize, scan: &FileScan) -> Role {
        let source = &self.sources.all[id];
        if scan.syntax.header.is_generated || self.is_compiler_output(&source.path) {
            Role::Generated
        } else {
            source.role
        }
    }

    /// Whether a file is in the `outDir` of a config in a folder above it.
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

    /// Scans the declaration files outside an audited subfolder, because they may have global aliases that it uses.
    fn scan_shared_declarations(&self, audited: usize) {
        let used: FxHashSet<usize> = self.owners[..audited].iter().flatten().map(|owner| owner.project).collect();
        let is_used = |id: usize| self.owners[id].is_some_and(|owner| used.contains(&owner.project));
        self.sources.scan_all(|id, source| id >= audited && source.language == Language::Declarations && is_used(id));
    }

    fn file(&self, id: usize, scan: Arc<FileScan>, classifier: &TypeClassifier) -> File {
        let path = self.sources.all[id].path.clone();
        let default_role = self.default_role(id, &scan);
        let role = self.scope.patterns.role(&path).unwrap_or(default_role);
        let questions = scan.design.iter().flat_map(|design| &design.questions);
        let resolved_types =
            questions.map(|question| type_resolution::resolve(&classifier.definitions, id, question)).collect();
        let (owner, special_type_uses) = (self.owners[id], classifier.special_type_uses(id, &scan));
        File { path, owner, also_checked_by: Vec::new(), role, default_role, special_type_uses, resolved_types, scan }
    }
}

/// Counts the components in `dist` as source for a published component library, which ships them as written and has no
/// other source.
fn adopt_shipped_components(files: &mut [File], scope: &Scope) {
    if files.iter().any(|file| file.default_role == Role::Source) {
        return;
    }
    let shipped = path::child(&scope.root, "dist");
    for file in
        files.iter_mut().filter(|file| path::contains(&shipped, &file.path) && !file.scan.syntax.header.is_generated)
    {
        if Language::of(&file.path).is_some_and(Language::is_component) {
            file.default_role = Role::Source;
            file.role = scope.patterns.role(&file.path).unwrap_or(Role::Source);
        }
    }
}

fn syntax_problem(file: &File) -> Option<Problem> {
    let Some(ScanError::Syntax { line, message }) = &file.scan.syntax.error else { return None };
    let problem = Problem::new(&file.path, Some(*line), format!("syntax error: {message}; its counts are approximate"));
    Some(Problem { loses_code: file.is_source(), ..problem })
}

fn template_problem(file: &File) -> Option<Problem> {
    let line = file.scan.syntax.non_html_template.filter(|_| file.scan.syntax.script == Script::TypeScript)?;
    Some(Problem::new(&file.path, Some(line), "only its script is scanned, since its template is not HTML"))
}

/// Lists the problems of the configs that are in the audited folder or apply to a file in it.
fn config_problems(scope: &Scope, projects: &[Project], files: &[File]) -> Vec<Problem> {
    let used: FxHashSet<usize> = files.iter().filter_map(File::project).collect();
    let mut problems = Vec::new();
    for (index, project) in projects.iter().enumerate() {
        if project.kind != ProjectKind::Base && (used.contains(&index) || scope.holds(project.path())) {
            problems.extend(project.config.diagnostics.iter().map(|diagnostic| diagnostic.to_problem()));
            for missing in
                project.references.iter().map(|at| &projects[*at]).filter(|other| other.kind == ProjectKind::Missing)
            {
                let message = format!(
                    "its reference \"{}\" was not found (TS6053)",
                    path::relative(project.folder(), missing.path())
                );
                problems.push(Problem { is_missing_config: true, ..Problem::new(project.path(), None, message) });
            }
        }
    }
    problems
}
