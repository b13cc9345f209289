//! The next steps, each a command that can be pasted.

use textwrap::core::display_width;

use super::super::page::{COMMAND, DIM, PLAIN, Page, WIDTH};
use crate::report::content::phrases::NextStep;
use crate::support::words::printable;

/// Titles start in this column, beside their commands or below the longer ones.
const TITLE_COLUMN: usize = 30;

pub fn write(page: &mut Page, steps: &[NextStep]) {
    if !steps.is_empty() {
        page.heading("Next steps");
    }
    for NextStep { title, command, gain, .. } in steps {
        let mut column = write_command(page.indent(2), 2, command);
        if column + 2 > TITLE_COLUMN {
            page.end();
            column = 0;
        }
        let title = gain.as_ref().map_or_else(|| title.clone(), |gain| format!("{title} ({gain})"));
        page.indent(TITLE_COLUMN - column).flow(TITLE_COLUMN, TITLE_COLUMN, PLAIN, &title);
    }
}

pub fn write_in_full(page: &mut Page, command: &str) {
    const LABEL: &str = "To see everything: ";
    write_command(page.put(DIM, LABEL), LABEL.len(), command);
    page.end();
}

/// Writes a command, and returns the column in which it ends.
fn write_command(page: &mut Page, column: usize, command: &str) -> usize {
    let command = printable(command);
    let lines = if page.is_fitted { continued(&command, column) } else { vec![command.into_owned()] };
    for (index, line) in lines.iter().enumerate() {
        if index > 0 {
            page.end();
        }
        page.put(COMMAND, line);
    }
    lines.last().map_or(0, |last| display_width(last)) + if lines.len() == 1 { column } else { 0 }
}

/// Breaks a command as a shell allows: between words where it can, and else within one, outside its quotes.
fn continued(command: &str, column: usize) -> Vec<String> {
    /// Room for a closing quote and the backslash, after a character that may be double-width.
    const RESERVE: usize = 4;
    let (mut lines, mut line, mut used) = (Vec::new(), String::new(), column);
    let (mut is_quoted, mut is_escaped) = (false, false);
    for (at, character) in command.char_indices() {
        let rest = &command[at..];
        let word = display_width(rest.split(' ').next().unwrap_or(rest));
        let overflows = |width: usize, from: usize| from + width + RESERVE > WIDTH;
        let starts_word = line.ends_with(' ') && !is_quoted;
        let must_break = used + display_width(rest) > WIDTH && !is_escaped;
        if must_break && starts_word && overflows(word, used) && !overflows(word, 4) {
            lines.push(std::mem::replace(&mut line, "    ".to_owned()) + "\\");
            used = 4;
        } else if must_break && overflows(0, used) {
            let quote = if is_quoted { "'" } else { "" };
            lines.push(std::mem::replace(&mut line, quote.to_owned()) + quote + "\\");
            used = quote.len();
        }
        is_quoted ^= character == '\'' && !is_escaped;
        is_escaped = character == '\\' && !is_quoted && !is_escaped;
        used += display_width(character.encode_utf8(&mut [0; 4]));
        line.push(character);
    }
    lines.push(line);
    lines
}

#[test]
fn a_broken_command_means_the_same_to_a_shell() {
    for length in (0..200).step_by(3) {
        for piece in ["a/", "é 日", "it's "] {
            let argument: String = piece.chars().cycle().take(length).collect();
            let lines = continued(&format!("printf %s {} end", crate::support::words::shell_word(&argument)), 2);
            assert!(lines.iter().all(|line| display_width(line) <= WIDTH), "{lines:?}");
            let output = std::process::Command::new("sh").args(["-c", &lines.join("\n")]).output().unwrap();
            assert_eq!((output.status.code(), output.stdout), (Some(0), (argument + "end").into_bytes()));
        }
    }
}
