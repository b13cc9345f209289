//! One config under one compiler: the new errors of any set of flags, each run made at most once.

use std::sync::{Arc, OnceLock};

use crate::compiler::{Checker, Diagnostic, Runner, diagnostics};
use crate::support::{Memo, words};
use crate::tree::path;
use crate::tsconfig::{Config, Flag, FlagSet};

/// Errors, or why they could not be counted.
pub type Outcome = Result<Arc<Vec<Diagnostic>>, String>;

/// Flags that change no type and only add errors, with codes that nothing else gives. One run prices them all.
const OWN_CODES: [(&str, &[u32]); 8] = [
    ("noImplicitReturns", &[7030]),
    ("noFallthroughCasesInSwitch", &[7029]),
    ("noImplicitOverride", &[4114, 4115, 4116, 4119, 4120]),
    ("noPropertyAccessFromIndexSignature", &[4111]),
    ("allowUnreachableCode", &[7027]),
    ("allowUnusedLabels", &[7028]),
    ("erasableSyntaxOnly", &[1294]),
    ("strictPropertyInitialization", &[2564, 2565]),
];

pub(super) fn own_codes(flag: Flag) -> &'static [u32] {
    OWN_CODES.iter().find(|(name, _)| *name == flag.name()).map_or(&[], |(_, codes)| codes)
}

pub(super) fn is_owned_by(flags: FlagSet, error: &Diagnostic) -> bool {
    flags.iter().any(|flag| own_codes(flag).contains(&error.code))
}

pub struct ProjectRuns<'a> {
    pub config: Arc<Config>,
    pub checker: Checker,
    runner: &'a Runner<'a>,
    root: &'a str,
    runs: Memo<FlagSet, Arc<OnceLock<Outcome>>>,
    /// Set when a run with more flags had no error that the config as it is could have.
    is_clean: OnceLock<()>,
}

impl<'a> ProjectRuns<'a> {
    pub fn new(config: Arc<Config>, checker: Checker, runner: &'a Runner<'a>, root: &'a str) -> Self {
        Self { config, checker, runner, root, runs: Memo::default(), is_clean: OnceLock::new() }
    }

    /// Every error with the `raised` flags at their safe values.
    pub fn run(&self, raised: FlagSet) -> Outcome {
        let run = || {
            let command = self.checker.check(&self.config, raised, &self.runner.scratch_file("tsbuildinfo"));
            let with = if raised.is_empty() {
                "as it is".to_owned()
            } else {
                format!("with {}", words::some_of(&raised.names(), 2))
            };
            let finished =
                self.runner.compile(command, &format!("{} {with}", path::relative(self.root, &self.config.path)))?;
            let errors = diagnostics::read(&finished, self.config.folder(), self.root)?;
            if errors.iter().all(|error| is_owned_by(raised, error)) && raised.iter().all(|flag| !hides_errors(flag)) {
                let _ = self.is_clean.set(());
            }
            Ok(Arc::new(errors))
        };
        self.runs.get_or(&raised, Arc::default).get_or_init(run).clone()
    }

    /// The errors that appear with `added` on top of `base`, and not with `base` alone.
    pub fn new_errors(&self, base: FlagSet, added: FlagSet) -> Outcome {
        let with = self.run(base | added)?;
        // A flag can use up an unused @ts-expect-error and hide declaration errors, so those need the real comparison.
        let may_be_old =
            |error: &Diagnostic| matches!(error.code, 2578 | 2742 | 2883 | 4000..=4110 | 5088 | 7056 | 9000..=9999);
        let is_clean = base.is_empty() && self.is_clean.get().is_some() && !with.iter().any(may_be_old);
        if is_clean || with.iter().all(|error| is_owned_by(added, error)) {
            return Ok(with);
        }
        let without = self.run(base)?;
        let is_new = |error: &&Diagnostic| without.binary_search_by(|old| old.key().cmp(&error.key())).is_err();
        Ok(Arc::new(with.iter().filter(is_new).cloned().collect()))
    }

    /// Whether a run that was made with just these flags brought no new error.
    pub fn was_clean_with(&self, raised: FlagSet) -> bool {
        let was_made = self.runs.get_or(&raised, Arc::default).get().is_some();
        was_made && self.new_errors(FlagSet::default(), raised).is_ok_and(|errors| errors.is_empty())
    }

    /// The errors that the config has as it is, if a run was needed to know them.
    pub fn known_baseline(&self) -> Option<Outcome> {
        self.runs.get_or(&FlagSet::default(), Arc::default).get().cloned()
    }
}

/// These change what is inferred, so they can make an error go away as well as appear.
pub(super) fn hides_errors(flag: Flag) -> bool {
    flag == Flag::STRICT_NULL_CHECKS || flag.name() == "noImplicitAny"
}
