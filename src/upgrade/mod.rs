//! Raises configs to the preset: what each flag would cost, and the patch that turns it on.

pub mod free;
mod goals;
pub mod patch;
pub mod plan;

pub use goals::{Choice, Goals, Obstacle, Reason, Unmarkable};
