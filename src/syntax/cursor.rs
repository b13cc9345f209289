//! Where a walk stands, and what it has gathered so far.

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
    /// Has only the fields of classes, unless the listener wants declarations.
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

    /// The declarations around it, such as `Cart.total`.
    pub fn scope(&mut self) -> Arc<str> {
        self.scopes.current_full_name()
    }

    /// The innermost of those.
    pub fn scope_name(&self) -> &'a str {
        self.scopes.current_name()
    }

    /// Inside `declare module` and the like, which describe the code of others.
    pub fn is_ambient(&self) -> bool {
        self.ambient_depth > 0
    }

    pub fn simple_types(&mut self) -> simple_type::Reader<'_, 'a> {
        simple_type::Reader { binder: &mut self.binder, text: self.text, lines: self.lines }
    }

    /// Returns the import's index.
    pub(super) fn import(&mut self, specifier: &str) -> u32 {
        self.summary.imports.push(specifier.into());
        self.summary.imports.len() as u32 - 1
    }
}
