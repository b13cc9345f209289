//! Recognises and loads the saved reports that `diff`, `check` and `history` compare.

use super::target::{Target, absolute};
use crate::history::Snapshot;
use crate::report::json::saved;
use crate::support::Result;
use crate::tree::{Disk, Tree, path};
use crate::workspace::is_config_name;

/// Checks whether an argument names a saved report. A missing `.json` file counts, so that the error says it is
/// missing.
pub fn is_saved_report(disk: &Disk, here: &str, written: &str) -> bool {
    let opens_an_object = || {
        disk.read_up_to(&absolute(here, written), u64::MAX)
            .is_ok_and(|bytes| crate::tree::text::decode(&bytes).trim_start().starts_with('{'))
    };
    !is_config_name(path::name_of(written)) && (written.ends_with(".json") || opens_an_object())
}

pub fn read_report(disk: &Disk, target: &Target, written: &str) -> Result<Snapshot> {
    saved::read(disk, &absolute(&target.here, written), written, &target.request.scope.root)
        .map(|(snapshot, _)| snapshot)
}
