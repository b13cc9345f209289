//! Reads git's index, which holds what the next commit will contain.

use std::process::Command;

use super::objects::{Folder, kind_of};
use super::{Entry, Kind, ObjectId, git};
use crate::support::{Error, Result, log};

pub(super) struct IndexEntry {
    path: Vec<u8>,
    kind: Kind,
    id: ObjectId,
    /// Whether a sparse checkout leaves the file off the disk.
    pub is_skipped: bool,
    is_unmerged: bool,
}

/// Runs git with the caller's `GIT_INDEX_FILE`, because `git commit -a` and `git commit FILE` give hooks a temporary
/// index.
fn run(top: &str, arguments: &[&str]) -> Result<Vec<u8>> {
    let mut git: Command = git::command(top);
    git.envs(std::env::var_os("GIT_INDEX_FILE").map(|file| ("GIT_INDEX_FILE", file)));
    let _timed = log::command(git.args(arguments));
    let output = git.output().map_err(git::cannot_start)?;
    if output.status.success() { Ok(output.stdout) } else { Err(git::failure(&output)) }
}

/// Lists the index entries, sorted by path.
pub(super) fn entries(top: &str) -> Result<Vec<IndexEntry>> {
    // Each record is `<tag> <mode> <id> <stage>\t<path>`.
    let parse = |record: &[u8]| {
        let (head, path) = record.split_at(memchr::memchr(b'\t', record)?);
        let mut fields = str::from_utf8(head).ok()?.split(' ');
        let [tag, mode, id, stage] = [fields.next()?, fields.next()?, fields.next()?, fields.next()?];
        let (kind, id) = (kind_of(mode.as_bytes(), b""), ObjectId::parse(id)?);
        Some(IndexEntry { path: path[1..].to_vec(), kind, id, is_skipped: tag == "S", is_unmerged: stage != "0" })
    };
    let listed = run(top, &["ls-files", "-z", "-t", "--stage"])?;
    let records = listed.split(|byte| *byte == 0).filter(|record| !record.is_empty());
    let unknown =
        || Error::new("cannot parse the output of `git ls-files`", "Check that `git ls-files --stage` works.");
    records.map(|record| parse(record).ok_or_else(unknown)).collect()
}

/// Lists the entries that a commit would contain, which leaves out those from `git add -N`. It fails on a conflict.
pub(super) fn staged(top: &str) -> Result<Vec<IndexEntry>> {
    let mut all = entries(top)?;
    if let Some(conflict) = all.iter().find(|entry| entry.is_unmerged) {
        let cause = format!(
            "{} has a merge conflict, so its staged content is not known",
            String::from_utf8_lossy(&conflict.path)
        );
        return Err(Error::new(cause, "Resolve it, and run `git add` on it."));
    }
    let empty = ObjectId::of_blob(b"");
    if all.iter().any(|entry| entry.id == empty && (entry.path.ends_with(b"s") || entry.path.ends_with(b".json"))) {
        let listed = run(top, &["diff-files", "-z", "--name-only", "--diff-filter=A", "--ignore-submodules"])?;
        let intent_to_add: Vec<&[u8]> = listed.split(|byte| *byte == 0).collect();
        all.retain(|entry| entry.id != empty || !intent_to_add.contains(&&*entry.path));
    }
    Ok(all)
}

/// Builds the folder that contains `entries`. Their paths must share their first `depth` bytes.
pub(super) fn folder_of(entries: &[IndexEntry], depth: usize) -> Folder {
    let name_end = |entry: &IndexEntry| memchr::memchr(b'/', &entry.path[depth..]).map(|at| depth + at);
    let same_folder =
        |a: &IndexEntry, b: &IndexEntry| name_end(a).is_some_and(|end| b.path.starts_with(&a.path[..=end]));
    let child = |group: &[IndexEntry]| {
        let (first, end) = (&group[0], name_end(&group[0]));
        let name = &first.path[depth..end.unwrap_or(first.path.len())];
        let kind = match end {
            _ if str::from_utf8(name).is_err() => Kind::NonUnicodeName,
            Some(_) => Kind::Folder,
            None => first.kind,
        };
        (Entry { name: String::from_utf8_lossy(name).into(), kind }, first.id, end.map(|end| folder_of(group, end + 1)))
    };
    Folder::new(entries.chunk_by(same_folder).map(child).collect())
}
