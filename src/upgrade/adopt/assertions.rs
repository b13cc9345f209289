//! Lists the places in a script where a `!` may take an error away, best where the value is produced.

use std::collections::BTreeMap;
use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::*;
use oxc_span::GetSpan;

use crate::edit::Edit;
use crate::edit::nodes::{each_node, name_span, range_of, statement_around};
use crate::support::words::{is_in_word, occurrences};
use crate::trial::{ErrorId, Reported};

/// Such an error is about a value that is read from or called, and starts where that does.
pub const POSSIBLY_MISSING: [u32; 9] = [2531, 2532, 2533, 2721, 2722, 2723, 18047, 18048, 18049];
pub const POSSIBLY_NOT_CALLABLE: [u32; 3] = [2721, 2722, 2723];
pub const UNASSIGNED_FIELD: u32 = 2564;
pub const UNASSIGNED_VARIABLE: u32 = 2454;
/// A branch of a condition is followed this deep.
const MAX_DEPTH: usize = 4;
/// With more errors than this for each test of a variable, the code relies on its value despite the tests.
const ERRORS_PER_TEST: usize = 4;

pub type Error<'e> = (&'e ErrorId, &'e Reported);
/// By the place where several errors start, the ends of the parts of their chain that may be missing.
pub type Chains = BTreeMap<ErrorId, Vec<usize>>;

/// One way to write a `!`.
#[derive(Clone)]
pub struct Assertion {
    pub edits: Vec<Edit>,
    pub statement: Range<usize>,
    /// It stands where the value is produced, and so serves every use.
    pub is_at_source: bool,
    /// The types show that it is needed, so it is no alternative to the other choices.
    pub is_needed: bool,
}

impl Assertion {
    /// The statement is filled in later.
    pub fn new(edits: Vec<Edit>, is_at_source: bool) -> Self {
        Self { edits, statement: 0..0, is_at_source, is_needed: false }
    }

    fn after(end: usize, is_at_source: bool) -> Self {
        Self::new(vec![Edit::insert(end, "!")], is_at_source)
    }

    fn around(range: Range<usize>, is_at_source: bool) -> Self {
        Self::new(vec![Edit::insert(range.end, ")!"), Edit::insert(range.start, "(")], is_at_source)
    }

    pub fn offset(&self) -> usize {
        self.edits[0].range.start
    }
}

/// A declared name, and the `!` at its declaration that would serve its uses.
struct Binding<'a> {
    name: &'a str,
    scope: Range<usize>,
    assertion: Option<Assertion>,
    is_unassigned: bool,
}

