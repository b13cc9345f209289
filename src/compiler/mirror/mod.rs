//! A copy of a tree outside the project, in which trials are laid and checkers run.
//!
//! A file's place in it is its whole real path below a prefix, so that paths which lead out of the repository still work.

mod fill;
mod pool;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};
use std::{fs, io};

pub(super) use fill::Original;
pub(super) use pool::Pool;

use super::NotMeasured;
use crate::support::{Memo, lock, log, words};
use crate::tree::path;

/// New contents by real path.
pub(super) type Files = BTreeMap<String, Arc<[u8]>>;

pub struct Mirror {
    prefix: String,
    filled: OnceLock<Result<(), NotMeasured>>,
    laid: Mutex<Files>,
    /// The folders in which a framework has generated its files, each with the edited inputs that it saw.
    prepared: Mutex<BTreeMap<String, Files>>,
    /// By package and installed file, the path that Plug'n'Play has for it here.
    pub(super) loaded_paths: Memo<(String, String), Result<String, NotMeasured>>,
}

impl Mirror {
    fn new(prefix: String) -> Self {
        let (filled, laid, prepared, loaded_paths) = Default::default();
        Self { prefix, filled, laid, prepared, loaded_paths }
    }

    pub(super) fn prefix(&self) -> &str {
        &self.prefix
    }

    pub fn path(&self, real: &str) -> String {
        let below = if cfg!(windows) { real.replacen(':', "", 1) } else { real.to_owned() };
        path::join(&self.prefix, below.trim_start_matches('/'))
    }

    /// The real path for one in the mirror. Any other stays as it is.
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

    /// Turns back every path of the mirror in a text.
    pub(super) fn real_text(&self, text: &str) -> String {
        let start = format!("{}/", self.prefix);
        let mut pieces = text.split(&start);
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces
            .fold(first, |all, rest| if cfg!(windows) { all + &rest.replacen('/', ":/", 1) } else { all + "/" + rest })
    }

    /// Makes it show the original with just these files changed.
    pub(super) fn lay(&self, original: &Original, files: &Files) -> Result<(), NotMeasured> {
        let fill = || {
            let _timed = log::step(|| format!("mirror {}", original.roots.join(" ")));
            original.fill(self)
        };
        self.filled.get_or_init(fill).clone()?;
        let mut laid = lock(&self.laid);
        for file in laid.keys().filter(|file| !files.contains_key(*file)).cloned().collect::<Vec<_>>() {
            self.clear(&file).and_then(|()| original.restore(self, &file)).map_err(|error| failure(&file, &error))?;
            laid.remove(&file);
        }
        for (file, bytes) in files {
            if laid.get(file) != Some(bytes) {
                laid.insert(file.clone(), bytes.clone());
                self.clear(file)
                    .and_then(|()| original.write(self, file, bytes))
                    .map_err(|error| failure(file, &error))?;
            }
        }
        Ok(())
    }

    /// Runs `generate` for a folder, unless that was done in this mirror with the inputs as they are now.
    pub(super) fn prepare(
        &self,
        folder: &str,
        is_input: fn(&str) -> bool,
        generate: impl FnOnce() -> Result<(), NotMeasured>,
    ) -> Result<(), NotMeasured> {
        let mut inputs = lock(&self.laid).clone();
        inputs.retain(|file, _| path::contains(folder, file) && is_input(file));
        let mut prepared = lock(&self.prepared);
        if prepared.get(folder) != Some(&inputs) {
            prepared.remove(folder);
            generate()?;
            prepared.insert(folder.to_owned(), inputs);
        }
        Ok(())
    }

    /// Makes room for a file, such that writing it cannot reach the project through a link.
    fn clear(&self, file: &str) -> io::Result<()> {
        self.own_folder(path::folder_of(file))?;
        fs::remove_file(self.path(file))
            .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
    }

    /// Makes a folder the mirror's own: each link on the way to it becomes a folder of links.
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

pub(super) fn failure(file: &str, error: &io::Error) -> NotMeasured {
    NotMeasured::NoMirror { file: file.to_owned(), cause: words::io_cause(error) }
}

#[cfg(unix)]
fn link(target: &std::path::Path, place: &std::path::Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, place)
}

/// Symbolic links take a privilege there, which junctions and copies do not.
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
