//! Proves that the project's linters report no new problem.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use super::Render;
use crate::support::lock;
use crate::trial::tools::{LINTERS, Linter};
use crate::trial::{Blame, Engine, ErrorId, Failure, Failures, Fix, Overlay, Proof, SkipReason};

pub struct Lint<'a, E> {
    pub linters: Linters<'a>,
    pub render: &'a Render<'a, E>,
}

pub struct Linters<'a> {
    engine: &'a Engine<'a>,
    /// By linter and file, the problems of the file on disk.
    old_problems: Mutex<BTreeMap<(&'static str, String), Vec<ErrorId>>>,
}

impl<'a> Linters<'a> {
    pub fn new(engine: &'a Engine<'a>) -> Self {
        Self { engine, old_problems: Mutex::default() }
    }

    /// Gives the problems of these files that are new.
    pub fn new_problems<'f>(&self, overlay: &Overlay, files: impl Iterator<Item = &'f str>) -> Failures {
        let files = Vec::from_iter(
            files
                .filter(|file| self.engine.is_editable(file) || overlay.files.contains_key(*file))
                .collect::<BTreeSet<_>>(),
        );
        let linters = LINTERS.iter().filter(|_| self.engine.safeguards.runs_linter);
        linters.flat_map(|linter| self.new_problems_of(linter, overlay, &files)).collect()
    }

    fn new_problems_of(&self, linter: &Linter, overlay: &Overlay, files: &[&str]) -> Failures {
        let (name, problems) = (linter.tool.name, linter.problems(self.engine, overlay, files));
        let mut known = lock(&self.old_problems);
        let unknown =
            problems.iter().map(|id| &*id.file).filter(|file| !known.contains_key(&(name, (*file).to_owned())));
        let unknown = Vec::from_iter(unknown.collect::<BTreeSet<_>>());
        known.extend(unknown.iter().map(|file| ((name, (*file).to_owned()), Vec::new())));
        for id in linter.problems(self.engine, &Overlay::default(), &unknown) {
            known.entry((name, id.file.clone())).or_default().push(id);
        }
        // A problem may move with an edit, so a rule has new ones only if it has more in a file than before.
        let is_new = |id: &&ErrorId| {
            let old = &known[&(name, id.file.clone())];
            let count = |all: &[ErrorId]| all.iter().filter(|it| (&it.file, &it.code) == (&id.file, &id.code)).count();
            !old.contains(id) && count(&problems) > count(old)
        };
        let failure = |id: &ErrorId| Failure::new(SkipReason::Lint { linter: name, rule: id.code_name() });
        problems.iter().filter(is_new).map(|id| (id.clone(), failure(id))).collect()
    }
}

impl<E> Proof<E> for Lint<'_, E> {
    fn blame(&self) -> Blame {
        Blame::Nearby
    }

    fn failures(&self, fixes: &[&Fix], earlier: Option<&Failures>) -> Result<Failures, E> {
        let overlay = (self.render)(fixes)?;
        Ok(match earlier {
            Some(earlier) => self.linters.new_problems(&overlay, earlier.keys().map(|id| &*id.file)),
            None => {
                // A rule that reads types can fail in any file that uses an edited one.
                let engine = self.linters.engine;
                let configs: BTreeSet<&str> = overlay.files().filter_map(|(file, _)| engine.config_of(file)).collect();
                let files = engine.report.files.iter().map(|file| &*file.path);
                self.linters.new_problems(
                    &overlay,
                    files.filter(|file| engine.config_of(file).is_some_and(|it| configs.contains(it))),
                )
            }
        })
    }
}
