//! Sets and removes one compiler option in the text of a config, and leaves every other byte as it is.

use std::ops::Range;

use jsonc_parser::ast::{Object, ObjectProp, Value};
use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, parse_to_ast};

use crate::tsconfig::Flag;
use crate::tsconfig::document::SYNTAX;

const OPTIONS: &str = "compilerOptions";

/// Sets an option. It returns `None` if the text is not a JSON object.
pub fn set(text: &str, name: &str, value: bool) -> Option<String> {
    let root = match parse_to_ast(text, &CollectOptions::default(), &SYNTAX).ok()?.value {
        Some(Value::Object(root)) => root,
        Some(_) => return None,
        None => {
            let newline = Layout::newline(text);
            let separator = if text.is_empty() || text.ends_with(['\n', '\r']) { "" } else { newline };
            let ending = if separator.is_empty() { newline } else { "" };
            return set(&format!("{text}{separator}{{}}{ending}"), name, value);
        }
    };
    let layout = Layout::of(text, &root);
    if let Some((_, written)) = written(&root, name).next_back() {
        return Some(replace(text, span(&written.value), &value.to_string()));
    }
    let entry = format!("\"{name}\"{}{value}", layout.colon);
    match root.properties.iter().rfind(|property| property.name.as_str() == OPTIONS).map(|property| &property.value) {
        Some(Value::Object(options)) => Some(uncomment(text, options, name, &entry).unwrap_or_else(|| {
            let is_flag = |property: &&ObjectProp| Flag::named(property.name.as_str()).is_some_and(is_among_checks);
            let anchor = options.properties.iter().rfind(is_flag).or(options.properties.last());
            layout.insert(text, options, anchor, &entry)
        })),
        Some(other) => set(&replace(text, span(other), "{}"), name, value),
        None => {
            let anchor =
                root.properties.iter().rfind(|property| matches!(property.name.as_str(), "extends" | "$schema"));
            set(&layout.insert(text, &root, anchor, &format!("\"{OPTIONS}\"{}{{}}", layout.colon)), name, value)
        }
    }
}

/// Removes an option. It returns `None` unless the option is alone on its line and has no comment.
pub fn remove(text: &str, name: &str) -> Option<String> {
    let Value::Object(root) = parse_to_ast(text, &CollectOptions::default(), &SYNTAX).ok()?.value? else { return None };
    let [(options, property)] = written(&root, name).collect::<Vec<_>>()[..] else { return None };
    let line = line_start(text, property.start())..next_line(text, property.end());
    let rest = text[property.end()..line.end].trim();
    let above = text[line_start(text, text[..line.start].trim_end().len())..line.start].trim();
    let is_alone = text[line.start..property.start()].trim().is_empty() && matches!(rest, "" | ",");
    let is_explained = above.starts_with("//") || above.ends_with("*/") || text[span(property)].contains('/');
    if !is_alone || is_explained || options.properties.len() == 1 {
        return None;
    }
    let without = replace(text, line, "");
    match options.properties.iter().rfind(|other| other.end() <= property.start()) {
        _ if rest == "," => Some(without),
        Some(previous) if options.properties.last().is_some_and(|last| last.start() == property.start()) => {
            let comma = comma_in(text, previous.end()..property.start())?;
            Some(replace(&without, comma..comma + 1, ""))
        }
        _ => None,
    }
}

/// Whether a flag is a type check. New flags go beside those, and not beside graded module settings.
fn is_among_checks(flag: Flag) -> bool {
    let name = flag.name();
    flag == Flag::STRICT
        || flag.is_strict_member()
        || (flag.points() > 0 && ["no", "allow", "exact"].iter().any(|start| name.starts_with(start)))
}

fn written<'r, 'a>(
    root: &'r Object<'a>,
    name: &'r str,
) -> impl DoubleEndedIterator<Item = (&'r Object<'a>, &'r ObjectProp<'a>)> {
    let all = root.properties.iter().filter(|property| property.name.as_str() == OPTIONS);
    let objects = all.filter_map(|property| property.value.as_object());
    let properties = objects.flat_map(|options| options.properties.iter().map(move |property| (options, property)));
    properties.filter(move |(_, property)| property.name.as_str() == name)
}

