//! Finds the lines of published declarations that a trial changes.

use std::collections::BTreeSet;

use super::changed_lines;
use crate::compiler::Results;
use crate::trial::{Comparison, Failure, Failures, SkipReason};

pub(super) fn changes(comparison: &Comparison, after: &Results, only: Option<&BTreeSet<String>>) -> Failures {
    let mut changed = Failures::new();
    for (config, before) in comparison.baselines(&Vec::from_iter(after.keys().map(String::as_str)), false) {
        let (Ok((before, _)), Ok(after)) = (before, &after[&config]) else { continue };
        let failure = Failure { configs: vec![config], ..Failure::new(SkipReason::ChangesDeclarations) };
        for (file, old) in before.declarations.iter().filter(|(file, _)| only.is_none_or(|it| it.contains(*file))) {
            let new = after.declarations.get(file).map_or("", String::as_str);
            if old == new || comparison.engine.publisher(file).is_none() {
                continue;
            }
            let [old, new] =
                [old, new].map(|text| Vec::from_iter(text.lines().map(str::trim).filter(|it| is_code(it))));
            changed.extend(changed_lines(file, &old, &new).into_iter().map(|id| (id, failure.clone())));
        }
    }
    changed
}

fn is_code(line: &str) -> bool {
    !(line.starts_with("/*") && line.ends_with("*/") || line.starts_with("//") && !line.starts_with("///"))
}
