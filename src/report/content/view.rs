//! Formats paths and commands relative to the reader's folder.

use crate::support::words;
use crate::tree::{Problem, Tree, path};
use crate::tsconfig::ConfigLine;

/// The reader's folder and options, so that paths can be clicked and commands pasted.
pub struct View<'a> {
    pub tree: &'a dyn Tree,
    /// The folder that paths are shown from.
    pub folder: &'a str,
    /// The audited paths and `--project`, as a command would repeat them.
    pub targets: Vec<String>,
    /// The other options that a suggested command must repeat to get the same result.
    pub options: Vec<String>,
    pub revision: Option<&'a str>,
}

impl<'a> View<'a> {
    /// Builds a view for a reader who is in `folder` and gave no options.
    pub fn plain(tree: &'a dyn Tree, folder: &'a str) -> Self {
        Self { tree, folder, targets: Vec::new(), options: Vec::new(), revision: None }
    }

    pub fn path(&self, file: &str) -> String {
        path::relative(self.folder, file)
    }

    /// Returns the relative or the absolute path, whichever is shorter. Both are clickable in a terminal.
    pub fn short_path(&self, file: &str) -> String {
        let shown = path::shortest(self.folder, file);
        // GitHub Actions takes a line of a log that starts with `::` for a command.
        if shown.trim_start().starts_with("::") { format!("./{shown}") } else { shown }
    }

    /// Formats a path so that a command cannot mistake it for an option.
    pub fn argument(&self, file: &str) -> String {
        let shown = self.short_path(file);
        if shown.starts_with('-') { format!("./{shown}") } else { shown }
    }

    pub fn place(&self, place: &ConfigLine) -> String {
        self.at_line(&place.file, Some(place.line))
    }

    pub fn at_line(&self, file: &str, line: Option<u32>) -> String {
        line.map_or_else(|| self.short_path(file), |line| format!("{}:{line}", self.short_path(file)))
    }

    pub fn problem(&self, problem: &Problem) -> String {
        format!("{}: {}", self.at_line(&problem.path, problem.line), problem.message)
    }

    pub fn command(&self, name: &str, arguments: &[&str]) -> String {
        self.command_on(name, &self.targets, arguments)
    }

    pub fn command_on(&self, name: &str, targets: &[String], arguments: &[&str]) -> String {
        let revision = self.revision.filter(|_| name == "audit").into_iter().flat_map(|revision| ["--rev", revision]);
        let repeated = targets.iter().chain(&self.options).map(String::as_str).chain(revision);
        let all = ["tsharden", name].into_iter().chain(repeated).chain(arguments.iter().copied());
        all.map(words::shell_word).collect::<Vec<_>>().join(" ")
    }
}
