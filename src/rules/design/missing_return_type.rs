//! Reports an exported function that has no return type.

use oxc_ast::ast::Statement;
use oxc_span::GetSpan;

use super::{Context, Definition, Rules};
use crate::support::Explanation;
use crate::syntax::{Body, Node, TopLevelFunction};

pub const RULES: Rules = Rules { definitions: &[MISSING_RETURN_TYPE], check, ..Rules::NONE };

const MISSING_RETURN_TYPE: Definition = Definition {
    id: "missing-return-type",
    text: Explanation {
        summary: "an exported function with no return type",
        why: "An edit to the body can change the return type unnoticed, and the errors appear in its \
              callers. Components and one-liners are not reported.",
        flagged: "export function total(prices: number[]) {\n  \
                  const sum = prices.reduce((a, b) => a + b, 0);\n  return { sum };\n}",
        instead: "export function total(prices: number[]): { sum: number } {\n  \
                  const sum = prices.reduce((a, b) => a + b, 0);\n  return { sum };\n}",
    },
};

#[inline]
fn check(node: Node, context: &mut Context) {
    if let Node::TopLevelFunction(it @ TopLevelFunction { is_exported: true, has_other_signature: false, .. }) = node
        && it.callable.result.is_none()
    {
        check_function(context, it);
    }
}

fn check_function(context: &mut Context, function: &TopLevelFunction) {
    let name = function.callable.name;
    let (only, result) = match function.callable.body {
        Body::None | Body::Statements([]) => return,
        Body::Expression(value) => (Some(value.span()), Some(value)),
        Body::Statements([rest @ .., last]) => {
            let result = if let Statement::ReturnStatement(it) = last { it.argument.as_ref() } else { None };
            (rest.is_empty().then(|| last.span()), result)
        }
    };
    let is_one_liner = only.is_some_and(|span| !context.cursor.source(span).contains(['\n', '\r']));
    let is_component = name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
    let renders = result.is_some_and(|value| value.without_parentheses().is_jsx());
    // `as const`, `satisfies` and assertions say what the result is.
    let is_spelled_out = only.and(result).is_some_and(|value| value.without_parentheses().is_typescript_syntax());
    if !(is_one_liner || is_component || renders || is_spelled_out) {
        let problem = format!("`{name}` is exported with no return type");
        context.note(&MISSING_RETURN_TYPE, function.name_span, problem, "declare what it returns");
    }
}

#[test]
fn components_one_liners_and_typed_variables_need_none() {
    let code = "function a() { b(); c() } export { a }; export function Card() { b(); c() }
        export const d = () => 1, e: F = () => { b(); c() };";
    assert_eq!(super::problems(&MISSING_RETURN_TYPE, code), ["`a` is exported with no return type"]);
}
