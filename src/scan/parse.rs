//! From a file's bytes to its scan: decode, find the script, parse once, walk once.

use std::cell::RefCell;

use oxc_allocator::Allocator;
use oxc_ast::ast::Program;
use oxc_parser::{ParseOptions, Parser, ParserReturn};
use oxc_span::{GetSpan, SourceType, Span};

use super::collector::Collector;
use super::component::Scripts;
use super::visitor::Visitor;
use super::{Depth, Fault, FileScan, Language, Script, fallback, header, limits};
use crate::tree::lines::Lines;
use crate::tree::text;

/// Only the part in use costs memory, while growing would leave each outgrown chunk behind.
const FIRST_ARENA_BYTES: usize = 8 << 20;
/// An arena that has grown past this is given back rather than kept for the next file.
const MAX_KEPT_ARENA_BYTES: usize = 32 << 20;

thread_local! {
    static ARENA: RefCell<Allocator> = RefCell::new(Allocator::with_capacity(FIRST_ARENA_BYTES));
}

#[derive(Clone, Copy)]
pub struct Wanted {
    pub depth: Depth,
    pub is_brief: bool,
}

/// Only what is needed to tell whether a JavaScript file is checked.
fn scan_header(bytes: &[u8]) -> FileScan {
    let text = text::decode(bytes);
    let (header, lines) = (header::read(&text, 0..text.len()).0, Lines::new(&text).count());
    FileScan { header, lines, script: Script::JavaScript, ..FileScan::default() }
}

pub fn scan(bytes: &[u8], language: Language, wanted: Wanted) -> FileScan {
    if wanted.depth == Depth::Header {
        return scan_header(bytes);
    }
    let text = text::decode(bytes);
    let scripts = Scripts::of(&text, language);
    let isolated = language.is_component().then(|| scripts.isolate(&text));
    let code = isolated.as_deref().unwrap_or(&text);
    let refusal = limits::exceeded(code).map(|limit| format!("{limit}; simplify it, or ignore it in tsharden.json"));
    let mut scanned = match refusal {
        Some(reason) => FileScan::failed(foreign_content(code).unwrap_or(Fault::Refused(reason))),
        None => limits::with_stack_for(code.len(), || {
            ARENA.with_borrow_mut(|arena| scan_in(arena, &text, code, &scripts, wanted))
        })
        .unwrap_or_else(|| FileScan::failed(Fault::Refused("the parser failed; please report this".to_owned()))),
    };
    scanned.script = match scripts.language {
        None => Script::None,
        Some(Language::JavaScript) => Script::JavaScript,
        Some(_) => Script::TypeScript,
    };
    scanned.header.is_generated |= language.is_component() && header::markup_says_generated(&text);
    scanned
}

fn scan_in(arena: &mut Allocator, text: &str, code: &str, scripts: &Scripts, wanted: Wanted) -> FileScan {
    arena.reset();
    let scanned = parse_and_walk(arena, text, code, scripts, wanted);
    if arena.capacity() > MAX_KEPT_ARENA_BYTES {
        *arena = Allocator::with_capacity(FIRST_ARENA_BYTES);
    }
    scanned
}

fn parse_and_walk(arena: &Allocator, text: &str, code: &str, scripts: &Scripts, wanted: Wanted) -> FileScan {
    let language = scripts.language.unwrap_or(Language::TypeScript);
    let parsed = parse(arena, code, language);
    let lines = Lines::new(text);
    let mut collector = Collector::new(text, &lines, scripts, wanted.is_brief);
    if !parsed.panicked {
        let comments = parsed.program.comments.iter().map(|comment| comment.span);
        Visitor::new(&mut collector, &parsed.program, language, wanted.depth).walk(&parsed.program);
        return collector.finish(comments);
    }
    if let Some(fault) = foreign_content(code) {
        return FileScan::failed(fault);
    }
    let error = parsed.diagnostics.errors().last();
    let offset = error.and_then(|error| error.labels.first()).map_or(0, |label| label.offset() as usize);
    let (line, message) =
        (lines.line(offset), error.map(|error| error.message.trim_end_matches('.').to_owned()).unwrap_or_default());
    match fallback::walk(code, language, &mut collector) {
        Some(comments) => {
            FileScan { fault: Some(Fault::Syntax { line, message }), ..collector.finish(comments.into_iter()) }
        }
        None => FileScan::failed(Fault::Refused(format!("syntax error on line {line}: {message}; fix it"))),
    }
}

pub(super) fn parse<'a>(arena: &'a Allocator, code: &'a str, language: Language) -> ParserReturn<'a> {
    let source_type = match language {
        Language::Tsx => SourceType::tsx(),
        Language::Declarations => SourceType::d_ts(),
        Language::JavaScript => SourceType::jsx(),
        _ => SourceType::ts(),
    };
    let options =
        ParseOptions { allow_return_outside_function: true, enable_ident_hashes: false, ..Default::default() };
    let attempt = |source_type| {
        let mut parsed = Parser::new(arena, code, source_type).with_options(options).parse();
        parsed.panicked |= parsed.diagnostics.errors().next().is_some() && stops_early(&parsed.program);
        parsed
    };
    let as_module = attempt(source_type.with_module(true));
    // Old scripts may use `await` as a name.
    let as_script = (as_module.panicked && code.contains("await")).then(|| attempt(source_type.with_script(true)));
    as_script.filter(|parsed| !parsed.panicked).unwrap_or(as_module)
}

