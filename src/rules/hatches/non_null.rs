//! Finds non-null assertions, as in `value!`.

use super::{Definition, Recorder, Rules};
use crate::support::Explanation;
use crate::syntax::Node;

pub const RULES: Rules = Rules { definitions: &[NON_NULL_ASSERTION], check, ..Rules::NONE };

pub const NON_NULL_ASSERTION: Definition = Definition {
    id: "non-null-assertion",
    weight: 1.0,
    has_operand: true,
    remedy: "use `?.`, `??`, or a check that throws",
    text: Explanation {
        summary: "`!` claims that a value is present",
        why: "When the claim is wrong the compiler stays silent, and the program fails where the value is \
            used.",
        flagged: "const port = new Map<string, number>().get(\"port\")!;",
        instead: "const port = new Map<string, number>().get(\"port\") ?? 8080;",
    },
    ..Definition::DEFAULT
};

#[inline]
fn check(node: Node, recorder: &mut Recorder) {
    if let Node::NonNull { span, highlight } = node {
        recorder.record_in(&NON_NULL_ASSERTION, highlight, span.start, &[recorder.cursor.source(span)]);
    }
}

#[test]
fn counts_assertions_but_not_lookalikes() {
    assert_eq!(super::found("rows[0]!.owner!.name"), ["non-null-assertion: !"; 2]);
    assert_eq!(super::found("if (!ready && a != b) log('done!')"), [""; 0]);
}