/// The formatting of a config file.
struct Layout<'t> {
    newline: &'static str,
    indent: &'t str,
    colon: &'static str,
    is_on_one_line: bool,
}

impl<'t> Layout<'t> {
    fn newline(text: &str) -> &'static str {
        let first = text.find(['\r', '\n']).map_or("", |at| &text[at..]);
        ["\r\n", "\r"].into_iter().find(|ending| first.starts_with(ending)).unwrap_or("\n")
    }

    fn of(text: &'t str, root: &Object) -> Self {
        let first = root.properties.first();
        let indent = first.map(|first| indent_at(text, first.start())).filter(|indent| !indent.is_empty());
        Self {
            newline: Self::newline(text),
            indent: indent.unwrap_or("  "),
            colon: if first.is_some_and(|first| &text[first.name.end()..first.value.start()] == ":") {
                ":"
            } else {
                ": "
            },
            is_on_one_line: first.is_some() && !text[span(root)].contains(['\n', '\r']),
        }
    }

    /// Puts `entry` after `anchor`, or first.
    fn insert(&self, text: &str, object: &Object, anchor: Option<&ObjectProp>, entry: &str) -> String {
        let after = anchor.map_or(object.start() + 1, Ranged::end);
        let (newline, outer) = (self.newline, indent_at(text, object.start()));
        let nested = format!("{outer}{}", self.indent);
        if let Some(end) = end_of_line(text, after) {
            let sibling = anchor
                .or(object.properties.first())
                .filter(|sibling| line_start(text, sibling.start()) > object.start());
            let indent = sibling.map_or(&*nested, |sibling| indent_at(text, sibling.start()));
            return place(text, object, end..end, [&format!("{newline}{indent}"), entry, ""]);
        }
        let space = &self.colon[1..];
        match (anchor, text[after..object.end() - 1].trim()) {
            (None, "") if self.is_on_one_line => {
                replace(text, after..object.end() - 1, &format!("{space}{entry}{space}"))
            }
            (None, "") => replace(text, after..object.end() - 1, &format!("{newline}{nested}{entry}{newline}{outer}")),
            _ => place(text, object, after..after, [space, entry, ""]),
        }
    }
}

/// Uncomments a line such as `// "strict": true,  /* … */`.
fn uncomment(text: &str, options: &Object, name: &str, entry: &str) -> Option<String> {
    let starts = [options.start() + 1].into_iter().chain(options.properties.iter().map(Ranged::end));
    let ends = options.properties.iter().map(Ranged::start).chain([options.end() - 1]);
    let mut comments = starts.zip(ends).flat_map(|(start, end)| trivia(text, start..end));
    comments.find_map(|comment| {
        let key = text[comment.clone()].strip_prefix("//")?.trim_start().strip_prefix(&format!("\"{name}\""))?;
        let value = key.trim_start().strip_prefix(':')?.trim_start();
        let rest = value.strip_prefix("true").or(value.strip_prefix("false"))?;
        let rest = rest.strip_prefix(',').unwrap_or(rest);
        let remark = rest.trim();
        let is_comment = remark.starts_with("//")
            || (remark.starts_with("/*") && remark[2..].find("*/") == Some(remark.len().saturating_sub(4)));
        if !(remark.is_empty() || is_comment) || !text[line_start(text, comment.start)..comment.start].trim().is_empty()
        {
            return None;
        }
        // The remarks of `tsc --init` stand in a column, and stay there.
        let replaced = comment.start..comment.end - rest.len();
        let padding = if rest.starts_with("  ") && is_comment { replaced.len().saturating_sub(entry.len()) } else { 0 };
        Some(place(text, options, replaced, ["", entry, &" ".repeat(padding)]))
    })
}

