//! Replaces a file atomically.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// New content in a temporary file beside its target. Dropping it without [`Self::commit`] deletes the temporary file.
pub struct Staged {
    temporary: NamedTempFile,
    target: PathBuf,
}

impl Staged {
    /// Writes the temporary file. It follows a symbolic link, and keeps an existing file's permissions and owner.
    pub fn new(file: &Path, content: &[u8]) -> io::Result<Self> {
        let target = std::fs::canonicalize(file).unwrap_or_else(|_| file.to_owned());
        let existing = std::fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut temporary = tempfile::Builder::new().prefix(".tsharden-").make_in(folder, create)?;
        if let Some(metadata) = existing {
            // Only a privileged user can change a file's owner, so a failure is ignored.
            #[cfg(unix)]
            let _ = {
                use std::os::unix::fs::{MetadataExt, fchown};
                fchown(temporary.as_file(), Some(metadata.uid()), Some(metadata.gid()))
            };
            temporary.as_file().set_permissions(metadata.permissions())?;
        }
        temporary.as_file_mut().write_all(content)?;
        temporary.as_file().sync_data()?;
        Ok(Self { temporary, target })
    }

    pub fn commit(self) -> io::Result<()> {
        self.temporary.persist(&self.target).map(drop).map_err(|failure| failure.error)
    }
}
