//! Matches the tokens of an edited file with the tokens of its old text.

use std::ops::{Range, RangeInclusive};

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::tokens::{Token, key_of_all, tokens};
use crate::support::words::{is_in_word, is_listed};
use crate::tree::lines::{Lines, Position};

/// A diff takes quadratic time at worst, so a stretch with more tokens than this is compared line by line.
const MAX_TOKENS: usize = 10_000;
/// The repairs of `adopt` insert these words, apart from whole types.
const REPAIR_WORDS: &str = "override type return undefined";

pub struct Alignment<'t> {
    pub old_lines: Lines<'t>,
    pub new_lines: Lines<'t>,
    new_text: &'t str,
    old: Vec<Token<'t>>,
    new: Vec<Token<'t>>,
    /// The tokens that were kept, as `(old, new)`, in order.
    kept: Vec<(usize, usize)>,
    /// The new tokens at which something other than a repair was inserted or removed, in order.
    edited: Vec<usize>,
}

impl<'t> Alignment<'t> {
    pub fn new(old_text: &'t str, new_text: &'t str) -> Self {
        let (old, new) = (tokens(old_text), tokens(new_text));
        let kept = pair_by_lines(&old, &new);
        let edited = edits(&old, &new, new_text, &kept);
        Self { old_lines: Lines::new(old_text), new_lines: Lines::new(new_text), new_text, old, new, kept, edited }
    }

    /// Whether these lines of the new text were there before, apart from layout, `!`, directives and repairs.
    pub fn is_as_before(&self, lines: RangeInclusive<u32>) -> bool {
        let mut span = self.tokens_on(lines);
        // A line with only brackets has no token, so the token before it decides.
        span.start = span.start.min(span.end.saturating_sub(1));
        let next_edit = self.edited.get(self.edited.partition_point(|at| *at < span.start));
        next_edit.is_none_or(|at| *at >= span.end) && !self.kept_among(span).is_empty()
    }

    /// Returns the old lines that the names on these new lines came from.
    pub fn earlier_lines(&self, lines: RangeInclusive<u32>) -> Option<RangeInclusive<u32>> {
        let mut names = self.kept_among(self.tokens_on(lines)).iter().filter(|(_, new)| self.new[*new].is_name());
        let line = |(old, _): &(usize, usize)| self.old_lines.line(self.old[*old].start);
        let first = names.next().map(line)?;
        Some(first..=names.next_back().map_or(first, line))
    }

    /// Whether the token at this place of the new text was there before.
    pub fn is_kept(&self, position: Position) -> bool {
        let token = token_at(&self.new, self.new_lines.offset(position));
        !self.kept_among(token..token + 1).is_empty()
    }

    /// Whether each name on these new lines is one that was kept.
    pub fn has_no_new_name(&self, lines: RangeInclusive<u32>) -> bool {
        self.tokens_on(lines).all(|at| !self.new[at].is_name() || !self.kept_among(at..at + 1).is_empty())
    }

    /// Whether the `!` at this place of the new text is one more than the code before it had.
    pub fn is_added_bang(&self, position: Position) -> bool {
        let offset = self.new_lines.offset(position);
        let Some(before) = token_at(&self.new, offset).checked_sub(1) else { return false };
        let Some(&(old, _)) = self.kept_among(before..before + 1).first() else {
            return self.new[before].text == "undefined";
        };
        let earlier_bangs = self.new_text[self.new[before].start..offset].matches('!').count() as u32;
        earlier_bangs + self.old[old].bangs < self.new[before].bangs
    }

    /// Returns the first token of the old text at or after this offset.
    pub fn old_token_at(&self, offset: usize) -> Range<usize> {
        let token = token_at(&self.old, offset);
        token..token + 1
    }

    /// Takes the first new token at or after this offset. Returns the old token that it was, or the old tokens that it
    /// replaced.
    pub fn earlier_tokens(&self, offset: usize) -> Range<usize> {
        let token = token_at(&self.new, offset);
        let (before, after) = self.kept.split_at(self.kept.partition_point(|(_, new)| *new < token));
        match after.first() {
            Some(&(old, new)) if new == token => old..old + 1,
            next => before.last().map_or(0, |(old, _)| old + 1)..next.map_or(self.old.len(), |(old, _)| *old),
        }
    }

    fn tokens_on(&self, lines: RangeInclusive<u32>) -> Range<usize> {
        let first_from = |line: u32| token_at(&self.new, self.new_lines.offset(Position { line, column: 1 }));
        first_from(*lines.start())..first_from(lines.end().max(lines.start()) + 1)
    }

    fn kept_among(&self, new: Range<usize>) -> &[(usize, usize)] {
        let first_from = |token: usize| self.kept.partition_point(|(_, new)| *new < token);
        &self.kept[first_from(new.start)..first_from(new.end)]
    }
}

/// Returns the index of the first token at or after this offset.
fn token_at(tokens: &[Token], offset: usize) -> usize {
    tokens.partition_point(|token| token.start < offset)
}

/// Returns the index of each line's first token, followed by the number of tokens.
fn line_starts(tokens: &[Token]) -> Vec<usize> {
    (0..tokens.len()).filter(|at| tokens[*at].opens_line).chain([tokens.len()]).collect()
}