/// The lexer takes a stray character between statements for the end of the file, and the parser then sees no fault.
fn stops_early(program: &Program) -> bool {
    let prologue = program.directives.iter().map(|it| it.span).chain(program.hashbang.as_ref().map(|it| it.span));
    let mut read =
        program.body.last().map(GetSpan::span).into_iter().chain(prologue).map(|span| span.end).max().unwrap_or(0);
    let has_code = |from: u32, to: u32| {
        !Span::new(from, to).source_text(program.source_text).chars().all(|c| c.is_whitespace() || c == '\u{feff}')
    };
    let later = &program.comments[program.comments.partition_point(|comment| comment.span.start < read)..];
    later.iter().any(|comment| has_code(std::mem::replace(&mut read, comment.span.end), comment.span.start))
        || has_code(read, program.source_text.len() as u32)
}

/// Asked only of files that cannot be parsed, since a string in real code may hold a NUL.
pub fn foreign_content(text: &str) -> Option<Fault> {
    let head = &text.as_bytes()[..text.len().min(8_192)];
    let printable = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let is_wide_text = head.len() >= 8 && head.iter().take(200).filter(|byte| **byte != 0).all(printable);
    let nuls = head.iter().take(200).filter(|byte| **byte == 0).count();
    if is_wide_text && (head.len().min(200) / 2 - 1..=head.len().min(200) * 3 / 4).contains(&nuls) {
        let reason =
            "UTF-16 or UTF-32 without a byte order mark, which the compiler cannot read either; save it as UTF-8";
        return Some(Fault::Refused(reason.to_owned()));
    }
    let controls = head.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    // One stray NUL does not make code a video. Videos are padded with 0xFF, which decodes as ÿ.
    let padding = memchr::memmem::find_iter(head, "ÿ").count();
    if (head.contains(&0) && controls + padding > 1 + head.len() / 100) || controls > 2 + head.len() / 20 {
        return Some(Fault::NotSource("a binary file, such as a video"));
    }
    (text.starts_with("<?xml") || text.starts_with("<!DOCTYPE"))
        .then_some(Fault::NotSource("XML, such as a Qt translation"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const CODE: &str = "let a¦: any¦ as any¦ as B¦!¦;¦;¦\n¦\n¦\r¦\u{2028}¦ ¦é¦😀¦(¦)¦{¦}¦<¦>¦'¦`¦${¦=¦=>¦,¦f(a)¦enum E {}¦\
        type A<T> = ¦interface I ¦export ¦function f<T>(userId: string): T ¦class C ¦namespace N ¦declare module 'a'¦\
        import type { B } from './b';¦switch (a) { case 'a': }¦a.kind === 'b'¦ReturnType<typeof f>¦string & { __brand?: 'A' }¦\
        //¦///¦/*¦/**¦*/¦*¦@ts-ignore¦@ts-expect-error¦@ts-nocheck¦@ts-check¦tsharden-accept ¦as-any: ¦@type {¦@param {¦any¦\
        /** @type {any} */ (a)¦<reference path=¦#!¦<script lang=ts>¦</script>¦---\n";

    const STRAYS: &str = "let a = 1¦f()¦'use strict'¦;¦;¦\n¦\n¦ ¦/* a */¦// a\n¦#!¦\0¦\x1b¦½¦✅¦“¦\u{200b}¦\u{fffd}¦\\¦\\u¦#¦@¦\
        1_¦0x¦1e¦1a¦08n¦'¦`¦`${¦/¦/a/¦/*¦<!--¦-->¦<<<<<<< a¦=======¦{¦}";

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(500))]

        #[test]
        fn the_end_of_a_file_is_counted_or_the_file_is_named(start in crate::support::soup(STRAYS, 6)) {
            let text = start + "\n;let last: any;";
            let scanned = scan(text.as_bytes(), Language::TypeScript, Wanted { depth: Depth::Hatches, is_brief: false });
            let is_counted = scanned.hatches.iter().any(|hatch| hatch.position.line == scanned.lines);
            assert!(is_counted || scanned.fault.is_some());
        }

        #[test]
        fn any_text_scans_and_its_hatches_lie_inside_it(text in crate::support::soup(CODE, 14)) {
            use Language::*;
            for language in [TypeScript, Tsx, Declarations, JavaScript, Vue, Svelte, Astro] {
                let scanned = scan(text.as_bytes(), language, Wanted { depth: Depth::Design, is_brief: false });
                assert!(!matches!(&scanned.fault, Some(Fault::Refused(why)) if why.contains("report")), "{language:?}");
                for hatch in &scanned.hatches {
                    let line = Lines::new(&text).text_of(hatch.position.line).unwrap();
                    assert!(hatch.position.column as usize <= line.encode_utf16().count() + 1, "{hatch:?}");
                }
            }
        }
    }
}
