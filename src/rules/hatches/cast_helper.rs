//! Finds a generic function that returns its argument as whatever type the caller asks for.

use oxc_ast::ast::*;
use oxc_span::GetSpan;

use super::{Definition, Recorder, Rules};
use crate::support::{Explanation, words};
use crate::syntax::simple_type::{annotated, argument_of, element_of, without_nullish};
use crate::syntax::{Body, Callable, Node, as_assertion, skip_wrappers};

pub const RULES: Rules = Rules { definitions: &[CAST_HELPER], check, ..Rules::NONE };

pub const CAST_HELPER: Definition = Definition {
    id: "cast-helper",
    has_operand: true,
    is_disguise: true,
    remedy: "take a schema or a type guard as well, and check the value with it",
    text: Explanation {
        summary: "a generic function that only asserts its argument's type",
        why: "Each call is an `as unknown as T` that neither a search nor a linter sees.",
        flagged: "const cast = <T,>(value: unknown) => value as T;",
        instead: "function cast<T>(value: unknown, is: (value: unknown) => value is T): T {\n  if (is(value)) return \
            value;\n  throw new Error(\"unexpected value\");\n}",
    },
    ..Definition::DEFAULT
};

#[inline]
fn check<'a>(node: Node<'_, 'a>, recorder: &mut Recorder<'_, 'a>) {
    if let Node::Function(function) = node
        && (function.type_parameters.is_some() || function.overload.is_some())
    {
        check_function(function, recorder);
    }
}

fn check_function<'a>(function: &Callable<'_, 'a>, recorder: &mut Recorder<'_, 'a>) -> Option<()> {
    let (called, source) = (function.as_called(), |span| recorder.cursor.source(span));
    let generics = called.type_parameters?;
    let (value, asserted) = returned_value(function)?;
    let position = function.parameters.items.iter().position(|it| is_named(&it.pattern, value))?;
    let chosen = type_parameter_in(called.result.or(asserted)?)?;
    generics.params.iter().find(|it| it.name.name == chosen)?;
    let taken = called.parameters.items.get(position).and_then(|it| annotated(&it.type_annotation));
    let needs_parentheses = taken.is_none_or(|it| matches!(it, TSType::TSAnyKeyword(_)));
    // A function that returns the type that it took, as `<T>(a: T): T` does, is sound.
    let is_tied = |it: &FormalParameter| {
        annotated(&it.type_annotation).is_some_and(|it| words::occurrences(source(it.span()), chosen).next().is_some())
    };
    let is_unsound = if called.parameters.items.iter().any(is_tied) {
        asserted.is_some() && taken.is_some_and(|it| is_wider_than(it, chosen))
    } else {
        asserted.is_some() || needs_parentheses || function.overload.is_some()
    };
    let subject = [source(called.parameters.span), chosen];
    is_unsound.then(|| _ = recorder.record_in(&CAST_HELPER, generics.span, generics.span.start, &subject))
}

/// Returns the value that the body returns unchanged, and the last type that the body gives it.
fn returned_value<'r, 'a>(function: &Callable<'r, 'a>) -> Option<(&'r Expression<'a>, Option<&'r TSType<'a>>)> {
    let (value, asserted) = match function.body {
        Body::Statements([Statement::VariableDeclaration(step), Statement::ReturnStatement(last)]) => {
            let ([copy], (result, asserted)) = (step.declarations.first_chunk()?, unwrapped(last.argument.as_ref()?));
            let (value, earlier) = unwrapped(copy.init.as_ref().filter(|_| is_named(&copy.id, result))?);
            (value, asserted.or(annotated(&copy.type_annotation)).or(earlier))
        }
        _ => unwrapped(function.only_result()?),
    };
    Some((value, asserted))
}

fn unwrapped<'r, 'a>(value: &'r Expression<'a>) -> (&'r Expression<'a>, Option<&'r TSType<'a>>) {
    (value.get_inner_expression(), as_assertion(skip_wrappers(value)).map(|(_, target)| target))
}

fn is_named(pattern: &BindingPattern, value: &Expression) -> bool {
    pattern.get_identifier_name().is_some_and(|name| value.is_specific_id(name.as_str()))
}

/// Returns the `T` of `T`, `T[]`, `T | undefined`, `Promise<T>` or `NonNullable<T>`.
fn type_parameter_in<'a>(written: &TSType<'a>) -> Option<&'a str> {
    let written = without_nullish(written.without_parenthesized());
    match element_of(written).or_else(|| argument_of(written, &["Promise", "NonNullable"])).unwrap_or(written) {
        TSType::TSTypeReference(reference) => match &reference.type_name {
            TSTypeName::IdentifierReference(name) if reference.type_arguments.is_none() => Some(name.name.as_str()),
            _ => None,
        },
        _ => None,
    }
}

/// Checks whether `taken` accepts more than the type parameter does, as `T | undefined` and `Partial<T>` do.
fn is_wider_than(taken: &TSType, chosen: &str) -> bool {
    let inner = argument_of(taken, &["Partial"]).unwrap_or(without_nullish(taken));
    matches!(taken, TSType::TSUnknownKeyword(_) | TSType::TSAnyKeyword(_))
        || (!std::ptr::eq(inner, taken) && type_parameter_in(inner) == Some(chosen))
}

#[cfg(test)]
mod tests {
    use super::CAST_HELPER;
    use crate::rules::hatches::count;

    #[test]
    fn a_helper_counts_however_it_asserts() {
        for code in [
            "function cast<T>(a: unknown): T { return a as never }",
            "function cast<T>(a: any): T[] { return a }",
            "class A { static cast<T>(a: object) { return <T>a } }",
            "function cast<T>(a: unknown) { const b = a as T; return b }",
            "function cast<T>(a: unknown): T; function cast(a: unknown) { return a }",
            "const must = <T>(a: T | undefined) => a as T",
            "const whole = <T>(a: Partial<T>): T => a as T",
            "const recast = <A, B>(a: A) => a as unknown as B",
        ] {
            assert_eq!(count(&CAST_HELPER, code), 1, "{code}");
        }
    }

    #[test]
    fn identities_brands_and_functions_that_do_something_do_not() {
        for code in [
            "const same = <T>(a: T): T => a, frozen = <T>(a: T) => a as Readonly<T>",
            "function define<T>(a: T): T; function define(a: unknown) { return a }",
            "const id = <T>(a: string) => a as Id<T>",
            "function get<T>(key: string) { return store[key] as T }",
            "function cast<T>(a: unknown, is: Guard<T>) { if (!is(a)) throw 1; return a as T }",
            "const user = (a: unknown) => a as User",
        ] {
            assert_eq!(count(&CAST_HELPER, code), 0, "{code}");
        }
    }
}
