//! Describes where a file's scripts, markup fragments and comments are.

use std::ops::Range;

use super::fragment::Fragment;
use crate::syntax::parse::SyntaxError;
use crate::syntax::{Language, Part};

/// The locations of a file's code. A file that is not a component has one block.
#[derive(Debug, Default)]
pub struct Layout {
    /// The script blocks, in source order.
    pub(in crate::syntax) blocks: Vec<Block>,
    /// The language of the scripts, or `None` if there is no block.
    pub(in crate::syntax) language: Option<Language>,
    /// Files named by `<script src>`.
    pub(in crate::syntax) sources: Vec<String>,
    pub(in crate::syntax) fragments: Vec<Fragment>,
    /// Comments in the markup, each without its `-->`.
    pub(in crate::syntax) comments: Vec<Range<usize>>,
    /// The first error in the markup.
    pub(in crate::syntax) syntax_error: Option<SyntaxError>,
    /// The start of a template that is not HTML, such as one in Pug.
    pub(in crate::syntax) non_html_template: Option<usize>,
    pub(super) nodes: Vec<TemplateNode>,
}

#[derive(Debug)]
pub(in crate::syntax) struct Block {
    pub range: Range<usize>,
    pub part: Part,
}

/// An opening tag or an interpolation in a Vue template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TemplateNode {
    pub range: Range<usize>,
    /// The start of the node as Vue sees it, since Vue joins adjacent text and interpolations. For a tag, it is the
    /// tag's start.
    pub joined_start: usize,
}

impl Layout {
    /// Iterates over the ranges of the script blocks, including Astro's frontmatter.
    pub fn scripts(&self) -> impl Iterator<Item = Range<usize>> {
        self.blocks.iter().map(|block| block.range.clone())
    }

    /// Finds the node that a `<!-- @vue-expect-error -->` must precede to cover this offset. The comment does not cover
    /// the node's children.
    pub fn template_node_at(&self, offset: usize) -> Option<&TemplateNode> {
        let next = self.nodes.partition_point(|node| node.range.end <= offset);
        self.nodes.get(next).filter(|node| node.range.contains(&offset))
    }

    pub(in crate::syntax) fn is_markup(&self, offset: usize) -> bool {
        let next = self.blocks.partition_point(|block| block.range.end <= offset);
        self.blocks.get(next).is_none_or(|block| offset < block.range.start)
    }

    /// Replaces everything but the scripts with spaces, so that one parse gives offsets into the real file.
    pub(in crate::syntax) fn isolate(&self, text: &str) -> String {
        let mut code = String::with_capacity(text.len());
        for block in self.scripts() {
            // The line end closes a trailing comment, and the semicolon a trailing statement.
            code.push_str(if code.is_empty() { "" } else { "\n;" });
            code.extend(std::iter::repeat_n(' ', block.start - code.len()));
            code.push_str(&text[block]);
        }
        code
    }
}
