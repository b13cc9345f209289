//! Describes type assertions in all their syntaxes.

use oxc_ast::ast::{CallExpression, ChainElement, Expression, TSType};
use oxc_span::Span;

pub struct Assertion<'a> {
    /// The offset at which the whole expression starts.
    pub start: u32,
    /// The span to underline, which is the `as T`, the `<T>`, or the type in a JSDoc cast.
    pub highlight: Span,
    pub operand: &'a str,
    pub target: &'a str,
    pub asserted: AssertedType,
    /// The target of the inner assertion, if the operand is an assertion too.
    pub inner: Option<AssertedType>,
    pub reads_external_data: bool,
}

impl Assertion<'_> {
    /// Checks whether the assertion goes through `unknown`, `any` or `never`, as in `a as unknown as T`.
    pub fn is_double(&self) -> bool {
        !matches!(self.asserted, AssertedType::Const | AssertedType::Unknown)
            && matches!(self.inner, Some(AssertedType::Any | AssertedType::Unknown | AssertedType::Never))
    }
}

/// The target of an assertion. TypeScript syntax, JSDoc and the fallback parser all produce it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AssertedType {
    Const,
    Unknown,
    Any,
    Never,
    Other,
}

impl AssertedType {
    pub fn of(target: &TSType) -> Self {
        match target.without_parenthesized() {
            TSType::TSUnknownKeyword(_) => Self::Unknown,
            TSType::TSAnyKeyword(_) => Self::Any,
            TSType::TSNeverKeyword(_) => Self::Never,
            other if other.is_const_type_reference() => Self::Const,
            _ => Self::Other,
        }
    }

    pub fn of_text(target: &str) -> Self {
        match target.trim() {
            "const" => Self::Const,
            "unknown" => Self::Unknown,
            "any" | "*" | "?" => Self::Any,
            "never" => Self::Never,
            _ => Self::Other,
        }
    }
}

/// Returns the expression inside any parentheses and `!`.
pub fn skip_wrappers<'r, 'a>(mut expression: &'r Expression<'a>) -> &'r Expression<'a> {
    loop {
        expression = match expression {
            Expression::ParenthesizedExpression(inner) => &inner.expression,
            Expression::TSNonNullExpression(inner) => &inner.expression,
            Expression::ChainExpression(chain) => match &chain.expression {
                ChainElement::TSNonNullExpression(inner) => &inner.expression,
                _ => return expression,
            },
            _ => return expression,
        };
    }
}

/// Returns the span and the target of `x as T` or `<T>x`.
pub fn as_assertion<'r, 'a>(expression: &'r Expression<'a>) -> Option<(Span, &'r TSType<'a>)> {
    match expression {
        Expression::TSAsExpression(assertion) => Some((assertion.span, &assertion.type_annotation)),
        Expression::TSTypeAssertion(assertion) => Some((assertion.span, &assertion.type_annotation)),
        _ => None,
    }
}

/// Checks for a call of `JSON.parse(…)` or `.json()`, whether or not it is awaited.
pub fn reads_external_data(operand: &Expression) -> bool {
    let call: &CallExpression =
        match skip_wrappers(if let Expression::AwaitExpression(wait) = operand { &wait.argument } else { operand }) {
            Expression::CallExpression(call) => call,
            Expression::ChainExpression(chain) => match &chain.expression {
                ChainElement::CallExpression(call) => call,
                _ => return false,
            },
            _ => return false,
        };
    let Expression::StaticMemberExpression(method) = &call.callee else { return false };
    match method.property.name.as_str() {
        "json" => call.arguments.is_empty(),
        "parse" => matches!(&method.object, Expression::Identifier(receiver) if receiver.name == "JSON"),
        _ => false,
    }
}

/// Checks whether the assertion at `span` is `result` itself, or a branch of it if `result` is a `? :`.
pub fn is_result(result: &Expression, span: Span) -> bool {
    let is_it = |branch: &Expression| as_assertion(branch.without_parentheses()).is_some_and(|found| found.0 == span);
    match result.without_parentheses() {
        Expression::ConditionalExpression(choice) => is_it(&choice.consequent) || is_it(&choice.alternate),
        other => is_it(other),
    }
}
