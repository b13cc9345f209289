//! What `adopt` and `fix` share: proposed edits to sources, trials of them, and the search for the harmless ones.

pub mod comments;
mod job;
pub mod markers;
pub mod nodes;
mod proposal;
mod round;
pub mod same_program;
pub mod search;
mod stage;
pub mod text;

pub use job::Job;
pub use proposal::{Proposal, Splice, Spliced};
pub use stage::{Compared, ErrorPlace, Errors, Laid, Seen, Stage};
