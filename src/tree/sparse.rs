//! Shows a sparse checkout as git sees it. Files that are not on the disk are read from the index.

use std::io;
use std::sync::Arc;

use super::{Disk, Entry, IgnoreRules, Kind, ObjectId, Objects, Revision, Tree, index, position};
use crate::support::{Memo, Result};

pub struct Sparse<'a> {
    disk: &'a Disk,
    skipped: Revision<'a>,
    listings: Memo<String, Option<Arc<[Entry]>>>,
}

impl<'a> Sparse<'a> {
    pub fn open(objects: &'a Objects, disk: &'a Disk) -> Result<Self> {
        let mut entries = index::entries(objects.top())?;
        entries.retain(|entry| entry.is_skipped);
        Ok(Self { disk, skipped: Revision::of_entries(objects, disk, &entries), listings: Memo::default() })
    }
}

impl Tree for Sparse<'_> {
    fn read_up_to(&self, path: &str, limit: u64) -> io::Result<Vec<u8>> {
        match self.disk.read_up_to(path, limit) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => self.skipped.read_up_to(path, limit),
            read => read,
        }
    }

    fn list(&self, folder: &str) -> io::Result<Arc<[Entry]>> {
        let merged = self.listings.get_or(folder, || {
            let (skipped, on_disk) = (self.skipped.list(folder).ok()?, self.disk.list(folder).unwrap_or_default());
            let further = skipped.iter().filter(|entry| position(&on_disk, &entry.name).is_none());
            let mut all: Vec<Entry> = on_disk.iter().chain(further).cloned().collect();
            all.sort_unstable_by(|a, b| a.name.cmp(&b.name));
            Some(all.into())
        });
        merged.map_or_else(|| self.disk.list(folder), Ok)
    }

    fn kind(&self, path: &str) -> Option<Kind> {
        self.disk.kind(path).or_else(|| self.skipped.kind(path))
    }

    fn real_path(&self, path: &str) -> Option<String> {
        self.disk.real_path(path).or_else(|| self.skipped.real_path(path))
    }

    fn content_id(&self, path: &str) -> Option<ObjectId> {
        self.skipped.content_id(path).filter(|_| self.disk.kind(path).is_none())
    }

    fn ignore_rules(&self, folder: &str) -> Option<IgnoreRules> {
        Some(IgnoreRules::above(self, folder))
    }
}
