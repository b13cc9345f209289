//! One commit, read from git's objects and laid over the repository's place on disk.

use std::io;
use std::sync::Arc;

use super::objects::Folder;
use super::{Disk, Entry, Kind, ObjectId, Objects, Tree, path, position};
use crate::support::Result;

const MAX_LINK_HOPS: usize = 40;

pub struct Revision<'a> {
    objects: &'a Objects,
    root: Option<Arc<Folder>>,
    disk: &'a Disk,
    is_head: bool,
}

enum Place<'a> {
    Blob(ObjectId),
    Folder(&'a Folder),
    /// In `node_modules`, in a submodule or outside the repository, where git holds nothing.
    Installed,
}

impl<'a> Revision<'a> {
    pub fn open(objects: &'a Objects, disk: &'a Disk, commit: ObjectId, is_head: bool) -> Result<Self> {
        let root = objects.folder(commit);
        objects.verify()?;
        Ok(Self { objects, root, disk, is_head })
    }

    /// Where a path leads, and its real path if links were followed.
    fn locate(&self, target: &str) -> Option<(Place<'_>, Option<String>)> {
        let mut followed: Option<String> = None;
        for _ in 0..MAX_LINK_HOPS {
            match self.descend(followed.as_deref().unwrap_or(target))? {
                Ok(place) => return Some((place, followed)),
                Err(redirected) => followed = Some(redirected),
            }
        }
        None
    }

    /// Goes down to the place, or as far as the first link, and then gives the path to try instead.
    fn descend(&self, target: &str) -> Option<std::result::Result<Place<'_>, String>> {
        let Some(mut rest) = path::below(self.objects.top(), target) else { return self.installed(target) };
        let mut folder = self.root.as_deref()?;
        while !rest.is_empty() {
            let (name, deeper) = rest.split_once('/').unwrap_or((rest, ""));
            let Some(index) = position(&folder.entries, name) else {
                return if is_install(rest) { self.installed(target) } else { None };
            };
            match folder.entries[index].kind {
                Kind::Folder => folder = self.objects.subfolder(folder, index)?,
                Kind::File if deeper.is_empty() => return Some(Ok(Place::Blob(folder.ids[index]))),
                Kind::Link => {
                    let written = String::from_utf8(self.objects.blob(folder.ids[index], 4096).ok()?).ok()?;
                    let link_folder = path::folder_of(&target[..target.len() - rest.len() + name.len()]);
                    return Some(Err(path::join(&path::join(link_folder, &written), deeper)));
                }
                Kind::Submodule => return self.installed(target),
                _ => return None,
            }
            rest = deeper;
        }
        Some(Ok(Place::Folder(folder)))
    }

    /// An installed workspace package is a link back into the repository, which must be read at this revision.
    fn installed(&self, target: &str) -> Option<std::result::Result<Place<'_>, String>> {
        let mut existing = path::ancestors(target).filter_map(|above| Some((above, self.disk.real_path(above)?)));
        let (above, real_above) = existing.next()?;
        let real = path::join(&real_above, path::below(above, target)?);
        if real != target { Some(Err(real)) } else { (above == target).then_some(Ok(Place::Installed)) }
    }
}

/// What a package manager writes, with `node_modules` or with Plug'n'Play.
fn is_install(below: &str) -> bool {
    path::segments(below)
        .any(|name| matches!(name, "node_modules" | ".pnp.cjs" | ".pnp.js" | ".pnp.data.json" | ".yarn"))
}

impl Tree for Revision<'_> {
    fn read_up_to(&self, path: &str, limit: u64) -> io::Result<Vec<u8>> {
        match self.locate(path).ok_or(io::ErrorKind::NotFound)?.0 {
            Place::Blob(id) => self.objects.blob(id, limit),
            Place::Folder(_) => Err(io::ErrorKind::IsADirectory.into()),
            Place::Installed => self.disk.read_up_to(path, limit),
        }
    }

    fn list(&self, folder: &str) -> io::Result<Arc<[Entry]>> {
        match self.locate(folder).ok_or(io::ErrorKind::NotFound)?.0 {
            Place::Blob(_) => Err(io::ErrorKind::NotADirectory.into()),
            Place::Folder(found) => Ok(found.entries.clone()),
            Place::Installed => self.disk.list(folder),
        }
    }

    fn kind(&self, path: &str) -> Option<Kind> {
        match self.locate(path)?.0 {
            Place::Blob(_) => Some(Kind::File),
            Place::Folder(_) => Some(Kind::Folder),
            Place::Installed => self.disk.kind(path),
        }
    }

    fn real_path(&self, path: &str) -> Option<String> {
        Some(self.locate(path)?.1.unwrap_or_else(|| path.to_owned()))
    }

    fn content_id(&self, path: &str) -> Option<ObjectId> {
        match self.locate(path)?.0 {
            Place::Blob(id) => Some(id),
            _ => None,
        }
    }

    /// Git's listing lacks today's install.
    fn has_entry(&self, folder: &str, name: &str) -> bool {
        let is_listed = self.list(folder).is_ok_and(|entries| position(&entries, name).is_some());
        is_listed || (is_install(name) && self.kind(&path::child(folder, name)).is_some())
    }

    fn is_checked_out(&self) -> bool {
        self.is_head
    }

    fn is_borrowed(&self, path: &str) -> bool {
        matches!(self.locate(path), Some((Place::Installed, _)))
    }
}
