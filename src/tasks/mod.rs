//! What a repository runs: package scripts, task files, git hooks and CI workflows. They are read, and never run.

mod commands;

pub use commands::{Call, Command, gather};
