//! Replaces `@ts-nocheck` with a directive for each line that has an error, where those weigh less.

use std::collections::BTreeSet;

use super::candidate::{Batch, Candidate, Choices, Untried, range_of_finding};
use super::views::Views;
use crate::edit::lines::removal_of;
use crate::edit::markers::Markers;
use crate::rules::Finding;
use crate::rules::hatches::directives::TS_EXPECT_ERROR;
use crate::syntax::{Language, Part};
use crate::tree::lines::Lines;
use crate::trial::{Engine, ErrorId, Fix, FixKind, Overlay};
use crate::workspace::File;

/// The errors that the pragmas hide.
pub struct Errors(Vec<ErrorId>);

impl Errors {
    pub fn without(views: &Views, pragmas: &[(&File, &Finding)]) -> Self {
        let removals = Vec::from_iter(pragmas.iter().filter_map(|(file, it)| removal(views.engine, &file.path, it)));
        if removals.is_empty() {
            return Self(Vec::new());
        }
        let overlay = views.engine.apply(&Overlay::default(), &Vec::from_iter(&removals));
        Self(views.today(&Overlay::default()).run(&overlay).new.into_keys().collect())
    }

    /// Gives no candidate if it would take too many directives.
    pub fn choices(&self, engine: &Engine, file: &str, pragma: &Finding) -> Choices {
        if engine.is_shipped_as_source(file) {
            return Err(Untried::NeededByUsers);
        }
        let mut fix = removal(engine, file, pragma).ok_or(Untried::NoEdit)?;
        let (source, language) = engine.source(file).zip(Language::of(file)).ok_or(Untried::NoEdit)?;
        let markers = Markers::new(source.text(), language).ok_or(Untried::NoEdit)?;
        let own: Vec<&ErrorId> = self.0.iter().filter(|id| id.file == file).collect();
        let units: Vec<_> = own.chunk_by(|a, b| markers.unit_of(a.offset) == markers.unit_of(b.offset)).collect();
        if units.len() as f32 * TS_EXPECT_ERROR.variant_weight() >= pragma.rule.weight() {
            return Ok(Vec::new());
        }
        for unit in &units {
            let codes = Vec::from_iter(unit.iter().map(|id| id.code_name()).collect::<BTreeSet<_>>());
            let offsets: Vec<usize> = unit.iter().map(|id| id.offset).collect();
            let edits = markers.cover(&offsets, &[], &format!("expect-error {}", codes.join(", ")));
            fix.edits.extend(edits.ok_or(Untried::NoEdit)?);
        }
        // A directive may not land above the pragma, which speaks of the next line too.
        let end = fix.edits[0].range.end;
        fix.edits[1..].iter_mut().filter(|edit| edit.range.start < end).for_each(|edit| edit.range = end..end);
        Ok(vec![Candidate { fix, batch: Batch::Rewrite, probe: None }])
    }
}

fn removal(engine: &Engine, file: &str, pragma: &Finding) -> Option<Fix> {
    let source = engine.source(file).filter(|_| pragma.part != Part::Markup && pragma.accepted.is_none())?;
    let edit = removal_of(source.text(), range_of_finding(&Lines::new(source.text()), pragma));
    Some(Fix::new(file, FixKind::Inert, vec![edit], 0..source.text().len()))
}
