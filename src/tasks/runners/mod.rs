//! The tools that start other commands: package managers, monorepo tools and task runners.

mod filters;

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use filters::Workspace;
use rustc_hash::FxHashMap;

use super::arguments::{change_folder, option, program_name};
use super::{Command, Trigger, commands, unreadable};
use crate::support::register;
use crate::support::words::is_listed;
use crate::tree::path;
use crate::tsconfig::Packages;

register! { ALL: Runner = RUNNER of
    package_managers,
    script_runners,
    turbo,
    nx,
    make,
    just,
    mise,
    opaque,
}

/// A tool that starts other commands, or a family of tools that are read alike.
pub struct Runner {
    /// The names of its programs, separated by blanks.
    programs: &'static str,
    /// Gives what one command line starts, or `None` if the line starts no task and is for another reader.
    steps: for<'a> fn(&Call<'_, 'a>) -> Option<Vec<Step<'a>>>,
    /// The names of the files in which it defines tasks, in lower case and separated by blanks.
    task_files: &'static str,
    /// Reads the tasks in one of those files. Gives `None` if the file cannot be parsed.
    read_tasks: fn(&Packages, &str, &str) -> Option<Vec<Command>>,
}

impl Runner {
    const DEFAULT: Self = Self { programs: "", steps: |_| None, task_files: "", read_tasks: |_, _, _| None };
}

/// One thing that a runner starts.
pub enum Step<'a> {
    /// A script or task, with the arguments that are passed on to it.
    Task(Cow<'a, Command>, Vec<String>),
    /// A program, as in `pnpm exec tsc`.
    Program { words: Vec<String>, folder: Option<String> },
    /// A step whose failure the runner ignores, as in `make -i`.
    IgnoringFailure(Box<Self>),
    /// A task that cannot be read, and that may check the types in this folder.
    Unreadable { folder: Option<String> },
    /// A task that cannot be read, and that shows no sign of being a type check.
    Unknown { folder: Option<String> },
}

impl Step<'_> {
    /// A task whose definition was not found. Only its name suggests what it does.
    fn undefined(name: &str, folder: Option<String>) -> Self {
        let may_check = name.contains(['$', '/']) || unreadable::may_name_a_check(name);
        if may_check { Self::Unreadable { folder } } else { Self::Unknown { folder } }
    }
}

/// One command line that names a runner.
#[derive(Clone, Copy)]
pub struct Call<'c, 'a> {
    pub tasks: &'c Tasks<'a>,
    pub program: &'c str,
    pub arguments: &'c [String],
    pub folder: &'c str,
    /// If this is false, `folder` is a guess: the folder of the file that has the command.
    pub is_folder_certain: bool,
}

impl Call<'_, '_> {
    /// The folder that the runner works in, after one of these options among `words`. Gives `None` for a variable.
    fn folder_after(&self, words: &[String], options: &str) -> Option<String> {
        change_folder(Some(self.folder), option(words, options).unwrap_or("."))
    }
}

pub(super) fn is_runner(word: &str) -> bool {
    let program = program_name(word);
    program != "node" && ALL.iter().any(|runner| is_listed(program, runner.programs))
}

/// Whether a word is concurrently's shorthand for a script, such as `npm:lint`.
pub(super) fn is_shorthand(word: &str) -> bool {
    word.split_once(':').is_some_and(|(manager, _)| is_listed(manager, "npm pnpm yarn bun"))
}

/// What a command line starts. Gives `None` if it names no runner.
pub(super) fn steps<'a>(call: &Call<'_, 'a>) -> Option<Vec<Step<'a>>> {
    if is_shorthand(call.program) {
        return (script_runners::RUNNER.steps)(call);
    }
    (ALL.iter().find(|runner| is_listed(call.program, runner.programs))?.steps)(call)
}

fn runner_of_file(name: &str) -> Option<&'static Runner> {
    ALL.iter().find(|runner| runner.task_files.split_ascii_whitespace().any(|it| it.eq_ignore_ascii_case(name)))
}

pub(super) fn is_task_file(name: &str) -> bool {
    runner_of_file(name).is_some()
}