/// Gives for each error the assertions that may help, the likeliest first.
pub fn choices(program: &Program, errors: &[Error], chains: &Chains) -> Vec<Vec<Assertion>> {
    let (text, bindings, mut choices) =
        (program.source_text, bindings(program, errors), vec![Vec::new(); errors.len()]);
    let starting_at = |anchor: usize| {
        let from = errors.partition_point(|(id, _)| id.offset < anchor);
        errors.iter().enumerate().skip(from).take_while(move |(_, (id, _))| id.offset == anchor)
    };
    each_node(program, |node, ancestors| {
        let mut add = |at: usize, found: Vec<Assertion>| {
            let located = |it: Assertion| match it.statement.is_empty() {
                true => Assertion { statement: statement_around(node, ancestors), ..it },
                false => it,
            };
            choices[at].extend(found.into_iter().map(located));
        };
        match node {
            AstKind::PropertyDefinition(PropertyDefinition { key, type_annotation: Some(annotation), .. }) => {
                for (at, _) in starting_at(name_span(text, key).start as usize)
                    .filter(|(_, (id, _))| id.number() == Some(UNASSIGNED_FIELD))
                {
                    add(at, vec![Assertion::after(text[..annotation.span.start as usize].trim_end().len(), true)]);
                }
            }
            AstKind::IdentifierReference(it) => {
                let whole = range_of(it);
                for (at, (id, _)) in starting_at(whole.start) {
                    let declared = binding_of(&bindings, &it.name, whole.start);
                    let is_unassigned = id.number() == Some(UNASSIGNED_VARIABLE);
                    let is_shorthand = matches!(ancestors.last(), Some(AstKind::ObjectProperty(it)) if it.shorthand);
                    let suffix = if is_shorthand { format!(": {}!", it.name) } else { "!".to_owned() };
                    let at_use = Assertion::new(vec![Edit::insert(whole.end, suffix)], false);
                    let at_source =
                        declared.filter(|it| it.is_unassigned == is_unassigned).and_then(|it| it.assertion.clone());
                    if is_unassigned || is_shorthand {
                        add(at, at_source.into_iter().chain([at_use]).collect());
                    }
                }
            }
            _ => {}
        }
        if let Some(target) = updated_by(node) {
            let is_missing = |id: &ErrorId| id.number().is_some_and(|code| POSSIBLY_MISSING.contains(&code));
            for (at, (_, error)) in starting_at(target.start).filter(|(_, (id, _))| is_missing(id)) {
                if names(&error.message, &text[target.clone()]) != Some(false) {
                    add(at, vec![Assertion::after(target.end, false)]);
                }
            }
        }
        for (anchor, value, is_read_from) in suspects(node) {
            let is_called = matches!(node, AstKind::CallExpression(it) if it.callee.span() == value.span());
            for (at, (id, error)) in starting_at(anchor) {
                let named = names(&error.message, &text[range_of(value.get_inner_expression())]);
                let chain = chains.get(&ErrorId::at(&id.file, id.offset));
                let code = id.number().unwrap_or(0);
                if let Some(ends) = chain.filter(|_| is_read_from && POSSIBLY_MISSING.contains(&code)) {
                    let mut found = sources(value, &bindings, 0);
                    found.retain(|_| ends.contains(&range_of(value).end));
                    found.iter_mut().take(1).for_each(|first| first.is_needed = true);
                    add(at, found);
                } else if is_read_from == POSSIBLY_MISSING.contains(&code)
                    && !(is_read_from && named == Some(false))
                    && (named.is_some() || is_called == POSSIBLY_NOT_CALLABLE.contains(&code))
                    && code != UNASSIGNED_VARIABLE
                    && code != UNASSIGNED_FIELD
                {
                    add(at, sources(value, &bindings, 0));
                }
            }
        }
    });
    choices.iter_mut().for_each(|all| all.sort_by_key(|it| !it.is_at_source));
    choices
}

/// Whether a message such as "'a.b' is possibly 'null'" is about this code. Gives `None` if it names no value.
fn names(message: &str, code: &str) -> Option<bool> {
    let name = message.strip_prefix('\'')?.split_once('\'')?.0;
    Some(name.bytes().eq(code.bytes().filter(|it| !b"?! \t\r\n".contains(it))))
}

/// Gives the target of `a += 1` or `a++`, which is read as well as written.
fn updated_by(node: AstKind) -> Option<Range<usize>> {
    match node {
        AstKind::UpdateExpression(it) => Some(range_of(&it.argument)),
        AstKind::AssignmentExpression(it) if !it.operator.is_assign() && !it.operator.is_logical() => {
            Some(range_of(&it.left))
        }
        _ => None,
    }
}

