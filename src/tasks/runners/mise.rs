//! mise, and its tasks: the `[tasks]` of a config, and the scripts in a task folder.

use std::borrow::Cow;

use toml::de::{DeTable, DeValue};

use super::{Call, Runner, Step, matches_name};
use crate::support::words::is_listed;
use crate::tasks::arguments::{change_folder, has_option, operand_indices, split_at_dashes};
use crate::tasks::{Command, shell};
use crate::tree::lines::Lines;
use crate::tree::{Kind, path};
use crate::tsconfig::Packages;

pub const RUNNER: Runner = Runner { programs: "mise", steps, task_files: "mise.toml .mise.toml", read_tasks };

const CONFIGS: [&str; 6] = [
    "mise.toml",
    ".mise.toml",
    "mise/config.toml",
    ".mise/config.toml",
    ".config/mise.toml",
    ".config/mise/config.toml",
];
const TASK_FOLDERS: [&str; 5] = ["mise-tasks", ".mise-tasks", "mise/tasks", ".mise/tasks", ".config/mise/tasks"];
const OPTIONS_WITH_VALUE: &str = "-C --cd -E --env -j --jobs -o --output -s --shell -t --tool --timeout";
/// A task of one of these names runs only after `run`.
const OWN_COMMANDS: &str = "activate cache config deps doctor env fmt generate install i latest link lock ls outdated \
    plugins prune reshim set settings sync tasks trust uninstall upgrade use version watch where which";
/// mise runs each script with `sh -o errexit`.
const SHELL: shell::Options = shell::Options { stops_at_error: true, pipes_fail: false };
/// The start of the command that runs a task's dependencies.
const RUN_DEPENDENCIES: &str = "mise  run ";

fn steps<'a>(call: &Call<'_, 'a>) -> Option<Vec<Step<'a>>> {
    let words = call.arguments;
    let is_verb =
        |at: &usize| is_listed(&words[*at], "run r") || words[*at..].starts_with(&["tasks".into(), "run".into()]);
    let start = operand_indices(words, OPTIONS_WITH_VALUE).find(|at| !is_verb(at)).unwrap_or(words.len());
    let (own, rest) = words.split_at(start);
    let (first, has_run) = (rest.first().map_or("", String::as_str), has_option(own, "run r"));
    let folder = call.folder_after(own, "-C --cd");
    if !has_run && is_listed(first, "exec x") {
        return Some(vec![Step::Program { words: split_at_dashes(rest).1.to_vec(), folder }]);
    }
    if has_option(own, "-n --dry-run --help") || (!has_run && (first.is_empty() || is_listed(first, OWN_COMMANDS))) {
        return Some(Vec::new());
    }
    let Some(folder) = folder else { return Some(vec![Step::Unreadable { folder: None }]) };
    let run = |words: &[String]| {
        let (name, passed) = words.split_first().map_or(("default", words), |(name, passed)| (name, passed));
        let passed = passed.strip_prefix(&["--".to_owned()]).unwrap_or(passed);
        run(call, &folder, name, passed, has_option(own, "--skip-deps"))
    };
    Some(rest.split(|word| word == ":::").flat_map(run).collect())
}

/// Runs the tasks of this name from the nearest folder that defines one.
fn run<'a>(
    call: &Call<'_, 'a>,
    from: &str,
    pattern: &str,
    passed: &[String],
    skips_dependencies: bool,
) -> Vec<Step<'a>> {
    let matching = |folder: &str| {
        let mut tasks = tasks_in(call, folder);
        tasks.retain(|task| matches_name(pattern, task.name()));
        Some(tasks).filter(|tasks| !tasks.is_empty())
    };
    // The task may come from a global config, a remote file or another project of a monorepo.
    let Some(mut tasks) = call.tasks.packages.folders_up(from).find_map(matching) else {
        return vec![Step::undefined(pattern, None)];
    };
    tasks.retain(|task| !skips_dependencies || !task.text.starts_with(RUN_DEPENDENCIES));
    // Only the last command of a task gets the arguments.
    let last = tasks.len().saturating_sub(1);
    let step = |(at, task)| Step::Task(task, if at == last { passed.to_vec() } else { Vec::new() });
    tasks.into_iter().enumerate().map(step).collect()
}

fn tasks_in<'a>(call: &Call<'_, 'a>, folder: &str) -> Vec<Cow<'a, Command>> {
    let tree = call.tasks.packages.tree;
    let (mut tasks, mut included) = (Vec::new(), Vec::new());
    for file in CONFIGS.iter().map(|name| path::join(folder, name)).filter(|file| tree.is_file(file)) {
        let text = tree.read_text(&file).unwrap_or_default();
        tasks.extend(call.tasks.in_file(&file, || read_config(&text, &file, folder).unwrap_or_default()));
        included.extend(includes(&text).into_iter().flatten());
    }
    // `task_config.includes` replaces the default folders. It may also list files that have nothing but tasks.
    included.extend(TASK_FOLDERS.map(str::to_owned).into_iter().filter(|_| included.is_empty()).collect::<Vec<_>>());
    for holder in included.iter().map(|name| path::join(folder, name)) {
        if holder.ends_with(".toml") {
            let text = tree.read_text(&holder).unwrap_or_default();
            let table = DeTable::parse(&text).ok();
            let commands = table.map(|table| of_tasks(table.get_ref(), &text, &holder, folder, None));
            tasks.extend(commands.into_iter().flatten().map(Cow::Owned));
        }
        for file in crate::tree::find(tree, &holder, 3, &|_, kind| kind != Kind::Folder) {
            let name = path::relative(&holder, &file).replace('/', ":");
            let name = name.trim_end_matches(".sh").trim_end_matches(":_default");
            tasks.extend(file_task(&tree.read_text(&file).unwrap_or_default(), &file, name, folder).map(Cow::Owned));
        }
    }
    tasks
}

