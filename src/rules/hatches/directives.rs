//! Finds the comments that turn the compiler off for a line or a file.

use super::{Definition, Recorder, Rules};
use crate::support::Explanation;
use crate::syntax::{Comment, Node};
use crate::tsconfig::{Flag, FlagSet};

pub const RULES: Rules = Rules { definitions: &[TS_IGNORE, TS_EXPECT_ERROR, TS_NOCHECK], check, ..Rules::NONE };

pub const TS_IGNORE: Definition = Definition {
    id: "ts-ignore",
    weight: 4.0,
    has_operand: true,
    remedy: "fix the error, or use `@ts-expect-error` with a reason",
    text: Explanation {
        summary: "`@ts-ignore` hides every error on the next line",
        why: "It stays after its error is fixed, and then hides new ones. Only comments that \
            the compiler obeys count. In a Vue template it is spelled `@vue-ignore`.",
        flagged: "// @ts-ignore\nconst port: number = \"80\";",
        instead: "const port: number = 80;",
    },
    ..Definition::DEFAULT
};

pub const TS_EXPECT_ERROR: Definition = Definition {
    id: "ts-expect-error",
    weight: 2.0,
    variant: Some((1.0, "when it gives a reason")),
    has_operand: true,
    remedy: "fix the error, or say after the directive why it is expected",
    text: Explanation {
        summary: "`@ts-expect-error` hides the errors on the next line",
        why: "It is better than `@ts-ignore`, because it fails once the error is gone. It still hides a \
            different error on the same line. In a Vue template it is spelled `@vue-expect-error`.",
        flagged: "// @ts-expect-error\nconst port: number = \"80\";",
        instead: "const port: number = 80;",
    },
    ..Definition::DEFAULT
};

pub const TS_NOCHECK: Definition = Definition {
    id: "ts-nocheck",
    weight: 10.0,
    remedy: "remove it, and put `@ts-expect-error` on each remaining error",
    text: Explanation {
        summary: "`@ts-nocheck` turns checking off for a whole file",
        why: "The file earns no config points, since no flag protects it. Its other hatches still count. \
            Vue's `@vue-skip` does the same to an element and its children. It has the same weight, but its file keeps \
            its config points.",
        flagged: "// @ts-nocheck\nconst port: number = \"80\";",
        instead: "const port: number = 80;",
    },
    ..Definition::DEFAULT
};

#[inline]
fn check(node: Node, recorder: &mut Recorder) {
    match node {
        Node::Comment(comment) if comment.directive.starts_with('@') => check_comment(comment, recorder),
        Node::NoCheck(pragma) => _ = recorder.record_in(&TS_NOCHECK, pragma, pragma.start, &[]),
        _ => {}
    }
}

fn check_comment(comment: &Comment, recorder: &mut Recorder) {
    let spellings: &[(&Definition, &str)] = if comment.is_in_template {
        &[(&TS_IGNORE, "@vue-ignore"), (&TS_EXPECT_ERROR, "@vue-expect-error"), (&TS_NOCHECK, "@vue-skip")]
    } else {
        &[(&TS_IGNORE, "@ts-ignore"), (&TS_EXPECT_ERROR, "@ts-expect-error")]
    };
    for &(rule, word) in spellings {
        // The compiler accepts any word that starts with the directive, but Vue needs the exact word.
        let is_obeyed = !comment.is_in_template || comment.opens_with(word);
        if let Some(remark) = comment.directive.strip_prefix(word).filter(|_| is_obeyed) {
            let finding = recorder.record_directive(rule, comment, comment.span_of(comment.directive, word));
            if gives_reason(remark) {
                finding.weight = rule.variant_weight();
            }
            if !finding.rule.is(&TS_NOCHECK) {
                finding.marks = marked_flags(remark);
            }
        }
    }
}

/// Reads the flags from a marker. `adopt` writes ` tsharden(flag, flag): TS2532` after the directive.
fn marked_flags(remark: &str) -> FlagSet {
    let names = remark.trim_start().strip_prefix("tsharden(").and_then(|rest| rest.split_once(')'));
    names.into_iter().flat_map(|(names, _)| names.split(',')).filter_map(|name| Flag::named(name.trim())).collect()
}

fn gives_reason(remark: &str) -> bool {
    remark.trim_start_matches(|c: char| c.is_alphanumeric() || c == '-').contains(char::is_alphanumeric)
}

#[cfg(test)]
mod tests {
    use crate::rules::hatches::found;

    #[test]
    fn only_what_the_compiler_obeys_counts() {
        assert_eq!(found("/*\n * @ts-ignore */\n/// @ts-ignore-line\na;"), ["ts-ignore: @ts-ignore"; 2]);
        assert_eq!(found("// note @ts-ignore\n/* @ts-ignore\n */\n//// @ts-ignore\n'// @ts-ignore';"), [""; 0]);
    }

    #[test]
    fn nocheck_counts_before_the_first_token_and_the_last_one_wins() {
        assert_eq!(found("#!/bin/node\n// @TS-NOCHECK\na;"), ["ts-nocheck: // @TS-NOCHECK"]);
        assert_eq!(found("'use client';\n// @ts-nocheck"), [""; 0]);
        assert_eq!(found("// @ts-nocheck\n// @ts-check"), [""; 0]);
    }

    #[test]
    fn a_marker_names_the_flags_that_it_stands_for() {
        let marks = |remark| super::marked_flags(remark).names();
        assert_eq!(
            marks(" tsharden(noImplicitAny, other, noImplicitThis): TS1, TS2 */"),
            ["noImplicitAny", "noImplicitThis"]
        );
        assert!(marks(" see tsharden(noImplicitAny)").is_empty() && marks(" tsharden(noImplicitAny").is_empty());
    }

    #[test]
    fn a_suffix_is_no_reason() {
        assert!(!super::gives_reason("-line */") && super::gives_reason(": no types"));
    }
}
