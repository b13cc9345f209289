//! What a repository runs: package scripts, task files, git hooks and CI workflows. They are read, and never run.

mod checkers;
mod commands;
mod pipelines;
mod recipes;
mod runners;
mod shell;
mod type_checks;

pub use checkers::CheckerKind;
pub use commands::{Command, Source, Trigger, gather};
pub use type_checks::{Input, TypeCheck, type_checks};
