//! Finds the code in Vue, Svelte and Astro files: their scripts, and the fragments in their markup.

mod astro;
mod fragment;
mod layout;
mod raw_text;
mod scan;
mod svelte;
mod tag;
#[cfg(test)]
mod tests;
mod tokens;
mod vue;

use layout::Block;
pub use layout::Layout;
use scan::Scan;
use tag::{Dialect, Tag};

use super::{Language, Part};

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
        if let Some(from) = scan.found.syntax_error.as_ref().map(|syntax_error| syntax_error.offset) {
            recover_scripts(&mut scan, from, language);
        }
        scan.found
    }
}

/// Finds the TypeScript scripts after `from`, which broken markup may have hidden from the first pass.
fn recover_scripts(scan: &mut Scan, from: usize, language: Language) {
    let mut at = scan.found.blocks.last().map_or(0, |block| block.range.end).max(from);
    let mut rest = Scan::new(scan.text);
    while let Some(start) = scan.text[at..].find("<script").map(|found| at + found).filter(|_| !rest.is_over_budget()) {
        let tag = Tag::read(&mut rest, start, Dialect::PLAIN).filter(|tag| tag.name == "script");
        at = tag.as_ref().map_or(start + 1, |tag| tag.range.end);
        match tag {
            Some(tag) if language == Language::Astro => at = astro::script(scan, &tag),
            Some(tag) if tag.value_of("lang").is_some() => at = scan.top_level_script(&tag, Part::ExtraScript),
            _ => {}
        }
    }
    let fragments = std::mem::take(&mut scan.found.fragments);
    scan.found.fragments = fragments.into_iter().filter(|it| scan.found.is_markup(it.range.start)).collect();
}
