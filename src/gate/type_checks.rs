//! Finds the scripts, hooks and CI steps that check less than they did.
//!
//! Commands are compared by the files that they reach and the flags that they apply, never by their text.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::checked_files::{Certainty, Coverage, TypeChecks};
use super::{Detail, Loss};
use crate::audit::settings::LossKind;
use crate::history::Comparison;
use crate::support::words::{count, some_of};
use crate::tasks::{CheckerKind, Input, Source, Trigger, TypeCheck};
use crate::tree::path;
use crate::tsconfig::{Flag, FlagSet};
use crate::workspace::Role;

/// A script with one of these words in its name must keep checking types, even if other commands check them too.
const CHECKING_NAMES: [&str; 4] = ["type", "tsc", "check", "strict"];

/// A script with one of these in its name may be the only guard, if no CI step is known to check types.
const GUARDING_NAMES: [&str; 5] = ["test", "lint", "ci", "verify", "validate"];

/// Maps a file's index on the new side to the flags that it lost, or to `None` if it lost the whole check.
type Lost = BTreeMap<usize, Option<FlagSet>>;

/// A command that cannot be read. The gate assumes that it took over a type check that is gone.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct UnreadableCommand {
    pub file: String,
    pub line: u32,
    pub text: String,
}

/// Gives the checks that were lost, and the commands that are assumed to replace a check.
pub(super) fn losses<'r>(
    comparison: &Comparison,
    before: &TypeChecks<'r>,
    now: &TypeChecks<'r>,
) -> (Vec<Loss>, Vec<UnreadableCommand>) {
    let in_force = [comparison.old, comparison.new].map(|side| side.projects.iter().map(|it| it.in_force()).collect());
    let old_programs: FxHashSet<_> = before.unknown_programs.iter().map(|it| (place_of(it), task_of(it))).collect();
    let is_new = |program: &&TypeCheck| !old_programs.contains(&(place_of(program), task_of(program)));
    let new_programs = now.unknown_programs.iter().filter(is_new).collect();
    let mut finder = LossFinder {
        comparison,
        before,
        now,
        new_programs,
        in_force,
        skips_moved_files: false,
        reported: FxHashSet::default(),
        losses: Vec::new(),
        trusted: BTreeSet::new(),
    };
    finder.compare(&|_| true, &|_| true);
    let [old_scripts, new_scripts] = [before, now].map(scripts);
    let is_checked_in_ci =
        now.checks.iter().any(|it| it.trigger == Trigger::Ci && it.counts() && !has_unknown_files(it));
    // A file that moved may belong to another script now. The other comparisons still cover it.
    finder.skips_moved_files = true;
    for (script @ (file, name), was) in &old_scripts {
        let is = new_scripts.get(script).map_or(&[][..], Vec::as_slice);
        let is_guard = !is_checked_in_ci && is_named(name, &GUARDING_NAMES);
        if (is_named(name, &CHECKING_NAMES) || is_guard) && now.defines(file, name) {
            // A script may hand work over to a new script beside it, or to another part of a script that runs it.
            let takes_over = |((own_file, own_name), checks): &(&(&str, &str), &Vec<&TypeCheck>)| {
                let runs_it =
                    || checks.iter().any(|it| it.written.file == *file && it.written.name.as_deref() == Some(name));
                let is_new = !old_scripts.contains_key(&(*own_file, *own_name));
                is_new || (is_named(own_name, &CHECKING_NAMES) && runs_it())
            };
            let still_fails = is.iter().all(|own| own.counts());
            let beside = new_scripts.range((*file, "")..).take_while(|((own_file, _), _)| own_file == file);
            let others = beside.filter(|it| still_fails && takes_over(it)).flat_map(|(_, checks)| checks);
            finder.compare_these(was.clone(), is.iter().chain(others).copied().collect());
        }
    }
    finder.skips_moved_files = false;
    finder.compare(&|check| check.trigger == Trigger::Ci, &|check| check.trigger == Trigger::Ci);
    finder.compare(&|check| check.trigger == Trigger::Hook, &|check| check.trigger >= Trigger::Hook);
    (finder.losses, finder.trusted.into_iter().collect())
}

/// Compares only the second configs that commands run. A saved report knows nothing else about commands.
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
        let text = sentence(comparison, "this config", lost);
        Loss::new(LossKind::LostTypeCheck, path::join(root, &old.projects[*config].path), Detail::Text(text))
    };
    by_config.iter().filter(|(_, lost)| !lost.is_empty()).map(loss).collect()
}

