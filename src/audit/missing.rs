//! Finds the preset's flags that projects lack, and the reason for each.

use std::collections::BTreeMap;

use super::Report;
use crate::tsconfig::{ConfigLine, Flag, Flags, Origin, Version};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// This line gives the flag its unsafe value.
    Written(ConfigLine),
    /// The flag follows `strict`, which this line turns off.
    StrictOff(ConfigLine),
    /// The flag is on, but has no effect because strictNullChecks is off.
    Inert,
    NotSet,
    NeedsCompiler(Version),
}

impl Cause {
    /// Returns why a flag is missing, or `None` if it is in force or unknown.
    pub fn of(flags: &Flags, flag: Flag) -> Option<Self> {
        if flags.is_inert(flag) {
            return Some(Self::Inert);
        }
        (flags.value(flag)? != flag.row().safe_value).then(|| match flags.origin(flag) {
            Origin::Written(location) => Self::Written(location.clone()),
            Origin::Implied(Flag::STRICT, Some(location)) => Self::StrictOff(location.clone()),
            Origin::Unavailable => Self::NeedsCompiler(flag.row().since),
            _ => Self::NotSet,
        })
    }

    pub fn location(&self) -> Option<&ConfigLine> {
        match self {
            Self::Written(location) | Self::StrictOff(location) => Some(location),
            _ => None,
        }
    }
}

pub struct MissingFlag {
    pub flag: Flag,
    /// The indices of the projects that lack the flag, grouped by cause.
    pub causes: BTreeMap<Cause, Vec<usize>>,
    /// The reason that the settings give for declining the flag.
    pub declined: Option<String>,
}

impl MissingFlag {
    pub fn projects(&self) -> impl Iterator<Item = usize> + Clone {
        self.causes.values().flatten().copied()
    }
}

impl Report {
    /// Lists the missing flags. Penalties come first, and the rest are sorted by points.
    pub fn missing_flags(&self) -> Vec<MissingFlag> {
        let missing = |flag: Flag| {
            let mut causes: BTreeMap<Cause, Vec<usize>> = BTreeMap::new();
            for (graded, project) in self.scored() {
                if let Some(cause) = Cause::of(&project.flags, flag) {
                    causes.entry(cause).or_default().push(graded.project);
                }
            }
            let declined = self.settings.declines(flag).map(str::to_owned);
            (!causes.is_empty()).then_some(MissingFlag { flag, causes, declined })
        };
        let mut all: Vec<MissingFlag> = self.preset.graded().iter().filter_map(missing).collect();
        all.sort_by_key(|missing| std::cmp::Reverse((missing.flag.is_penalty(), missing.flag.points())));
        all
    }
}
