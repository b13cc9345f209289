//! Reads the text of a file on either side of a comparison.

use crate::tree::{Tree, path};

/// Paths are relative to `root`, as in a snapshot.
#[derive(Clone, Copy)]
pub struct Texts<'a> {
    pub root: &'a str,
    /// The old files. A saved report has none.
    pub old: Option<&'a dyn Tree>,
    pub new: Option<&'a dyn Tree>,
}

impl Texts<'_> {
    pub fn before(&self, file: &str) -> Option<String> {
        self.old?.read_text(&path::join(self.root, file)).ok()
    }

    pub fn now(&self, file: &str) -> Option<String> {
        self.new?.read_text(&path::join(self.root, file)).ok()
    }
}
