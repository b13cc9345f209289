//! Reads `tsharden-accept RULE: reason` comments, which halve a hatch's weight and let it pass the gate.

use std::sync::Arc;

use super::{Finding, Rule};
use crate::support::words;
use crate::syntax::{Comment, Cursor};
use crate::tree::Problem;

const WORD: &str = "tsharden-accept";

/// One `tsharden-accept` comment. Its rule names have not been validated yet.
#[derive(Debug)]
pub struct Accept {
    line: u32,
    last_line: u32,
    follows_code: bool,
    rules: Vec<String>,
    reason: Arc<str>,
}

impl Accept {
    pub(super) fn line(&self) -> u32 {
        self.line
    }
}

pub(super) fn read(comment: &Comment, cursor: &Cursor) -> Option<Accept> {
    let (opening, span) = (comment.opening, comment.span);
    // An accept may share a line comment with the directive that it accepts, which must come first there.
    let is_directive = opening.starts_with("@ts-") || opening.starts_with("@vue-");
    let shared = || is_directive.then(|| opening.find(WORD).map(|at| &opening[at..]))?;
    let written = &comment.opens_with(WORD).then_some(opening).or_else(shared)?[WORD.len()..];
    let written = if cursor.source(span).starts_with("/*") { written.trim_end_matches("*/") } else { written };
    let (rules, reason) = written.split_once(':').unwrap_or((written, ""));
    let reason: Vec<&str> = reason.split_whitespace().filter(|word| *word != "*").collect();
    let before = cursor.text[..span.start as usize].trim_end_matches([' ', '\t', '{']);
    Some(Accept {
        line: cursor.lines.line(span.start as usize),
        last_line: cursor.lines.line(span.end as usize),
        follows_code: !before.is_empty() && !before.ends_with(['\n', '\r']),
        rules: rules
            .split([',', ' ', '\t'])
            .map(str::trim)
            .filter(|rule| !rule.is_empty())
            .map(str::to_owned)
            .collect(),
        reason: reason.join(" ").into(),
    })
}

/// Marks the findings that the comments accept, and returns the problems with the comments.
pub(super) fn apply(accepts: &[Accept], file: &str, findings: &mut [Finding]) -> Vec<Problem> {
    if accepts.is_empty() {
        return Vec::new();
    }
    let lines_of = |(at, it): (usize, &Finding)| [it.line(), it.first_line].map(|line| (line, it.rule, at));
    let mut by_line: Vec<(u32, Rule, usize)> = findings.iter().enumerate().flat_map(lines_of).collect();
    by_line.sort_unstable();
    let on_line = |line: u32, rule: Rule| {
        let from = by_line.partition_point(|entry| (entry.0, entry.1) < (line, rule));
        by_line[from..].iter().take_while(move |entry| (entry.0, entry.1) == (line, rule)).map(|entry| entry.2)
    };
    let mut problems = Vec::new();
    for (index, comment) in accepts.iter().enumerate() {
        let mut report =
            |problem: String| problems.push(Problem::new(file, Some(comment.line), format!("{WORD} {problem}")));
        for rule in rules_of(comment).inspect_err(|problem| report(problem.clone())).unwrap_or_default() {
            let mut covered: Vec<usize> = on_line(comment.line, rule).collect();
            // A trailing comment applies to its own line. It applies to the next only if its own has no such finding.
            if covered.is_empty() || !comment.follows_code {
                covered.extend(on_line(line_below(accepts, index), rule));
            }
            if covered.is_empty() {
                report(format!("has no {} to accept on its line or the next; remove it", rule.id()));
            }
            for at in covered {
                if findings[at].accepted.replace(comment.reason.clone()).is_none() {
                    findings[at].weight /= 2.0;
                }
            }
        }
    }
    problems
}

/// Returns the line below a comment, skipping any further `tsharden-accept` comments stacked there.
fn line_below(accepts: &[Accept], index: usize) -> u32 {
    let stacked = accepts[index + 1..].iter().take(Rule::all().count()).filter(|next| !next.follows_code);
    stacked.fold(accepts[index].last_line + 1, |line, next| if next.line == line { next.last_line + 1 } else { line })
}

fn rules_of(comment: &Accept) -> Result<Vec<Rule>, String> {
    const FORM: &str = "write `tsharden-accept RULE: reason`";
    if comment.rules.is_empty() {
        return Err(format!("names no rule and accepts nothing; {FORM}"));
    }
    if comment.reason.is_empty() {
        return Err(format!("gives no reason and accepts nothing; {FORM}"));
    }
    let known = |name: &String| {
        Rule::named(name).ok_or_else(|| {
            let guess = words::nearest(name, Rule::all().map(Rule::id)).map(|id| format!("did you mean `{id}`?"));
            format!("names the unknown rule `{name}`; {}", guess.as_deref().unwrap_or(FORM))
        })
    };
    comment.rules.iter().map(known).collect()
}