/// Gives the values in a node that may be missing: where an error about each starts, and whether it is read from or called.
fn suspects<'a>(node: AstKind<'a>) -> Vec<(usize, &'a Expression<'a>, bool)> {
    let start = |node: &dyn GetSpan| node.span().start as usize;
    let own = |value: &'a Expression<'a>, is_read_from| (start(value), value, is_read_from);
    let given =
        |anchor: &dyn GetSpan, value: &'a Expression<'a>| vec![(start(anchor), value, false), own(value, false)];
    let arguments =
        |all: &'a [Argument<'a>]| all.iter().filter_map(Argument::as_expression).map(move |it| own(it, false));
    match node {
        AstKind::StaticMemberExpression(it) if !it.optional => vec![own(&it.object, true)],
        AstKind::PrivateFieldExpression(it) if !it.optional => vec![own(&it.object, true)],
        AstKind::ComputedMemberExpression(it) => {
            [own(&it.expression, false)].into_iter().chain((!it.optional).then(|| own(&it.object, true))).collect()
        }
        AstKind::CallExpression(it) => {
            arguments(&it.arguments).chain((!it.optional).then(|| own(&it.callee, true))).collect()
        }
        AstKind::NewExpression(it) => arguments(&it.arguments).chain([own(&it.callee, true)]).collect(),
        AstKind::BinaryExpression(it) => vec![own(&it.left, true), own(&it.right, true)],
        AstKind::ConditionalExpression(it) => vec![own(&it.consequent, false), own(&it.alternate, false)],
        AstKind::UnaryExpression(it) => vec![own(&it.argument, true)],
        AstKind::TSAsExpression(it) if it.expression.is_null_or_undefined() => vec![own(&it.expression, false)],
        AstKind::SpreadElement(it) => vec![own(&it.argument, false)],
        AstKind::ForOfStatement(it) => vec![own(&it.right, true), own(&it.right, false)],
        AstKind::ArrayExpression(it) => {
            it.elements.iter().filter_map(|it| it.as_expression()).map(|it| own(it, false)).collect()
        }
        AstKind::ObjectProperty(it) if !it.shorthand => given(&it.key, &it.value),
        AstKind::AssignmentExpression(it) => [given(&it.left, &it.right), vec![own(&it.right, true)]].concat(),
        AstKind::ReturnStatement(ReturnStatement { argument: Some(value), span, .. }) => given(span, value),
        AstKind::ArrowFunctionExpression(it) => {
            it.body.as_expression().map(|value| given(it, value)).unwrap_or_default()
        }
        AstKind::PropertyDefinition(PropertyDefinition { value: Some(value), key, computed, .. }) => {
            vec![(start(key) - usize::from(*computed), value, false), own(value, false)]
        }
        AstKind::FormalParameter(it @ FormalParameter { initializer: Some(value), .. }) => given(it, value),
        AstKind::VariableDeclarator(VariableDeclarator { id, init: Some(value), .. }) => match id {
            BindingPattern::ObjectPattern(pattern) => {
                pattern.properties.iter().map(|it| (start(it), value, false)).collect()
            }
            _ => given(id, value),
        },
        AstKind::JSXAttribute(JSXAttribute {
            value: Some(JSXAttributeValue::ExpressionContainer(value)),
            name,
            ..
        }) => value.expression.as_expression().map(|value| given(name, value)).unwrap_or_default(),
        _ => Vec::new(),
    }
}

/// Gives an assertion for each expression from which a value's `null` or `undefined` may come.
fn sources(value: &Expression, bindings: &[Binding], depth: usize) -> Vec<Assertion> {
    let whole = range_of(value);
    let follow = |part: &Expression| if depth < MAX_DEPTH { sources(part, bindings, depth + 1) } else { Vec::new() };
    let (after, around) = (Assertion::after(whole.end, false), Assertion::around(whole.clone(), false));
    match value {
        Expression::ConditionalExpression(it) => {
            let (mut branches, is_empty) =
                ([&it.consequent, &it.alternate], |it: &&Expression| it.is_null_or_undefined());
            branches.sort_by_key(|branch| !is_empty(branch));
            branches.into_iter().flat_map(follow).collect()
        }
        Expression::LogicalExpression(it) if it.operator != LogicalOperator::And => follow(&it.right),
        Expression::AssignmentExpression(it) => follow(&it.right),
        Expression::ParenthesizedExpression(it) => {
            let inside = follow(&it.expression).into_iter().filter(|it| it.edits.len() == 1);
            inside.chain([after]).collect()
        }
        Expression::ComputedMemberExpression(_) => vec![Assertion::after(whole.end, true)],
        Expression::Identifier(it) => {
            let declared = binding_of(bindings, &it.name, whole.start).filter(|it| !it.is_unassigned);
            declared.and_then(|it| it.assertion.clone()).into_iter().chain([after]).collect()
        }
        Expression::StaticMemberExpression(_)
        | Expression::PrivateFieldExpression(_)
        | Expression::CallExpression(_)
        | Expression::NullLiteral(_) => vec![after],
        Expression::AwaitExpression(_) => vec![around],
        _ => Vec::new(),
    }
}

