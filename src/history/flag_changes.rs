//! Finds the flags that were turned on or off for some file, in any config or base.

use std::collections::BTreeMap;

use super::Snapshot;
use super::snapshot::Project;
use crate::tree::path;
use crate::tsconfig::{ConfigLine, Flag};
use crate::workspace::Role;

#[derive(Clone)]
pub struct FlagChange {
    pub flag: Flag,
    /// The project that the files are in now.
    pub project: String,
    /// The project that the files were in before, if that was another one.
    pub earlier_project: Option<String>,
    pub files: usize,
    /// The line that decides the flag now.
    pub place: Option<ConfigLine>,
}

#[derive(Default)]
pub struct FlagChanges {
    pub weakened: Vec<FlagChange>,
    pub strengthened: Vec<FlagChange>,
    /// The flags that were on, and that now depend on a base config which cannot be read.
    pub in_doubt: Vec<FlagChange>,
}

pub(super) fn between(old: &Snapshot, new: &Snapshot, earlier_files: &[Option<usize>]) -> FlagChanges {
    let mut moves: BTreeMap<(usize, usize), usize> = BTreeMap::new();
    for (file, earlier) in new.files.iter().zip(earlier_files) {
        // The old role decides, so that marking a file as generated cannot hide a weakened flag.
        let written = earlier.map(|at| &old.files[at]).filter(|earlier| earlier.role != Role::Generated);
        if let Some(pair) = file.project.zip(written.and_then(|earlier| earlier.project)) {
            *moves.entry(pair).or_default() += 1;
        }
    }
    let mut changes = FlagChanges::default();
    for ((now, before), files) in moves {
        let (now, before) = (&new.projects[now], &old.projects[before]);
        let change = |flag: Flag| FlagChange {
            flag,
            project: now.path.clone(),
            earlier_project: (before.path != now.path).then(|| before.path.clone()),
            files,
            place: deciding_line(now, flag).cloned(),
        };
        for flag in (before.in_force() - now.in_force()).iter() {
            match (before.unknown.contains(flag), now.unknown.contains(flag)) {
                (false, true) => changes.in_doubt.push(change(flag)),
                (true, false) if !is_set_by_project(now, flag) => {}
                _ => changes.weakened.push(change(flag)),
            }
        }
        let is_real = |flag: &Flag| {
            !before.unknown.contains(*flag) || now.unknown.contains(*flag) || is_set_by_project(now, *flag)
        };
        changes.strengthened.extend((now.in_force() - before.in_force()).iter().filter(is_real).map(change));
    }
    changes
}

/// Returns the line that decides a flag. For a flag that lacks strictNullChecks, it is the line that turns that off.
fn deciding_line(project: &Project, flag: Flag) -> Option<&ConfigLine> {
    let is_inert = project.safe.contains(flag) && !project.in_force().contains(flag);
    let deciding = if is_inert { Flag::STRICT_NULL_CHECKS } else { flag };
    project.places.iter().find(|(placed, _)| *placed == deciding).map(|(_, place)| place)
}

/// Whether the project's own config sets the flag. A generated or installed base that only one side can read is no
/// change.
fn is_set_by_project(project: &Project, flag: Flag) -> bool {
    let own = project.path.trim_start_matches("../");
    deciding_line(project, flag).is_none_or(|place| {
        let holder = path::name_of(path::folder_of(&place.file));
        place.file.ends_with(own) && !holder.starts_with('.') && !path::in_node_modules(&place.file)
    })
}
