//! Finds `enum` declarations.

use super::{Definition, Recorder, Rules};
use crate::support::Explanation;
use crate::syntax::Node;

pub const RULES: Rules = Rules { definitions: &[ENUM], check, ..Rules::NONE };

pub const ENUM: Definition = Definition {
    id: "enum",
    weight: 0.5,
    remedy: "use a union of literals, or an object with `as const`",
    text: Explanation {
        summary: "an `enum` declaration",
        why: "A numeric enum accepts any `number`, and a runtime that only strips types cannot run any enum.",
        flagged: "enum Status { Open, Paid }",
        instead: "type Status = \"open\" | \"paid\";",
    },
    ..Definition::DEFAULT
};

#[inline]
fn check(node: Node, recorder: &mut Recorder) {
    if let Node::Enum { head, .. } = node {
        recorder.record(&ENUM, head);
    }
}

#[test]
fn every_kind_counts_and_a_property_of_that_name_does_not() {
    assert_eq!(super::found("declare const enum A { B }; schema.enum(['a'])"), ["enum: declare const enum A"]);
}
