//! Approximate core counts for a file with syntax errors, from a parser that recovers from them.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use oxc_span::Span;
use rustc_hash::FxHashSet;
use tree_sitter::{Node, ParseOptions, Parser};

use super::assertion::Asserted;
use super::collector::{Collector, Sighting};
use super::{Language, Rule};

/// Recovery is slow on large garbage. The bounds are on size and steps, not time, so that results repeat.
const MAX_BYTES: usize = 2 << 20;
const MAX_PROGRESS_REPORTS: u32 = 20_000;
const READ_BYTES: usize = 1_024;
const MAX_READS: usize = 16 * MAX_BYTES / READ_BYTES;
/// The last resort, for garbage in which each step searches an ever deeper stack. Real code stays far below it.
const MAX_TIME: Duration = Duration::from_secs(5);

/// Records the hatches in the syntax, and returns the comments.
pub fn walk(code: &str, language: Language, collector: &mut Collector) -> Option<Vec<Span>> {
    let tree = (code.len() <= MAX_BYTES).then(|| parse(code, language))??;
    let mut comments = Vec::new();
    let mut claimed = FxHashSet::default();
    let mut cursor = tree.walk();
    loop {
        let node = cursor.node();
        match node.kind() {
            "comment" => comments.push(span(node)),
            kind if kind.contains("identifier") && node.child_count() == 0 => collector.scan.identifiers += 1,
            "import_statement" | "export_statement" => {
                if let Some(source) = node.child_by_field_name("source") {
                    collector.import(collector.source(span(source)).trim_matches(['"', '\'']));
                }
            }
            _ if language == Language::JavaScript => {}
            _ if claimed.remove(&node.id()) => {}
            _ => {
                if let Some(rule) = rule_of(node, collector, &mut claimed) {
                    collector.record(Sighting::new(rule, span(node), collector.source(span(node))));
                }
            }
        }
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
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
        let is_spent = reports > MAX_PROGRESS_REPORTS || start.elapsed() > MAX_TIME;
        if is_spent { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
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

fn span(node: Node) -> Span {
    Span::new(node.start_byte() as u32, node.end_byte() as u32)
}

fn rule_of(node: Node, collector: &Collector, claimed: &mut FxHashSet<usize>) -> Option<Rule> {
    let target = |assertion: Node| {
        let target = assertion.child(assertion.child_count().checked_sub(1)? as _)?;
        (assertion.kind() == "as_expression").then(|| (target.id(), Asserted::of_text(collector.source(span(target)))))
    };
    match node.kind() {
        "predefined_type" if collector.source(span(node)) == "any" => Some(Rule::ExplicitAny),
        "non_null_expression" => Some(Rule::NonNullAssertion),
        "enum_declaration" => Some(Rule::Enum),
        "as_expression" => {
            let ((outer_id, outer), operand) = (target(node)?, node.child(0)?);
            let inner = target(operand);
            let rule = outer.rule(inner.map(|(_, asserted)| asserted), false)?;
            claimed.insert(outer_id);
            claimed.extend(
                inner.filter(|_| rule == Rule::DoubleAssertion).into_iter().flat_map(|(id, _)| [id, operand.id()]),
            );
            Some(rule)
        }
        _ => None,
    }
}
