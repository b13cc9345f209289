//! A compiler's version, as far as it changes how configs are read.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(pub u16, pub u16);

impl Version {
    /// Used when nothing in the project says which compiler it has.
    pub const ASSUMED: Self = Self(5, 9);
    /// The newest compiler whose behaviour the tables here were checked against.
    pub const NEWEST_KNOWN: Self = Self(7, 1);

    /// Every minor release from 4.0 to the newest known. The one after x.9 is the next major, as was the one after 6.0.
    pub fn known() -> impl DoubleEndedIterator<Item = Self> {
        let all = (4..=Self::NEWEST_KNOWN.0).flat_map(|major| (0..10).map(move |minor| Self(major, minor)));
        all.filter(|version| *version <= Self::NEWEST_KNOWN && (version.0 != 6 || version.1 == 0))
    }

    /// Takes `5`, `5.9`, `v5.9.3` and `7.0.0-dev.1`.
    pub fn parse(text: &str) -> Option<Self> {
        let release = text.trim_start_matches('v').split(['-', '+']).next()?;
        let numbers: Vec<u32> = release.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        let part = |index: usize| u16::try_from(numbers.get(index).copied().unwrap_or(0)).ok();
        (numbers.len() <= 3).then_some(Self(part(0)?, part(1)?))
    }

    pub fn satisfies(self, npm_range: &str) -> bool {
        let exact = nodejs_semver::Version::from((u64::from(self.0), u64::from(self.1), 0));
        nodejs_semver::Range::parse(npm_range).is_ok_and(|range| range.satisfies(&exact))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}.{}", self.0, self.1)
    }
}
