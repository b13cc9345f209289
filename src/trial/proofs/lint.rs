//! Proves that the project's linters report no new problem.

use std::collections::BTreeSet;

use super::Render;
use crate::trial::{Blame, Engine, Failures, Fix, Proof, Stop};

pub struct Lint<'a> {
    pub engine: &'a Engine<'a>,
    pub render: &'a Render<'a>,
}

impl Proof for Lint<'_> {
    fn blame(&self) -> Blame {
        Blame::Nearby
    }

    fn failures(&self, fixes: &[&Fix], earlier: Option<&Failures>) -> Result<Failures, Stop> {
        let (engine, overlay) = (self.engine, (self.render)(fixes));
        if let Some(earlier) = earlier {
            return Ok(engine.new_lint_problems(&overlay, earlier.keys().map(|id| &*id.file)));
        }
        // A rule that reads types can fail in any file that uses an edited one.
        let configs: BTreeSet<&str> = overlay.paths().filter_map(|file| engine.config_of(file)).collect();
        let is_reached = |file: &&str| engine.config_of(file).is_some_and(|it| configs.contains(it));
        Ok(engine.new_lint_problems(&overlay, engine.report.files.iter().map(|file| &*file.path).filter(is_reached)))
    }
}
