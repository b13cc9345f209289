//! Terminal text. All of it passes through [`printable`], so no control character of a user's reaches a screen.

use owo_colors::Style;
use textwrap::core::display_width;

use crate::report::content::phrases;
use crate::support::words::printable;

pub const WIDTH: usize = 80;

const TABLE_INDENT: usize = 2;

/// The minimum width of a table's last cell, however wide the others are.
const NARROWEST_CELL: usize = 24;

/// The most lines that one paragraph or cell can have on a page that must fit a screen.
const MAX_FITTED_LINES: usize = 3;

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = Style::new().green();
pub const WARN: Style = Style::new().yellow();
pub const BAD: Style = Style::new().red();
pub const COMMAND: Style = Style::new().cyan();

/// Returns the colour of a grade. An unknown grade has none.
pub fn range_style(low: f64, high: f64) -> Style {
    match phrases::known_grade(low, high) {
        None => PLAIN,
        Some('A' | 'B') => GOOD,
        Some('C' | 'D') => WARN,
        Some(_) => BAD,
    }
}

pub fn change_style(change: f64) -> Style {
    if change > 0.0 {
        GOOD
    } else if change < 0.0 {
        BAD
    } else {
        DIM
    }
}

#[derive(Clone)]
pub struct Cell {
    text: String,
    style: Style,
    is_right: bool,
}

pub fn left(style: Style, text: impl AsRef<str>) -> Cell {
    Cell { text: printable(text.as_ref()).into_owned(), style, is_right: false }
}

pub fn right(style: Style, text: impl AsRef<str>) -> Cell {
    Cell { is_right: true, ..left(style, text) }
}

pub struct Page {
    text: String,
    has_color: bool,
    /// Whether the page must fit a screen. Long words are then shortened in the middle, and long texts at the end.
    pub is_fitted: bool,
}

impl Page {
    pub fn written(has_color: bool, write: impl FnOnce(&mut Self)) -> String {
        let mut page = Self { text: String::new(), has_color, is_fitted: false };
        write(&mut page);
        page.text
    }

    pub fn put(&mut self, style: Style, text: impl AsRef<str>) -> &mut Self {
        self.text += &self.styled(style, &printable(text.as_ref()));
        self
    }

    fn styled(&self, style: Style, text: &str) -> String {
        if self.has_color && !text.is_empty() { style.style(text).to_string() } else { text.to_owned() }
    }

    pub fn indent(&mut self, columns: usize) -> &mut Self {
        self.text.extend(std::iter::repeat_n(' ', columns));
        self
    }

    pub fn end(&mut self) -> &mut Self {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
        self
    }

    /// Adds an empty line, unless there already is one.
    pub fn gap(&mut self) -> &mut Self {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
        self
    }

    pub fn heading(&mut self, title: impl AsRef<str>) -> &mut Self {
        self.gap().put(BOLD, title).end()
    }

    /// Adds a heading and its items, or nothing if there are no items.
    pub fn section<T>(&mut self, title: &str, items: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        for (index, item) in items.into_iter().enumerate() {
            if index == 0 {
                self.heading(title);
            }
            write(self, item);
        }
    }

    /// Adds a heading and its sentences, or nothing if there are none.
    pub fn list(&mut self, title: &str, style: Style, sentences: impl IntoIterator<Item = impl AsRef<str>>) {
        self.section(title, sentences, |page, sentence| page.item(style, sentence));
    }

    /// Adds one sentence of a list. Its further lines have a deeper indent.
    pub fn item(&mut self, style: Style, text: impl AsRef<str>) {
        self.indent(2).flow(2, 4, style, text.as_ref());
    }

    /// Adds lines without wrapping them.
    pub fn lines(&mut self, indent: usize, style: Style, lines: impl IntoIterator<Item = impl AsRef<str>>) {
        for line in lines {
            self.indent(indent).put(style, line).end();
        }
    }

    /// Suggests a command, after what it is for.
    pub fn hint(&mut self, purpose: &str, command: impl AsRef<str>) -> &mut Self {
        self.put(DIM, format!("{purpose}: ")).put(COMMAND, command).end()
    }

    pub fn paragraph(&mut self, indent: usize, style: Style, text: impl AsRef<str>) -> &mut Self {
        self.indent(indent).flow(indent, indent, style, text.as_ref())
    }

    /// Adds wrapped text that starts at `column`. Further lines start at `indent`.
    pub fn flow(&mut self, column: usize, indent: usize, style: Style, text: &str) -> &mut Self {
        let (text, first, rest) = (printable(text), " ".repeat(column), " ".repeat(indent));
        let options = wrapping_at(WIDTH).initial_indent(&first).subsequent_indent(&rest);
        for (index, line) in self.wrapped(&text, options).iter().filter(|line| !line.is_empty()).enumerate() {
            // A long path gives up its indentation before it runs over the edge.
            let room = WIDTH.saturating_sub(display_width(line.trim_start())).max(2);
            self.indent(if index > 0 { indent.min(room) } else { 0 }).put(style, line.trim_start()).end();
        }
        if text.is_empty() { self.end() } else { self }
    }

