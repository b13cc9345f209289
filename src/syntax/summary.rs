//! The facts about a file that depend on no rule, such as its size, its imports and its type names.

use std::sync::Arc;

use compact_str::CompactString;

use super::header::Header;
use super::names::TypeNames;
use super::outline::Outline;
use crate::tree::lines::Position;

#[derive(Debug, Default)]
pub struct Summary {
    pub lines: u32,
    /// The number of identifiers in scripts. Markup adds none, so it affects the score only through its hatches.
    pub identifiers: u32,
    pub header: Header,
    pub script: Script,
    /// The names that `TypeUse::scope` indexes.
    pub scopes: Vec<Arc<str>>,
    pub outline: Outline,
    /// The module specifiers, including `/// <reference>` paths as relative ones.
    pub imports: Vec<CompactString>,
    pub types: TypeNames,
    pub error: Option<ScanError>,
    /// The line of a template that was skipped because it is not HTML.
    pub non_html_template: Option<u32>,
    /// The start of each part of a component, in order.
    pub(super) parts: Vec<(Position, Part)>,
}

impl Summary {
    pub fn failed(error: ScanError) -> Self {
        Self { error: Some(error), ..Self::default() }
    }

    pub fn part_at(&self, position: Position) -> Part {
        self.parts[..self.parts.partition_point(|(start, _)| *start <= position)].last().map_or(Part::Script, |it| it.1)
    }

    /// Checks whether a release that read only these parts saw any of the file's code.
    pub fn has_code_in(&self, parts: &[Part]) -> bool {
        self.parts.is_empty() || self.parts.iter().any(|(_, part)| parts.contains(part))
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
    /// Astro's `<script>` blocks, Vue's blocks with `lang="mts"` and the like, and scripts that follow broken markup.
    ExtraScript,
    /// The expressions and comments in a component's markup.
    Markup,
}

impl Part {
    pub const ALL: [Self; 3] = [Self::Script, Self::ExtraScript, Self::Markup];

    pub fn name(self) -> &'static str {
        match self {
            Self::Script => "script",
            Self::ExtraScript => "further-script",
            Self::Markup => "markup",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|part| part.name() == name)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum ScanError {
    /// The file has a source extension but other content, such as a video.
    NotSource(&'static str),
    /// The file is source code, but was not counted for this reason.
    Refused(String),
    /// The parser panicked with this message.
    Crashed(String),
    /// The file has a syntax error, so its counts are approximate.
    Syntax { line: u32, message: String },
}
