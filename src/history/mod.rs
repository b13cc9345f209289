//! Reads earlier revisions from git or from saved reports, grades them, and compares them with each other.

pub mod alignment;
mod comparison;
mod flag_changes;
mod hatches;
pub mod pairing;
mod releases;
mod renames;
mod repository;
pub mod scopes;
mod similarity;
pub mod snapshot;
mod texts;
mod timeline;
pub mod tokens;

pub use comparison::Comparison;
pub use flag_changes::FlagChange;
pub use releases::{Period, Release, Selector};
pub use repository::Repository;

pub use snapshot::{Scores, Snapshot};
pub use texts::Texts;
pub use timeline::{Point, Timeline};
