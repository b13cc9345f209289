//! Which rule an assertion falls under.

use oxc_ast::ast::{CallExpression, ChainElement, Expression, TSType};
use oxc_span::Span;

use super::Rule;
use crate::support::words::is_listed;

/// What is asserted, as far as the rules care. TypeScript syntax, JSDoc and the fallback parser all come down to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Asserted {
    Const,
    Unknown,
    Any,
    Never,
    Other,
}

impl Asserted {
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

    /// `inner` is what the operand was already asserted to.
    pub fn rule(self, inner: Option<Self>, is_outside_data: bool) -> Option<Rule> {
        Some(match (self, inner) {
            (Self::Const | Self::Unknown, _) => return None,
            (_, Some(Self::Any | Self::Unknown | Self::Never)) => Rule::DoubleAssertion,
            (Self::Any, _) => Rule::AsAny,
            (Self::Never, _) => Rule::AsNever,
            _ if is_outside_data => Rule::UnvalidatedCast,
            _ => Rule::TypeAssertion,
        })
    }
}

/// Looks through parentheses and `!`.
pub fn bare<'r, 'a>(mut expression: &'r Expression<'a>) -> &'r Expression<'a> {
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
pub fn reads_outside_data(operand: &Expression) -> bool {
    let call: &CallExpression =
        match bare(if let Expression::AwaitExpression(wait) = operand { &wait.argument } else { operand }) {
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

/// Whether `declare module "name";` stands for a package, rather than for assets that a bundler loads.
pub fn names_package(name: &str) -> bool {
    const ASSETS: &str = "css scss sass less styl svg png jpg jpeg gif webp avif ico bmp woff woff2 ttf eot otf mp3 mp4 \
                          webm wav ogg pdf txt md mdx html json yaml yml toml csv graphql gql wasm vue svelte";
    let last = crate::tree::path::name_of(name);
    let extension = last.rsplit_once('.').map(|(_, extension)| extension);
    let has_asset_extension = extension.is_some_and(|found| is_listed(found, ASSETS));
    let is_asset = (last.contains('*') && extension.is_some()) || has_asset_extension;
    let starts_as_package = name.strip_prefix('@').unwrap_or(name).starts_with(|c: char| c.is_ascii_alphanumeric());
    name == "*" || (starts_as_package && !is_asset && !name.contains([':', '!', '?']))
}
