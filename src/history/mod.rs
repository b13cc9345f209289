//! The past, read from git or from saved reports: how the score moved, and what got worse.

mod comparison;
mod flag_changes;
mod gate;
mod matching;
mod releases;
mod renames;
mod repository;
pub mod snapshot;
mod timeline;

pub use comparison::Comparison;
pub use flag_changes::FlagChange;
pub use gate::Gate;
pub use releases::{Period, Release, Selector};
pub use repository::Repository;

pub use snapshot::{Scores, Snapshot};
pub use timeline::{Point, Timeline};
