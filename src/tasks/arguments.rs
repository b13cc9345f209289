//! Reads the options and operands of a command line. A list of option names is separated by blanks, as in `"-p --project"`.

use crate::support::words::is_listed;
use crate::tree::path;

/// Gives `tsc` for `node_modules/.bin/tsc.cmd` and for `tsc@5`.
pub(super) fn program_name(word: &str) -> &str {
    if word.starts_with("@nestjs/cli") {
        return "nest";
    }
    let name = path::name_of(word).trim_start_matches('@');
    let name = name.split_once('@').map_or(name, |(name, _)| name);
    name.strip_suffix(".js").or(name.strip_suffix(".cmd")).unwrap_or(name)
}

/// Whether one of these options is given, with or without `=value`.
pub(super) fn has_option(words: &[String], names: &str) -> bool {
    words.iter().any(|word| is_listed(word.split_once('=').map_or(word, |(name, _)| name), names))
}

/// Whether one of these boolean options is given and is not set to `false`.
pub(super) fn is_on(words: &[String], names: &str) -> bool {
    has_option(words, names) && option(words, names) != Some("false")
}

/// The first value of these options, written as `--name value` or `--name=value`.
pub(super) fn option<'w>(words: &'w [String], names: &str) -> Option<&'w str> {
    options(words, names).into_iter().next()
}

/// Every value of these options.
pub(super) fn options<'w>(words: &'w [String], names: &str) -> Vec<&'w str> {
    let value = |(at, word): (usize, &'w String)| match word.split_once('=') {
        Some((name, value)) => is_listed(name, names).then_some(value),
        None => words.get(at + 1).filter(|_| is_listed(word, names)).map(String::as_str),
    };
    words.iter().enumerate().filter_map(value).collect()
}

/// The indices of the words that are neither options nor the values of the options in `with_value`.
pub(super) fn operand_indices<'w>(words: &'w [String], with_value: &'w str) -> impl Iterator<Item = usize> + 'w {
    let is_value = move |at: usize| at > 0 && is_listed(&words[at - 1], with_value);
    (0..words.len()).filter(move |at| !words[*at].starts_with('-') && !is_value(*at))
}

/// The words that are neither options nor the values of the options in `with_value`.
pub(super) fn operands<'w>(words: &'w [String], with_value: &str) -> Vec<&'w str> {
    operand_indices(words, with_value).map(|at| &*words[at]).collect()
}

/// Splits a program's own arguments from the arguments after `--`, which it passes on.
pub(super) fn split_at_dashes(words: &[String]) -> (&[String], &[String]) {
    words.iter().position(|word| word == "--").map_or((words, &[]), |at| (&words[..at], &words[at + 1..]))
}

/// Whether a word is a variable assignment such as `CI=true`.
pub(super) fn is_assignment(word: &str) -> bool {
    word.split_once('=').is_some_and(|(name, _)| !name.contains([' ', '/']))
}

/// The folder after `cd to`. Gives `None` if the start is unknown or the shell would expand `to`.
pub(super) fn change_folder(from: Option<&str>, to: &str) -> Option<String> {
    Some(path::join(from.filter(|_| !to.contains(['$', '~', '*', '{']))?, to))
}
