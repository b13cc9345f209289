//! Helpers that know nothing about TypeScript. Every other module may use them.

mod atomic;
mod error;
mod explanation;
#[cfg(test)]
mod generated;
mod graph;
pub mod log;
mod memo;
pub mod panics;
mod progress;
mod registry;
#[cfg(test)]
mod seeded;
pub mod words;

pub use atomic::Staged;
pub use error::{Error, Result};
pub use explanation::Explanation;
#[cfg(test)]
pub use generated::assert_generated;
pub use graph::reachable;
pub use memo::{Memo, lock};
pub use progress::Progress;
pub(crate) use registry::register;
#[cfg(test)]
pub use seeded::{seeded, soup};
