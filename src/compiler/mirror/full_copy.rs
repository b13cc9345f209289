//! A mirror for the user's own commands. They can write anywhere, so it holds copies of the installed packages too.

use std::path::Path;
use std::{fs, io};

use rayon::prelude::*;

use super::{Files, Mirror, Original, failure, link};
use crate::compiler::NotMeasured;
use crate::tree::path;

impl Mirror {
    /// Resets the mirror to the original with only these files changed. Only `node_modules` survives from an earlier
    /// command.
    pub(in crate::compiler) fn copy_afresh(&self, original: &Original, files: &Files) -> Result<(), NotMeasured> {
        for root in &original.roots {
            remove_all_but_packages(Path::new(&self.path(root))).map_err(|error| failure(root, &error))?;
            self.copy_tree(original, root, false)?;
        }
        original.link_surroundings(self);
        let write = |file: &str, bytes: &[u8]| {
            let permissions = fs::metadata(file)?.permissions();
            self.clear(file)?;
            original.write(self, file, bytes)?;
            fs::set_permissions(self.path(file), permissions)
        };
        files.iter().try_for_each(|(file, bytes)| write(file, bytes).map_err(|error| failure(file, &error)))
    }

    fn copy_tree(&self, original: &Original, folder: &str, is_installed: bool) -> Result<(), NotMeasured> {
        original.runner.check_signal()?;
        let entries = fs::create_dir_all(self.path(folder)).and_then(|()| fs::read_dir(folder));
        let entries: Vec<fs::DirEntry> = match entries {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Vec::new(),
            entries => entries.map_err(|error| failure(folder, &error))?.flatten().collect(),
        };
        entries.into_par_iter().try_for_each(|entry| {
            let (Ok(name), Ok(kind)) = (entry.file_name().into_string(), entry.file_type()) else { return Ok(()) };
            let (child, is_packages) = (path::child(folder, &name), name == "node_modules");
            let copy = self.path(&child);
            if name == ".git" || child == original.runner.scratch() || (is_packages && Path::new(&copy).exists()) {
                return Ok(());
            }
            let done = match original.workspace_source(&child).or_else(|| kind.is_symlink().then(|| target(&child))) {
                // A `node_modules` that is a link to elsewhere is copied like any other.
                Some(real) if is_packages && !original.holds(&real) => return self.copy_tree(original, &child, true),
                Some(real) if original.holds(&real) => link(Path::new(&self.path(&real)), Path::new(&copy)),
                Some(real) => link(Path::new(&real), Path::new(&copy)),
                None if kind.is_dir() => return self.copy_tree(original, &child, is_installed || is_packages),
                None if !kind.is_file() => Ok(()),
                None if is_installed => fs::copy(&child, &copy).map(drop),
                None => self.copy_own_file(original, &child),
            };
            done.or_else(|error| match error.kind() {
                io::ErrorKind::PermissionDenied | io::ErrorKind::NotFound => Ok(()),
                _ => Err(failure(&child, &error)),
            })
        })
    }

    /// Copies a file and keeps its modification time, because build tools compare the times of sources and outputs.
    fn copy_own_file(&self, original: &Original, file: &str) -> io::Result<()> {
        if super::fill::is_config(file) {
            original.write(self, file, &fs::read(file)?)?;
        } else {
            fs::copy(file, self.path(file))?;
        }
        fs::File::open(self.path(file))?.set_modified(fs::metadata(file)?.modified()?)
    }
}

/// Gives the real path that a link leads to, or the path that it names if nothing is there yet.
fn target(link: &str) -> String {
    let real = fs::canonicalize(link).or_else(|_| fs::read_link(link)).ok();
    path::join(path::folder_of(link), &real.and_then(|real| path::from_os(&real)).unwrap_or_default())
}

fn remove_all_but_packages(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let entry = entry?;
        match entry.file_type()?.is_dir() {
            _ if entry.file_name() == "node_modules" => {}
            true => remove_all_but_packages(&entry.path()).map(|()| _ = fs::remove_dir(entry.path()))?,
            false => fs::remove_file(entry.path()).or_else(|_| fs::remove_dir(entry.path()))?,
        }
    }
    Ok(())
}
