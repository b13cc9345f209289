//! Answers the engine's main question: with these edits and these flags, which errors are new?

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock, Mutex};

use regex::Regex;

use super::{Engine, Fix, FixKind, Overlay};
use crate::compiler::{Checked, Code, Diagnostic, NotMeasured, Outcome, Results, Trial, both};
use crate::edit::Edit;
use crate::edit::lines::CompilerLines;
use crate::rules::hatches::directives::{TS_EXPECT_ERROR, TS_IGNORE};
use crate::support::lock;

/// Identifies an error by its position in the file on disk, so that no edit changes its identity.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ErrorId {
    pub file: String,
    pub offset: usize,
    /// A failure that no checker reported has no code.
    pub code: Option<Code>,
    /// Tells apart errors that agree in all other fields.
    pub ordinal: usize,
}

impl ErrorId {
    pub fn at(file: &str, offset: usize) -> Self {
        Self { file: file.to_owned(), offset, code: None, ordinal: 0 }
    }

    pub fn number(&self) -> Option<u32> {
        self.code.as_ref()?.typescript()
    }

    pub fn code_name(&self) -> String {
        self.code.as_ref().map_or("an error".to_owned(), Code::to_string)
    }
}

#[derive(Clone, Default)]
pub struct Reported {
    pub configs: Vec<String>,
    pub message: String,
    /// The error's offset in the overlay that was checked.
    pub offset: usize,
}

pub type Errors = BTreeMap<ErrorId, Reported>;

#[derive(Default)]
pub struct Compared {
    pub new: Errors,
    /// The errors that were there before, and still are.
    pub old: Errors,
    /// A config that stops before the types both with and without the edits has nothing to lose, and is not listed.
    pub unmeasured: BTreeMap<String, NotMeasured>,
    pub results: Results,
}

type Baseline = Result<(Arc<Checked>, Arc<Errors>), NotMeasured>;
type Baselines = BTreeMap<String, Baseline>;

/// Compares overlays with one baseline, which is checked at most once for each config.
pub struct Comparison<'a> {
    pub engine: &'a Engine<'a>,
    pub before: Overlay,
    /// The flags and the focus of both sides. Its edits are ignored.
    pub trial: Trial,
    /// These configs are checked even if nothing affects them.
    pub configs: Vec<&'a str>,
    /// These configs had `noCheck`, so nothing counts as an old error in them.
    pub unchecked: Vec<&'a str>,
    /// Whether `@ts-expect-error` and `@ts-ignore` are disabled, so that they cannot swallow a new error.
    pub disables_directives: bool,
    /// Whether an old error counts as new when its message changes, since it may then have a second cause.
    pub compares_messages: bool,
    /// The key is a config, and whether it was checked cold.
    baselines: Mutex<BTreeMap<(String, bool), Baseline>>,
}

impl<'a> Comparison<'a> {
    pub fn new(engine: &'a Engine<'a>, before: Overlay, trial: Trial) -> Self {
        let (configs, unchecked, disables_directives, compares_messages, baselines) = Default::default();
        Self { engine, before, trial, configs, unchecked, disables_directives, compares_messages, baselines }
    }

    /// Checks every config in the focus that the overlay or the flags can affect.
    pub fn run(&self, after: &Overlay) -> Compared {
        self.run_as(after, &self.trial)
    }

    /// Does the same with another focus, or cold.
    pub fn run_as(&self, after: &Overlay, trial: &Trial) -> Compared {
        let trial = self.trial_of(after, trial);
        let (_, results) =
            both(|| self.baselines(&self.configs, false), || self.engine.checks.check_affected(&trial, &self.configs));
        let compared = match self.compare_where_errors_are(after, &results) {
            Some(compared) => Compared { results, ..compared },
            None => self.compare(after, results, false),
        };
        // The baseline came from a worker, which might disagree with the command line.
        if trial.is_cold && !compared.new.is_empty() { self.compare(after, compared.results, true) } else { compared }
    }