/// Writes an entry over `gap`, which lies between two properties, and adds the commas that this calls for.
fn place(text: &str, object: &Object, gap: Range<usize>, [lead, entry, padding]: [&str; 3]) -> String {
    let previous = object.properties.iter().rfind(|property| property.end() <= gap.start).map(Ranged::end);
    let next = object.properties.iter().map(Ranged::start).find(|start| *start >= gap.end);
    let comma = previous.and_then(|previous| comma_in(text, previous..next.unwrap_or(object.end() - 1)));
    let is_after_comma = comma.is_some_and(|comma| comma < gap.start);
    let needs_own_comma = is_after_comma || (previous.is_none() && next.is_some());
    let ending =
        if needs_own_comma { format!(",{}", padding.get(1..).unwrap_or_default()) } else { padding.to_owned() };
    let placed = replace(text, gap.clone(), &format!("{lead}{entry}{ending}"));
    match previous.filter(|_| !is_after_comma) {
        Some(end) => {
            let is_padded = text[end..gap.start].starts_with("  ");
            replace(&placed, end..end + usize::from(is_padded), ",")
        }
        None => placed,
    }
}

/// Lists the comments and commas at the start of a range, up to the first other token.
fn trivia(text: &str, stretch: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut at = stretch.start;
    std::iter::from_fn(move || {
        let rest = text.get(at..stretch.end)?.trim_start();
        let start = stretch.end - rest.len();
        at = start
            + match rest.as_bytes() {
                [b',', ..] => 1,
                [b'/', b'/', ..] => rest.find(['\n', '\r']).unwrap_or(rest.len()),
                [b'/', b'*', ..] => rest[2..].find("*/")? + 4,
                _ => return None,
            };
        Some(start..at)
    })
}

fn comma_in(text: &str, stretch: Range<usize>) -> Option<usize> {
    trivia(text, stretch).map(|piece| piece.start).find(|start| text[*start..].starts_with(','))
}

/// Finds the line ending after `from`, if only a comma and comments come before it.
fn end_of_line(text: &str, from: usize) -> Option<usize> {
    let mut ends = [from].into_iter().chain(trivia(text, from..text.len()).map(|piece| piece.end));
    ends.find_map(|end| {
        let rest = text[end..].trim_start_matches([' ', '\t']);
        rest.starts_with(['\n', '\r']).then(|| text.len() - rest.len())
    })
}

fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1)
}

fn next_line(text: &str, at: usize) -> usize {
    text[at..]
        .find(['\n', '\r'])
        .map_or(text.len(), |end| at + end + if text[at + end..].starts_with("\r\n") { 2 } else { 1 })
}

