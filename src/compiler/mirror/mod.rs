//! A copy of a tree outside the project, to which trials are applied and in which checkers run.
//!
//! A file's path in the mirror is a prefix plus its full real path, so paths that leave the repository still work.

mod fill;
mod full_copy;
mod pool;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};
use std::{fs, io};

pub(super) use fill::Original;
pub(super) use pool::{Lease, Pool};

use super::NotMeasured;
use super::worker::Worker;
use crate::support::{Memo, lock, log, words};
use crate::tree::{path, text};

/// New contents by real path.
pub(super) type Files = BTreeMap<String, Arc<[u8]>>;

type Prepared = (Files, Result<(), NotMeasured>);

/// The files that a worker must read again. `api/protocol.mjs` describes the format.
#[derive(serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Changes {
    files: std::collections::BTreeSet<String>,
    has_new_layout: bool,
}

pub struct Mirror {
    prefix: String,
    filled: OnceLock<Result<(), NotMeasured>>,
    /// The files that differ from the original.
    overlay: Mutex<Files>,
    /// Every file that was written since the mirror was filled, each with whether it was added or removed.
    changes: Mutex<Vec<(String, bool)>>,
    /// Each generator that has run, by its name and folder, with the edited inputs that it saw and how it ended.
    prepared: Mutex<BTreeMap<(&'static str, String), Prepared>>,
    /// The workers that read this mirror, by the folder of their `typescript` package.
    pub(super) workers: Mutex<BTreeMap<String, Worker>>,
    /// The path that Plug'n'Play has in this mirror for each package and installed file.
    pub(super) loaded_paths: Memo<(String, String), Result<String, NotMeasured>>,
}

impl Mirror {
    pub(super) fn new(prefix: String) -> Self {
        let (filled, overlay, changes, prepared, workers, loaded_paths) = Default::default();
        Self { prefix, filled, overlay, changes, prepared, workers, loaded_paths }
    }

    pub(super) fn prefix(&self) -> &str {
        &self.prefix
    }

    pub fn path(&self, real: &str) -> String {
        let below = if cfg!(windows) { real.replacen(':', "", 1) } else { real.to_owned() };
        path::join(&self.prefix, below.trim_start_matches('/'))
    }

    /// Converts a path in the mirror to the real path. Any other path is returned unchanged.
    pub fn real(&self, mirrored: &str) -> String {
        // Where names ignore case, a compiler may print them in lower case.
        let parts = mirrored.split_at_checked(self.prefix.len());
        let inside = parts.filter(|(start, _)| start.eq_ignore_ascii_case(&self.prefix));
        match inside.and_then(|(start, _)| path::below(start, mirrored)) {
            Some(below) if cfg!(windows) => below.replacen('/', ":/", 1),
            Some(below) => format!("/{below}"),
            None => mirrored.to_owned(),
        }
    }

    /// Converts every path of the mirror in a text to the real path.
    pub(super) fn real_text(&self, text: &str) -> String {
        let start = format!("{}/", self.prefix);
        let mut pieces = text.split(&start);
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces
            .fold(first, |all, rest| if cfg!(windows) { all + &rest.replacen('/', ":/", 1) } else { all + "/" + rest })
    }

    /// Resets the mirror to the original with only these files changed.
    pub(super) fn apply(&self, original: &Original, files: &Files) -> Result<(), NotMeasured> {
        let fill = || {
            let _timed = log::step(|| format!("mirror {}", original.roots.join(" ")));
            original.fill(self)
        };
        self.filled.get_or_init(fill).clone()?;
        let mut overlay = lock(&self.overlay);
        for file in overlay.keys().filter(|file| !files.contains_key(*file)).cloned().collect::<Vec<_>>() {
            self.replace(&file, || original.restore(self, &file))?;
            overlay.remove(&file);
        }
        for (file, bytes) in files {
            if overlay.get(file) != Some(bytes) {
                overlay.insert(file.clone(), bytes.clone());
                self.replace(file, || original.write(self, file, bytes))?;
            }
        }
        Ok(())
    }

    fn replace(&self, file: &str, write: impl FnOnce() -> io::Result<()>) -> Result<(), NotMeasured> {
        let exists = || fs::exists(self.path(file)).unwrap_or(false);
        let existed = exists();
        let written = self.clear(file).and_then(|()| write());
        lock(&self.changes).push((self.path(file), existed != exists()));
        written.map_err(|error| failure(file, &error))
    }

    /// Adds one of tsharden's own files permanently, unless it already exists.
    pub(super) fn add(&self, file: &str, bytes: &[u8]) -> Result<(), NotMeasured> {
        if fs::exists(self.path(file)).unwrap_or(false) {
            return Ok(());
        }
        self.clear(file).and_then(|()| fs::write(self.path(file), bytes)).map_err(|error| failure(file, &error))
    }

