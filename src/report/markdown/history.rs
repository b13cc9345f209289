//! The score across releases, as a table.

use super::writer::{self as markdown, Markdown};
use crate::report::content::History;
use crate::report::content::history::overall;

pub fn render(history @ &History { name, timeline, .. }: &History) -> String {
    let mut text = Markdown::new(&format!("tsharden history of {name}"));
    let sentences = overall(timeline).into_iter().chain(history.expectation()).chain(history.markers());
    sentences.for_each(|sentence| _ = text.paragraph(&sentence));
    // Newest first, so that the oldest are the ones to go if the table must be cut.
    let rows = history.rows().into_iter().rev().map(|row| row.cells().map(|cell| markdown::escape(&cell)));
    text.table(history.columns().each_ref().map(String::as_str), "lllrrl", rows);
    text.finish()
}