    /// Checks just these configs, and in them no more than these files if the checker allows that.
    pub fn run_on(&self, after: &Overlay, trial: &Trial, configs: &[&str], files: BTreeSet<String>) -> Compared {
        let trial = Trial { only: Some(files), ..self.trial_of(after, trial) };
        self.compare(after, self.engine.checks.check(&trial, configs), false)
    }

    /// Gives each config's result without the edits, and its errors by identity.
    pub fn baselines(&self, configs: &[&str], is_cold: bool) -> Baselines {
        let mut known = lock(&self.baselines);
        let missing: Vec<&str> =
            configs.iter().copied().filter(|config| !known.contains_key(&((*config).to_owned(), is_cold))).collect();
        let checked = self.check_before(&missing, is_cold, None);
        known.extend(checked.into_iter().map(|(config, baseline)| ((config, is_cold), baseline)));
        configs.iter().map(|config| ((*config).to_owned(), known[&((*config).to_owned(), is_cold)].clone())).collect()
    }

    fn check_before(&self, configs: &[&str], is_cold: bool, only: Option<BTreeSet<String>>) -> Baselines {
        if configs.is_empty() {
            return Baselines::new();
        }
        let trial = Trial { is_cold, only, ..self.trial_of(&self.before, &self.trial) };
        let with_errors = |checked: Arc<Checked>| (checked.clone(), self.identify(&self.before, &checked).into());
        let results = self.engine.checks.check(&trial, configs).into_iter();
        results.map(|(config, outcome)| (config, outcome.map(with_errors))).collect()
    }

    /// Gives an overlay as the checkers see it. A question about that one reuses the types of its check.
    pub fn as_checked(&self, overlay: &Overlay) -> Overlay {
        if self.disables_directives { without_directives(self.engine, overlay) } else { overlay.clone() }
    }

    fn trial_of(&self, overlay: &Overlay, trial: &Trial) -> Trial {
        Trial { edits: self.as_checked(overlay).contents(), ..trial.clone() }
    }

    fn identify(&self, overlay: &Overlay, checked: &Checked) -> Errors {
        let mut found = Errors::new();
        for errors in checked.errors.chunk_by(|a, b| a.file == b.file) {
            let version = self.engine.version(overlay, &errors[0].file);
            let lines = CompilerLines::new(version.as_ref().map_or("", |version| version.text()));
            for Diagnostic { file, position, code, message, .. } in errors {
                let offset = lines.offset(*position);
                let original = version.as_ref().map_or(offset, |version| version.original_offset(offset));
                let mut id = ErrorId { code: Some(code.clone()), ..ErrorId::at(file, original) };
                while found.contains_key(&id) {
                    id.ordinal += 1;
                }
                found.insert(id, Reported { configs: Vec::new(), message: message.clone(), offset });
            }
        }
        found
    }

    /// A config outside the focus is mostly asked once, so its baseline is checked only in the files that have errors.
    /// That can show that all errors are old. In any other case this gives `None`.
    fn compare_where_errors_are(&self, after: &Overlay, results: &Results) -> Option<Compared> {
        let (focus, configs) =
            (self.trial.focus.clone().unwrap_or_else(|| self.engine.governing_configs()), with_errors(results));
        if configs.iter().any(|config| focus.contains(*config)) {
            return None;
        }
        let of_config = |config: &str| {
            let files = |checked: &Arc<Checked>| checked.errors.iter().map(|error| error.file.clone()).collect();
            self.check_before(&[config], false, results[config].as_ref().ok().map(files))
        };
        let baselines = self.engine.checks.in_turns(configs, of_config).into_iter().flatten().collect();
        Some(self.compare_with(after, results, baselines)).filter(|it| it.new.is_empty() && it.unmeasured.is_empty())
    }

    fn compare(&self, after: &Overlay, results: Results, is_cold: bool) -> Compared {
        let compared = self.compare_with(after, &results, self.baselines(&with_errors(&results), is_cold));
        Compared { results, ..compared }
    }

