//! A tree in which a path may continue into a zip archive, as paths in Yarn's cache do.

use std::io::{self, BufReader, Cursor, Read, Seek};
use std::sync::{Arc, Mutex};

use zip::ZipArchive;

use crate::support::{Memo, lock};
use crate::tree::{Disk, Entry, Kind, Problem, Tree, path};

const MAX_ARCHIVE_BYTES: u64 = 512 << 20;

trait Content: Read + Seek {}

impl<T: Read + Seek> Content for T {}

pub struct Archives<'a> {
    base: &'a dyn Tree,
    /// The sorted names of each archive's files.
    names: Memo<String, Arc<[String]>>,
    problems: Mutex<Vec<Problem>>,
}

impl<'a> Archives<'a> {
    pub fn over(base: &'a dyn Tree) -> Self {
        Self { base, names: Memo::default(), problems: Mutex::default() }
    }

    pub fn problems(&self) -> Vec<Problem> {
        lock(&self.problems).clone()
    }

    /// Splits a path into an archive and the path inside it.
    fn split<'p>(&self, target: &'p str) -> Option<(&'p str, &'p str)> {
        let mut ends = target.match_indices(".zip/").map(|(at, _)| at + ".zip".len());
        ends.find(|end| self.base.is_file(&target[..*end])).map(|end| (&target[..end], &target[end + 1..]))
    }

    fn open(&self, archive: &str) -> io::Result<ZipArchive<Box<dyn Content>>> {
        // On disk only the index and the wanted file are read. A compiler's archive has over 20 MB.
        let content: Box<dyn Content> = match self.base.content_id(archive) {
            Some(_) => Box::new(Cursor::new(self.base.read_up_to(archive, MAX_ARCHIVE_BYTES)?)),
            None => Box::new(BufReader::new(Disk::open(archive)?)),
        };
        Ok(ZipArchive::new(content)?)
    }

    fn names(&self, archive: &str) -> Arc<[String]> {
        self.names.get_or(archive, || {
            let opened = self.open(archive).inspect_err(|error| {
                let message = format!("skipped: {error}; delete the archive and run `yarn install`");
                lock(&self.problems).push(Problem::new(archive, None, message));
            });
            let mut names: Vec<String> =
                opened.iter().flat_map(ZipArchive::file_names).flatten().map(Into::into).collect();
            names.sort_unstable();
            names.into()
        })
    }
}

impl Tree for Archives<'_> {
    fn read_up_to(&self, path: &str, limit: u64) -> io::Result<Vec<u8>> {
        let Some((archive, name)) = self.split(path) else { return self.base.read_up_to(path, limit) };
        let mut bytes = Vec::new();
        self.open(archive)?.by_name(name)?.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > limit { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
    }

    fn list(&self, folder: &str) -> io::Result<Arc<[Entry]>> {
        let Some((archive, inner)) = self.split(folder) else { return self.base.list(folder) };
        let names = self.names(archive);
        let entry = |below: &str| match below.split_once('/') {
            Some((name, _)) => Entry { name: name.into(), kind: Kind::Folder },
            None => Entry { name: below.into(), kind: Kind::File },
        };
        let below = names.iter().filter_map(|name| path::below(inner, name)).filter(|below| !below.is_empty());
        let mut entries: Vec<Entry> = below.map(entry).collect();
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        entries.dedup_by(|a, b| a.name == b.name);
        Ok(entries.into())
    }

    fn kind(&self, path: &str) -> Option<Kind> {
        let Some((archive, inner)) = self.split(path) else { return self.base.kind(path) };
        let names = self.names(archive);
        if names.binary_search_by(|name| name.as_str().cmp(inner)).is_ok() {
            return Some(Kind::File);
        }
        names.iter().any(|name| path::contains(inner, name)).then_some(Kind::Folder)
    }

    fn real_path(&self, path: &str) -> Option<String> {
        let Some((archive, inner)) = self.split(path) else { return self.base.real_path(path) };
        self.kind(path).and_then(|_| Some(path::child(&self.base.real_path(archive)?, inner)))
    }

    fn is_from_current_install(&self, path: &str) -> bool {
        self.base.is_from_current_install(self.split(path).map_or(path, |(archive, _)| archive))
    }

    fn has_entry(&self, folder: &str, name: &str) -> bool {
        match self.split(folder) {
            Some(_) => self.kind(&path::child(folder, name)).is_some(),
            None => self.base.has_entry(folder, name),
        }
    }
}