/// The file that a check starts in, and the name of its script or task there.
fn place_of(check: &TypeCheck) -> (&str, Option<&str>) {
    (&check.started_by.file, check.started_by.name.as_deref())
}

/// The words of an unknown program before its first option, such as `task ci`.
fn task_of(program: &TypeCheck) -> &[String] {
    program.arguments.split(|word| word.starts_with('-')).next().unwrap_or_default()
}

fn scripts<'r>(runs: &'r TypeChecks) -> BTreeMap<(&'r str, &'r str), Vec<&'r TypeCheck>> {
    let mut scripts: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for check in &runs.checks {
        if let (file, Some(name)) = place_of(check) {
            scripts.entry((file, name)).or_default().push(check);
        }
    }
    scripts
}

/// Whether a script's name has one of these words. Builds are left out, since they may leave the check to another command.
fn is_named(script: &str, names: &[&str]) -> bool {
    let has_any = |words: &[&str]| words.iter().any(|word| script.to_lowercase().contains(word));
    has_any(names) && !has_any(&["build", "gen", "watch", "dev"])
}

/// Whether we cannot tell which files the command checks, if any.
fn has_unknown_files(check: &TypeCheck) -> bool {
    check.input == Input::Unknown && (check.kind != CheckerKind::Checker || check.folder.is_none())
}

struct LossFinder<'a, 'r> {
    comparison: &'a Comparison<'a>,
    before: &'a TypeChecks<'r>,
    now: &'a TypeChecks<'r>,
    /// The calls of unknown programs that came with this change.
    new_programs: Vec<&'a TypeCheck>,
    /// The flags in force for each project, on the old side and on the new.
    in_force: [Vec<FlagSet>; 2],
    skips_moved_files: bool,
    /// The files that a loss already names. One cause shows in every command that leads to it, and is reported once.
    reported: FxHashSet<usize>,
    losses: Vec<Loss>,
    trusted: BTreeSet<UnreadableCommand>,
}

