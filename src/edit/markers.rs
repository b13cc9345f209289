//! Puts a `@ts-expect-error` where it covers an error and changes nothing else.

use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::Program;

use super::Edit;
use super::lines::{indent_at, indent_step, line_above, line_around, line_start, newline_at, starts_its_line};
use super::nodes::{each_node, range_of};
use crate::support::words::is_listed;
use crate::syntax::{Language, Layout, with_program};

/// Comments with these words apply to the next line, so they must stay directly above it.
const NEXT_LINE_WORDS: [&str; 7] =
    ["next-line", "nextline", "-ignore", " ignore ", "tsharden-accept", "-disable", "@ts-"];
const VOID_ELEMENTS: &str = "area base br col embed hr img input link meta source track wbr";

/// A kind of text that cannot contain a comment.
#[derive(Clone, Copy, PartialEq)]
enum Text {
    Jsx,
    Comment,
    /// The text of a template literal or a string.
    Literal,
}

pub struct Markers<'t> {
    text: &'t str,
    language: Language,
    layout: Layout,
    /// The ranges that cannot contain a comment, in order.
    texts: Vec<(Range<usize>, Text)>,
    /// The offsets just inside each `${`, and each `{` of JSX, in order.
    openings: Vec<usize>,
}

impl<'t> Markers<'t> {
    /// Parses a file. It returns `None` if the file has a syntax error.
    pub fn new(text: &'t str, language: Language) -> Option<Self> {
        let (texts, openings) = with_program(text, language, survey).ok()?;
        Some(Self { text, language, layout: Layout::of(text, language), texts, openings })
    }

    /// Returns a key that is equal for all errors that one marker would cover.
    pub fn unit_of(&self, error: usize) -> usize {
        match self.layout.template_node_at(error) {
            Some(node) => node.joined_start,
            None => line_start(self.text, error),
        }
    }

    /// Returns the edits that suppress `errors` and none of the `old` errors, or `None` if that is impossible. `errors`
    /// must be sorted and have one [`Self::unit_of`]. `comment` is the directive without its prefix, such as
    /// `expect-error reason`.
    pub fn cover(&self, errors: &[usize], old: &[usize], comment: &str) -> Option<Vec<Edit>> {
        let (&first, &last) = errors.first().zip(errors.last())?;
        let old = old.iter().copied().filter(|at| self.unit_of(*at) == self.unit_of(first));
        if self.language == Language::Vue && !self.is_in_script(first) {
            return self.in_vue_template(first, comment).filter(|_| old.count() == 0).map(|edit| vec![edit]);
        }
        let directive = format!("@ts-{comment}");
        let marker = match old.clone().filter(|at| *at <= last).max() {
            Some(earlier) if earlier >= first => return None,
            Some(_) => self.inside_line(first, &directive),
            None => self.above_line(first, &directive),
        };
        let later = old.filter(|at| *at > last).min();
        Some([marker].into_iter().chain(later.map(|at| Edit::insert(at, self.continuation(at)))).collect())
    }

    fn is_in_script(&self, offset: usize) -> bool {
        self.layout.scripts().any(|script| script.contains(&offset))
    }

    /// Finds the text that starts before `offset` and continues after it.
    fn text_around(&self, offset: usize) -> Option<&(Range<usize>, Text)> {
        let earlier = &self.texts[..self.texts.partition_point(|(range, _)| range.start < offset)];
        earlier.last().filter(|(range, kind)| offset < range.end || (offset == range.end && *kind != Text::Comment))
    }

