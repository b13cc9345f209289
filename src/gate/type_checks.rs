//! Scripts, hooks and CI steps that check less than they did.
//!
//! Commands are compared by the files that they reach and the flags that they hold those to, never by their text.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::reach::{Coverage, Extent, Runs};
use super::{Detail, Loss};
use crate::audit::settings::LossKind;
use crate::history::Comparison;
use crate::support::words::{count, some_of};
use crate::tasks::{CheckerKind, Input, Source, Trigger, TypeCheck};
use crate::tree::path;
use crate::tsconfig::{Flag, FlagSet};
use crate::workspace::Role;

/// A script with one of these in its name is there to check types, whatever else does.
const CHECKING_NAMES: [&str; 4] = ["type", "tsc", "check", "strict"];

/// One with these may be what guards the code, as long as CI is not seen to.
const GUARDING_NAMES: [&str; 5] = ["test", "lint", "ci", "verify", "validate"];

/// By a file's index on the new side, the flags that it lost, or `None` if it lost the check.
type Lost = BTreeMap<usize, Option<FlagSet>>;

pub(super) fn losses<'r>(comparison: &Comparison, before: &Runs<'r>, now: &Runs<'r>) -> Vec<Loss> {
    let in_force = [comparison.old, comparison.new].map(|side| side.projects.iter().map(|it| it.in_force()).collect());
    let mut search = Search { comparison, before, now, in_force, reported: FxHashSet::default(), losses: Vec::new() };
    search.compare(&|_| true, &|_| true);
    let [old_scripts, new_scripts] = [before, now].map(scripts);
    let is_new_script = |check: &TypeCheck| script_of(check).is_some_and(|it| !old_scripts.contains_key(&it));
    let is_checked_in_ci = now.checks.iter().any(|it| it.trigger == Trigger::Ci && it.counts() && !is_vague(it));
    for (script @ (file, name), was) in &old_scripts {
        let is = new_scripts.get(script).map_or(&[][..], Vec::as_slice);
        let is_guard = !is_checked_in_ci && is_named(name, &GUARDING_NAMES);
        if (is_named(name, &CHECKING_NAMES) || is_guard) && now.defines(file, name) {
            // A script may hand its work over to a new one beside it, and is then renamed or split.
            let is_heir =
                |it: &&TypeCheck| it.started_by.file == *file && is_new_script(it) && is.iter().all(|own| own.counts());
            search.compare_these(was.clone(), is.iter().copied().chain(now.checks.iter().filter(is_heir)).collect());
        }
    }
    search.compare(&|check| check.trigger == Trigger::Ci, &|check| check.trigger == Trigger::Ci);
    search.compare(&|check| check.trigger == Trigger::Hook, &|check| check.trigger >= Trigger::Hook);
    search.losses
}

/// All that a saved report knows of commands is which second configs they run.
pub(super) fn of_second_configs(comparison: &Comparison, root: &str) -> Vec<Loss> {
    let (old, new) = (comparison.old, comparison.new);
    let mut by_config: BTreeMap<usize, Lost> = BTreeMap::new();
    for (at, file) in new.files.iter().enumerate().filter(|(_, file)| file.project.is_some()) {
        for second in comparison.earlier(at).into_iter().flat_map(|earlier| &earlier.also_checked_by) {
            let own = comparison.earlier(at).and_then(|it| it.project).map(|own| old.projects[own].in_force());
            let lost = old.projects[*second].in_force() - own.unwrap_or_default() - new.flags_of(file);
            by_config.entry(*second).or_default().extend((!lost.is_empty()).then_some((at, Some(lost))));
        }
    }
    let loss = |(config, lost): (&usize, &Lost)| {
        let text = sentence(comparison, "it", lost);
        Loss::new(LossKind::LostTypeCheck, path::join(root, &old.projects[*config].path), Detail::Text(text))
    };
    by_config.iter().filter(|(_, lost)| !lost.is_empty()).map(loss).collect()
}

fn script_of(check: &TypeCheck) -> Option<(&str, &str)> {
    Some((&check.started_by.file, check.started_by.name.as_deref()?))
}

fn scripts<'r>(runs: &'r Runs) -> BTreeMap<(&'r str, &'r str), Vec<&'r TypeCheck>> {
    let mut scripts: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (script, check) in runs.checks.iter().filter_map(|check| Some((script_of(check)?, check))) {
        scripts.entry(script).or_default().push(check);
    }
    scripts
}

/// A build may skip the check where another command makes it.
fn is_named(script: &str, names: &[&str]) -> bool {
    let has_any = |words: &[&str]| words.iter().any(|word| script.to_lowercase().contains(word));
    has_any(names) && !has_any(&["build", "gen", "watch", "dev"])
}

/// Nothing is known of what it checks, if anything.
fn is_vague(check: &TypeCheck) -> bool {
    check.input == Input::Unknown && (check.kind != CheckerKind::Checker || check.folder.is_none())
}

struct Search<'a, 'r> {
    comparison: &'a Comparison<'a>,
    before: &'a Runs<'r>,
    now: &'a Runs<'r>,
    /// By side and project.
    in_force: [Vec<FlagSet>; 2],
    /// One cause shows in every command that leads to it, and is told once.
    reported: FxHashSet<usize>,
    losses: Vec<Loss>,
}

