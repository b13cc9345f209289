//! Finds a project's checker, runs it, and reads its diagnostics.

mod checker;
pub mod diagnostics;
mod process;

pub use checker::Checker;
pub use diagnostics::Diagnostic;
pub use process::Runner;