fn includes(config: &str) -> Option<Vec<String>> {
    let config = Some(config).filter(|text| text.contains("includes")).and_then(|text| DeTable::parse(text).ok())?;
    let listed = items(config.get_ref().get("task_config")?.get_ref().get("includes")?.get_ref());
    Some(listed.into_iter().filter_map(DeValue::as_str).map(str::to_owned).collect())
}

fn read_tasks(_: &Packages, text: &str, file: &str) -> Option<Vec<Command>> {
    read_config(text, file, path::folder_of(file))
}

fn read_config(text: &str, file: &str, root: &str) -> Option<Vec<Command>> {
    let config = DeTable::parse(text).ok()?;
    let get = |name: &str| config.get_ref().get(name).map(|value| value.get_ref());
    let default_folder = get("task_config").and_then(|it| it.get("dir")?.get_ref().as_str());
    let tasks = get("tasks").and_then(DeValue::as_table);
    Some(tasks.map(|tasks| of_tasks(tasks, text, file, root, default_folder)).unwrap_or_default())
}

fn of_tasks(tasks: &DeTable, text: &str, file: &str, root: &str, default_folder: Option<&str>) -> Vec<Command> {
    let (lines, mut commands) = (Lines::new(text), Vec::new());
    for (name, task) in tasks {
        let line = lines.line(name.span().start);
        commands.extend(of_task(task.get_ref(), name.get_ref(), (file, line), root, default_folder));
    }
    commands
}

/// A task is a command, a list of commands, or a table with `run`, `depends`, `dir` and `alias`.
fn of_task(task: &DeValue, name: &str, (file, line): (&str, u32), root: &str, folder: Option<&str>) -> Vec<Command> {
    let get = |key: &str| task.get(key).map(|value| value.get_ref());
    let expand = |text: &str| {
        let text = text.replace("{{ ", "{{").replace(" }}", "}}").replace("{{config_root}}", root);
        text.replace("{{", "${").replace("}}", "}")
    };
    let folder = change_folder(Some(root), &expand(get("dir").and_then(DeValue::as_str).or(folder).unwrap_or(".")));
    let command =
        |text: String, name: &str, folder| Command { shell: SHELL, ..Command::task(&text, file, line, name, folder) };
    let at_root = |text: String, name: &str| command(text, name, Some(root.to_owned()));
    let dependencies: Vec<&str> =
        ["depends", "depends_post"].into_iter().filter_map(get).flat_map(task_names).collect();
    let mut commands = Vec::new();
    if !dependencies.is_empty() {
        commands.push(at_root(format!("{RUN_DEPENDENCIES}{}", dependencies.join(" ::: ")), name));
    }
    for entry in get("run").or(Some(task).filter(|task| !task.is_table())).into_iter().flat_map(items) {
        commands.push(match entry.as_str() {
            Some(text) => command(expand(text), name, folder.clone()),
            None => at_root(format!("mise run {}", task_names(entry).join(" ::: ")), name),
        });
    }
    commands
        .extend(get("file").and_then(DeValue::as_str).map(|it| command(path::join(root, it), name, folder.clone())));
    let aliases = get("alias").into_iter().flat_map(task_names);
    commands.extend(aliases.map(|alias| at_root(format!("mise run {name}"), alias)));
    commands
}

fn items<'v, 'i>(value: &'v DeValue<'i>) -> Vec<&'v DeValue<'i>> {
    value.as_array().map_or_else(|| vec![value], |list| list.iter().map(|item| item.get_ref()).collect())
}

/// Reads `"lint"`, `{ task = "lint" }`, `{ tasks = ["lint"] }`, or a list of those.
fn task_names<'v>(value: &'v DeValue) -> Vec<&'v str> {
    let of_item =
        |item: &'v DeValue| item.get("task").or(item.get("tasks")).map_or(vec![item], |it| items(it.get_ref()));
    items(value).into_iter().flat_map(of_item).filter_map(DeValue::as_str).collect()
}

/// A script in a task folder has its settings in comments such as `#MISE depends=["lint"]`.
fn file_task(text: &str, file: &str, name: &str, root: &str) -> impl Iterator<Item = Command> + use<> {
    let setting =
        |line| ["#MISE ", "# [MISE] ", "//MISE "].into_iter().find_map(|start| str::strip_prefix(line, start));
    let header: Vec<&str> = text.lines().filter_map(setting).collect();
    let header = format!("file = '{file}'\n{}", header.join("\n"));
    let task = DeTable::parse(&header).ok().map(|table| DeValue::Table(table.into_inner()));
    task.map(|task| of_task(&task, name, (file, 1), root, None)).unwrap_or_default().into_iter()
}