impl<'a> LossFinder<'a, '_> {
    fn compare(&mut self, was: &dyn Fn(&TypeCheck) -> bool, is: &dyn Fn(&TypeCheck) -> bool) {
        let (before, now) = (self.before, self.now);
        self.compare_these(
            before.checks.iter().filter(|check| was(check)).collect(),
            now.checks.iter().filter(|check| is(check)).collect(),
        );
    }

    fn compare_these(&mut self, mut was: Vec<&'a TypeCheck>, mut is: Vec<&'a TypeCheck>) {
        // A command that cannot be read may have taken the check over, but only if it came with this change.
        let is_same = |a: &TypeCheck, b: &TypeCheck| {
            (a.checker, &a.folder) == (b.checker, &b.folder)
                && (a.kind == CheckerKind::Build || a.arguments == b.arguments)
        };
        is.retain(|check| !has_unknown_files(check) || !was.iter().any(|old| is_same(old, check)));
        was.retain(|check| check.counts() && !has_unknown_files(check));
        // Any unknown program may have done so too, if it is new in the script or file that had the check.
        let places: FxHashSet<_> = was.iter().map(|check| place_of(check)).collect();
        is.extend(self.new_programs.iter().filter(|program| places.contains(&place_of(program))));
        self.note_trusted(&was, &is);
        let [sure, possible] = [OnceCell::new(), OnceCell::new()];
        let lost_of = |finder: &Self, checks: &[&TypeCheck]| {
            let covered = finder.before.coverage(checks.iter().copied(), Certainty::Certain);
            let now = |certainty| finder.now.coverage(is.iter().copied(), certainty);
            let lost = finder.lost(&covered, sure.get_or_init(|| now(Certainty::Certain)));
            if lost.is_empty() {
                lost
            } else {
                finder.lost(&covered, possible.get_or_init(|| now(Certainty::Possible)))
            }
        };
        if lost_of(self, &was).is_empty() {
            return;
        }
        was.sort_by_key(|check| (check.written != check.started_by, &check.started_by.file, check.started_by.position));
        for checks in was.chunk_by(|a, b| a.started_by == b.started_by) {
            let lost = lost_of(self, checks);
            if !lost.is_empty() {
                let weakened = checks.iter().find(|check| !lost_of(self, &[check]).is_empty()).unwrap_or(&checks[0]);
                self.reported.extend(lost.keys());
                self.losses.push(self.describe(weakened, &lost));
            }
        }
    }

    /// Records the unreadable commands that cover a file which would otherwise have lost its check.
    fn note_trusted(&mut self, was: &[&TypeCheck], is: &[&TypeCheck]) {
        let (unreadable, known): (Vec<&TypeCheck>, Vec<_>) =
            is.iter().partition(|it| it.kind == CheckerKind::Unreadable);
        if unreadable.is_empty() {
            return;
        }
        let covered = self.before.coverage(was.iter().copied(), Certainty::Certain);
        let lost = self.lost(&covered, &self.now.coverage(known.into_iter(), Certainty::Possible));
        for check in unreadable.into_iter().filter(|_| !lost.is_empty()) {
            if self.now.coverage([check].into_iter(), Certainty::Possible).keys().any(|file| lost.contains_key(file)) {
                let Source { file, position, .. } = check.written.clone();
                self.trusted.insert(UnreadableCommand {
                    file,
                    line: position.line,
                    text: shell_text(&check.arguments),
                });
            }
        }
    }

    /// Returns what each file lost. It leaves out what the file's own config lost, which is reported separately.
    fn lost(&self, before: &Coverage, now: &Coverage) -> Lost {
        let (old, new) = (self.comparison.old, self.comparison.new);
        let of_file = |(earlier, flags): (&usize, &FlagSet)| {
            let at = self.comparison.renames.later[*earlier].filter(|at| !self.reported.contains(at))?;
            // ts-jest checks tests that are in no project.
            let (own_loss, unknown) = match (old.files[*earlier].project, new.files[at].project) {
                (Some(was), Some(is)) => (self.in_force[0][was] - self.in_force[1][is], old.projects[was].unknown),
                (Some(_), None) => return None,
                (None, _) => Default::default(),
            };
            let is_skipped = self.skips_moved_files && old.files[*earlier].path != new.files[at].path;
            if is_skipped || old.files[*earlier].role == Role::Generated || own_loss.contains(Flag::NO_CHECK) {
                return None;
            }
            let Some(left) = now.get(&at) else { return Some((at, None)) };
            let lost = *flags - *left - own_loss - unknown;
            (!lost.is_empty()).then_some((at, Some(lost)))
        };
        before.iter().filter_map(of_file).collect()
    }

    fn describe(&self, was: &TypeCheck, lost: &Lost) -> Loss {
        let Source { file, name, .. } = &was.started_by;
        let who = match (name, was.trigger) {
            (Some(name), Trigger::Script) => format!("the script `{name}`"),
            (Some(name), _) if name.starts_with('.') => "the default target".to_owned(),
            (Some(name), _) => format!("the target `{name}`"),
            (None, Trigger::Ci) => "CI".to_owned(),
            (None, Trigger::Hook) => "the git hook".to_owned(),
            (None, _) => "the task".to_owned(),
        };
        let in_same_place = self.now.checks.iter().filter(|it| place_of(it) == place_of(was));
        let successor = in_same_place.min_by_key(|it| (it.input != was.input, it.checker != was.checker, it.counts()));
        let cause = match successor {
            Some(TypeCheck { skipped_by: Some(switch), .. }) => {
                &format!(", since {} has `{}`", path::name_of(&switch.file), switch.written)
            }
            Some(it) if it.watches => ", since it runs in watch mode",
            Some(it) if !it.can_fail => ", since it cannot fail",
            Some(it) if it.flag(Flag::NO_CHECK) == Some(true) => ", since it passes --noCheck",
            Some(it) if it.trigger != was.trigger => ", since it no longer runs on a push or a pull request",
            _ => "",
        };
        let detail = Detail::Text(sentence(self.comparison, &who, lost) + cause);
        Loss {
            line: successor.map(|it| it.started_by.position.line),
            ..Loss::new(LossKind::LostTypeCheck, file.clone(), detail)
        }
    }
}

/// Joins a command's words. The shell reader drops the opening bracket of `${NAME}` and `${{ name }}`.
fn shell_text(words: &[String]) -> String {
    words.join(" ").replace("${ ", "${{ ").replace(" }", " }}")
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
        files(false).map(|files| format!("now checks {files} without {}", some_of(&flags.names(), 2))),
    ];
    format!("{who} {}", parts.into_iter().flatten().collect::<Vec<_>>().join(", and "))
}
