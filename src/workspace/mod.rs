//! Finds a repository's projects and files, and which project checks which file.

mod compiler;
mod context;
mod declared;
mod definitions;
mod expected;
mod import_ownership;
mod load;
mod locked_versions;
mod lockfile;
mod outcomes;
mod ownership;
mod projects;
pub mod resolver;
mod role;
mod second_checks;
mod setup;
mod sources;
mod special_types;
mod type_resolution;

use std::ops::Range;
use std::sync::Arc;

pub use compiler::{Compiler, Compilers, VersionSource};
pub use context::outermost_project_folder;
pub use expected::StandIn;
pub use load::load_workspace;
pub use ownership::Owner;
pub use projects::{Project, ProjectKind, is_config_name, linked_configs, load_project, load_projects};
pub use role::{Patterns, Role, is_fixture, is_vendored};
pub use second_checks::tool_folders;
pub use setup::{Installer, SetupCommand};

use crate::rules::FileScan;
use crate::rules::design::ResolvedType;
use crate::rules::hatches::SpecialTypeUse;
use crate::tree::{Problem, path};

/// The part of a repository to load.
#[derive(Clone)]
pub struct Scope {
    /// The audited folder, which holds all the targets.
    pub root: String,
    /// The folders and single files to audit.
    pub targets: Vec<String>,
    /// The top of the repository. Nothing above it is part of the workspace.
    pub top: String,
    /// The config that `--project` names. Only its files and those of its references are audited.
    pub project: Option<String>,
    /// The compiler version that the user named.
    pub typescript: Option<String>,
    pub patterns: Arc<Patterns>,
    /// Whether source files are also read for their type design.
    pub has_design: bool,
}

impl Scope {
    /// Whether a path lies in one of the targets.
    pub fn holds(&self, file: &str) -> bool {
        self.targets.iter().any(|target| path::contains(target, file))
    }
}

pub struct Workspace {
    /// Every config that was loaded, whether or not it owns a file.
    pub projects: Vec<Project>,
    /// The files, sorted by path.
    pub files: Vec<File>,
    pub left_out: LeftOut,
    pub problems: Vec<Problem>,
}

/// A workspace with recorded configs in place of missing ones.
pub struct Expected {
    pub workspace: Workspace,
    pub stand_ins: Vec<StandIn>,
}

pub struct File {
    pub path: String,
    /// The project that checks the file, or `None` if no config does.
    pub owner: Option<Owner>,
    /// The other projects that a script or CI runs on the file, and that have a flag which its owner lacks. They are
    /// sorted.
    pub also_checked_by: Vec<usize>,
    pub role: Role,
    /// The role that the file would have without the settings.
    pub default_role: Role,
    pub scan: Arc<FileScan>,
    /// The file's uses of type names that are aliases of `any` or brands.
    pub special_type_uses: Vec<SpecialTypeUse>,
    /// The resolved type for each question that the type design rules asked about the file.
    pub resolved_types: Vec<ResolvedType>,
}

impl File {
    pub fn project(&self) -> Option<usize> {
        self.owner.map(|owner| owner.project)
    }

    pub fn is_source(&self) -> bool {
        self.role == Role::Source
    }

    /// Whether the file has `@ts-nocheck`.
    pub fn has_nocheck(&self) -> bool {
        self.scan.syntax.header.check == Some(false)
    }
}

/// Returns the indices of the files below `folder`. The files must be sorted by path.
fn files_below(files: &[File], folder: &str) -> Range<usize> {
    path::range_below(folder, files, |file| &file.path)
}

/// The files in the audited folder that the grade does not cover.
#[derive(Default)]
pub struct LeftOut {
    /// Files that the settings ignore, each with the role that its path gives it.
    pub ignored: Vec<(String, Role)>,
    /// Source files in JavaScript that no compiler checks, each with its number of lines.
    pub javascript: Vec<(String, u32)>,
    pub nested_repositories: Vec<String>,
}
