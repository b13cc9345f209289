//! Reads a shell command line far enough to tell which programs it calls, where, and whose failure counts.

use std::iter::Peekable;
use std::str::Chars;

use crate::support::words::is_listed;

const MAX_NESTING: usize = 16;
/// How many later calls are looked at to learn what becomes of an exit code.
const MAX_LOOKAHEAD: usize = 64;
const KEYWORDS: &str = "if then else elif fi do done while until for case esac { }";
/// A program or function with one of these in its name is there to fail.
const FAILING_NAMES: [&str; 6] = ["fail", "die", "abort", "err", "fatal", "return"];
const PASSES_TEXT_ON: &str = "tee cat head tail sort uniq wc sed cut tr awk grep less true :";

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Whether `set -e` is in force.
    pub stops_at_error: bool,
    /// Whether `set -o pipefail` is in force.
    pub pipes_fail: bool,
}

pub struct Call {
    /// The program and its arguments, without quotes and redirections. The list is never empty.
    pub words: Vec<String>,
    /// Whether the whole command fails when this call does.
    pub can_fail: bool,
    /// Whether it follows `||`, and so runs only after a failure.
    pub handles_failure: bool,
    /// The arguments of each `cd` that is in force.
    pub moves: Vec<String>,
    /// The line within the command, counted from 0.
    pub line: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    And,
    Or,
    Pipe,
    Background,
    Then,
}

struct Item {
    words: Vec<String>,
    /// The commands in parentheses, if the item is a subshell.
    group: Vec<Item>,
    operator: Operator,
    line: u32,
}

impl Item {
    fn program(&self) -> &str {
        self.words.first().map_or("", String::as_str)
    }

    fn is_one_of(&self, programs: &str) -> bool {
        is_listed(self.program(), programs) || self.words == ["exit", "0"]
    }

    fn has_word(&self, test: &dyn Fn(&str) -> bool) -> bool {
        self.words.iter().any(|word| test(word)) || self.group.iter().any(|item| item.has_word(test))
    }

    /// Whether it may turn an earlier failure into its own.
    fn may_raise(&self) -> bool {
        self.words != ["exit", "0"]
            && self
                .has_word(&|word| word.contains("$?") || word.contains("PIPESTATUS") || is_listed(word, "exit false"))
    }
}

/// The calls that can be reached, in order.
pub fn calls(text: &str, options: Options) -> Vec<Call> {
    let items = Reader { letters: text.chars().peekable(), line: 0 }.items(0);
    let mut found = Vec::new();
    flatten(&items, options, true, Vec::new(), &mut found);
    found
}

fn flatten(items: &[Item], mut options: Options, can_fail: bool, mut moves: Vec<String>, found: &mut Vec<Call>) {
    let mut is_conditional = false;
    for (at, item) in items.iter().enumerate() {
        let earlier = at.checked_sub(1).map(|earlier| &items[earlier]);
        let is_skipped = earlier.is_some_and(|earlier| match earlier.operator {
            Operator::Or => earlier.is_one_of("true :"),
            Operator::And => earlier.program() == "false",
            _ => false,
        });
        if is_skipped {
            continue;
        }
        is_conditional |= is_listed(item.program(), KEYWORDS);
        let keywords = item.words.iter().take_while(|word| is_listed(word, KEYWORDS)).count();
        // What follows `for` or `case` is a list of values, and no command.
        let is_list = item.words[..keywords].iter().any(|word| is_listed(word, "for case"));
        let words = if is_list { Vec::new() } else { item.words[keywords..].to_vec() };
        let can_fail = can_fail && failure_counts(item, &items[at + 1..items.len().min(at + MAX_LOOKAHEAD)], options);
        flatten(&item.group, options, can_fail, moves.clone(), found);
        match words.first().map(String::as_str) {
            Some("cd" | "pushd") => moves.push(words.get(1).cloned().unwrap_or_else(|| "$HOME".to_owned())),
            Some("popd") => drop(moves.pop()),
            Some("set") => set(&mut options, &words[1..]),
            Some("exit") if !is_conditional && earlier.is_none_or(|earlier| earlier.operator == Operator::Then) => {
                return;
            }
            Some(_) => {
                let handles_failure = earlier.is_some_and(|earlier| earlier.operator == Operator::Or);
                found.push(Call { words, can_fail, handles_failure, moves: moves.clone(), line: item.line });
            }
            None => {}
        }
        if moves.last().is_some_and(|folder| folder == "-") {
            moves.truncate(moves.len().saturating_sub(2));
        }
        if moves.len() > MAX_NESTING {
            moves = vec!["$PWD".to_owned()];
        }
    }
}

