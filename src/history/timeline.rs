//! Grades each release, and finds the main cause of each change in the score.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::{Release, Repository, Scores, Snapshot};
use crate::audit::{Report, Request, audit};
use crate::rules::{Finding, Rule, Scanner};
use crate::score::{code_score, density, rounded};
use crate::support::{Progress, Result, words};
use crate::tree::Disk;
use crate::tsconfig::{Flag, FlagSet, Preset};
use crate::workspace::Role;

pub struct Timeline {
    /// The points are sorted oldest first.
    pub points: Vec<Point>,
}

/// The figures of one release. They cover only source files.
pub struct Point {
    pub name: String,
    /// The revision that was graded. A saved report has none.
    pub release: Option<Release>,
    /// The expected scores, for which recorded configs replace missing ones. `cause` explains these scores.
    pub scores: Option<Scores>,
    /// The scores without any recorded config.
    pub certain: Option<Scores>,
    pub is_expected: bool,
    pub is_complete: bool,
    pub preset: Preset,
    pub formula: u32,
    /// For each rule, the number of hatches and their total weight.
    pub hatches: Vec<(usize, f64)>,
    /// The markers of `adopt` in all files, and how many of them name each flag.
    pub markers: usize,
    pub markers_by_flag: Vec<(Flag, usize)>,
    pub lines: u64,
    identifiers: u64,
    /// The share of the code that a compiler checks. `shares` has, for each flag, the share of that code under the
    /// flag.
    checked: f64,
    shares: Vec<f64>,
    /// The change in the score since the previous release.
    pub change: Option<f64>,
    pub certain_change: Option<f64>,
    pub cause: String,
}

impl Timeline {
    /// Grades the releases. A file that several releases share is parsed once. The progress line calls each a `noun`.
    pub fn of_releases(
        repository: &Repository,
        disk: &Disk,
        request: &Request,
        releases: Vec<Release>,
        noun: &str,
        progress: &Progress,
    ) -> Result<Self> {
        repository.prefetch(&releases.iter().map(|release| release.commit).collect::<Vec<_>>());
        let (scanner, done, all) = (Scanner::caching(), AtomicUsize::new(0), releases.len());
        let point = |release: Release| {
            let report = audit(&repository.revision(disk, release.commit)?, &scanner, request);
            repository.objects.verify()?;
            progress.step(format!("graded {} of {all} {noun}s", done.fetch_add(1, Ordering::Relaxed) + 1));
            Ok(Point::of_release(&report, release))
        };
        releases.into_par_iter().map(point).collect::<Result<_>>().map(Self::new)
    }

    pub fn new(mut points: Vec<Point>) -> Self {
        for at in 1..points.len() {
            (points[at].change, points[at].cause) = points[at].since(&points[at - 1]);
            let both = points[at].certain.zip(points[at - 1].certain).filter(|_| points[at].change.is_some());
            points[at].certain_change = both.map(|(now, before)| rounded(now.total - before.total));
        }
        Self { points }
    }

    /// Returns the flags that have markers in any release.
    pub fn marked_flags(&self) -> FlagSet {
        self.points.iter().flat_map(|point| &point.markers_by_flag).map(|(flag, _)| *flag).collect()
    }

    pub fn is_mixed(&self) -> bool {
        self.points.windows(2).any(|pair| !pair[0].compares_with(&pair[1]))
    }
}

impl Point {
    fn of_release(report: &Report, release: Release) -> Self {
        Self {
            certain: report.score.map(Scores::from),
            is_expected: !report.stand_ins.is_empty(),
            is_complete: report.is_complete(),
            ..Self::new(&Snapshot::of(&release.name, report.as_expected()), Some(release))
        }
    }

    /// A saved report has only the expected total, so this derives the config half from it. Recorded configs hardly
    /// change the code half.
    pub fn of_saved(snapshot: &Snapshot, expected: Option<f64>) -> Self {
        let point = Self::new(snapshot, None);
        let Some((saved, total)) =
            snapshot.scores.zip(expected).filter(|(it, total)| it.max > it.total || it.total != *total)
        else {
            return point;
        };
        let scores = Scores { total, max: total, config: (2.0 * total - saved.code).clamp(0.0, 100.0), ..saved };
        Self { scores: Some(scores), is_expected: true, ..point }
    }

    pub fn markers_of(&self, flag: Flag) -> usize {
        self.markers_by_flag.iter().find(|(own, _)| *own == flag).map_or(0, |(_, left)| *left)
    }

