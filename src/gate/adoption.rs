//! Finds the suppressions that a change adds because it turns a flag on. They cover errors that the old code already
//! had.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::AuditedTree;
use super::narrowing::covered_lines;
use crate::history::alignment::Alignment;
use crate::history::snapshot::Project;
use crate::history::{Comparison, Snapshot, Texts};
use crate::rules::Finding;
use crate::rules::hatches::definite_assignment::DEFINITE_ASSIGNMENT;
use crate::rules::hatches::non_null::NON_NULL_ASSERTION;
use crate::support::reachable;
use crate::support::words::{is_in_word, is_listed, occurrences};
use crate::tree::lines::{Lines, Position};
use crate::tsconfig::{Flag, FlagSet, Loader};

/// Returns the indices of those suppressions among the new side's hatches, in order.
pub(super) fn suppressions(comparison: &Comparison, texts: &Texts, now: AuditedTree) -> Vec<usize> {
    let new = comparison.new;
    let [old_flags, new_flags] =
        [comparison.old, new].map(|side| side.projects.iter().map(effective_flags).collect::<Vec<_>>());
    let upstream = gained_upstream(comparison.old, new, now, [&old_flags, &new_flags]);
    let in_file = |hatches: &[(usize, &Finding)]| {
        let (file, earlier) = (new.file_of(hatches[0].1), comparison.earlier(hatches[0].1.file)?);
        let now = file.flags(|project| new_flags[project]);
        let gained = (now - earlier.flags(|project| old_flags[project])) | (now & upstream[file.project?]);
        let mut found: Vec<_> = hatches.iter().filter(|(_, hatch)| may_come_with(hatch, gained)).collect();
        let text = found.first().and_then(|_| texts.now(&file.path))?;
        let lines = Lines::new(&text);
        found.retain(|(_, hatch)| {
            !hatch.rule.is(&NON_NULL_ASSERTION) || needs_assertion(&text[..lines.offset(hatch.range.start)], gained)
        });
        match texts.before(&earlier.path) {
            Some(before) => {
                let alignment = Alignment::new(&before, &text);
                found.retain(|(_, hatch)| {
                    alignment.is_as_before(covered_lines(hatch, &lines))
                        && bang_of(hatch).is_none_or(|position| alignment.is_added_bang(position))
                });
            }
            // A saved report has only the file's size. A repair adds no identifier to that but `undefined`.
            None if file.identifiers > earlier.identifiers + occurrences(&text, "undefined").count() as u32 => {
                return None;
            }
            None => {}
        }
        Some(found.into_iter().map(|(index, _)| *index).collect::<Vec<_>>())
    };
    let hatches: Vec<(usize, &Finding)> = new.hatches.iter().enumerate().collect();
    hatches.par_chunk_by(|a, b| a.1.file == b.1.file).filter_map(in_file).flatten_iter().collect()
}

/// Returns the flags that may have an effect. Some need strictNullChecks, which a missing base may turn on.
fn effective_flags(project: &Project) -> FlagSet {
    let has_null_checks = (project.safe | project.unknown).contains(Flag::STRICT_NULL_CHECKS);
    let is_checked = project.safe.contains(Flag::NO_CHECK);
    project.safe.filter(|flag| is_checked && (has_null_checks || !flag.row().needs_null_checks))
}

/// Returns, for each project, the flags that were turned on in its references and dependencies. Those flags change the
/// types that it imports.
fn gained_upstream(old: &Snapshot, new: &Snapshot, now: AuditedTree, flags: [&[FlagSet]; 2]) -> Vec<FlagSet> {
    let gained = |(at, project): (usize, &Project)| {
        let earlier = old.projects.iter().position(|earlier| earlier.path == project.path);
        earlier.map_or(FlagSet::default(), |earlier| flags[1][at] - flags[0][earlier])
    };
    let own: Vec<FlagSet> = new.projects.iter().enumerate().map(gained).collect();
    if own.iter().all(|flags| flags.is_empty()) {
        return own;
    }
    let (loader, projects) = (Loader::new(now.tree, &now.scope.top), &now.report.projects);
    let manifests: Vec<_> = projects.iter().map(|project| loader.packages.nearest_manifest(project.folder())).collect();
    let mut by_package: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (at, name) in manifests.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_ref()?.name()?))) {
        by_package.entry(name).or_default().push(at);
    }
    let needs = |at: usize| {
        let dependencies = manifests[at].iter().flat_map(|manifest| manifest.dependencies());
        dependencies.filter_map(|(name, _)| by_package.get(name)).flatten().chain(&projects[at].references).copied()
    };
    let of_project =
        |start| reachable(needs(start), needs).into_iter().fold(FlagSet::default(), |all, at| all | own[at]);
    (0..projects.len()).map(of_project).collect()
}

/// Whether `adopt` writes this kind of hatch for one of the flags.
fn may_come_with(hatch: &Finding, flags: FlagSet) -> bool {
    match hatch.rule {
        rule if rule.is(&NON_NULL_ASSERTION) => !flags.is_empty(),
        rule if rule.is(&DEFINITE_ASSIGNMENT) => has_any(flags, "strictPropertyInitialization strictNullChecks"),
        _ => !(hatch.marks & flags).is_empty(),
    }
}

/// Whether one of the flags can call for a `!` after this code.
fn needs_assertion(code: &str, flags: FlagSet) -> bool {
    let last_word = &code[code.trim_end_matches(is_in_word).len()..];
    // These flags can make the compiler reject any value that may be undefined.
    has_any(flags, "strictNullChecks exactOptionalPropertyTypes strictBindCallApply noImplicitAny noImplicitThis")
        || (has_any(flags, "noUncheckedIndexedAccess") && ends_in_lookup(code))
        || (has_any(flags, "noImplicitReturns strictPropertyInitialization") && is_listed(last_word, "null undefined"))
}

fn has_any(flags: FlagSet, names: &str) -> bool {
    flags.iter().any(|flag| is_listed(flag.name(), names))
}

/// The position of the `!` in `value!` or `field!: T`.
fn bang_of(hatch: &Finding) -> Option<Position> {
    let of_field = hatch.rule.is(&DEFINITE_ASSIGNMENT).then_some(hatch.range.end);
    of_field.or(hatch.rule.is(&NON_NULL_ASSERTION).then_some(hatch.range.start))
}

/// Whether the code ends in `rows[0]`, `row.name`, or a variable that was assigned or destructured from such a lookup.
fn ends_in_lookup(code: &str) -> bool {
    let (before, name) = code.split_at(code.trim_end_matches(is_in_word).len());
    let is_bound_at = |at: usize| {
        let (earlier, later) = (before[..at].trim_end(), before[at + name.len()..].trim_start());
        let is_assigned = later.starts_with('=') && later.lines().next().is_some_and(|it| it.contains(['[', '.']));
        let closer = later.chars().find(|letter| "()[]{};".contains(*letter));
        is_assigned || (earlier.ends_with(['[', '{', ',', ':']) && matches!(closer, Some(']' | '}' | '[' | '{')))
    };
    code.ends_with(']')
        || (!name.is_empty() && (before.trim_end().ends_with('.') || occurrences(before, name).any(is_bound_at)))
}
