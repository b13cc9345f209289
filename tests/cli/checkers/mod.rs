//! `plan` and `fix-config --free` with each real checker, and in each layout.

use std::path::PathBuf;

use crate::harness::in_checkout;

/// A path in the packages of tests/checkers.
pub fn installed(path: &str) -> PathBuf {
    let installed = in_checkout("tests/checkers/node_modules").join(path);
    assert!(installed.exists(), "{path} is not installed; run scripts/test");
    installed
}
