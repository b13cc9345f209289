//! The claims that a set of fixes must prove, one for each file. Each implements [`super::Proof`].

mod confirm;
mod declarations;
mod javascript;
mod lint;
mod syntax;
mod types;
mod verify;

pub use confirm::confirm;
pub use javascript::{SameJavaScript, differing_files};
pub use lint::Linters;
pub use syntax::{SameSyntax, keeps_syntax};
pub use types::Types;

use super::{Engine, Failure, Failures, Fix, Overlay, SkipReason};
use crate::compiler::NotMeasured;

/// Makes the overlay that a set of fixes leads to, with whatever the command adds to them.
pub type Render<'a, E> = dyn Fn(&[&Fix]) -> Result<Overlay, E> + Sync + 'a;

/// Nothing is proven about the fixes that reach a config which cannot be measured.
fn unproven(engine: &Engine, fixes: &[&Fix], config: &str, why: &NotMeasured) -> Failures {
    let reason = SkipReason::NotMeasured { config: config.to_owned(), why: why.clone() };
    let reaching = Fix::by_file(fixes).into_iter().filter(|(file, _)| engine.configs_reached_by(file).contains(config));
    reaching.flat_map(|(_, own)| own).map(|fix| Failure::of_fix(fix, reason.clone())).collect()
}
