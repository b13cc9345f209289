//! The lighter ways to write each hatch, the lightest first.

use std::collections::BTreeMap;
use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::*;

use super::any_spread::Probe;
use super::pass::Untried;
use crate::rules::hatches::{Definition, any, any_alias, assertions, directives, enums, loose_types, non_null};
use crate::rules::{Finding, Rule};

use crate::syntax::{Language, as_assertion, with_program};
use crate::tree::lines::Lines;
use crate::upgrade::rewrite::nodes::{each_node, range_of, statement_around};
use crate::upgrade::rewrite::text::{line_around, line_below};
use crate::upgrade::rewrite::{ErrorPlace, Proposal, Splice, Stage, comments};

const TRIED_UNASKED: [&Definition; 13] = [
    &any::EXPLICIT_ANY,
    &any::CONSTRAINT_ANY,
    &assertions::AS_ANY,
    &assertions::AS_NEVER,
    &assertions::DOUBLE_ASSERTION,
    &assertions::UNVALIDATED_CAST,
    &assertions::TYPE_ASSERTION,
    &non_null::NON_NULL_ASSERTION,
    &directives::TS_IGNORE,
    &directives::TS_EXPECT_ERROR,
    &directives::TS_NOCHECK,
    &any_alias::ANY_ALIAS,
    &loose_types::BOXED_TYPE,
];
/// The lint rules whose excuses go with a hatch.
const LINT_RULES: [&str; 4] =
    ["no-explicit-any", "no-non-null-assertion", "no-unnecessary-type-assertion", "no-wrapper-object-types"];

pub fn is_tried_unasked(rule: Rule) -> bool {
    TRIED_UNASKED.iter().any(|definition| rule.is(definition))
}

/// Enums must be asked for, since emitted code changes.
pub fn can_fix(rule: Rule) -> bool {
    is_tried_unasked(rule) || rule.is(&enums::ENUM)
}

pub struct Candidate {
    pub proposal: Proposal,
    pub rule: Rule,
    /// The place that must not gain an `any`.
    pub probe: Option<Probe>,
    /// It changes no declared type, so its errors seldom lie far away.
    pub is_local: bool,
}

impl Candidate {
    pub fn new(proposal: Proposal, rule: Rule) -> Self {
        Self { proposal, rule, probe: None, is_local: false }
    }
}

#[derive(Clone, Copy)]
pub struct Setting {
    pub is_published: bool,
    /// The checker gives its declarations, so that a change to them is seen.
    pub shows_declarations: bool,
}

/// One way to write a hatch. Of its spellings, the first that keeps the program is taken.
struct Way {
    spellings: Vec<Vec<Splice>>,
    probe: Option<Probe>,
}

/// The ways to write one hatch.
struct Choices {
    statement: Range<usize>,
    ways: Vec<Way>,
    is_local: bool,
}

impl Way {
    fn plain(splices: Vec<Splice>) -> Self {
        Self { spellings: vec![splices], probe: None }
    }
}

