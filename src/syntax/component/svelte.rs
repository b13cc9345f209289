//! Reads Svelte files. They have code in top-level scripts, and in the tags and blocks in braces.

use std::ops::Range;

use super::fragment::Kind;
use super::scan::Scan;
use super::tag::{Dialect, OpenElements, Tag, closing_at, name_at, skip_blanks};
use super::tokens::{Token, Tokens};
use crate::support::words::{is_in_word, is_listed};
use crate::syntax::Part;

const IN_MARKUP: Dialect = Dialect { braces: Some(braces), braces_in_quotes: Some(braces), template: None };

/// The elements whose closing tags are optional.
const SELF_ENDING: &str = "p li dt dd rt rp optgroup option thead tbody tfoot tr td th";

pub fn read(scan: &mut Scan) {
    let (text, mut at, mut open) = (scan.text, 0, OpenElements::default());
    // The first release missed a script after an unbalanced `{`, so such a script counts as `Part::ExtraScript`.
    let mut has_odd_braces = false;
    while let Some(start) = scan.next_of(at, [b'<', b'{', b'{']) {
        let rest = &text[start..];
        at = start + 1;
        if let Some(inner) = rest.strip_prefix('{') {
            let inner = inner.trim_ascii_start();
            match inner.as_bytes() {
                [b'#', ..] => open.push(&inner[..word_end(inner, 1)], start),
                [b'/', character, ..] if character.is_ascii_alphabetic() => {
                    open.close(&["#", &inner[1..word_end(inner, 1)]].concat())
                }
                _ => {}
            }
            at = braces(scan, start);
        } else if rest.starts_with("<!--") {
            at = scan.comment(start);
            continue;
        } else if rest.starts_with("</") {
            let name;
            (name, at) = closing_at(text, start);
            open.close(name);
        } else if rest[1..].starts_with(char::is_alphabetic) {
            let is_raw = matches!(name_at(text, start + 1), "script" | "style");
            let is_own = is_raw && open.is_empty();
            let Some(tag) = Tag::read(scan, start, if is_own { Dialect::PLAIN } else { IN_MARKUP }) else { continue };
            if is_own && tag.name == "script" {
                at = scan.top_level_script(&tag, if has_odd_braces { Part::ExtraScript } else { Part::Script });
                continue;
            } else if is_raw || (tag.name == "template" && tag.is_in_other_language(text)) {
                at = if is_raw { scan.raw_content(&tag).end } else { scan.non_html_template(&tag) };
                continue;
            } else if tag.opens() && !is_listed(tag.name, SELF_ENDING) {
                open.push(tag.name, start);
            }
            at = tag.range.end;
        }
        has_odd_braces |= text[start..at].matches('{').count() != text[start..at].matches('}').count();
    }
    open.report(scan);
}

fn word_end(text: &str, from: usize) -> usize {
    text[from..].find(|character| !is_in_word(character)).map_or(text.len(), |end| from + end)
}

/// Reads the `{…}` at `start`, and returns the offset at which to continue.
fn braces(scan: &mut Scan, start: usize) -> usize {
    let (text, first) = (scan.text, skip_blanks(scan.text, start + 1));
    let has_keyword = match text.as_bytes()[first..] {
        [b'/', character, ..] => {
            character.is_ascii_alphabetic() && text[word_end(text, first + 1)..].trim_start().starts_with('}')
        }
        [b'#' | b':' | b'@', ..] => true,
        _ => false,
    };
    let mut from = if has_keyword { word_end(text, first + 1) } else { first };
    let keyword = &text[first..from];
    if keyword == ":else" {
        from = word_end(text, skip_blanks(text, from));
    }
    let Some(code) = Code::read(scan, start, from) else { return start + 1 };
    let (end, declares) = (code.range.end, matches!(&text[from..word_end(text, from)], "const" | "let"));
    match keyword {
        "#each" => code.add_each(scan),
        "#await" => code.add_await(scan),
        "#snippet" => scan.fragment(Kind::Signature, code.range),
        ":then" | ":catch" => scan.fragment(Kind::Parameters, code.range),
        "@const" => scan.fragment(Kind::Statements, first + 1..end),
        "" if declares => scan.fragment(Kind::Statements, code.range),
        _ => scan.fragment(Kind::Expression, code.range),
    }
    end + 1
}

/// The code between a keyword and the closing brace.
struct Code {
    range: Range<usize>,
    /// Each `as`, `then`, `catch` and `(` that follows a value outside all brackets.
    separators: Vec<Range<usize>>,
}

impl Code {
    fn read(scan: &mut Scan, brace: usize, from: usize) -> Option<Self> {
        let (mut tokens, mut separators) = (Tokens::new(scan.text, from), Vec::new());
        loop {
            let is_outermost = tokens.depth() == 0;
            // The `>` of `as Set<T> as item` ends a value too.
            let follows_value = tokens.is_after_value || scan.text[..tokens.at].ends_with('>');
            match tokens.next().map(|(token, range)| (token, &scan.text[range.clone()], range)) {
                Some((Token::Close, "}", range)) if is_outermost => {
                    return Some(Self { range: from..range.start, separators });
                }
                Some((_, "as" | "then" | "catch" | "(", range)) if is_outermost && follows_value => {
                    separators.push(range)
                }
                None | Some((Token::Broken, ..)) => break,
                Some(_) => {}
            }
        }
        scan.unclosed("{", brace..tokens.at);
        None
    }

    fn separators<'s>(&'s self, text: &'s str, words: &'s [&str]) -> impl DoubleEndedIterator<Item = &'s Range<usize>> {
        self.separators.iter().filter(move |separator| words.contains(&&text[(*separator).clone()]))
    }

    /// Adds the fragments of `list as item, index (key)`. The last `as` is Svelte's, and any earlier ones are
    /// assertions.
    fn add_each(&self, scan: &mut Scan) {
        let (text, Range { start, end }) = (scan.text, self.range.clone());
        let Some(keyword) = self.separators(text, &["as"]).next_back() else {
            return scan.fragment(Kind::Expression, start..end);
        };
        let key = self
            .separators(text, &["("])
            .find(|separator| separator.start > keyword.start)
            .map_or(end, |separator| separator.start);
        scan.fragment(Kind::Expression, start..keyword.start);
        scan.fragment(Kind::Parameters, keyword.end..key);
        scan.fragment(Kind::Expression, key..end);
    }

    /// Adds the fragments of `promise then value`.
    fn add_await(&self, scan: &mut Scan) {
        let Range { start, end } = self.range;
        let keyword = self.separators(scan.text, &["then", "catch"]).next().cloned().unwrap_or(end..end);
        scan.fragment(Kind::Expression, start..keyword.start);
        scan.fragment(Kind::Parameters, keyword.end..end);
    }
}
