//! Finds the code in Vue, Svelte and Astro files: their scripts, and the fragments in their markup.

mod astro;
mod fragment;
mod scan;
mod svelte;
mod tag;
#[cfg(test)]
mod tests;
mod tokens;
mod vue;

use std::ops::Range;

pub(super) use fragment::Fragment;
use scan::Scan;

use super::{Language, Part};

/// Where a file's code is. A file that is no component is one block.
#[derive(Debug, Default)]
pub struct Layout {
    /// In the order of their places.
    pub(super) blocks: Vec<Block>,
    /// `None` when there is no block.
    pub(super) language: Option<Language>,
    /// Files named by `<script src>`.
    pub(super) sources: Vec<String>,
    pub(super) fragments: Vec<Fragment>,
    /// Comments in the markup, each without its `-->`.
    pub(super) comments: Vec<Range<usize>>,
    /// The first place at which the markup is broken.
    pub(super) flaw: Option<Flaw>,
    /// Where a template in another language than HTML starts, such as Pug.
    pub(super) foreign_template: Option<usize>,
    nodes: Vec<TemplateNode>,
}

#[derive(Debug)]
pub(super) struct Block {
    pub range: Range<usize>,
    pub part: Part,
}

#[derive(Clone, Debug)]
pub(super) struct Flaw {
    pub offset: usize,
    pub message: String,
}

/// An opening tag or an interpolation in a Vue template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TemplateNode {
    pub range: Range<usize>,
    /// Vue joins adjacent text and interpolations into one node, which starts here. A tag starts its own.
    pub joined_start: usize,
}

impl Layout {
    pub fn of(text: &str, language: Language) -> Self {
        let read = match language {
            Language::Vue => vue::read,
            Language::Svelte => svelte::read,
            Language::Astro => astro::read,
            _ => {
                let blocks = vec![Block { range: 0..text.len(), part: Part::Script }];
                return Self { blocks, language: Some(language), ..Self::default() };
            }
        };
        let mut scan = Scan::new(text);
        read(&mut scan);
        scan.finish(language)
    }

    /// The content of each script block, and of Astro's frontmatter.
    pub fn scripts(&self) -> impl Iterator<Item = Range<usize>> {
        self.blocks.iter().map(|block| block.range.clone())
    }

    /// What a `<!-- @vue-expect-error -->` would have to precede to cover this offset. It does not cover children.
    pub fn template_node_at(&self, offset: usize) -> Option<&TemplateNode> {
        let next = self.nodes.partition_point(|node| node.range.end <= offset);
        self.nodes.get(next).filter(|node| node.range.contains(&offset))
    }

    pub(super) fn is_markup(&self, offset: usize) -> bool {
        let next = self.blocks.partition_point(|block| block.range.end <= offset);
        self.blocks.get(next).is_none_or(|block| offset < block.range.start)
    }

    /// The text with all but the scripts blanked, so that one parse gives offsets into the real file.
    pub(super) fn isolate(&self, text: &str) -> String {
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
