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
pub use syntax::{SameSyntax, keeps_syntax};
pub use types::Types;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::{Engine, ErrorId, Failure, Failures, Fix, Overlay, SkipReason};
use crate::compiler::NotMeasured;

/// Makes the overlay that a set of fixes leads to, with whatever the command adds to them.
pub type Render<'a> = dyn Fn(&[&Fix]) -> Overlay + Sync + 'a;

/// Gives an id for each changed line of a file's output, so that group testing can tell the file's fixes apart.
fn changed_lines<Line: Ord + std::hash::Hash>(file: &str, old: &[Line], new: &[Line]) -> Vec<ErrorId> {
    let steps = capture_diff_slices(Algorithm::Myers, old, new);
    let differing = steps.iter().filter(|step| step.tag() != DiffTag::Equal).map(|step| step.old_range());
    let lines = differing.flat_map(|lines| lines.start..lines.end.max(lines.start + 1));
    lines.map(|ordinal| ErrorId { ordinal, ..ErrorId::at(file, usize::MAX) }).collect()
}

/// Nothing is proven about the fixes that reach a config which cannot be measured.
fn unproven(engine: &Engine, fixes: &[&Fix], config: &str, why: &NotMeasured) -> Failures {
    let reason = SkipReason::NotMeasured { config: config.to_owned(), why: why.clone() };
    let reaching = Fix::by_file(fixes).into_iter().filter(|(file, _)| engine.configs_reached_by(file).contains(config));
    reaching.flat_map(|(_, own)| own).map(|fix| Failure::of_fix(fix, reason.clone())).collect()
}
