//! Finds the files that lose a flag, that are no longer checked or graded, or that are new and unchecked.

use rustc_hash::FxHashSet;

use super::checked_files::{Certainty, TypeChecks};
use super::{AuditedTree, Detail, Loss};
use crate::audit::settings::LossKind;
use crate::history::snapshot::File;
use crate::history::{Comparison, FlagChange, Snapshot};
use crate::rules::Finding;
use crate::support::words::is_listed;
use crate::syntax::is_declaration_file;
use crate::tasks::CheckerKind;
use crate::tree::path;
use crate::tsconfig::Flag;
use crate::workspace::{Role, VersionSource, is_vendored};

/// These words follow a tool's name in its config's file name, as in `vitest.config.ts`.
const CONFIG_MARKS: &str = "config conf workspace preset setup";
const TOOL_FILES: &str = "gulpfile gruntfile dangerfile knexfile herebyfile jakefile knip wallaby taze sidebars";
const PACKAGE_MARKS: [&str; 5] = ["package.json", "tsconfig.json", "jsconfig.json", "deno.json", "project.json"];
/// JavaScript in these folders is run or served as it is, even in a TypeScript project.
const JAVASCRIPT_FOLDERS: &str = "script scripts bin tools tooling build config configs public static assets docs \
    example examples bench benchmark benchmarks migrations";

/// Returns the losses that concern single files. `hatches` are the new hatches that fail.
pub(super) fn losses(comparison: &Comparison, now: AuditedTree, hatches: &[&Finding]) -> Vec<Loss> {
    let loss = |kind, file: &str, detail| Loss::new(kind, path::join(&now.report.root, file), detail);
    // The lowest version that a range allows may lack a flag that every install of it has.
    let is_only_a_guess = |change: &FlagChange| {
        let project = now.report.projects.iter().find(|it| it.path() == path::join(&now.report.root, &change.project));
        project.is_some_and(|it| {
            matches!(it.compiler.version_source, VersionSource::Range(_)) && !change.flag.exists_in(it.flags.version)
        })
    };
    let weakened =
        comparison.flags.weakened.iter().filter(|change| change.earlier_project.is_some() || !is_only_a_guess(change));
    let mut losses: Vec<Loss> =
        weakened.map(|it| loss(LossKind::WeakenedFlag, &it.project, Detail::Flag(it.clone()))).collect();
    losses.extend(comparison.unchecked.iter().map(|file| loss(LossKind::UncheckedFile, file, Detail::None)));
    losses.extend(new_unchecked(comparison, now).iter().map(|it| loss(LossKind::NewUncheckedCode, it, Detail::None)));
    for of_file in hatches.chunk_by(|a, b| a.file == b.file) {
        let (file, File { path, role, .. }) = (of_file[0].file, comparison.new.file_of(of_file[0]));
        if let Some(earlier) = comparison.earlier(file).filter(|_| *role != Role::Source) {
            losses.push(loss(
                LossKind::RecastFile,
                path,
                Detail::Recast { file, role: *role, was: earlier.path.clone() },
            ));
        }
    }
    let mut hidden: Vec<_> = comparison.renames.unlisted.iter().filter(|(is, was)| is != was).collect();
    hidden.sort_unstable();
    for (is, was) in hidden {
        let was_source = comparison.old.find(was).is_some_and(|at| comparison.old.files[at].role == Role::Source);
        if was_source && now.scope.patterns.ignores(&path::join(&now.report.root, is)) {
            losses.push(loss(
                LossKind::RecastFile,
                is,
                Detail::Text(format!("this file was moved from {was}, and is now ignored")),
            ));
        }
    }
    losses
}

/// A file that no config includes is still checked if ts-jest loads it.
pub(super) fn drop_files_that_tests_check(losses: &mut Vec<Loss>, now: &TypeChecks) {
    let is_about_a_file = |loss: &Loss| matches!(loss.kind, LossKind::UncheckedFile | LossKind::NewUncheckedCode);
    if losses.iter().any(is_about_a_file) {
        let test_runs = now.checks.iter().filter(|check| check.kind == CheckerKind::TestRunner);
        let checked = now.coverage(test_runs, Certainty::Possible);
        let paths: FxHashSet<&str> = checked.keys().map(|at| &*now.audited.report.files[*at].path).collect();
        losses.retain(|loss| !is_about_a_file(loss) || !paths.contains(&*loss.path));
    }
}

