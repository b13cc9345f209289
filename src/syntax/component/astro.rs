//! Reads Astro files. They have code in the frontmatter, in bundled scripts, and in expressions that may contain
//! markup.

use std::ops::Range;

use super::fragment::{Fragment, Kind};
use super::scan::Scan;
use super::tag::{Dialect, OpenElements, Tag, closing_at, skip_blanks};
use super::tokens::{Token, Tokens, opens_element};
use crate::syntax::{Language, Part};

const DIALECT: Dialect = Dialect { braces: Some(braces), braces_in_quotes: None, template: Some(template_literal) };

/// The limit on nesting markup inside expressions, which bounds the reader's recursion.
const MAX_DEPTH: usize = 100;

pub fn read(scan: &mut Scan) {
    let mut at = 0;
    if let Some(code) = frontmatter(scan.text) {
        at = code.end;
        scan.block(code, Language::TypeScript, Part::Script);
    }
    while let Some(start) = scan.next_of(at, [b'<', b'{', b'{']) {
        at = step(scan, start, &mut OpenElements::default());
    }
}

/// Reads the construct that starts with the `<` or `{` at `start`, and returns the offset after it.
fn step<'t>(scan: &mut Scan<'t>, start: usize, open: &mut OpenElements<'t>) -> usize {
    let rest = &scan.text[start..];
    if rest.starts_with('{') {
        braces(scan, start)
    } else if rest.starts_with("<!--") {
        scan.comment(start)
    } else if rest.starts_with("</") {
        let (name, end) = closing_at(scan.text, start);
        open.close(name);
        end
    } else if rest.starts_with("<>") {
        open.push("", start);
        start + 2
    } else if let Some(tag) = Tag::read(scan, start, DIALECT) {
        if tag.opens() {
            open.push(tag.name, start);
        }
        match tag.name {
            "script" => script(scan, &tag),
            "style" | "math" => scan.raw_content(&tag).end,
            _ if tag.opens() && tag.value_of("is:raw").is_some() => scan.raw_content(&tag).end,
            _ => tag.range.end,
        }
    } else {
        start + 1
    }
}

/// Reads a `<script>`, and returns the end of its content. Any attribute makes it inline JavaScript, which is skipped.
pub fn script(scan: &mut Scan, tag: &Tag) -> usize {
    let content = scan.script_content(tag);
    if tag.attributes.is_empty() && !scan.text[tag.range.clone()].contains('{') {
        scan.block(content.clone(), Language::TypeScript, Part::ExtraScript);
    }
    content.end
}

fn braces(scan: &mut Scan, start: usize) -> usize {
    let (mut tokens, mut placeholders) = (Tokens::new(scan.text, start + 1), Vec::new());
    let before = (scan.found.fragments.len(), scan.found.blocks.len(), scan.found.comments.len());
    while scan.depth < MAX_DEPTH && !scan.is_over_budget() {
        let is_outermost = tokens.depth() == 0;
        match tokens.next() {
            Some((Token::Close, range)) if is_outermost && &scan.text[range.clone()] == "}" => {
                scan.found.fragments.push(Fragment {
                    kind: Kind::Expression,
                    range: start + 1..range.start,
                    placeholders,
                });
                return range.end;
            }
            Some((Token::Element, range)) => {
                (tokens.at, tokens.is_after_value) = (elements(scan, range.start), true);
                placeholders.push((range.start..tokens.at, '0'));
            }
            None | Some((Token::Broken, _)) => break,
            Some(_) => {}
        }
    }
    // The brace is not closed, so its contents are dropped here and read again as plain markup.
    scan.found.fragments.truncate(before.0);
    scan.found.blocks.truncate(before.1);
    scan.found.comments.truncate(before.2);
    scan.unclosed("{", start..tokens.at);
    start + 1
}

/// Reads the adjacent elements that form one value in an expression, and returns their end.
fn elements(scan: &mut Scan, start: usize) -> usize {
    let (text, mut at, mut open) = (scan.text, start, OpenElements::default());
    scan.depth += 1;
    while let Some(next) = scan.next_of(at, [b'<', b'{', b'}']) {
        if text[next..].starts_with('}') {
            at = next;
            break;
        }
        at = step(scan, next, &mut open);
        if open.is_empty() && !opens_element(&text[skip_blanks(text, at)..]) {
            break;
        }
    }
    scan.depth -= 1;
    at.max(start + 1)
}

fn template_literal(scan: &mut Scan, start: usize) -> usize {
    let mut tokens = Tokens::new(scan.text, start);
    while tokens.next().is_some_and(|(token, _)| token != Token::Broken) {
        if tokens.depth() == 0 {
            scan.fragment(Kind::Expression, start..tokens.at);
            return tokens.at;
        }
    }
    scan.unclosed("`", start..tokens.at);
    start + 1
}

fn frontmatter(text: &str) -> Option<Range<usize>> {
    let mut rest = text.trim_start();
    while let Some(comment) = rest.strip_prefix("<!--") {
        rest = comment.split_once("-->")?.1.trim_start();
    }
    let body = rest.strip_prefix("---")?;
    let start = text.len() - body.len();
    // A fence inside a template literal or a comment is text, so the first one outside them closes.
    let fences = || body.match_indices("---").map(|(at, _)| at);
    let starts_line = |at: &usize| body[..*at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
    let (mut checked, mut in_template, mut in_comment) = (0, false, false);
    let closing = fences().filter(starts_line).find(|&at| {
        let before = &body[std::mem::replace(&mut checked, at)..at];
        in_template ^= (before.matches('`').count() - before.matches("\\`").count()) % 2 == 1;
        in_comment = match (before.rfind("/*"), before.rfind("*/")) {
            (None, None) => in_comment,
            (open, close) => {
                open > close && open.is_some_and(|at| !before[..at].ends_with(|c: char| !c.is_whitespace()))
            }
        };
        !in_template && !in_comment
    });
    Some(
        start..start + closing.or_else(|| fences().find(starts_line)).or_else(|| fences().next()).unwrap_or(body.len()),
    )
}
