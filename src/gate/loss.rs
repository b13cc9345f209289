//! A loss is any way in which a change leaves code less protected, other than a new hatch.

use crate::audit::settings::LossKind;
use crate::compiler::Diagnostic;
use crate::history::FlagChange;
use crate::tsconfig::Flag;
use crate::workspace::Role;

pub struct Loss {
    pub kind: LossKind,
    /// The file that the loss is about. An entry of `accept` must name this file or a folder above it.
    pub path: String,
    pub line: Option<u32>,
    pub detail: Detail,
}

pub enum Detail {
    None,
    /// A sentence, whose paths are relative to the audited folder.
    Text(String),
    Flag(FlagChange),
    Error(Diagnostic),
    /// A source file became a test or generated. `file` is its index on the new side, and `was` is its old path.
    Recast {
        file: usize,
        role: Role,
        was: String,
    },
}

impl Loss {
    pub(super) fn new(kind: LossKind, path: String, detail: Detail) -> Self {
        Self { kind, path, line: None, detail }
    }

    pub fn flag_change(&self) -> Option<&FlagChange> {
        if let Detail::Flag(change) = &self.detail { Some(change) } else { None }
    }

    pub fn error(&self) -> Option<&Diagnostic> {
        if let Detail::Error(error) = &self.detail { Some(error) } else { None }
    }

    /// Identifies the loss in a way that does not depend on the base.
    pub(super) fn identity(&self) -> (LossKind, &str, Option<u32>, Option<Flag>) {
        (self.kind, &self.path, self.line, self.flag_change().map(|change| change.flag))
    }
}
