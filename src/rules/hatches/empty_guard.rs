//! Finds a type guard or an assertion function whose body checks nothing.

use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_syntax::scope::ScopeFlags;

use super::{Definition, Recorder, Rules};
use crate::support::Explanation;
use crate::syntax::simple_type::annotated;
use crate::syntax::{Body, Callable, Node};

pub const RULES: Rules = Rules { definitions: &[EMPTY_GUARD], check, ..Rules::NONE };

pub const EMPTY_GUARD: Definition = Definition {
    id: "empty-guard",
    has_operand: true,
    is_disguise: true,
    remedy: "test the value in the body, or validate it with a schema",
    text: Explanation {
        summary: "a type guard or `asserts` function that checks nothing",
        why: "The compiler trusts `value is T` without reading the body. If the body ignores its arguments, or lets \
            every value through, each call is an assertion that looks like a check.",
        flagged: "function isPort(value: unknown): value is number {\n  return true;\n}",
        instead: "function isPort(value: unknown): value is number {\n  return typeof value === \"number\";\n}",
    },
    ..Definition::DEFAULT
};

#[inline]
fn check<'a>(node: Node<'_, 'a>, recorder: &mut Recorder<'_, 'a>) {
    if let Node::Function(function) = node
        && (function.overload.is_some() || matches!(function.result, Some(TSType::TSTypePredicate(_))))
        && let Some(claim) = empty_claim(function)
    {
        recorder.record(&EMPTY_GUARD, claim);
    }
}

fn empty_claim(function: &Callable) -> Option<Span> {
    let called = function.as_called();
    let TSType::TSTypePredicate(claim) = called.result? else { return None };
    // Every value is `unknown`, and an `any` is a hatch of its own.
    if matches!(annotated(&claim.type_annotation), Some(TSType::TSUnknownKeyword(_) | TSType::TSAnyKeyword(_))) {
        return None;
    }
    // A subclass answers `this is T` with a plain `true`, and is right.
    let TSTypePredicateName::Identifier(subject) = &claim.parameter_name else { return None };
    let mut names = called.parameters.items.iter().map(|it| it.pattern.get_identifier_name());
    let position = names.position(|name| name.is_some_and(|name| name == subject.name))?;
    function.parameters.items.get(position)?.pattern.get_identifier_name()?;
    // Another argument may be what tells the value's kind, as the name of an event does for its listener.
    let arguments = function.parameters.items.iter().flat_map(|it| it.pattern.get_binding_identifiers());
    let mut body = GuardBody { arguments: arguments.map(|it| it.name.as_str()).collect(), ..GuardBody::default() };
    match function.body {
        Body::None => return None,
        Body::Expression(result) => body.visit_result(result),
        // A stub that only throws lets no value through.
        Body::Statements([Statement::ThrowStatement(_), ..]) => return None,
        Body::Statements(statements) => statements.iter().for_each(|statement| body.visit_statement(statement)),
    }
    let is_empty = if claim.asserts {
        !body.reads_argument || !body.may_throw
    } else {
        let (may_accept, may_refuse) =
            (body.returns_true || body.returns_other, body.returns_false || body.returns_other);
        may_accept && (!body.reads_argument || !(may_refuse || body.may_throw))
    };
    is_empty.then_some(claim.span)
}

#[derive(Default)]
struct GuardBody<'s> {
    arguments: Vec<&'s str>,
    reads_argument: bool,
    may_throw: bool,
    returns_true: bool,
    returns_false: bool,
    returns_other: bool,
    /// Whether the visitor is in an inner function, whose return values are not the guard's.
    is_nested: bool,
}

impl GuardBody<'_> {
    fn visit_result(&mut self, result: &Expression) {
        match constant(result) {
            _ if self.is_nested => {}
            Some(true) => self.returns_true = true,
            Some(false) => self.returns_false = true,
            None => self.returns_other = true,
        }
        self.visit_expression(result);
    }

    fn nested(&mut self, walk: impl FnOnce(&mut Self)) {
        let was_nested = std::mem::replace(&mut self.is_nested, true);
        walk(self);
        self.is_nested = was_nested;
    }
}

