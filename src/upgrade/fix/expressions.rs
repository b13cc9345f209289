//! The lighter ways to write a cast, a `!` or an `any`, the lightest first.

use std::collections::BTreeMap;
use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::*;

use super::candidate::{Batch, Candidate, Choices, Probe, Untried};
use super::views::Protection;
use crate::edit::Edit;
use crate::edit::nodes::{each_node, range_of, statement_around};
use crate::rules::Rule;
use crate::rules::hatches::{any_alias, assertions, loose_types};
use crate::syntax::as_assertion;
use crate::trial::proofs::keeps_syntax;
use crate::trial::{Engine, Fix, FixKind};

/// One way to write a hatch. Of its spellings, the first that keeps the program is taken.
struct Rewrite {
    spellings: Vec<Vec<Edit>>,
    probe: Option<Probe>,
}

impl Rewrite {
    fn plain(edits: Vec<Edit>) -> Self {
        Self { spellings: vec![edits], probe: None }
    }
}

/// Gives the choices for those of the findings that lie in code, by the start of each.
pub fn choices(
    engine: &Engine,
    file: &str,
    program: &Program,
    findings: &[(Rule, Range<usize>)],
    protection: Protection,
) -> BTreeMap<usize, Choices> {
    let by_start: BTreeMap<usize, (Rule, usize)> =
        findings.iter().map(|(rule, it)| (it.start, (*rule, it.end))).collect();
    let (is_shipped, mut found) = (engine.is_shipped_as_source(file), BTreeMap::new());
    each_node(program, |node, ancestors| {
        let Some(start) = finding_start(node, &by_start) else { return };
        let is_expression = !matches!(node, AstKind::TSAnyKeyword(_) | AstKind::TSTypeReference(_));
        let (batch, kind) =
            if is_expression { (Batch::Expression, FixKind::Inert) } else { (Batch::Annotation, FixKind::Type) };
        let candidate = |Rewrite { spellings, probe }| {
            let statement = statement_around(node, ancestors);
            let fix = |edits| Fix { target: start, ..Fix::new(file, kind, edits, statement.clone()) };
            let keeps_program = |fix: &Fix| !is_expression || keeps_syntax(file, program.source_text, &[fix]);
            Some(Candidate { fix: spellings.into_iter().map(fix).find(keeps_program)?, batch, probe })
        };
        found.entry(start).or_insert_with(|| match () {
            () if protection != Protection::None && reaches_declarations(ancestors, is_expression, protection) => {
                Err(Untried::Published)
            }
            () if is_shipped && matches!(node, AstKind::TSNonNullExpression(_)) => Err(Untried::NeededByUsers),
            () => {
                let rewrites = rewrites(program, by_start[&start].0, node, ancestors);
                let candidates = Vec::from_iter(rewrites.into_iter().filter_map(candidate));
                if candidates.is_empty() { Err(Untried::NoEdit) } else { Ok(candidates) }
            }
        });
    });
    found
}

/// Gives the start of the finding that this node is.
fn finding_start(node: AstKind, findings: &BTreeMap<usize, (Rule, usize)>) -> Option<usize> {
    let whole = range_of(&node);
    let (from, end) = match node {
        AstKind::TSNonNullExpression(_) => (whole.end - 1, whole.end),
        AstKind::TSAsExpression(it) => (range_of(&it.expression).end, whole.end),
        AstKind::TSTypeAssertion(it) => (whole.start, range_of(&it.expression).start),
        AstKind::TSAnyKeyword(_) | AstKind::TSTypeReference(_) => (whole.start, whole.end),
        _ => return None,
    };
    findings.range(from..end).next().filter(|(_, (_, own_end))| *own_end == end).map(|(start, _)| *start)
}

