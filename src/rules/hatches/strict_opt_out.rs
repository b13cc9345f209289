//! Finds the opt-out comments of migration plugins.

use super::{Definition, Recorder, Rules};
use crate::support::Explanation;
use crate::syntax::Node;

pub const RULES: Rules = Rules { definitions: &[STRICT_OPT_OUT], check, ..Rules::NONE };

pub const STRICT_OPT_OUT: Definition = Definition {
    id: "strict-opt-out",
    weight: 4.0,
    remedy: "fix the strict errors and remove the comment",
    text: Explanation {
        summary: "`@ts-strict-ignore` or `@ts-migrating`",
        why: "These comments exempt code from the strict checks that a migration plugin adds.",
        flagged: "// @ts-strict-ignore\nexport const double = (amount) => amount * 2;",
        instead: "export const double = (amount: number) => amount * 2;",
    },
    ..Definition::DEFAULT
};

#[inline]
fn check(node: Node, recorder: &mut Recorder) {
    if let Node::Comment(comment) = node
        && let Some(word) = ["@ts-strict-ignore", "@ts-migrating"].into_iter().find(|word| comment.opens_with(word))
    {
        recorder.record_directive(&STRICT_OPT_OUT, comment, comment.span_of(comment.opening, word));
    }
}

#[test]
fn the_word_must_open_the_comment_and_be_whole() {
    let found = super::found("/**\n * @ts-strict-ignore\n */\n// @ts-migrating-soon\n// see @ts-migrating");
    assert_eq!(found, ["strict-opt-out: @ts-strict-ignore"]);
}
