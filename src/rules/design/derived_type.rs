//! Reports `ReturnType<typeof f>` and `Parameters<typeof f>[n]` where the function already names that type.

use oxc_ast::ast::{TSLiteral, TSType, TSTypeName};
use oxc_span::{GetSpan, Span};

use super::{Advice, Context, Definition, FileDesign, Query, ResolvedType, Review, Rules};
use crate::support::Explanation;
use crate::syntax::Node;
use crate::syntax::simple_type::{self, SimpleType};

pub const RULES: Rules = Rules { definitions: &[DERIVED_TYPE], check, review };

const DERIVED_TYPE: Definition = Definition {
    id: "derived-type",
    text: Explanation {
        summary: "a type derived from a function that already names it",
        why: "A reader has to open the function to find the type's name, and a search for that name misses this use.",
        flagged: "declare function load(): Date;\nlet last: ReturnType<typeof load>;",
        instead: "declare function load(): Date;\nlet last: Date;",
    },
};

struct Derived {
    written: String,
    is_awaited: bool,
}

#[inline]
fn check<'a>(node: Node<'_, 'a>, context: &mut Context<'_, 'a>) {
    match node {
        Node::TypeReference(it) if matches!(&it.type_name, TSTypeName::IdentifierReference(id) if id.name == "ReturnType") =>
        {
            ask(context, it.type_arguments.as_ref().and_then(|all| all.params.first()), it.span, None);
        }
        Node::IndexedAccess(it) => {
            if let TSType::TSLiteralType(index) = &it.index_type
                && let TSLiteral::NumericLiteral(index) = &index.literal
            {
                ask(
                    context,
                    simple_type::argument_of(&it.object_type, &["Parameters"]),
                    it.span,
                    Some(index.value as usize),
                );
            }
        }
        _ => {}
    }
}

fn ask<'a>(context: &mut Context<'_, 'a>, argument: Option<&TSType<'a>>, span: Span, parameter: Option<usize>) {
    if let Some(TSType::TSTypeQuery(query)) = argument
        && let Some(function) = query.expr_name.as_ts_type_name()
        && !context.cursor.values.is_local(context.cursor.source(function.span()))
    {
        let (simple_type, written) =
            (SimpleType::named(function, &mut context.cursor.simple_types()), context.quote(span));
        let is_awaited = context.cursor.text[..span.start as usize].trim_end().ends_with("Awaited<");
        context.ask(simple_type, Query::NameInSignature { parameter }, span, Derived { written, is_awaited });
    }
}

fn review(files: &[FileDesign], review: &mut Review) {
    for (derived, location, answer) in files.iter().flat_map(FileDesign::answered) {
        if let ResolvedType::Name(name) = answer {
            let (written, name) = with_its_wrapper(derived, name);
            let (problem, remedy) = (format!("`{written}` already has a name"), format!("write `{name}`"));
            review.advice.push(Advice::new(&DERIVED_TYPE, location, problem, remedy));
        }
    }
}

fn with_its_wrapper<'n>(Derived { written, is_awaited }: &Derived, name: &'n str) -> (String, &'n str) {
    let promised = name.strip_prefix("Promise<").and_then(|rest| rest.strip_suffix('>'));
    if *is_awaited {
        (format!("Awaited<{written}>"), promised.map_or(name, str::trim))
    } else {
        (written.clone(), name)
    }
}

#[test]
fn awaited_takes_the_promise_off() {
    let derived = |is_awaited| Derived { written: "R".to_owned(), is_awaited };
    assert_eq!(with_its_wrapper(&derived(true), "Promise< User >"), ("Awaited<R>".to_owned(), "User"));
    assert_eq!(with_its_wrapper(&derived(false), "Promise<User>"), ("R".to_owned(), "Promise<User>"));
}
