//! Proves that the user's `--verify` commands pass in a copy of the repository that has the edits.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

use super::Render;
use crate::compiler::{Finished, NotMeasured};
use crate::support::Memo;
use crate::trial::{Blame, Engine, ErrorId, Failure, Failures, Fix, Overlay, Proof, SkipReason, Stop};

pub struct Verify<'a> {
    engine: &'a Engine<'a>,
    render: &'a Render<'a>,
    /// By the hash of an overlay, the first command that fails on it.
    verdicts: Memo<u64, Option<&'a str>>,
}

impl<'a> Verify<'a> {
    pub fn new(engine: &'a Engine<'a>, render: &'a Render<'a>) -> Self {
        Self { engine, render, verdicts: Memo::default() }
    }
}

impl<'a> Engine<'a> {
    /// Gives the first `--verify` command that fails on an overlay, with its output or the reason why it has none.
    pub fn failing_command(&self, overlay: &Overlay) -> Option<(&'a str, Result<Finished, NotMeasured>)> {
        let contents: BTreeMap<String, Vec<u8>> = overlay.contents();
        let run = |line: &'a String| (&**line, self.checks.run_command(&contents, line, &self.safeguards.folder));
        self.safeguards.commands.iter().map(run).find(|(_, run)| !run.as_ref().is_ok_and(|it| it.status.success()))
    }
}

impl Proof for Verify<'_> {
    fn blame(&self) -> Blame {
        Blame::Bisect
    }

    fn failures(&self, fixes: &[&Fix], _: Option<&Failures>) -> Result<Failures, Stop> {
        if self.engine.safeguards.commands.is_empty() {
            return Ok(Failures::new());
        }
        let (overlay, mut hasher) = ((self.render)(fixes), xxhash_rust::xxh3::Xxh3::new());
        overlay.contents().hash(&mut hasher);
        let failing = self.verdicts.get_or(&hasher.finish(), || Some(self.engine.failing_command(&overlay)?.0));
        let failure = |command: &str| (ErrorId::at("", 0), Failure::new(SkipReason::Verify(command.to_owned())));
        Ok(failing.map(failure).into_iter().collect())
    }
}