fn constant(value: &Expression) -> Option<bool> {
    match value.get_inner_expression() {
        Expression::BooleanLiteral(it) => Some(it.value),
        Expression::NumericLiteral(it) => Some(it.value != 0.0),
        Expression::UnaryExpression(it) if it.operator.is_not() => constant(&it.argument).map(|value| !value),
        Expression::LogicalExpression(it) if it.operator.is_or() => {
            (constant(&it.right) == Some(true) || constant(&it.left) == Some(true)).then_some(true)
        }
        _ => None,
    }
}

impl<'a> Visit<'a> for GuardBody<'_> {
    fn visit_identifier_reference(&mut self, it: &IdentifierReference<'a>) {
        self.reads_argument |= self.arguments.contains(&it.name.as_str()) || it.name == "arguments";
    }

    /// Skips `void value`, which only silences a linter.
    fn visit_unary_expression(&mut self, it: &UnaryExpression<'a>) {
        if !(it.operator.is_void() && it.argument.is_identifier_reference()) {
            walk::walk_unary_expression(self, it);
        }
    }

    fn visit_ts_type(&mut self, _: &TSType<'a>) {}

    fn visit_throw_statement(&mut self, it: &ThrowStatement<'a>) {
        self.may_throw = true;
        walk::walk_throw_statement(self, it);
    }

    fn visit_call_expression(&mut self, it: &CallExpression<'a>) {
        self.may_throw |= !it.callee.as_member_expression().is_some_and(|it| it.object().is_specific_id("console"));
        walk::walk_call_expression(self, it);
    }

    fn visit_new_expression(&mut self, it: &NewExpression<'a>) {
        self.may_throw = true;
        walk::walk_new_expression(self, it);
    }

    fn visit_return_statement(&mut self, it: &ReturnStatement<'a>) {
        it.argument.iter().for_each(|result| self.visit_result(result));
    }

    fn visit_function(&mut self, it: &Function<'a>, flags: ScopeFlags) {
        self.nested(|body| walk::walk_function(body, it, flags));
    }

    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        self.nested(|body| walk::walk_arrow_function_expression(body, it));
    }
}

#[cfg(test)]
mod tests {
    use super::EMPTY_GUARD;
    use crate::rules::hatches::count;

    #[test]
    fn a_body_that_cannot_refuse_a_value_counts() {
        for code in [
            "function f(a: unknown): asserts a is User {}",
            "function f(a: unknown): asserts a { void a }",
            "function f(a: unknown): asserts a is User { if (!a) console.warn(a) }",
            "list.filter((a): a is User => true)",
            "const f = (a: unknown): a is User => typeof a === 'object' || !0",
            "class A { is(a: unknown): a is User { if (a) return true; return true } }",
            "function f(a: unknown): a is User { return isReady }",
            "function f(a: unknown): a is User; function f(b: unknown) { return true }",
        ] {
            assert_eq!(count(&EMPTY_GUARD, code), 1, "{code}");
        }
    }

    #[test]
    fn checks_stubs_and_signatures_do_not() {
        for code in [
            "function f(a: unknown): asserts a is User { schema.parse(a) }",
            "function f(a: unknown): asserts a { if (!a) throw 1 }",
            "function f(a: unknown): a is User { try { schema.parse(a); return true } catch { return false } }",
            "function f(a: unknown): a is User { return keys.every((key) => key in a) }",
            "function f(a: unknown): a is User { return false }",
            "const f = (a: unknown): a is unknown => true",
            "function f(name: string, a: Listener): a is Virtual { return virtual.includes(name) }",
            "function f(a: unknown): asserts a is User { throw new Error('abstract') }",
            "declare function f(a: unknown): a is User; class A { isLeaf(): this is Leaf { return true } }",
        ] {
            assert_eq!(count(&EMPTY_GUARD, code), 0, "{code}");
        }
    }
}
