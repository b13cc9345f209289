//! Removes the comments of ESLint, oxlint, Biome and Deno that excused a hatch which is now gone.

use std::ops::Range;
use std::sync::LazyLock;

use oxc_ast::AstKind;
use oxc_ast::ast::Program;
use regex::Regex;

use super::Edit;
use super::comments::comment_at;
use super::lines::{line_around, line_below, removal_of};
use super::nodes::{each_node, range_of};
use crate::support::words::is_listed;

#[derive(Clone, Copy, PartialEq)]
enum Hatch {
    Any,
    NonNull,
    Assertion,
    Directive,
    BoxedType,
}

/// The lint rules that report each kind of hatch, without their plugin or group.
const RULES: [(Hatch, &str); 5] = [
    (
        Hatch::Any,
        "no-explicit-any noExplicitAny no-unsafe-argument no-unsafe-assignment no-unsafe-call no-unsafe-member-access \
        no-unsafe-return explicit-module-boundary-types",
    ),
    (
        Hatch::NonNull,
        "no-non-null-assertion noNonNullAssertion no-non-null-asserted-optional-chain no-extra-non-null-assertion \
        no-unnecessary-type-assertion",
    ),
    (Hatch::Assertion, "no-unnecessary-type-assertion no-unsafe-type-assertion consistent-type-assertions"),
    (Hatch::Directive, "ban-ts-comment ban-ts-ignore prefer-ts-expect-error noTsIgnore"),
    (Hatch::BoxedType, "no-wrapper-object-types ban-types noBannedTypes"),
];

struct LintComment {
    range: Range<usize>,
    /// The comment's action, such as `disable-next-line`, `enable` or `ignore-start`.
    verb: String,
    rules: Vec<Range<usize>>,
}

/// Returns the edits that remove the lint comments which `edits` make stale.
pub fn remove_stale(program: &Program, edits: &[&Edit]) -> Vec<Edit> {
    let (text, comments) = (program.source_text, lint_comments(program));
    if comments.is_empty() {
        return Vec::new();
    }
    let hatches = hatches(program, edits);
    let mut stale: Vec<Vec<&str>> = vec![Vec::new(); comments.len()];
    for (at, comment) in comments.iter().enumerate() {
        for rule in comment.rules.iter().map(|rule| &text[rule.clone()]) {
            let closes = |other: &LintComment| {
                matches!(&*other.verb, "enable" | "ignore-end")
                    && (other.rules.is_empty() || other.rules.iter().any(|it| text[it.clone()] == *rule))
            };
            let closing = (at + 1..comments.len()).find(|other| closes(&comments[*other]));
            let is_block = matches!(&*comment.verb, "disable" | "ignore-start" | "ignore-all" | "ignore-file");
            let covered = match &*comment.verb {
                _ if is_block => comment.range.end..closing.map_or(text.len(), |other| comments[other].range.start),
                "disable-line" => line_around(text, comment.range.start),
                "disable-next-line" | "ignore" => next_line(text, &comments[at..]),
                _ => continue,
            };
            let name = rule.rsplit('/').next().unwrap_or(rule);
            let is_reported = |kind: Hatch| RULES.iter().any(|(own, rules)| *own == kind && is_listed(name, rules));
            let mut excused =
                hatches.iter().filter(|(kind, at, _)| covered.contains(at) && is_reported(*kind)).peekable();
            if excused.peek().is_some() && excused.all(|(.., is_gone)| *is_gone) {
                stale[at].push(rule);
                closing.filter(|_| is_block).into_iter().for_each(|other| stale[other].push(rule));
            }
        }
    }
    let disabled_rules: usize = comments.iter().filter(|it| it.verb == "disable").map(|it| it.rules.len()).sum();
    let edit = |(comment, stale): (&LintComment, Vec<&str>)| {
        let kept = Vec::from_iter(comment.rules.iter().map(|it| &text[it.clone()]).filter(|it| !stale.contains(it)));
        match (comment.rules.first(), comment.rules.last()) {
            _ if stale.is_empty() => None,
            (Some(first), Some(last)) if !kept.is_empty() => {
                let separator = if text[first.start..last.end].contains(',') { ", " } else { " " };
                Some(Edit::replace(first.start..last.end, kept.join(separator)))
            }
            // A bare `eslint-enable` may close other comments too.
            (None, _) if disabled_rules > stale.len() => None,
            _ => Some(removal_of(text, comment.range.clone())),
        }
    };
    let is_free = |new: &Edit| !edits.iter().any(|edit| edit.overlaps(&new.range));
    comments.iter().zip(stale).filter_map(edit).filter(is_free).collect()
}

/// Returns the range that a next-line comment covers. Biome and Deno let such comments stack, so it includes the
/// comments that follow.
fn next_line(text: &str, comments: &[LintComment]) -> Range<usize> {
    let mut line = line_below(text, comments[0].range.end).unwrap_or_default();
    let start = line.start;
    for other in comments[1..].iter().filter(|_| comments[0].verb == "ignore") {
        if line.contains(&other.range.start) {
            line = line_below(text, other.range.end).unwrap_or_default();
        }
    }
    start..line.end
}

