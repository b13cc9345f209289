//! Sentences about a report that several formats share.

use std::collections::BTreeMap;

use super::view::View;
use crate::audit::{Action, Cause, MissingFlag, Report, Step, Unknown};
use crate::score::{Score, grade, rounded};
use crate::support::words::{self, count};
use crate::tree::path;
use crate::tsconfig::{Config, Effect, Flag, Flags, Origin, Place};
use crate::workspace::{Compiler, Evidence, Role, SetupCommand};

/// "78.4", or "61.2 to 78.4".
pub fn range(low: f64, high: f64) -> String {
    let (low, high) = (rounded(low), rounded(high));
    if high > low { format!("{low:.1} to {high:.1}") } else { format!("{low:.1}") }
}

pub fn score(score: Score) -> String {
    range(score.total(), score.max())
}

/// "B", or "C to B".
pub fn grades(score: Score) -> String {
    grade_range(score.total(), score.max())
}

pub fn grade_range(low: f64, high: f64) -> String {
    let (low, high) = (grade(low), grade(high));
    if low == high { low.to_string() } else { format!("{low} to {high}") }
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
        (number > 0).then(|| format!("{} ({})", count(number, &format!("{} file", role.name())), count(lines, "line")))
    };
    Role::ALL.into_iter().filter_map(of_role).collect::<Vec<_>>().join(" · ")
}

/// Each compiler version, the most used first, and where it is known from.
pub fn compilers(report: &Report, view: &View) -> Option<String> {
    let mut by_version: BTreeMap<(&str, bool), Vec<&Compiler>> = BTreeMap::new();
    for (_, project) in report.scored() {
        let is_assumed = matches!(project.compiler.evidence, Evidence::Assumed | Evidence::Deno);
        by_version.entry((&project.compiler.exact, is_assumed)).or_default().push(&project.compiler);
    }
    let mut versions: Vec<_> = by_version.into_values().collect();
    versions.sort_by_key(|users| std::cmp::Reverse(users.len()));
    let describe = |users: &Vec<&Compiler>| {
        let share = if versions.len() > 1 { format!(" in {}", count(users.len(), "project")) } else { String::new() };
        format!("{}{share} ({})", users[0].exact, users[0].source(|file| view.short_path(file)))
    };
    (!versions.is_empty())
        .then(|| format!("TypeScript {}", words::some_of(&versions.iter().map(describe).collect::<Vec<_>>(), 3)))
}

/// What the grade does not cover, and what it rests on.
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
        |role: Role| report.files.iter().filter(|file| file.natural_role == Role::Source && file.role == role).count();
    let by_settings = [
        (report.left_out.ignored.len(), "ignored"),
        (recast(Role::Test), "taken as tests"),
        (recast(Role::Generated), "taken as generated"),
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
        caveats.push(format!(
            "Not entered, as repositories of their own: {}",
            listed(&report.left_out.nested_repositories)
        ));
    }
    if !report.borrowed.is_empty() {
        caveats.push(format!("Taken from the present install: {}", listed(&report.borrowed)));
    }
    caveats
}

pub fn wanted(wanted: &str, view: &View) -> String {
    if path::is_absolute(wanted) { view.short_path(wanted) } else { wanted.to_owned() }
}

pub fn unknown(unknown: &Unknown, view: &View) -> String {
    let state = if unknown.gap.is_broken { "cannot be read" } else { "is missing" };
    format!("{} {state} ({})", wanted(&unknown.gap.wanted, view), count(unknown.source_files as usize, "source file"))
}

pub fn unknown_with_setup(one: &Unknown, view: &View) -> String {
    unknown(one, view)
        + &one.setup.as_ref().map(|command| format!("; run `{}`", setup(command, view))).unwrap_or_default()
}

pub fn setup(SetupCommand { command, folder }: &SetupCommand, view: &View) -> String {
    if folder == view.folder {
        command.clone()
    } else {
        format!("cd {} && {command}", words::shell_word(&view.argument(folder)))
    }
}

/// What a flag earns, or as a negative number what it costs.
pub fn points(flag: Flag) -> String {
    match flag.row().effect {
        Effect::Earns(points) => points.to_string(),
        Effect::Costs(points) => format!("-{points}"),
        Effect::Voids => "all".to_owned(),
        Effect::Unscored => String::new(),
    }
}

pub fn on_or_off(value: bool) -> &'static str {
    if value { "on" } else { "off" }
}

pub fn cause(flag: Flag, cause: &Cause, view: &View) -> String {
    match cause {
        Cause::Written(place) => format!("turned {} at {}", on_or_off(!flag.row().safe_value), view.place(place)),
        Cause::StrictOff(place) => format!("strict is off at {}", view.place(place)),
        Cause::Inert => "inert without strictNullChecks".to_owned(),
        Cause::NotSet => "not set".to_owned(),
        Cause::NeedsCompiler(version) => format!("needs TypeScript {version}"),
    }
}

/// Why a flag is missing, over all projects. At most `most` causes are spelled out.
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

/// Where a flag's value comes from. `show` writes a place.
pub fn origin(config: &Config, flags: &Flags, flag: Flag, view: &View, show: impl Fn(&Place) -> String) -> String {
    let show = |place: &Place| {
        let mark = if view.tree.is_borrowed(&place.file) { " (from the present install)" } else { "" };
        show(place) + mark
    };
    if let Some(gap) = config.gaps.first().filter(|_| flags.value(flag).is_none()) {
        let wanted = if path::is_absolute(&gap.wanted) { view.path(&gap.wanted) } else { gap.wanted.clone() };
        return format!("unknown: {wanted} {}", if gap.is_broken { "cannot be read" } else { "is missing" });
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

/// What the step is, and the command that does or lists it.
pub fn step(step: &Step, report: &Report, view: &View) -> (String, String) {
    match &step.action {
        Action::Raise(flag, projects) => {
            let share = if report.scored().count() > 1 {
                format!(" in {}", count(projects.len(), "project"))
            } else {
                String::new()
            };
            let title = format!("Turn {} {}{share}", on_or_off(flag.row().safe_value), flag.name());
            // A patch stays inside its folder, so a config above the audited one needs a command of its own.
            let folders = projects.iter().map(|project| report.projects[*project].folder());
            let holder = folders.fold(&*report.root, |holder, folder| path::common_folder(holder, folder));
            let above = Vec::from_iter((holder != view.folder).then(|| view.argument(holder)));
            let targets = if holder == report.root { &view.targets } else { &above };
            (title, view.command_on("fix-config", targets, &["--only", flag.name()]))
        }
        Action::Remove(rule, number) => (
            format!("Remove {}", count(*number, &format!("{} hatch", rule.id()))),
            view.command("audit", &["--rule", rule.id()]),
        ),
        Action::Check(number) if report.projects.is_empty() => {
            let title =
                format!("Add a tsconfig.json for {}, and raise it to the preset", count(*number, "unchecked file"));
            (
                title,
                setup(
                    &SetupCommand { command: "npx -p typescript tsc --init".to_owned(), folder: report.root.clone() },
                    view,
                ),
            )
        }
        Action::Check(number) => {
            (format!("Add {} to a tsconfig", count(*number, "unchecked file")), view.command("audit", &["--unchecked"]))
        }
    }
}
