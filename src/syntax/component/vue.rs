//! Reads Vue files. They have code in top-level blocks, and in the template's directives and interpolations.

use std::ops::Range;

use super::fragment::{Fragment, Kind};
use super::layout::TemplateNode;
use super::scan::Scan;
use super::tag::{Attribute, Dialect, OpenElements, Tag, closing_at};
use super::tokens::{Token, Tokens};
use crate::syntax::Part;

pub fn read(scan: &mut Scan) {
    let (text, mut at) = (scan.text, 0);
    while let Some(start) = scan.next_of(at, [b'<'; 3]) {
        at = if text[start..].starts_with("<!--") {
            // The checker ignores comments outside the template.
            scan.find_closer(start, "<!--", "-->").unwrap_or(start + 1)
        } else if let Some(tag) = Tag::read(scan, start, Dialect::PLAIN) {
            let is_html = !tag.is_in_other_language(text);
            match tag.name {
                "script" => scan.top_level_script(&tag, Part::Script),
                "template" if is_html && !tag.closes_itself => template(scan, &tag),
                "template" if !tag.closes_itself => scan.non_html_template(&tag),
                _ => scan.raw_content(&tag).end,
            }
        } else {
            start + 1
        };
    }
}

/// Reads the template and returns its end. Only nested `<template>` tags need to be matched to find that.
fn template<'t>(scan: &mut Scan<'t>, root: &Tag<'t>) -> usize {
    let (text, mut at, mut text_start) = (scan.text, root.range.end, root.range.end);
    let mut templates = OpenElements::default();
    templates.push(root.name, root.range.start);
    // This holds the name of the element with `v-pre`, and how many elements of that name are open.
    let mut verbatim = ("", 0);
    // Interpolations count in a `<textarea>`, and tags do not.
    let mut is_in_textarea = false;
    while let Some(start) = scan.next_of(at, [b'<', b'{', b'{']).filter(|_| !templates.is_empty()) {
        let rest = &text[start..];
        at = start + 1;
        if rest.starts_with("{{") && verbatim.1 == 0 {
            at = interpolation(scan, start, text_start);
            continue;
        } else if rest.starts_with('{') || (is_in_textarea && !rest.starts_with("</textarea")) {
            continue;
        } else if rest.starts_with("<!--") {
            at = scan.comment(start);
            generic_comment(scan, start..at);
        } else if rest.starts_with("</") {
            let name;
            (name, at) = closing_at(text, start);
            templates.close(name);
            verbatim.1 -= usize::from(verbatim.1 > 0 && name == verbatim.0);
            is_in_textarea = false;
        } else if let Some(tag) = Tag::read(scan, start, Dialect::PLAIN) {
            at = if matches!(tag.name, "script" | "style") { scan.raw_content(&tag).end } else { tag.range.end };
            if verbatim.1 == 0 && tag.value_of("v-pre").is_some() {
                verbatim = (tag.name, usize::from(tag.opens()));
            } else if verbatim.1 > 0 {
                verbatim.1 += usize::from(tag.name == verbatim.0 && tag.opens());
            } else {
                tag.attributes.iter().for_each(|attribute| directive(scan, attribute));
                scan.found.nodes.push(TemplateNode { range: tag.range.clone(), joined_start: start });
            }
            if tag.name == "template" && tag.opens() {
                templates.push(tag.name, start);
            }
            is_in_textarea = tag.name == "textarea" && tag.opens();
        } else {
            continue;
        }
        text_start = at;
    }
    templates.report(scan);
    if templates.is_empty() { at } else { text.len() }
}

/// Reads `<!-- @vue-generic {T} -->`, which gives the type arguments of the next component.
fn generic_comment(scan: &mut Scan, comment: Range<usize>) {
    let written = &scan.text[comment.clone()];
    if written["<!--".len()..].trim_start().starts_with("@vue-generic")
        && let Some((open, close)) = written.find('{').zip(written.rfind('}')).filter(|(open, close)| open < close)
    {
        scan.fragment(Kind::TypeArguments, comment.start + open + 1..comment.start + close);
    }
}

fn interpolation(scan: &mut Scan, start: usize, joined_start: usize) -> usize {
    let from = start + "{{".len();
    let Some(end) = scan.find_closer(start, "{{", "}}") else { return from };
    // If its own `}}` is missing, the search has crossed tags and found that of another interpolation.
    let code = &scan.text[from..end];
    if code.contains("</") && Tokens::new(code, 0).any(|(token, _)| token == Token::Broken) {
        scan.unclosed("{{", start..end);
        return from;
    }
    add(scan, Kind::Expression, from..end);
    scan.found.nodes.push(TemplateNode { range: start..end + 2, joined_start });
    end + 2
}

fn directive(scan: &mut Scan, Attribute { name, start, value }: &Attribute) {
    let kind = match name.strip_prefix("v-").map_or(*name, |rest| rest.split([':', '.']).next().unwrap_or(rest)) {
        "slot-scope" => Kind::Parameters,
        "for" if name.starts_with("v-") => return iteration(scan, value.clone()),
        "slot" if name.starts_with("v-") => Kind::Parameters,
        "on" if name.starts_with("v-") => Kind::Handler,
        _ if name.starts_with('#') => Kind::Parameters,
        _ if name.starts_with('@') => Kind::Handler,
        _ if name.starts_with("v-") || name.starts_with([':', '.']) => Kind::Expression,
        _ => return,
    };
    // A dynamic argument is `:[name]`. In `:a[0]` the brackets are part of a name.
    let opens_argument = |open: &usize| name[..*open].ends_with([':', '@', '#']);
    if let Some((open, close)) = name.find('[').filter(opens_argument).zip(name.rfind(']')).filter(|(a, b)| a < b) {
        add(scan, Kind::Expression, start + open + 1..start + close);
    }
    add(scan, kind, value.clone());
}

/// Adds the fragments of a `v-for`, such as `(item, index) in list`.
fn iteration(scan: &mut Scan, value: Range<usize>) {
    let code = &scan.text[value.clone()];
    let is_keyword = |at: usize, word: &str| {
        code[..at].ends_with(char::is_whitespace) && code[at + word.len()..].starts_with(char::is_whitespace)
    };
    let first = |word: &str| code.match_indices(word).map(|(at, _)| at).find(|at| is_keyword(*at, word));
    let Some(keyword) = first("in").into_iter().chain(first("of")).min() else {
        return add(scan, Kind::Expression, value);
    };
    let (from, to) = (code.len() - code.trim_start().len(), code[..keyword].trim_end().len());
    let parenthesis = usize::from(code[from..].starts_with('(') && code[..to].ends_with(')'));
    add(scan, Kind::Parameters, value.start + from.min(to) + parenthesis..value.start + to - parenthesis);
    add(scan, Kind::Expression, value.start + keyword + 2..value.end);
}

/// Adds a fragment with its character references decoded, as Vue does before it parses the code.
fn add(scan: &mut Scan, kind: Kind, range: Range<usize>) {
    const REFERENCES: [(&str, char); 6] =
        [("&amp;", '&'), ("&lt;", '<'), ("&gt;", '>'), ("&quot;", '"'), ("&apos;", '\''), ("&#39;", '\'')];
    let code = &scan.text[range.clone()];
    let placeholder = |(at, _): (usize, &str)| {
        let (written, meant) = REFERENCES.iter().find(|(written, _)| code[at..].starts_with(written))?;
        Some((range.start + at..range.start + at + written.len(), *meant))
    };
    let placeholders = code.match_indices('&').filter_map(placeholder).collect();
    scan.found.fragments.push(Fragment { kind, range, placeholders });
}
