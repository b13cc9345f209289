//! A minimal JavaScript lexer, which finds where an expression in markup ends.

use std::ops::Range;

use crate::support::words::{is_in_word, is_listed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Word,
    /// A bracket, or a piece of a template literal that ends in `${`.
    Open,
    Close,
    /// The `<` of an element, in a position where a value is expected.
    Element,
    /// An unterminated literal or a closing tag, neither of which can be part of an expression.
    Broken,
    Other,
}

pub struct Tokens<'t> {
    text: &'t str,
    pub at: usize,
    /// The stack of open brackets. An entry is true for the `${` of a template literal.
    brackets: Vec<bool>,
    /// Whether the last token ended a value. If so, `/` is a division and `<` is a comparison.
    pub is_after_value: bool,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str, at: usize) -> Self {
        Self { text, at, brackets: Vec::new(), is_after_value: false }
    }

    pub fn depth(&self) -> usize {
        self.brackets.len()
    }

    /// Moves past the `end` of a literal that may not span lines.
    fn line_literal(&mut self, end: u8) -> Token {
        let (bytes, mut in_class) = (self.text.as_bytes(), false);
        while let Some(&byte) = bytes.get(self.at).filter(|byte| **byte != b'\n') {
            self.at += 1;
            match byte {
                b'\\' => self.at += 1 + usize::from(bytes[self.at..].starts_with(b"\r\n")),
                b'[' | b']' if end == b'/' => in_class = byte == b'[',
                _ if byte == end && !in_class => return Token::Other,
                _ => {}
            }
        }
        Token::Broken
    }

    fn template_text(&mut self) -> Token {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(self.at) {
            self.at += 1;
            match byte {
                b'\\' => self.at += 1,
                b'`' => return Token::Other,
                b'$' if bytes.get(self.at) == Some(&b'{') => {
                    self.at += 1;
                    self.brackets.push(true);
                    return Token::Open;
                }
                _ => {}
            }
        }
        Token::Broken
    }

    /// Skips whitespace and comments. It returns false if a comment is not closed.
    fn skip_trivia(&mut self) -> bool {
        loop {
            let rest = self.text[self.at..].trim_start();
            let length = match rest.as_bytes() {
                [b'/', b'/', ..] => Some(rest.find('\n').unwrap_or(rest.len())),
                [b'/', b'*', ..] => rest[2..].find("*/").map(|end| end + 4),
                _ => Some(0),
            };
            self.at = self.text.len() - rest.len() + length.unwrap_or(rest.len());
            if length.is_none_or(|length| length == 0) {
                return length.is_some();
            }
        }
    }
}

impl Iterator for Tokens<'_> {
    type Item = (Token, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        if !self.skip_trivia() {
            return Some((Token::Broken, self.at..self.at));
        }
        let (start, rest, was_value) = (self.at, &self.text[self.at..], self.is_after_value);
        let first = rest.chars().next()?;
        self.at += first.len_utf8();
        let (token, is_value) = match rest.as_bytes() {
            [quote @ (b'"' | b'\''), ..] => (self.line_literal(*quote), true),
            [b'/', ..] if !was_value => (self.line_literal(b'/'), true),
            [b'`', ..] => (self.template_text(), true),
            [b'(' | b'[' | b'{', ..] => (Token::Open, false),
            [b')' | b']' | b'}', ..] if self.brackets.pop() == Some(true) => (self.template_text(), true),
            [b')' | b']' | b'}', ..] => (Token::Close, true),
            [b'<', b'/', ..] => (Token::Broken, false),
            [b'<', ..] if !was_value && opens_element(rest) => (Token::Element, false),
            [b'!', ..] => (Token::Other, was_value),
            [b'+', b'+', ..] | [b'-', b'-', ..] | [b'<', b'<', ..] => {
                self.at += 1;
                (Token::Other, was_value && first != '<')
            }
            _ if is_in_word(first) => {
                self.at = start + rest.find(|character| !is_in_word(character)).unwrap_or(rest.len());
                let is_keyword =
                    is_listed(&self.text[start..self.at], BEFORE_VALUES) && !self.text[..start].ends_with('.');
                (Token::Word, !is_keyword)
            }
            _ => (Token::Other, false),
        };
        if matches!(first, '(' | '[' | '{') {
            self.brackets.push(false);
        }
        self.at = self.text.ceil_char_boundary(self.at.min(self.text.len()));
        self.is_after_value = is_value && token != Token::Open;
        Some((token, start..self.at))
    }
}

const BEFORE_VALUES: &str = "return typeof case in else void await yield throw";

/// Checks whether `text` starts an element, and not an arrow's type parameters such as `<T,>` or `<T extends U>`.
pub fn opens_element(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('<') else { return false };
    let after_name = rest.trim_start_matches(is_in_word);
    rest.starts_with('>')
        || rest.starts_with("!--")
        || (rest.starts_with(char::is_alphabetic)
            && !after_name.starts_with(',')
            && !after_name.starts_with(" extends "))
}
