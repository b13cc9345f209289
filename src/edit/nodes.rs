//! Visits each node of a syntax tree together with the nodes around it.

use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::Program;
use oxc_ast_visit::Visit;
use oxc_span::{GetSpan, Span};

pub fn range_of(node: &impl GetSpan) -> Range<usize> {
    node.span().start as usize..node.span().end as usize
}

/// Calls `visit` with each node and its ancestors. The nearest ancestor is last.
pub fn each_node<'a>(program: &Program<'a>, visit: impl FnMut(AstKind<'a>, &[AstKind<'a>])) {
    Walk { ancestors: Vec::new(), visit }.visit_program(program);
}

/// Returns the range of the nearest statement or member around a node.
pub fn statement_around(node: AstKind, ancestors: &[AstKind]) -> Range<usize> {
    let is_list = |kind: &AstKind| {
        use AstKind::*;
        matches!(
            kind,
            Program(_)
                | FunctionBody(_)
                | BlockStatement(_)
                | SwitchCase(_)
                | ClassBody(_)
                | TSModuleBlock(_)
                | TSInterfaceBody(_)
        )
    };
    range_of(ancestors.iter().rposition(is_list).and_then(|list| ancestors.get(list + 1)).unwrap_or(&node))
}

struct Walk<'a, F> {
    ancestors: Vec<AstKind<'a>>,
    visit: F,
}

impl<'a, F: FnMut(AstKind<'a>, &[AstKind<'a>])> Visit<'a> for Walk<'a, F> {
    fn enter_node(&mut self, node: AstKind<'a>) {
        (self.visit)(node, &self.ancestors);
        self.ancestors.push(node);
    }

    fn leave_node(&mut self, _: AstKind<'a>) {
        self.ancestors.pop();
    }
}

/// Gives the span of a member's name as the compiler sees it, which has the brackets of a computed name.
pub fn name_span(text: &str, key: &impl GetSpan) -> Span {
    let before = text[..key.span().start as usize].trim_end();
    before.strip_suffix('[').map_or(key.span(), |before| Span::new(before.len() as u32, key.span().end))
}
