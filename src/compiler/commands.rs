//! Runs programs other than checkers on a mirror: the project's formatters and linters, and the user's own commands.

use std::collections::BTreeMap;
use std::process::Command;

use super::executable::Executable;
use super::mirror::{Files, Original};
use super::process::Finished;
use super::session::Session;
use super::{Checks, Mirror, NotMeasured, Trial};
use crate::support::lock;
use crate::tree::path;
use crate::tsconfig::Manifest;

/// A parent process may have pointed these at the real project.
const PROJECT_VARIABLES: &str =
    "INIT_CWD PROJECT_CWD npm_config_local_prefix npm_package_json GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE";
/// Windows allows a command line 32,767 characters.
const MOST_ARGUMENT_BYTES: usize = if cfg!(windows) { 24_000 } else { 100_000 };

/// A run of an installed package's command on some files.
pub struct ToolRun<'a> {
    pub package: &'a Manifest,
    pub arguments: &'a [&'a str],
    pub folder: &'a str,
    pub files: &'a [&'a str],
    /// A config of those files. It says how Node finds the packages.
    pub config: &'a str,
    /// Whether the tool needs the declarations upstream, and the types that a framework generates.
    pub reads_types: bool,
}

pub struct ToolOutput {
    /// Many files take several processes. Their output has real paths.
    pub runs: Vec<Finished>,
    /// The files as the tool left them.
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Checks<'_> {
    pub fn run_tool(&self, edits: &BTreeMap<String, Vec<u8>>, tool: &ToolRun) -> Result<ToolOutput, NotMeasured> {
        let at = self.graph.find(tool.config).ok_or(NotMeasured::NoFiles)?;
        let (name, program) = Executable::of_package(tool.package, self.tools.installed).ok_or_else(|| {
            NotMeasured::CannotRun { program: tool.package.path(), cause: "it has no command".to_owned() }
        })?;
        let trial = Trial { edits: edits.clone(), ..Trial::default() };
        let mut session = Session::new(self, &trial);
        if tool.reads_types {
            session.build_upstream(at);
        }
        let lease = session.lease(at, usize::MAX, None, false)?;
        let job = session.job(&lease.mirror, at, self.checker(tool.config)?);
        if tool.reads_types {
            job.checker.generate(&job)?;
        }
        let longest = tool.files.iter().map(|file| file.len() + 3).max().unwrap_or(1);
        let run = |files: &[&str]| {
            let mut command = job.start(&program, job.node()?)?;
            command.current_dir(lease.mirror.path(tool.folder)).args(tool.arguments);
            command.args(files.iter().map(|file| format!("./{}", path::relative(tool.folder, file))));
            let label = format!("{name} on {}", crate::support::words::count(files.len(), "file"));
            let finished = self.tools.runner.in_turn(&label, || self.tools.runner.run(command))?;
            Ok(with_real_paths(&lease.mirror, finished))
        };
        let runs = tool.files.chunks(MOST_ARGUMENT_BYTES / longest + 1).map(run).collect::<Result<_, _>>();
        let files = tool.files.iter().filter_map(|file| Some(((*file).to_owned(), lease.mirror.take_over(file)?)));
        Ok(ToolOutput { files: files.collect(), runs: runs? })
    }

    /// Runs a shell command in a full copy of the repository that has these edits.
    pub fn run_command(
        &self,
        edits: &BTreeMap<String, Vec<u8>>,
        line: &str,
        folder: &str,
    ) -> Result<Finished, NotMeasured> {
        let Self { tree, tools, top, .. } = self;
        let repository = tree.kind(&path::child(top, ".git")).map(|_| top.clone());
        let folders = self.graph.folders.iter().cloned().chain(repository).collect::<std::collections::BTreeSet<_>>();
        let original = Original::new(*tree, tools.installed, tools.runner, Vec::from_iter(folders));
        let files: Files = edits.iter().map(|(file, bytes)| (file.clone(), bytes.as_slice().into())).collect();
        let mirror = lock(&self.full_copy);
        let finished = tools.runner.in_turn(line, || {
            mirror.copy_afresh(&original, &files)?;
            tools.runner.run(shell(&mirror, &original, line, folder))
        })?;
        Ok(with_real_paths(&mirror, finished))
    }
}

fn shell(mirror: &Mirror, original: &Original, line: &str, folder: &str) -> Command {
    let mut command = Command::new(if cfg!(windows) { "cmd" } else { "sh" });
    // A command that starts above the copied folders would reach the project through the links there.
    let folder = mirror.path(if original.holds(folder) { folder } else { &original.roots[0] });
    command.args([if cfg!(windows) { "/C" } else { "-c" }, line]).current_dir(&folder).env("PWD", &folder);
    PROJECT_VARIABLES.split(' ').for_each(|name| _ = command.env_remove(name));
    let in_mirror = |entry: std::path::PathBuf| match path::from_os(&entry).filter(|entry| original.holds(entry)) {
        Some(entry) => mirror.path(&entry).into(),
        None => entry,
    };
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    if let Ok(joined) = std::env::join_paths(std::env::split_paths(&search_path).map(in_mirror)) {
        command.env("PATH", joined);
    }
    command
}

fn with_real_paths(mirror: &Mirror, finished: Finished) -> Finished {
    Finished { stdout: mirror.real_text(&finished.stdout), stderr: mirror.real_text(&finished.stderr), ..finished }
}
