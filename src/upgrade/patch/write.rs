//! Puts a patch on the disk.

use std::io;
use std::path::Path;

use super::Change;
use crate::support::{Error, Result, Staged, words};

/// Every file is written beside its place before any is moved into it, so most failures change nothing.
pub fn write(changes: &[Change], show: impl Fn(&str) -> String) -> Result<()> {
    let failure = |failed: usize, written: usize, error: io::Error| {
        let names = |changes: &[Change]| changes.iter().map(|change| show(&change.path)).collect::<Vec<_>>().join(", ");
        let (changed, unchanged) = changes.split_at(written);
        let state = match written {
            0 => "No file was changed".to_owned(),
            _ => format!("Changed: {}. Not changed: {}", names(changed), names(unchanged)),
        };
        let cause = format!("cannot write {}: {}", show(&changes[failed].path), words::io_cause(&error));
        Error::new(cause, format!("{state}. Mend that and run the command again."))
    };
    let stage = |(index, change): (usize, &Change)| {
        let staged = match std::fs::read(&change.path) {
            Ok(now) if now == change.before => Staged::new(Path::new(&change.path), &change.after),
            Ok(_) => Err(io::Error::other("it was changed while tsharden ran")),
            Err(error) => Err(error),
        };
        staged.map_err(|error| failure(index, 0, error))
    };
    let staged: Vec<Staged> = changes.iter().enumerate().map(stage).collect::<Result<_>>()?;
    staged
        .into_iter()
        .enumerate()
        .try_for_each(|(index, file)| file.commit().map_err(|error| failure(index, index, error)))
}
