//! Type parameters that relate nothing.

use oxc_allocator::Box;
use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};

use super::{Context, form};
use crate::advice::AdviceRule;
use crate::support::words::occurrences;

/// Longer signatures belong to type-level programming, and counting in them would be slow.
const MAX_SIGNATURE_BYTES: u32 = 2_000;

/// The signature of any kind of function.
pub struct Callable<'r, 'a> {
    pub name: &'a str,
    pub type_parameters: Option<&'r TSTypeParameterDeclaration<'a>>,
    pub parameters: &'r FormalParameters<'a>,
    pub result: Option<&'r TSType<'a>>,
}

impl<'r, 'a> Callable<'r, 'a> {
    pub fn new(
        name: &'a str,
        type_parameters: &'r Option<Box<'a, TSTypeParameterDeclaration<'a>>>,
        parameters: &'r FormalParameters<'a>,
        result: &'r Option<Box<'a, TSTypeAnnotation<'a>>>,
    ) -> Self {
        Self { name, type_parameters: type_parameters.as_deref(), parameters, result: form::annotated(result) }
    }
}

/// An inferred result may use the parameter a second time, so only a written one is judged.
pub fn check(context: &mut Context, callable: &Callable) {
    let Some((declared, result)) = callable.type_parameters.zip(callable.result) else { return };
    let whole = Span::new(declared.span.start, result.span().end);
    // Callers of these pass the type on purpose, to have a value checked against it.
    let is_type_test = ["assert", "expect", "satisf", "ensure"].iter().any(|start| callable.name.starts_with(start));
    if whole.size() > MAX_SIGNATURE_BYTES || is_type_test {
        return;
    }
    for parameter in &declared.params {
        let name = parameter.name.name.as_str();
        if occurrences(context.collector.source(whole), name).count() != 2 {
            continue;
        }
        let is_it = |written: &TSType| context.collector.source(form::without_nullish(written).span()) == name;
        let mut inputs = callable.parameters.items.iter().filter_map(|it| form::annotated(&it.type_annotation));
        let bound = || parameter.constraint.as_ref().map_or("unknown".to_owned(), |it| context.quote(it.span()));
        let (fault, remedy) = if is_it(form::argument_of(result, &["Promise"]).unwrap_or(result)) {
            let fault = format!("`{name}` is only the return type, which makes it an assertion in disguise");
            (fault, format!("return `{}`, and let callers narrow it", bound()))
        } else if inputs.any(|written| is_it(form::element_of(written).unwrap_or(written))) {
            (format!("`{name}` is used once and relates nothing"), format!("write `{}` in its place", bound()))
        } else {
            continue;
        };
        context.note(AdviceRule::SingleUseGeneric, parameter.span, fault, remedy);
    }
}
