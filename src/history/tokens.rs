//! Splits code into words and operators. It leaves out what formatters and `adopt` change.

use xxhash_rust::xxh3::xxh3_64;

use crate::support::words::{is_in_word, is_listed};

/// These characters are not tokens. So `a.b` equals `a["b"]`, and quotes, parentheses and separators do not matter.
const LAYOUT: &str = "\"'`()[]{}.,;|";
const KEYWORDS: &str = "any as async await boolean class const default else export extends false for from function if \
    import in interface let new null number of return string this true type undefined unknown var void";
const COMMENTS: [(&str, &str); 3] = [("//", "\n"), ("/*", "*/"), ("<!--", "-->")];

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub text: &'t str,
    pub start: usize,
    /// The number of `!` between this token and the next. A `!` is not a token itself.
    pub bangs: u32,
    pub opens_line: bool,
}

impl Token<'_> {
    /// Hashes the token. It ignores leading underscores, which `adopt` adds to an unused name.
    pub fn key(&self) -> u64 {
        xxh3_64(self.text.trim_start_matches('_').as_bytes())
    }

    pub fn is_name(&self) -> bool {
        self.text.starts_with(is_in_word) && !is_listed(self.text, KEYWORDS)
    }
}

/// Splits a text into tokens. It skips directives such as `@ts-expect-error`, but not other comments or strings.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut found, mut start, mut opens_line) = (Vec::<Token>::new(), 0, true);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        if let Some(length) = matches!(first, '/' | '<').then(|| directive_length(rest)).flatten() {
            start += length;
            continue;
        }
        let word = rest.find(|letter| !is_in_word(letter)).unwrap_or(rest.len());
        let length = word.max(first.len_utf8());
        match first {
            '\n' | '\r' => opens_line = true,
            '!' => found.last_mut().into_iter().for_each(|last| last.bangs += 1),
            _ if first.is_whitespace() || LAYOUT.contains(first) => {}
            _ if repeats_key(&found, &rest[..length], &rest[length..]) => drop(found.pop()),
            _ => found.push(Token {
                text: &rest[..length],
                start,
                bangs: 0,
                opens_line: std::mem::take(&mut opens_line),
            }),
        }
        start += length;
    }
    found
}

/// Whether `word` is the value in `{ name: name }`. That counts as `{ name }`, which `adopt` expands to add a `!`.
fn repeats_key(earlier: &[Token], word: &str, rest: &str) -> bool {
    matches!(earlier, [.., key, colon] if key.text == word && colon.text == ":")
        && rest.trim_start_matches('!').trim_start().starts_with([',', '}'])
}

fn directive_length(text: &str) -> Option<usize> {
    let (body, closer) = COMMENTS.iter().find_map(|(opener, closer)| Some((text.strip_prefix(opener)?, *closer)))?;
    let words = body.trim_start_matches([' ', '\t']);
    (words.starts_with("@ts-") || words.starts_with("@vue-")).then(|| {
        let line = &text[..text.find(['\n', '\r']).unwrap_or(text.len())];
        line.find(closer).map_or(line.len(), |at| at + closer.len())
    })
}

pub fn key_of_all(tokens: &[Token]) -> u64 {
    tokens.iter().fold(0, |hash, token| hash.rotate_left(5).wrapping_mul(31) ^ token.key())
}

/// Returns the hashes of the distinct names in a text, sorted.
pub fn names(text: &str) -> Vec<u64> {
    let mut names: Vec<u64> = tokens(text).iter().filter(|token| token.is_name()).map(Token::key).collect();
    names.sort_unstable();
    names.dedup();
    names
}