/// Also gives the reason for each of the `open` findings that has no candidate.
pub fn of_file(
    stage: &Stage,
    file: &str,
    open: &[&Finding],
    all: &[Finding],
    errors: &[ErrorPlace],
    setting: Setting,
) -> (Vec<Candidate>, Vec<Untried>) {
    let open = open.iter().copied().filter(|it| !it.rule.is(&directives::TS_NOCHECK) && !it.rule.is(&enums::ENUM));
    let Some((source, language)) = stage.source(file).zip(Language::of(file)) else { return Default::default() };
    let (text, lines) = (&*source.text, Lines::new(&source.text));
    let range = |finding: &Finding| lines.offset(finding.range.start)..lines.offset(finding.range.end);
    let by_start: BTreeMap<usize, (&Finding, usize)> = open.map(|it| (range(it).start, (it, range(it).end))).collect();
    let hidden = all.iter().filter(|it| is_directive(it.rule)).filter_map(|it| covered_line(text, range(it).start));
    let mut masks: Vec<usize> = hidden
        .map(|line| line.end)
        .chain(errors.iter().filter(|it| it.number() != Some(2578)).map(|it| it.offset))
        .collect();
    masks.sort_unstable();
    let is_masked = |statement: &Range<usize>| {
        let reach = line_around(text, statement.end).end;
        masks.get(masks.partition_point(|at| *at < statement.start)).is_some_and(|at| *at <= reach)
    };

    let gather = |program: &Program| {
        let mut found: BTreeMap<usize, Result<Choices, Untried>> = BTreeMap::new();
        each_node(program, |node, ancestors| {
            let Some(start) = marker_start(node, &by_start) else { return };
            let (rule, statement) = (by_start[&start].0.rule, statement_around(node, ancestors));
            let is_expression = !matches!(node, AstKind::TSAnyKeyword(_) | AstKind::TSTypeReference(_));
            let ways = match () {
                () if setting.is_published && reaches_declarations(ancestors, is_expression, setting) => {
                    Err(Untried::Published)
                }
                () if is_expression && is_masked(&statement) => Err(Untried::Masked),
                () => Ok(Choices { statement, ways: ways(program, rule, node, ancestors), is_local: is_expression }),
            };
            found.entry(start).or_insert(ways);
        });
        for (&start, (finding, end)) in by_start.iter().filter(|(_, (it, _))| is_directive(it.rule)) {
            let statement = line_around(text, start).start..covered_line(text, start).map_or(*end, |line| line.end + 1);
            let removal = comments::remove_directive(program, start).map(Way::plain);
            let stricter = text[start..*end].strip_suffix("ignore").filter(|_| finding.rule.is(&directives::TS_IGNORE));
            let stricter =
                stricter.map(|prefix| Way::plain(vec![Splice::replace(start + prefix.len()..*end, "expect-error")]));
            found.insert(
                start,
                Ok(Choices { statement, ways: removal.into_iter().chain(stricter).collect(), is_local: true }),
            );
        }
        found
    };
    let mut found = with_program(text, language, gather).unwrap_or_default();
    let (mut candidates, mut untried) = (Vec::new(), Vec::new());
    for (&start, (finding, _)) in &by_start {
        let (count, is_alone) =
            (candidates.len(), all.iter().filter(|other| other.line() == finding.line()).count() == 1);
        let Choices { statement, ways, is_local } = match found.remove(&start).unwrap_or(Err(Untried::NoEdit)) {
            Ok(found) => found,
            Err(why) => {
                untried.push(why);
                continue;
            }
        };
        for Way { spellings, probe } in ways {
            let excuse =
                comments::lint_excuse(text, start, &LINT_RULES).filter(|_| is_alone && !is_directive(finding.rule));
            let proposal = |splices: Vec<Splice>| Proposal {
                subject: start,
                ..Proposal::new(file, splices.into_iter().chain(excuse.clone()).collect(), statement.clone())
            };
            let proven = spellings.into_iter().map(proposal).find(|proposal| stage.keeps_program(file, &[proposal]));
            candidates.extend(proven.map(|proposal| Candidate { proposal, rule: finding.rule, probe, is_local }));
        }
        untried.extend((candidates.len() == count).then_some(Untried::NoEdit));
    }
    (candidates, untried)
}

fn is_directive(rule: Rule) -> bool {
    rule.is(&directives::TS_IGNORE) || rule.is(&directives::TS_EXPECT_ERROR)
}

fn covered_line(text: &str, directive: usize) -> Option<Range<usize>> {
    let mut below = std::iter::successors(line_below(text, directive), |line| line_below(text, line.start));
    below.find(|line| !text[line.clone()].trim().is_empty() && !text[line.clone()].trim_start().starts_with("//"))
}