    fn wrapped(&self, text: &str, options: textwrap::Options) -> Vec<String> {
        let wrap = |text: &str| textwrap::wrap(text, &options).into_iter().map(String::from).collect::<Vec<_>>();
        if !self.is_fitted {
            return wrap(text);
        }
        let room = options.width - options.initial_indent.len().max(options.subsequent_indent.len());
        let mut lines = wrap(&text.split(' ').map(|word| elided(word, room)).collect::<Vec<_>>().join(" "));
        if lines.len() > MAX_FITTED_LINES {
            lines.truncate(MAX_FITTED_LINES);
            lines.last_mut().into_iter().for_each(|last| *last = elided(&format!("{last} …"), options.width));
        }
        lines
    }

    /// Adds a heading and a table, or nothing if there are no rows.
    pub fn titled_table(&mut self, title: impl AsRef<str>, rows: impl IntoIterator<Item = Vec<Cell>>) {
        let mut rows = rows.into_iter().peekable();
        if rows.peek().is_some() {
            self.heading(title).table(rows);
        }
    }

    /// Aligns the rows. A last cell that is too long wraps within its column.
    pub fn table(&mut self, rows: impl IntoIterator<Item = Vec<Cell>>) -> &mut Self {
        let rows = Vec::from_iter(rows);
        let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
        let width_of =
            |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| display_width(&cell.text)).max();
        let widths: Vec<usize> = (0..columns).filter_map(width_of).collect();
        let filled = |(_, width): &(&Cell, &usize)| **width > 0;
        let wrap_row = |row: &Vec<Cell>| {
            let (mut cells, mut column) = (Vec::new(), TABLE_INDENT);
            for (index, (cell, width)) in row.iter().zip(&widths).enumerate().filter(|(_, it)| filled(it)) {
                let wraps = index + 1 == row.len() && !cell.is_right;
                let room = if wraps { WIDTH.saturating_sub(column).max(NARROWEST_CELL) } else { usize::MAX };
                let options = wrapping_at(room).subsequent_indent(if index == 0 { "  " } else { "" });
                cells.push((cell.style, cell.is_right, self.wrapped(&cell.text, options)));
                column += width + 2;
            }
            cells
        };
        let rows: Vec<_> = rows.iter().map(wrap_row).collect();
        let lines_in = |column: usize| rows.iter().filter_map(move |row| row.get(column)).flat_map(|(.., lines)| lines);
        let widths = Vec::from_iter((0..columns).filter_map(|at| lines_in(at).map(|line| display_width(line)).max()));
        for row in &rows {
            for line in 0..row.iter().map(|(.., lines)| lines.len()).max().unwrap_or(0) {
                self.indent(TABLE_INDENT);
                for ((style, is_right, lines), width) in row.iter().zip(&widths) {
                    let text = lines.get(line).map_or("", String::as_str);
                    let padding = width - display_width(text);
                    let before = if *is_right { padding } else { 0 };
                    self.indent(before).put(*style, text).indent(padding - before + 2);
                }
                self.end();
            }
        }
        self
    }
}

/// Shortens text to `room` columns. It keeps the end, which is the most useful part of a path.
pub fn elided(text: &str, room: usize) -> String {
    if display_width(text) <= room {
        return text.to_owned();
    }
    let fitting = |characters: &mut dyn Iterator<Item = char>, room: usize| {
        let mut width = 0;
        let fits = |character: &char| {
            width += display_width(character.encode_utf8(&mut [0; 4]));
            width <= room
        };
        characters.take_while(fits).map(char::len_utf8).sum::<usize>()
    };
    let (start, end) = (fitting(&mut text.chars(), room / 3), fitting(&mut text.chars().rev(), room - room / 3 - 1));
    format!("{}…{}", &text[..start], &text[text.len() - end..])
}

/// Returns options that wrap only at spaces, so that paths stay whole.
fn wrapping_at<'a>(width: usize) -> textwrap::Options<'a> {
    let options = textwrap::Options::new(width).break_words(false);
    options.word_separator(textwrap::WordSeparator::AsciiSpace).word_splitter(textwrap::WordSplitter::NoHyphenation)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_align_wide_letters_and_wrap_the_last_cell() {
        let row = |name, number, note: &str| vec![left(PLAIN, name), right(PLAIN, number), left(PLAIN, note)];
        let rows = [row("日本", "1", ""), row("a", "100", &"word ".repeat(15))];
        let expected = format!("  日本    1\n  a     100  {}\n             word word\n", "word ".repeat(13).trim_end());
        assert_eq!(Page::written(false, |page| _ = page.table(rows)), expected);
    }
}
