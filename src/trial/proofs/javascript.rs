//! Proves that the project's compiler emits the same JavaScript.
//! Types decide decorator metadata, enum values and which imports stay.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::{Render, changed_lines, unproven};
use crate::compiler::{JavaScript, NotMeasured, Trial, both};
use crate::edit::fingerprint::fingerprint;
use crate::support::Memo;
use crate::syntax::Language;
use crate::trial::{Blame, Engine, ErrorId, Failure, Failures, Fix, FixKind, Proof, SkipReason, Stop};

/// `None` stands for all files.
type Files = Option<BTreeSet<String>>;
type Targets = Vec<(String, usize)>;
type Emitted = Result<Arc<JavaScript>, NotMeasured>;

pub struct SameJavaScript<'a> {
    engine: &'a Engine<'a>,
    configs: BTreeSet<String>,
    render: &'a Render<'a>,
    /// What each config emits with only the fixes that respell code. Their targets are part of the key.
    expected: Memo<(String, Targets, Files), Emitted>,
}

impl<'a> SameJavaScript<'a> {
    /// Both sides are compiled with today's flags.
    pub fn new(engine: &'a Engine<'a>, render: &'a Render<'a>) -> Self {
        Self { engine, configs: engine.emitting_configs(), render, expected: Memo::default() }
    }

    /// Leaves out configs that are known not to be measurable.
    pub fn without(mut self, unmeasured: &BTreeMap<String, NotMeasured>) -> Self {
        self.configs.retain(|config| !unmeasured.contains_key(config));
        self
    }

    /// An edit changes the JavaScript of another file only through decorator metadata, or through an enum's values.
    fn files_at_risk(&self, fixes: &[&Fix], configs: &BTreeSet<&str>) -> Files {
        let mut projects = self.engine.report.projects.iter().filter(|project| configs.contains(project.path()));
        let is_in_enum = |fix: &&Fix| {
            let has_enum = |text: &str| text.get(fix.statement.clone()).is_some_and(|it| it.contains("enum "));
            self.engine.source(&fix.file).is_some_and(|it| has_enum(it.text()))
        };
        let reaches_others =
            projects.any(|it| it.config.boolean("emitDecoratorMetadata") == Some(true)) || fixes.iter().any(is_in_enum);
        (!reaches_others).then(|| fixes.iter().map(|fix| fix.file.clone()).collect())
    }
}

/// Gives a line without what removing a cast may change.
fn bare(line: &str) -> String {
    line.replace([' ', '(', ')'], "")
}

impl Proof for SameJavaScript<'_> {
    fn blame(&self) -> Blame {
        Blame::Anywhere
    }

    fn failures(&self, fixes: &[&Fix], earlier: Option<&Failures>) -> Result<Failures, Stop> {
        let (respelling, others): (Vec<&Fix>, Vec<&Fix>) = fixes.iter().partition(|fix| fix.kind == FixKind::Code);
        let mut configs: BTreeSet<&str> = match earlier {
            Some(earlier) => earlier.values().flat_map(|it| &it.configs).map(String::as_str).collect(),
            None => Fix::by_file(&others).keys().flat_map(|file| self.engine.configs_reached_by(file)).collect(),
        };
        configs.retain(|config| self.configs.contains(*config));
        if configs.is_empty() {
            return Ok(Failures::new());
        }
        let only = match earlier {
            Some(earlier) => Some(earlier.keys().map(|id| id.file.clone()).collect()),
            None => self.files_at_risk(&others, &configs),
        };
        let before = Trial { edits: (self.render)(&respelling).contents(), only: only.clone(), ..Trial::default() };
        let after = Trial { edits: (self.render)(fixes).contents(), ..before.clone() };
        let targets: Targets = respelling.iter().map(|fix| (fix.file.clone(), fix.target)).collect();
        let emit = |trial: &Trial, config: &str| self.engine.checks.javascript(trial, config).map(Arc::new);
        let of_config = |config: &str| {
            let key = (config.to_owned(), targets.clone(), only.clone());
            let (actual, expected) =
                both(|| emit(&after, config), || self.expected.get_or(&key, || emit(&before, config)));
            let failure = Failure { configs: vec![config.to_owned()], ..Failure::new(SkipReason::ChangesJavaScript) };
            match (&actual, &expected) {
                (Ok(actual), Ok(expected)) => differing_files(expected, actual)
                    .into_iter()
                    .filter(|file| only.as_ref().is_none_or(|only| only.contains(*file)))
                    .flat_map(|file| {
                        let [old, new] = [expected, actual]
                            .map(|all| Vec::from_iter(all.get(file).into_iter().flat_map(|it| it.lines()).map(bare)));
                        let mut lines = changed_lines(file, &old, &new);
                        lines.extend(lines.is_empty().then(|| ErrorId::at(file, usize::MAX)));
                        lines.into_iter().map(|id| (id, failure.clone()))
                    })
                    .collect(),
                (_, Err(why)) if why.is_broken_already() => Failures::new(),
                (Err(why), _) | (_, Err(why)) => unproven(self.engine, &others, config, why),
            }
        };
        Ok(self.engine.checks.in_turns(Vec::from_iter(configs), of_config).into_iter().flatten().collect())
    }
}

/// Gives the sources whose JavaScript differs in more than layout and parentheses.
pub fn differing_files<'j>(before: &'j JavaScript, after: &'j JavaScript) -> Vec<&'j str> {
    let differs = |file: &&str| match (before.get(*file), after.get(*file)) {
        (Some(old), Some(new)) if old == new => false,
        (Some(old), Some(new)) => {
            fingerprint(old, Language::JavaScript).is_none_or(|old| Some(old) != fingerprint(new, Language::JavaScript))
        }
        _ => true,
    };
    let files: BTreeSet<&str> = before.keys().chain(after.keys()).map(String::as_str).collect();
    files.into_par_iter().filter(differs).collect()
}
