//! Finds the command lines that a repository runs.

use serde_json::Value;

use super::{pipelines, runners, shell};
use crate::support::words::is_listed;
use crate::tree::lines::{Lines, Position};
use crate::tree::path;
use crate::tsconfig::Packages;

/// Files that hold commands, and that no file in `runners/` parses.
const TASK_FILES: &str = "taskfile.yml taskfile.yaml moon.yml nx.json deno.json deno.jsonc package-scripts.js gulpfile.js \
    gulpfile.mjs gulpfile.ts gruntfile.js herebyfile.mjs jakefile.js build.bazel rush.json dockerfile earthfile \
    netlify.toml vercel.json";
const HOOK_FILES: &str = "lefthook.yml .lefthook.yml lefthook.yaml .pre-commit-config.yaml";
const CI_FILES: &str = ".gitlab-ci.yml .travis.yml azure-pipelines.yml bitbucket-pipelines.yml jenkinsfile .drone.yml \
    .woodpecker.yml appveyor.yml buildspec.yml cloudbuild.yaml";
const TASK_FOLDERS: &str = ".github .circleci .buildkite .gitlab .husky .moon .forgejo .gitea";
const MAX_SCRIPTS: usize = 1_000;

/// What starts a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Trigger {
    Script,
    Task,
    Hook,
    Ci,
}

/// Where a command is written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    pub file: String,
    pub position: Position,
    /// The name of a package script, or of a task of a runner such as make.
    pub name: Option<String>,
}

#[derive(Clone)]
pub struct Command {
    pub text: String,
    pub source: Source,
    pub trigger: Trigger,
    /// The folder that it runs in, if that is certain.
    pub folder: Option<String>,
    /// This is false if whatever runs the command carries on after a failure, or never starts it.
    pub(super) can_fail: bool,
    pub(super) shell: shell::Options,
    /// This is false for a line of a file whose format we do not parse. The line may be no command at all.
    pub(super) is_parsed: bool,
}

impl Command {
    pub(super) fn on_line(text: &str, file: &str, line: u32, trigger: Trigger) -> Self {
        let source = Source { file: file.to_owned(), position: Position { line, column: 1 }, name: None };
        let shell = shell::Options { stops_at_error: true, pipes_fail: true };
        Self { text: text.to_owned(), source, trigger, folder: None, can_fail: true, shell, is_parsed: true }
    }

    /// One command line of a runner's named task.
    pub(super) fn task(text: &str, file: &str, line: u32, name: &str, folder: Option<String>) -> Self {
        let mut command = Self::on_line(text, file, line, Trigger::Task);
        command.source.name = Some(name.to_owned());
        Self { folder, shell: shell::Options::default(), ..command }
    }

    /// The words of any command in some text that we do not parse, without the syntax around them.
    fn unparsed(text: &str, file: &str, line: u32, trigger: Trigger) -> Self {
        let words = text.replace(['"', '\'', '`', '(', ')', '[', ']', '{', '}', ',', '\\', '<', '>'], " ");
        Self { is_parsed: false, ..Self::on_line(&words, file, line, trigger) }
    }

    /// The name of its script or task, or an empty string.
    pub(super) fn name(&self) -> &str {
        self.source.name.as_deref().unwrap_or_default()
    }
}

/// The commands that are configured in `folders`.
pub fn gather<'f>(packages: &Packages, folders: impl IntoIterator<Item = &'f str>) -> Vec<Command> {
    let mut commands = Vec::new();
    for folder in folders {
        commands.extend(of_manifest(packages, folder));
        for file in packages.tree.entries_named(folder, &|name| trigger_of(name).is_some()) {
            let trigger = trigger_of(path::name_of(&file)).unwrap_or(Trigger::Task);
            commands.extend(of_file(packages, &file, folder, trigger));
        }
        for holder in packages.tree.entries_named(folder, &|name| is_listed(name, TASK_FOLDERS)) {
            let trigger = match path::name_of(&holder) {
                ".husky" => Trigger::Hook,
                ".moon" => Trigger::Task,
                _ => Trigger::Ci,
            };
            let is_task = |below: &str| {
                let is_hook = trigger == Trigger::Hook && below.starts_with("pre-");
                is_hook || (below.ends_with("ml") && !below.starts_with("ISSUE") && !below.starts_with("DISCUSSION"))
            };
            let files = crate::tree::find(packages.tree, &holder, 3, &|below, _| is_task(below));
            files.iter().for_each(|file| commands.extend(of_file(packages, file, folder, trigger)));
        }
    }
    commands
}

