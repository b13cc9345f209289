//! Adds virtual files to a tree.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use crate::tree::{Entry, Kind, ObjectId, Tree, path};

/// A tree with added files. They can be read by path, but folder listings do not show them.
pub struct WithExtraFiles<'a> {
    pub base: &'a dyn Tree,
    pub files: &'a BTreeMap<String, String>,
}

impl WithExtraFiles<'_> {
    fn added(&self, target: &str) -> Option<Kind> {
        if self.files.contains_key(target) {
            return Some(Kind::File);
        }
        let inside = path::child(target, "");
        self.files.range(inside.clone()..).next().filter(|(file, _)| file.starts_with(&inside)).map(|_| Kind::Folder)
    }
}

impl Tree for WithExtraFiles<'_> {
    fn read_up_to(&self, path: &str, limit: u64) -> io::Result<Vec<u8>> {
        self.files.get(path).map_or_else(|| self.base.read_up_to(path, limit), |text| Ok(text.clone().into_bytes()))
    }

    fn list(&self, folder: &str) -> io::Result<Arc<[Entry]>> {
        self.base.list(folder)
    }

    fn kind(&self, path: &str) -> Option<Kind> {
        self.added(path).or_else(|| self.base.kind(path))
    }

    fn real_path(&self, path: &str) -> Option<String> {
        self.base.real_path(path).or_else(|| self.added(path).map(|_| path.to_owned()))
    }

    fn content_id(&self, path: &str) -> Option<ObjectId> {
        self.base.content_id(path)
    }

    fn is_from_current_install(&self, path: &str) -> bool {
        self.base.is_from_current_install(path)
    }

    fn is_checked_out(&self) -> bool {
        self.base.is_checked_out()
    }

    fn has_entry(&self, folder: &str, name: &str) -> bool {
        self.base.has_entry(folder, name) || self.added(&path::child(folder, name)).is_some()
    }
}
