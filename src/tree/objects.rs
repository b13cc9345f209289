//! Reads a repository's objects through `git cat-file --batch`.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use sha1::{Digest, Sha1};

use super::{Entry, Kind, git, too_large};
use crate::support::{Error, Memo, Result, lock, log, words};

/// A SHA-1 or SHA-256 object name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectId {
    bytes: [u8; 32],
    length: u8,
}

impl ObjectId {
    fn new(raw: &[u8]) -> Option<Self> {
        let mut bytes = [0; 32];
        bytes.get_mut(..raw.len())?.copy_from_slice(raw);
        matches!(raw.len(), 20 | 32).then_some(Self { bytes, length: raw.len() as u8 })
    }

    pub fn parse(hex: &str) -> Option<Self> {
        let pairs = (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok());
        Self::new(&pairs.collect::<Option<Vec<u8>>>()?)
    }

    /// Computes the id that a SHA-1 repository gives to a file with this content.
    pub fn of_blob(content: &[u8]) -> Self {
        let digest = Sha1::new().chain_update(format!("blob {}\0", content.len())).chain_update(content).finalize();
        let mut bytes = [0; 32];
        bytes[..20].copy_from_slice(&digest);
        Self { bytes, length: 20 }
    }
}

impl fmt::Display for ObjectId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bytes[..usize::from(self.length)].iter().try_for_each(|byte| write!(formatter, "{byte:02x}"))
    }
}

/// A git tree object. Revisions share the folders that did not change.
pub(super) struct Folder {
    pub entries: Arc<[Entry]>,
    pub ids: Vec<ObjectId>,
    subfolders: Vec<OnceLock<Option<Arc<Folder>>>>,
}

impl Folder {
    /// Builds a folder from its entries. A subfolder that is not a git object is passed in whole, and its id is unused.
    pub fn new(mut all: Vec<(Entry, ObjectId, Option<Self>)>) -> Self {
        all.sort_by(|a, b| a.0.name.cmp(&b.0.name));
        let split = |(entry, id, subfolder): (Entry, ObjectId, Option<Self>)| {
            (entry, id, subfolder.map_or_else(OnceLock::new, |it| Some(Arc::new(it)).into()))
        };
        let (entries, ids, subfolders): (Vec<_>, _, _) = all.into_iter().map(split).collect();
        Self { entries: entries.into(), ids, subfolders }
    }
}

pub(super) fn kind_of(mode: &[u8], name: &[u8]) -> Kind {
    match mode {
        _ if std::str::from_utf8(name).is_err() => Kind::NonUnicodeName,
        b"40000" | b"040000" => Kind::Folder,
        b"120000" => Kind::Link,
        b"160000" => Kind::Submodule,
        _ => Kind::File,
    }
}

pub struct Objects {
    top: String,
    /// The submodules' objects, keyed by the folder in which git finds each repository.
    submodules: Mutex<FxHashMap<String, Arc<Objects>>>,
    /// The commits whose files have already been fetched into a partial clone.
    pub(super) fetched: Mutex<FxHashSet<ObjectId>>,
    idle_readers: Mutex<Vec<Reader>>,
    folders: Memo<ObjectId, Option<Arc<Folder>>>,
    failure: OnceLock<Error>,
}

impl Objects {
    pub fn new(top: &str) -> Self {
        let (submodules, fetched, idle_readers, folders, failure) = Default::default();
        Self { top: top.to_owned(), submodules, fetched, idle_readers, folders, failure }
    }

    pub(super) fn submodule(&self, folder: &str) -> Arc<Self> {
        lock(&self.submodules).entry(folder.to_owned()).or_insert_with(|| Arc::new(Self::new(folder))).clone()
    }

    pub fn top(&self) -> &str {
        &self.top
    }

    /// Fails if any read has failed. A result from that time may lack files, and must not be shown.
    pub fn verify(&self) -> Result<()> {
        lock(&self.submodules).values().try_for_each(|submodule| submodule.verify())?;
        self.failure.get().cloned().map_or(Ok(()), Err)
    }

    pub(super) fn blob(&self, id: ObjectId, limit: u64) -> io::Result<Vec<u8>> {
        self.request(&id.to_string(), limit)
    }

    /// Reads the tree that `id` names, or the root tree of a commit.
    pub(super) fn folder(&self, id: ObjectId) -> Option<Arc<Folder>> {
        self.folders.get_or(&id, || {
            let content = self.request(&format!("{id}^{{tree}}"), u64::MAX).ok()?;
            let parsed = parse_folder(&content, usize::from(id.length));
            if parsed.is_none() {
                self.fail(&id.to_string(), &io::Error::other("it is not a well-formed tree"));
            }
            parsed.map(Arc::new)
        })
    }

