//! Finds `any` written as a type.

use super::{Definition, Recorder, Rules};
use crate::support::Explanation;
use crate::syntax::Node;

pub const RULES: Rules = Rules { definitions: &[EXPLICIT_ANY, CONSTRAINT_ANY], check, ..Rules::NONE };

pub const EXPLICIT_ANY: Definition = Definition {
    id: "explicit-any",
    weight: 2.0,
    remedy: "write the real type, or `unknown` and narrow it",
    text: Explanation {
        summary: "`any` written as a type",
        why: "`any` turns checking off for a value and for everything that is derived from it, even in other files.",
        flagged: "function total(cart: any) {\n  return cart.items.length;\n}",
        instead: "function total(cart: { items: unknown[] }) {\n  return cart.items.length;\n}",
    },
    ..Definition::DEFAULT
};

pub const CONSTRAINT_ANY: Definition = Definition {
    id: "constraint-any",
    weight: 0.25,
    remedy: "use `never[]` for parameters and `unknown` for results",
    text: Explanation {
        summary: "`any` in a constraint or in a conditional type's `extends`",
        why: "Here `any` only widens what is accepted, and the inferred type stays exact. It is the mildest \
            use, and sometimes the only way.",
        flagged: "type Task<F extends (...args: any[]) => any> = { run: F };",
        instead: "type Task<F extends (...args: never[]) => unknown> = { run: F };",
    },
    ..Definition::DEFAULT
};

#[inline]
fn check(node: Node, recorder: &mut Recorder) {
    if let Node::Any { span, is_constraint, label } = node {
        recorder.record_in(if is_constraint { &CONSTRAINT_ANY } else { &EXPLICIT_ANY }, span, span.start, &[label]);
    }
}

#[test]
fn only_what_is_extended_is_a_constraint() {
    let found = super::found("type A<T extends any[], D = any> = T extends Promise<any> ? any : 'any'; let any;");
    assert_eq!(found, ["constraint-any: any", "explicit-any: any", "constraint-any: any", "explicit-any: any"]);
}
