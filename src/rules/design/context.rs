//! The context that a type-design rule gets during the walk.

use std::any::Any;

use oxc_ast::ast::TSType;
use oxc_span::Span;

use super::facts::{Design, Note, Query, Question};
use crate::rules::advice::Definition;
use crate::syntax::Cursor;
use crate::syntax::simple_type::SimpleType;

pub struct Context<'c, 'a> {
    pub cursor: &'c mut Cursor<'a>,
    pub design: &'c mut Design,
}

impl<'a> Context<'_, 'a> {
    /// Returns source text for a message, shortened and on one line.
    pub fn quote(&self, span: Span) -> String {
        let source = self.cursor.source(span);
        let kept = &source[..source.floor_char_boundary(100)];
        kept.split_whitespace().collect::<Vec<_>>().join(" ") + if kept.len() < source.len() { "…" } else { "" }
    }

    pub fn note(&mut self, rule: &'static Definition, span: Span, problem: String, remedy: impl Into<String>) {
        self.design.notes.push(Note { rule, position: self.cursor.position(span), problem, remedy: remedy.into() });
    }

    pub fn remember(&mut self, fact: impl Any + Send + Sync) {
        self.design.facts.push(Box::new(fact));
    }

    /// Asks a question about a type, to be answered after all files are scanned. The review gets `subject` with the
    /// answer.
    pub fn ask(&mut self, simple_type: SimpleType, query: Query, span: Span, subject: impl Any + Send + Sync) {
        if !matches!(simple_type, SimpleType::Other) {
            let position = self.cursor.position(span);
            self.design.questions.push(Question { simple_type, query, position, subject: Box::new(subject) });
        }
    }

    pub fn ask_type(
        &mut self,
        written: &TSType<'a>,
        member: Option<&str>,
        span: Span,
        subject: impl Any + Send + Sync,
    ) {
        let simple_type = SimpleType::of(written, &mut self.cursor.simple_types());
        self.ask(simple_type, Query::Type { member: member.map(Into::into) }, span, subject);
    }
}
