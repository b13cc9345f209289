//! Finds and removes one-line comments, such as directives.

use std::ops::Range;

use oxc_ast::ast::Program;

use super::Edit;
use super::lines::removal_of;
use super::nodes::range_of;

/// Gives the one-line comment at `offset`, with the braces that it has to itself in JSX.
pub fn comment_at(program: &Program, offset: usize) -> Option<Range<usize>> {
    let (text, all) = (program.source_text, &program.comments);
    let in_script = all.get(all.partition_point(|it| it.span.end as usize <= offset)).map(|it| range_of(&it.span));
    let Some(range) = in_script.filter(|range| range.contains(&offset)) else {
        let start = text[..text.ceil_char_boundary(offset + "<!--".len())].rfind("<!--")?;
        return Some(start..start + text[start..].find("-->")? + "-->".len()).filter(|range| range.contains(&offset));
    };
    let has_braces = text[..range.start].ends_with('{') && text[range.end..].starts_with('}');
    let is_in_markup = || {
        text[..range.start - 1].trim_end().ends_with(['>', '}']) || super::lines::starts_its_line(text, range.start - 1)
    };
    let is_child = has_braces && is_in_markup() && !text[..range.start - 1].trim_end().ends_with("=>");
    (!text[range.clone()].contains(['\n', '\r'])).then(|| if is_child { range.start - 1..range.end + 1 } else { range })
}

/// Removes the comment at `offset`, with its line if it has that to itself.
pub fn remove_comment(program: &Program, offset: usize) -> Option<Edit> {
    Some(removal_of(program.source_text, comment_at(program, offset)?))
}
