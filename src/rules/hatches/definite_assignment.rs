//! Finds definite assignment assertions, as in `name!: T`.

use oxc_span::GetSpan;

use super::{Definition, Recorder, Rules};
use crate::support::Explanation;
use crate::syntax::Node;

pub const RULES: Rules = Rules { definitions: &[DEFINITE_ASSIGNMENT], check, ..Rules::NONE };

pub const DEFINITE_ASSIGNMENT: Definition = Definition {
    id: "definite-assignment",
    weight: 1.0,
    remedy: "initialise it, or let its type include `undefined`",
    text: Explanation {
        summary: "`x!: T` claims that something else assigns it",
        why: "Nothing checks that the assignment happens before the first use. Decorated fields do not \
            count, since a framework fills them.",
        flagged: "class Session {\n  token!: string;\n}",
        instead: "class Session {\n  token: string | undefined;\n}",
    },
    ..Definition::DEFAULT
};

#[inline]
fn check(node: Node, recorder: &mut Recorder) {
    let name = match node {
        Node::Variable(it) if it.definite => it.id.span(),
        Node::Field { key, is_definite: true, is_decorated: false } => key,
        _ => return,
    };
    recorder.record(&DEFINITE_ASSIGNMENT, name);
}

#[test]
fn a_decorated_field_is_filled_by_its_framework() {
    let found = super::found("let a!: A; class C { b!: B; @field c!: C; accessor d!: D }");
    assert_eq!(found, ["a", "b", "d"].map(|name| format!("definite-assignment: {name}")));
}
