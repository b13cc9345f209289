//! What the commands that edit share: a patch on stdout or on the disk, and a summary on stderr.

use super::output::Output;
use super::target::Target;
use crate::edit::{self, Change};
use crate::report::content::{Delivery, View};
use crate::support::Result;
use crate::tree::path;

/// Prints the patch unless it is written, or a document stands in its place.
pub fn deliver(
    changes: &[Change],
    is_written: bool,
    is_printed: bool,
    target: &Target,
    view: &View,
    output: &Output,
) -> Result<Delivery> {
    // Neither git nor patch follows a path that leads up.
    let is_from_here = changes.iter().all(|change| path::contains(&target.here, &change.path));
    let folder = if is_from_here { &target.here } else { &target.request.scope.root };
    let diff = edit::diff(changes, folder);
    if is_written {
        edit::write(changes, |file| view.short_path(file))?;
    } else if is_printed {
        output.patch(&diff)?;
    }
    Ok(Delivery { diff, folder: folder.clone(), is_written })
}