/// Whether it plainly shows in the declarations, or may where nothing would tell.
fn reaches_declarations(ancestors: &[AstKind], is_expression: bool, protection: Protection) -> bool {
    let is_typed_body = |pair: &[AstKind]| match pair {
        [AstKind::Function(it), AstKind::FunctionBody(_)] => it.return_type.is_some(),
        [AstKind::ArrowFunctionExpression(it), AstKind::FunctionBody(_)] => it.return_type.is_some(),
        _ => false,
    };
    if protection == Protection::Unseen {
        return !ancestors.windows(2).any(is_typed_body);
    }
    let is_hidden = |kind: &AstKind| match kind {
        AstKind::FunctionBody(_) | AstKind::CallExpression(_) | AstKind::TSAsExpression(_) => true,
        AstKind::MethodDefinition(MethodDefinition { accessibility, key, .. })
        | AstKind::PropertyDefinition(PropertyDefinition { accessibility, key, .. }) => {
            *accessibility == Some(TSAccessibility::Private) || key.is_private_identifier()
        }
        _ => false,
    };
    let is_exported =
        matches!(ancestors.get(1), Some(AstKind::ExportDeclaration(_) | AstKind::ExportDefaultDeclaration(_)));
    !is_expression && is_exported && !ancestors.iter().any(is_hidden)
}

fn rewrites(program: &Program, rule: Rule, node: AstKind, ancestors: &[AstKind]) -> Vec<Rewrite> {
    let (text, whole) = (program.source_text, range_of(&node));
    match node {
        AstKind::TSNonNullExpression(_) => vec![Rewrite::plain(vec![Edit::remove(whole.end - 1..whole.end)])],
        AstKind::TSAsExpression(TSAsExpression { expression, type_annotation, .. })
        | AstKind::TSTypeAssertion(TSTypeAssertion { expression, type_annotation, .. }) => {
            rewrites_of_assertion(program, rule, whole, expression, type_annotation, ancestors)
        }
        AstKind::TSTypeReference(_) if rule.is(&loose_types::BOXED_TYPE) => {
            let primitive = text[whole.clone()].rsplit('.').next().unwrap_or_default().to_lowercase();
            vec![Rewrite::plain(vec![Edit::replace(whole, primitive)])]
        }
        // This is `any`, or an alias of it.
        _ => {
            // In a condition `any` chooses the branch, and another choice need not be an error.
            let is_tested = |pair: &[AstKind]| matches!(pair[0], AstKind::TSConditionalType(it) if range_of(&pair[1]).end <= range_of(&it.extends_type).end);
            let is_in_condition =
                matches!(node, AstKind::TSAnyKeyword(_)) && [ancestors, &[node]].concat().windows(2).any(is_tested);
            let unknown = (!is_in_condition).then(|| Rewrite::plain(vec![Edit::replace(whole, "unknown")]));
            without_annotation(program, ancestors).into_iter().chain(unknown).collect()
        }
    }
}

/// Drops an annotation where something else gives the type: an initial value, a callback's place, or a function's body.
fn without_annotation(program: &Program, ancestors: &[AstKind]) -> Option<Rewrite> {
    let [outer @ .., holder, AstKind::TSTypeAnnotation(annotation)] = ancestors else { return None };
    let mut comments =
        program.comments.iter().map(|it| range_of(&it.span)).filter(|it| range_of(*annotation).contains(&it.start));
    if comments.any(|comment| !program.source_text[comment].contains("lint-disable")) {
        return None;
    }
    let is_telling = |value: Option<&Expression>| value.is_some_and(|value| !says_little(value));
    let is_callback = || {
        matches!(outer, [.., AstKind::ArrowFunctionExpression(_), _])
            || matches!(outer, [.., AstKind::Function(it), _] if it.is_expression())
    };

    let probe = match holder {
        AstKind::VariableDeclarator(it) if is_telling(it.init.as_ref()) => Probe::Inferred(range_of(&it.id)),
        AstKind::PropertyDefinition(it) if is_telling(it.value.as_ref()) && it.decorators.is_empty() => {
            Probe::Inferred(range_of(&it.key))
        }
        AstKind::FormalParameter(it)
            if it.decorators.is_empty() && !it.optional && (is_telling(it.initializer.as_deref()) || is_callback()) =>
        {
            Probe::Inferred(range_of(&it.pattern))
        }
        AstKind::ArrowFunctionExpression(it) => Probe::InferredResult(range_of(*it)),
        AstKind::Function(it) if it.body.is_some() => {
            let name = match outer.last() {
                Some(AstKind::MethodDefinition(method)) => {
                    Some(range_of(&method.key)).filter(|_| method.decorators.is_empty())?
                }
                _ => range_of(it.id.as_ref()?),
            };
            Probe::InferredResult(name)
        }
        _ => return None,
    };
    Some(Rewrite { spellings: vec![vec![Edit::remove(range_of(*annotation))]], probe: Some(probe) })
}

