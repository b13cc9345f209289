//! A tree that replaces the contents of some files in another tree.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use super::{Entry, IgnoreRules, Kind, ObjectId, Tree};

pub struct Overlay<'a> {
    pub base: &'a dyn Tree,
    /// The new contents, keyed by the real path of a file in the base.
    pub files: &'a BTreeMap<String, Vec<u8>>,
}

impl Overlay<'_> {
    fn overlaid_content(&self, file: &str) -> Option<&Vec<u8>> {
        self.files.get(file).or_else(|| self.files.get(&self.base.real_path(file)?))
    }
}

impl Tree for Overlay<'_> {
    fn read_up_to(&self, path: &str, limit: u64) -> io::Result<Vec<u8>> {
        self.overlaid_content(path).map_or_else(|| self.base.read_up_to(path, limit), |bytes| Ok(bytes.clone()))
    }

    fn list(&self, folder: &str) -> io::Result<Arc<[Entry]>> {
        self.base.list(folder)
    }

    fn kind(&self, path: &str) -> Option<Kind> {
        self.base.kind(path)
    }

    fn real_path(&self, path: &str) -> Option<String> {
        self.base.real_path(path)
    }

    fn content_id(&self, path: &str) -> Option<ObjectId> {
        self.base.content_id(path).filter(|_| self.overlaid_content(path).is_none())
    }

    fn ignore_rules(&self, folder: &str) -> Option<IgnoreRules> {
        self.base.ignore_rules(folder)
    }

    fn is_from_current_install(&self, path: &str) -> bool {
        self.base.is_from_current_install(path)
    }

    fn is_checked_out(&self) -> bool {
        self.base.is_checked_out()
    }

    fn has_entry(&self, folder: &str, name: &str) -> bool {
        self.base.has_entry(folder, name)
    }
}

#[cfg(unix)]
#[test]
fn an_edit_is_seen_through_a_link_and_never_reaches_the_disk() {
    use super::path;

    let folder = tempfile::tempdir().unwrap();
    let root = path::from_os(&folder.path().canonicalize().unwrap()).unwrap();
    let [file, link] = ["a.ts", "b.ts"].map(|name| path::child(&root, name));
    std::fs::write(&file, "old").unwrap();
    std::os::unix::fs::symlink(&file, &link).unwrap();
    let (disk, files) = (super::Disk::default(), BTreeMap::from([(file.clone(), b"new".to_vec())]));
    assert_eq!(Overlay { base: &disk, files: &files }.read(&link).unwrap(), b"new");
    assert_eq!(disk.read(&file).unwrap(), b"old");
}
