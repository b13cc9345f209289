//! `--non-null`: where a `!` could take an error away. One at a lookup serves every use of what it looks up.

use std::collections::{BTreeMap, BTreeSet};

use oxc_ast::AstKind;
use oxc_ast::ast::*;
use oxc_span::GetSpan;

use super::attribution::Blame;
use crate::support::words::occurrences;
use crate::syntax::{Language, with_program};
use crate::tsconfig::Flag;
use crate::upgrade::rewrite::nodes::{each_node, range_of};
use crate::upgrade::rewrite::{ErrorPlace, Errors, Proposal, Splice, Stage};

/// The error is about a value that is read from or called, and starts where that does.
const POSSIBLY_MISSING: [u32; 9] = [2531, 2532, 2533, 2721, 2722, 2723, 18047, 18048, 18049];
/// A branch of a condition or a literal is followed this deep.
const MAX_DEPTH: usize = 4;

/// For each error the likeliest `!` that was not `tried`, with the errors that it is for.
pub fn offers(
    stage: &Stage,
    errors: &Errors,
    blame: &Blame,
    tried: &mut BTreeSet<(String, usize)>,
) -> Vec<(Proposal, Vec<ErrorPlace>)> {
    let is_about_absence = |place: &&ErrorPlace| {
        let (flag, message) = (blame.flag(place), &errors[*place].message);
        (flag == Flag::STRICT_NULL_CHECKS || flag.row().needs_null_checks)
            && (message.contains("undefined") || message.contains("null"))
    };
    let places: Vec<&ErrorPlace> = errors.keys().filter(is_about_absence).collect();
    let mut offers = Vec::new();
    for places in places.chunk_by(|a, b| a.file == b.file) {
        let file = &places[0].file;
        let Some((source, language)) = stage.source(file).zip(Language::of(file)) else { continue };
        let (mut ends, is_typed) = (BTreeMap::<usize, Vec<ErrorPlace>>::new(), language != Language::JavaScript);
        let choices =
            with_program(&source.text, language, |program| choices(program, places, errors)).ok().filter(|_| is_typed);
        for (place, choices) in places.iter().zip(choices.unwrap_or_default()) {
            // Equal errors at one place are about different parts of one chain.
            let untried = choices.into_iter().filter(|end| !tried.contains(&(file.clone(), *end))).nth(place.ordinal);
            let equal = places.iter().filter(|other| (other.offset, &other.code) == (place.offset, &place.code));
            untried
                .into_iter()
                .for_each(|end| ends.entry(end).or_default().extend(equal.clone().map(|it| (*it).clone())));
        }
        for (end, mends) in ends {
            tried.insert((file.clone(), end));
            offers.push((Proposal::new(file, vec![Splice::insert(end, "!")], end..end), mends));
        }
    }
    offers
}

/// A constant or a destructuring that takes its value from a lookup.
struct Lookup<'a> {
    name: &'a str,
    scope: std::ops::Range<usize>,
    /// `None` where the name hides such a constant.
    end: Option<usize>,
}

/// For each error, the offsets at which a `!` may help, the likeliest first.
fn choices(program: &Program, places: &[&ErrorPlace], errors: &Errors) -> Vec<Vec<usize>> {
    let lookups = lookups(program);
    let mut choices = vec![Vec::new(); places.len()];
    each_node(program, |node, _| {
        for (anchor, value, is_read_from) in suspects(node) {
            let from = places.partition_point(|place| place.offset < anchor);
            for (at, place) in places.iter().enumerate().skip(from).take_while(|(_, place)| place.offset == anchor) {
                let named = errors[*place].message.strip_prefix('\'').and_then(|rest| Some(rest.split_once('\'')?.0));
                let is_other =
                    named.is_some_and(|name| name != &program.source_text[range_of(value.get_inner_expression())]);
                if is_read_from == place.number().is_some_and(|code| POSSIBLY_MISSING.contains(&code))
                    && !(is_read_from && is_other)
                {
                    sources(value, &lookups, 0, &mut choices[at]);
                }
            }
        }
    });
    for ends in &mut choices {
        ends.sort_by_key(|(is_lookup, _)| !is_lookup);
    }
    choices.into_iter().map(|ends| ends.into_iter().map(|(_, end)| end).collect()).collect()
}

/// The values in a node that may be missing: where an error about each starts, and whether it is read from or called.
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
        AstKind::UnaryExpression(it) => vec![own(&it.argument, true)],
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
        AstKind::PropertyDefinition(PropertyDefinition { value: Some(value), key, .. }) => given(key, value),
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

/// The ends of the expressions from which a value's `undefined` may come, each with whether it is a lookup.
fn sources(value: &Expression, lookups: &[Lookup], depth: usize, found: &mut Vec<(bool, usize)>) {
    let (end, count) = (range_of(value).end, found.len());
    let mut follow = |part: &Expression| (depth < MAX_DEPTH).then(|| sources(part, lookups, depth + 1, found));
    match value {
        Expression::ConditionalExpression(it) => _ = [&it.consequent, &it.alternate].map(follow),
        Expression::LogicalExpression(it) => _ = follow(&it.right),
        Expression::ParenthesizedExpression(it) => _ = follow(&it.expression),
        Expression::ComputedMemberExpression(_) => found.push((true, end)),
        Expression::Identifier(it) if it.name != "undefined" => {
            let declared = lookups.iter().rfind(|lookup| lookup.name == it.name && lookup.scope.contains(&(end - 1)));
            found.extend(
                declared.and_then(|lookup| lookup.end).map(|end| (true, end)).into_iter().chain([(false, end)]),
            );
        }
        Expression::StaticMemberExpression(_)
        | Expression::PrivateFieldExpression(_)
        | Expression::CallExpression(_) => found.push((false, end)),
        _ => {}
    }
    if matches!(value, Expression::ParenthesizedExpression(_)) && found.len() == count {
        found.push((false, end));
    }
}

fn lookups<'a>(program: &Program<'a>) -> Vec<Lookup<'a>> {
    let mut lookups = Vec::new();
    each_node(program, |node, ancestors| {
        let AstKind::BindingIdentifier(id) = node else { return };
        let is_scope = |kind: &&AstKind| {
            kind.is_function_like() || matches!(kind, AstKind::BlockStatement(_) | AstKind::Program(_))
        };
        let scope = ancestors.iter().rfind(is_scope).map_or(0..0, range_of);
        let end = match ancestors.last() {
            Some(AstKind::VariableDeclarator(VariableDeclarator {
                init: Some(Expression::ComputedMemberExpression(it)),
                ..
            })) => Some(range_of(&**it).end),
            _ => None,
        };
        // Where the code tests for absence, it is expected, and a `!` at the lookup would be a lie.
        let is_tested =
            || is_tested(program.source_text.get(id.span.end as usize..scope.end).unwrap_or_default(), &id.name);
        lookups.push(Lookup { name: id.name.as_str(), end: end.filter(|_| !is_tested()), scope });
    });
    lookups
}

fn is_tested(code: &str, name: &str) -> bool {
    occurrences(code, name).any(|at| {
        let (before, after) = (code[..at].trim_end(), code[at + name.len()..].trim_start());
        let is_whole = !before.ends_with('.') && !after.starts_with(['.', '[', '(']);
        let tests = ["?", "&&", "||", "== null", "!= null", "=== undefined", "!== undefined"];
        is_whole
            && (before.ends_with('!')
                || (before.ends_with("if (") && after.starts_with(')'))
                || tests.iter().any(|it| after.starts_with(it)))
    })
}
