//! Runs the user's `git`.

mod config;

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Output, Stdio};

pub use config::{common_folder, config, own_folder};

use super::path;
use crate::support::{Error, Result, log};

/// Finds the nearest ancestor that has a `.git`, starting with `folder` itself.
pub fn top_folder(folder: &str) -> Option<&str> {
    path::ancestors(folder).find(|ancestor| Path::new(ancestor).join(".git").exists())
}

pub fn command(folder: &str) -> Command {
    let mut git = Command::new("git");
    // A repository's config can name a file-system monitor to run, and an audit runs none of the project's code.
    git.args(["-C", folder, "-c", "core.fsmonitor=false", "--no-optional-locks"]);
    // Hooks export these relative to the top folder, where they would mislead a git started elsewhere.
    git.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    // A removed submodule's repository still names its working folder, which git would fail to enter.
    if folder.contains("/modules/") && Path::new(folder).join("HEAD").is_file() {
        git.args(["--git-dir=.", "--work-tree=."]);
    }
    git.env("GIT_TERMINAL_PROMPT", "0").env("LC_ALL", "C").stdin(Stdio::null());
    git
}

pub fn run(folder: &str, arguments: &[&str]) -> Result<Output> {
    let mut git = command(folder);
    let _timed = log::command(git.args(arguments));
    git.output().map_err(cannot_start)
}

/// Runs git with `input` on stdin. The command must read all its input before it prints, or the two would deadlock.
pub(super) fn feed(folder: &str, arguments: &[&str], input: &str) -> Result<Output> {
    let mut git = command(folder);
    git.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let (_timed, mut process) = (log::command(&git), git.spawn().map_err(cannot_start)?);
    // If git stops reading, its exit code tells why.
    let _ = process.stdin.take().map(|mut pipe| pipe.write_all(input.as_bytes()));
    process.wait_with_output().map_err(cannot_start)
}

/// Runs git and returns its stdout. If git fails, the error has its message.
pub fn stdout(folder: &str, arguments: &[&str]) -> Result<String> {
    let output = run(folder, arguments)?;
    if output.status.success() {
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    } else {
        Err(failure(&output))
    }
}

pub fn failure(output: &Output) -> Error {
    let stderr_text = String::from_utf8_lossy(&output.stderr);
    let cause = stderr_text.lines().next().map_or_else(|| output.status.to_string(), str::to_owned);
    let next_step = match stderr_text.lines().map(str::trim).find(|line| line.starts_with("git config --global")) {
        Some(command) => format!("Another user owns it, as is usual in a container. If you trust it, run: {command}"),
        None => "Check that `git status` and `git fsck` work in this folder.".to_owned(),
    };
    Error::new(format!("git failed: {cause}"), next_step)
}

pub(super) fn cannot_start(error: io::Error) -> Error {
    Error::new(
        "cannot run git",
        "Install git and put it on PATH, or compare reports saved with `tsharden audit --format json`.",
    )
    .because(error)
}

/// Lists the tracked files whose names are `wanted`. The list is empty if git does not work. It is an error only if git
/// refuses the repository because another user owns it.
pub fn tracked_files(folder: &str, wanted: &dyn Fn(&str) -> bool) -> Result<Vec<String>> {
    let Ok(output) = run(folder, &["ls-files", "-z"]) else { return Ok(Vec::new()) };
    if !output.status.success() && String::from_utf8_lossy(&output.stderr).contains("safe.directory") {
        return Err(failure(&output));
    }
    let listed = String::from_utf8_lossy(&output.stdout);
    let files = listed.split_terminator('\0').filter(|file| wanted(path::name_of(file)));
    Ok(files.map(|file| path::child(folder, file)).collect())
}
