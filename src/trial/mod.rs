//! The engine behind the commands that edit: it tries fixes on a mirror, and keeps those that are proven harmless.
//!
//! A [`Fix`] is a proposed edit. An [`Overlay`] holds the files with some fixes applied. Each [`Proof`] checks one claim
//! about a set of fixes, and a [`Search`] finds the fixes to blame when a proof fails.

mod comparison;
mod engine;
mod fix;
mod groups;
mod overlay;
mod proof;
pub mod proofs;
mod question;
mod search;
mod tools;

pub use comparison::{Compared, Comparison, ErrorId, Errors, Reported, new_errors};
pub use engine::{Engine, Safeguards, emit_options, require_compiler};
pub use fix::{Fix, FixKind, SkipReason, Skipped};
pub use overlay::Overlay;
pub use proof::{Alongside, Blame, Failure, Failures, Proof, Stop};
pub use question::{Location, Locator};
pub use search::{Search, bisect};
