//! Writes changes to the disk: all of them, or none.

use std::io;
use std::path::Path;

use super::change::Change;
use crate::support::{Error, Result, Staged};

/// Writes all changes or none. Each file is written to a temporary file first, and a failed move undoes the earlier
/// ones.
pub fn write(changes: &[Change], show: impl Fn(&str) -> String) -> Result<()> {
    let failure = |failed: &Change, error: io::Error, left_changed: Vec<String>| {
        let state = match left_changed.as_slice() {
            [] => "No file was changed".to_owned(),
            files => format!("These were changed and could not be put back: {}", files.join(", ")),
        };
        Error::new(
            format!("cannot write {}", show(&failed.path)),
            format!("{state}. Fix that and run the command again."),
        )
        .because(error)
    };
    let stage = |change: &Change| {
        let staged = is_as_it_was(change).and_then(|()| Staged::new(Path::new(&change.path), &change.after));
        staged.map_err(|error| failure(change, error, Vec::new()))
    };
    let staged: Vec<Staged> = changes.iter().map(stage).collect::<Result<_>>()?;
    for (index, (change, file)) in changes.iter().zip(staged).enumerate() {
        if let Err(error) = is_as_it_was(change).and_then(|()| file.commit()) {
            let stuck = changes[..index].iter().filter(|done| undo(done).is_err());
            return Err(failure(change, error, stuck.map(|done| show(&done.path)).collect()));
        }
    }
    Ok(())
}

fn is_as_it_was(change: &Change) -> io::Result<()> {
    let is_same = std::fs::read(&change.path)? == change.before;
    if is_same { Ok(()) } else { Err(io::Error::other("it was changed while tsharden ran")) }
}

fn undo(change: &Change) -> io::Result<()> {
    Staged::new(Path::new(&change.path), &change.before)?.commit()
}

#[test]
fn a_failure_halfway_puts_the_earlier_files_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ts").to_str().unwrap().to_owned();
    std::fs::write(&path, "old").unwrap();
    // The second change finds the file as the first left it, as if someone had edited it meanwhile.
    let change = |after: &str| Change { path: path.clone(), before: "old".into(), after: after.into() };
    let error = write(&[change("one"), change("two")], str::to_owned).unwrap_err();
    assert!(
        error.chain().ends_with("changed while tsharden ran") && error.next_step.starts_with("No file was changed")
    );
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}
