//! Puts questions about an overlay to the compiler's API, and translates positions between the two.

use std::ops::Range;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Engine, Overlay};
use crate::compiler::{Mirror, Module, NotMeasured, Trial};
use crate::edit::lines::{byte_offset, utf16_offset};
use crate::tree::path;

/// A range as a script sees it: in the overlay's text, and in UTF-16 units.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Location {
    pub file: String,
    pub start: usize,
    pub end: usize,
}

/// Makes the locations of a question.
pub struct Locator<'a> {
    engine: &'a Engine<'a>,
    overlay: &'a Overlay,
    pub mirror: &'a Mirror,
}

impl Locator<'_> {
    /// The range lies in the file on disk.
    pub fn locate(&self, file: &str, range: Range<usize>) -> Location {
        let in_overlay = self.engine.version(self.overlay, file).map(|version| {
            let range = version.current_range(range);
            [range.start, range.end].map(|offset| utf16_offset(version.text(), offset))
        });
        let [start, end] = in_overlay.unwrap_or_default();
        Location { file: self.mirror.path(file), start, end }
    }
}

impl Engine<'_> {
    /// Runs a script on a config, with the overlay's files and the trial's flags.
    pub fn ask<Question: Serialize, Answer: DeserializeOwned>(
        &self,
        overlay: &Overlay,
        trial: &Trial,
        config: &str,
        script: &[Module],
        question: impl FnOnce(&Locator) -> Question,
    ) -> Result<Answer, NotMeasured> {
        let trial = Trial { edits: overlay.contents(), ..trial.clone() };
        self.checks.ask(&trial, config, script, |mirror| question(&Locator { engine: self, overlay, mirror }))
    }

    /// Asks with the overlay's own flags. If that fails, it warns and gives an empty answer.
    pub fn infer<Question: Serialize, Answer: DeserializeOwned + Default>(
        &self,
        overlay: &Overlay,
        config: &str,
        script: &[Module],
        question: impl FnOnce(&Locator) -> Question,
    ) -> Answer {
        self.ask(overlay, &Trial::default(), config, script, question).unwrap_or_else(|why| {
            self.warn(format!("no types were inferred for {}: {why}", path::relative(&self.report.root, config)));
            Answer::default()
        })
    }

    /// Gives the location on disk, in bytes, for one in a script's answer. Only the audited files have one.
    pub fn original_location(&self, overlay: &Overlay, location: &Location) -> Option<Location> {
        let Range { start, end } = self.file(&location.file).and_then(|_| self.original_range(overlay, location))?;
        Some(Location { file: location.file.clone(), start, end })
    }

    /// Gives the range in the file on disk for a location in a script's answer.
    pub fn original_range(&self, overlay: &Overlay, location: &Location) -> Option<Range<usize>> {
        let version = self.version(overlay, &location.file)?;
        let original = |offset| version.original_offset(byte_offset(version.text(), offset));
        Some(original(location.start)..original(location.end))
    }
}
