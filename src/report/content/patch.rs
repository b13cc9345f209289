//! The warnings about a config patch, and the reasons that it leaves flags out.

use std::collections::{BTreeMap, BTreeSet};

use super::view::View;
use super::{phrases, rewrites};
use crate::audit::Report;
use crate::support::words::{count, some_of};
use crate::trial::SkipReason;
use crate::tsconfig::{Flag, FlagSet};
use crate::upgrade::patch::Patch;
use crate::upgrade::{Obstacle, Reason, Unmarkable};

/// The reason that each project, by its index, does not get a flag.
pub type LeftOutFlags = BTreeMap<(usize, Flag), Reason>;

pub fn warnings(patch: &Patch, view: &View) -> Vec<String> {
    let mut warnings: Vec<String> = patch.emit_changes().into_iter().map(str::to_owned).collect();
    let bystanders: Vec<String> = patch
        .effects
        .iter()
        .filter(|effect| effect.is_bystander)
        .map(|effect| view.short_path(&effect.config.path))
        .collect();
    if !bystanders.is_empty() {
        warnings.push(format!("the new flags also apply to {}, through `extends`", some_of(&bystanders, 3)));
    }
    // A project that was left out for this reason is named there.
    let is_named = |why: &str| patch.left_out.values().any(|it| matches!(it, Reason::NotMeasured(own) if own == why));
    let mut by_reason: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (config, why) in patch.pinned.iter().filter(|(_, why)| !is_named(&why.to_string())) {
        by_reason.entry(why.to_string()).or_default().push(view.short_path(config));
    }
    for (why, configs) in by_reason {
        let others = Some(&configs[1..]).filter(|others| !others.is_empty());
        let others = others.map(|it| format!(". The same holds for {}", some_of(it, 2))).unwrap_or_default();
        warnings.push(format!("{} keeps its options, since {why}{others}", configs[0]));
    }
    let gaps = patch.effects.iter().flat_map(|effect| &effect.config.unresolved);
    let missing: Vec<String> = gaps
        .map(|gap| phrases::wanted(gap, |file| view.short_path(file)))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    if !missing.is_empty() {
        warnings.push(format!(
            "{} could not be read, so the patch may repeat flags that a base sets",
            some_of(&missing, 2)
        ));
    }
    warnings
}

/// Joins the names of the flags. If `strict` is among them, the flags that it turns on are not repeated.
pub fn flag_names(flags: FlagSet) -> String {
    flags.filter(|flag| !flags.contains(Flag::STRICT) || !flag.is_strict_member()).names().join(", ")
}

/// Returns one entry for each reason: the affected flags and projects, and the reason in words.
pub fn left_out_lines(left_out: &LeftOutFlags, report: &Report, view: &View) -> Vec<(String, String)> {
    let mut by_reason: BTreeMap<&Reason, (FlagSet, BTreeSet<usize>)> = BTreeMap::new();
    for ((project, flag), reason) in left_out {
        let (flags, projects) = by_reason.entry(reason).or_default();
        *flags = *flags | FlagSet::of(*flag);
        projects.insert(*project);
    }
    let line = |(why, (flags, projects)): (&Reason, (FlagSet, BTreeSet<usize>))| {
        let paths: Vec<String> =
            projects.iter().map(|project| view.short_path(report.projects[*project].path())).collect();
        let place = if report.graded.len() > 1 { format!(" in {}", some_of(&paths, 2)) } else { String::new() };
        let most = if matches!(why, Reason::Fixture | Reason::Unreadable | Reason::Unknown) { 3 } else { 12 };
        (some_of(&flags.names(), most) + &place, reason(why, view))
    };
    by_reason.into_iter().map(line).collect()
}

pub fn reason(reason: &Reason, view: &View) -> String {
    match reason {
        Reason::Declined(why) => format!("declined in tsharden.json: {why}"),
        Reason::NeedsCompiler(version) => format!("needs TypeScript {version}"),
        Reason::Needs(flag) => format!("needs {} {} first", flag.name(), phrases::on_or_off(flag.row().safe_value)),
        Reason::Conflicts(setting) => format!("the compiler does not allow this together with {setting}"),
        Reason::Unknown => "`strict` already turns this on, unless the missing base turns it off".to_owned(),
        Reason::Unreadable => "the config, or one that it extends, cannot be read".to_owned(),
        Reason::Fixture => "this is a test fixture; to include it, pass its folder as the path".to_owned(),
        Reason::Locked(file, lock) => format!("{} is {lock}", view.short_path(file)),
        Reason::WouldBreak(other) => {
            format!("this would also apply to {}, where it cannot be turned on", view.short_path(other))
        }
        Reason::WouldDisplace(tsconfig) => {
            format!(
                "compilerOptions in deno.json would make Deno ignore {}; list the files there",
                view.short_path(tsconfig)
            )
        }
        Reason::Unmarkable(Unmarkable { file, line, code, obstacle, others }) => {
            let why = match obstacle {
                Obstacle::Generated => "the file is generated".to_owned(),
                Obstacle::InLibrary => "upgrade that package, or set \"skipLibCheck\": true".to_owned(),
                Obstacle::NotOurs => "the file is installed, ignored or outside the audited folder".to_owned(),
                Obstacle::TakesNoMarker => "that kind of file does not support @ts-expect-error".to_owned(),
                Obstacle::WouldCrash => "the code would fail at run time, so the error is not suppressed".to_owned(),
                Obstacle::HidesOldError => "a marker would also hide an error that the line has today".to_owned(),
                Obstacle::InTemplate { may_assert } => {
                    let hint = if *may_assert { ". With --non-null, adopt writes `!` there" } else { "" };
                    format!("an Angular template does not support @ts-expect-error{hint}")
                }
                Obstacle::NoPlace => "@ts-expect-error does not work there".to_owned(),
                Obstacle::AlsoCheckedBy(other) => {
                    format!(
                        "{} also checks the file, without the flag, and would report an unused @ts-expect-error",
                        view.short_path(other)
                    )
                }
            };
            let more = if *others > 0 { format!(" and {}", count(*others, "other error")) } else { String::new() };
            format!("{code} at {}{more} must be fixed by hand: {why}", view.at_line(file, Some(*line)))
        }
        Reason::NotFree => format!("would cause new errors; `{}` lists them", view.command("plan", &["--details"])),
        Reason::NotFreeTogether => "would cause new errors when combined with the other flags".to_owned(),
        Reason::NotMeasured(why) => format!("not measured: {why}"),
        Reason::ChangesEmit => "changes emitted code; to turn it on anyway, name it in `adopt --only`".to_owned(),
        Reason::ChangesEmitOf(other) => format!(
            "changes emitted code in {}, which inherits it; to turn it on anyway, name it in `adopt --only`",
            view.short_path(other)
        ),
        Reason::StopsTsJest => "ts-jest would stop checking types, and nothing else checks those files".to_owned(),
        Reason::Rejected(why @ SkipReason::Lint { .. }) => {
            format!("{}; --no-lint skips this check", rewrites::skip_reason(why, view))
        }
        Reason::Rejected(why) => rewrites::skip_reason(why, view),
    }
}