    fn compare_with(&self, after: &Overlay, results: &Results, baselines: Baselines) -> Compared {
        let mut compared = Compared::default();
        for (config, baseline) in baselines {
            let (now, then) = match (&results[&config], baseline) {
                (Ok(now), Ok(_)) if self.unchecked.contains(&&*config) => (now, Arc::default()),
                (Ok(now), Ok((_, then))) => (now, then),
                (Err(now), Err(then)) if now.is_broken_already() && then.is_broken_already() => continue,
                (&Err(ref why), _) | (_, Err(ref why)) => {
                    compared.unmeasured.insert(config, why.clone());
                    continue;
                }
            };
            let now = self.identify(after, now);
            // A flag can give an old error another code, so an error that went away makes room for one at its offset.
            let gone = then.keys().filter(|id| !self.compares_messages && !now.contains_key(id));
            let mut vacant: BTreeSet<(String, usize)> = gone.map(|id| (id.file.clone(), id.offset)).collect();
            for (id, error) in now {
                let is_same = |old: &Reported| !self.compares_messages || words(&old.message) == words(&error.message);
                let is_old = then.get(&id).is_some_and(is_same) || vacant.remove(&(id.file.clone(), id.offset));
                let list = if is_old { &mut compared.old } else { &mut compared.new };
                list.entry(id).or_insert(error).configs.push(config.clone());
            }
        }
        compared
    }
}

/// Gives the configs that have errors, or were not measured.
fn with_errors(results: &Results) -> Vec<&str> {
    let failing = results.iter().filter(|(_, outcome)| !outcome.as_ref().is_ok_and(|it| it.errors.is_empty()));
    failing.map(|(config, _)| config.as_str()).collect()
}

/// The compiler prints the members of a union in the order in which it met them, so their order means nothing.
fn words(message: &str) -> Vec<&str> {
    let mut words: Vec<&str> =
        message.split(|letter: char| !letter.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
    words.sort_unstable();
    words
}

/// Misspells every directive. The length stays the same, so no offset moves.
fn without_directives(engine: &Engine, overlay: &Overlay) -> Overlay {
    static DIRECTIVE: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r"(?:/|\*|<!--)\s*@(?:ts|vue)-(?:(i)gnore|expect(-)error)").ok());
    let directives = engine.report.findings.iter().filter(|it| it.rule.is(&TS_IGNORE) || it.rule.is(&TS_EXPECT_ERROR));
    let files = directives.map(|finding| &*engine.report.file_of(finding).path);
    let files: BTreeSet<&str> = files.chain(overlay.paths()).collect();
    let disable = |file: &str| {
        let version = engine.version(overlay, file)?;
        let letters = DIRECTIVE.as_ref()?.captures_iter(version.text()).filter_map(|it| it.get(1).or(it.get(2)));
        let edits: Vec<Edit> = letters.map(|letter| Edit::replace(letter.range(), "_")).collect();
        (!edits.is_empty()).then(|| Fix::new(file, FixKind::Inert, edits, 0..0))
    };
    let fixes: Vec<Fix> = files.into_iter().filter_map(disable).collect();
    engine.apply(overlay, &Vec::from_iter(&fixes))
}

/// Gives the errors that a change of flags alone adds. A config whose own check is broken already has nothing to lose.
pub fn new_errors(after: &Outcome, before: impl FnOnce() -> Outcome) -> Result<Vec<Diagnostic>, NotMeasured> {
    if after.as_ref().is_ok_and(|after| after.errors.is_empty()) {
        return Ok(Vec::new());
    }
    match (after, before()) {
        (Ok(after), Ok(before)) => Ok(after.errors_not_in(&before)),
        (Err(now), Err(then)) if now.is_broken_already() && then.is_broken_already() => Ok(Vec::new()),
        (Err(why), _) => Err(why.clone()),
        (_, Err(why)) => Err(why),
    }
}
