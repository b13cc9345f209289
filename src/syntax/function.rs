//! A common view of functions, arrows, methods and method signatures.

use oxc_ast::ast::*;
use oxc_span::Span;

use super::simple_type::{annotated, key_name};

pub struct Callable<'r, 'a> {
    pub name: &'a str,
    pub type_parameters: Option<&'r TSTypeParameterDeclaration<'a>>,
    pub parameters: &'r FormalParameters<'a>,
    pub result: Option<&'r TSType<'a>>,
    pub body: Body<'r, 'a>,
    /// Whether the function is written with `declare`.
    pub is_ambient: bool,
    /// The last overload signature that this body implements.
    pub overload: Option<&'r Function<'a>>,
}

#[derive(Clone, Copy)]
pub enum Body<'r, 'a> {
    Expression(&'r Expression<'a>),
    Statements(&'r [Statement<'a>]),
    None,
}

/// A function that a module or an exported namespace declares.
pub struct TopLevelFunction<'r, 'a> {
    pub callable: Callable<'r, 'a>,
    pub name_span: Span,
    pub is_exported: bool,
    pub is_in_namespace: bool,
    /// Whether callers see another signature, from overloads or from the type of the function's variable.
    pub has_other_signature: bool,
}

impl<'r, 'a> Callable<'r, 'a> {
    pub(super) fn of_function(name: &'a str, it: &'r Function<'a>) -> Self {
        Self {
            name,
            type_parameters: it.type_parameters.as_deref(),
            parameters: &it.params,
            result: annotated(&it.return_type),
            body: it.body.as_ref().map_or(Body::None, |body| Body::Statements(&body.statements)),
            is_ambient: it.declare,
            overload: None,
        }
    }

    pub(super) fn of_arrow(name: &'a str, it: &'r ArrowFunctionExpression<'a>) -> Self {
        Self {
            name,
            type_parameters: it.type_parameters.as_deref(),
            parameters: &it.params,
            result: annotated(&it.return_type),
            body: match &it.body {
                ArrowFunctionBody::FunctionBody(body) => Body::Statements(&body.statements),
                other => other.as_expression().map_or(Body::None, Body::Expression),
            },
            is_ambient: false,
            overload: None,
        }
    }

    /// Returns the signature that callers see, which is the last overload if there is one.
    pub fn as_called(&self) -> Self {
        self.overload.map_or(Self { ..*self }, |it| Self { body: self.body, ..Self::of_function(self.name, it) })
    }

    /// Returns the returned expression, if the body does nothing else.
    pub fn only_result(&self) -> Option<&'r Expression<'a>> {
        match self.body {
            Body::Expression(result) => Some(result),
            Body::Statements([Statement::ReturnStatement(only)]) => only.argument.as_ref(),
            _ => None,
        }
    }

    pub fn of_signature(it: &'r TSMethodSignature<'a>) -> Self {
        Self {
            name: key_name(&it.key).unwrap_or_default(),
            type_parameters: it.type_parameters.as_deref(),
            parameters: &it.params,
            result: annotated(&it.return_type),
            body: Body::None,
            is_ambient: false,
            overload: None,
        }
    }
}
