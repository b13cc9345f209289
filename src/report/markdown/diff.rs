//! What changed between two revisions or saved reports.

use super::changes::hatch_table;
use super::writer::{self as markdown, Markdown};
use crate::report::content::Diff;
use crate::report::content::diff::{COLUMNS, by_rule, coverage_line, in_role, inventory_rows, lists, title};
use crate::workspace::Role;

pub fn render(&Diff { changes, .. }: &Diff) -> String {
    let mut text = Markdown::new(&format!("tsharden: {}", title(changes)));
    text.paragraph(&changes.score_line());
    coverage_line(changes).inspect(|line| _ = text.paragraph(line));
    for (title, _, sentences) in lists(changes) {
        text.titled_list(title, sentences);
    }
    text.table(COLUMNS, "lrrrr", by_rule(changes).into_iter());
    let figures = inventory_rows(changes).into_iter().map(|row| row.map(|cell| markdown::escape(&cell)));
    text.table(["Type design", "Before", "After", "Change"], "lrrr", figures);
    let added = in_role(changes.comparison.new, &changes.comparison.added, Role::Source);
    hatch_table(&mut text, "Added in source", changes, &added);
    text.finish()
}
