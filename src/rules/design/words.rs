//! Splits identifiers into words.

/// Splits a name before its last word.
pub fn split_last_word(name: &str) -> (&str, &str) {
    let bytes = name.as_bytes();
    let starts_word =
        |at: &usize| bytes[at - 1] == b'_' || (bytes[*at].is_ascii_uppercase() && !bytes[at - 1].is_ascii_uppercase());
    name.split_at((1..bytes.len()).rev().find(starts_word).unwrap_or(0))
}
