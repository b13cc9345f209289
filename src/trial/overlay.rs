//! Files with unsaved changes, each of which can translate its offsets to those of the file on disk.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use crate::edit::{Change, Edit, OffsetMap, Stored};

/// One version of a file.
pub struct Version {
    pub stored: Stored,
    /// The version that this one was made from. The file on disk has none.
    previous: Option<(Arc<Self>, OffsetMap)>,
}

impl Version {
    pub(super) fn on_disk(bytes: Vec<u8>) -> Self {
        Self { stored: Stored::new(bytes), previous: None }
    }

    pub fn text(&self) -> &str {
        &self.stored.text
    }

    pub fn original(&self) -> &Self {
        self.previous.as_ref().map_or(self, |(previous, _)| previous.original())
    }

    pub fn original_offset(&self, offset: usize) -> usize {
        self.previous.as_ref().map_or(offset, |(previous, map)| previous.original_offset(map.old_offset(offset)))
    }

    /// Gives where a range of the file on disk lies in this version.
    pub fn current_range(&self, original: Range<usize>) -> Range<usize> {
        match &self.previous {
            Some((previous, map)) => map.new_range(previous.current_range(original)),
            None => original,
        }
    }

    pub(super) fn with_edits(self: Arc<Self>, edits: &[&Edit]) -> Self {
        let stored = Stored::new(self.stored.with(edits.iter().copied()));
        Self { stored, previous: Some((self, OffsetMap::new(edits.iter().copied()))) }
    }

    pub(super) fn with_bytes(self: Arc<Self>, bytes: Vec<u8>) -> Self {
        let stored = Stored::new(bytes);
        let map = OffsetMap::new(&Edit::between(self.text(), &stored.text));
        Self { stored, previous: Some((self, map)) }
    }
}

/// The edited files, by real path. [`super::Engine::apply`] makes one overlay from another.
#[derive(Clone, Default)]
pub struct Overlay {
    pub(super) files: BTreeMap<String, Arc<Version>>,
}

impl Overlay {
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    pub fn contents(&self) -> BTreeMap<String, Vec<u8>> {
        self.files.iter().map(|(file, version)| (file.clone(), version.stored.bytes.clone())).collect()
    }

    pub fn changes(&self) -> Vec<Change> {
        let change = |(file, version): (&String, &Arc<Version>)| {
            let (before, after) = (&version.original().stored.bytes, &version.stored.bytes);
            (before != after).then(|| Change { path: file.clone(), before: before.clone(), after: after.clone() })
        };
        self.files.iter().filter_map(change).collect()
    }
}