/// Finds new files whose config no command runs. It applies only if `tsc -b` covered all the code before the change.
pub(super) fn missing_from_references(comparison: &Comparison, before: &TypeChecks, now: &TypeChecks) -> Vec<Loss> {
    let (old, new) = (comparison.old, comparison.new);
    let is_owned_code =
        |file: &File, audited: AuditedTree| is_code(file) && file.project.is_some() && !is_exempt(audited, &file.path);
    let is_new = |at: &usize| comparison.earlier(*at).is_none() && is_owned_code(&new.files[*at], now.audited);
    let arrived: Vec<usize> = (0..new.files.len()).filter(is_new).collect();
    let solutions =
        || before.checks.iter().filter(|check| check.follows_references && before.projects_of(check).len() > 1);
    if arrived.is_empty() || solutions().next().is_none() {
        return Vec::new();
    }
    let built = before.coverage(solutions(), Certainty::Certain);
    if old.files.iter().enumerate().any(|(at, file)| !built.contains_key(&at) && is_owned_code(file, before.audited)) {
        return Vec::new();
    }
    let covered = now.coverage(now.checks.iter(), Certainty::Possible);
    let loss = |at: usize| {
        let project = &new.projects[new.files[at].project?];
        let detail = Detail::Text(format!(
            "{} is missing from the root config's references, and no command runs it",
            project.path
        ));
        let file = now.audited.report.files[at].path.clone();
        project.safe.contains(Flag::NO_CHECK).then(|| Loss::new(LossKind::NewUncheckedCode, file, detail))
    };
    arrived.into_iter().filter(|at| !covered.contains_key(at)).filter_map(loss).collect()
}

pub(super) fn is_code(file: &File) -> bool {
    file.role == Role::Source && file.identifiers > 0 && !is_declaration_file(&file.path)
}

pub(super) fn is_exempt(audited: AuditedTree, file: &str) -> bool {
    is_vendored(file) || is_tool_config(audited, file)
}

fn new_unchecked<'a>(comparison: &Comparison<'a>, now: AuditedTree) -> Vec<&'a str> {
    let (old, new, renames) = (comparison.old, comparison.new, &comparison.renames);
    // An older release did not read every part of a component, so its report may not list the file at all.
    let could_be_seen = |file: &File| file.scan.as_ref().is_none_or(|it| it.syntax.has_code_in(&old.scanned.parts));
    let arrived =
        new.files.iter().zip(&renames.earlier).filter(|(file, earlier)| earlier.is_none() && could_be_seen(file));
    let typescript = arrived.filter(|(file, _)| is_code(file) && !new.is_checked(file)).map(|(file, _)| &file.path);
    let javascript = new.unchecked_javascript.difference(&old.unchecked_javascript);
    let mut found: Vec<&str> = typescript
        .chain(javascript.filter(|file| is_among_typescript(old, file)))
        .map(String::as_str)
        .filter(|file| !renames.unlisted.contains_key(file) && !old.unseen.contains(*file))
        .filter(|file| !is_exempt(now, file))
        .collect();
    found.sort_unstable();
    found
}

/// Whether the nearest folder that had code had only checked code.
fn is_among_typescript(old: &Snapshot, file: &str) -> bool {
    let folder = path::folder_of(file);
    let mut outside_src = path::segments(folder).take_while(|name| *name != "src");
    if outside_src.any(|name| is_listed(name, JAVASCRIPT_FOLDERS)) {
        return false;
    }
    let is_checked = |file: &File| file.role == Role::Source && file.project.is_some();
    for above in path::ancestors(folder) {
        let mut javascript = old.unchecked_javascript.iter().filter(|other| path::folder_of(other) == above);
        if javascript.clone().any(|other| !is_named_like_a_config(other)) {
            return false;
        }
        if old.files[path::range_below(above, &old.files, |file| &file.path)].iter().any(is_checked) {
            return true;
        }
        // A folder that has only configs belongs to a tool.
        if javascript.next().is_some() {
            return false;
        }
    }
    false
}

fn is_named_like_a_config(file: &str) -> bool {
    let name = path::name_of(file).to_ascii_lowercase();
    let mut parts = name.split('.');
    let tool = parts.next().unwrap_or_default();
    tool.is_empty()
        || (tool.ends_with("config") && tool != "config")
        || is_listed(tool, TOOL_FILES)
        || parts.any(|mark| is_listed(mark, CONFIG_MARKS))
}

/// Tools look for their configs beside a package's manifest, or in a hidden folder.
fn is_tool_config(now: AuditedTree, file: &str) -> bool {
    let (folder, root) = (path::folder_of(file), &now.report.root);
    let is_where_tools_look = || {
        folder.is_empty()
            || is_listed(path::name_of(folder), "config configs")
            || PACKAGE_MARKS.iter().any(|mark| now.tree.has_entry(&path::join(root, folder), mark))
    };
    path::segments(folder).any(|name| name.starts_with('.')) || (is_named_like_a_config(file) && is_where_tools_look())
}
