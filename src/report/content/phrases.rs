//! Sentences about a report that several formats share.

use std::collections::BTreeSet;

use super::view::View;
use crate::audit::{Cause, MissingFlag, Report, Unknown};
use crate::history::Scores;
use crate::score::{Score, grade, rounded};
use crate::support::words::{self, count};
use crate::tree::path;
use crate::tsconfig::{Config, ConfigLine, Effect, Flag, Flags, Origin, UnresolvedConfig};
use crate::workspace::{Role, SetupCommand};

/// Formats a score as "78.4", or as "61.2 to 78.4".
pub fn range(low: f64, high: f64) -> String {
    let (low, high) = (rounded(low), rounded(high));
    if high > low { format!("{low:.1} to {high:.1}") } else { format!("{low:.1}") }
}

pub fn score(score: Score) -> String {
    range(score.total(), score.max())
}

pub fn grades(score: Score) -> String {
    grade_word(score.total(), score.max())
}

/// Formats a score with its grade, as in "78.4 (B)".
pub fn with_grade(Scores { total, max, .. }: Scores) -> String {
    format!("{} ({})", range(total, max), grade_word(total, max))
}

/// Formats a grade with its score, as in "Grade B  78.4".
pub fn grade_and_score(Scores { total, max, .. }: Scores) -> String {
    format!("Grade {}  {}", grade_word(total, max), range(total, max))
}

/// Formats a grade as "B", or as "unknown".
fn grade_word(low: f64, high: f64) -> String {
    known_grade(low, high).map_or("unknown".to_owned(), String::from)
}

/// Returns the grade, or `None` if the range covers several. A reader would mistake the lowest for the real grade.
pub fn known_grade(low: f64, high: f64) -> Option<char> {
    Some(grade(low)).filter(|low| *low == grade(high))
}

/// Returns the grade's letter, or `?` if it is not known.
pub fn grade_sign(low: f64, high: f64) -> char {
    known_grade(low, high).unwrap_or('?')
}

/// Says that the grade assumes recorded configs, and gives the command that confirms it.
pub fn expectation(report: &Report, view: &View) -> String {
    // The first unknown affects the most files. If there is none, an install changes only which files are listed.
    let command = report.unknowns.iter().find_map(|unknown| how_to_fix(unknown, view));
    let action = command.map_or("install the dependencies".to_owned(), |command| format!("run `{command}`"));
    match report.expected_score() {
        Some(_) => format!("This is the expected grade. To confirm it, {action}"),
        None => format!("This is the expected range. To narrow it, {action}"),
    }
}

pub fn halves(score: Score) -> String {
    format!("config {} · code {:.1}", range(score.config.low, score.config.high), rounded(score.code))
}

pub fn signed(change: f64) -> String {
    if rounded(change) == 0.0 { "±0.0".to_owned() } else { format!("{:+.1}", rounded(change)) }
}

pub fn sizes(report: &Report) -> String {
    let of_role = |role: Role| {
        let files = report.files.iter().filter(|file| file.role == role);
        let (number, lines) = (files.clone().count(), files.map(|file| file.scan.syntax.lines as usize).sum());
        let lines = if role == Role::Source { format!(" ({})", count(lines, "line")) } else { String::new() };
        (number > 0).then(|| count(number, &format!("{} file", role.name())) + &lines)
    };
    Role::ALL.into_iter().filter_map(of_role).collect::<Vec<_>>().join(" · ")
}

/// Names the main project's compiler version, and where that version was found.
pub fn compilers(report: &Report, view: &View) -> Option<String> {
    let main = &report.main_project()?.compiler;
    let others = report.scored().filter(|(_, project)| project.compiler.exact != main.exact).count();
    let others =
        if others > 0 { format!("; a different version in {}", count(others, "project")) } else { String::new() };
    Some(format!("TypeScript {} ({}){others}", main.exact, main.source(|file| view.short_path(file))))
}

