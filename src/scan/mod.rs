//! Finds the escape hatches of one file, as a pure function of its bytes and its extension.

mod assertion;
mod collector;
mod comments;
mod component;
pub mod design;
mod fallback;
mod header;
mod jsdoc;
mod language;
mod limits;
mod literals;
mod modules;
mod names;
mod outline;
mod parse;
mod rule;
mod scanner;
mod scopes;
mod shape;
mod signature;
mod visitor;

pub use header::{Header, says_generated};
pub use language::{Language, is_declaration_file};
pub use limits::WORKER_STACK_BYTES;
pub use literals::{Literal, literals};
pub use names::{Source, Target, TypeNames, TypeUse};
pub use outline::Outline;
pub use rule::Rule;
pub use scanner::{Depth, Scanner};
pub use shape::Shape;
pub use signature::Signature;

use std::sync::Arc;

use compact_str::CompactString;

use crate::tree::lines::Position;

#[derive(Debug, Default)]
pub struct FileScan {
    pub lines: u32,
    pub identifiers: u32,
    pub header: Header,
    pub script: Script,
    pub hatches: Vec<Hatch>,
    pub accepts: Vec<Accept>,
    /// The names that `Hatch::scope` and `TypeUse::scope` index.
    pub scopes: Vec<Arc<str>>,
    pub outline: Outline,
    /// Module specifiers, and `/// <reference>` paths made relative.
    pub imports: Vec<CompactString>,
    pub types: TypeNames,
    /// Present at [`Depth::Design`].
    pub design: Option<Box<design::Design>>,
    pub fault: Option<Fault>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(clippy::enum_variant_names, reason = "they are the languages' names")]
pub enum Script {
    #[default]
    TypeScript,
    JavaScript,
    /// A component that is only a template.
    None,
}

#[derive(Clone, Copy, Debug)]
pub struct Hatch {
    pub rule: Rule,
    pub weight: f32,
    pub position: Position,
    /// Columns to underline.
    pub width: u32,
    /// Where the whole expression starts, which may be lines above its `as` or `!`.
    pub first_line: u32,
    pub scope: u32,
    pub signature: Signature,
}

/// A `tsharden-accept RULE: reason` comment, as written.
#[derive(Debug)]
pub struct Accept {
    pub line: u32,
    pub last_line: u32,
    pub follows_code: bool,
    pub rules: Vec<String>,
    pub reason: String,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    /// Something else under a source file's extension, such as a video.
    NotSource(&'static str),
    /// Source code that was not counted.
    Refused(String),
    /// The counts are approximate.
    Syntax { line: u32, message: String },
}

impl FileScan {
    fn failed(fault: Fault) -> Self {
        Self { fault: Some(fault), ..Self::default() }
    }
}