    fn above_line(&self, error: usize, directive: &str) -> Edit {
        let (text, start) = (self.text, line_start(self.text, error));
        let is_blank = |range: Range<usize>| text[range].trim().is_empty();
        let comment = match self.text_around(start) {
            None if self.is_in_script(start) => format!("// {directive}"),
            // Between two lines of words it would take away the space that joins them.
            Some((range, Text::Jsx)) if is_blank(range.start..start) || is_blank(start..range.end) => {
                format!("{{/* {directive} */}}")
            }
            _ => return self.inside_line(before_keyword(text, error), directive),
        };
        let speaks_of_next_line =
            |line: &Range<usize>| NEXT_LINE_WORDS.iter().any(|word| text[line.clone()].contains(word));
        let opens_with = |line: &Range<usize>, mark: &str| {
            let at = line.start + indent_at(text, line.start).len();
            text[at..].starts_with(mark)
                && self.text_around(at).is_none_or(|(_, kind)| *kind == Text::Jsx && mark.starts_with('{'))
        };
        // The compiler looks past `//` lines, but not past other comments, so the marker shares their line.
        let on_shared_line = |at: usize| Edit::insert(at, format!("/* {directive} */ "));
        if let Some(above) = line_above(text, start).filter(speaks_of_next_line) {
            let at = above.start + indent_at(text, above.start).len();
            if opens_with(&above, "{/*") {
                return on_shared_line(at + 1);
            }
            if opens_with(&above, "/*") && text[above.clone()].trim_end().ends_with("*/") {
                return on_shared_line(at);
            }
        }
        let comments = std::iter::successors(line_above(text, start), |line| line_above(text, line.start));
        let top = comments.take_while(|line| opens_with(line, "//")).filter(speaks_of_next_line).last();
        let own_line = [indent_at(text, start), &comment, newline_at(text, start)].concat();
        match top {
            Some(line) => Edit::insert(line.start, own_line),
            None => self.next_line_comment_above(start).map_or(Edit::insert(start, own_line), on_shared_line),
        }
    }

    /// Finds the start of a comment that applies to this line and ends the line above. It may follow code, or span
    /// several lines.
    fn next_line_comment_above(&self, start: usize) -> Option<usize> {
        let above = line_above(self.text, start)?;
        let earlier = &self.texts[..self.texts.partition_point(|(range, _)| range.start < above.end)];
        let (range, _) =
            earlier.iter().rev().take(2).find(|(range, kind)| *kind == Text::Comment && range.end > above.start)?;
        let is_about_next_line = self.text[range.clone()].contains("next-line");
        is_about_next_line.then_some(if range.start >= above.start { range.start } else { range.end })
    }

    /// Breaks the line at the nearest opening before the error, or else at the error itself.
    fn inside_line(&self, error: usize, directive: &str) -> Edit {
        let opening = self.openings[..self.openings.partition_point(|at| *at <= error)].last().copied();
        let at = opening.filter(|at| line_around(self.text, error).contains(at)).unwrap_or(error);
        let next_line = self.continuation(at);
        Edit::insert(at, format!("{next_line}// {directive}{next_line}"))
    }

    fn continuation(&self, at: usize) -> String {
        [newline_at(self.text, at), indent_at(self.text, at), indent_step(self.text, at)].concat()
    }

    /// Places a marker in a Vue template. Vue drops whitespace between an element and a comment, but keeps it before an
    /// interpolation.
    fn in_vue_template(&self, error: usize, comment: &str) -> Option<Edit> {
        let (text, node) = (self.text, self.layout.template_node_at(error)?);
        let (start, comment) = (node.range.start, format!("<!-- @vue-{comment} -->"));
        let is_inside =
            |name: &str| text[..start].rfind(&format!("<{name}")) > text[..start].rfind(&format!("</{name}"));
        if is_inside("textarea") {
            return None;
        }
        let is_tag = text[start..].starts_with('<');
        let gap_end = if is_tag { start } else { text.len() - text[node.joined_start..].trim_start().len() };
        let gap_start = text[..gap_end].trim_end().len();
        let is_first_child = self.ends_opening_tag(gap_start);
        match is_tag {
            _ if is_inside("pre") => Some(Edit::insert(if is_tag { start } else { node.joined_start }, comment)),
            true if starts_its_line(text, start) => {
                Some(Edit::insert(start, comment + newline_at(text, start) + indent_at(text, start)))
            }
            true if gap_start < start && text[..gap_start].ends_with('>') && !is_first_child => None,
            true => Some(Edit::insert(start, comment)),
            false if is_first_child && text[gap_end..].starts_with("{{") => Some(Edit::insert(gap_end, comment)),
            false => Some(Edit::insert(node.joined_start, comment)),
        }
    }

