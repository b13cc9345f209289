//! Raises configs to the preset: what each flag would cost, and the patch that turns it on.

pub mod adopt;
mod effect;
pub mod fix;
pub mod free;
mod goals;
pub mod patch;
pub mod plan;
pub mod rewrite;

pub use goals::{Choice, Goals, Obstacle, Reason, Unmarkable};
