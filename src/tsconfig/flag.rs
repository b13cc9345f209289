//! A handle to one compiler flag in the flag table, and a set of such flags.

use super::Version;
use super::flag_row::{Effect, Row, Unset};
use super::flag_table::ROWS;
use crate::support::{Error, Result, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Flag(u8);

impl Flag {
    pub const STRICT: Self = Self::known("strict");
    pub const STRICT_NULL_CHECKS: Self = Self::known("strictNullChecks");
    pub const ISOLATED_MODULES: Self = Self::known("isolatedModules");
    pub const VERBATIM_MODULE_SYNTAX: Self = Self::known("verbatimModuleSyntax");
    pub const NO_CHECK: Self = Self::known("noCheck");
    pub const SKIP_LIB_CHECK: Self = Self::known("skipLibCheck");
    pub const ALLOW_JS: Self = Self::known("allowJs");
    pub const CHECK_JS: Self = Self::known("checkJs");

    /// Looks up a flag at compile time. A name that is not in the table fails the build.
    const fn known(name: &str) -> Self {
        let mut index = 0;
        while !ROWS[index].name.eq_ignore_ascii_case(name) {
            index += 1;
        }
        Self(index as u8)
    }

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..ROWS.len() as u8).map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|flag| flag.name() == name)
    }

    /// Looks up a name that the user typed. The error suggests a similar one.
    pub fn parse(name: &str) -> Result<Self> {
        Self::named(name).ok_or_else(|| {
            let guess = words::did_you_mean(name, Self::all().map(Self::name));
            Error::new(format!("`{name}` is not a flag that tsharden grades"), guess + "`tsharden explain` lists them.")
        })
    }

    pub fn row(self) -> &'static Row {
        &ROWS[self.index()]
    }

    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn points(self) -> u8 {
        if let Effect::Earns(points) = self.row().effect { points } else { 0 }
    }

    /// Returns the error codes that identify this flag. No two flags share one, and most flags cause other errors too.
    pub fn error_codes(self) -> &'static [u32] {
        self.row().error_codes
    }

    /// Checks whether the flag changes no type, and causes only the errors in [`Self::error_codes`].
    pub fn only_adds_errors(self) -> bool {
        self.row().only_adds_errors
    }

    /// Checks whether the flag is a penalty, which means that its unsafe value costs points under any preset.
    pub fn is_penalty(self) -> bool {
        matches!(self.row().effect, Effect::Costs(_) | Effect::ZeroesScore)
    }

    pub fn exists_in(self, version: Version) -> bool {
        version >= self.row().since && self.row().until.is_none_or(|gone| version < gone)
    }

    pub fn follows_strict(self, version: Version) -> bool {
        match self.row().unset {
            Unset::FollowsStrict => true,
            Unset::FollowsStrictUntilTrueFrom(from) => version < from,
            Unset::Is(_) | Unset::TrueFrom(_) => false,
        }
    }

    /// Checks whether `strict` turns the flag on in any compiler version.
    pub fn is_strict_member(self) -> bool {
        self.follows_strict(self.row().since)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FlagSet(u64);

impl FlagSet {
    pub fn of(flag: Flag) -> Self {
        Self(1 << flag.0)
    }

    pub fn matching(test: impl Fn(Flag) -> bool) -> Self {
        Flag::all().filter(|flag| test(*flag)).collect()
    }

    pub fn contains(self, flag: Flag) -> bool {
        self.0 & Self::of(flag).0 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Flag> + Clone {
        Flag::all().filter(move |flag| self.contains(*flag))
    }

    pub fn filter(self, test: impl Fn(Flag) -> bool) -> Self {
        self.iter().filter(|flag| test(*flag)).collect()
    }

    pub fn names(self) -> Vec<&'static str> {
        self.iter().map(Flag::name).collect()
    }
}

impl FromIterator<Flag> for FlagSet {
    fn from_iter<I: IntoIterator<Item = Flag>>(flags: I) -> Self {
        flags.into_iter().map(Self::of).fold(Self::default(), |all, one| all | one)
    }
}

impl std::ops::BitOr for FlagSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl std::ops::BitAnd for FlagSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl std::ops::Sub for FlagSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