fn indent_at(text: &str, at: usize) -> &str {
    let line = &text[line_start(text, at)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

fn span(node: &impl Ranged) -> Range<usize> {
    node.start()..node.end()
}

fn replace(text: &str, range: Range<usize>, new: &str) -> String {
    [&text[..range.start], new, &text[range.end..]].concat()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::support::soup;
    use crate::tsconfig::document::Document;

    /// Expands a short notation, in which `'` means `"` and `OPT` means `"compilerOptions"`.
    fn json(short: &str) -> String {
        short.replace("OPT", "'compilerOptions'").replace('\'', "\"")
    }

    #[test]
    fn sets_a_flag_in_the_manner_of_the_file() {
        for (before, after) in [
            ("", "{\n  OPT: {\n    'strict': true\n  }\n}\n"),
            ("// note", "// note\n{\n  OPT: {\n    'strict': true\n  }\n}"),
            ("{'include':[]}", "{OPT:{'strict':true},'include':[]}"),
            ("{ OPT: { 'a': 1 } }", "{ OPT: { 'a': 1, 'strict': true } }"),
            ("{ OPT: { 'strict': /* why */ false } }", "{ OPT: { 'strict': /* why */ true } }"),
            ("{\r\n\t'extends': 'a'\r\n}", "{\r\n\t'extends': 'a',\r\n\tOPT: {\r\n\t\t'strict': true\r\n\t}\r\n}"),
            ("{\n OPT: {\n  'a': 1 // one\n }\n}", "{\n OPT: {\n  'a': 1, // one\n  'strict': true\n }\n}"),
            (
                "{\n OPT: {\n  'a': 1, /* x\n y */\n },\n}",
                "{\n OPT: {\n  'a': 1, /* x\n y */\n  'strict': true,\n },\n}",
            ),
            (
                "{\n OPT: {\n  'noImplicitAny': true,\n  'a': 1\n }\n}",
                "{\n OPT: {\n  'noImplicitAny': true,\n  'strict': true,\n  'a': 1\n }\n}",
            ),
            (
                "{\n OPT: {\n  'a': 1               /* a */\n  // 'strict': true,   /* b */\n }\n}",
                "{\n OPT: {\n  'a': 1,              /* a */\n  'strict': true       /* b */\n }\n}",
            ),
            (
                "{\n OPT: {\n  /*\n  // 'strict': true,\n  */\n }\n}",
                "{\n OPT: {\n  'strict': true\n  /*\n  // 'strict': true,\n  */\n }\n}",
            ),
        ] {
            assert_eq!(set(&json(before), "strict", true), Some(json(after)), "{before}");
        }
    }

    #[test]
    fn removes_only_a_line_that_no_comment_explains() {
        let removed = |options: &str| remove(&json(&format!("{{OPT: {{\n{options}\n}}}}")), "b");
        assert_eq!(removed("'a': 1,\n'b': false"), Some(json("{OPT: {\n'a': 1\n}}")));
        assert_eq!(removed("'b': false,\n'a': 1"), Some(json("{OPT: {\n'a': 1\n}}")));
        assert_eq!(removed("'a': 1,\n// later\n'b': false"), None);
        assert_eq!(removed("'a': 1,\n'b': false // later"), None);
        assert_eq!(removed("'a': 1,\n'b': /* later */ false"), None);
        assert_eq!(removed("'a': 1, 'b': false"), None);
    }

    /// Generates configs with whitespace, line endings and comments between any two tokens.
    fn any_config() -> impl Strategy<Value = String> {
        const TRIVIA: &str = "¦¦ ¦  ¦\n¦\n¦\n  ¦\r\n\t¦\r¦\u{a0}¦/* keep, } */¦/* keep\n // 'strict': true,\n*/¦// keep é\n¦\
                              // 'strict': true,\n¦// 'strict': false /* keep */\n¦// 'strict': true, // keep\r\n¦/*/ keep */";
        let members = |written: Vec<String>| {
            (prop::collection::vec(select(written), 0..4), any::<bool>()).prop_map(|(members, has_comma)| {
                format!("{{~{}{}~}}", members.join("~,~"), if has_comma && !members.is_empty() { "~," } else { "" })
            })
        };
        let options = ["'strict'~:~false", "'strict'~:~null", "'noImplicitAny'~:~true", "'lib'~:~[~'//'~]", "'é'~:~1"];
        let root = members(options.map(str::to_owned).into()).prop_flat_map(move |options| {
            let others = ["OPT~:~null", "'extends'~:~'a'", "'include'~:~[~]"].map(str::to_owned);
            members([vec![format!("OPT~:~{options}"); 3], others.into()].concat())
        });
        (root, prop::collection::vec(soup(TRIVIA, 2), 64)).prop_map(|(root, trivia)| {
            let tokens = format!("~{root}");
            json(
                &tokens.split('~').zip(trivia.iter().cycle()).flat_map(|(token, gap)| [token, gap]).collect::<String>(),
            )
        })
    }

    /// Returns the value of `strict`, and everything else that the config sets.
    fn meaning(text: &str) -> (Option<serde_json::Value>, Vec<(String, serde_json::Value)>) {
        let document = Document::parse(text).unwrap_or_else(|error| panic!("{error:?} in {text:?}"));
        let outer = document.properties.iter().filter(|property| property.name != OPTIONS);
        let all = outer.chain(document.compiler_options()).map(|it| (it.name.clone(), it.value.clone()));
        let (mut strict, others): (Vec<_>, Vec<_>) = all.partition(|(name, _)| name == "strict");
        (strict.pop().map(|(_, value)| value), others)
    }

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(1000))]

        #[test]
        fn an_edit_changes_one_option_and_keeps_every_comment(before in any_config()) {
            let keeps = |text: &str| text.matches("keep").count();
            let after = set(&before, "strict", true).unwrap();
            assert_eq!((meaning(&after), keeps(&after)), ((Some(true.into()), meaning(&before).1), keeps(&before)), "{after:?}");
            assert_eq!(set(&after, "strict", true).as_ref(), Some(&after));
            if let Some(after) = remove(&before, "strict") {
                assert_eq!((meaning(&after), keeps(&after)), ((None, meaning(&before).1), keeps(&before)), "{after:?}");
            }
        }
    }
}
