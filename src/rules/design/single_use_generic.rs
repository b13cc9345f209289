//! Reports a type parameter that is used only once.

use oxc_ast::ast::{TSSignature, TSType};
use oxc_span::{GetSpan, Span};

use super::{Context, Definition, Rules};
use crate::support::Explanation;
use crate::support::words::occurrences;
use crate::syntax::{Callable, Node, simple_type};

pub const RULES: Rules = Rules { definitions: &[SINGLE_USE_GENERIC], check, ..Rules::NONE };

const SINGLE_USE_GENERIC: Definition = Definition {
    id: "single-use-generic",
    text: Explanation {
        summary: "a type parameter that is used only once",
        why: "A type parameter is useful when it links two types. If only one parameter uses it, its constraint would \
              do the same job. If only the return type uses it, the caller can pick any type, and nothing checks it.",
        flagged: "function parse<T>(text: string): T {\n  return JSON.parse(text);\n}",
        instead: "function parse(text: string): unknown {\n  return JSON.parse(text);\n}",
    },
};

/// The longest signature that is checked. Longer ones are type-level programming, and would be slow to search.
const MAX_SIGNATURE_BYTES: u32 = 2_000;

#[inline]
fn check(node: Node, context: &mut Context) {
    match node {
        Node::Function(it) if it.type_parameters.is_some() && !it.is_ambient => check_signature(context, it),
        Node::Members { members, .. } => {
            for member in members {
                if let TSSignature::TSMethodSignature(it) = member {
                    check_signature(context, &Callable::of_signature(it));
                }
            }
        }
        _ => {}
    }
}

/// Checks a signature that has a return type. An inferred return type might use the parameter a second time.
fn check_signature(context: &mut Context, callable: &Callable) {
    let Some((declared, result)) = callable.type_parameters.zip(callable.result) else { return };
    let whole = Span::new(declared.span.start, result.span().end);
    // Callers of these pass the type on purpose, to have a value checked against it.
    let is_type_test = ["assert", "expect", "satisf", "ensure"].iter().any(|start| callable.name.starts_with(start));
    if whole.size() > MAX_SIGNATURE_BYTES || is_type_test {
        return;
    }
    for parameter in &declared.params {
        let name = parameter.name.name.as_str();
        if occurrences(context.cursor.source(whole), name).count() != 2 {
            continue;
        }
        let is_it = |written: &TSType| context.cursor.source(simple_type::without_nullish(written).span()) == name;
        let mut inputs = callable.parameters.items.iter().filter_map(|it| simple_type::annotated(&it.type_annotation));
        let bound = || parameter.constraint.as_ref().map_or("unknown".to_owned(), |it| context.quote(it.span()));
        let (problem, remedy) = if is_it(simple_type::argument_of(result, &["Promise"]).unwrap_or(result)) {
            let problem = format!("`{name}` is used only as the return type, so it works as an unchecked assertion");
            (problem, format!("return `{}`, and let callers narrow it", bound()))
        } else if inputs.any(|written| is_it(simple_type::element_of(written).unwrap_or(written))) {
            (format!("`{name}` is used only once, so it has no effect"), format!("write `{}` in its place", bound()))
        } else {
            continue;
        };
        context.note(&SINGLE_USE_GENERIC, parameter.span, problem, remedy);
    }
}

#[test]
fn a_second_use_an_inferred_result_or_a_type_test_is_fine() {
    let code = "interface I { a<A>(all: A[]): void } function b<B>(it: B): B {} function c<C>(it: C) {}
        function expectType<D>(it: D): void {}";
    assert_eq!(super::problems(&SINGLE_USE_GENERIC, code), ["`A` is used only once, so it has no effect"]);
}
