//! Counts the main hatches approximately in a file with syntax errors. It uses tree-sitter, which recovers from them.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use oxc_span::Span;
use rustc_hash::FxHashSet;
use tree_sitter::{Node as SyntaxNode, ParseOptions, Parser};

use super::assertion::{AssertedType, Assertion};
use super::cursor::Cursor;
use super::language::Language;
use super::node::{Listener, Node};

/// The size limit, since recovery is slow on large garbage. Limits on size and steps give repeatable results.
const MAX_BYTES: usize = 2 << 20;
const MAX_PROGRESS_REPORTS: u32 = 20_000;
const READ_BYTES: usize = 1_024;
const MAX_READS: usize = 16 * MAX_BYTES / READ_BYTES;
/// A last-resort time limit, for garbage in which each step searches a deeper stack. Real code stays far below it.
const MAX_TIME: Duration = Duration::from_secs(5);

/// Emits the nodes that it recognises, and returns the comments. It returns `None` if it hits a limit.
pub fn walk(code: &str, language: Language, cursor: &mut Cursor, listener: &mut impl Listener) -> Option<Vec<Span>> {
    let tree = (code.len() <= MAX_BYTES).then(|| parse(code, language))??;
    let (mut comments, mut claimed, mut path) = (Vec::new(), FxHashSet::default(), tree.walk());
    loop {
        let node = path.node();
        let span = span_of(node);
        match node.kind() {
            "comment" => comments.push(span),
            kind if kind.contains("identifier") && node.child_count() == 0 => cursor.summary.identifiers += 1,
            "import_statement" | "export_statement" => {
                if let Some(source) = node.child_by_field_name("source") {
                    cursor.import(cursor.source(span_of(source)).trim_matches(['"', '\'']));
                }
            }
            _ if language == Language::JavaScript || claimed.remove(&node.id()) => {}
            "predefined_type" if cursor.source(span) == "any" => {
                listener.on_node(Node::Any { span, is_constraint: false, label: "any" }, cursor)
            }
            "non_null_expression" => listener.on_node(Node::NonNull { span, highlight: span }, cursor),
            "enum_declaration" => listener.on_node(Node::Enum { head: span, declaration: None }, cursor),
            "as_expression" => {
                if let Some(assertion) = assertion(node, cursor, &mut claimed) {
                    listener.on_node(Node::Assertion(&assertion), cursor);
                }
            }
            _ => {}
        }
        if !path.goto_first_child() {
            while !path.goto_next_sibling() {
                if !path.goto_parent() {
                    return Some(comments);
                }
            }
        }
    }
}

fn parse(code: &str, language: Language) -> Option<tree_sitter::Tree> {
    let grammar = match language {
        Language::Tsx | Language::JavaScript => tree_sitter_typescript::LANGUAGE_TSX,
        _ => tree_sitter_typescript::LANGUAGE_TYPESCRIPT,
    };
    let mut parser = Parser::new();
    parser.set_language(&grammar.into()).ok()?;
    let (mut reports, start) = (0, Instant::now());
    let mut on_progress = |_: &tree_sitter::ParseState| {
        reports += 1;
        let is_over_budget = reports > MAX_PROGRESS_REPORTS || start.elapsed() > MAX_TIME;
        if is_over_budget { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    // Each unclosed comment sends the lexer to the end of the file again, without any progress to report.
    let mut reads = 0;
    let mut read = |at: usize, _| {
        reads += 1;
        let rest = code.as_bytes().get(at..).filter(|_| reads <= MAX_READS).unwrap_or_default();
        &rest[..rest.len().min(READ_BYTES)]
    };
    let tree =
        parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut on_progress)));
    tree.filter(|_| reads <= MAX_READS)
}

fn span_of(node: SyntaxNode) -> Span {
    Span::new(node.start_byte() as u32, node.end_byte() as u32)
}

/// Reads an `as` expression. It adds the child nodes to `claimed`, so that they are not counted again.
fn assertion<'a>(node: SyntaxNode, cursor: &Cursor<'a>, claimed: &mut FxHashSet<usize>) -> Option<Assertion<'a>> {
    let target = |assertion: SyntaxNode| {
        let target = assertion.child(assertion.child_count().checked_sub(1)? as _)?;
        (assertion.kind() == "as_expression")
            .then(|| (target.id(), AssertedType::of_text(cursor.source(span_of(target)))))
    };
    let ((target_id, asserted), operand, span) = (target(node)?, node.child(0)?, span_of(node));
    let inner = target(operand);
    let assertion = Assertion {
        start: span.start,
        highlight: span,
        operand: cursor.source(span),
        target: "",
        asserted,
        inner: inner.map(|(_, asserted)| asserted),
        reads_external_data: false,
    };
    claimed.insert(target_id);
    claimed.extend(inner.filter(|_| assertion.is_double()).into_iter().flat_map(|(id, _)| [id, operand.id()]));
    Some(assertion)
}
