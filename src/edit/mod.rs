//! Edits to source text, and how they reach the disk: as a diff, or by writing all files or none.

mod change;
pub mod comments;
pub mod fingerprint;
pub mod lines;
pub mod lint_comments;
pub mod markers;
pub mod nodes;
mod stored;
mod text_edit;
mod write;

pub use change::{Change, diff};
pub use stored::Stored;
pub use text_edit::{Edit, OffsetMap};
pub use write::write;
