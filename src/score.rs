//! Computes the score by formula 2. Half comes from the compiler's flags, and half from the code's escape hatches.

use crate::tsconfig::{Effect, Flag, FlagSet, Flags, Preset, Version};

pub const FORMULA_VERSION: u32 = 2;

/// The fewest identifiers that a density is computed over. This floor is the only difference from formula 1.
pub const SMALLEST_SIZE: u64 = 1_000;

/// The weight per 1,000 identifiers at which the code half is 50.
const HALVING_DENSITY: f64 = 25.0;

const GRADES: [(f64, char); 4] = [(90.0, 'A'), (75.0, 'B'), (60.0, 'C'), (45.0, 'D')];

pub const EXPLANATION: &str = "\
config = the share of the preset's points that a file's flags earn,
         averaged over source files by their identifiers
code   = 100 / (1 + d / 25), where d is the weight of the hatches
         per 1,000 identifiers in source files, counting
         at least 1,000 identifiers
score  = (config + code) / 2, to one decimal

A from 90, B from 75, C from 60, D from 45, else F";

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    pub identifiers: u64,
    pub files: u64,
}

impl std::ops::AddAssign for Size {
    fn add_assign(&mut self, other: Self) {
        self.identifiers += other.identifiers;
        self.files += other.files;
    }
}

/// A file's config points out of 100. `low` counts unknown flags as off, and `high` counts them as on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Protection {
    pub low: f64,
    pub high: f64,
    /// The preset's flags, and the flags in force for `low` and for `high`.
    basis: Option<(FlagSet, [FlagSet; 2])>,
}

impl Protection {
    pub const FULL: Self = Self { low: 100.0, high: 100.0, basis: None };

    /// Computes the points for `flags`. The `raised` flags count as safe, whatever the config says.
    pub fn of(preset: &Preset, flags: &Flags, raised: FlagSet) -> Self {
        Self::between(preset, [flags.surely_safe() | raised, flags.possibly_safe() | raised], flags.version)
    }

    /// Computes the points from a saved report, which lists the flags that are safe as read and those that are unknown.
    pub fn of_saved(preset: &Preset, safe: FlagSet, unknown: FlagSet, version: Version) -> Self {
        Self::between(preset, [(safe - unknown) | safe.filter(Flag::is_penalty), safe | unknown], version)
    }

    fn between(preset: &Preset, safe: [FlagSet; 2], version: Version) -> Self {
        let active = safe.map(|safe| in_force(safe, version));
        let [low, high] = active.map(|active| share(preset.flags, active));
        Self { low, high, basis: Some((preset.flags, active)) }
    }

    /// Sets `low` to 0, for a file that may not be in the project at all.
    pub fn as_uncertain(self) -> Self {
        let basis = self.basis.map(|(preset, [_, possibly])| (preset, [FlagSet::default(), possibly]));
        Self { low: 0.0, basis, ..self }
    }

    /// Adds a second check of the file, with the flags `second` in force. The result is at least that of either check.
    pub fn with_second_check(self, second: FlagSet) -> Self {
        let Some((preset, active)) = self.basis else { return self };
        let [low, high] = active.map(|first| {
            // A penalty in either check still counts, because the other check may not look for what it hides.
            let both = (first | second).filter(|flag| !flag.is_penalty() || (first & second).contains(flag));
            [first, second, both].map(|active| share(preset, active)).into_iter().fold(0.0, f64::max)
        });
        Self { low, high, ..self }
    }
}

/// Returns the flags in `safe` that have an effect under this compiler.
pub fn in_force(safe: FlagSet, version: Version) -> FlagSet {
    let has_null_checks = safe.contains(Flag::STRICT_NULL_CHECKS);
    safe.filter(|flag| {
        flag.is_penalty() || (flag.exists_in(version) && (has_null_checks || !flag.row().needs_null_checks))
    })
}

fn share(preset: FlagSet, active: FlagSet) -> f64 {
    let points_of = |flags: FlagSet| flags.iter().map(|flag| u32::from(flag.points())).sum::<u32>();
    let mut points = points_of(active & preset);
    for flag in Flag::all().filter(|flag| !active.contains(*flag)) {
        match flag.row().effect {
            Effect::Costs(cost) => points = points.saturating_sub(cost.into()),
            Effect::ZeroesScore => points = 0,
            Effect::Earns(_) | Effect::Unscored => {}
        }
    }
    100.0 * f64::from(points) / f64::from(points_of(preset))
}

