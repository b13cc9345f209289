//! Turns a file's bytes into its summary. It decodes them, finds the scripts, and parses and walks those once.

use std::cell::RefCell;

use compact_str::CompactString;
use oxc_allocator::Allocator;
use oxc_span::Span;

use super::comments::{self, Comment};
use super::component::Layout;
use super::cursor::Cursor;
use super::language::Language;
use super::node::{Listener, Node};
use super::outline::Outline;
use super::parse::{SyntaxError, detect_non_source, last_error, parse};
use super::program::{Wanted, add_markup, to_scan_error};
use super::summary::{Part, ScanError, Script, Summary};
use super::{fallback, header, limits, walk};
use crate::tree::lines::{Lines, Position};
use crate::tree::text;

/// The arena's initial size. Untouched pages cost nothing, whereas a growing arena keeps all its smaller chunks.
const FIRST_ARENA_BYTES: usize = 8 << 20;
/// The largest arena that is kept for the next file. A larger one is freed.
const MAX_KEPT_ARENA_BYTES: usize = 32 << 20;

thread_local! {
    static ARENA: RefCell<Allocator> = RefCell::new(Allocator::with_capacity(FIRST_ARENA_BYTES));
}

/// Reads only the header and the line count, which is enough to tell whether a JavaScript file is checked.
pub fn read_header(bytes: &[u8]) -> Summary {
    let text = text::decode(bytes);
    let (header, lines) = (header::read(&text, 0..text.len()).0, Lines::new(&text).count());
    Summary { header, lines, script: Script::JavaScript, ..Summary::default() }
}

/// Parses and walks a file. `listener_for` gets the language of its script. The listener is returned unless the file
/// was refused.
pub fn read<L: Listener>(
    bytes: &[u8],
    language: Language,
    has_outline: bool,
    listener_for: impl Fn(Language) -> L,
) -> (Summary, Option<L>) {
    let text = text::decode(bytes);
    let layout = Layout::of(&text, language);
    let isolated = language.is_component().then(|| layout.isolate(&text));
    let code = isolated.as_deref().unwrap_or(&text);
    let file = File { text: &text, code, layout: &layout, extension: language, has_outline };
    let attempt = || {
        let mut listener = listener_for(file.language());
        with_arena(|arena| file.parse_and_walk(arena, &mut listener)).map(|summary| (summary, Some(listener)))
    };
    let outcome = match limits::exceeded(file.code) {
        Some(limit) => Err(detect_non_source(file.code)
            .unwrap_or(ScanError::Refused(format!("{limit}; simplify it, or ignore it in tsharden.json")))),
        None => limits::with_stack_for(text.len(), attempt).unwrap_or_else(|panic| Err(ScanError::Crashed(panic))),
    };
    let (mut summary, listener) = outcome.unwrap_or_else(|error| (Summary::failed(error), None));
    summary.script = match layout.language {
        None => Script::None,
        Some(Language::JavaScript) => Script::JavaScript,
        Some(_) => Script::TypeScript,
    };
    summary.header.is_generated |= language.is_component() && header::markup_says_generated(&text);
    (summary, listener)
}

fn with_arena<T>(work: impl FnOnce(&Allocator) -> T) -> T {
    ARENA.with_borrow_mut(|arena| {
        arena.reset();
        let result = work(arena);
        if arena.capacity() > MAX_KEPT_ARENA_BYTES {
            *arena = Allocator::with_capacity(FIRST_ARENA_BYTES);
        }
        result
    })
}

struct File<'t> {
    text: &'t str,
    /// The text, with everything but the scripts replaced by spaces.
    code: &'t str,
    layout: &'t Layout,
    extension: Language,
    has_outline: bool,
}

impl File<'_> {
    fn language(&self) -> Language {
        self.layout.language.unwrap_or(Language::TypeScript)
    }

    fn parse_and_walk(&self, arena: &Allocator, listener: &mut impl Listener) -> Result<Summary, ScanError> {
        let mut parsed = parse(arena, self.code, self.language());
        let lines = Lines::new(self.text);
        let mut cursor = Cursor::new(self.text, &lines);
        cursor.summary.imports.extend(self.layout.sources.iter().map(CompactString::from));
        let (mut script_error, mut recovered_comments) = (None, Vec::new());
        if parsed.panicked {
            detect_non_source(self.code).map_or(Ok(()), Err)?;
            let SyntaxError { offset, message } = last_error(&parsed);
            let refusal =
                || ScanError::Refused(format!("syntax error on line {}: {message}; fix it", lines.line(offset)));
            recovered_comments =
                fallback::walk(self.code, self.language(), &mut cursor, listener).ok_or_else(refusal)?;
            script_error = Some(ScanError::Syntax { line: lines.line(offset), message });
            // An empty program takes the script's place, so that the markup is still walked.
            parsed = parse(arena, "", self.language());
        }
        let syntax_error: Option<SyntaxError> =
            add_markup(&mut parsed.program, arena, self.text, self.layout, Wanted::WhatMayHoldHatches);
        let component = self.extension.is_component().then_some(self.layout);
        walk::walk(&parsed.program, self.language(), component, &mut cursor, listener);
        let comments = parsed.program.comments.iter().map(|comment| comment.span).chain(recovered_comments);
        let error = script_error.or_else(|| syntax_error.map(|syntax_error| to_scan_error(syntax_error, &lines)));
        let non_html_template = self.layout.non_html_template.map(|offset| lines.line(offset));
        Ok(Summary { error, non_html_template, parts: self.parts(&lines), ..self.finish(cursor, listener, comments) })
    }

    fn parts(&self, lines: &Lines) -> Vec<(Position, Part)> {
        if !self.extension.is_component() {
            return Vec::new();
        }
        let bounds = self.layout.blocks.iter().flat_map(|it| [(it.range.start, it.part), (it.range.end, Part::Markup)]);
        [(0, Part::Markup)].into_iter().chain(bounds).map(|(offset, part)| (lines.position(offset), part)).collect()
    }

    fn finish<'a>(
        &'a self,
        mut cursor: Cursor<'a>,
        listener: &mut impl Listener,
        all: impl Iterator<Item = Span>,
    ) -> Summary {
        let in_markup = self.layout.comments.iter().map(|range| {
            Comment::in_markup(
                &self.text[range.clone()],
                Span::new(range.start as u32, range.end as u32),
                self.extension,
            )
        });
        for comment in all.map(|span| Comment::new(span.source_text(self.text), span)).chain(in_markup) {
            cursor.scopes.move_to(comment.span.start);
            listener.on_node(Node::Comment(&comment), &mut cursor);
        }
        let mut pragma = Span::default();
        for block in self.layout.scripts() {
            let (found, at) = header::read(self.text, block.clone());
            cursor.summary.header.is_generated |= found.is_generated;
            if found.check.is_some() {
                (cursor.summary.header.check, pragma) = (found.check, Span::new(at.start as u32, at.end as u32));
            }
            for comment in header::leading_comments(&self.text[..block.end], block.start) {
                cursor.summary.imports.extend(comments::referenced_file(&self.text[comment]).map(CompactString::from));
            }
        }
        if cursor.summary.header.check == Some(false) {
            cursor.scopes.move_to(pragma.start);
            listener.on_node(Node::NoCheck(pragma), &mut cursor);
        }
        let outline = if self.has_outline { cursor.scopes.outline() } else { Outline::default() };
        Summary { scopes: cursor.scopes.finish(), outline, ..cursor.summary }
    }
}
