//! Type assertions, however they are written.

use oxc_ast::ast::{CallExpression, ChainElement, Expression, TSType};
use oxc_span::Span;

pub struct Assertion<'a> {
    /// Where the whole expression starts.
    pub start: u32,
    /// The `as T`, the `<T>`, or the type in a JSDoc cast.
    pub highlight: Span,
    pub operand: &'a str,
    pub target: &'a str,
    pub asserted: AssertedType,
    /// What the operand was already asserted to.
    pub inner: Option<AssertedType>,
    pub reads_external_data: bool,
}

impl Assertion<'_> {
    /// Whether it gets to its target by way of `unknown`, `any` or `never`.
    pub fn is_double(&self) -> bool {
        !matches!(self.asserted, AssertedType::Const | AssertedType::Unknown)
            && matches!(self.inner, Some(AssertedType::Any | AssertedType::Unknown | AssertedType::Never))
    }
}

/// What is asserted. TypeScript syntax, JSDoc and the fallback parser all come down to it.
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

/// Looks through parentheses and `!`.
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

/// The span and target of `x as T` or `<T>x`.
pub fn as_assertion<'r, 'a>(expression: &'r Expression<'a>) -> Option<(Span, &'r TSType<'a>)> {
    match expression {
        Expression::TSAsExpression(assertion) => Some((assertion.span, &assertion.type_annotation)),
        Expression::TSTypeAssertion(assertion) => Some((assertion.span, &assertion.type_annotation)),
        _ => None,
    }
}

/// `JSON.parse(…)` or `….json()`, awaited or not.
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

/// Whether the expression at `span` is `result` itself, or one of the branches of a `? :` that is.
pub fn is_result(result: &Expression, span: Span) -> bool {
    let is_it = |branch: &Expression| as_assertion(branch.without_parentheses()).is_some_and(|found| found.0 == span);
    match result.without_parentheses() {
        Expression::ConditionalExpression(choice) => is_it(&choice.consequent) || is_it(&choice.alternate),
        other => is_it(other),
    }
}