fn trigger_of(name: &str) -> Option<Trigger> {
    let is_in = |list: &str| list.split_ascii_whitespace().any(|known| known.eq_ignore_ascii_case(name));
    if name.contains("lintstaged") || name.starts_with("lint-staged.") {
        return Some(Trigger::Hook);
    }
    if runners::is_task_file(name) {
        return Some(Trigger::Task);
    }
    let lists = [(TASK_FILES, Trigger::Task), (HOOK_FILES, Trigger::Hook), (CI_FILES, Trigger::Ci)];
    lists.into_iter().find(|(list, _)| is_in(list)).map(|(_, trigger)| trigger)
}

/// The scripts of the package in `folder`, and the hooks and tasks that its package.json configures.
pub(super) fn of_manifest(packages: &Packages, folder: &str) -> Vec<Command> {
    let Some(manifest) = packages.manifest(folder) else { return Vec::new() };
    let (text, file) = (&manifest.text, manifest.path());
    let (lines, start) = (Lines::new(text), text.find("\"scripts\"").unwrap_or(0));
    let command = |(name, script): (&String, &Value)| {
        let key = text[start..].find(&format!("\"{name}\":")).map_or(start, |at| start + at);
        let script = script.as_str()?;
        let line = if script == "wireit" { &wireit_line(&manifest.json["wireit"][name]) } else { script };
        let mut command = Command::task(line, &file, 1, name, Some(folder.to_owned()));
        command.source.position = lines.position(key);
        Some(Command { trigger: Trigger::Script, ..command })
    };
    let scripts = manifest.json["scripts"].as_object().into_iter().flatten().take(MAX_SCRIPTS).filter_map(command);
    let others = ["nx", "lint-staged", "simple-git-hooks", "husky"].into_iter().filter_map(|key| {
        let trigger = if key == "nx" { Trigger::Task } else { Trigger::Hook };
        Some(Command::unparsed(&manifest.json.get(key)?.to_string(), &file, 1, trigger))
    });
    scripts.chain(others).collect()
}

/// Writes what wireit does for a script as a command line.
fn wireit_line(task: &Value) -> String {
    let needs = task["dependencies"].as_array().into_iter().flatten();
    let runs = needs.filter_map(|need| need.as_str().or(need["script"].as_str())).map(|need| {
        let (folder, script) = need.split_once(':').filter(|_| need.starts_with('.')).unwrap_or((".", need));
        format!("npm --prefix {folder} run {script}")
    });
    runs.chain(task["command"].as_str().map(str::to_owned)).collect::<Vec<_>>().join(" && ")
}

pub(super) fn of_file(packages: &Packages, file: &str, folder: &str, trigger: Trigger) -> Vec<Command> {
    let text = packages.read_or_report(file).unwrap_or_default();
    let name = path::name_of(file).to_ascii_lowercase();
    if let Some(tasks) = runners::read_tasks(packages, &text, file) {
        return tasks;
    }
    if path::name_of(path::folder_of(file)) == ".husky" {
        let shell = shell::Options { stops_at_error: true, pipes_fail: false };
        return vec![Command { folder: Some(folder.to_owned()), shell, ..Command::on_line(&text, file, 1, trigger) }];
    }
    let is_pipeline = (name.ends_with(".yml") || name.ends_with(".yaml")) && !name.contains("lintstaged");
    is_pipeline.then(|| pipelines::read(&text, file, folder, trigger)).flatten().unwrap_or_else(|| {
        let command = |(line, number): (&str, u32)| {
            let line = line.trim().trim_start_matches("- ");
            let is_prose = ["#", "//", "name:", "description:"].iter().any(|start| line.starts_with(start));
            (!is_prose && !line.is_empty()).then(|| Command::unparsed(line, file, number, trigger))
        };
        text.lines().zip(1..).filter_map(command).collect()
    })
}
