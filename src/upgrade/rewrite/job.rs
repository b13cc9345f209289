//! What a command that edits sources is given.

use std::collections::{BTreeMap, BTreeSet};

use crate::audit::{Report, Request, audit};
use crate::compiler::{Checks, Diagnostic, Trial, side_by_side};
use crate::rules::Scanner;
use crate::support::Result;
use crate::tree::{Overlay, Tree, path};
use crate::tsconfig::Loader;
use crate::upgrade::plan::require_compiler;
use crate::workspace::{File, Role};

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub tree: &'a dyn Tree,
    pub request: &'a Request,
    /// Of the tree as it is.
    pub report: &'a Report,
    pub checks: &'a Checks<'a>,
}

impl<'a> Job<'a> {
    /// Fails if no project has a compiler.
    pub fn new(tree: &'a dyn Tree, request: &'a Request, report: &'a Report, checks: &'a Checks<'a>) -> Result<Self> {
        let job = Self { tree, request, report, checks };
        require_compiler(checks, job.governing_configs().iter().map(String::as_str)).map(|()| job)
    }
    pub fn file(&self, path: &str) -> Option<&'a File> {
        let files = &self.report.files;
        files.binary_search_by(|file| file.path.as_str().cmp(path)).ok().map(|at| &files[at])
    }

    /// The config that governs a file.
    pub fn config_of(&self, path: &str) -> Option<&'a str> {
        Some(self.report.projects[self.file(path)?.project()?].path())
    }

    /// A search asks only these configs at first. Others, such as one for each module format, mostly agree with them.
    pub fn governing_configs(&self) -> BTreeSet<String> {
        let projects: BTreeSet<usize> = self.report.files.iter().filter_map(File::project).collect();
        projects.into_iter().map(|project| self.report.projects[project].path().to_owned()).collect()
    }

    /// The files of packages that have a name and are not private, without their tests.
    pub fn published(&self) -> BTreeSet<&'a str> {
        let loader = Loader::new(self.tree, &self.request.scope.top);
        let is_published = |file: &&File| {
            let manifest = loader.packages.nearest_manifest(path::folder_of(&file.path));
            file.role != Role::Test && manifest.is_some_and(|it| it.name().is_some() && it.json["private"] != true)
        };
        self.report.files.iter().filter(is_published).map(|file| &*file.path).collect()
    }

    /// What they name is `any`, which hides errors. It costs no run where `trial` was made already.
    pub fn unresolved_imports(&self, trial: &Trial, configs: &[&str]) -> Vec<Diagnostic> {
        let checked = self.checks.check(trial, configs).into_values().flatten();
        let found: BTreeSet<Diagnostic> = checked
            .flat_map(|it| Vec::from_iter(it.errors.iter().filter(|it| it.is_unresolved_import()).cloned()))
            .collect();
        found.into_iter().collect()
    }

    pub fn audit_with(&self, edits: &BTreeMap<String, Vec<u8>>) -> Report {
        audit(&Overlay { base: self.tree, files: edits }, &Scanner::brief(), self.request)
    }

    /// In order, and no more at a time than there are jobs, since each trial needs a mirror of its own.
    pub fn each<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
        items.chunks(self.checks.jobs()).flat_map(|some| side_by_side(some, &work)).collect()
    }
}
