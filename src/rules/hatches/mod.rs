//! The hatch rules. An escape hatch is a way to tell the compiler not to check. Hatches make up the code half of the
//! score.

mod definition;
mod recorder;

pub use definition::{Definition, Rules, SpecialType, SpecialTypeUse};
pub(super) use recorder::Recorder;

use super::Finding;
use crate::support::register;
use crate::syntax::{Node, Summary};

register! { pub(super) ALL: Rules = RULES of
    any,
    assertions,
    non_null,
    definite_assignment,
    directives,
    enums,
    any_alias,
    loose_types,
    untyped_module,
    strict_opt_out,
    unvalidated_annotation,
    cast_helper,
    empty_guard,
}

#[inline(always)]
pub(super) fn check<'a>(node: Node<'_, 'a>, recorder: &mut Recorder<'_, 'a>) {
    for rules in ALL {
        (rules.check)(node, recorder);
    }
}

/// Runs the rules on uses of `any` aliases and brands. `findings` must be sorted by position, and stays sorted.
pub(super) fn check_special_types(special_type_uses: &[SpecialTypeUse], file: &Summary, findings: &mut Vec<Finding>) {
    let mut added = Vec::new();
    for special_use in special_type_uses {
        let highlight = special_use.type_use.assertion;
        let assertion = highlight.and_then(|at| findings.binary_search_by_key(&at, |it| it.range.start).ok());
        for rules in ALL {
            added.extend((rules.check_special_type)(special_use, assertion.map(|at| &mut findings[at]), file));
        }
    }
    if !special_type_uses.is_empty() {
        findings.extend(added);
        findings.sort_by_key(|finding| (finding.range.start, finding.rule));
    }
}

#[cfg(test)]
fn count(rule: &Definition, code: &str) -> usize {
    found(code).iter().filter(|it| it.starts_with(rule.id)).count()
}

/// Returns the hatches of a script, each as "rule: underlined code".
#[cfg(test)]
fn found(code: &str) -> Vec<String> {
    use crate::tree::lines::Lines;

    let scan = super::FileScan::of(code.as_bytes(), crate::syntax::Language::TypeScript, super::Depth::Hatches, false);
    assert_eq!(scan.syntax.error, None);
    let describe = |it: Finding| {
        let [start, end] = [it.range.start, it.range.end].map(|position| Lines::new(code).offset(position));
        format!("{}: {}", it.rule.id(), &code[start..end])
    };
    scan.findings("a.ts", &[]).0.into_iter().map(describe).collect()
}