    fn new(snapshot: &Snapshot, release: Option<Release>) -> Self {
        let mut hatches = vec![(0, 0.0); Rule::all().count()];
        for hatch in snapshot.hatches.iter().filter(|hatch| snapshot.is_in_source(hatch)) {
            hatches[hatch.rule.index()].0 += 1;
            hatches[hatch.rule.index()].1 += f64::from(hatch.weight);
        }
        let source = snapshot.files.iter().filter(|file| file.role == Role::Source);
        let sure =
            |project: &super::snapshot::Project| project.in_force() - project.unknown.filter(|flag| !flag.is_penalty());
        let in_force: Vec<FlagSet> = snapshot.projects.iter().map(sure).collect();
        let mut sizes: BTreeMap<FlagSet, f64> = BTreeMap::new();
        for file in source.clone().filter(|file| file.project.is_some()) {
            *sizes.entry(file.flags(|project| in_force[project])).or_default() += f64::from(file.identifiers);
        }
        let (identifiers, checked) =
            (source.clone().map(|file| u64::from(file.identifiers)).sum::<u64>(), sizes.values().sum::<f64>());
        let share = |flag: Flag| {
            sizes.iter().filter(|(flags, _)| flags.contains(flag)).map(|(_, size)| size).sum::<f64>() / checked.max(1.0)
        };
        Self {
            name: snapshot.name.clone(),
            release,
            scores: snapshot.scores,
            certain: snapshot.scores,
            is_expected: false,
            markers: snapshot.hatches.iter().filter(|hatch| !hatch.marks.is_empty()).count(),
            markers_by_flag: Finding::count_markers(&snapshot.hatches),
            is_complete: snapshot.is_complete,
            preset: snapshot.preset.clone(),
            formula: snapshot.formula,
            hatches,
            lines: source.map(|file| u64::from(file.lines)).sum(),
            identifiers,
            checked: checked / identifiers.max(1) as f64,
            shares: Flag::all().map(share).collect(),
            change: None,
            certain_change: None,
            cause: String::new(),
        }
    }

    fn compares_with(&self, other: &Self) -> bool {
        (self.formula, self.preset.flags) == (other.formula, other.preset.flags)
    }

    fn since(&self, earlier: &Self) -> (Option<f64>, String) {
        let change = match (earlier.scores, self.scores) {
            (Some(_), Some(_)) if !self.compares_with(earlier) => {
                return (None, "different preset or formula".to_owned());
            }
            (Some(before), Some(now)) => rounded(now.total - before.total),
            (None, Some(_)) => return (None, "first with TypeScript".to_owned()),
            (_, None) => return (None, String::new()),
        };
        let causes = self.config_causes(earlier).into_iter().chain(self.code_causes(earlier));
        let main = causes.filter(|(points, _)| points * change > 0.0).max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        (Some(change), main.map(|(_, cause)| cause).unwrap_or_default())
    }

    /// Lists each change to the config half of the score, with an estimate of its effect in points.
    fn config_causes(&self, earlier: &Self) -> Vec<(f64, String)> {
        let worth = |flag: Flag| match flag.row().effect {
            crate::tsconfig::Effect::ZeroesScore => 100.0,
            crate::tsconfig::Effect::Costs(points) => f64::from(points),
            _ => 100.0 * f64::from(flag.points()) / f64::from(self.preset.total_points().max(1)),
        };
        let moved = |flag: Flag| self.shares[flag.index()] - earlier.shares[flag.index()];
        let describe = |flag: Flag, moved: f64| {
            let state = if (moved > 0.0) == flag.row().safe_value { "on" } else { "off" };
            format!("{} {state}{}", flag.name(), if moved.abs() < 0.5 { " for more code" } else { "" })
        };
        let both_checked = self.checked.min(earlier.checked);
        let mut causes: Vec<_> = self
            .preset
            .graded()
            .iter()
            .map(|flag| (worth(flag) * moved(flag) * both_checked, describe(flag, moved(flag))))
            .collect();
        let members = self
            .preset
            .flags
            .filter(|flag| flag.is_strict_member() && (moved(flag) - moved(Flag::STRICT_NULL_CHECKS)).abs() < 0.01);
        if members.iter().count() > 4 {
            let points: f64 = members.iter().map(|flag| worth(flag) * moved(flag) * both_checked).sum();
            causes.push((points, describe(Flag::STRICT, moved(Flag::STRICT_NULL_CHECKS))));
        }
        let per_checked = |point: &Self| point.scores.map_or(0.0, |scores| scores.config / point.checked.max(0.01));
        let coverage = self.checked - earlier.checked;
        causes.push((
            coverage * per_checked(self).max(per_checked(earlier)),
            format!("{} code unchecked", if coverage > 0.0 { "less" } else { "more" }),
        ));
        causes
    }

    fn code_causes(&self, earlier: &Self) -> Vec<(f64, String)> {
        let weight: f64 = earlier.hatches.iter().map(|(_, weight)| weight).sum();
        let code = |weight: f64, point: &Self| code_score(density(weight, point.identifiers));

        let by_rule = Rule::all().zip(self.hatches.iter().zip(&earlier.hatches)).map(|(rule, (now, before))| {
            let cause = if now.0 == before.0 {
                format!("{} changed in weight", rule.id())
            } else {
                format!("{} {}", words::difference(before.0, now.0), rule.id())
            };
            (code(weight + now.1 - before.1, self) - code(weight, self), cause)
        });
        let growth = 100.0 * (self.identifiers as f64 / earlier.identifiers.max(1) as f64 - 1.0);
        let decimals = [9.5, 0.095].iter().filter(|limit| growth.abs() < **limit).count();
        let size = format!("{growth:+.decimals$}% code");
        by_rule.chain([(code(weight, self) - code(weight, earlier), size)]).collect()
    }
}
