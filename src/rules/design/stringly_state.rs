//! Reports a state that is typed `string` but is compared with only a few literals.

use std::collections::{BTreeMap, BTreeSet};

use compact_str::CompactString;
use oxc_ast::ast::Expression;

use super::words::split_last_word;
use super::{Advice, Context, Definition, FileDesign, Location, ResolvedType, Review, Rules};
use crate::support::Explanation;
use crate::support::words::{capitalised, count};
use crate::syntax::Node;
use crate::syntax::simple_type::Primitive;
use crate::syntax::values::access;

pub const RULES: Rules = Rules { definitions: &[STRINGLY_STATE], check, review };

const STRINGLY_STATE: Definition = Definition {
    id: "stringly-state",
    text: Explanation {
        summary: "a state typed `string` and compared with a few literals",
        why: "A misspelled literal compiles and never matches. With a union it is an error, and editors \
              complete the values.",
        flagged: "const isOpen = (status: string) => status === \"new\" || status === \"paid\";",
        instead: "type Status = \"new\" | \"paid\" | \"sent\";\n\
                  const isOpen = (status: Status) => status === \"new\" || status === \"paid\";",
    },
};

/// The most literals that count as states. More than this suggests an open set of values.
const MAX_STATES: usize = 8;
const STATE_WORDS: &str = "status state kind role type mode phase stage level variant severity priority direction tier";

struct Comparison {
    name: CompactString,
    literals: Vec<CompactString>,
}

#[inline]
fn check<'a>(node: Node<'_, 'a>, context: &mut Context<'_, 'a>) {
    match node {
        Node::Binary(it) if it.operator.is_equality() => {
            if let (value, Expression::StringLiteral(text)) | (Expression::StringLiteral(text), value) =
                (&it.left, &it.right)
            {
                compare(context, value, std::iter::once(text.value.as_str()));
            }
        }
        Node::Switch(it) => {
            let strings = it.cases.iter().filter_map(|case| match &case.test {
                Some(Expression::StringLiteral(text)) => Some(text.value.as_str()),
                _ => None,
            });
            compare(context, it.discriminant.without_parentheses(), strings);
        }
        _ => {}
    }
}

fn compare<'a>(context: &mut Context<'_, 'a>, value: &Expression<'a>, literals: impl Iterator<Item = &'a str>) {
    let name = access(value).map(|(_, name)| name).or_else(|| Some(value.get_identifier_reference()?.name.as_str()));
    let Some(name) = name.filter(|name| is_state_name(name)) else { return };
    let Some(typed) = context.cursor.values.type_of(value) else { return };
    let subject =
        Comparison { name: typed.member.unwrap_or(name).into(), literals: literals.map(Into::into).collect() };
    context.ask_type(typed.written, typed.member, typed.declared_at, subject);
}

fn is_state_name(name: &str) -> bool {
    let (rest, last) = split_last_word(name);
    // These come from open sets that others define.
    let is_open = || ["content", "mime", "media", "file"].iter().any(|word| rest.to_lowercase().contains(word));
    STATE_WORDS.split(' ').any(|word| word.eq_ignore_ascii_case(last)) && !is_open()
}

fn review(files: &[FileDesign], review: &mut Review) {
    let mut by_declaration: BTreeMap<Location, (&str, BTreeSet<&str>)> = BTreeMap::new();
    for (comparison, location, answer) in files.iter().flat_map(FileDesign::answered::<Comparison>) {
        if let ResolvedType::Primitive(Primitive::String, declared) = answer {
            let entry = by_declaration.entry(declared.clone().unwrap_or(location));
            entry.or_insert((&comparison.name, BTreeSet::new())).1.extend(comparison.literals.iter().map(|it| &**it));
        }
    }
    review.advice.extend(by_declaration.into_iter().filter_map(|(at, (name, literals))| advise(at, name, &literals)));
}

fn advise(location: Location, name: &str, literals: &BTreeSet<&str>) -> Option<Advice> {
    let is_word = |text: &&str| text.len() < 40 && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'));
    let states: Vec<String> =
        literals.iter().filter(|text| !text.is_empty()).map(|text| format!("\"{text}\"")).collect();
    // A `type` with only two known values is mostly a special case in an open set, such as SQL's column types.
    let fewest = if name.to_lowercase().ends_with("type") { 3 } else { 2 };
    ((fewest..=MAX_STATES).contains(&states.len()) && literals.iter().all(is_word)).then(|| {
        let problem =
            format!("`{name}` has the type `string`, but is compared with {}", count(states.len(), "literal"));
        let remedy = format!("use `type {} = {}`, with its other values", capitalised(name), states.join(" | "));
        Advice::new(&STRINGLY_STATE, location, problem, remedy)
    })
}

#[test]
fn open_sets_are_no_states() {
    let problems =
        |name: &str| super::problems(&STRINGLY_STATE, &format!("({name}: string) => {name} === 'a' || 'b' != {name}"));
    assert_eq!(["orderStatus", "type", "fileMode", "title"].map(|name| problems(name).len()), [1, 0, 0, 0]);
}
