//! The score across releases, as a table.

use super::writer::{self as markdown, Markdown};
use crate::report::content::History;
use crate::report::content::history::{COLUMNS, cells, overall};

pub fn render(&History { name, timeline, .. }: &History) -> String {
    let mut text = Markdown::new(&format!("tsharden history of {name}"));
    overall(timeline).into_iter().for_each(|sentence| _ = text.paragraph(&sentence));
    // Newest first, so that the oldest are the ones to go if the table must be cut.
    let rows = timeline.points.iter().rev().map(|point| cells(point).map(|cell| markdown::escape(&cell)).to_vec());
    text.table(&COLUMNS, "lllrrl", rows);
    text.finish()
}
