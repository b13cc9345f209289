//! The parts of a comparison that `diff` and `check` both show.

use std::collections::BTreeMap;

use super::excerpt::{Excerpt, FileRange, TERMINAL_WIDTH, excerpts};
use super::phrases;
use super::view::View;
use crate::history::{Comparison, FlagChange, Snapshot};
use crate::rules::Finding;
use crate::rules::design::Inventory;
use crate::support::words::{count, some_of};
use crate::tree::path;
use crate::tsconfig::{Flag, FlagSet};

/// The title for flags whose value is no longer known.
pub const IN_DOUBT: &str = "Flags that may be off now, because they depend on a config that is missing";

pub struct Changes<'a> {
    pub comparison: &'a Comparison<'a>,
    /// The audited folder.
    pub root: &'a str,
    /// The view reads files from the new side.
    pub view: &'a View<'a>,
}

/// Flags that changed together, in one project and at one line.
pub struct FlagLine {
    pub flags: FlagSet,
    pub project: String,
    pub file: String,
    /// The line that sets the flags, if one does.
    pub line: Option<u32>,
    pub text: String,
}

impl Changes<'_> {
    pub fn absolute(&self, file: &str) -> String {
        path::join(self.root, file)
    }

    pub fn shown(&self, file: &str) -> String {
        self.view.short_path(&self.absolute(file))
    }

    pub fn inventories(&self) -> Option<(&Inventory, &Inventory)> {
        self.comparison.old.inventory.as_ref().zip(self.comparison.new.inventory.as_ref())
    }

    /// Returns a line such as "Score 71.2 (C) → 73.0 (C), +1.8".
    pub fn score_line(&self) -> String {
        let side = |snapshot: &Snapshot| snapshot.scores.map_or("no grade".to_owned(), phrases::with_grade);
        let change = match (self.comparison.score_change(), self.comparison.mismatch()) {
            (Some(change), _) => format!(", {}", phrases::signed(change)),
            (None, mismatch) => mismatch.map(|why| format!(", but {why}")).unwrap_or_default(),
        };
        format!("Score {} → {}{change}", side(self.comparison.old), side(self.comparison.new))
    }

    pub fn flag_lines(&self, changes: &[FlagChange], is_stronger: bool) -> Vec<FlagLine> {
        let mut grouped: BTreeMap<_, Vec<&FlagChange>> = BTreeMap::new();
        let is_on = |change: &FlagChange| change.flag.row().safe_value == is_stronger;
        for change in changes {
            let key = (&change.project, &change.earlier_project, &change.place, change.files, is_on(change));
            grouped.entry(key).or_default().push(change);
        }
        let line = |group: Vec<&FlagChange>| {
            let FlagChange { project, earlier_project, place, files, .. } = group[0];
            let flags: FlagSet = group.iter().map(|change| change.flag).collect();
            let origin = earlier_project.as_ref().map(|earlier| format!(", moved there from {}", self.shown(earlier)));
            let most = if flags.filter(Flag::is_strict_member).iter().count() > 4 { 2 } else { usize::MAX };
            let (names, state) = (some_of(&flags.names(), most), phrases::on_or_off(is_on(group[0])));
            let whose = format!("{} of {}{}", count(*files, "file"), self.shown(project), origin.unwrap_or_default());
            let file = place.as_ref().map_or_else(|| self.absolute(project), |place| place.file.to_string());
            FlagLine {
                flags,
                project: project.clone(),
                file,
                line: place.as_ref().map(|place| place.line),
                text: format!("{names} turned {state} for {whose}"),
            }
        };
        grouped.into_values().map(line).collect()
    }

    pub fn flag_sentences(&self, changes: &[FlagChange], is_stronger: bool) -> Vec<String> {
        let sentence = |it: FlagLine| match it.line {
            Some(_) => format!("{}: {}", self.view.at_line(&it.file, it.line), it.text),
            None => it.text,
        };
        self.flag_lines(changes, is_stronger).into_iter().map(sentence).collect()
    }

    /// Quotes the code of each hatch. A saved report has no code to quote.
    pub fn excerpts(&self, hatches: &[&Finding]) -> Vec<Option<Excerpt>> {
        let new = self.comparison.new;
        if hatches.iter().any(|hatch| new.file_of(hatch).scan.is_none()) {
            return vec![None; hatches.len()];
        }
        let files: Vec<String> = hatches.iter().map(|hatch| self.absolute(&new.file_of(hatch).path)).collect();
        let file_ranges: Vec<FileRange> =
            hatches.iter().zip(&files).map(|(hatch, file)| FileRange { file, range: hatch.range }).collect();
        excerpts(self.view.tree, &file_ranges, TERMINAL_WIDTH)
    }
}
