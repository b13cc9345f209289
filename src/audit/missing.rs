//! The preset's flags that projects are known to lack, and why.

use std::collections::BTreeMap;

use super::Report;
use crate::tsconfig::{ConfigLine, Flag, Flags, Origin, Version};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// A line gives it the unsafe value.
    Written(ConfigLine),
    /// It follows `strict`, which a line turns off.
    StrictOff(ConfigLine),
    /// On, but strictNullChecks is not.
    Inert,
    NotSet,
    NeedsCompiler(Version),
}

impl Cause {
    /// `None` when the flag is in force, or unknown.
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
    /// Each cause, with the projects that it holds for.
    pub causes: BTreeMap<Cause, Vec<usize>>,
    /// The reason that the settings give for not wanting it.
    pub declined: Option<String>,
}

impl MissingFlag {
    pub fn projects(&self) -> impl Iterator<Item = usize> + Clone {
        self.causes.values().flatten().copied()
    }
}

impl Report {
    /// Penalties first, then by points.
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
