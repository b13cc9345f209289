//! Finds new projects that lack `strict` flags which the rest of the repository has.

use std::collections::{BTreeMap, BTreeSet};

use super::files::{is_code, is_exempt};
use super::{AuditedTree, Detail, Loss};
use crate::audit::settings::LossKind;
use crate::history::Comparison;
use crate::support::words::some_of;
use crate::tree::path;
use crate::tsconfig::{Flag, FlagSet};

/// A flag that covers this share of the code is the rule, however many small projects lack it.
const NEARLY_ALL: f64 = 0.9;

/// The source code of one project. Sizes are numbers of identifiers.
struct Code {
    old_size: f64,
    new_size: f64,
    /// The flags that are on for all of it.
    flags: FlagSet,
}

pub(super) fn losses(comparison: &Comparison, now: AuditedTree) -> Vec<Loss> {
    let (old, new) = (comparison.old, comparison.new);
    let had_code = |config: &str| {
        let project = old.projects.iter().position(|project| project.path == config);
        project.is_some() && old.files.iter().any(|file| file.project == project && is_code(file))
    };
    let arrived = new.files.iter().enumerate().filter(|(at, file)| is_code(file) && !existed(comparison, *at));
    let mut new_projects: BTreeSet<usize> = arrived.filter_map(|(_, file)| file.project).collect();
    new_projects.retain(|at| !had_code(&new.projects[*at].path));
    if new_projects.is_empty() {
        return Vec::new();
    }
    // A config over code that is mostly old is a rename, a split, or a first check of that code.
    let (added, rest): (Vec<_>, Vec<_>) = code_by_project(comparison, now)
        .into_iter()
        .partition(|(at, code)| new_projects.contains(at) && code.new_size > code.old_size);
    let rest: Vec<Code> = rest.into_iter().map(|(_, code)| code).collect();
    let usual = FlagSet::matching(|flag| flag.is_strict_member() && is_usual(flag, &rest));
    let loss = |(at, code): (usize, Code)| {
        let project = &new.projects[at];
        let lacking = (usual - code.flags - project.unknown).filter(|flag| flag.exists_in(project.version));
        // A project under `noCheck` is reported as unchecked code.
        (!lacking.is_empty() && project.safe.contains(Flag::NO_CHECK)).then(|| {
            let flags = some_of(&lacking.names(), 3);
            let text = format!("this new project lacks {flags}, which the rest of the repository has");
            Loss::new(LossKind::NewLooseProject, path::join(&now.report.root, &project.path), Detail::Text(text))
        })
    };
    added.into_iter().filter_map(loss).collect()
}

/// Whether the file was there before, perhaps under another name or as unchecked JavaScript.
fn existed(comparison: &Comparison, file: usize) -> bool {
    let (old, path) = (comparison.old, &comparison.new.files[file].path);
    comparison.earlier(file).is_some()
        || comparison.renames.unlisted.contains_key(path.as_str())
        || old.unchecked_javascript.contains(path)
        || old.unseen.contains(path)
}

fn code_by_project(comparison: &Comparison, now: AuditedTree) -> BTreeMap<usize, Code> {
    let (new, mut all) = (comparison.new, BTreeMap::new());
    for (at, file) in new.files.iter().enumerate().filter(|(_, file)| is_code(file) && !is_exempt(now, &file.path)) {
        let Some(project) = file.project else { continue };
        let flags = new.flags_of(file);
        let code = all.entry(project).or_insert(Code { old_size: 0.0, new_size: 0.0, flags });
        code.flags = code.flags & flags;
        *(if existed(comparison, at) { &mut code.old_size } else { &mut code.new_size }) += f64::from(file.identifiers);
    }
    all
}

/// Whether a flag is on for nearly all of the code, or for most of the code and most of the projects.
fn is_usual(flag: Flag, projects: &[Code]) -> bool {
    let size = |code: &Code| code.old_size + code.new_size;
    let with_flag = projects.iter().filter(|code| code.flags.contains(flag));
    let share = with_flag.clone().map(size).sum::<f64>() / projects.iter().map(size).sum::<f64>().max(1.0);
    share >= NEARLY_ALL || (share > 0.5 && with_flag.count() * 2 > projects.len())
}
