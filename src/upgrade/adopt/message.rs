//! Shortens a message of the compiler for a marker.

use std::sync::LazyLock;

use regex::{Captures, Regex};

const LONGEST_MESSAGE: usize = 110;
const LONGEST_TYPE: usize = 24;
/// What follows these words only repeats the flag, gives general advice, or names a path.
const TAILS: [&str; 6] =
    [" with 'exactOptional", ". Consider", " because neither type", ". Try `npm", ". Did you mean to", ". '"];

/// Gives one short sentence, in a form that cannot end a comment or a script, or be taken for a directive.
pub fn shortened(message: &str) -> String {
    let sentence = |line: &str| {
        TAILS
            .iter()
            .fold(line.trim(), |line, tail| line.split(tail).next().unwrap_or(line))
            .trim_end_matches('.')
            .to_owned()
    };
    let lines = Vec::from_iter(
        message.lines().filter(|line| !(line.starts_with(' ') && line.contains("could be instantiated"))).map(sentence),
    );
    let text = match &lines[..] {
        // Two long types that are cut say nothing, whereas the last line tells where they differ.
        [headline, middle @ .., last]
            if with_short_types(headline) != *headline || headline.starts_with("No overload") =>
        {
            let property =
                middle.iter().rev().find_map(|line| line.strip_prefix("Types of property ")?.split(' ').next());
            property.map_or_else(|| last.clone(), |name| format!("Property {name}: {last}"))
        }
        _ => lines.first().cloned().unwrap_or_default(),
    };
    let text = text.replacen("Element implicitly has an 'any' type because expression", "Expression", 1);
    let plain = with_short_types(&text)
        .replace(|letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}'), " ");
    cut(&plain, LONGEST_MESSAGE).replace("*/", "* /").replace("--", "- -").replace("</", "< /").replace("@ts-", "ts-")
}

fn with_short_types(line: &str) -> String {
    static QUOTED: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r"(type )'(.*?)'([\s.,:]|$)|(Type )'(.*?)'(\s)").ok());
    let shorten = |found: &Captures| {
        let parts = Vec::from_iter(found.iter().skip(1).flatten().map(|part| part.as_str()));
        format!("{}'{}'{}", parts[0], cut(parts[1], LONGEST_TYPE), parts[2])
    };
    QUOTED.as_ref().map_or(line.into(), |quoted| quoted.replace_all(line, shorten)).into_owned()
}

/// Cuts a text after a whole word, if it has more than one.
fn cut(text: &str, length: usize) -> String {
    match text.char_indices().nth(length + "...".len()) {
        Some((end, _)) => {
            format!("{}...", text[..end].rsplit_once([' ', '<']).map_or(&text[..end], |(start, _)| start))
        }
        None => text.to_owned(),
    }
}

#[test]
fn a_message_is_cut_short_and_stays_inside_its_comment() {
    let headline = "Type '{ first: string; second: number; third: boolean; }' is not assignable to type 'Row'.";
    assert_eq!(shortened(headline), "Type '{ first: string; second:...' is not assignable to type 'Row'");
    let details =
        "\n  Types of property 'first' are incompatible.\n    Type 'null' is not assignable to type 'string'.";
    assert_eq!(
        shortened(&[headline, details].concat()),
        "Property 'first': Type 'null' is not assignable to type 'string'"
    );
    let untyped = "Could not find a declaration file for module 'a'. '/b/a/index.js' implicitly has an 'any' type.";
    assert_eq!(shortened(untyped), "Could not find a declaration file for module 'a'");
    assert_eq!(shortened("Type '\"*/ --> </script>\"' is bad."), "Type '\"* / - -> < /script>\"' is bad");
}
