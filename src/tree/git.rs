//! Runs the user's `git`.

use std::io;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use super::path;
use crate::support::{Error, Result, log};

/// The nearest folder upwards that has a `.git`.
pub fn top_folder(folder: &str) -> Option<&str> {
    path::ancestors(folder).find(|ancestor| Path::new(ancestor).join(".git").exists())
}

pub fn command(folder: &str) -> Command {
    let mut git = Command::new("git");
    // A repository's config can name a file-system monitor to run, and an audit runs none of the project's code.
    git.args(["-C", folder, "-c", "core.fsmonitor=false", "--no-optional-locks"]);
    // Hooks export these relative to the top folder, where they would mislead a git started elsewhere.
    git.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    git.env("GIT_TERMINAL_PROMPT", "0").env("LC_ALL", "C").stdin(Stdio::null());
    git
}

pub fn run(folder: &str, arguments: &[&str]) -> Result<Output> {
    let mut git = command(folder);
    let _timed = log::command(git.args(arguments));
    git.output().map_err(cannot_start)
}

/// What git printed, or its complaint as an error.
pub fn stdout(folder: &str, arguments: &[&str]) -> Result<String> {
    let output = run(folder, arguments)?;
    if output.status.success() {
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    } else {
        Err(failure(&output))
    }
}

pub fn failure(output: &Output) -> Error {
    let complaint = String::from_utf8_lossy(&output.stderr);
    let cause = complaint.lines().next().map_or_else(|| output.status.to_string(), str::to_owned);
    Error::new(format!("git failed: {cause}"), "Check that `git status` and `git fsck` work in this folder.")
}

pub(super) fn cannot_start(error: io::Error) -> Error {
    Error::new(
        "cannot run git",
        "Install git and put it on PATH, or compare reports saved with `tsharden audit --format json`.",
    )
    .because(error)
}

/// Without a working git there is no index to consult, and the ignore patterns alone decide.
pub fn tracked_files(folder: &str, wanted: &dyn Fn(&str) -> bool) -> Vec<String> {
    let listed = stdout(folder, &["ls-files", "-z"]).unwrap_or_default();
    let files = listed.split_terminator('\0').filter(|file| wanted(path::name_of(file)));
    files.map(|file| path::child(folder, file)).collect()
}
