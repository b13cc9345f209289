//! Reports a switch that misses members of a union or an enum.

use std::collections::BTreeSet;

use oxc_ast::ast::{Expression, SwitchCase, SwitchStatement};
use oxc_span::GetSpan;

use super::{Advice, Context, Definition, FileDesign, ResolvedType, Review, Rules};
use crate::support::Explanation;
use crate::support::words::{occurrences, some_of};
use crate::syntax::simple_type::{self, Value};
use crate::syntax::values::{DeclaredType, access};
use crate::syntax::{Cursor, Node};

pub const RULES: Rules = Rules { definitions: &[NON_EXHAUSTIVE_SWITCH], check, review };

const NON_EXHAUSTIVE_SWITCH: Definition = Definition {
    id: "non-exhaustive-switch",
    text: Explanation {
        summary: "a switch that misses members and has no `default`",
        why: "The missing cases are silently skipped, as is any member that is added later. This rule checks only \
              unions and enums that can be resolved without the compiler, and only where no earlier code may have \
              narrowed the value.",
        flagged: "function stop(light: \"red\" | \"green\") {\n  switch (light) {\n    case \"red\":\n      \
                  return true;\n  }\n}",
        instead: "function stop(light: \"red\" | \"green\") {\n  switch (light) {\n    case \"red\":\n      \
                  return true;\n    case \"green\":\n      return false;\n  }\n}",
    },
};

/// The amount of code before a switch that is searched for narrowing. A value declared further up is skipped.
const MAX_NARROWING_BYTES: u32 = 6_000;

/// A switch that has no `default`.
struct Switch {
    subject: String,
    cases: BTreeSet<Value>,
}

#[inline]
fn check<'a>(node: Node<'_, 'a>, context: &mut Context<'_, 'a>) {
    if let Node::Switch(it) = node {
        check_switch(context, it);
    }
}

fn check_switch<'a>(context: &mut Context<'_, 'a>, it: &SwitchStatement<'a>) {
    let subject = it.discriminant.without_parentheses();
    let value = |case: &SwitchCase<'a>| {
        let test = case.test.as_ref()?;
        simple_type::literal(test).or_else(|| Some(Value::EnumMember(access(test)?.1.into())))
    };
    let present = it.cases.iter().filter(|case| !case.test.as_ref().is_some_and(Expression::is_null_or_undefined));
    if let Some(typed) = context.cursor.values.type_of(subject)
        && let Some(cases) = present.map(value).collect()
        && !may_be_narrowed(context.cursor, subject, typed, it.span.start)
    {
        context.ask_type(
            typed.written,
            typed.member,
            it.span,
            Switch { subject: context.quote(subject.span()), cases },
        );
    }
}

/// Checks whether a line before the switch tests or assigns the value, or the object that has it.
fn may_be_narrowed(cursor: &Cursor, subject: &Expression, typed: DeclaredType, switch_start: u32) -> bool {
    let (base, member) = match access(subject) {
        Some((object, name)) if !matches!(object, Expression::ThisExpression(_)) => (object, name),
        _ => (subject, ""),
    };
    let base = cursor.source(base.span());
    let earliest = switch_start.saturating_sub(MAX_NARROWING_BYTES);
    let start = if base.starts_with("this.") { earliest } else { typed.declared_at.end };
    if typed.is_initialised || start < earliest {
        return true;
    }
    let before =
        cursor.text.get(cursor.text.ceil_char_boundary(start as usize)..switch_start as usize).unwrap_or_default();
    before.lines().any(|line| {
        occurrences(line, base).any(|at| {
            let after = &line[at + base.len()..];
            let other_member =
                after.trim_start_matches('?').strip_prefix('.').is_some_and(|rest| !rest.starts_with(member));
            let tests = ["if", "while", "switch", "in", "instanceof"]
                .iter()
                .any(|word| occurrences(line, word).next().is_some());
            !other_member && (tests || ["=", "&&", "||", "assert", "invariant"].iter().any(|sign| line.contains(sign)))
        })
    })
}

fn review(files: &[FileDesign], review: &mut Review) {
    for (Switch { subject, cases }, location, answer) in files.iter().flat_map(FileDesign::answered) {
        let ResolvedType::Choices(choices) = answer else { continue };
        let known: BTreeSet<Value> = choices.iter().cloned().collect();
        let missed: Vec<&str> = known.difference(cases).map(Value::text).collect();
        // A case that is none of the choices shows that the type was not understood.
        if cases.is_subset(&known) && !missed.is_empty() {
            let problem = format!("the switch over `{subject}` misses {}", some_of(&missed, 4));
            review.advice.push(Advice::new(&NON_EXHAUSTIVE_SWITCH, location, problem, "add the cases, or a `default`"));
        }
    }
}

#[test]
fn a_default_or_earlier_narrowing_covers_the_rest() {
    let problems = |body: &str| super::problems(&NON_EXHAUSTIVE_SWITCH, &format!("(a: 1 | 2) => {{\n{body} }}"));
    assert_eq!(problems("switch (a) { case 1: case null: }"), ["the switch over `a` misses 2"]);
    assert!(problems("switch (a) { case 1: default: }").is_empty());
    assert!(problems("if (a === 2) return;\nswitch (a) { case 1: }").is_empty());
}
