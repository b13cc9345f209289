//! Selects, sorts and words the result of each command once, for all formats to render.

pub mod advice;
mod audit;
mod changes;
pub mod check;
mod config;
pub mod diff;
pub mod excerpt;
pub mod explain;
pub mod history;
pub mod patch;
pub mod phrases;
pub mod plan;
pub mod rewrites;
mod selection;
mod view;

pub use audit::{Audit, default_branch};
pub use changes::Changes;
pub use check::Check;
pub use config::ConfigReport;
pub use diff::Diff;
pub use history::History;
pub use plan::Roadmap;
pub use rewrites::{Adopted, Delivery, Removals};
pub use selection::Selection;
pub use view::View;
