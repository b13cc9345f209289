//! What is known of a file without any rule: its size, its imports and its type names.

use std::sync::Arc;

use compact_str::CompactString;

use super::header::Header;
use super::names::TypeNames;
use super::outline::Outline;

#[derive(Debug, Default)]
pub struct Summary {
    pub lines: u32,
    pub identifiers: u32,
    pub header: Header,
    pub script: Script,
    /// The names that `TypeUse::scope` indexes.
    pub scopes: Vec<Arc<str>>,
    pub outline: Outline,
    /// Module specifiers, and `/// <reference>` paths made relative.
    pub imports: Vec<CompactString>,
    pub types: TypeNames,
    pub fault: Option<Fault>,
}

impl Summary {
    pub fn failed(fault: Fault) -> Self {
        Self { fault: Some(fault), ..Self::default() }
    }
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

/// The parts of files that are read. A saved report lists them, since an older release read fewer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Part {
    /// Script files, the scripts of Vue and Svelte, and Astro's frontmatter.
    #[default]
    Script,
}

impl Part {
    pub const ALL: [Self; 1] = [Self::Script];

    pub fn name(self) -> &'static str {
        match self {
            Self::Script => "script",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|part| part.name() == name)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    /// Something else under a source file's extension, such as a video.
    NotSource(&'static str),
    /// Source code that was not counted.
    Refused(String),
    /// The parser panicked with this message.
    Crashed(String),
    /// The counts are approximate.
    Syntax { line: u32, message: String },
}
