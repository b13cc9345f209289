//! Raises configs to the preset: what each flag would cost, and the patch that turns it on.

pub mod free;
pub mod patch;
pub mod plan;
mod wishes;

pub use wishes::{Choice, Reason, Wishes};
