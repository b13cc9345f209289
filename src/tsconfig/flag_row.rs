//! The type of one row in the flag table.

use super::Version;
use crate::support::Explanation;

pub struct Row {
    pub name: &'static str,
    pub since: Version,
    /// The first compiler version that ignores the flag.
    pub until: Option<Version>,
    pub unset: Unset,
    /// The value under which the compiler checks more.
    pub safe_value: bool,
    pub effect: Effect,
    pub needs_null_checks: bool,
    /// See [`super::Flag::error_codes`].
    pub error_codes: &'static [u32],
    /// See [`super::Flag::only_adds_errors`].
    pub only_adds_errors: bool,
    /// Whether the flag changes no type, although its errors cannot be told by their codes.
    pub keeps_types: bool,
    pub text: Explanation,
}

/// The value of a flag that no config sets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unset {
    Is(bool),
    TrueFrom(Version),
    FollowsStrict,
    FollowsStrictUntilTrueFrom(Version),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// The safe value earns these points, if the preset has the flag.
    Earns(u8),
    /// The unsafe value costs these points, under any preset.
    Costs(u8),
    /// The unsafe value makes the config score 0.
    ZeroesScore,
    Unscored,
}
