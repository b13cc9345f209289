//! Runs one project's checker to find the new errors of a set of flags. Upstream projects get the same flags.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::compiler::{Checked, Checks, Diagnostic, NotMeasured, Outcome, Trial};
use crate::support::lock;
use crate::tree::path;
use crate::tsconfig::{Flag, FlagSet};

/// New errors, or why they could not be counted.
pub type Cost = Result<Arc<Vec<Diagnostic>>, NotMeasured>;

/// Returns the error codes of a flag that only adds errors and changes no type. One run can count all such flags.
pub fn own_codes(flag: Flag) -> &'static [u32] {
    if flag.only_adds_errors() { flag.error_codes() } else { &[] }
}

pub(super) fn is_owned_by(flags: FlagSet, error: &Diagnostic) -> bool {
    flags.iter().any(|flag| error.code.typescript().is_some_and(|code| own_codes(flag).contains(&code)))
}

/// Whether a flag may change the declarations that a project emits.
pub fn changes_types(flag: Flag) -> bool {
    own_codes(flag).is_empty() && flag != Flag::NO_CHECK
}

pub struct ProjectRuns<'a> {
    checks: &'a Checks<'a>,
    config: &'a str,
    /// The flags that are being measured in upstream configs, and that can cause errors here.
    upstream: Vec<(String, FlagSet)>,
    made: Mutex<FxHashMap<FlagSet, Outcome>>,
    /// This is set once a run with more flags shows that the unchanged config has no errors.
    is_clean: OnceLock<()>,
}

impl<'a> ProjectRuns<'a> {
    pub fn new(checks: &'a Checks<'a>, config: &'a str, wanted: &BTreeMap<&str, FlagSet>) -> Self {
        let priced = |other: &str| Some((other.to_owned(), wanted.get(other)?.filter(changes_types)));
        let upstream = checks.upstream_of(config).into_iter().filter_map(priced).collect();
        Self { checks, config, upstream, made: Mutex::default(), is_clean: OnceLock::new() }
    }

    /// Returns every error with the `raised` flags at their safe values.
    pub fn run(&self, raised: FlagSet) -> Outcome {
        let upstream = self.upstream.iter().map(|(config, wanted)| (config.clone(), applicable(raised, *wanted)));
        let flags = upstream.chain([(self.config.to_owned(), raised)]).collect();
        let outcome = self.checks.check_one(&Trial { flags, ..Trial::default() }, self.config);
        let is_all_owned = |checked: &Arc<Checked>| checked.errors.iter().all(|error| is_owned_by(raised, error));
        if outcome.as_ref().is_ok_and(is_all_owned) && raised.iter().all(|flag| !hides_errors(flag)) {
            let _ = self.is_clean.set(());
        }
        lock(&self.made).insert(raised, outcome.clone());
        outcome
    }

    /// Returns the errors that appear with `base` and `added`, but not with `base` alone.
    pub fn new_errors(&self, base: FlagSet, added: FlagSet) -> Cost {
        let with = self.run(base | added)?;
        // A flag can use up an unused @ts-expect-error and hide declaration errors, so those need the real comparison.
        let may_be_old = |error: &Diagnostic| error.code.typescript() == Some(2578) || error.is_about_declarations();
        let is_clean = base.is_empty() && self.is_clean.get().is_some() && !with.errors.iter().any(may_be_old);
        if is_clean || with.errors.iter().all(|error| is_owned_by(added, error)) {
            return Ok(Arc::new(with.errors.clone()));
        }
        let without = self.run(base)?;
        match without.errors.iter().find(|error| error.is_unbuilt_import()) {
            Some(error) => {
                let import = format!("a reference in {}:{}", path::name_of(&error.file), error.position.line);
                Err(NotMeasured::Unbuilt { import })
            }
            None => Ok(Arc::new(with.errors_not_in(&without))),
        }
    }

    /// Whether a run with exactly these flags was made, and had no new error.
    pub fn was_clean_with(&self, raised: FlagSet) -> bool {
        let was_made = lock(&self.made).contains_key(&raised);
        was_made && self.new_errors(FlagSet::default(), raised).is_ok_and(|errors| errors.is_empty())
    }

    /// Whether a flag causes errors only if the upstream projects get it too.
    pub fn is_free_here_alone(&self, base: FlagSet, flag: Flag) -> bool {
        if !self.upstream.iter().any(|(_, wanted)| wanted.contains(flag)) {
            return false;
        }
        let flags = [(self.config.to_owned(), base | FlagSet::of(flag))].into();
        let after = self.checks.check_one(&Trial { flags, ..Trial::default() }, self.config);
        crate::trial::new_errors(&after, || self.checks.baseline(self.config)) == Ok(Vec::new())
    }

    /// Returns the result for the unchanged config, if a run was needed to get it.
    pub fn known_baseline(&self) -> Option<Arc<Checked>> {
        lock(&self.made).get(&FlagSet::default())?.clone().ok()
    }
}

/// Returns the flags that an upstream config gets. A flag that needs strictNullChecks also turns that on.
fn applicable(raised: FlagSet, wanted: FlagSet) -> FlagSet {
    let shared = raised & wanted;
    let needs_null_checks = shared.iter().any(|flag| flag.row().needs_null_checks);
    shared | (FlagSet::of(Flag::STRICT_NULL_CHECKS) & wanted).filter(|_| needs_null_checks)
}

/// Whether a flag changes inferred types, so that it can remove an error as well as cause one.
pub fn hides_errors(flag: Flag) -> bool {
    flag == Flag::STRICT_NULL_CHECKS || flag.name() == "noImplicitAny"
}
