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
use crate::tree::Problem;

/// What to look at.
#[derive(Clone)]
pub struct Scope {
    /// The audited folder, which holds all the targets.
    pub root: String,
    /// Folders and single files.
    pub targets: Vec<String>,
    /// Nothing above it counts as part of the workspace.
    pub top: String,
    /// Only the files of this config and of its references.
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
        self.targets.iter().any(|target| crate::tree::path::contains(target, file))
    }
}

pub struct Workspace {
    /// Every config that was loaded, whether or not it owns a file.
    pub projects: Vec<Project>,
    /// Sorted by path.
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
    /// `None` when no config checks it.
    pub owner: Option<Owner>,
    /// Other projects that check it in a script or in CI, and have a flag that its owner lacks. Sorted.
    pub also_checked_by: Vec<usize>,
    pub role: Role,
    /// Its role if there were no settings.
    pub default_role: Role,
    pub scan: Arc<FileScan>,
    /// The type names in it that turned out to be aliases of `any` or brands.
    pub special_type_uses: Vec<SpecialTypeUse>,
    /// One for each question of its type design.
    pub resolved_types: Vec<ResolvedType>,
}

impl File {
    pub fn project(&self) -> Option<usize> {
        self.owner.map(|owner| owner.project)
    }

    pub fn is_source(&self) -> bool {
        self.role == Role::Source
    }

    /// Whether `@ts-nocheck` turns the compiler off for it.
    pub fn has_nocheck(&self) -> bool {
        self.scan.syntax.header.check == Some(false)
    }
}

/// What is in the folder but not in the grade.
#[derive(Default)]
pub struct LeftOut {
    /// Files that the settings ignore, each with the role that its path gives it.
    pub ignored: Vec<(String, Role)>,
    /// Source files in JavaScript that no compiler checks, each with its number of lines.
    pub javascript: Vec<(String, u32)>,
    pub nested_repositories: Vec<String>,
}
