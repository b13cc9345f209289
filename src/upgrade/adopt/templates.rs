//! Finds where a `!` takes an error away in an Angular template, which has no `@ts-expect-error`.
//!
//! Angular drops a `!` when it compiles a template, so the program stays the same.

use std::ops::Range;
use std::sync::Arc;

use oxc_ast::AstKind;
use oxc_ast::ast::Expression;

use crate::edit::Edit;
use crate::edit::nodes::{each_node, range_of};
use crate::support::Memo;
use crate::support::words::is_in_word;
use crate::tree::path;
use crate::trial::{Engine, ErrorId};

/// The ranges of the templates in each file, as far as tsharden may edit them.
#[derive(Default)]
pub struct Templates(Memo<String, Arc<[Range<usize>]>>);

impl Templates {
    /// Gives the range of the template in which an error lies.
    pub fn around(&self, engine: &Engine, id: &ErrorId) -> Option<Range<usize>> {
        let ranges = self.0.get_or(&id.file, || ranges_in(engine, &id.file).unwrap_or_default().into());
        ranges.iter().find(|range| range.contains(&id.offset)).cloned()
    }
}

fn ranges_in(engine: &Engine, file: &str) -> Option<Vec<Range<usize>>> {
    let source = engine.source(file)?;
    if file.ends_with(".html") {
        // The audit lists no HTML, so a template counts as editable if a script beside it is.
        let mut scripts = engine.report.files.iter().filter(|it| path::folder_of(&it.path) == path::folder_of(file));
        let is_own = engine.tree.real_path(file).is_some_and(|real| engine.request.scope.holds(&real));
        let whole = 0..source.text().len();
        return (is_own && scripts.any(|it| engine.is_editable(&it.path))).then(|| vec![whole]);
    }
    if !source.text().contains("@Component") || !engine.is_editable(file) {
        return None;
    }
    engine.with_program(file, |program| {
        let mut found = Vec::new();
        each_node(program, |node, ancestors| {
            let AstKind::ObjectProperty(it) = node else { return };
            let is_text = matches!(it.value, Expression::StringLiteral(_)) || it.value.is_no_substitution_template();
            let is_inline = it.key.is_specific_static_name("template")
                && ancestors.iter().any(|it| matches!(it, AstKind::Decorator(_)));
            found.extend((is_text && is_inline).then(|| range_of(&it.value)));
        });
        found
    })
}

/// Gives the ways to write a `!` for an error, the likeliest first. `text` ends where the template does.
///
/// Angular reports a binding's error at its name, and any other at the last name of an expression.
pub fn assertions(text: &str, offset: usize, is_read_from: bool) -> Vec<Vec<Edit>> {
    let Some((before, rest)) = text.split_at_checked(offset) else { return Vec::new() };
    if let Some(value) = bound_value(text, offset).filter(|_| before.ends_with('[')) {
        return match chain_ends(text, value.start).last() == Some(&value.end) {
            true => vec![vec![Edit::insert(value.end, "!")]],
            false => vec![vec![Edit::insert(value.end, ")!"), Edit::insert(value.start, "(")]],
        };
    }
    let (mut ends, has_object) = (chain_ends(text, offset), before.ends_with('.'));
    let last = ends.last().copied();
    if is_read_from {
        ends.retain(|end| Some(*end) == last || !text[*end..].starts_with('.'));
        ends.splice(..0, has_object.then(|| offset - 1));
    } else if !rest.trim_start_matches(is_in_word).starts_with('(') {
        ends.reverse();
    }
    // Before `=` it would form an operator. After `?.`, older versions of Angular stop skipping at it.
    let start = before.trim_end_matches(|letter| is_in_word(letter) || ".?!()[]".contains(letter)).len();
    let is_safe =
        |end: &usize| !text[*end..].starts_with('=') && (Some(*end) == last || !text[start..*end + 1].contains("?."));
    ends.into_iter().filter(is_safe).map(|end| vec![Edit::insert(end, "!")]).collect()
}

/// Gives the expression in `name]="expression"`.
fn bound_value(text: &str, name: usize) -> Option<Range<usize>> {
    let rest = text[name..].trim_start_matches(|letter| is_in_word(letter) || ".-".contains(letter));
    let quoted = rest.strip_prefix("]=")?;
    let quote = quoted.chars().next().filter(|it| ['"', '\''].contains(it))?;
    let value = quoted[1..].split_once(quote)?.0;
    let start = text.len() - quoted.len() + 1 + (value.len() - value.trim_start().len());
    Some(start..start + value.trim().len())
}

/// Gives the end of each part of a chain such as `a.b[0].c(d)`.
fn chain_ends(text: &str, start: usize) -> Vec<usize> {
    let (mut ends, mut rest) = (Vec::new(), &text[start..]);
    loop {
        let name = if ends.is_empty() { Some(rest) } else { rest.trim_start_matches(['?', '!']).strip_prefix('.') };
        let next = match name {
            Some(name) if name.starts_with(is_in_word) => Some(name.trim_start_matches(is_in_word)),
            _ if ends.is_empty() => None,
            _ => after_brackets(rest),
        };
        let Some(next) = next else { return ends };
        ends.push(text.len() - next.len());
        rest = next;
    }
}

/// Gives what follows the brackets with which a text starts.
fn after_brackets(text: &str) -> Option<&str> {
    let (mut depth, mut quote) = (0, None);
    for (at, letter) in text.char_indices().filter(|_| text.starts_with(['(', '['])) {
        match (letter, quote) {
            (_, Some(open)) => quote = quote.filter(|_| letter != open),
            ('"' | '\'', _) => quote = Some(letter),
            ('(' | '[', _) => depth += 1,
            (')' | ']', _) if depth == 1 => return Some(&text[at + 1..]),
            (')' | ']', _) => depth -= 1,
            _ => {}
        }
    }
    None
}

#[test]
fn no_assertion_changes_what_an_expression_does() {
    let all = |marked: &str, is_read_from| {
        let (text, offset) = (marked.replace('»', ""), marked.find('»').unwrap());
        Vec::from_iter(assertions(&text, offset, is_read_from).iter().map(|edits| Edit::apply(&text, edits)))
    };
    assert_eq!(all("a.»b[f(')')].c > 1", true), ["a!.b[f(')')].c > 1", "a.b![f(')')].c > 1", "a.b[f(')')].c! > 1"]);
    assert_eq!(all("[»x]=\" a | async \"", false), ["[x]=\" (a | async)! \""]);
    assert_eq!(all("a.»b==1", true), ["a!.b==1"]);
    assert_eq!(all("a?.b.»c", true), ["a?.b.c!"]);
    assert_eq!(all("a?.»b", true), ["a?.b!"]);
}
