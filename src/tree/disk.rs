//! The working tree.

use std::fs;
use std::io::{self, Read};
use std::sync::Arc;

use super::{Entry, IgnoreRules, Kind, Tree, path, too_large};
use crate::support::Memo;

/// Listings are cached, so a `Disk` shows each folder as it first saw it.
#[derive(Default)]
pub struct Disk {
    listings: Memo<String, Result<Arc<[Entry]>, io::ErrorKind>>,
}

impl Tree for Disk {
    fn read_up_to(&self, path: &str, limit: u64) -> io::Result<Vec<u8>> {
        let file = open_without_blocking(path)?;
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("not a regular file"));
        }
        if metadata.len() > limit {
            return Err(too_large(file, limit));
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
        file.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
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

/// Opening a named pipe would otherwise wait for a writer.
fn open_without_blocking(path: &str) -> io::Result<fs::File> {
    let mut options = fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
    options.read(true).open(path)
}

fn read_folder(folder: &str) -> io::Result<Arc<[Entry]>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        entries.push(match entry.file_name().into_string() {
            Ok(name) => Entry { name: name.into(), kind: entry.file_type().map_or(Kind::File, kind_of) },
            Err(name) => Entry { name: name.to_string_lossy().into(), kind: Kind::Misnamed },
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
