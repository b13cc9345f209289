//! What the flag table says about one flag.

use super::Version;
use crate::support::Explanation;

pub struct Row {
    pub name: &'static str,
    pub since: Version,
    /// The first compiler that no longer obeys it.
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
    /// Points for the safe value, when the preset has the flag.
    Earns(u8),
    /// Points lost for the unsafe value, under any preset.
    Costs(u8),
    /// The unsafe value takes all points.
    ZeroesScore,
    Unscored,
}
