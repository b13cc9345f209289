//! Finds `any` and casts in the JSDoc of JavaScript files.

use oxc_ast::ast::{Comment, Expression, ParenthesizedExpression};
use oxc_span::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assertion::{AssertedType, Assertion, reads_external_data};
use super::cursor::Cursor;
use super::node::{Listener, Node};
use crate::support::words::{is_in_word, is_listed};

const TYPED_TAGS: &str = "type param arg argument returns return typedef property prop template this satisfies enum \
                          extends augments implements";

/// A tag's `{…}`, without the braces.
struct TypeExpression<'a> {
    tag: &'a str,
    span: Span,
}

#[derive(Default)]
pub struct JsDoc<'a> {
    types: Vec<TypeExpression<'a>>,
    /// The type of each `@type` cast, keyed by the offset of the parenthesis that follows it.
    casts: FxHashMap<u32, Span>,
    /// The start offsets of the types that were already reported as part of a cast.
    claimed: FxHashSet<u32>,
}

impl<'a> JsDoc<'a> {
    pub fn read(cursor: &mut Cursor<'a>, comments: &[Comment]) -> Self {
        let mut docs = Self::default();
        for comment in comments.iter().map(|comment| comment.span) {
            let written = cursor.source(comment);
            if !written.starts_with("/**") {
                continue;
            }
            let first = docs.types.len();
            docs.types.extend(type_expressions(written, comment.start));
            let after = cursor.text[comment.end as usize..].trim_start();
            if let Some(cast) =
                docs.types[first..].iter().find(|found| found.tag == "type").filter(|_| after.starts_with('('))
            {
                docs.casts.insert((cursor.text.len() - after.len()) as u32, cast.span);
            }
            for (at, _) in written.match_indices("import") {
                let rest = &written[at + "import".len()..];
                let is_import = rest.starts_with('(') || written[..at].ends_with('@');
                if let Some(specifier) = is_import.then(|| rest.split(['"', '\'']).nth(1)).flatten() {
                    cursor.import(&specifier[..specifier.floor_char_boundary(500)]);
                }
            }
        }
        docs
    }

    /// Returns the cast, if a `@type` comment precedes these parentheses.
    pub fn cast(&mut self, cursor: &Cursor<'a>, parentheses: &ParenthesizedExpression) -> Option<Assertion<'a>> {
        let target = *self.casts.get(&parentheses.span.start)?;
        if !self.claimed.insert(target.start) {
            return None;
        }
        let mut operand = &parentheses.expression;
        let mut inner = None;
        while let (Expression::ParenthesizedExpression(nested), None) = (operand, inner) {
            (inner, operand) = (self.casts.get(&nested.span.start).copied(), &nested.expression);
        }
        let asserted = |span: Span| AssertedType::of_text(cursor.source(span));
        let cast = Assertion {
            start: target.start,
            highlight: target,
            operand: cursor.source(parentheses.span),
            target: cursor.source(target),
            asserted: asserted(target),
            inner: inner.map(asserted),
            reads_external_data: inner.is_none() && reads_external_data(operand),
        };
        self.claimed.extend(inner.filter(|_| cast.is_double()).map(|span| span.start));
        Some(cast)
    }

    /// Emits each `any` in the comments. Call it after the walk, when the casts are known.
    pub fn emit_anys(&self, cursor: &mut Cursor<'a>, listener: &mut impl Listener) {
        for found in &self.types {
            let written = cursor.source(found.span);
            if self.claimed.contains(&found.span.start) && AssertedType::of_text(written) == AssertedType::Any {
                continue;
            }

            let named = cursor.text[found.span.start as usize..].trim_start_matches('{');
            let named = named[..named.floor_char_boundary(200)].lines().next().unwrap_or_default();
            for (at, length) in anys(written) {
                let span = Span::sized(found.span.start + at as u32, length as u32);
                cursor.scopes.move_to(span.start);
                listener.on_node(Node::Any { span, is_constraint: found.tag == "template", label: named }, cursor);
            }
        }
    }
}

fn type_expressions(comment: &str, offset: u32) -> Vec<TypeExpression<'_>> {
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(next) = comment[at..].find('@') {
        let opens_tag = comment[..at + next].ends_with(|c: char| c.is_whitespace() || c == '*');
        at += next + 1;
        let tag = comment[at..].split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
        if !opens_tag || !is_listed(tag, TYPED_TAGS) {
            continue;
        }
        // `@param name {type}` is as valid as `@param {type} name`.
        let mut rest = comment[at + tag.len()..].trim_start();
        if matches!(tag, "param" | "arg" | "argument" | "property" | "prop") {
            rest =
                rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_$.[]".contains(c)).trim_start_matches(' ');
        }
        let Some(body) = rest.strip_prefix('{').filter(|body| !body.starts_with('@')) else { continue };
        let mut depth = 1;
        let closes = |c: char| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        };
        let Some(length) = body.find(closes) else { break };
        at = comment.len() - body.len();
        found.push(TypeExpression { tag, span: Span::sized(offset + at as u32, length as u32) });
        at += length;
    }
    found
}

/// Returns the offset and length of each `any` in a type, including the `*` and `?` that mean the same.
fn anys(written: &str) -> Vec<(usize, usize)> {
    let mut found = Vec::new();
    let (mut quote, mut line_is_blank) = (None, false);
    for (at, character) in written.char_indices() {
        let (before, rest) = (&written[..at], &written[at..]);
        match (quote, character) {
            (Some(open), _) => quote = quote.filter(|_| character != open),
            (None, '"' | '\'' | '`') => quote = Some(character),
            (None, '*') if !line_is_blank => found.push((at, 1)),
            (None, '?') if written.trim() == "?" => found.push((at, 1)),
            (None, 'a') if rest.starts_with("any") => {
                let is_member = before.ends_with('.') && !before.ends_with("...");
                let is_key =
                    rest[3..].trim_start_matches([' ', '?']).starts_with(':') && !before.trim_end().ends_with('?');
                if !before.ends_with(is_in_word) && !rest[3..].starts_with(is_in_word) && !is_member && !is_key {
                    found.push((at, 3));
                }
            }
            _ => {}
        }
        line_is_blank = matches!(character, '\n' | '\r') || (line_is_blank && character.is_whitespace());
    }
    found
}
