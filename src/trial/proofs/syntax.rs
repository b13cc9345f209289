//! Proves that each file has the same syntax tree, with types and comments stripped.
//! This needs no compiler, and covers components.

use rayon::prelude::*;

use crate::edit::Edit;
use crate::edit::fingerprint::fingerprint;
use crate::syntax::Language;
use crate::trial::{Blame, Engine, ErrorId, Failure, Failures, Fix, FixKind, Proof, SkipReason, Stop};

pub struct SameSyntax<'a>(pub &'a Engine<'a>);

/// Fixes that respell code or an import need only leave a file that parses.
pub fn keeps_syntax(file: &str, text: &str, fixes: &[&Fix]) -> bool {
    let Some(language) = Language::of(file) else { return false };
    let with = |fixes: &[&Fix]| fingerprint(&Edit::apply(text, fixes.iter().flat_map(|fix| &fix.edits)), language);
    let (respelling, others): (Vec<&Fix>, Vec<&Fix>) =
        fixes.iter().partition(|fix| matches!(fix.kind, FixKind::Code | FixKind::Import));
    with(&[]).is_some_and(|before| with(&others) == Some(before)) && (respelling.is_empty() || with(fixes).is_some())
}

impl Proof for SameSyntax<'_> {
    fn blame(&self) -> Blame {
        Blame::Nearby
    }

    fn failures(&self, fixes: &[&Fix], _: Option<&Failures>) -> Result<Failures, Stop> {
        let of_file = |(file, own): (&str, Vec<&Fix>)| {
            let keeps = |some: &[&Fix]| self.0.source(file).is_some_and(|it| keeps_syntax(file, it.text(), some));
            if keeps(&own) {
                return Vec::new();
            }
            let alone = own.iter().filter(|fix| !keeps(&[fix]));
            let failures = Vec::from_iter(alone.map(|fix| Failure::of_fix(fix, SkipReason::ChangesSyntax)));
            let of_whole_file = (ErrorId::at(file, usize::MAX), Failure::new(SkipReason::ChangesSyntax));
            if failures.is_empty() { vec![of_whole_file] } else { failures }
        };
        Ok(Fix::by_file(fixes).into_par_iter().flat_map_iter(of_file).collect())
    }
}
