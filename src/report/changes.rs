//! The parts of a comparison that `diff` and `check` both show.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::details::{in_scope, quote};
use super::excerpt::{Excerpt, Spot, TERMINAL_LETTERS, excerpts};
use super::markdown::{self, Markdown};
use super::page::{DIM, GOOD, PLAIN, Page, WARN};
use super::{View, phrases};
use crate::history::{Comparison, FlagChange, SCHEMA_VERSION, Snapshot};
use crate::rules::Finding;
use crate::rules::design::Inventory;
use crate::score::grade;
use crate::support::words::{count, some_of};
use crate::tree::path;
use crate::tsconfig::{Flag, FlagSet, Place};

pub struct Changes<'a> {
    pub comparison: &'a Comparison<'a>,
    /// The audited folder.
    pub root: &'a str,
    /// Its tree is the new side's.
    pub view: &'a View<'a>,
}

/// Flags that changed together, in one project and at one line.
pub(super) struct FlagLine {
    pub flags: FlagSet,
    pub place: Place,
    pub text: String,
}

impl Changes<'_> {
    pub(super) fn absolute(&self, file: &str) -> String {
        path::join(self.root, file)
    }

    pub(super) fn shown(&self, file: &str) -> String {
        self.view.short_path(&self.absolute(file))
    }

    pub(super) fn inventories(&self) -> Option<(&Inventory, &Inventory)> {
        self.comparison.old.inventory.as_ref().zip(self.comparison.new.inventory.as_ref())
    }

    /// "71.2 (C) → 73.0 (C), +1.8".
    pub(super) fn score_line(&self) -> String {
        let side = |snapshot: &Snapshot| {
            snapshot.scores.map_or("no grade".to_owned(), |scores| {
                format!("{} ({})", phrases::range(scores.total, scores.max), grade(scores.total))
            })
        };
        let change = match (self.comparison.score_change(), self.comparison.mismatch()) {
            (Some(change), _) => format!(", {}", phrases::signed(change)),
            (None, mismatch) => mismatch.map(|why| format!(", but {why}")).unwrap_or_default(),
        };
        format!("Score {} → {}{change}", side(self.comparison.old), side(self.comparison.new))
    }

    pub(super) fn flag_lines(&self, changes: &[FlagChange], is_stronger: bool) -> Vec<FlagLine> {
        let mut grouped: BTreeMap<_, Vec<&FlagChange>> = BTreeMap::new();
        let is_on = |change: &FlagChange| change.flag.row().safe_value == is_stronger;
        for change in changes {
            let key = (&change.project, &change.earlier_project, &change.place, change.files, is_on(change));
            grouped.entry(key).or_default().push(change);
        }
        let line = |group: Vec<&FlagChange>| {
            let FlagChange { project, earlier_project, place, files, .. } = group[0];
            let flags: FlagSet = group.iter().map(|change| change.flag).collect();
            let origin = earlier_project.as_ref().map(|earlier| format!(", which {} had before", self.shown(earlier)));
            let most = if flags.filter(Flag::is_strict_member).iter().count() > 4 { 2 } else { usize::MAX };
            let (names, state) = (some_of(&flags.names(), most), phrases::on_or_off(is_on(group[0])));
            let whose = format!("{} of {}{}", count(*files, "file"), self.shown(project), origin.unwrap_or_default());
            let place = place.clone().unwrap_or_else(|| Place { file: self.absolute(project).into(), line: 0 });
            FlagLine { flags, place, text: format!("{names} {state} for {whose}") }
        };
        grouped.into_values().map(line).collect()
    }

    pub(super) fn flag_sentences(&self, changes: &[FlagChange], is_stronger: bool) -> Vec<String> {
        let sentence = |line: FlagLine| {
            if line.place.line == 0 { line.text } else { format!("{}: {}", self.view.place(&line.place), line.text) }
        };
        self.flag_lines(changes, is_stronger).into_iter().map(sentence).collect()
    }

    /// A saved report has no sources to quote.
    pub(super) fn excerpts(&self, hatches: &[&Finding]) -> Vec<Option<Excerpt>> {
        let new = self.comparison.new;
        let files: Vec<String> = hatches
            .iter()
            .map(|hatch| {
                if new.file_of(hatch).scan.is_some() { self.absolute(&new.file_of(hatch).path) } else { String::new() }
            })
            .collect();
        let spots: Vec<Spot> =
            hatches.iter().zip(&files).map(|(hatch, file)| Spot { file, range: hatch.range }).collect();
        excerpts(self.view.tree, &spots, TERMINAL_LETTERS)
    }

    /// New hatches, each with its line and what to write instead.
    pub(super) fn quote_all(&self, page: &mut Page, hatches: &[&Finding]) {
        for (hatch, excerpt) in hatches.iter().zip(self.excerpts(hatches)) {
            let (file, scope) = (self.shown(&self.comparison.new.file_of(hatch).path), in_scope(&hatch.scope));
            quote(page, &file, hatch.range.start, &[(WARN, hatch.rule.id()), (DIM, &scope)], excerpt.as_ref());
            page.put(GOOD, "  Instead: ").flow(11, 11, PLAIN, hatch.rule.definition().remedy);
        }
    }

    pub(super) fn hatch_table(&self, text: &mut Markdown, hatches: &[&Finding]) {
        let row = |(hatch, excerpt): (&&Finding, Option<Excerpt>)| {
            let place = format!("{}:{}", self.shown(&self.comparison.new.file_of(hatch).path), hatch.range.start.line);
            let code = markdown::code(&excerpt.unwrap_or_default().text());
            vec![markdown::code(&place), hatch.rule.id().to_owned(), code, hatch.rule.definition().remedy.to_owned()]
        };
        text.table(&["Place", "Rule", "Code", "Instead"], "llll", hatches.iter().zip(self.excerpts(hatches)).map(row));
    }

    pub(super) fn hatches_json(snapshot: &Snapshot, hatches: &[&Finding]) -> Value {
        let entry = |hatch: &&Finding| {
            let file = snapshot.file_of(hatch);
            json!({
                "rule": hatch.rule.id(), "path": file.path, "line": hatch.range.start.line, "column": hatch.range.start.column,
                "scope": hatch.scope, "weight": hatch.weight, "role": file.role.name(),
            })
        };
        hatches.iter().map(entry).collect()
    }

    pub(super) fn json(&self) -> Value {
        let comparison = self.comparison;
        let side = |snapshot: &Snapshot| {
            let scores = snapshot.scores;
            json!({
                "name": snapshot.name, "preset": snapshot.preset.name, "formulaVersion": snapshot.formula, "complete": snapshot.is_complete,
                "score": scores.map(|scores| scores.total), "maxScore": scores.map(|scores| scores.max), "grade": scores.map(|scores| grade(scores.total)),
                "configScore": scores.map(|scores| scores.config), "codeScore": scores.map(|scores| scores.code),
            })
        };
        let flag = |change: &FlagChange| {
            let source =
                change.place.as_ref().map(|place| format!("{}:{}", path::relative(self.root, &place.file), place.line));
            json!({ "name": change.flag.name(), "project": change.project, "files": change.files, "source": source })
        };
        let flags = |changes: &[FlagChange]| changes.iter().map(flag).collect::<Value>();
        json!({
            "schemaVersion": SCHEMA_VERSION,
            "old": side(comparison.old),
            "new": side(comparison.new),
            "scoreChange": comparison.score_change(),
            "added": Self::hatches_json(comparison.new, &comparison.added),
            "removed": Self::hatches_json(comparison.old, &comparison.removed),
            "weakened": flags(&comparison.flags.weakened),
            "strengthened": flags(&comparison.flags.strengthened),
            "inDoubt": flags(&comparison.flags.in_doubt),
            "unchecked": comparison.unchecked,
        })
    }
}
