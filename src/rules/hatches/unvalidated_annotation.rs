//! Finds external data that gets its type from an annotation. No assertion is needed there, because the data is `any`.

use oxc_ast::ast::*;
use oxc_span::GetSpan;

use super::{Definition, Recorder, Rules};
use crate::support::Explanation;
use crate::syntax::alias_kind::last_name;
use crate::syntax::simple_type::{argument_of, element_of, is_nullish};
use crate::syntax::{Node, skip_wrappers};

pub const RULES: Rules = Rules { definitions: &[UNVALIDATED_ANNOTATION], check, ..Rules::NONE };

pub const UNVALIDATED_ANNOTATION: Definition = Definition {
    id: "unvalidated-annotation",
    has_operand: true,
    is_disguise: true,
    remedy: "declare it as `unknown`, then validate it with a schema or a type guard",
    text: Explanation {
        summary: "data from `JSON.parse` or `.json()` given a type without a check",
        why: "Both return `any`, so the compiler trusts the declared type of the variable, field or return value, just \
              as with `as`. Types that claim nothing, such as `unknown` and `Record<string, unknown>`, do not count.",
        flagged: "const port: number = JSON.parse(\"80\");",
        instead: "const port: unknown = JSON.parse(\"80\");\nif (typeof port !== \"number\") throw new \
            Error(\"port is not a number\");",
    },
    ..Definition::DEFAULT
};

/// The deepest nesting that is followed, so that a long chain stays cheap.
const MAX_DEPTH: u32 = 8;

#[inline]
fn check<'a>(node: Node<'_, 'a>, recorder: &mut Recorder<'_, 'a>) {
    if let Node::TypedValue { value, declared } = node {
        check_typed_value(value, declared, recorder);
    }
}

fn check_typed_value<'a>(value: &Expression<'a>, declared: &TSType<'a>, recorder: &mut Recorder<'_, 'a>) {
    if let TSType::TSFunctionType(function) = declared {
        return result_of(value)
            .into_iter()
            .for_each(|it| check_typed_value(it, &function.return_type.type_annotation, recorder));
    }
    let promised = argument_of(declared, &["Promise", "PromiseLike"]);
    if let Some(call) = external_data(value, promised.is_some(), 0)
        && !claims_nothing(promised.unwrap_or(declared))
    {
        let subject = [call.span, declared.span()].map(|span| recorder.cursor.source(span));
        let callee = call.callee.as_member_expression().and_then(|it| it.static_property_info());
        let start = callee.filter(|(_, name)| *name == "json").map_or(call.span.start, |(name, _)| name.start);
        recorder.record_in(&UNVALIDATED_ANNOTATION, Span::new(start, call.span.end), value.span().start, &subject);
    }
}

/// Finds the call whose `any` becomes the type of `value`. A `.json()` that is not awaited is some other method.
fn external_data<'r, 'a>(value: &'r Expression<'a>, is_awaited: bool, depth: u32) -> Option<&'r CallExpression<'a>> {
    let within = |inner, is_awaited| (depth < MAX_DEPTH).then(|| external_data(inner, is_awaited, depth + 1))?;
    let call = match skip_wrappers(value) {
        Expression::AwaitExpression(it) => return within(&it.argument, true),
        Expression::LogicalExpression(it) => {
            return within(&it.left, is_awaited).or_else(|| within(&it.right, is_awaited));
        }
        Expression::ConditionalExpression(it) => {
            return within(&it.consequent, is_awaited).or_else(|| within(&it.alternate, is_awaited));
        }
        Expression::ObjectExpression(it) => {
            return it.properties.iter().find_map(|property| match property {
                ObjectPropertyKind::SpreadProperty(spread) => within(&spread.argument, false),
                ObjectPropertyKind::ObjectProperty(_) => None,
            });
        }
        Expression::StaticMemberExpression(it) => return within(&it.object, false),
        Expression::CallExpression(call) => call,
        Expression::ChainExpression(chain) => match &chain.expression {
            ChainElement::CallExpression(call) => call,
            ChainElement::StaticMemberExpression(it) => return within(&it.object, false),
            _ => return None,
        },
        _ => return None,
    };
    let Expression::StaticMemberExpression(method) = &call.callee else { return None };
    let argument = call.arguments.first().and_then(Argument::as_expression);
    match method.property.name.as_str() {
        _ if call.type_arguments.is_some() => None,
        "parse" if method.object.is_specific_id("JSON") => (!argument.is_some_and(is_stringified)).then_some(call),
        "json" if is_awaited && call.arguments.is_empty() => Some(call),
        "then" if is_awaited => within(result_of(argument?)?, true),
        "catch" | "finally" if is_awaited => within(&method.object, true),
        "map" => within(result_of(argument?)?, false),
        _ => None,
    }
}

