//! What a repository runs: package scripts, task files, git hooks and CI workflows. They are read, and never run.

mod checkers;
mod commands;
mod js_config;
mod pipelines;
mod recipes;
mod runners;
mod shell;
mod ts_jest;
mod type_checks;

pub use checkers::CheckerKind;
pub use commands::{Command, Source, Trigger, gather};
pub use ts_jest::TsJest;
pub use type_checks::{Input, TypeCheck, type_checks};
