//! Parses the pieces of code in markup. Each is parsed alone, so that a syntax error in one does not affect the others.

use std::ops::Range;

use oxc_allocator::Allocator;
use oxc_ast::ast::Program;
use oxc_ast_visit::VisitMut;
use oxc_span::Span;

use crate::support::words::is_in_word;
use crate::syntax::parse::{SyntaxError, last_error, parse};
use crate::syntax::{Language, limits};

#[derive(Debug)]
pub struct Fragment {
    pub(super) kind: Kind,
    pub(super) range: Range<usize>,
    /// The parts of the range that are not code, in order. The parser reads one character in place of each.
    pub(super) placeholders: Vec<(Range<usize>, char)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A list of zero or more expressions, which may be spread.
    Expression,
    Statements,
    /// An event handler, which is an expression or statements.
    Handler,
    Parameters,
    /// A function's name and parameters.
    Signature,
    TypeParameters,
    TypeArguments,
}

impl Kind {
    /// Returns the prefixes and suffixes that can make a program of such a fragment, in the order to try them.
    fn wrappers(self) -> &'static [(&'static str, &'static str)] {
        const EXPRESSION: (&str, &str) = ("[", "\n]");
        const STATEMENTS: (&str, &str) = ("async()=>{", "\n}");
        match self {
            Self::Expression => &[EXPRESSION],
            Self::Statements => &[STATEMENTS],
            Self::Handler => &[EXPRESSION, STATEMENTS],
            Self::Parameters => &[("(function(", "\n){})")],
            Self::Signature => &[("(function ", "\n{})")],
            Self::TypeParameters => &[("(function<", "\n>(){})")],
            Self::TypeArguments => &[("f<", "\n>()")],
        }
    }
}

impl Fragment {
    /// Checks whether the fragment is only a name such as `a.b`. Most are, and they cannot contain a hatch.
    pub fn is_plain(&self, text: &str) -> bool {
        let code = text[self.range.clone()].trim();
        let is_name = || code.split('.').all(|name| !name.is_empty() && name.chars().all(is_in_word));
        code.is_empty() || (self.kind != Kind::TypeArguments && is_name())
    }

    /// Parses the fragment. All spans in the result are offsets into `text`, and the wrapper's spans are empty.
    pub fn parse<'a>(&self, arena: &'a Allocator, text: &str, script: Language) -> Result<Program<'a>, SyntaxError> {
        let grammars: &[Language] =
            if script == Language::Tsx { &[Language::TypeScript, Language::Tsx] } else { &[Language::TypeScript] };
        let mut first_error = None;
        for (wrapper, grammar) in self.kind.wrappers().iter().flat_map(|it| grammars.iter().map(move |by| (it, by))) {
            let (code, mut span_map) = self.code_in(wrapper, text);
            if let Some(message) = limits::exceeded(&code) {
                return Err(SyntaxError { offset: self.range.start, message });
            }
            let mut parsed = parse(arena, arena.alloc_str(&code), *grammar);
            if !parsed.panicked {
                span_map.visit_program(&mut parsed.program);
                parsed.program.comments.iter_mut().for_each(|comment| span_map.visit_span(&mut comment.span));
                return Ok(parsed.program);
            }
            let SyntaxError { offset, message } = last_error(&parsed);
            first_error.get_or_insert(SyntaxError { offset: span_map.in_text(offset as u32) as usize, message });
        }
        Err(first_error.expect("every kind has a wrapper"))
    }

    fn code_in(&self, (before, after): &(&str, &str), text: &str) -> (String, SpanMap) {
        let (mut code, mut pieces, mut from) = (String::from(*before), Vec::new(), self.range.start);
        let placeholders =
            self.placeholders.iter().map(|(placeholder, replacement)| (placeholder.clone(), Some(*replacement)));
        for (placeholder, replacement) in placeholders.chain([(self.range.end..self.range.end, None)]) {
            pieces.push((code.len() as u32, Span::new(from as u32, placeholder.start as u32)));
            code.push_str(&text[from..placeholder.start]);
            code.extend(replacement);
            from = placeholder.end;
        }
        (code + after, SpanMap(pieces))
    }
}

/// Maps offsets in the parsed code back to the file. Each entry is an offset in the code and the span that was copied
/// there.
struct SpanMap(Vec<(u32, Span)>);

impl SpanMap {
    fn in_text(&self, offset: u32) -> u32 {
        let (start, piece) = self.0[self.0.partition_point(|(start, _)| *start <= offset).saturating_sub(1)];
        (piece.start + offset.saturating_sub(start)).min(piece.end)
    }
}

impl VisitMut<'_> for SpanMap {
    fn visit_span(&mut self, span: &mut Span) {
        *span = Span::new(self.in_text(span.start), self.in_text(span.end));
    }
}
