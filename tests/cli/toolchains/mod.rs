//! Finding the compiler and the bases, with each package manager and with none.

mod deno;
mod expected;
mod frameworks;
mod second_config;
mod versions;
mod yarn;

use std::path::PathBuf;

use serde_json::Value;

use crate::harness::in_checkout;

/// A path among the packages that scripts/install-checkers installs.
fn installed(path: &str) -> PathBuf {
    let found = in_checkout("tests/checkers/node_modules").join(path);
    assert!(found.exists(), "{path} is not installed; run scripts/test");
    found
}

/// The value of a flag in the project that owns `file`. `None` if none does.
fn flag_of(report: &Value, file: &str, flag: &str) -> Option<bool> {
    let entry = |list: &str, path: &Value| report[list].as_array().unwrap().iter().find(|it| it["path"] == *path);
    entry("projects", &entry("files", &file.into()).unwrap()["project"]).map(|it| it["options"][flag]["value"] == true)
}
