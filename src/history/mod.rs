//! The past, read from git or from saved reports: how the score moved, and what got worse.

pub mod alignment;
mod comparison;
mod flag_changes;
mod hatches;
mod likeness;
pub mod pairing;
mod releases;
mod renames;
mod repository;
pub mod scopes;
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