fn pair_by_lines(old: &[Token], new: &[Token]) -> Vec<(usize, usize)> {
    let (old_starts, new_starts) = (line_starts(old), line_starts(new));
    let keys = |tokens: &[Token], starts: &[usize]| -> Vec<u64> {
        starts.windows(2).map(|line| key_of_all(&tokens[line[0]..line[1]])).collect()
    };
    let mut kept = Vec::new();
    let mut pair_within = |old_lines: Range<usize>, new_lines: Range<usize>, is_equal: bool| {
        let was = old_starts[old_lines.start]..old_starts[old_lines.end];
        let is = new_starts[new_lines.start]..new_starts[new_lines.end];
        if is_equal {
            kept.extend(was.zip(is));
        } else if was.len() + is.len() <= MAX_TOKENS {
            let keys = |tokens: &[Token]| tokens.iter().map(Token::key).collect::<Vec<_>>();
            let steps = capture_diff_slices(Algorithm::Myers, &keys(&old[was.clone()]), &keys(&new[is.clone()]));
            let same = steps.iter().filter(|step| step.tag() == DiffTag::Equal);
            let pairs = same.flat_map(|step| step.old_range().zip(step.new_range()));
            kept.extend(pairs.map(|(old, new)| (was.start + old, is.start + new)));
        } else {
            return false;
        }
        true
    };
    for step in capture_diff_slices(Algorithm::Patience, &keys(old, &old_starts), &keys(new, &new_starts)) {
        let (tag, was, is) = step.as_tag_tuple();
        if !was.is_empty() && !is.is_empty() && !pair_within(was.clone(), is.clone(), tag == DiffTag::Equal) {
            was.zip(is).for_each(|(was, is)| _ = pair_within(was..was + 1, is..is + 1, false));
        }
    }
    kept
}

/// Whether `adopt` may insert this token by itself, as in `override`, `| null` or `name?: T`.
fn is_repair(token: &Token, text: &str) -> bool {
    let (before, after) = (text[..token.start].trim_end(), text[token.start + token.text.len()..].trim_start());
    match token.text {
        "null" => before.ends_with('|'),
        "?" => after.starts_with([':', '(', ',', ')', ';']),
        word => is_listed(word, REPAIR_WORDS),
    }
}

fn edits(old: &[Token], new: &[Token], new_text: &str, kept: &[(usize, usize)]) -> Vec<usize> {
    let (mut edited, mut next, mut is_in_type) = (Vec::new(), (0_usize, 0_usize), false);
    for &(was, is) in kept.iter().chain([&(old.len(), new.len())]) {
        // Removing whole lines does not count as an edit of the lines around them.
        if was > next.0 {
            edited.extend(next.1.checked_sub(1).filter(|_| !old[next.0].opens_line));
        }
        for (at, token) in new.iter().enumerate().take(is).skip(next.1) {
            // The diff splits an inserted type into pieces if the type has names that also follow it.
            let follows_kept = at == next.1 || (at == next.1 + 1 && new[next.1].text == "?");
            let opens_type = token.text == ":" || (token.text == "<" && new_text[..token.start].ends_with(is_in_word));
            is_in_type = (is_in_type && !token.opens_line) || (opens_type && (follows_kept || is_in_type));
            edited.extend((!is_in_type && !is_repair(token, new_text)).then_some(at));
        }
        edited.extend((was > next.0 && old.get(was).is_some_and(|token| !token.opens_line)).then_some(is));
        is_in_type &= new.get(is).is_some_and(|token| !token.opens_line);
        next = (was + 1, is + 1);
    }
    edited
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_as_before(old: &str, new: &str) -> bool {
        Alignment::new(old, new).is_as_before(1..=new.lines().count() as u32)
    }

    #[test]
    fn layout_marks_and_repairs_are_no_edit() {
        for (old, new) in [
            ("f(a[i].b, 'c')", "f(\n  a[i]!.b,\n  \"c\",\n);"),
            ("env.HOME.length", "// @ts-expect-error tsharden(a): TS1\nenv[\"HOME\"].length"),
            ("<a>{b.c}</a>", "<a>{/* @ts-expect-error tsharden(a): TS1 */}\n{b.c}</a>"),
            (
                "run(x, cb) { if (x) return; }",
                "override run(_x: { cb: 1 }, cb: () => void) { if (x) return undefined; }",
            ),
            ("(cb) => cb()", "(cb: () => void) => cb()"),
            ("f(a: A[], b, c: C) { return a.b }", "f(a: (A | null)[] | undefined, b?: B, c?: C) { return a!.b }"),
            ("const [a, setA] = useState(null)", "const [a, setA] = useState<A | null>(null)"),
        ] {
            assert!(is_as_before(old, new), "{new}");
        }
    }

    #[test]
    fn other_changes_are() {
        for (old, new) in [
            ("a[0].b", "a[1]!.b"),
            ("a[0]?.b", "a[0]!.b"),
            ("f(a)", "f(a, b[0]!)"),
            ("", "a[0]!"),
            ("f(a)", "f(a, null!)"),
            ("a.b", "a?.b!"),
        ] {
            assert!(!is_as_before(old, new), "{new}");
        }
    }

    #[test]
    fn only_as_many_bangs_are_added_as_there_are_more() {
        let alignment = Alignment::new("a[b[i]]!.c!", "a[b[i]!]!.c!");
        let added = [7, 9, 12].map(|column| alignment.is_added_bang(Position { line: 1, column }));
        assert_eq!(added, [true, false, false]);
    }
}