/// Whether a value's own type is a placeholder, which compiles wherever nobody has used it yet.
fn says_little(value: &Expression) -> bool {
    match value.get_inner_expression() {
        Expression::ArrayExpression(it) => it.elements.is_empty(),
        Expression::ObjectExpression(it) => it.properties.is_empty(),
        other => other.is_null_or_undefined(),
    }
}

/// Without its assertion, `"on" as Mode` is any string, and `[1, 2] as Point` any list of numbers.
fn would_widen(value: &Expression) -> bool {
    let value = value.get_inner_expression();
    value.is_literal() || matches!(value, Expression::TemplateLiteral(_) | Expression::ArrayExpression(_))
}

fn rewrites_of_assertion(
    program: &Program,
    rule: Rule,
    whole: Range<usize>,
    operand: &Expression,
    target: &TSType,
    ancestors: &[AstKind],
) -> Vec<Rewrite> {
    let text = program.source_text;
    let inner = match operand.without_parentheses() {
        _ if !rule.is(&assertions::DOUBLE_ASSERTION) => None,
        Expression::TSAsExpression(it) => Some(&it.expression),
        Expression::TSTypeAssertion(it) => Some(&it.expression),
        _ => return Vec::new(),
    };
    let value = inner.unwrap_or(operand);
    // A bundler replaces `process.env.NAME` as text, and the cast may be there to stop it.
    if ["process.env", "import.meta", "import.meta.env", "process"]
        .contains(&&text[range_of(value.without_parentheses())])
    {
        return Vec::new();
    }
    let has_comment = |part: Range<usize>| program.comments.iter().any(|it| part.contains(&(it.span.start as usize)));
    let down_to = |value: &Expression, outer: Range<usize>| {
        let parts = [outer.start..range_of(value).start, range_of(value).end..outer.end];
        (!parts.iter().cloned().any(has_comment))
            .then(|| parts.into_iter().filter(|part| !part.is_empty()).map(Edit::remove).collect::<Vec<_>>())
    };
    let down_to_value = |outer| down_to(value, outer);
    let parentheses = ancestors.last().filter(|it| matches!(it, AstKind::ParenthesizedExpression(_))).map(range_of);
    let is_tight = |outer: &Range<usize>| {
        outer.start + 1 == whole.start && !text[..outer.start].ends_with(|c: char| c.is_alphanumeric())
    };
    // The parentheses in `(a ? b : c) as T` were only there for the cast. Among operators they may help the reader.
    let is_among_operators = matches!(
        ancestors.last(),
        Some(AstKind::BinaryExpression(_) | AstKind::LogicalExpression(_) | AstKind::ConditionalExpression(_))
    );
    let is_bare = parentheses.is_none()
        && !is_among_operators
        && !text[range_of(value)].starts_with("(\n")
        && !text[range_of(value)].starts_with("(\r");
    let bare = is_bare.then(|| down_to(value.without_parentheses(), whole.clone())).flatten();
    let others = parentheses.filter(is_tight).into_iter().chain([whole.clone()]).filter_map(down_to_value);
    let spellings = bare.into_iter().chain(others).collect();

    let is_to_any = rule.is(&assertions::AS_ANY) || rule.is(&any_alias::ANY_ALIAS);
    let unwrapped = range_of(value.without_parentheses());
    let probe = (!is_to_any).then(|| Probe::Unwrapped { whole: whole.clone(), value: unwrapped });
    let is_given = matches!(ancestors.last(), Some(AstKind::CallExpression(_) | AstKind::AssignmentExpression(_)));
    let gives_the_type = says_little(value) || (would_widen(value) && !target.is_keyword());
    let none = (is_to_any || is_given || !gives_the_type).then_some(Rewrite { spellings, probe });
    let is_lighter = as_assertion(operand.without_parentheses()).is_some()
        && !matches!(target, TSType::TSAnyKeyword(_) | TSType::TSNeverKeyword(_));
    let single = inner.filter(|_| is_lighter).map(|_| [operand, operand.without_parentheses()].map(range_of));
    let single =
        single.map(|outers| Rewrite { spellings: outers.into_iter().filter_map(down_to_value).collect(), probe: None });
    none.into_iter().chain(single).collect()
}
