//! Collects the input for the advice rules, and runs them.

use std::collections::BTreeSet;

use crate::rules::Advice;
use crate::rules::design::{self, FileDesign, Review};
use crate::rules::safety_net::{self, Context, ProjectFacts};
use crate::tasks;
use crate::tree::path;
use crate::tsconfig::Packages;
use crate::workspace::{File, Project, ProjectKind, Scope, is_vendored, tool_folders};

pub(super) fn type_design(files: &[File]) -> Review {
    let sources = files.iter().filter(|file| file.is_source());
    let designs = sources.filter_map(|file| {
        let design = file.scan.design.as_deref()?;
        Some(FileDesign { path: &file.path, project: file.project(), design, resolved: &file.resolved_types })
    });
    design::review(&designs.collect::<Vec<_>>())
}

pub(super) fn safety_net(packages: &Packages, scope: &Scope, projects: &[Project], files: &[File]) -> Vec<Advice> {
    let is_own = |file: &&File| file.is_source() && !path::below(&scope.root, &file.path).is_some_and(is_vendored);
    let sources = files.iter().filter(is_own);
    let graded: BTreeSet<usize> = sources.clone().filter_map(File::project).collect();
    let folders = tool_folders(packages, scope, graded.iter().map(|index| projects[*index].folder()));
    let projects = projects.iter().enumerate().map(|(index, project)| ProjectFacts {
        config: &project.config,
        flags: &project.flags,
        roots: &project.roots,
        is_base: project.kind == ProjectKind::Base,
        checks_source: graded.contains(&index),
    });
    safety_net::review(&Context {
        packages,
        root: &scope.root,
        projects: projects.collect(),
        sources: sources.map(|file| (&*file.path, &file.scan.syntax, file.project())).collect(),
        commands: tasks::gather(packages, folders.iter().copied()),
        folders,
    })
}