/// The start of the finding that this node is.
fn marker_start(node: AstKind, findings: &BTreeMap<usize, (&Finding, usize)>) -> Option<usize> {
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
fn reaches_declarations(ancestors: &[AstKind], is_expression: bool, setting: Setting) -> bool {
    let is_typed_body = |pair: &[AstKind]| match pair {
        [AstKind::Function(it), AstKind::FunctionBody(_)] => it.return_type.is_some(),
        [AstKind::ArrowFunctionExpression(it), AstKind::FunctionBody(_)] => it.return_type.is_some(),
        _ => false,
    };
    if !setting.shows_declarations {
        return !ancestors.windows(2).any(is_typed_body);
    }
    let is_hidden = |kind: &AstKind| match kind {
        AstKind::FunctionBody(_) | AstKind::CallExpression(_) | AstKind::TSAsExpression(_) => true,
        AstKind::MethodDefinition(it) => {
            it.accessibility == Some(TSAccessibility::Private) || it.key.is_private_identifier()
        }
        AstKind::PropertyDefinition(it) => {
            it.accessibility == Some(TSAccessibility::Private) || it.key.is_private_identifier()
        }
        _ => false,
    };
    let is_exported =
        matches!(ancestors.get(1), Some(AstKind::ExportDeclaration(_) | AstKind::ExportDefaultDeclaration(_)));
    !is_expression && is_exported && !ancestors.iter().any(is_hidden)
}

fn ways(program: &Program, rule: Rule, node: AstKind, ancestors: &[AstKind]) -> Vec<Way> {
    let (text, whole) = (program.source_text, range_of(&node));
    match node {
        AstKind::TSNonNullExpression(_) => vec![Way::plain(vec![Splice::remove(whole.end - 1..whole.end)])],
        AstKind::TSAsExpression(it) => {
            assertion_ways(program, rule, whole, &it.expression, &it.type_annotation, ancestors)
        }
        AstKind::TSTypeAssertion(it) => {
            assertion_ways(program, rule, whole, &it.expression, &it.type_annotation, ancestors)
        }
        AstKind::TSAnyKeyword(_) => {
            // In a condition it chooses the branch, and another choice need not be an error.
            let is_tested = |pair: &[AstKind]| matches!(pair[0], AstKind::TSConditionalType(it) if range_of(&pair[1]).end <= range_of(&it.extends_type).end);
            let is_in_condition = [ancestors, &[node]].concat().windows(2).any(is_tested);
            let unknown = (!is_in_condition).then(|| Way::plain(vec![Splice::replace(whole, "unknown")]));
            without_annotation(ancestors).into_iter().chain(unknown).collect()
        }
        AstKind::TSTypeReference(_) if rule.is(&loose_types::BOXED_TYPE) => {
            let primitive = text[whole.clone()].rsplit('.').next().unwrap_or_default().to_lowercase();
            vec![Way::plain(vec![Splice::replace(whole, primitive)])]
        }
        _ => without_annotation(ancestors)
            .into_iter()
            .chain([Way::plain(vec![Splice::replace(whole, "unknown")])])
            .collect(),
    }
}

/// Where something else gives the type: an initial value, a callback's place, or a function's body.
fn without_annotation(ancestors: &[AstKind]) -> Option<Way> {
    let [outer @ .., holder, AstKind::TSTypeAnnotation(annotation)] = ancestors else { return None };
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
    Some(Way { spellings: vec![vec![Splice::remove(range_of(*annotation))]], probe: Some(probe) })
}

/// Its own type is a placeholder, which compiles wherever nobody has used it yet.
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

fn assertion_ways(
    program: &Program,
    rule: Rule,
    whole: Range<usize>,
    operand: &Expression,
    target: &TSType,
    ancestors: &[AstKind],
) -> Vec<Way> {
    let text = program.source_text;
    let inner = match operand.without_parentheses() {
        _ if !rule.is(&assertions::DOUBLE_ASSERTION) => None,
        Expression::TSAsExpression(it) => Some(&it.expression),
        Expression::TSTypeAssertion(it) => Some(&it.expression),
        _ => return Vec::new(),
    };
    let value = inner.unwrap_or(operand);
    let has_comment = |part: Range<usize>| program.comments.iter().any(|it| part.contains(&(it.span.start as usize)));
    let down_to_value = |outer: Range<usize>| {
        let parts = [outer.start..range_of(value).start, range_of(value).end..outer.end];
        (!parts.iter().cloned().any(has_comment))
            .then(|| parts.into_iter().filter(|part| !part.is_empty()).map(Splice::remove).collect::<Vec<_>>())
    };
    let parentheses = ancestors.last().filter(|it| matches!(it, AstKind::ParenthesizedExpression(_))).map(range_of);
    let is_tight = |outer: &Range<usize>| {
        outer.start + 1 == whole.start && !text[..outer.start].ends_with(|c: char| c.is_alphanumeric())
    };
    let spellings = parentheses.filter(is_tight).into_iter().chain([whole.clone()]).filter_map(down_to_value).collect();

    let is_to_any = rule.is(&assertions::AS_ANY) || rule.is(&any_alias::ANY_ALIAS);
    let probe =
        (!is_to_any).then(|| Probe::Unwrapped { whole: whole.clone(), value: range_of(value.without_parentheses()) });
    let is_given = matches!(ancestors.last(), Some(AstKind::CallExpression(_) | AstKind::AssignmentExpression(_)));
    let gives_the_type = says_little(value) || (would_widen(value) && !target.is_keyword());
    let none = (is_to_any || is_given || !gives_the_type).then_some(Way { spellings, probe });
    let is_lighter = as_assertion(operand.without_parentheses()).is_some()
        && !matches!(target, TSType::TSAnyKeyword(_) | TSType::TSNeverKeyword(_));
    let single = inner.filter(|_| is_lighter).map(|_| [operand, operand.without_parentheses()].map(range_of));
    let single =
        single.map(|outers| Way { spellings: outers.into_iter().filter_map(down_to_value).collect(), probe: None });
    none.into_iter().chain(single).collect()
}
