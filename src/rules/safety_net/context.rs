//! Holds what the safety-net rules read: the projects, source files and commands around the audited folder.

use std::collections::BTreeSet;

use crate::syntax::Summary;
use crate::tasks::Command;
use crate::tsconfig::{Config, Flags, Packages, Roots};

pub struct Context<'a> {
    pub packages: &'a Packages<'a>,
    /// The audited folder.
    pub root: &'a str,
    pub projects: Vec<ProjectFacts<'a>>,
    /// The project's own source files, each with the index of the project that checks it.
    pub sources: Vec<(&'a str, &'a Summary, Option<usize>)>,
    /// The folders that tools are configured in: the audited one, those of the projects, and all above them.
    pub folders: BTreeSet<&'a str>,
    pub commands: Vec<Command>,
}

pub struct ProjectFacts<'a> {
    pub config: &'a Config,
    pub flags: &'a Flags,
    pub roots: &'a Roots,
    /// Whether the config exists only to be extended.
    pub is_base: bool,
    pub checks_source: bool,
}