    pub(super) fn subfolder<'f>(&self, parent: &'f Folder, index: usize) -> Option<&'f Folder> {
        parent.subfolders[index].get_or_init(|| self.folder(parent.ids[index])).as_deref()
    }

    fn request(&self, name: &str, limit: u64) -> io::Result<Vec<u8>> {
        if self.failure.get().is_some() {
            return Err(io::Error::other("git has failed"));
        }
        let idle = lock(&self.idle_readers).pop();
        let mut reader = match idle {
            Some(reader) => reader,
            None => Reader::start(&self.top).map_err(|error| {
                let kind = error.kind();
                drop(self.failure.set(git::cannot_start(error)));
                kind
            })?,
        };
        let sent = reader.input.write_all(format!("{name}\n").as_bytes());
        let answer = sent.and_then(|()| read_answer(&mut reader.output, limit));
        match &answer {
            Ok(_) => lock(&self.idle_readers).push(reader),
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => {}
            Err(error) => self.fail(name, error),
        }
        answer
    }

    fn fail(&self, name: &str, error: &io::Error) {
        let _ = self.failure.set(Error::new(
            format!("git could not read object {name} in {}: {}", self.top, words::io_cause(error)),
            "Run `git fsck`. A shallow or partial clone needs `git fetch --unshallow` or `git fetch --refetch`.",
        ));
    }
}

struct Reader {
    process: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    _timed: log::Timed,
}

impl Reader {
    fn start(top: &str) -> io::Result<Self> {
        let mut command = git::command(top);
        command.args(["cat-file", "--batch"]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let (_timed, mut process) = (log::command(&command), command.spawn()?);
        let (input, output) = process.stdin.take().zip(process.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self { process, input, output: BufReader::with_capacity(1 << 16, output), _timed })
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Reads one answer, which has the form `<id> <type> <size>\n<content>\n`.
fn read_answer(output: &mut impl BufRead, limit: u64) -> io::Result<Vec<u8>> {
    let stopped = || io::Error::other("git stopped halfway");
    let mut header = String::new();
    output.by_ref().take(256).read_line(&mut header)?;
    let last_word = header.strip_suffix('\n').ok_or_else(stopped)?.rsplit(' ').next().unwrap_or_default();
    let size: u64 = last_word.parse().map_err(|_| io::Error::other("it is missing or damaged"))?;
    if size > limit {
        return Err(too_large(output.take(size), limit));
    }
    let mut content = Vec::with_capacity(size.min(super::MAX_FILE_BYTES) as usize + 1);
    output.take(size.saturating_add(1)).read_to_end(&mut content)?;
    if content.pop() == Some(b'\n') && content.len() as u64 == size { Ok(content) } else { Err(stopped()) }
}

/// Parses a tree object. Each entry has the form `<mode> <name>\0<raw id>`.
fn parse_folder(mut content: &[u8], id_length: usize) -> Option<Folder> {
    let mut parsed = Vec::new();
    while !content.is_empty() {
        let (head, rest) = content.split_at(memchr::memchr(0, content)?);
        let (mode, name) = head.split_at(memchr::memchr(b' ', head)?);
        let (id, rest) = rest[1..].split_at_checked(id_length)?;
        let entry = Entry { name: String::from_utf8_lossy(&name[1..]).into(), kind: kind_of(mode, name) };
        parsed.push((entry, ObjectId::new(id)?, None));
        content = rest;
    }
    Some(Folder::new(parsed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_a_blob_as_git_does() {
        assert_eq!(ObjectId::of_blob(b"").to_string(), "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391");
    }

    #[test]
    fn an_answer_cut_short_anywhere_is_an_error() {
        let whole = b"abc blob 4\na\nb\n\n";
        assert_eq!(read_answer(&mut &whole[..], 100).unwrap(), b"a\nb\n");
        for length in 0..whole.len() {
            assert!(read_answer(&mut &whole[..length], 100).is_err(), "cut at {length}");
        }
        assert!(read_answer(&mut &b"abc missing\n"[..], 100).is_err());
    }

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(1000))]

        #[test]
        fn garbled_output_never_gives_more_than_it_holds(
            text in crate::support::soup("abc¦ ¦blob¦missing¦0¦3¦+3¦18446744073709551615¦\n¦\0¦40000¦100644¦é¦0123456789¦..¦/", 12),
        ) {
            if let Ok(content) = read_answer(&mut text.as_bytes(), u64::MAX) {
                assert!(text.contains(&format!("{}\n{}\n", content.len(), String::from_utf8_lossy(&content))));
            }
            if let Some(folder) = parse_folder(text.as_bytes(), 20) {
                assert!(folder.entries.len() == folder.ids.len() && folder.ids.len() * 22 <= text.len());
            }
        }
    }
}
