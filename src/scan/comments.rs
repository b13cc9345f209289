//! Comments that mean something: directives as TypeScript 5.9 reads them, opt-outs and accepts.

use std::sync::LazyLock;

use memchr::memmem::Finder;
use oxc_span::Span;

use super::collector::{Collector, Sighting};
use super::header::line_comment_body;
use super::{Accept, Rule};
use crate::tree::path;

const ACCEPT: &str = "tsharden-accept";

pub fn read(collector: &mut Collector, span: Span) {
    let comment = collector.source(span);
    if !may_mean_something(comment) {
        return;
    }
    let opening = comment.trim_start_matches(|c: char| matches!(c, '/' | '*') || c.is_whitespace());
    if let Some(directive) = directive_text(comment) {
        for (rule, name) in [(Rule::TsIgnore, "@ts-ignore"), (Rule::TsExpectError, "@ts-expect-error")] {
            if let Some(remark) = directive.strip_prefix(name) {
                let index = record(collector, rule, span, directive, name);
                if gives_reason(remark) {
                    collector.scan.hatches[index].weight = rule.variant_weight();
                }
            }
        }
    }
    if let Some(name) = ["@ts-strict-ignore", "@ts-migrating"].into_iter().find(|name| starts_with_word(opening, name))
    {
        record(collector, Rule::StrictOptOut, span, opening, name);
    }
    // An accept may share a line comment with the directive that it accepts, which must come first there.
    let shared = || opening.starts_with("@ts-").then(|| opening.find(ACCEPT).map(|at| &opening[at..]))?;
    if let Some(accept) = starts_with_word(opening, ACCEPT).then_some(opening).or_else(shared) {
        read_accept(collector, span, &accept[ACCEPT.len()..]);
    }
}

/// Nearly all comments stop here, which spares them the slower reading by letters.
fn may_mean_something(comment: &str) -> bool {
    static MARKS: LazyLock<[Finder; 2]> = LazyLock::new(|| ["@ts-", ACCEPT].map(Finder::new));
    MARKS.iter().any(|mark| mark.find(comment.as_bytes()).is_some())
}

/// The end of a comment from where the compiler looks for a directive. Of a block, only the last line counts.
fn directive_text(comment: &str) -> Option<&str> {
    line_comment_body(comment).or_else(|| {
        let last_line = comment.rsplit(['\n', '\r', '\u{2028}', '\u{2029}']).next()?;
        Some(last_line.trim_start().trim_start_matches(['/', '*']).trim_start())
    })
}

fn starts_with_word(text: &str, word: &str) -> bool {
    text.strip_prefix(word).is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '-'))
}

fn gives_reason(remark: &str) -> bool {
    remark.trim_start_matches(|c: char| c.is_alphanumeric() || c == '-').contains(char::is_alphanumeric)
}

/// `tail` is the end of the comment, from the directive on. A directive is known by the code that it covers.
fn record(collector: &mut Collector, rule: Rule, comment: Span, tail: &str, name: &str) -> usize {
    let start = comment.end - tail.len() as u32;
    let next_line = collector.lines.line(comment.end as usize) + 1;
    let mut following =
        (next_line..next_line + 8).filter_map(|line| collector.lines.text_of(line)).map(str::trim_start);
    let covered = following.find(|line| !line.is_empty() && !line.starts_with("//")).unwrap_or_default();
    let sighting =
        Sighting { start: comment.start, ..Sighting::new(rule, Span::sized(start, name.len() as u32), covered) };
    collector.record_in(collector.scopes.at(start), sighting) as usize
}

fn read_accept(collector: &mut Collector, comment: Span, written: &str) {
    let is_block = collector.source(comment).starts_with("/*");
    let written = if is_block { written.trim_end_matches("*/") } else { written };
    let (rules, reason) = written.split_once(':').unwrap_or((written, ""));
    let reason: Vec<&str> = reason.split_whitespace().filter(|word| *word != "*").collect();
    let before = collector.text[..comment.start as usize].trim_end_matches([' ', '\t', '{']);
    collector.scan.accepts.push(Accept {
        line: collector.lines.line(comment.start as usize),
        last_line: collector.lines.line(comment.end as usize),
        follows_code: !before.is_empty() && !before.ends_with(['\n', '\r']),
        rules: rules
            .split([',', ' ', '\t'])
            .map(str::trim)
            .filter(|rule| !rule.is_empty())
            .map(str::to_owned)
            .collect(),
        reason: reason.join(" "),
    });
}

/// The specifier that `/// <reference path="…" />` or `types="…"` amounts to.
pub fn referenced_file(comment: &str) -> Option<String> {
    let attributes = comment.strip_prefix("///")?.trim_start().strip_prefix("<reference")?;
    let (name, rest) = attributes.split_once('=')?;
    let target = rest.split(['"', '\'']).nth(1)?.replace('\\', "/");
    match name.trim() {
        "path" if !path::is_dotted(&target) && !path::is_absolute(&target) => Some(format!("./{target}")),
        "path" | "types" => Some(target),
        _ => None,
    }
}
