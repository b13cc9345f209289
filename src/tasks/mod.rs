//! Reads what a repository runs: package scripts, task files, git hooks and CI workflows. It never runs them.
//!
//! [`gather`] finds the commands, and [`type_checks`] follows each one to the type checks that it starts. All that we
//! know about one tool is in one file: in `runners/` if the tool starts other commands, and in `checkers/` if it
//! checks types.

mod arguments;
mod checkers;
mod commands;
mod js_config;
mod pipelines;
mod runners;
mod shell;
mod ts_jest;
mod type_check;
mod unreadable;
mod walk;

pub use checkers::{configured_switches, has_checking_plugin, switch_on_command_line};
pub use commands::{Command, Source, Trigger, gather};
pub use ts_jest::TsJest;
pub use type_check::{CheckerKind, Input, Switch, TypeCheck};
pub use walk::{Followed, follow, type_checks};
