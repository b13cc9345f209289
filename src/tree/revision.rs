//! Reads a commit or the index from git's objects, under the paths that the repository has on disk.

use std::io;
use std::sync::{Arc, Mutex};

use super::index::{self, IndexEntry};
use super::objects::Folder;
use super::{Disk, Entry, Kind, ObjectId, Objects, Tree, git, path, position};
use crate::support::{Memo, Result, lock};

const MAX_LINK_HOPS: usize = 40;

pub struct Revision<'a> {
    objects: &'a Objects,
    root: Option<Arc<Folder>>,
    disk: &'a Disk,
    is_head: bool,
    /// Whether to try the disk first. That is quicker when most files are unchanged.
    prefers_disk: bool,
    /// The submodules, keyed by folder.
    submodules: Memo<String, Submodule>,
    unread_submodules: Mutex<Vec<(String, ObjectId)>>,
}

enum Resolved {
    /// A file. It has the submodule's objects if it is in a submodule.
    Blob(ObjectId, Option<Arc<Objects>>),
    Folder(Arc<[Entry]>),
    /// A path in `node_modules` or outside the repository. Git does not have it, so it is read from the disk.
    Installed,
}

#[derive(Clone)]
enum Submodule {
    At(Arc<Objects>, Arc<Folder>),
    /// The submodule's repository exists, but lacks the commit.
    Unfetched,
    NoRepository,
}

/// The result of one lookup. `Err` holds the target of a link, which is the next path to try.
type Lookup = Option<std::result::Result<Resolved, String>>;

impl<'a> Revision<'a> {
    fn new(objects: &'a Objects, disk: &'a Disk, root: Option<Arc<Folder>>, is_head: bool) -> Self {
        let (submodules, unread_submodules) = Default::default();
        Self { objects, root, disk, is_head, prefers_disk: false, submodules, unread_submodules }
    }

    pub fn open(objects: &'a Objects, disk: &'a Disk, commit: ObjectId, is_head: bool) -> Result<Self> {
        objects.fetch_files_of(&[commit]);
        let root = objects.folder(commit);
        objects.verify()?;
        Ok(Self::new(objects, disk, root, is_head))
    }

    /// Opens the index, which is what is about to be committed.
    pub fn staged(objects: &'a Objects, disk: &'a Disk) -> Result<Self> {
        Ok(Self::of_entries(objects, disk, &index::staged(objects.top())?).prefer_disk())
    }

    /// Creates the empty revision that comes before the first commit.
    pub fn empty(objects: &'a Objects, disk: &'a Disk) -> Self {
        Self::of_entries(objects, disk, &[])
    }

    pub(super) fn of_entries(objects: &'a Objects, disk: &'a Disk, entries: &[IndexEntry]) -> Self {
        Self::new(objects, disk, Some(Arc::new(index::folder_of(entries, 0))), true)
    }

    /// Makes reads try the disk first. Use it for a revision that differs little from the working tree.
    pub fn prefer_disk(self) -> Self {
        Self { prefers_disk: true, ..self }
    }

    /// Lists the submodules that were needed and could not be read, each with its recorded commit.
    pub fn unread_submodules(&self) -> Vec<(String, ObjectId)> {
        lock(&self.unread_submodules).clone()
    }

    /// Resolves a path. If it followed a link, it also returns the real path.
    fn locate(&self, target: &str) -> Option<(Resolved, Option<String>)> {
        let mut followed: Option<String> = None;
        for _ in 0..MAX_LINK_HOPS {
            match self.descend(followed.as_deref().unwrap_or(target))? {
                Ok(resolved) => return Some((resolved, followed)),
                Err(redirected) => followed = Some(redirected),
            }
        }
        None
    }

    fn descend(&self, target: &str) -> Lookup {
        match path::below(self.objects.top(), target) {
            Some(rest) => self.descend_from(self.root.as_deref()?, None, rest, target),
            None => self.installed(target),
        }
    }

    /// Looks up `rest`, which is the part of `target` below `root`.
    fn descend_from(&self, root: &Folder, submodule: Option<&Arc<Objects>>, mut rest: &str, target: &str) -> Lookup {
        let (objects, mut folder) = (submodule.map_or(self.objects, |it| it), root);
        while !rest.is_empty() {
            let (name, deeper) = rest.split_once('/').unwrap_or((rest, ""));
            let Some(index) = position(&folder.entries, name) else {
                return if is_install(rest) { self.installed(target) } else { None };
            };
            let (id, here) = (folder.ids[index], &target[..target.len() - rest.len() + name.len()]);
            match folder.entries[index].kind {
                Kind::Folder => folder = objects.subfolder(folder, index)?,
                Kind::File if deeper.is_empty() => return Some(Ok(Resolved::Blob(id, submodule.cloned()))),
                Kind::Link => {
                    let written = String::from_utf8(objects.blob(id, 4096).ok()?).ok()?;
                    return Some(Err(path::join(&path::join(path::folder_of(here), &written), deeper)));
                }
                Kind::Submodule => {
                    return match self.submodules.get_or(here, || self.submodule(here, id)) {
                        Submodule::At(objects, root) => self.descend_from(&root, Some(&objects), deeper, target),
                        Submodule::Unfetched => None,
                        Submodule::NoRepository => self.installed(target),
                    };
                }
                _ => return None,
            }
            rest = deeper;
        }
        Some(Ok(Resolved::Folder(folder.entries.clone())))
    }

