//! The rules. Each has one file with its id, its explanation, its check and its tests.
//!
//! [`hatches`] move the score. Advice, on [type design](design) and on the [safety net](safety_net), does not.

mod accepts;
mod advice;
mod advice_rule;
pub mod design;
mod finding;
pub mod hatches;
mod rule;
pub mod safety_net;
mod scan;
mod scanner;
mod signature;

pub use advice::{Advice, Location};
pub use advice_rule::AdviceRule;
pub use finding::Finding;
pub use rule::Rule;
pub use scan::{Depth, FileScan};
pub use scanner::Scanner;
pub use signature::Signature;
