//! Reads tags and their attributes.

use std::ops::Range;

use super::scan::Scan;
use crate::support::words::is_listed;

/// A function that reads the `{…}` at an offset, and returns the offset at which to continue.
type Braces = fn(&mut Scan, usize) -> usize;

/// The readers for the positions in a tag where a framework allows code.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub braces: Option<Braces>,
    pub braces_in_quotes: Option<Braces>,
    /// The reader for a value in backticks.
    pub template: Option<Braces>,
}

impl Dialect {
    pub const PLAIN: Self = Self { braces: None, braces_in_quotes: None, template: None };
}

pub struct Tag<'t> {
    pub name: &'t str,
    pub range: Range<usize>,
    pub attributes: Vec<Attribute<'t>>,
    pub closes_itself: bool,
}

pub struct Attribute<'t> {
    pub name: &'t str,
    pub start: usize,
    /// The range of the value, without its quotes.
    pub value: Range<usize>,
}

impl<'t> Tag<'t> {
    /// Reads the tag at `start`. It returns `None` if the `<` is plain text, or if the tag never ends.
    pub fn read(scan: &mut Scan<'t>, start: usize, dialect: Dialect) -> Option<Self> {
        let text = scan.text;
        if !text[start + 1..].starts_with(char::is_alphabetic) {
            return None;
        }
        let name = name_at(text, start + 1);
        let mut attributes: Vec<Attribute> = Vec::new();
        let mut at = start + 1 + name.len();
        while !scan.is_over_budget() {
            at = skip_blanks(text, at);
            at = match (&text.as_bytes()[at..], dialect.braces) {
                ([], _) => break,
                ([b'>', ..], _) => return Some(Self { name, range: start..at + 1, attributes, closes_itself: false }),
                ([b'/', b'>', ..], _) => {
                    return Some(Self { name, range: start..at + 2, attributes, closes_itself: true });
                }
                ([b'{', ..], Some(braces)) => braces(scan, at),
                ([b'/', b'/', ..], Some(_)) => text[at..].find('\n').map_or(text.len(), |end| at + end),
                ([b'/', b'*', ..], Some(_)) => scan.find_closer(at, "/*", "*/").unwrap_or(at) + 2,
                ([b'/', ..], _) => at + 1,
                ([b'=', ..], _) => {
                    let (value, end) = value_at(scan, skip_blanks(text, at + 1), dialect);
                    if let Some(attribute) = attributes.last_mut() {
                        attribute.value = value;
                    }
                    end
                }
                _ => {
                    let name = name_at(text, at);
                    attributes.push(Attribute { name, start: at, value: at..at });
                    at + name.len()
                }
            };
        }
        scan.unclosed(&format!("<{name}"), start..at);
        None
    }

    pub fn value_of(&self, name: &str) -> Option<Range<usize>> {
        self.attributes.iter().find(|attribute| attribute.name == name).map(|attribute| attribute.value.clone())
    }

    /// Checks whether a `<template>` has a `lang` other than HTML.
    pub fn is_in_other_language(&self, text: &str) -> bool {
        self.value_of("lang").is_some_and(|lang| !matches!(&text[lang], "html" | ""))
    }

    /// Checks whether the element can have a closing tag.
    pub fn opens(&self) -> bool {
        !self.closes_itself
            && !is_listed(self.name, "area base br col embed hr img input link meta param source track wbr")
    }
}

/// Returns the name of the tag or the attribute at `start`.
pub fn name_at(text: &str, start: usize) -> &str {
    let end = text.as_bytes()[start..].iter().position(|byte| byte.is_ascii_whitespace() || b">/=".contains(byte));
    &text[start..end.map_or(text.len(), |end| start + end)]
}

/// Returns the name in the `</name>` at `start`, and the offset after the tag.
pub fn closing_at(text: &str, start: usize) -> (&str, usize) {
    let name = name_at(text, start + 2);
    let end = skip_blanks(text, start + 2 + name.len());
    (name, end + usize::from(text[end..].starts_with('>')))
}

pub fn skip_blanks(text: &str, from: usize) -> usize {
    text.len() - text[from..].trim_ascii_start().len()
}

/// Returns an attribute's value and the offset after it. A value may contain `>`, as in `generic="T extends Array<U>"`.
fn value_at(scan: &mut Scan, start: usize, dialect: Dialect) -> (Range<usize>, usize) {
    let (text, mut at) = (scan.text, start);
    match (text.as_bytes().get(start), dialect.template) {
        (Some(&quote @ (b'"' | b'\'')), _) => {
            at += 1;
            while let Some(found) = scan.next_of(at, [quote, quote, b'{']) {
                if text.as_bytes()[found] == quote {
                    return (start + 1..found, found + 1);
                }
                at = dialect.braces_in_quotes.map_or(found + 1, |braces| braces(scan, found));
            }
            scan.unclosed(&text[start..=start], start..text.len());
            (at..at, at)
        }
        (Some(b'`'), Some(template)) => (start..start, template(scan, start)),
        _ => loop {
            at = match (&text.as_bytes()[at..], dialect.braces) {
                ([b'{', ..], Some(braces)) if !scan.is_over_budget() => braces(scan, at),
                ([] | [b'>', ..], _) | ([b'/', b'>', ..], Some(_)) => return (start..at, at),
                ([byte, ..], _) if byte.is_ascii_whitespace() => return (start..at, at),
                _ => at + 1,
            };
        },
    }
}

/// The stack of open elements, with the innermost last.
#[derive(Default)]
pub struct OpenElements<'t>(Vec<(&'t str, usize)>);

impl<'t> OpenElements<'t> {
    /// The number of open elements that a closing tag is compared with, so that many stray tags stay cheap.
    const MAX_SEARCHED: usize = 64;

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn push(&mut self, name: &'t str, start: usize) {
        self.0.push((name, start));
    }

    pub fn close(&mut self, name: &str) {
        if let Some(depth) = self.0.iter().rev().take(Self::MAX_SEARCHED).position(|open| open.0 == name) {
            self.0.truncate(self.0.len() - depth - 1);
        }
    }

    /// Records an error if an element is still open. Call it at the end of the file.
    pub fn report(&self, scan: &mut Scan) {
        if let Some(&(name, start)) = self.0.first() {
            scan.unclosed(&scan.text[start..start + 1 + name.len()], start..start);
        }
    }
}
