//! Runs each project's own checker on a mirror of a tree, and reads its diagnostics. tsc stays loaded in a worker.
//!
//! [`Checks`] is the way in: it takes a [`Trial`] and gives an [`Outcome`] for each config.

mod api;
mod canary;
mod checkers;
mod checks;
mod commands;
mod declarations;
mod diagnostic;
mod examine;
mod executable;
mod graph;
mod javascript;
mod job;
mod mirror;
mod outcome;
mod process;
mod reach;
mod session;
mod threads;
mod tsc_output;
mod worker;

pub use api::Module;
pub(crate) use api::modules;
pub use checkers::Checker;
pub use checks::{Checks, Results, Tools, Trial};
pub use commands::{ToolOutput, ToolRun};
pub use diagnostic::{Code, Diagnostic};
pub use javascript::JavaScript;
pub use mirror::Mirror;
pub use outcome::{Checked, NotMeasured, Outcome};
pub use process::{Finished, Runner};
pub use threads::{both, in_turns, side_by_side};
