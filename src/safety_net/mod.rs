//! Whether anything makes the compiler's checks count. Files are read as text or syntax, and never run.

mod blockers;
mod commands;
mod declarations;
mod lint;
mod tool_configs;
mod typecheck;

use std::collections::BTreeSet;

use crate::advice::Advice;
use crate::tree::path;
use crate::tsconfig::Packages;
use crate::workspace::{File, Project, Role, Scope, is_vendored};

/// The part of a repository that an audit's source files belong to.
struct Site<'a> {
    packages: &'a Packages<'a>,
    scope: &'a Scope,
    projects: &'a [Project],
    /// The projects that check source files.
    graded: Vec<&'a Project>,
    /// The folders that tools are configured in: the audited one, those of the projects, and all above them.
    folders: BTreeSet<&'a str>,
}

impl Site<'_> {
    /// The files directly in `folder` whose names pass the test.
    fn files_in(&self, folder: &str, test: impl Fn(&str) -> bool) -> Vec<String> {
        let entries = self.packages.tree.list(folder).unwrap_or_default();
        entries.iter().filter(|entry| test(&entry.name)).map(|entry| path::child(folder, &entry.name)).collect()
    }
}

pub fn review(packages: &Packages, scope: &Scope, projects: &[Project], files: &[File]) -> Vec<Advice> {
    let is_own =
        |file: &&File| file.role == Role::Source && !path::below(&scope.root, &file.path).is_some_and(is_vendored);
    let sources = files.iter().filter(is_own);
    let graded: BTreeSet<usize> = sources.clone().filter_map(File::project).collect();
    let graded: Vec<&Project> = graded.into_iter().map(|index| &projects[index]).collect();

    // Outside a repository, what lies above the outermost package is somebody else's.
    let marks_top =
        |folder: &&str| packages.tree.has_entry(folder, "package.json") || packages.tree.has_entry(folder, ".git");
    let is_repository = path::folder_of(&scope.top) != scope.top;
    let top = if is_repository {
        &scope.top
    } else {
        packages.folders_up(&scope.root).filter(marks_top).last().unwrap_or(&scope.root)
    };
    let starts = graded.iter().map(|project| project.folder()).chain([&*scope.root]);
    let folders =
        starts.flat_map(|start| packages.folders_up(start).filter(|folder| folder.len() >= top.len())).collect();
    let site = Site { packages, scope, projects, graded, folders };

    let commands = commands::gather(&site);
    let mut advice = typecheck::review(&site, &commands);
    advice.extend(lint::review(&site));
    advice.extend(declarations::review(&site, sources, &commands));
    advice.extend(site.graded.iter().flat_map(|project| blockers::review(project)));
    advice
}
