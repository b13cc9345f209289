//! Runs oxc's parser, and classifies the files that it cannot parse.

use oxc_allocator::Allocator;
use oxc_ast::ast::Program;
use oxc_parser::{ParseOptions, Parser, ParserReturn};
use oxc_span::{GetSpan, SourceType, Span};

use super::language::Language;
use super::summary::ScanError;

#[derive(Clone, Debug)]
pub(super) struct SyntaxError {
    pub offset: usize,
    pub message: String,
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

/// Returns the error that stopped the parser.
pub(super) fn last_error(parsed: &ParserReturn) -> SyntaxError {
    let error = parsed.diagnostics.errors().last();
    let offset = error.and_then(|error| error.labels.first()).map_or(0, |label| label.offset() as usize);
    SyntaxError {
        offset,
        message: error.map(|error| error.message.trim_end_matches('.').to_owned()).unwrap_or_default(),
    }
}

/// Checks for unparsed code after the last statement. The lexer treats a stray character there as the end of the file.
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

/// Detects a file that is not source code. Call it only after a parse has failed, since real code may contain a NUL.
pub fn detect_non_source(text: &str) -> Option<ScanError> {
    let head = &text.as_bytes()[..text.len().min(8_192)];
    let printable = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let is_wide_text = head.len() >= 8 && head.iter().take(200).filter(|byte| **byte != 0).all(printable);
    let nuls = head.iter().take(200).filter(|byte| **byte == 0).count();
    if is_wide_text && (head.len().min(200) / 2 - 1..=head.len().min(200) * 3 / 4).contains(&nuls) {
        let reason =
            "UTF-16 or UTF-32 without a byte order mark, which the compiler cannot read either; save it as UTF-8";
        return Some(ScanError::Refused(reason.to_owned()));
    }
    let controls = head.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    // One stray NUL does not make code a video. Videos are padded with 0xFF, which decodes as ÿ.
    let padding = memchr::memmem::find_iter(head, "ÿ").count();
    if (head.contains(&0) && controls + padding > 1 + head.len() / 100) || controls > 2 + head.len() / 20 {
        return Some(ScanError::NotSource("a binary file, such as a video"));
    }
    (text.starts_with("<?xml") || text.starts_with("<!DOCTYPE"))
        .then_some(ScanError::NotSource("XML, such as a Qt translation"))
}