/// Counts the markers, as in "38 for noUncheckedIndexedAccess, 2 for noImplicitAny".
pub fn markers(report: &Report) -> Option<String> {
    let all = report.markers().into_iter().map(|(flag, left)| format!("{} for {}", words::grouped(left), flag.name()));
    all.reduce(|earlier, next| format!("{earlier}, {next}"))
}

/// Lists what the grade does not cover, and what it assumes.
pub fn caveats(report: &Report, view: &View) -> Vec<String> {
    let mut caveats = Vec::new();
    let javascript = &report.left_out.javascript;
    if !javascript.is_empty() {
        let unchecked: f64 = javascript.iter().map(|(_, lines)| f64::from(*lines)).sum();
        let graded: f64 =
            report.files.iter().filter(|file| file.is_source()).map(|file| f64::from(file.scan.syntax.lines)).sum();
        let share = 100.0 * unchecked / (unchecked + graded).max(1.0);
        let share = if share < 1.0 { "under 1%".to_owned() } else { format!("{:.0}%", share.min(99.0)) };
        caveats.push(format!(
            "Not graded: {}, {share} of source lines",
            count(javascript.len(), "unchecked JavaScript file")
        ));
    }
    let recast =
        |role: Role| report.files.iter().filter(|file| file.default_role == Role::Source && file.role == role).count();
    let by_settings = [
        (report.left_out.ignored.len(), "ignored"),
        (recast(Role::Test), "counted as tests"),
        (recast(Role::Generated), "counted as generated"),
    ];
    let by_settings: Vec<String> = by_settings
        .iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, how)| format!("{} {how}", count(*number, "file")))
        .collect();
    if let Some(file) = report.settings.file.as_ref().filter(|_| !by_settings.is_empty()) {
        caveats.push(format!("Left out by {}: {}", view.short_path(file), by_settings.join(", ")));
    }
    let listed =
        |files: &[String]| words::some_of(&files.iter().map(|file| view.short_path(file)).collect::<Vec<_>>(), 2);
    if !report.left_out.nested_repositories.is_empty() {
        caveats.push(format!("Skipped nested repositories: {}", listed(&report.left_out.nested_repositories)));
    }
    let credited = report.files.iter().filter(|file| file.is_source() && !file.also_checked_by.is_empty());
    let seconds: BTreeSet<usize> = credited.clone().flat_map(|file| &file.also_checked_by).copied().collect();
    let seconds: Vec<String> = seconds.into_iter().map(|at| report.projects[at].path().into()).collect();
    if !seconds.is_empty() {
        let files = credited.count();
        let verb = if files == 1 { "earns" } else { "earn" };
        caveats.push(format!("{} also {verb} the flags of {}", count(files, "file"), listed(&seconds)));
    }
    if !report.borrowed.is_empty() {
        caveats.push(format!("Read from the current install: {}", listed(&report.borrowed)));
    }
    caveats
}

/// Names a config that could not be read. `show` formats it if it is a path, and not a package specifier.
pub fn wanted(UnresolvedConfig { wanted, .. }: &UnresolvedConfig, show: impl Fn(&str) -> String) -> String {
    if path::is_absolute(wanted) { show(wanted) } else { wanted.clone() }
}

fn unresolved(config: &UnresolvedConfig, show: impl Fn(&str) -> String) -> String {
    format!("{} {}", wanted(config, show), if config.is_broken { "cannot be read" } else { "is missing" })
}

pub fn unknown_with_setup(unknown: &Unknown, view: &View) -> String {
    let what = unresolved(&unknown.unresolved, |file| view.short_path(file));
    let setup = how_to_fix(unknown, view).map(|command| format!("; run `{command}`")).unwrap_or_default();
    format!("{what} ({}){setup}", count(unknown.source_files as usize, "source file"))
}

/// Lists the commands that provide a missing config: the install, and then any generator.
fn setup_commands(unknown: &Unknown) -> impl Iterator<Item = &SetupCommand> + Clone {
    unknown.install.iter().filter(|install| unknown.setup.as_ref() != Some(install)).chain(&unknown.setup)
}

