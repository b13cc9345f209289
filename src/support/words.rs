//! String helpers for messages.

use std::borrow::Cow;
use std::io;

/// Returns the known name that is most similar to `typed`.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed: String = typed.chars().take(80).flat_map(char::to_lowercase).collect();
    let scored = known.into_iter().map(|name| {
        let lower = name.to_lowercase();
        let similarity = strsim::normalized_damerau_levenshtein(&typed, &lower);
        let is_part = typed.len() >= 3 && (lower.contains(&typed) || typed.contains(&lower));
        (if is_part { similarity.max(0.5 + similarity / 4.0) } else { similarity }, name)
    });
    scored.filter(|(similarity, _)| *similarity >= 0.5).min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, name)| name)
}

/// Returns "Did you mean `x`? " if a known name is similar to `typed`, or else an empty string.
pub fn did_you_mean<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(typed, known).map(|name| format!("Did you mean `{name}`? ")).unwrap_or_default()
}

/// Formats 12345 as "12,345".
pub fn grouped(number: usize) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// Formats a change with its sign, as in "+41" or "-1,200".
pub fn difference(before: usize, after: usize) -> String {
    format!("{}{}", if after < before { '-' } else { '+' }, grouped(after.abs_diff(before)))
}

/// Formats a number with its noun, as in "1 file" or "3 hatches".
pub fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with("ch") || noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", grouped(number))
}

/// Joins the first `most` items, as in "a, b, c and 4 more".
pub fn some_of<T: AsRef<str>>(items: &[T], most: usize) -> String {
    let shown: Vec<&str> = items.iter().take(most).map(AsRef::as_ref).collect();
    match items.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {} more", shown.join(", "), grouped(rest)),
    }
}

pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().map(|first| first.to_uppercase().chain(characters).collect()).unwrap_or_default()
}

/// Finds the offsets at which `word` occurs in `text` as a whole identifier.
pub fn occurrences<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = usize> + 'a {
    let starts = memchr::memchr_iter(word.bytes().next().unwrap_or(0), text.as_bytes());
    let starts = starts.filter(move |at| text.as_bytes()[*at..].starts_with(word.as_bytes()));
    starts.filter(move |at| !text[..*at].ends_with(is_in_word) && !text[at + word.len()..].starts_with(is_in_word))
}

/// Whether a character can be a part of an identifier.
pub fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '$')
}

/// Checks whether `word` is in `list`, which is separated by whitespace.
pub fn is_listed(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// Formats an I/O error without its "(os error 13)".
pub fn io_cause(error: &io::Error) -> String {
    let text = error.to_string();
    let cause = text.split(" (os error").next().unwrap_or(&text);
    let mut characters = cause.chars();
    characters.next().map(|first| first.to_lowercase().chain(characters).collect()).unwrap_or_default()
}

/// Quotes one argument so that the user can paste it into a shell.
pub fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-./@:,+=".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// Checks for a control character, or an invisible one that reorders or breaks a line.
pub fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    text.chars()
        .map(
            |character| {
                if is_unprintable(character) { character.escape_default().collect() } else { character.to_string() }
            },
        )
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_become_visible_text() {
        assert_eq!(printable("a\u{1b}[2J\n\u{9b}\u{202e}é"), "a\\u{1b}[2J\\n\\u{9b}\\u{202e}é");
    }

    #[test]
    fn suggests_only_close_names() {
        let known = ["strict", "strictNullChecks", "noImplicitAny"];
        assert_eq!(nearest("strictnullcheck", known), Some("strictNullChecks"));
        assert_eq!(nearest("Strict", known), Some("strict"));
        assert_eq!(nearest("banana", known), None);
    }

    #[test]
    fn counts_and_lists() {
        assert_eq!(count(1_234_567, "hatch"), "1,234,567 hatches");
        assert_eq!(count(1, "file"), "1 file");
        assert_eq!(some_of(&["a", "b", "c"], 2), "a, b and 1 more");
    }

    #[test]
    fn quotes_what_a_shell_would_expand() {
        assert_eq!(shell_word("apps/web"), "apps/web");
        assert_eq!(shell_word("it's $(here)"), r"'it'\''s $(here)'");
    }
}
