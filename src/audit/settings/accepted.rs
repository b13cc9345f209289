//! Reads the `accept` key, which lists intended losses of protection and their reasons.

use crate::support::{Error, Result, words};

/// A reason for `check` to fail, other than a new hatch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum LossKind {
    WeakenedFlag,
    UncheckedFile,
    NewUncheckedCode,
    NewLooseProject,
    RecastFile,
    LostTypeCheck,
    LoosenedSettings,
    NewError,
    HiddenError,
}

impl LossKind {
    pub const ALL: [Self; 9] = [
        Self::WeakenedFlag,
        Self::UncheckedFile,
        Self::NewUncheckedCode,
        Self::NewLooseProject,
        Self::RecastFile,
        Self::LostTypeCheck,
        Self::LoosenedSettings,
        Self::NewError,
        Self::HiddenError,
    ];

    pub fn id(self) -> &'static str {
        match self {
            Self::WeakenedFlag => "weakened-flag",
            Self::UncheckedFile => "unchecked-file",
            Self::NewUncheckedCode => "new-unchecked-code",
            Self::NewLooseProject => "new-loose-project",
            Self::RecastFile => "recast-file",
            Self::LostTypeCheck => "lost-type-check",
            Self::LoosenedSettings => "loosened-settings",
            Self::NewError => "new-error",
            Self::HiddenError => "hidden-error",
        }
    }
}

#[derive(Clone, PartialEq, Eq)]
pub struct Acceptance {
    pub kind: LossKind,
    /// A file or a folder, relative to the settings file.
    pub path: String,
    pub reason: String,
}

impl Acceptance {
    /// Parses one entry. `key` is a kind, a space and a path.
    pub(super) fn parse(key: &str, reason: &str) -> Result<Self> {
        let (id, path) = key.split_once(' ').unwrap_or((key, ""));
        let ids = LossKind::ALL.map(LossKind::id);
        let kind = LossKind::ALL.into_iter().find(|kind| kind.id() == id).ok_or_else(|| {
            let next_step = words::did_you_mean(id, ids) + &format!("The kinds are {}.", ids.join(", "));
            Error::new(format!("`accept` has the unknown kind `{id}`"), next_step)
        })?;
        if path.is_empty() {
            let next_step = format!("Write a file or a folder after the kind, as in \"{id} src/legacy\".");
            return Err(Error::new(format!("`accept` names no path for `{id}`"), next_step));
        }
        Ok(Self { kind, path: path.to_owned(), reason: reason.to_owned() })
    }
}
