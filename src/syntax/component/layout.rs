//! Where the scripts, the markup fragments and the comments of a file are.

use std::ops::Range;

use super::fragment::Fragment;
use crate::syntax::parse::SyntaxError;
use crate::syntax::{Language, Part};

/// Where a file's code is. A file that is no component is one block.
#[derive(Debug, Default)]
pub struct Layout {
    /// In the order of their places.
    pub(in crate::syntax) blocks: Vec<Block>,
    /// `None` when there is no block.
    pub(in crate::syntax) language: Option<Language>,
    /// Files named by `<script src>`.
    pub(in crate::syntax) sources: Vec<String>,
    pub(in crate::syntax) fragments: Vec<Fragment>,
    /// Comments in the markup, each without its `-->`.
    pub(in crate::syntax) comments: Vec<Range<usize>>,
    /// The first place at which the markup is broken.
    pub(in crate::syntax) syntax_error: Option<SyntaxError>,
    /// Where a template in another language than HTML starts, such as Pug.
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
    /// Vue joins adjacent text and interpolations into one node, which starts here. A tag starts its own.
    pub joined_start: usize,
}

impl Layout {
    /// The content of each script block, and of Astro's frontmatter.
    pub fn scripts(&self) -> impl Iterator<Item = Range<usize>> {
        self.blocks.iter().map(|block| block.range.clone())
    }

    /// What a `<!-- @vue-expect-error -->` would have to precede to cover this offset. It does not cover children.
    pub fn template_node_at(&self, offset: usize) -> Option<&TemplateNode> {
        let next = self.nodes.partition_point(|node| node.range.end <= offset);
        self.nodes.get(next).filter(|node| node.range.contains(&offset))
    }

    pub(in crate::syntax) fn is_markup(&self, offset: usize) -> bool {
        let next = self.blocks.partition_point(|block| block.range.end <= offset);
        self.blocks.get(next).is_none_or(|block| offset < block.range.start)
    }

    /// The text with all but the scripts blanked, so that one parse gives offsets into the real file.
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
