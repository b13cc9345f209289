//! The state of a walk, which rules can read at each node.

use std::sync::Arc;

use oxc_span::Span;

use super::names::Binder;
use super::scopes::Scopes;
use super::simple_type;
use super::summary::Summary;
use super::values::Values;
use crate::tree::lines::{Lines, Position, Range};

pub struct Cursor<'a> {
    pub text: &'a str,
    pub lines: &'a Lines<'a>,
    pub binder: Binder<'a>,
    /// The values in scope. Unless the listener wants declarations, it has only the fields of classes.
    pub values: Values<'a>,
    pub(super) scopes: Scopes<'a>,
    pub(super) summary: Summary,
    pub(super) ambient_depth: u32,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, lines: &'a Lines<'a>) -> Self {
        let summary = Summary { lines: lines.count(), ..Summary::default() };
        let (binder, values, scopes) = (Binder::new(), Values::default(), Scopes::new());
        Self { text, lines, binder, values, scopes, summary, ambient_depth: 0 }
    }

    pub fn source(&self, span: Span) -> &'a str {
        self.text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    pub fn position(&self, span: Span) -> Position {
        self.lines.position(span.start as usize)
    }

    pub fn range(&self, span: Span) -> Range {
        self.lines.range(span.start as usize, span.end as usize)
    }

    /// Returns the full name of the enclosing declarations, such as `Cart.total`.
    pub fn scope(&mut self) -> Arc<str> {
        self.scopes.current_full_name()
    }

    /// Returns the name of the innermost enclosing declaration.
    pub fn scope_name(&self) -> &'a str {
        self.scopes.current_name()
    }

    /// Checks whether the walk is inside `declare module` or the like, which describes other people's code.
    pub fn is_ambient(&self) -> bool {
        self.ambient_depth > 0
    }

    pub fn simple_types(&mut self) -> simple_type::Reader<'_, 'a> {
        simple_type::Reader { binder: &mut self.binder, text: self.text, lines: self.lines }
    }

    /// Records an import, and returns its index.
    pub(super) fn import(&mut self, specifier: &str) -> u32 {
        self.summary.imports.push(specifier.into());
        self.summary.imports.len() as u32 - 1
    }
}
