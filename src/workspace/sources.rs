//! Every file that an import can lead to, scanned when it is first needed.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::Role;
use crate::rules::{Depth, FileScan, Scanner};
use crate::syntax::Language;
use crate::tree::{Problem, Tree};

pub(super) struct Source {
    pub path: String,
    pub language: Language,
    /// Whether the file is audited. Ignored files, and those outside an audited subfolder, are read only for imports
    /// and aliases.
    pub is_audited: bool,
    pub role: Role,
    pub depth: Depth,
    scan: OnceLock<Result<Arc<FileScan>, Problem>>,
    header: OnceLock<Result<Arc<FileScan>, Problem>>,
}

impl Source {
    pub fn new(path: String, is_audited: bool, role: Role) -> Option<Self> {
        Some(Self {
            language: Language::of(&path)?,
            path,
            is_audited,
            role,
            depth: Depth::Hatches,
            scan: OnceLock::new(),
            header: OnceLock::new(),
        })
    }

    /// Returns the scan, if the file has been scanned.
    pub fn scanned(&self) -> Option<&FileScan> {
        self.scan.get()?.as_deref().ok()
    }

    pub fn is_javascript(&self) -> bool {
        self.language == Language::JavaScript
    }
}

pub(super) struct Sources<'a> {
    pub tree: &'a dyn Tree,
    pub scanner: &'a Scanner,
    pub all: Vec<Source>,
    /// The `(link, target)` pairs of files and folders that have two names.
    pub aliases: Vec<(String, String)>,
}

impl Sources<'_> {
    pub fn scan(&self, id: usize) -> &Result<Arc<FileScan>, Problem> {
        self.all[id].scan.get_or_init(|| self.scan_to(id, self.all[id].depth))
    }

    pub fn header(&self, id: usize) -> &Result<Arc<FileScan>, Problem> {
        self.all[id].header.get_or_init(|| self.scan_to(id, Depth::Header))
    }

    fn scan_to(&self, id: usize, depth: Depth) -> Result<Arc<FileScan>, Problem> {
        let Source { path, language, .. } = &self.all[id];
        self.scanner.scan(self.tree, path, *language, depth).map_err(|error| Problem::unreadable(path, &error))
    }

    pub fn scan_all(&self, is_wanted: impl Fn(usize, &Source) -> bool + Sync) {
        let wanted = self.all.par_iter().enumerate().with_max_len(4).filter(|(id, source)| is_wanted(*id, source));
        wanted.for_each(|(id, _)| _ = self.scan(id));
    }

    /// Lists the finished scans, each with its source's index.
    pub fn scans(&self) -> impl Iterator<Item = (usize, &FileScan)> + Clone {
        self.all.iter().enumerate().filter_map(|(id, source)| Some((id, source.scanned()?)))
    }
}
