//! Turborepo. It runs a script in each chosen package, and then all that turbo.json makes those scripts depend on.

use std::collections::BTreeSet;

use serde_json::Value;

use super::filters::{Task, Workspace};
use super::{Call, Runner, Step};
use crate::support::reachable;
use crate::support::words::is_listed;
use crate::tasks::arguments::{has_option, operands, options, split_at_dashes};
use crate::tree::{Tree, path};
use crate::tsconfig::document::{self, strings};

pub const RUNNER: Runner = Runner { programs: "turbo", steps, ..Runner::DEFAULT };

const OPTIONS_WITH_VALUE: &str = "-F --filter --scope --cwd --concurrency --cache --cache-dir --cache-workers --env-mode \
    --global-deps --output-logs --log-order --log-prefix --ui --api --team --token --remote-cache-timeout --verbosity \
    --root-turbo-json";
/// With these options it only prints what it would run.
const NO_RUN_OPTIONS: &str = "--dry --dry-run --graph --help -h --version";
/// `watch` runs tasks too, but never ends, so a type error fails nothing.
const OTHER_COMMANDS: &str = "watch prune generate gen g ls query link unlink login logout daemon telemetry bin info \
    boundaries scan completion";

fn steps<'a>(call: &Call<'_, 'a>) -> Option<Vec<Step<'a>>> {
    let (own, passed) = split_at_dashes(call.arguments);
    let mut names = operands(own, OPTIONS_WITH_VALUE);
    match names.first() {
        _ if has_option(own, NO_RUN_OPTIONS) => return Some(Vec::new()),
        Some(&"run") => drop(names.remove(0)),
        Some(first) if is_listed(first, OTHER_COMMANDS) => return Some(Vec::new()),
        _ => {}
    }
    let from = call.folder_after(own, "--cwd").filter(|_| !names.iter().any(|name| name.contains('$')));
    let Some(from) = from else { return Some(vec![Step::Unreadable { folder: None }]) };
    let workspace = call.tasks.workspace(&from);
    let config = Config::read(call.tasks.packages.tree, &workspace);
    let (filters, here) = (options(own, "-F --filter --scope"), workspace.holding(&from));
    let chosen = match filters.is_empty() && here != Workspace::ROOT {
        true => BTreeSet::from([here]),
        false => workspace.select(&filters, &from),
    };
    // `web#build` runs whatever the filters choose.
    let of_name = |name: &&str| match config.qualified(name) {
        Some(task) => vec![task],
        None => chosen.iter().filter(|at| config.defines(**at, name)).map(|at| (*at, (*name).to_owned())).collect(),
    };
    let dependencies = |task: Task| if has_option(own, "--only") { Vec::new() } else { config.dependencies(&task) };
    let tasks = reachable(names.iter().flat_map(of_name), dependencies);
    let run = |(package, name): &Task| {
        let is_named = names.iter().any(|named| named.rsplit('#').next() == Some(name));
        let folder = &workspace.packages[*package].folder;
        call.tasks.run_scripts(folder, &|script| script == name, if is_named { passed } else { &[] })
    };
    Some(tasks.iter().flat_map(run).collect())
}

struct Config<'w> {
    workspace: &'w Workspace,
    /// For each package, the `tasks` of its turbo.json, or `null`.
    tasks: Vec<Value>,
}

impl<'w> Config<'w> {
    fn read(tree: &dyn Tree, workspace: &'w Workspace) -> Self {
        let tasks_in = |folder: &str| {
            let name = ["turbo.json", "turbo.jsonc"].into_iter().find(|name| tree.has_entry(folder, name))?;
            let config = document::read_lenient(tree, &path::child(folder, name))?;
            config.get("tasks").or(config.get("pipeline")).cloned()
        };
        let tasks = workspace.packages.iter().map(|package| tasks_in(&package.folder).unwrap_or_default());
        Self { workspace, tasks: tasks.collect() }
    }

    /// Reads `web#build`, or `//#build` for the root's script.
    fn qualified(&self, name: &str) -> Option<Task> {
        let (package, task) = name.split_once('#')?;
        Some((if package == "//" { Workspace::ROOT } else { self.workspace.named(package)? }, task.to_owned()))
    }

    /// The task's entry in the root config. `web#build` replaces `build`, and the root's scripts need `//#`.
    fn in_root(&self, package: usize, task: &str) -> Option<&Value> {
        let root = &self.tasks[Workspace::ROOT];
        match package {
            Workspace::ROOT if self.workspace.has_members() => root.get(format!("//#{task}")),
            _ => root.get(format!("{}#{task}", self.workspace.packages[package].name)).or(root.get(task)),
        }
    }

    fn in_package(&self, package: usize, task: &str) -> Option<&Value> {
        self.tasks[package].get(task).filter(|_| package != Workspace::ROOT)
    }

    /// Whether a package takes part in a task. Without a config to read, every member does.
    fn defines(&self, package: usize, task: &str) -> bool {
        match self.in_package(package, task) {
            Some(own) => !opts_out(own),
            None if self.tasks[Workspace::ROOT].is_null() => {
                package != Workspace::ROOT || !self.workspace.has_members()
            }
            None => self.in_root(package, task).is_some(),
        }
    }

    fn dependencies(&self, (package, task): &Task) -> Vec<Task> {
        let own = self.in_package(*package, task);
        let inherits = own.is_none_or(|own| {
            own["extends"] != false
                && (own["dependsOn"].is_null() || strings(&own["dependsOn"]).any(|it| it == "$TURBO_EXTENDS$"))
        });
        let entries = own.into_iter().chain(self.in_root(*package, task).filter(|_| inherits));
        let of_name = |name: &str| match (name.strip_prefix('^'), self.qualified(name)) {
            (Some(task), _) => self.workspace.dependencies[*package].iter().map(|at| (*at, task.to_owned())).collect(),
            (None, qualified) => vec![qualified.unwrap_or_else(|| (*package, name.to_owned()))],
        };
        let mut all: Vec<Task> = entries.flat_map(|entry| strings(&entry["dependsOn"])).flat_map(of_name).collect();
        all.retain(|(package, task)| !self.in_package(*package, task).is_some_and(opts_out));
        all
    }
}

/// A package leaves a task with `{ "extends": false }` and nothing else.
fn opts_out(entry: &Value) -> bool {
    entry["extends"] == false && entry.as_object().is_some_and(|keys| keys.len() == 1)
}