    fn submodule(&self, folder: &str, commit: ObjectId) -> Submodule {
        let repository = match self.disk.kind(&path::child(folder, ".git")) {
            Some(_) => Some(folder.to_owned()),
            // A submodule that is not checked out is missing from the working tree, so it must be missing here too.
            None if self.disk.list(folder).is_ok_and(|entries| entries.is_empty()) => None,
            None => self.kept_repository(folder),
        };
        let at_commit = |repository: &String| {
            git::stdout(repository, &["cat-file", "-e", &format!("{commit}^{{tree}}")]).ok()?;
            let objects = self.objects.submodule(repository);
            Some(Submodule::At(objects.clone(), objects.folder(commit)?))
        };
        repository.as_ref().and_then(at_commit).unwrap_or_else(|| {
            lock(&self.unread_submodules).push((folder.to_owned(), commit));
            if repository.is_some() { Submodule::Unfetched } else { Submodule::NoRepository }
        })
    }

    /// Finds the repository of a submodule that was later moved or removed. Git keeps it under the submodule's name.
    fn kept_repository(&self, folder: &str) -> Option<String> {
        let top = self.objects.top();
        let list = self.content_id(&path::child(top, ".gitmodules"))?.to_string();
        let paths =
            git::stdout(top, &["config", "-z", "--blob", &list, "--get-regexp", r"^submodule\..*\.path$"]).ok()?;
        let mut named = paths.split('\0').filter_map(|setting| setting.split_once('\n'));
        let (key, _) = named.find(|(_, resolved)| path::join(top, resolved) == folder)?;
        let modules = path::child(&git::own_folder(top), "modules");
        let kept = path::join(&modules, key.strip_prefix("submodule.")?.strip_suffix(".path")?);
        (path::contains(&modules, &kept) && self.disk.is_folder(&kept)).then_some(kept)
    }

    /// Resolves an installed path. A workspace package is a link back into the repository, so it is read at this
    /// revision.
    fn installed(&self, target: &str) -> Lookup {
        let mut existing = path::ancestors(target).filter_map(|above| Some((above, self.disk.real_path(above)?)));
        let (above, real_above) = existing.next()?;
        let real = path::join(&real_above, path::below(above, target)?);
        if real != target { Some(Err(real)) } else { (above == target).then_some(Ok(Resolved::Installed)) }
    }
}

/// Checks whether a package manager writes this path, in `node_modules` or for Plug'n'Play.
fn is_install(below: &str) -> bool {
    path::segments(below)
        .any(|name| matches!(name, "node_modules" | ".pnp.cjs" | ".pnp.js" | ".pnp.data.json" | ".yarn"))
}

impl Tree for Revision<'_> {
    fn read_up_to(&self, path: &str, limit: u64) -> io::Result<Vec<u8>> {
        match self.locate(path).ok_or(io::ErrorKind::NotFound)?.0 {
            Resolved::Blob(id, submodule) => {
                let on_disk = self.prefers_disk.then(|| self.disk.read_up_to(path, limit).ok()).flatten();
                let stored = || submodule.as_deref().unwrap_or(self.objects).blob(id, limit);
                on_disk.filter(|bytes| ObjectId::of_blob(bytes) == id).map_or_else(stored, Ok)
            }
            Resolved::Folder(_) => Err(io::ErrorKind::IsADirectory.into()),
            Resolved::Installed => self.disk.read_up_to(path, limit),
        }
    }

    fn list(&self, folder: &str) -> io::Result<Arc<[Entry]>> {
        match self.locate(folder).ok_or(io::ErrorKind::NotFound)?.0 {
            Resolved::Blob(..) => Err(io::ErrorKind::NotADirectory.into()),
            Resolved::Folder(entries) => Ok(entries),
            Resolved::Installed => self.disk.list(folder),
        }
    }

    fn kind(&self, path: &str) -> Option<Kind> {
        match self.locate(path)?.0 {
            Resolved::Blob(..) => Some(Kind::File),
            Resolved::Folder(_) => Some(Kind::Folder),
            Resolved::Installed => self.disk.kind(path),
        }
    }

    fn real_path(&self, path: &str) -> Option<String> {
        Some(self.locate(path)?.1.unwrap_or_else(|| path.to_owned()))
    }

    fn content_id(&self, path: &str) -> Option<ObjectId> {
        match self.locate(path)?.0 {
            Resolved::Blob(id, _) => Some(id),
            _ => None,
        }
    }

    /// Also looks on the disk, because git's listing lacks installed packages.
    fn has_entry(&self, folder: &str, name: &str) -> bool {
        let is_listed = self.list(folder).is_ok_and(|entries| position(&entries, name).is_some());
        is_listed || (is_install(name) && self.kind(&path::child(folder, name)).is_some())
    }

    fn is_checked_out(&self) -> bool {
        self.is_head
    }

    fn is_from_current_install(&self, path: &str) -> bool {
        matches!(self.locate(path), Some((Resolved::Installed, _)))
    }
}
