//! Nx. A target is an entry of project.json or a package script, or a plugin infers it. We cannot read inferred ones.

use std::borrow::Cow;
use std::collections::BTreeSet;

use serde_json::Value;

use super::filters::{Task, Workspace, with_exclusions};
use super::{Call, Runner, Step};
use crate::support::reachable;
use crate::support::words::is_listed;
use crate::tasks::Command;
use crate::tasks::arguments::{has_option, operands, split_at_dashes};
use crate::tree::lines::Lines;
use crate::tree::path;
use crate::tsconfig::Packages;
use crate::tsconfig::document::{self, strings};

pub const RUNNER: Runner = Runner { programs: "nx", steps, task_files: "project.json", read_tasks };

const OPTIONS_WITH_VALUE: &str = "-c --configuration --base --head --parallel --output-style";
const OTHER_COMMANDS: &str = "generate g add init migrate graph show list report reset release sync sync:check watch \
    format format:check format:write connect repair daemon";
/// Plugins infer these targets for tools that check no types.
const OTHER_TARGETS: &str = "lint test e2e format serve dev preview";

fn steps<'a>(call: &Call<'_, 'a>) -> Option<Vec<Step<'a>>> {
    let (own, passed) = split_at_dashes(call.arguments);
    let words = operands(own, OPTIONS_WITH_VALUE);
    let verb = words.first().copied().unwrap_or("list");
    if is_listed(verb, OTHER_COMMANDS) || has_option(own, "--graph --help --version") {
        return Some(Vec::new());
    }
    if is_listed(verb, "exec record") {
        return Some(vec![Step::Program { words: passed.to_vec(), folder: Some(call.folder.to_owned()) }]);
    }
    let graph = Graph::read(call);
    let workspace = &graph.workspace;
    let one = |name: Option<&str>| match name {
        Some(name) => workspace.select(&[name], workspace.root()),
        None => BTreeSet::from([workspace.holding(call.folder)]),
    };
    let (projects, targets) = match (verb, words.get(1).copied()) {
        ("run-many" | "affected", _) => {
            let filters = with_exclusions(list(own, "-p --projects"), list(own, "--exclude"));
            (workspace.select(&filters, workspace.root()), list(own, "-t --target --targets"))
        }
        ("run", Some(named)) => match named.split_once(':').filter(|(project, _)| !one(Some(project)).is_empty()) {
            // What follows the target's name may be a configuration.
            Some((project, target)) => {
                (one(Some(project)), vec![target, target.rsplit_once(':').map_or("", |it| it.0)])
            }
            None => (one(None), vec![named]),
        },
        (target, project) => match target.strip_prefix("affected:") {
            Some(target) => ((0..workspace.packages.len()).collect(), vec![target]),
            None => (one(project), vec![target]),
        },
    };
    if targets.iter().any(|target| target.contains('$')) {
        return Some(vec![Step::Unreadable { folder: None }]);
    }
    let of_project =
        |project: &usize| targets.iter().map(|target| (*project, (*target).to_owned())).collect::<Vec<_>>();
    let named = projects.iter().flat_map(of_project).filter(|task| graph.may_have(call, task));
    let skips_dependencies = has_option(own, "--excludeTaskDependencies");
    let tasks = reachable(named, |task| if skips_dependencies { Vec::new() } else { graph.dependencies(&task) });
    Some(tasks.iter().flat_map(|task| graph.run(call, task)).collect())
}

/// The values of an option that takes a list, as in `-t lint test` or `--targets=lint,test`.
fn list<'w>(words: &'w [String], names: &str) -> Vec<&'w str> {
    let values_at = |(at, word): (usize, &'w String)| match word.split_once('=') {
        Some((name, value)) if is_listed(name, names) => vec![value],
        None if is_listed(word, names) => {
            words[at + 1..].iter().map(|it| &**it).take_while(|it| !it.starts_with('-')).collect()
        }
        _ => Vec::new(),
    };
    words.iter().enumerate().flat_map(values_at).flat_map(|value| value.split(',')).collect()
}

