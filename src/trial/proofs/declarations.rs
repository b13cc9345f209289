//! Finds the lines of published declarations that a trial changes.

use std::collections::BTreeSet;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::compiler::Results;
use crate::trial::{Comparison, ErrorId, Failure, Failures, SkipReason};

/// Gives one failure for each changed line, so that group testing can tell the fixes of one file apart.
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
            let steps = capture_diff_slices(Algorithm::Myers, &old, &new);
            let differing = steps.iter().filter(|step| step.tag() != DiffTag::Equal).map(|step| step.old_range());
            let lines = differing.flat_map(|lines| lines.start..lines.end.max(lines.start + 1));
            changed
                .extend(lines.map(|ordinal| (ErrorId { ordinal, ..ErrorId::at(file, usize::MAX) }, failure.clone())));
        }
    }
    changed
}

fn is_code(line: &str) -> bool {
    !(line.starts_with("/*") && line.ends_with("*/") || line.starts_with("//") && !line.starts_with("///"))
}