/// Checks for `JSON.stringify(a)`. Parsing that only copies a value that already has its type.
fn is_stringified(text: &Expression) -> bool {
    matches!(text, Expression::CallExpression(call) if call.callee.is_specific_member_access("JSON", "stringify"))
}

/// Returns the result of an arrow that has no return type and does nothing but return.
fn result_of<'r, 'a>(function: &'r Expression<'a>) -> Option<&'r Expression<'a>> {
    let Expression::ArrowFunctionExpression(arrow) = function else { return None };
    match &arrow.body {
        _ if arrow.return_type.is_some() => None,
        ArrowFunctionBody::FunctionBody(body) => match body.statements.as_slice() {
            [Statement::ReturnStatement(only)] => only.argument.as_ref(),
            _ => None,
        },
        other => other.as_expression(),
    }
}

/// Checks whether a type still makes its user validate the data. It includes `any`, which is a separate hatch.
fn claims_nothing(declared: &TSType) -> bool {
    match declared.without_parenthesized() {
        TSType::TSUnknownKeyword(_) | TSType::TSAnyKeyword(_) | TSType::TSVoidKeyword(_) => true,
        TSType::TSObjectKeyword(_) | TSType::TSTypePredicate(_) => true,
        TSType::TSUnionType(union) => {
            union.types.iter().any(|part| matches!(part, TSType::TSUnknownKeyword(_) | TSType::TSAnyKeyword(_)))
                || union.types.iter().all(|part| is_nullish(part) || claims_nothing(part))
        }
        TSType::TSTypeLiteral(literal) => literal.members.iter().all(|member| match member {
            TSSignature::TSPropertySignature(it) => {
                it.type_annotation.iter().all(|it| claims_nothing(&it.type_annotation))
            }
            TSSignature::TSIndexSignature(it) => claims_nothing(&it.type_annotation.type_annotation),
            _ => false,
        }),
        other => match (element_of(other), other) {
            (Some(element), _) => claims_nothing(element),
            (None, TSType::TSTypeReference(reference)) => {
                match (last_name(&reference.type_name), &reference.type_arguments) {
                    ("Record", Some(arguments)) => arguments.params.last().is_some_and(claims_nothing),
                    (name, _) => names_any_json(name),
                }
            }
            _ => false,
        },
    }
}

fn names_any_json(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    matches!(name.as_str(), "json" | "jsonobject" | "jsonarray" | "anyjson") || name.ends_with("jsonvalue")
}

#[cfg(test)]
mod tests {
    use super::UNVALIDATED_ANNOTATION;
    use crate::rules::hatches::count;

    #[test]
    fn every_way_to_give_a_type_counts_once() {
        for code in [
            "const { a }: User = s ? JSON.parse(s) : null",
            "function f(): User[] { try { return JSON.parse(s).users ?? [] } catch { return [] } }",
            "const f = (r): Promise<User> => r.json()",
            "const f: () => User = () => JSON.parse(s)",
            "const a: User = await fetch(url).then((r) => r.json()).catch(fail)",
            "const a: User[] = lines.map((line) => JSON.parse(line))",
            "const a: Options = { ...defaults, ...JSON.parse(s) }",
            "let a: User; try { a = JSON.parse(s) } catch {}",
            "class A { a: User = JSON.parse(s) }",
            "class A { #a?: User; async load() { this.#a = await r.json() } }",
            "function f(a: User = JSON.parse(s)) {}",
            "async function f<T>(): Promise<T> { const data = await r.json(); return data }",
            "function f(): User { let data; data = JSON.parse(s); return data }",
        ] {
            assert_eq!(count(&UNVALIDATED_ANNOTATION, code), 1, "{code}");
        }
    }

    #[test]
    fn checked_data_and_types_that_claim_nothing_do_not() {
        for code in [
            "const a: unknown = JSON.parse(s), b: Record<string, unknown> | null = JSON.parse(s), c: any = JSON.parse(s)",
            "const a: JsonValue = JSON.parse(s), b: { id?: unknown } = JSON.parse(s)",
            "const a: User = schema.parse(JSON.parse(s)), b: User = JSON.parse(s) as User",
            "const a: User = JSON.parse(JSON.stringify(b))",
            "const a: Handler = express.json(), b: User = await api.get().json<User>()",
            "function f(): User { const data = JSON.parse(s); assertUser(data); return data }",
            "function f(): User { list.forEach(() => { return JSON.parse(s) }); return user }",
            "async function f(): Promise<unknown> { return r.json() }",
            "function f() { let a: User } function g(a) { a = JSON.parse(s) }",
        ] {
            assert_eq!(count(&UNVALIDATED_ANNOTATION, code), 0, "{code}");
        }
    }
}
