//! Markdown for a pull-request comment or a job summary: users' text is escaped, and the whole fits GitHub's limit.

use crate::support::words::{grouped, printable};

/// A GitHub comment can have 65,536 characters. Rows stop before that, so that the closing sections still fit.
const LIMIT_FOR_ROWS: usize = 56_000;
const LIMIT: usize = 65_000;
const LONGEST_TEXT: usize = 600;

fn shortened(text: &str) -> String {
    let cut = text.floor_char_boundary(LONGEST_TEXT);
    printable(&text[..cut]).into_owned() + if cut < text.len() { "…" } else { "" }
}

/// Escapes text so that it renders literally, and does not mention a user or link to an issue.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in shortened(text).chars() {
        match character {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '@' | '#' => escaped.extend(['\\', character, '\u{2060}']),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Formats code for a table cell. It uses a `<code>` element if a code span would not be safe there.
pub fn code(text: &str) -> String {
    match text.trim() {
        "" => String::new(),
        plain if plain.contains(['`', '|', '<', '\\']) => format!("<code>{}</code>", escape(plain)),
        plain => format!("`{}`", shortened(plain)),
    }
}

pub struct Markdown(String);

impl Markdown {
    pub fn new(title: &str) -> Self {
        Self(format!("## {}\n", escape(title)))
    }

    /// Adds markdown that is escaped already.
    pub fn block(&mut self, markdown: &str) -> &mut Self {
        if self.0.len() + markdown.len() < LIMIT {
            self.0 += &format!("\n{markdown}\n");
        }
        self
    }

    pub fn heading(&mut self, title: &str) -> &mut Self {
        self.block(&format!("### {}", escape(title)))
    }

    pub fn paragraph(&mut self, text: &str) -> &mut Self {
        self.block(&escape(text))
    }

    pub fn list(&mut self, items: impl IntoIterator<Item = String>) {
        self.rows(String::new(), items.into_iter().map(|item| format!("- {}", escape(&item))));
    }

    /// Adds a title and a list, or nothing if there are no items.
    pub fn titled_list(&mut self, title: &str, items: impl IntoIterator<Item = String>) {
        let mut items = items.into_iter().peekable();
        if items.peek().is_some() {
            self.heading(title).list(items);
        }
    }

    pub fn titled_table<const N: usize>(
        &mut self,
        title: &str,
        titles: [&str; N],
        alignment: &str,
        rows: impl Iterator<Item = [String; N]>,
    ) {
        let mut rows = rows.peekable();
        if rows.peek().is_some() {
            self.heading(title).table(titles, alignment, rows);
        }
    }

    /// Adds a table whose cells are already escaped. `alignment` has an `l` or an `r` for each column.
    pub fn table<const N: usize>(
        &mut self,
        titles: [&str; N],
        alignment: &str,
        rows: impl Iterator<Item = [String; N]>,
    ) {
        let rule: Vec<&str> = alignment.chars().map(|side| if side == 'r' { "--:" } else { "---" }).collect();
        let head = format!("| {} |\n| {} |\n", titles.join(" | "), rule.join(" | "));
        self.rows(head, rows.map(|cells| format!("| {} |", cells.join(" | "))));
    }

    fn rows(&mut self, mut block: String, rows: impl Iterator<Item = String>) {
        let (mut shown, mut left_out) = (0, 0);
        for row in rows {
            // Every list gets its first rows, however long the lists before it were.
            let limit = if shown < 3 { LIMIT - 200 } else { LIMIT_FOR_ROWS };
            if left_out == 0 && self.0.len() + block.len() + row.len() < limit {
                block += &row;
                block.push('\n');
                shown += 1;
            } else {
                left_out += 1;
            }
        }
        if shown > 0 {
            self.block(block.trim_end());
        }
        if left_out > 0 {
            self.paragraph(&format!("And {} more, left out to fit GitHub's size limit.", grouped(left_out)));
        }
    }

    pub fn finish(self) -> String {
        self.0
    }
}
