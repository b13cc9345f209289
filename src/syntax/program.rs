//! Builds one syntax tree for a whole file, including the code in a component's markup.

use oxc_allocator::Allocator;
use oxc_ast::ast::Program;
use oxc_span::GetSpan;

use super::component::Layout;
use super::parse::{SyntaxError, last_error, parse};
use super::{Language, ScanError, limits};
use crate::tree::lines::Lines;

/// Parses a file within the usual limits, and runs `work` on it. All spans are offsets into `text`. It fails on any
/// syntax error.
///
/// Each fragment of markup becomes one statement, in which its code is wrapped in an array or a function.
pub fn with_program<T>(text: &str, language: Language, mut work: impl FnMut(&Program) -> T) -> Result<T, ScanError> {
    let layout = Layout::of(text, language);
    let isolated = language.is_component().then(|| layout.isolate(text));
    let code = isolated.as_deref().unwrap_or(text);
    if let Some(limit) = limits::exceeded(code) {
        return Err(ScanError::Refused(limit));
    }
    let attempt = || {
        let arena = Allocator::default();
        let mut parsed = parse(&arena, code, layout.language.unwrap_or(Language::TypeScript));
        let syntax_error = if parsed.panicked {
            Some(last_error(&parsed))
        } else {
            add_markup(&mut parsed.program, &arena, text, &layout, Wanted::All)
        };
        syntax_error.map_or_else(
            || Ok(work(&parsed.program)),
            |syntax_error| Err(to_scan_error(syntax_error, &Lines::new(text))),
        )
    };
    limits::with_stack_for(text.len(), attempt).unwrap_or_else(|panic| Err(ScanError::Crashed(panic)))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    All,
    /// All fragments except those that are only a name, which saves parsing them.
    WhatMayHoldHatches,
}

/// Adds the markup's fragments to `program`, and returns the first error. Fragments that parse are added even then.
pub(super) fn add_markup<'a>(
    program: &mut Program<'a>,
    arena: &'a Allocator,
    text: &'a str,
    layout: &Layout,
    wanted: Wanted,
) -> Option<SyntaxError> {
    let mut syntax_error = layout.syntax_error.clone();
    let statements_before = program.body.len();
    program.source_text = text;
    for fragment in layout.fragments.iter().filter(|it| wanted == Wanted::All || !it.is_plain(text)) {
        match fragment.parse(arena, text, layout.language.unwrap_or(Language::TypeScript)) {
            Ok(parsed) => {
                program.body.extend(parsed.body);
                program.comments.extend(parsed.comments);
            }
            // Markup allows a reserved word as a name, as in `{class}`.
            Err(_) if fragment.is_plain(text) => {}
            Err(found) => syntax_error = syntax_error.filter(|known| known.offset <= found.offset).or(Some(found)),
        }
    }
    if program.body.len() > statements_before {
        program.body.sort_by_key(|statement| statement.span().start);
        program.comments.sort_by_key(|comment| comment.span.start);
    }
    syntax_error
}

pub(super) fn to_scan_error(SyntaxError { offset, message }: SyntaxError, lines: &Lines) -> ScanError {
    ScanError::Syntax { line: lines.line(offset).min(lines.count().max(1)), message }
}
