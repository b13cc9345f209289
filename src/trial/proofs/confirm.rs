//! The last proofs for fixes that come without new flags. They are slow, so they run once the search is over.

use super::lint::Lint;
use super::verify::Verify;
use super::{Render, SameJavaScript, Types};
use crate::compiler::Trial;
use crate::trial::{Alongside, Comparison, Engine, Fix, Overlay, Proof, Search, Stop};

/// Drops the accepted fixes that fail a proof, and gives the formatted files. After each drop, `earlier` runs again too.
pub fn confirm(engine: &Engine, search: &mut Search, earlier: &[&dyn Proof], render: &Render) -> Result<Overlay, Stop> {
    let formatted = |fixes: &[&Fix]| engine.formatted(&render(fixes));
    let (governing, today) =
        (engine.governing_configs(), Comparison::new(engine, Overlay::default(), Trial::default()));
    let types = |focus, is_cold| Types {
        trial: Trial { focus: Some(focus), is_cold, ..Trial::default() },
        ..Types::new(&today, &formatted)
    };
    let (others, cold) = (types(engine.other_configs(&governing, |_, _| true), false), types(governing, true));
    let javascript = SameJavaScript::new(engine, render);
    let (lint, verify) = (Lint { engine, render: &formatted }, Verify::new(engine, &formatted));
    search.deadline = None;
    search.confirm(&[earlier, &[&javascript, &Alongside(&others), &cold, &Alongside(&lint), &verify]].concat())?;
    Ok(formatted(&search.accepted_fixes()))
}
