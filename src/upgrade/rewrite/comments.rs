//! Takes a directive's comment away, with what stood there only for its sake.

use std::ops::Range;

use oxc_ast::ast::Program;

use super::nodes::range_of;
use super::proposal::Splice;
use super::text::{line_above, without};

/// The one-line comment at `offset`, with the braces that it has to itself in JSX.
pub fn comment_at(program: &Program, offset: usize) -> Option<Range<usize>> {
    let (text, all) = (program.source_text, &program.comments);
    let in_script = all.get(all.partition_point(|it| it.span.end as usize <= offset)).map(|it| range_of(&it.span));
    let Some(range) = in_script.filter(|range| range.contains(&offset)) else {
        let start = text[..text.ceil_char_boundary(offset + "<!--".len())].rfind("<!--")?;
        return Some(start..start + text[start..].find("-->")? + "-->".len()).filter(|range| range.contains(&offset));
    };
    let has_braces = text[..range.start].ends_with('{') && text[range.end..].starts_with('}');
    let is_in_markup = || {
        text[..range.start - 1].trim_end().ends_with(['>', '}']) || super::text::starts_its_line(text, range.start - 1)
    };
    let is_child = has_braces && is_in_markup() && !text[..range.start - 1].trim_end().ends_with("=>");
    (!text[range.clone()].contains(['\n', '\r'])).then(|| if is_child { range.start - 1..range.end + 1 } else { range })
}

pub fn remove_directive(program: &Program, offset: usize) -> Option<Vec<Splice>> {
    let (text, comment) = (program.source_text, comment_at(program, offset)?);
    let excuse = lint_excuse(text, comment.start, &["ban-ts-comment", "ban-ts-ignore", "prefer-ts-expect-error"]);
    Some([without(text, comment)].into_iter().chain(excuse).collect())
}

/// Removes the line above `offset` if all that it does is to turn one of these lint rules off.
pub fn lint_excuse(text: &str, offset: usize, rules: &[&str]) -> Option<Splice> {
    let above = line_above(text, offset)?;
    let line = text[above.clone()].trim();
    let words = line.strip_prefix("//")?.split(" -- ").next()?;
    let [directive, rule] = words.split_whitespace().collect::<Vec<_>>()[..] else { return None };
    let is_excuse = directive.ends_with("lint-disable-next-line") && rules.contains(&rule.rsplit('/').next()?);
    let start = above.start + text[above].find(line)?;
    is_excuse.then(|| without(text, start..start + line.len()))
}
