//! Edits to files as they are stored: byte ranges, diffs, and writing all files or none.

mod change;
mod stored;
mod write;

pub use change::{Change, diff};
pub use stored::Stored;
pub use write::write;
