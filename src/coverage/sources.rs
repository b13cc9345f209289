//! Joins the causes that the projects found into one ranking.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::script::{Cause, Reached};
use super::{AffectedIdentifier, Kind, Source};
use crate::tree::lines::{Position, Range};

/// A project, and an index into the causes of its answer.
pub type CauseId = (usize, usize);

#[derive(Default)]
pub struct Sources {
    causes: BTreeMap<usize, Vec<Cause>>,
    affected: BTreeMap<CauseId, Vec<AffectedIdentifier>>,
    /// The causes that were traced into another project. That project is always measured later, so there is no cycle.
    redirected: BTreeMap<CauseId, CauseId>,
}

/// The key by which equal causes are merged.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Identity<'a> {
    Group(&'a str),
    Position(&'a str, u32, u32),
}

impl Sources {
    pub fn add_causes(&mut self, project: usize, causes: Vec<Cause>) {
        self.causes.insert(project, causes);
    }

    pub fn add_affected(&mut self, project: usize, file: usize, &Reached { cause, line, column, width }: &Reached) {
        let range = on_line(line, column, width);
        self.affected.entry((project, cause)).or_default().push(AffectedIdentifier { file, range });
    }

    pub fn redirect(&mut self, from: &[CauseId], to: CauseId) {
        self.redirected.extend(from.iter().map(|id| (*id, to)));
    }

    pub fn ranked(self) -> Vec<Source> {
        let mut joined: BTreeMap<(Kind, Identity), (&Cause, Vec<AffectedIdentifier>)> = BTreeMap::new();
        for (mut id, affected) in self.affected {
            while let Some(further) = self.redirected.get(&id) {
                id = *further;
            }
            let cause = &self.causes[&id.0][id.1];
            let at = Identity::Position(&cause.file, cause.line, cause.column);
            let identity = cause.group.as_deref().map_or(at, Identity::Group);
            let (first, all) = joined.entry((cause.kind, identity)).or_insert((cause, Vec::new()));
            *first = std::cmp::min_by_key(*first, cause, |it| (&it.file, it.line, it.column));
            all.extend(affected);
        }
        let source = |(cause, mut affected): (&Cause, Vec<AffectedIdentifier>)| {
            affected.sort_by_key(|identifier| (identifier.file, identifier.range.start));
            let range = on_line(cause.line, cause.column, cause.width);
            Source { path: cause.file.clone(), range, kind: cause.kind, name: cause.name.clone(), affected }
        };
        let mut sources: Vec<Source> = joined.into_values().map(source).collect();
        sources.sort_by_cached_key(|it| (Reverse(it.reach()), it.path.clone(), it.range.start));
        sources
    }
}

fn on_line(line: u32, column: u32, width: u32) -> Range {
    Range { start: Position { line, column }, end: Position { line, column: column + width } }
}
