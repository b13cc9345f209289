//! Reads files from the working tree.

use std::fs;
use std::io::{self, Read};
use std::sync::Arc;

use super::{Entry, IgnoreRules, Kind, MAX_FILE_BYTES, Tree, path, too_large};
use crate::support::Memo;

/// The file system as a [`Tree`]. Listings are cached, so it shows each folder as it was when first read.
#[derive(Default)]
pub struct Disk {
    listings: Memo<String, Result<Arc<[Entry]>, io::ErrorKind>>,
}

impl Disk {
    /// Opens a file without blocking, because opening a named pipe would wait for a writer.
    pub fn open(path: &str) -> io::Result<fs::File> {
        let mut options = fs::OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
        options.read(true).open(path)
    }

    /// Checks whether the file system under `folder` ignores case, as is usual on Windows and macOS. It looks up an
    /// existing name in upper case. The answer holds for revisions too, since they would be checked out there.
    pub fn ignores_case(folder: &str) -> bool {
        let nearest = path::ancestors(folder).find_map(|above| Some((above, read_folder(above).ok()?)));
        let Some((folder, entries)) = nearest else { return false };
        let mut uppercased = entries.iter().map(|entry| entry.name.to_ascii_uppercase());
        let unlisted = uppercased.find(|name| super::position(&entries, name).is_none());
        unlisted.is_some_and(|name| fs::symlink_metadata(path::child(folder, &name)).is_ok())
    }
}

impl Tree for Disk {
    fn read_up_to(&self, path: &str, limit: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        read_file(path, limit, &mut bytes).map(|()| bytes)
    }

    fn read_into(&self, path: &str, bytes: &mut Vec<u8>) -> io::Result<()> {
        read_file(path, MAX_FILE_BYTES, bytes)
    }

    fn list(&self, folder: &str) -> io::Result<Arc<[Entry]>> {
        Ok(self.listings.get_or(folder, || read_folder(folder).map_err(|error| error.kind()))?)
    }

    fn kind(&self, path: &str) -> Option<Kind> {
        fs::metadata(path).ok().map(|metadata| kind_of(metadata.file_type()))
    }

    fn real_path(&self, path: &str) -> Option<String> {
        path::from_os(&fs::canonicalize(path).ok()?)
    }

    fn ignore_rules(&self, folder: &str) -> Option<IgnoreRules> {
        Some(IgnoreRules::above(self, folder))
    }
}

fn read_file(path: &str, limit: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
    let file = Disk::open(path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("not a regular file"));
    }
    if metadata.len() > limit {
        return Err(too_large(file, limit));
    }
    bytes.clear();
    bytes.reserve(metadata.len() as usize + 1);
    // Stopping at the known size saves one read. Some file systems report a size of 0 for every file.
    file.take(if metadata.len() == 0 { limit } else { metadata.len() }).read_to_end(bytes).map(drop)
}

fn read_folder(folder: &str) -> io::Result<Arc<[Entry]>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        entries.push(match entry.file_name().into_string() {
            Ok(name) => Entry { name: name.into(), kind: entry.file_type().map_or(Kind::File, kind_of) },
            Err(name) => Entry { name: name.to_string_lossy().into(), kind: Kind::NonUnicodeName },
        });
    }
    entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
    Ok(entries.into())
}

fn kind_of(file_type: fs::FileType) -> Kind {
    match file_type {
        _ if file_type.is_file() => Kind::File,
        _ if file_type.is_dir() => Kind::Folder,
        _ if file_type.is_symlink() => Kind::Link,
        _ => Kind::Special,
    }
}