fn set(options: &mut Options, arguments: &[String]) {
    let mut is_on = true;
    for word in arguments {
        if word.starts_with(['-', '+']) {
            is_on = word.starts_with('-');
        }
        match word.as_str() {
            "pipefail" => options.pipes_fail = is_on,
            "errexit" => options.stops_at_error = is_on,
            letters if letters.starts_with(['-', '+']) && letters.contains('e') => options.stops_at_error = is_on,
            _ => {}
        }
    }
}

/// Whether the item's failure fails the whole command. It does unless its exit code is plainly lost.
fn failure_counts(item: &Item, following: &[Item], options: Options) -> bool {
    if following.iter().any(Item::may_raise) {
        return true;
    }
    if is_listed(item.program(), "! if") {
        return false;
    }
    let mut is_skipping = false;
    let operators = std::iter::once(item).chain(following).map(|item| item.operator);
    for (operator, next) in operators.zip(following) {
        match operator {
            Operator::And => is_skipping = true,
            Operator::Pipe if is_skipping || options.pipes_fail || next.is_one_of(PASSES_TEXT_ON) => {}
            Operator::Pipe => return true,
            Operator::Or => return FAILING_NAMES.iter().any(|name| next.program().contains(name)),
            Operator::Background => {
                return following.iter().any(|item| item.program() == "wait" && item.words.len() > 1);
            }
            Operator::Then => return options.stops_at_error || is_listed(next.program(), KEYWORDS),
        }
        let is_lost_in_pipe = operator == Operator::Pipe && !is_skipping && !options.pipes_fail;
        if is_lost_in_pipe && next.operator != Operator::Pipe {
            return false;
        }
    }
    following.last().unwrap_or(item).operator != Operator::Background
}

struct Reader<'a> {
    letters: Peekable<Chars<'a>>,
    line: u32,
}