struct Graph {
    workspace: Workspace,
    /// nx.json
    settings: Value,
    /// For each project, its project.json, or else the `nx` key of its package.json.
    projects: Vec<Value>,
}

impl Graph {
    fn read(call: &Call) -> Self {
        let (packages, members) = (call.tasks.packages, call.tasks.workspace(call.folder));
        let root = nx_root(packages, call.folder).unwrap_or(members.root());
        let with_targets = call.tasks.folders_with("project.json").filter(|folder| path::contains(root, folder));
        let mut folders: BTreeSet<&str> = members.packages.iter().map(|it| &*it.folder).chain(with_targets).collect();
        folders.remove(root);
        let mut workspace =
            Workspace::of_folders(packages, [root].into_iter().chain(folders).map(str::to_owned).collect());
        let mut projects = Vec::new();
        for package in &mut workspace.packages {
            let in_manifest = || Some(packages.manifest(&package.folder)?.json["nx"].clone());
            let project = json(packages, &package.folder, "project.json").or_else(in_manifest).unwrap_or_default();
            project["name"].as_str().inspect(|name| package.name = (*name).to_owned());
            projects.push(project);
        }
        Self { settings: json(packages, root, "nx.json").unwrap_or_default(), workspace, projects }
    }

    /// The root is a project only if it has settings of its own.
    fn is_project(&self, project: usize) -> bool {
        project != Workspace::ROOT || !self.projects[project].is_null()
    }

    fn may_have(&self, call: &Call, task: &Task) -> bool {
        self.projects[task.0]["targets"].get(&task.1).is_some() || !self.run(call, task).is_empty()
    }

    fn run<'a>(&self, call: &Call<'_, 'a>, (project, name): &Task) -> Vec<Step<'a>> {
        let (folder, root) = (&self.workspace.packages[*project].folder, self.workspace.root());
        let (own, default) = (&self.projects[*project]["targets"][name], &self.settings["targetDefaults"][name]);
        if !self.is_project(*project) {
            return Vec::new();
        }
        let has_runner = |target: &Value| target.get("executor").or(target.get("command")).is_some();
        let scripts = if has_runner(own) { Vec::new() } else { call.tasks.run_scripts(folder, &|it| it == name, &[]) };
        if !scripts.is_empty() {
            return scripts;
        }
        let file = ["project.json", "package.json"].map(|name| path::child(folder, name));
        let file = file.iter().find(|file| call.tasks.packages.tree.is_file(file)).unwrap_or(&file[0]);
        let text = call.tasks.packages.tree.read_text(file).unwrap_or_default();
        let target = with_defaults(own, default);
        let commands = (!own.is_null()).then(|| commands(&target, name, &text, file, root)).flatten();
        let may_be_inferred =
            has_runner(&target) || self.settings["plugins"].as_array().is_some_and(|it| !it.is_empty());
        match commands {
            Some(commands) => commands.into_iter().map(|it| Step::Task(Cow::Owned(it), Vec::new())).collect(),
            None if may_be_inferred && !is_listed(name, OTHER_TARGETS) => {
                vec![Step::undefined(name, Some(folder.clone()))]
            }
            None => Vec::new(),
        }
    }

