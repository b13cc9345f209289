//! How states are modelled and told apart: comparisons, switches, and objects full of optional fields.

use compact_str::CompactString;
use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};

use super::bindings::{Typed, access};
use super::{Context, Form, Purpose, concepts, form};
use crate::advice::AdviceRule;
use crate::support::words::occurrences;

/// How much code before a switch is searched for narrowing. A value declared further up is not judged.
const MAX_NARROWING_BYTES: u32 = 6_000;

pub fn is_state_name(name: &str) -> bool {
    const WORDS: [&str; 14] = [
        "status",
        "state",
        "kind",
        "role",
        "type",
        "mode",
        "phase",
        "stage",
        "level",
        "variant",
        "severity",
        "priority",
        "direction",
        "tier",
    ];
    let (rest, last) = concepts::split_last_word(name);
    // These come from open sets that others define.
    let is_open = || ["content", "mime", "media", "file"].iter().any(|word| rest.to_lowercase().contains(word));
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(last)) && !is_open()
}

pub fn check_comparison<'a>(context: &mut Context<'_, 'a>, it: &BinaryExpression<'a>) {
    if let (value, Expression::StringLiteral(text)) | (Expression::StringLiteral(text), value) = (&it.left, &it.right)
        && it.operator.is_equality()
    {
        compare(context, value, std::iter::once(text.value.as_str()));
    }
}

fn compare<'a>(context: &mut Context<'_, 'a>, value: &Expression<'a>, literals: impl Iterator<Item = &'a str>) {
    let name = access(value).map(|(_, name)| name).or_else(|| Some(value.get_identifier_reference()?.name.as_str()));
    let Some(name) = name.filter(|name| is_state_name(name)) else { return };
    let Some(typed) = context.bindings.type_of(value) else { return };
    let purpose = Purpose::Comparison {
        name: typed.member.unwrap_or(name).into(),
        literals: literals.map(CompactString::from).collect(),
    };
    let form = Form::of(typed.written, context);
    context.ask(form, typed.member, typed.declared_at, purpose);
}

pub fn check_switch<'a>(context: &mut Context<'_, 'a>, it: &SwitchStatement<'a>) {
    let subject = it.discriminant.without_parentheses();
    let strings = it.cases.iter().filter_map(|case| match &case.test {
        Some(Expression::StringLiteral(text)) => Some(text.value.as_str()),
        _ => None,
    });
    compare(context, subject, strings);

    let case = |case: &SwitchCase<'a>| match case.test.as_ref()? {
        test if test.is_null_or_undefined() => Some("".into()),
        test => form::literal(test).or_else(|| Some(format!(".{}", access(test)?.1).into())),
    };
    let Some(typed) = context.bindings.type_of(subject) else { return };
    let Some(cases) = it.cases.iter().map(case).collect() else { return };
    if !may_be_narrowed(context, subject, typed, it.span.start) {
        let purpose = Purpose::Switch { subject: context.quote(subject.span()).into(), cases };
        let form = Form::of(typed.written, context);
        context.ask(form, typed.member, it.span, purpose);
    }
}

/// Whether a line before the switch tests or assigns the value, or the object that holds it.
fn may_be_narrowed(context: &Context, subject: &Expression, typed: Typed, switch_start: u32) -> bool {
    let (holder, member) = match access(subject) {
        Some((object, name)) if !matches!(object, Expression::ThisExpression(_)) => (object, name),
        _ => (subject, ""),
    };
    let holder = context.collector.source(holder.span());
    let earliest = switch_start.saturating_sub(MAX_NARROWING_BYTES);
    let start = if holder.starts_with("this.") { earliest } else { typed.declared_at.end };
    if typed.is_initialised || start < earliest {
        return true;
    }
    let text = context.collector.text;
    let before = text.get(text.ceil_char_boundary(start as usize)..switch_start as usize).unwrap_or_default();
    before.lines().any(|line| {
        occurrences(line, holder).any(|at| {
            let after = &line[at + holder.len()..];
            let other_member =
                after.trim_start_matches('?').strip_prefix('.').is_some_and(|rest| !rest.starts_with(member));
            let tests = ["if", "while", "switch", "in", "instanceof"]
                .iter()
                .any(|word| occurrences(line, word).next().is_some());
            !other_member && (tests || ["=", "&&", "||", "assert", "invariant"].iter().any(|sign| line.contains(sign)))
        })
    })
}

pub fn check_optional(context: &mut Context, members: &[TSSignature], span: Span) {
    let optional = |names: &[&str]| {
        form::properties(members).find_map(|(name, property, written)| {
            let is_nullable =
                || matches!(written, TSType::TSUnionType(union) if union.types.iter().any(form::is_nullish));
            // `data?: never` marks a member of a union that is discriminated already.
            let is_absent = || form::is_nullish(written) || matches!(written, TSType::TSNeverKeyword(_));
            let is_other = || matches!(written, TSType::TSFunctionType(_) | TSType::TSBooleanKeyword(_));
            (names.contains(&name) && (property.optional || is_nullable()) && !is_absent() && !is_other())
                .then_some(name)
        })
    };
    let Some(error) = optional(&["error", "err", "errorMessage"]) else { return };
    let Some(data) = optional(&["data", "result", "response", "payload"]) else { return };
    let status = form::properties(members).find(|(name, _, written)| match *name {
        "status" | "state" | "phase" => {
            matches!(written, TSType::TSStringKeyword(_) | TSType::TSUnionType(_) | TSType::TSTypeReference(_))
        }
        "loading" | "isLoading" | "pending" | "isPending" | "isFetching" | "success" | "isSuccess" | "ok" => {
            matches!(written, TSType::TSBooleanKeyword(_))
        }
        _ => false,
    });
    // A base holds what the members of a union share, and each of them narrows it.
    if let Some((status, ..)) = status.filter(|_| !context.collector.scopes.current_name().contains("Base")) {
        let fault = format!("`{status}` stands beside optional `{data}` and `{error}`");
        let remedy = format!("write a union with one member for each state, where `{data}` and `{error}` are required");
        context.note(AdviceRule::OptionalState, span, fault, remedy);
    }
}
