//! Small pieces with no knowledge of TypeScript, which every other module may use.

mod atomic;
mod error;
mod explanation;
mod memo;
mod progress;
#[cfg(test)]
mod seeded;
pub mod words;

pub use atomic::Staged;
pub use error::{Error, Result};
pub use explanation::Explanation;
pub use memo::{Memo, lock};
pub use progress::Progress;
#[cfg(test)]
pub use seeded::{seeded, soup};