fn lint_comments(program: &Program) -> Vec<LintComment> {
    static PATTERNS: LazyLock<Option<[Regex; 2]>> = LazyLock::new(|| {
        let comment =
            r"^/[/*]+\s*(?:eslint|oxlint|biome|deno-lint)-((?:disable|enable|ignore)[a-z-]*)((?:[\s,]+[@\w][\w@/-]*)*)";
        Some([Regex::new(comment).ok()?, Regex::new(r"[^\s,]+").ok()?])
    });
    let Some([comment, rule]) = &*PATTERNS else { return Vec::new() };
    let read = |range: Range<usize>| {
        let found = comment.captures(&program.source_text[range.clone()])?;
        let (list, at) = (found.get(2)?, range.start + found.get(2)?.start());
        let rules = rule.find_iter(list.as_str()).map(|it| at + it.start()..at + it.end()).collect();
        Some(LintComment { range: comment_at(program, range.start).unwrap_or(range), verb: found[1].to_owned(), rules })
    };
    program.comments.iter().filter_map(|comment| read(range_of(&comment.span))).collect()
}

/// Gives each hatch with the offset at which a linter reports it, and whether an edit takes it away.
fn hatches(program: &Program, edits: &[&Edit]) -> Vec<(Hatch, usize, bool)> {
    let (text, mut found) = (program.source_text, Vec::new());
    let edit_of = |token: Range<usize>| edits.iter().find(|edit| edit.overlaps(&token));
    each_node(program, |node, _| {
        let whole = range_of(&node);
        let (kind, token) = match node {
            AstKind::TSAnyKeyword(_) => (Hatch::Any, whole.clone()),
            AstKind::TSNonNullExpression(_) => (Hatch::NonNull, whole.end - 1..whole.end),
            AstKind::TSAsExpression(it) => (Hatch::Assertion, range_of(&it.type_annotation)),
            AstKind::TSTypeAssertion(it) => (Hatch::Assertion, range_of(&it.type_annotation)),
            AstKind::TSTypeReference(_)
                if is_listed(&text[whole.clone()], "String Number Boolean Object Symbol BigInt Function") =>
            {
                (Hatch::BoxedType, whole.clone())
            }
            _ => return,
        };
        found.push((kind, whole.start, edit_of(token).is_some()));
    });
    for range in program.comments.iter().map(|comment| range_of(&comment.span)) {
        if let Some((_, directive)) = text[range.clone()].split_once("@ts-") {
            // By default, linters allow a `@ts-expect-error` that gives a reason.
            let has_reason = directive.trim_start_matches(char::is_alphabetic).contains(char::is_alphanumeric);
            let is_gone = edit_of(range.clone()).is_some_and(|edit| edit.text.is_empty() || has_reason);
            found.push((Hatch::Directive, range.start, is_gone));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{Language, with_program};

    /// Replaces each `any` that is followed by a space with `unknown`, and removes the stale comments.
    fn tidied(text: &str) -> String {
        let is_type = |at: &usize| text[..*at].ends_with(": ");
        let edits =
            text.match_indices("any ").map(|(at, _)| at).filter(is_type).map(|at| Edit::replace(at..at + 3, "unknown"));
        let edits = Vec::from_iter(edits);
        let stale =
            with_program(text, Language::Tsx, |program| remove_stale(program, &Vec::from_iter(&edits))).unwrap();
        Edit::apply(text, edits.iter().chain(&stale))
    }

    #[test]
    fn every_spelling_goes_with_its_hatch() {
        for text in [
            "let a: any ; // eslint-disable-line @typescript-eslint/no-explicit-any\n",
            "/* oxlint-disable-next-line typescript/no-explicit-any -- the vendor's */\nlet a: any ;\n",
            "// biome-ignore lint/suspicious/noExplicitAny: the vendor's\nlet a: any ;\n",
            "// deno-lint-ignore no-explicit-any\nlet a: any ;\n",
            "/* eslint-disable ts/no-explicit-any */\nlet a: any ;\n/* eslint-enable */\n",
            "// biome-ignore-start lint/suspicious/noExplicitAny: a\nlet a: any ;\n// biome-ignore-end lint/suspicious/noExplicitAny: a\n",
        ] {
            assert_eq!(tidied(text), "let a: unknown ;\n", "{text}");
        }
    }

    #[test]
    fn what_is_still_needed_stays() {
        let text = "// eslint-disable-next-line no-explicit-any, prefer-const -- why\nlet a: any ;";
        assert_eq!(tidied(text), "// eslint-disable-next-line prefer-const -- why\nlet a: unknown ;");
        let text = "/* eslint-disable no-explicit-any */\nlet a: any , b: any;";
        assert_eq!(tidied(text), "/* eslint-disable no-explicit-any */\nlet a: unknown , b: any;");
    }
}