/// Joins the commands that provide a missing config into one line, which works from the reader's folder.
pub fn how_to_fix(unknown: &Unknown, view: &View) -> Option<String> {
    let mut folder = view.folder;
    let commands = setup_commands(unknown)
        .map(|it| setup(it, &View::plain(view.tree, std::mem::replace(&mut folder, &it.folder))));
    commands.reduce(|first, next| format!("{first} && {next}"))
}

pub fn setup(SetupCommand { command, folder }: &SetupCommand, view: &View) -> String {
    if folder == view.folder {
        command.clone()
    } else {
        format!("cd {} && {command}", words::shell_word(&view.argument(folder)))
    }
}

/// Formats the points that a flag earns. A penalty is negative.
pub fn points(flag: Flag) -> String {
    match flag.row().effect {
        Effect::Earns(points) => points.to_string(),
        Effect::Costs(points) => format!("-{points}"),
        Effect::ZeroesScore => "all".to_owned(),
        Effect::Unscored => String::new(),
    }
}

pub fn on_or_off(value: bool) -> &'static str {
    if value { "on" } else { "off" }
}

pub fn cause(flag: Flag, cause: &Cause, view: &View) -> String {
    // A recorded config is not there yet, and its lines are not recorded.
    let at = |place: &ConfigLine| match view.tree.is_file(&place.file) {
        true => format!("at {}", view.place(place)),
        false => format!("in {}", view.short_path(&place.file)),
    };
    match cause {
        Cause::Written(place) => format!("turned {} {}", on_or_off(!flag.row().safe_value), at(place)),
        Cause::StrictOff(place) => format!("strict is off {}", at(place)),
        Cause::Inert => "no effect without strictNullChecks".to_owned(),
        Cause::NotSet => "not set".to_owned(),
        Cause::NeedsCompiler(version) => format!("needs TypeScript {version}"),
    }
}

/// Says why a flag is missing, across all projects. It names at most `most` causes.
pub fn missing(missing: &MissingFlag, report: &Report, view: &View, most: usize) -> String {
    if let Some(reason) = &missing.declined {
        return format!("declined: {reason}");
    }
    let causes: Vec<String> = missing.causes.keys().map(|one| cause(missing.flag, one, view)).collect();
    match (missing.projects().count(), report.scored().count()) {
        (_, 1) => causes.join(", "),
        (lacking, all) if causes.len() == 1 && missing.causes.contains_key(&Cause::NotSet) => {
            format!("not set in {lacking} of {all} projects")
        }
        (lacking, all) => format!("{lacking} of {all} projects: {}", words::some_of(&causes, most)),
    }
}

/// Says where a flag's value comes from. `show` formats a line of a config.
pub fn origin(config: &Config, flags: &Flags, flag: Flag, view: &View, show: impl Fn(&ConfigLine) -> String) -> String {
    let show = |place: &ConfigLine| {
        let mark = if view.tree.is_from_current_install(&place.file) { " (from the current install)" } else { "" };
        show(place) + mark
    };
    if let Some(base) = config.unresolved.first().filter(|_| flags.value(flag).is_none()) {
        return format!("unknown: {}", unresolved(base, |file| view.path(file)));
    }
    match flags.origin(flag) {
        Origin::Written(place) => show(place),
        Origin::Implied(leader, Some(place)) => format!("implied by {} at {}", leader.name(), show(place)),
        Origin::Implied(leader, None) => format!("implied by {}, on by default", leader.name()),
        Origin::FileKind(place) => format!("default in {}", path::name_of(&place.file)),
        Origin::Default => "default".to_owned(),
        Origin::Unavailable if flags.version < flag.row().since => format!("needs TypeScript {}", flag.row().since),
        Origin::Unavailable => format!("has no effect in TypeScript {}", flags.version),
    }
}

/// A next step, with its title and its command.
pub struct NextStep {
    /// A stable name for the kind of step. It stays the same when the title is reworded.
    pub kind: &'static str,
    pub title: String,
    pub command: String,
    pub points: f64,
    /// The gain to show, if any, such as "+1.2" or "up to +13.1".
    pub gain: Option<String>,
}