impl Search<'_, '_> {
    fn compare(&mut self, was: &dyn Fn(&TypeCheck) -> bool, is: &dyn Fn(&TypeCheck) -> bool) {
        let (before, now) = (self.before, self.now);
        self.compare_these(
            before.checks.iter().filter(|check| was(check)).collect(),
            now.checks.iter().filter(|check| is(check)).collect(),
        );
    }

    fn compare_these(&mut self, mut was: Vec<&TypeCheck>, mut is: Vec<&TypeCheck>) {
        // A command that cannot be read may have taken the check over, but only if it came with this change.
        let is_same = |a: &TypeCheck, b: &TypeCheck| {
            (a.checker, &a.folder) == (b.checker, &b.folder)
                && (a.kind == CheckerKind::Build || a.arguments == b.arguments)
        };
        is.retain(|check| !is_vague(check) || !was.iter().any(|old| is_same(old, check)));
        was.retain(|check| check.counts() && !is_vague(check));
        let [sure, possible] = [OnceCell::new(), OnceCell::new()];
        let lost_of = |search: &Self, checks: &[&TypeCheck]| {
            let covered = search.before.coverage(checks.iter().copied(), Extent::Sure);
            let now = |extent| search.now.coverage(is.iter().copied(), extent);
            let lost = search.lost(&covered, sure.get_or_init(|| now(Extent::Sure)));
            if lost.is_empty() { lost } else { search.lost(&covered, possible.get_or_init(|| now(Extent::Possible))) }
        };
        if lost_of(self, &was).is_empty() {
            return;
        }
        was.sort_by_key(|check| (check.written != check.started_by, &check.started_by.file, check.started_by.position));
        for checks in was.chunk_by(|a, b| a.started_by == b.started_by) {
            let lost = lost_of(self, checks);
            if !lost.is_empty() {
                self.reported.extend(lost.keys());
                self.losses.push(self.describe(checks[0], &lost));
            }
        }
    }

    /// What a file's own config lost is left out: that is a weakened flag, or a file no longer checked.
    fn lost(&self, before: &Coverage, now: &Coverage) -> Lost {
        let (old, new) = (self.comparison.old, self.comparison.new);
        let of_file = |(earlier, flags): (&usize, &FlagSet)| {
            let at = self.comparison.lineage.later[*earlier].filter(|at| !self.reported.contains(at))?;
            let (was, is) = (old.files[*earlier].project?, new.files[at].project?);
            let own_loss = self.in_force[0][was] - self.in_force[1][is];
            if old.files[*earlier].role == Role::Generated || own_loss.contains(Flag::NO_CHECK) {
                return None;
            }
            let Some(left) = now.get(&at) else { return Some((at, None)) };
            let lost = *flags - *left - own_loss - old.projects[was].unknown;
            (!lost.is_empty()).then_some((at, Some(lost)))
        };
        before.iter().filter_map(of_file).collect()
    }

    fn describe(&self, was: &TypeCheck, lost: &Lost) -> Loss {
        let Source { file, name, .. } = &was.started_by;
        let who = match (name, was.trigger) {
            (Some(name), Trigger::Script) => format!("the script `{name}`"),
            (Some(name), _) => format!("the target `{name}`"),
            (None, Trigger::Ci) => "CI".to_owned(),
            (None, Trigger::Hook) => "the git hook".to_owned(),
            (None, _) => "the task".to_owned(),
        };
        let same_place = |it: &&TypeCheck| (&it.started_by.file, &it.started_by.name) == (file, name);
        let heir = self.now.checks.iter().filter(same_place).min_by_key(|it| (it.input != was.input, it.counts()));
        let cause = match heir {
            Some(it) if it.watches => ", since it only watches",
            Some(it) if !it.can_fail => ", since it cannot fail",
            Some(it) if it.flag(Flag::NO_CHECK) == Some(true) => ", since it passes --noCheck",
            Some(it) if it.trigger != was.trigger => ", since no change starts it",
            _ => "",
        };
        let detail = Detail::Text(sentence(self.comparison, &who, lost) + cause);
        Loss {
            line: heir.map(|it| it.started_by.position.line),
            ..Loss::new(LossKind::LostTypeCheck, file.clone(), detail)
        }
    }
}

fn sentence(comparison: &Comparison, who: &str, lost: &Lost) -> String {
    let files = |is_unchecked: bool| {
        let those = lost.iter().filter(|(_, flags)| flags.is_none() == is_unchecked);
        let paths: Vec<&str> = those.map(|(at, _)| &*comparison.new.files[*at].path).collect();
        (!paths.is_empty()).then(|| format!("{} ({})", count(paths.len(), "file"), some_of(&paths, 2)))
    };
    let flags = lost.values().flatten().fold(FlagSet::default(), |all, flags| all | *flags);
    let parts = [
        files(true).map(|files| format!("no longer checks {files}")),
        files(false).map(|files| format!("no longer holds {files} to {}", some_of(&flags.names(), 2))),
    ];
    format!("{who} {}", parts.into_iter().flatten().collect::<Vec<_>>().join(", and "))
}
