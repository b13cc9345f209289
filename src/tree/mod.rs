//! Reads audited files through one interface, whether they are on disk, in git's index or in a revision.
//!
//! Every path here is absolute and normalised, with forward slashes (see [`path`]).

mod disk;
pub mod git;
mod ignore_rules;
mod index;
pub mod lines;
mod objects;
mod overlay;
mod partial;
pub mod path;
mod revision;
mod sparse;
pub mod text;
mod walk;

use std::io::{self, Read};
use std::sync::Arc;

pub use disk::Disk;
pub use ignore_rules::IgnoreRules;
pub use objects::{ObjectId, Objects};
pub use overlay::Overlay;
pub use revision::Revision;
pub use sparse::Sparse;
pub use walk::{Listing, find, walk};

/// The size limit for sources and configs. A larger file is reported and not read.
pub const MAX_FILE_BYTES: u64 = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    Link,
    Submodule,
    /// A socket, a pipe or a device. Reading one could block forever.
    Special,
    /// An entry whose name is not Unicode. Paths here are strings, so it cannot be opened.
    NonUnicodeName,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: Box<str>,
    pub kind: Kind,
}

pub trait Tree: Sync {
    /// Reads a file. It fails with [`io::ErrorKind::FileTooLarge`] if the file has more than `limit` bytes.
    fn read_up_to(&self, path: &str, limit: u64) -> io::Result<Vec<u8>>;

    /// Lists a folder's entries, sorted by name. It does not follow links.
    fn list(&self, folder: &str) -> io::Result<Arc<[Entry]>>;

    /// Returns the kind of entry at a path. It follows links.
    fn kind(&self, path: &str) -> Option<Kind>;

    fn real_path(&self, path: &str) -> Option<String>;

    /// Returns git's id for a file's content, if that is known without reading the file.
    fn content_id(&self, _path: &str) -> Option<ObjectId> {
        None
    }

    /// Returns the ignore rules from above `folder`, or `None` if every file in this tree is tracked.
    fn ignore_rules(&self, _folder: &str) -> Option<IgnoreRules> {
        None
    }

    /// Checks whether a file comes from the install on disk, although this tree is a revision.
    fn is_from_current_install(&self, _path: &str) -> bool {
        false
    }

    /// Checks whether this tree is the one that is checked out, so that the install on disk was made for it.
    fn is_checked_out(&self) -> bool {
        true
    }

    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        self.read_up_to(path, MAX_FILE_BYTES)
    }

    /// Reads a file like [`Self::read`], but into a buffer that the caller can reuse.
    fn read_into(&self, path: &str, bytes: &mut Vec<u8>) -> io::Result<()> {
        *bytes = self.read(path)?;
        Ok(())
    }

    fn read_text(&self, path: &str) -> io::Result<String> {
        self.read(path).map(|bytes| text::decode(&bytes).into_owned())
    }

    fn is_file(&self, path: &str) -> bool {
        self.kind(path) == Some(Kind::File)
    }

    fn is_folder(&self, path: &str) -> bool {
        self.kind(path) == Some(Kind::Folder)
    }

    /// Lists the paths directly in `folder` whose names pass the test.
    fn entries_named(&self, folder: &str, test: &dyn Fn(&str) -> bool) -> Vec<String> {
        let entries = self.list(folder).unwrap_or_default();
        entries.iter().filter(|entry| test(&entry.name)).map(|entry| path::child(folder, &entry.name)).collect()
    }

    /// Checks whether `folder` has an entry of this name. It uses the cached listing.
    fn has_entry(&self, folder: &str, name: &str) -> bool {
        match self.list(folder) {
            Ok(entries) => position(&entries, name).is_some(),
            Err(_) => self.kind(&path::child(folder, name)).is_some(),
        }
    }
}

/// A warning for the user about one file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Problem {
    pub path: String,
    pub line: Option<u32>,
    pub message: String,
    /// Whether the problem may leave code out of the counts.
    pub loses_code: bool,
    /// Whether the problem is a missing config. The scorecard lists those in a section of their own.
    pub is_missing_config: bool,
}

impl Problem {
    pub fn new(path: &str, line: Option<u32>, message: impl Into<String>) -> Self {
        Self { path: path.to_owned(), line, message: message.into(), loses_code: false, is_missing_config: false }
    }

    pub fn unread(path: &str, message: impl Into<String>) -> Self {
        Self { loses_code: true, ..Self::new(path, None, message) }
    }

    pub fn unreadable(path: &str, error: &io::Error) -> Self {
        let next_step = match error.kind() {
            io::ErrorKind::FileTooLarge => "split it, or ignore it in tsharden.json",
            io::ErrorKind::NotFound => "run again when no other program is changing the files",
            _ => "check its permissions",
        };
        Self::unread(path, format!("not read: {}; {next_step}", crate::support::words::io_cause(error)))
    }
}

fn position(entries: &[Entry], name: &str) -> Option<usize> {
    entries.binary_search_by(|entry| (*entry.name).cmp(name)).ok()
}

/// The source of an [`io::ErrorKind::FileTooLarge`]. It keeps the file's first bytes, which tell a video from code.
#[derive(Debug)]
pub struct TooLarge {
    pub head: Vec<u8>,
    limit: u64,
}

impl std::fmt::Display for TooLarge {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "larger than the limit of {} MiB", self.limit >> 20)
    }
}

impl std::error::Error for TooLarge {}

fn too_large(content: impl Read, limit: u64) -> io::Error {
    let mut head = Vec::new();
    let _ = content.take(8_192).read_to_end(&mut head);
    io::Error::new(io::ErrorKind::FileTooLarge, TooLarge { head, limit })
}
