//! The advice rules for type design. They run in the same walk as the hatch rules.
//!
//! A rule that can decide within one file records a note. Otherwise it stores facts, or asks a [`Question`] that is
//! answered by following type names into other files. After the walk, each rule reviews what it stored.

mod context;
mod declarations;
mod facts;
mod review;
mod words;

pub(super) use context::Context;
pub use facts::{Design, Query, Question, ResolvedType};
pub use review::{FileDesign, Inventory, PrimitiveUse, Review};

use super::advice::{Advice, Definition, Location};
use crate::support::register;
use crate::syntax::Node;

register! { pub(super) ALL: Rules = RULES of
    unbranded_id,
    weak_brand,
    stringly_state,
    optional_state,
    non_exhaustive_switch,
    derived_type,
    missing_return_type,
    single_use_generic,
    boolean_parameters,
    undocumented_type,
}

pub struct Rules {
    pub definitions: &'static [Definition],
    pub check: for<'a> fn(Node<'_, 'a>, &mut Context<'_, 'a>),
    /// The hook that runs once over all source files, on what `check` asked or remembered.
    pub review: fn(&[FileDesign], &mut Review),
}

impl Rules {
    const NONE: Self = Self { definitions: &[], check: |_, _| {}, review: |_, _| {} };
}

#[inline(always)]
pub(super) fn check<'a>(node: Node<'_, 'a>, context: &mut Context<'_, 'a>) {
    for rules in ALL {
        (rules.check)(node, context);
    }
    declarations::record(node, context);
}

pub fn review(files: &[FileDesign]) -> Review {
    let mut review = Review::default();
    for file in files {
        let at = |position| Location::new(file.path, position);
        let notes = file.design.notes.iter();
        review.advice.extend(notes.map(|note| Advice::new(note.rule, at(note.position), &note.problem, &note.remedy)));
    }
    declarations::count(files, &mut review.inventory);
    ALL.iter().for_each(|rules| (rules.review)(files, &mut review));
    review
}

/// Returns the problems that one rule finds in a script. It resolves no names, which `tests/cli/type_design.rs` covers.
#[cfg(test)]
fn problems(rule: &Definition, code: &str) -> Vec<String> {
    use crate::syntax::simple_type::SimpleType;

    let scan = super::FileScan::of(code.as_bytes(), crate::syntax::Language::TypeScript, super::Depth::Design, false);
    let design = scan.design.as_deref().expect("the code parses");
    let literal = |simple_type: &SimpleType| {
        if let SimpleType::Literal(value) = simple_type { Some(value.clone()) } else { None }
    };
    let resolve = |question: &Question| match &question.simple_type {
        SimpleType::Primitive(primitive) => ResolvedType::Primitive(*primitive, None),
        SimpleType::Union(parts) => ResolvedType::Choices(parts.iter().filter_map(literal).collect()),
        _ => ResolvedType::Unknown,
    };
    let resolved: Vec<ResolvedType> = design.questions.iter().map(resolve).collect();
    let all = review(&[FileDesign { path: "a.ts", project: None, design, resolved: &resolved }]).advice;
    all.into_iter().filter(|advice| advice.rule.id() == rule.id).map(|advice| advice.problem).collect()
}