    fn ends_opening_tag(&self, end: usize) -> bool {
        let tag = self.layout.template_node_at(end.saturating_sub(1)).map_or("", |node| &self.text[node.range.clone()]);
        let name = tag.strip_prefix('<').and_then(|rest| rest.split(|c: char| c.is_whitespace() || c == '>').next());
        let is_root = self.text[..end].rsplit('<').next().is_some_and(|tag| tag.starts_with("template"));
        name.map_or(is_root, |name| !tag.ends_with("/>") && !is_listed(name, VOID_ELEMENTS))
    }
}

/// Moves an offset to before a keyword such as `return`, because a line break after one would end the statement.
fn before_keyword(text: &str, offset: usize) -> usize {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    let is_in_name = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '$' | '.');
    let rest = ["return", "throw", "yield"].iter().find_map(|keyword| before.strip_suffix(keyword));
    rest.filter(|rest| !rest.ends_with(is_in_name)).map_or(offset, str::len)
}

fn survey(program: &Program) -> (Vec<(Range<usize>, Text)>, Vec<usize>) {
    let mut texts: Vec<_> = program.comments.iter().map(|comment| (range_of(&comment.span), Text::Comment)).collect();
    let mut openings = Vec::new();
    each_node(program, |node, _| match node {
        // JSX text starts after its tag, so that a line end right there is part of it.
        AstKind::JSXText(_) => texts.push((range_of(&node), Text::Jsx)),
        AstKind::StringLiteral(_) => texts.push((range_of(&node), Text::Literal)),
        AstKind::TemplateElement(it) => {
            texts.push((range_of(&node), Text::Literal));
            openings.extend((!it.tail).then(|| range_of(&node).end + "${".len()));
        }
        AstKind::JSXExpressionContainer(_) => openings.push(range_of(&node).start + 1),
        _ => {}
    });
    texts.sort_by_key(|(range, _)| range.start);
    openings.sort_unstable();
    (texts, openings)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::edit::fingerprint::fingerprint;

    /// Adds markers to a text in which `BAD` is a new error, and `OLD` an existing one.
    fn marked(text: &str, language: Language) -> Option<String> {
        let places = |word| text.match_indices(word).map(|(at, _)| at).collect::<Vec<_>>();
        let (markers, errors) = (Markers::new(text, language)?, places("BAD"));
        let units = errors.chunk_by(|a, b| markers.unit_of(*a) == markers.unit_of(*b));
        let edits: Option<Vec<_>> = units.map(|unit| markers.cover(unit, &places("OLD"), "expect-error m")).collect();
        Some(Edit::apply(text, &edits?.concat()).replace("@ts-expect-error m", "M").replace("@vue-expect-error m", "M"))
    }

    #[test]
    fn each_place_gets_its_form() {
        for (text, expected) in [
            ("{\r\n\tBAD;\r\n}", "{\r\n\t// M\r\n\tBAD;\r\n}"),
            ("// Why.\n// eslint-disable-next-line\nBAD;", "// Why.\n// M\n// eslint-disable-next-line\nBAD;"),
            ("/* eslint-disable-next-line */\nBAD;", "/* M */ /* eslint-disable-next-line */\nBAD;"),
            ("a; // eslint-disable-next-line\nBAD;", "a; /* M */ // eslint-disable-next-line\nBAD;"),
            ("<p>\n  {BAD}\n</p>", "<p>\n  {/* M */}\n  {BAD}\n</p>"),
            (
                "<p>\n{/* eslint-disable-next-line */}\n{BAD}</p>",
                "<p>\n{/* M */ /* eslint-disable-next-line */}\n{BAD}</p>",
            ),
            ("<p\n  a={BAD}\n/>", "<p\n  // M\n  a={BAD}\n/>"),
            ("<p>a\nb {f(BAD)}</p>", "<p>a\nb {\n  // M\n  f(BAD)}</p>"),
            ("`a\n${b}${BAD}`", "`a\n${b}${\n  // M\n  BAD}`"),
            ("f(OLD, BAD, OLD)", "f(OLD, \n  // M\n  BAD, \n  OLD)"),
        ] {
            assert_eq!(marked(text, Language::Tsx).as_deref(), Some(expected));
        }
    }

    #[test]
    fn a_vue_marker_adds_no_space_and_takes_none() {
        for (template, expected) in [
            ("\n  <p :a=\"BAD\" />", Some("\n  <!-- M -->\n  <p :a=\"BAD\" />")),
            ("<p>\n  {{ BAD }}\n</p>", Some("<p>\n  <!-- M -->{{ BAD }}\n</p>")),
            ("<b></b>\n{{ a }} {{ BAD }}", Some("<b></b><!-- M -->\n{{ a }} {{ BAD }}")),
            ("<b></b> <i :a=\"BAD\" />", None),
        ] {
            let component = |template: &str| format!("<template><div>{template}</div></template>");
            assert_eq!(marked(&component(template), Language::Vue), expected.map(component));
        }
    }

    const IN_JSX: &str = "\n¦\r\n  ¦ ¦words¦// text¦{BAD}¦{a}¦{' '}¦{/* eslint-disable-next-line */}¦<b c={BAD} />¦<b\nc=\"\n\" d={BAD}\n/>¦\
        <BAD />¦{`\n${BAD}`}¦{a &&\n<i>\n{BAD}</i>}¦&nbsp;¦é";
    const IN_TEMPLATE: &str =
        "\n¦\r\n¦ ¦text¦// text¦/* ¦${BAD}¦${a}¦${\nBAD}¦${`\n${BAD}`}¦\\\n¦${() => {\nreturn BAD }}¦${<p>\n{BAD}</p>}";
    const IN_CODE: &str = "\n¦\r\n¦\t¦BAD;¦a\n.b(BAD);¦/*\n*/¦// eslint-disable-next-line\n¦/* prettier-ignore */¦return BAD;¦\
        f('\\\n', BAD);¦a = b\n? BAD\n: c;¦type T = `\n${BAD}`;¦/** é\n */\n¦\u{2028}";

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(600))]

        #[test]
        fn a_marker_in_an_awkward_place_leaves_the_program_as_it_was(
            jsx in crate::support::soup(IN_JSX, 8),
            template in crate::support::soup(IN_TEMPLATE, 8),
            code in crate::support::soup(IN_CODE, 8),
        ) {
            let text = format!("function f() {{ g(<div>{jsx}</div>);\ntag`{template}`;\n{code}\n}}");
            let after = marked(&text, Language::Tsx).unwrap();
            assert_eq!(fingerprint(&after, Language::Tsx), Some(fingerprint(&text, Language::Tsx).unwrap()), "{after}");
            // The compiler looks up from the error past blank lines and `//` lines.
            let lines: Vec<&str> = after.split(['\n', '\u{2028}']).map(str::trim).collect();
            for at in (0..lines.len()).filter(|at| lines[*at].contains("BAD")) {
                let is_marked = |line: &&&str| line.contains("// M") || line.contains("/* M */");
                let stop = lines[..at].iter().rfind(|line| is_marked(line) || !(line.is_empty() || line.starts_with("//")));
                assert!(stop.is_some_and(|line| is_marked(&line)), "line {at} of {after}");
            }
        }
    }
}