    /// Reads a file that a tool may have rewritten, and makes sure that the next trial does not inherit the change.
    pub(super) fn take_over(&self, file: &str) -> Option<Vec<u8>> {
        let bytes = fs::read(self.path(file)).ok()?;
        lock(&self.overlay).insert(file.to_owned(), bytes.as_slice().into());
        lock(&self.changes).push((self.path(file), false));
        Some(bytes)
    }

    pub(super) fn change_count(&self) -> usize {
        lock(&self.changes).len()
    }

    pub(super) fn changes_since(&self, count: usize) -> Changes {
        let changes = &lock(&self.changes)[count..];
        Changes {
            files: changes.iter().map(|(file, _)| file.clone()).collect(),
            has_new_layout: changes.iter().any(|(_, is_added_or_removed)| *is_added_or_removed),
        }
    }

    /// Runs a generator for a folder, unless that was done in this mirror with the inputs as they are now.
    pub(super) fn prepare(
        &self,
        name: &'static str,
        folder: &str,
        is_input: fn(&str) -> bool,
        generate: impl FnOnce() -> Result<(), NotMeasured>,
    ) -> Result<(), NotMeasured> {
        let mut inputs = lock(&self.overlay).clone();
        inputs.retain(|file, _| path::contains(folder, file) && is_input(file));
        let (mut prepared, key) = (lock(&self.prepared), (name, folder.to_owned()));
        if prepared.get(&key).is_none_or(|(known, _)| *known != inputs) {
            // Nothing tells a worker which files the generator writes.
            lock(&self.workers).clear();
            prepared.insert(key.clone(), (inputs, generate()));
        }
        prepared[&key].1.clone()
    }

    /// Prepares a file's path, so that writing it cannot change the project through a link.
    fn clear(&self, file: &str) -> io::Result<()> {
        self.own_folder(path::folder_of(file))?;
        fs::remove_file(self.path(file))
            .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
    }

    /// Makes a folder safe to write to. Each link on the path to it becomes a real folder of links.
    pub(super) fn own_folder(&self, folder: &str) -> io::Result<()> {
        for step in path::ancestors(folder).collect::<Vec<_>>().into_iter().rev() {
            let place = self.path(step);
            match fs::symlink_metadata(&place) {
                Ok(found) if found.is_symlink() => {
                    let Ok(target) = fs::canonicalize(&place) else {
                        fs::remove_file(&place).and_then(|()| fs::create_dir(&place))?;
                        continue;
                    };
                    if path::from_os(&target).is_some_and(|target| path::contains(&self.prefix, &target)) {
                        continue;
                    }
                    fs::remove_file(&place).or_else(|_| fs::remove_dir(&place))?;
                    fs::create_dir(&place)?;
                    for entry in fs::read_dir(target)? {
                        let entry = entry?;
                        link(&entry.path(), &std::path::Path::new(&place).join(entry.file_name()))?;
                    }
                }
                Ok(_) => {}
                Err(_) => fs::create_dir_all(&place)?,
            }
        }
        Ok(())
    }
}

/// Reads the `wanted` files that a compiler wrote to a folder, by their paths below it, and removes the folder.
pub(super) fn take_output(folder: &str, wanted: impl Fn(&str) -> bool) -> BTreeMap<String, String> {
    let (mut texts, mut pending) = (BTreeMap::new(), vec![String::new()]);
    while let Some(current) = pending.pop() {
        for entry in fs::read_dir(path::join(folder, &current)).into_iter().flatten().flatten() {
            let below = path::child(&current, &entry.file_name().to_string_lossy());
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                pending.push(below);
            } else if wanted(&below)
                && let Ok(bytes) = fs::read(entry.path())
            {
                texts.insert(below, text::decode(&bytes).into_owned());
            }
        }
    }
    let _ = fs::remove_dir_all(folder);
    texts
}

pub(super) fn failure(file: &str, error: &io::Error) -> NotMeasured {
    NotMeasured::NoMirror { file: file.to_owned(), cause: words::io_cause(error) }
}

#[cfg(unix)]
fn link(target: &std::path::Path, place: &std::path::Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, place)
}

/// Links without a symbolic link, which needs a privilege on Windows. Junctions and copies do not.
#[cfg(windows)]
fn link(target: &std::path::Path, place: &std::path::Path) -> io::Result<()> {
    if target.is_file() {
        return std::os::windows::fs::symlink_file(target, place).or_else(|_| fs::copy(target, place).map(drop));
    }
    junction::create(target, place)
}

#[cfg(unix)]
#[test]
fn a_path_is_the_mirrors_in_any_case() {
    let mirror = Mirror::new("/Temp/tsharden-Xy/1.mirror".to_owned());
    assert_eq!(mirror.real(&mirror.path("/Code/App.ts")), "/Code/App.ts");
    assert_eq!(mirror.real("/temp/tsharden-xy/1.mirror/code/app.ts"), "/code/app.ts");
    assert_eq!(mirror.real("/Temp/tsharden-Xy/1.mirrors/a.ts"), "/Temp/tsharden-Xy/1.mirrors/a.ts");
}
