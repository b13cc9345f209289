//! Fetches the files that a partial clone lacks in one batch. Otherwise git makes a round trip for each file.

use rustc_hash::FxHashSet;

use super::{Kind, ObjectId, Objects, git};
use crate::support::lock;
use crate::support::words::is_listed;

/// The extensions of code, configs, lockfiles and tasks. Git fetches any other file when it is read.
const READ_ENDINGS: &str = "ts tsx mts cts js jsx mjs cjs vue svelte astro json jsonc yml yaml toml lock sh";

impl Objects {
    /// Fetches the files of `commits`. A failure is ignored here, because the first read of a missing file reports it.
    pub fn fetch_files_of(&self, commits: &[ObjectId]) {
        let config = git::config(self.top());
        let Some(remote) = &config.promisor else { return };
        let commits: Vec<ObjectId> = commits.iter().copied().filter(|it| lock(&self.fetched).insert(*it)).collect();
        if commits.is_empty() {
            return;
        }
        let wanted = self.files_read_in(&commits);
        let lines = |ids: &[ObjectId]| ids.iter().map(|id| format!("{id}\n")).collect::<String>();
        let list = ["rev-list", "--objects", "--no-walk", "--no-object-names", "--missing=print", "--stdin"];
        let Ok(listed) = git::feed(self.top(), &list, &lines(&commits)) else { return };
        let listed = String::from_utf8_lossy(&listed.stdout);
        let missing = listed.lines().filter_map(|line| ObjectId::parse(line.strip_prefix('?')?));
        let missing: Vec<ObjectId> = missing.filter(|id| wanted.contains(id)).collect();
        if !missing.is_empty() {
            let fetch = "-c fetch.negotiationAlgorithm=noop fetch --quiet --no-tags --no-write-fetch-head \
                --no-auto-gc --recurse-submodules=no --filter=blob:none --stdin --";
            let arguments: Vec<&str> = fetch.split_whitespace().chain([remote.as_str()]).collect();
            let _ = git::feed(self.top(), &arguments, &lines(&missing));
        }
    }

    fn files_read_in(&self, commits: &[ObjectId]) -> FxHashSet<ObjectId> {
        let is_read =
            |name: &str| name.rsplit_once('.').is_none_or(|it| it.0.is_empty() || is_listed(it.1, READ_ENDINGS));
        let (mut pending, mut found) = (commits.to_vec(), FxHashSet::default());
        while let Some(id) = pending.pop() {
            let Some(folder) = self.folder(id) else { continue };
            for (entry, id) in folder.entries.iter().zip(&folder.ids) {
                match entry.kind {
                    Kind::Folder if found.insert(*id) => pending.push(*id),
                    Kind::File if is_read(&entry.name) => _ = found.insert(*id),
                    Kind::Link => _ = found.insert(*id),
                    _ => {}
                }
            }
        }
        found
    }
}