/// The tasks in a runner's file. Gives `None` for any other file, and for one that cannot be parsed.
pub(super) fn read_tasks(packages: &Packages, text: &str, file: &str) -> Option<Vec<Command>> {
    (runner_of_file(path::name_of(file))?.read_tasks)(packages, text, file)
}

/// The scripts and tasks of a repository, for runners to look up.
pub struct Tasks<'a> {
    pub packages: &'a Packages<'a>,
    /// The named commands that were gathered, by their file.
    by_file: BTreeMap<&'a str, Vec<&'a Command>>,
    workspaces: RefCell<FxHashMap<String, Rc<Workspace>>>,
}

impl<'a> Tasks<'a> {
    pub fn new(packages: &'a Packages<'a>, commands: &'a [Command]) -> Self {
        let mut by_file: BTreeMap<&str, Vec<&Command>> = BTreeMap::new();
        for command in commands.iter().filter(|command| command.source.name.is_some()) {
            by_file.entry(&command.source.file).or_default().push(command);
        }
        Self { packages, by_file, workspaces: RefCell::default() }
    }

    /// The folders of the gathered files of this name.
    fn folders_with(&self, name: &'static str) -> impl Iterator<Item = &'a str> {
        self.by_file.keys().filter(move |file| path::name_of(file) == name).map(|file| path::folder_of(file))
    }

    /// The named commands in a file. `read` is called if the file lies outside the folders that were gathered.
    fn in_file(&self, file: &str, read: impl FnOnce() -> Vec<Command>) -> Vec<Cow<'a, Command>> {
        match self.by_file.get(file) {
            Some(gathered) => gathered.iter().map(|command| Cow::Borrowed(*command)).collect(),
            None => read().into_iter().filter(|it| it.source.name.is_some()).map(Cow::Owned).collect(),
        }
    }

    /// The scripts of the package in `folder`.
    fn scripts(&self, folder: &str) -> Vec<Cow<'a, Command>> {
        let mut all =
            self.in_file(&path::child(folder, "package.json"), || commands::of_manifest(self.packages, folder));
        all.retain(|command| command.trigger == Trigger::Script);
        all
    }

    /// Runs the scripts in `folder` whose names match, with their `pre` and `post` scripts.
    fn run_scripts(&self, folder: &str, matches: &dyn Fn(&str) -> bool, passed: &[String]) -> Vec<Step<'a>> {
        let scripts = self.scripts(folder);
        let names: Vec<String> = scripts.iter().map(|it| it.name().to_owned()).filter(|name| matches(name)).collect();
        let step = |script: Cow<'a, Command>| {
            let is_chosen = |name: &str| names.iter().any(|chosen| chosen == name);
            let name = script.name();
            let is_hook = name.strip_prefix("pre").or(name.strip_prefix("post")).is_some_and(is_chosen);
            let passed = if is_chosen(name) { Some(passed.to_vec()) } else { is_hook.then(Vec::new) };
            Some(Step::Task(script, passed?))
        };
        scripts.into_iter().filter_map(step).collect()
    }

    /// The workspace that holds `folder`. A package outside any workspace is a workspace of its own.
    fn workspace(&self, folder: &str) -> Rc<Workspace> {
        let root = self.packages.workspace_root(folder).unwrap_or_else(|| self.packages.package_folder(folder));
        let mut known = self.workspaces.borrow_mut();
        known.entry(root).or_insert_with_key(|root| Rc::new(Workspace::read(self, root))).clone()
    }
}

/// Whether the name of a script matches a pattern of npm-run-all, concurrently, pnpm or mise.
fn matches_name(pattern: &str, script: &str) -> bool {
    if let Some(expression) = pattern.strip_prefix('/').and_then(|rest| rest.strip_suffix('/')) {
        return regex::Regex::new(expression).is_ok_and(|it| it.is_match(script));
    }
    match pattern.split_once(['*', '{', '(']) {
        Some((start, rest)) if rest.contains(['}', ')']) => script.starts_with(start),
        Some((start, rest)) => {
            script.strip_prefix(start).is_some_and(|it| it.ends_with(rest.rsplit('*').next().unwrap_or(rest)))
        }
        None => pattern == script,
    }
}
