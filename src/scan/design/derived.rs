//! `ReturnType<typeof f>` and `Parameters<typeof f>[n]`, and the names that functions have for those types.

use compact_str::CompactString;
use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};

use super::exports::TopLevelFunction;
use super::{Context, Form, Purpose, form};

/// The plain type names in a function's signature.
#[derive(Debug, Default)]
pub struct NamedSignature {
    pub is_exported: bool,
    /// The result and then each parameter, separated by commas. A type that is not a plain name is left empty.
    names: CompactString,
}

impl NamedSignature {
    /// `None` asks for the result.
    pub fn name_of(&self, parameter: Option<usize>) -> Option<&str> {
        self.names.split(',').nth(parameter.map_or(0, |index| index.saturating_add(1))).filter(|name| !name.is_empty())
    }
}

pub fn record(context: &mut Context, function: &TopLevelFunction, is_exported: bool) {
    let callable = &function.callable;
    let name_of = |written: Option<&TSType>| match written.map(|it| form::argument_of(it, &["Promise"]).unwrap_or(it)) {
        Some(TSType::TSTypeReference(it)) if it.type_arguments.is_none() => {
            written.map_or("", |whole| context.collector.source(whole.span()))
        }
        _ => "",
    };
    // An optional parameter's type also has `undefined`.
    let parameters = callable
        .parameters
        .items
        .iter()
        .map(|it| form::annotated(&it.type_annotation).filter(|_| !it.optional && it.initializer.is_none()));
    let names = [callable.result].into_iter().chain(parameters).map(name_of);
    let is_plain = callable.type_parameters.is_none() && !function.is_overloaded && !function.has_declared_type;
    if is_plain && names.clone().any(|name| !name.is_empty()) {
        let names = names.collect::<Vec<_>>().join(",").into();
        context.design.functions.insert(callable.name.into(), NamedSignature { is_exported, names });
    }
}

pub fn check_result<'a>(context: &mut Context<'_, 'a>, it: &TSTypeReference<'a>) {
    if let TSTypeName::IdentifierReference(name) = &it.type_name
        && name.name == "ReturnType"
    {
        ask(context, it.type_arguments.as_ref().and_then(|all| all.params.first()), it.span, None);
    }
}

pub fn check_parameter<'a>(context: &mut Context<'_, 'a>, it: &TSIndexedAccessType<'a>) {
    if let TSType::TSLiteralType(index) = &it.index_type
        && let TSLiteral::NumericLiteral(index) = &index.literal
    {
        ask(context, form::argument_of(&it.object_type, &["Parameters"]), it.span, Some(index.value as usize));
    }
}

fn ask<'a>(context: &mut Context<'_, 'a>, argument: Option<&TSType<'a>>, span: Span, parameter: Option<usize>) {
    if let Some(TSType::TSTypeQuery(query)) = argument
        && let Some(function) = query.expr_name.as_ts_type_name()
        && !context.bindings.is_local(context.collector.source(function.span()))
    {
        let (form, written) = (Form::named(function, context), context.quote(span).into());
        let is_awaited = context.collector.text[..span.start as usize].trim_end().ends_with("Awaited<");
        context.ask(form, None, span, Purpose::Derived { written, parameter, is_awaited });
    }
}