fn binding_of<'b>(bindings: &'b [Binding], name: &str, offset: usize) -> Option<&'b Binding<'b>> {
    bindings.iter().filter(|it| it.name == name && it.scope.contains(&offset)).min_by_key(|it| it.scope.len())
}

fn bindings<'a>(program: &Program<'a>, errors: &[Error]) -> Vec<Binding<'a>> {
    let mut bindings = Vec::new();
    each_node(program, |node, ancestors| {
        let AstKind::BindingIdentifier(id) = node else { return };
        let is_scope = |kind: &&AstKind| {
            kind.is_function_like() || matches!(kind, AstKind::BlockStatement(_) | AstKind::Program(_))
        };
        let scope = ancestors.iter().rfind(is_scope).map_or(0..0, range_of);
        let rest = id.span.end as usize..scope.end;
        let code = program.source_text.get(rest.clone()).unwrap_or_default();
        let is_assigned = || {
            let after = |at: usize| code[at + id.name.len()..].trim_start().trim_start_matches(['?', '|', '&']);
            occurrences(code, &id.name).any(|at| after(at).starts_with('=') && !after(at).starts_with("=="))
        };
        let (assertion, is_unassigned) = match ancestors {
            [.., AstKind::VariableDeclaration(all), AstKind::VariableDeclarator(it)] => {
                match (&it.init, &it.type_annotation) {
                    (None, Some(_)) => (Some(Assertion::after(range_of(id).end, true)), true),
                    (Some(value), None) if all.kind.is_const() || value.is_member_expression() || !is_assigned() => {
                        (at_source(value), false)
                    }
                    _ => (None, false),
                }
            }
            _ => (None, false),
        };
        // Where the code tests for absence, it is expected, and a `!` at the source would be a lie.
        let is_tested = || {
            let is_about_it = |(error, reported): &&Error| {
                let after = program.source_text.get(error.offset..).and_then(|it| it.strip_prefix(id.name.as_str()));
                rest.contains(&error.offset)
                    && after.is_some_and(|it| !it.starts_with(is_in_word))
                    && names(&reported.message, &id.name) != Some(false)
            };
            let tests = tests_of(code, &id.name);
            tests > 0 && errors.iter().filter(is_about_it).count() <= tests * ERRORS_PER_TEST
        };
        let assertion = assertion
            .filter(|_| !is_tested())
            .map(|it| Assertion { statement: statement_around(node, ancestors), ..it });
        bindings.push(Binding { name: id.name.as_str(), scope, assertion, is_unassigned });
    });
    bindings
}

fn at_source(value: &Expression) -> Option<Assertion> {
    match value {
        Expression::AwaitExpression(_) => Some(Assertion::around(range_of(value), true)),
        _ if value.is_member_expression() || value.is_call_expression() => {
            Some(Assertion::after(range_of(value).end, true))
        }
        _ => None,
    }
}

/// Counts how often code tests a variable or a member for `null` or `undefined`.
pub fn tests_of(code: &str, name: &str) -> usize {
    let is_test = |&at: &usize| {
        let (before, after) = (code[..at].trim_end(), code[at + name.len()..].trim_start());
        let is_whole = !before.ends_with('.') && !after.starts_with(['.', '[', '(']);
        let tests = ["?", "&&", "||", "== null", "!= null", "=== undefined", "!== undefined"];
        is_whole
            && (before.ends_with('!')
                || (before.ends_with("if (") && after.starts_with(')'))
                || tests.iter().any(|it| after.starts_with(it)))
    };
    occurrences(code, name).filter(is_test).count()
}
