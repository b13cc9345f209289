//! A file's hatches, completed by what its type names mean and by its `tsharden-accept` comments.

use rayon::prelude::*;

use crate::scan::{Accept, Hatch, Rule, Signature};
use crate::support::words;
use crate::tree::Problem;
use crate::tree::lines::Position;
use crate::workspace::{File, Link, Meaning};

#[derive(Clone, Copy, Debug)]
pub struct Finding {
    pub rule: Rule,
    pub file: usize,
    pub position: Position,
    /// Columns to underline.
    pub width: u32,
    pub weight: f32,
    pub(super) scope: u32,
    pub signature: Signature,
    /// The comment that accepts it, among its file's.
    accept: Option<u32>,
}

impl Finding {
    /// The reason that its `tsharden-accept` comment gives.
    pub fn accepted<'a>(&self, file: &'a File) -> Option<&'a str> {
        Some(&file.scan.accepts[self.accept? as usize].reason)
    }
}

pub(super) fn gather(files: &[File], problems: &mut Vec<Problem>) -> Vec<Finding> {
    let by_file: Vec<_> = files.par_iter().enumerate().map(|(index, file)| of_file(index, file)).collect();
    let mut findings = Vec::with_capacity(by_file.iter().map(|(found, _)| found.len()).sum());
    for (found, faults) in by_file {
        findings.extend(found);
        problems.extend(faults);
    }
    findings
}

fn of_file(index: usize, file: &File) -> (Vec<Finding>, Vec<Problem>) {
    let mut hatches = file.scan.hatches.clone();
    file.links.iter().for_each(|link| apply(link, file, &mut hatches));
    hatches.sort_by_key(|hatch| (hatch.position, hatch.rule));
    let finding = |&Hatch { rule, weight, position, width, scope, signature, .. }: &Hatch| Finding {
        rule,
        file: index,
        position,
        width,
        weight,
        scope,
        signature,
        accept: None,
    };
    let mut findings: Vec<Finding> = hatches.iter().map(finding).collect();
    let problems = accept(file, &hatches, &mut findings);
    (findings, problems)
}

fn apply(Link { place, meaning }: &Link, file: &File, hatches: &mut Vec<Hatch>) {
    match (meaning, place.assertion.map(|at| &mut hatches[at as usize])) {
        (Meaning::Brand, Some(assertion)) if place.constructs && assertion.rule == Rule::TypeAssertion => {
            assertion.weight = 0.0
        }
        (Meaning::Brand, _) => {}
        (Meaning::Any, Some(assertion)) if assertion.rule == Rule::DoubleAssertion => {}
        (Meaning::Any, Some(assertion)) => {
            (assertion.rule, assertion.weight) = (Rule::AnyAlias, Rule::AnyAlias.variant_weight())
        }
        (Meaning::Any, None) => hatches.push(Hatch {
            rule: Rule::AnyAlias,
            weight: Rule::AnyAlias.weight(),
            position: place.position,
            width: place.width.into(),
            first_line: place.position.line,
            scope: place.scope,
            signature: Signature::of_name(&file.scan.types.targets[place.target as usize].name),
        }),
    }
}

fn accept(file: &File, hatches: &[Hatch], findings: &mut [Finding]) -> Vec<Problem> {
    let accepts = &file.scan.accepts;
    if accepts.is_empty() {
        return Vec::new();
    }
    let lines_of =
        |(at, hatch): (usize, &Hatch)| [hatch.position.line, hatch.first_line].map(|line| (line, hatch.rule, at));
    let mut by_line: Vec<(u32, Rule, usize)> = hatches.iter().enumerate().flat_map(lines_of).collect();
    by_line.sort_unstable();
    let on_line = |line: u32, rule: Rule| {
        let from = by_line.partition_point(|entry| (entry.0, entry.1) < (line, rule));
        by_line[from..].iter().take_while(move |entry| (entry.0, entry.1) == (line, rule)).map(|entry| entry.2)
    };
    let mut problems = Vec::new();
    for (index, comment) in accepts.iter().enumerate() {
        let mut report = |fault: String| {
            problems.push(Problem::new(&file.path, Some(comment.line), format!("tsharden-accept {fault}")))
        };
        for rule in rules_of(comment).inspect_err(|fault| report(fault.clone())).unwrap_or_default() {
            let mut covered: Vec<usize> = on_line(comment.line, rule).collect();
            // After code, a comment speaks of that code, and reaches the next line only if nothing there fits.
            if covered.is_empty() || !comment.follows_code {
                covered.extend(on_line(line_below(accepts, index), rule));
            }
            if covered.is_empty() {
                report(format!("has no {} to accept on its line or the next; remove it", rule.id()));
            }
            for at in covered {
                if findings[at].accept.replace(index as u32).is_none() {
                    findings[at].weight /= 2.0;
                }
            }
        }
    }
    problems
}

/// Several accepts may stand on top of each other above one line.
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