    fn dependencies(&self, (project, name): &Task) -> Vec<Task> {
        let own = self.projects[*project]["targets"][name].get("dependsOn");
        let entries = own.unwrap_or(&self.settings["targetDefaults"][name]["dependsOn"]).as_array();
        let of_entry = |entry: &Value| {
            let target = entry.as_str().or(entry["target"].as_str()).unwrap_or_default();
            let qualified = target.split_once(':').and_then(|(owner, it)| Some((self.workspace.named(owner)?, it)));
            let named: Vec<&str> = strings(&entry["projects"]).filter(|it| *it != "self").collect();
            let (projects, target) = match qualified {
                Some((owner, target)) => (vec![owner], target),
                None if target.starts_with('^') || entry["dependencies"] == true || named == ["dependencies"] => {
                    (self.workspace.dependencies[*project].clone(), target.trim_start_matches('^'))
                }
                None if named.is_empty() => (vec![*project], target),
                None => (self.workspace.select(&named, self.workspace.root()).into_iter().collect(), target),
            };
            projects.into_iter().map(|project| (project, target.to_owned())).collect::<Vec<_>>()
        };
        entries.into_iter().flatten().flat_map(of_entry).collect()
    }
}

fn nx_root<'f>(packages: &Packages, folder: &'f str) -> Option<&'f str> {
    packages.folders_up(folder).find(|above| packages.tree.has_entry(above, "nx.json"))
}

fn json(packages: &Packages, folder: &str, name: &str) -> Option<Value> {
    let file = packages.tree.has_entry(folder, name).then(|| path::child(folder, name))?;
    document::read_lenient(packages.tree, &file)
}

/// A target's own keys and options overrule those of `targetDefaults`.
fn with_defaults(own: &Value, default: &Value) -> Value {
    let merged = |key: Option<&str>| -> Value {
        let layers = [default, own].map(|layer| key.map_or(layer, |key| &layer[key]));
        layers.into_iter().filter_map(Value::as_object).flat_map(|entries| entries.clone()).collect()
    };
    let mut target = merged(None);
    target["options"] = merged(Some("options"));
    target
}

fn read_tasks(packages: &Packages, text: &str, file: &str) -> Option<Vec<Command>> {
    let (project, folder) = (document::lenient(text).ok()?, path::folder_of(file));
    let root = nx_root(packages, folder).unwrap_or(folder);
    let defaults = json(packages, root, "nx.json").unwrap_or_default();
    let of_target = |(name, own): (&String, &Value)| {
        let target = with_defaults(own, &defaults["targetDefaults"][name]);
        let placeholder = || vec![Command::task("", file, 1, name, Some(folder.to_owned()))];
        commands(&target, name, text, file, root).unwrap_or_else(placeholder)
    };
    Some(project["targets"].as_object().into_iter().flatten().flat_map(of_target).collect())
}

/// The command lines of a target. Gives `None` for an executor that we do not know.
fn commands(target: &Value, name: &str, text: &str, file: &str, root: &str) -> Option<Vec<Command>> {
    let (options, project) = (&target["options"], path::relative(root, path::folder_of(file)));
    let executor = target["executor"].as_str().unwrap_or("nx:run-commands").replace("@nrwl/", "@nx/");
    let lines: Vec<String> = match &*executor {
        "nx:noop" => Vec::new(),
        "nx:run-commands" | "@nx/workspace:run-commands" => {
            let listed = options["commands"].as_array().into_iter().flatten();
            let all = target.get("command").or(options.get("command")).into_iter().chain(listed);
            let lines: Vec<_> =
                all.filter_map(|it| it.as_str().or(it["command"].as_str())).map(str::to_owned).collect();
            Some(lines).filter(|lines| !lines.is_empty())?
        }
        "nx:run-script" => vec![format!("npm --prefix {{projectRoot}} run {}", options["script"].as_str()?)],
        "@nx/js:tsc" => vec![format!("tsc -p {}", options["tsConfig"].as_str()?)],
        _ => return None,
    };
    let expand =
        |it: &str| it.replace("{projectRoot}", &project).replace("{workspaceRoot}", root).replace("{args", "${args");
    let folder = path::join(root, &expand(options["cwd"].as_str().unwrap_or(".")));
    let line = Lines::new(text).line(text.find(&format!("\"{name}\"")).unwrap_or(0));
    let command = |text: &String| Command::task(&expand(text), file, line, name, Some(folder.clone()));
    Some(lines.iter().map(command).collect())
}
