//! JSON that is safe to print.

use serde::Serialize;

use crate::support::words::is_unprintable;

/// Renders a document. It also escapes the control characters that JSON would allow.
pub fn render(document: &impl Serialize) -> String {
    let text = serde_json::to_string_pretty(document).unwrap_or_default() + "\n";
    let needs_escape = |character: char| character != '\n' && is_unprintable(character);
    if (text.is_ascii() && !text.contains('\x7f')) || !text.contains(needs_escape) {
        return text;
    }
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if needs_escape(character) {
            escaped += &format!("\\u{:04x}", u32::from(character))
        } else {
            escaped.push(character)
        }
    }
    escaped
}