/// An unrounded score. Use [`rounded`] before showing a figure or comparing it with a limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    pub config: Protection,
    pub code: f64,
}

impl Score {
    /// Scores groups of files whose hatches have this total weight. It returns `None` if there is no file.
    pub fn of(portions: impl Iterator<Item = (Size, Protection)> + Clone, weight: f64) -> Option<Self> {
        let mut total = Size::default();
        portions.clone().for_each(|(size, _)| total += size);
        let measure = |size: Size| if total.identifiers > 0 { size.identifiers as f64 } else { size.files as f64 };
        let average = |bound: fn(Protection) -> f64| {
            portions.clone().map(|(size, protection)| measure(size) * bound(protection)).sum::<f64>() / measure(total)
        };
        (total.files > 0).then(|| Self {
            config: Protection { low: average(|share| share.low), high: average(|share| share.high), basis: None },
            code: code_score(density(weight, total.identifiers)),
        })
    }

    pub fn total(self) -> f64 {
        rounded(f64::midpoint(self.config.low, self.code))
    }

    /// Returns the score if every unknown flag turns out to be on.
    pub fn max(self) -> f64 {
        rounded(f64::midpoint(self.config.high, self.code))
    }

    pub fn is_range(self) -> bool {
        self.max() > self.total()
    }

    pub fn grade(self) -> char {
        grade(self.total())
    }
}

/// Computes the `d` of the formula.
pub fn density(weight: f64, identifiers: u64) -> f64 {
    1_000.0 * weight.max(0.0) / identifiers.max(SMALLEST_SIZE) as f64
}

pub fn code_score(density: f64) -> f64 {
    100.0 / (1.0 + density / HALVING_DENSITY)
}

pub fn grade(score: f64) -> char {
    GRADES.iter().find(|(from, _)| score >= *from).map_or('F', |(_, letter)| *letter)
}

/// Rounds to one decimal. A tiny offset keeps a score that is exactly on a half from depending on the order of a sum.
pub fn rounded(score: f64) -> f64 {
    (score * 10.0 + 1e-7).round() / 10.0 + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share_of(names: &str, unsafe_names: &str, version: Version) -> f64 {
        let set = |names: &str| FlagSet::matching(|flag| names.split(' ').any(|name| name == flag.name()));
        let safe = (set(names) | FlagSet::matching(Flag::is_penalty)) - set(unsafe_names);
        share(Preset::built_in().nth(1).unwrap().flags, in_force(safe, version))
    }

    #[test]
    fn inert_and_unavailable_flags_earn_nothing() {
        assert_eq!(share_of("noUncheckedIndexedAccess noImplicitAny", "", Version(5, 9)), 22.0);
        assert_eq!(share_of("noUncheckedIndexedAccess strictNullChecks", "", Version(5, 9)), 37.0);
        assert_eq!(share_of("noUncheckedIndexedAccess strictNullChecks", "", Version(4, 0)), 24.0);
    }

    #[test]
    fn penalties_stop_at_zero() {
        assert_eq!(share_of("noImplicitAny", "suppressImplicitAnyIndexErrors", Version(4, 9)), 17.0);
        assert_eq!(share_of("alwaysStrict", "noStrictGenericChecks", Version(4, 9)), 0.0);
        assert_eq!(share_of("noImplicitAny", "noCheck", Version(5, 9)), 0.0);
    }

    #[test]
    fn follows_the_formula() {
        let size = |identifiers| Size { identifiers, files: 1 };
        let portions =
            [(size(3_000), Protection::FULL), (size(1_000), Protection { low: 0.0, high: 40.0, basis: None })];
        let score = Score::of(portions.into_iter(), 100.0).unwrap();
        assert_eq!(
            (score.config.low, score.code, score.total(), score.max(), score.grade()),
            (75.0, 50.0, 62.5, 67.5, 'C')
        );
        assert_eq!(Score::of([].into_iter(), 0.0), None);
        assert_eq!([90.0, 89.9, 75.0, 60.0, 45.0, 44.9].map(grade), ['A', 'B', 'B', 'C', 'D', 'F']);
    }
}
