//! Raises configs to the preset: what each flag would cost, and the patch that turns it on.

pub mod adopt;
mod built;
pub mod causes;
mod drafter;
mod effect;
mod emit;
pub mod fix;
pub mod free;
mod goals;
pub mod patch;
pub mod plan;
mod slot;
mod unmeasured;

pub use goals::{Choice, Goals, Obstacle, Reason, Unmarkable};