impl Reader<'_> {
    fn next(&mut self) -> Option<char> {
        self.letters.next().inspect(|letter| self.line += u32::from(*letter == '\n'))
    }

    fn takes(&mut self, wanted: char) -> bool {
        self.letters.next_if_eq(&wanted).is_some()
    }

    /// Reads as far as the closing parenthesis, or the end.
    fn items(&mut self, depth: usize) -> Vec<Item> {
        let (mut items, mut words, mut group, mut line) = (Vec::new(), Vec::new(), Vec::new(), 0);
        loop {
            if words.is_empty() {
                line = self.line;
            }
            let letter = self.next();
            let operator = match letter {
                Some('&') if self.letters.peek() == Some(&'>') => continue,
                Some('&') if self.takes('&') => Operator::And,
                Some('&') => Operator::Background,
                Some('|') if self.takes('|') => Operator::Or,
                Some('|') => Operator::Pipe,
                None | Some(';' | '\n' | ')') => Operator::Then,
                Some(other) => {
                    match other {
                        '(' if depth < MAX_NESTING => group.extend(self.items(depth + 1)),
                        '#' => while self.letters.next_if(|letter| *letter != '\n').is_some() {},
                        '>' | '<' => self.skip_redirection(),
                        _ if other.is_whitespace() => {}
                        _ => words.extend(self.word(other)),
                    }
                    continue;
                }
            };
            if !words.is_empty() || !group.is_empty() {
                items.push(Item {
                    words: std::mem::take(&mut words),
                    group: std::mem::take(&mut group),
                    operator,
                    line,
                });
            }
            if letter.is_none() || (letter == Some(')') && depth > 0) {
                return items;
            }
        }
    }

    fn skip_redirection(&mut self) {
        while self.letters.next_if(|letter| "<>& ".contains(*letter)).is_some() {}
        while self.letters.next_if(|letter| !ends_word(*letter)).is_some() {}
    }

    /// Gives `None` for a line continuation, and for the number before a redirection.
    fn word(&mut self, first: char) -> Option<String> {
        let (mut word, mut letter, mut closer) = (String::new(), Some(first), None);
        while let Some(current) = letter {
            match (current, closer) {
                (_, Some(end)) if current == end => closer = None,
                ('\\', None | Some('"')) => word.extend(self.next().filter(|next| !matches!(next, '\n' | '\r'))),
                ('"' | '\'', None) => closer = Some(current),
                ('`', None) => (closer, word) = (Some('`'), word + "$"),
                ('$', None) if self.takes('(') => (closer, word) = (Some(')'), word + "$"),
                ('$', None) if self.takes('{') => (closer, word) = (Some('}'), word + "$"),
                _ => word.push(current),
            }
            let goes_on = closer.is_some() || self.letters.peek().is_some_and(|next| !ends_word(*next));
            letter = if goes_on { self.next() } else { None };
        }
        let is_descriptor = matches!(&*word, "1" | "2") && self.letters.peek() == Some(&'>');
        (!word.is_empty() && !is_descriptor).then_some(word)
    }
}

fn ends_word(letter: char) -> bool {
    letter.is_whitespace() || "&|;()<>".contains(letter)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tsc_counts(text: &str, stops_at_error: bool) -> bool {
        let found = calls(text, Options { stops_at_error, pipes_fail: false });
        found.iter().any(|call| call.words.iter().any(|word| word == "tsc") && call.can_fail)
    }

    #[test]
    fn an_exit_code_is_followed_to_the_end() {
        let kept = "tsc¦a && tsc && b¦a; tsc¦tsc || exit 1¦tsc 2>&1 >log¦tsc || (echo no && exit 1)¦tsc | baseline¦\
            set -o pipefail; tsc | tee log¦tsc; code=$?; a; exit $code¦if ! tsc; then exit 1; fi¦tsc && a | tee log¦\
            (a || true) && tsc¦a || exit 0; tsc¦tsc \\\n -b";
        kept.split('¦').for_each(|text| assert!(tsc_counts(text, false), "{text}"));
        let lost = "tsc || true¦tsc || :¦tsc; exit 0¦tsc; a¦tsc && a || echo no¦tsc | tee log¦tsc &¦tsc & a¦\
            (tsc && a) || true¦exit 0; tsc¦true || tsc¦a # tsc¦! tsc¦tsc || exit 0¦if tsc; then a; fi¦tsc 2>&1 | cat";
        lost.split('¦').for_each(|text| assert!(!tsc_counts(text, false), "{text}"));
        assert!(tsc_counts("tsc\na", true) && !tsc_counts("set +e\ntsc\na", true));
    }

    #[test]
    fn a_move_ends_with_its_parentheses() {
        let found = calls("cd a && (cd 'b c' && x) && y", Options::default());
        assert_eq!(found.iter().map(|call| call.moves.join("/")).collect::<Vec<_>>(), ["a/b c", "a"]);
    }

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(1000))]

        #[test]
        fn every_call_names_a_program(text in crate::support::soup("a¦ ¦(¦)¦&¦|¦;¦\n¦'¦\"¦\\¦$¦{¦`¦>¦#¦cd¦if¦é", 30)) {
            assert!(calls(&text, Options::default()).iter().all(|call| !call.words[0].is_empty()));
        }
    }
}
