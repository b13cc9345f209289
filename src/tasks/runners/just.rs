//! just, and the recipes of a justfile.

use super::{Call, Runner, Step};
use crate::tasks::arguments::{has_option, is_assignment, operands, option};
use crate::tasks::{Command, shell};
use crate::tree::path;
use crate::tsconfig::Packages;

pub const RUNNER: Runner = Runner { programs: "just", steps, task_files: "justfile .justfile", read_tasks };

const NO_RUN_OPTIONS: &str = "-n --dry-run -l --list -s --show --summary --dump --fmt --evaluate --version --help";
/// The task that runs the default recipe. No recipe can have this name.
const DEFAULT_RECIPE: &str = ".default";
const MAX_LINE_BYTES: usize = 1 << 16;

fn steps<'a>(call: &Call<'_, 'a>) -> Option<Vec<Step<'a>>> {
    let (packages, words) = (call.tasks.packages, call.arguments);
    let is_justfile = |name: &str| name.trim_start_matches('.').eq_ignore_ascii_case("justfile");
    let nearest =
        || packages.folders_up(call.folder).find_map(|it| packages.tree.entries_named(it, &is_justfile).pop());
    let file = option(words, "-f --justfile").map(|name| path::join(call.folder, name)).or_else(nearest);
    let Some(file) = file.filter(|_| !has_option(words, NO_RUN_OPTIONS)) else { return Some(Vec::new()) };
    let read = || packages.tree.read_text(&file).ok().and_then(|text| read_tasks(packages, &text, &file));
    let recipes = call.tasks.in_file(&file, || read().unwrap_or_default());
    let mut names = operands(words, "-f --justfile -d --working-directory");
    names.retain(|word| !is_assignment(word));
    names.extend(names.is_empty().then_some(DEFAULT_RECIPE));
    // A recipe that is not in the file comes from a module or an import.
    if !recipes.iter().any(|it| it.name() == names[0]) {
        return Some(vec![Step::undefined(names[0], None)]);
    }
    let chosen = recipes.into_iter().filter(|recipe| names.contains(&recipe.name()));
    Some(chosen.map(|recipe| Step::Task(recipe, Vec::new())).collect())
}

/// Gives a command for each line of a recipe, and one that runs the recipe's dependencies.
fn read_tasks(_: &Packages, text: &str, file: &str) -> Option<Vec<Command>> {
    let home = path::folder_of(file);
    let unquoted = |value: &str| value.trim_matches([' ', '"', '\'', '(', ')', ':', ']']).to_owned();
    let variable = |line: &str| {
        let (name, value) = line.trim_start_matches("export ").split_once(":=")?;
        Some((format!("{{{{{}}}}}", name.trim()), unquoted(value)))
    };
    let variables: Vec<(String, String)> = text.lines().filter_map(variable).collect();
    let expand = |line: &str| {
        let line = line.replace("{{ ", "{{").replace(" }}", "}}");
        let replace = |line: String, (name, value): &(String, String)| {
            if line.len() * value.len() < MAX_LINE_BYTES << 4 { line.replace(name, value) } else { line }
        };
        variables.iter().fold(line, replace).replace("{{", "${").replace("}}", "}")
    };
    let runs = |names: &str| if names.trim().is_empty() { String::new() } else { format!("just -f '{file}' {names}") };
    let (mut commands, mut default, mut attributes) = (Vec::new(), None, String::new());
    let mut lines = text.lines().zip(1..).peekable();
    while let Some((line, number)) = lines.next() {
        let line = line.split('#').next().unwrap_or_default();
        if line.starts_with('[') {
            attributes += line;
        } else if let Some((alias, recipe)) = line.strip_prefix("alias ").and_then(|rest| rest.split_once(":=")) {
            commands.push(Command::task(&runs(recipe), file, number, alias.trim(), Some(home.to_owned())));
        } else if let Some((head, dependencies)) = line.rsplit_once(':').filter(|_| !line.contains(":=")) {
            let name = head.split_whitespace().next().unwrap_or_default().trim_start_matches('@');
            let attributes = std::mem::take(&mut attributes);
            if default.is_none() || attributes.contains("[default]") {
                default = Some(name);
            }
            let folder = attributes.split_once("working-directory").and_then(|(_, rest)| rest.split(']').next());
            let folder = Some(path::join(home, &folder.map_or(".".to_owned(), unquoted)));
            let task = |text: &str, number| Command::task(text, file, number, name, folder.clone());
            commands.push(task(&runs(&dependencies.replace(['(', ')', '&'], " ")), number));
            let is_body = |(line, _): &(&str, u32)| line.is_empty() || line.starts_with([' ', '\t']);
            let body: Vec<&str> = std::iter::from_fn(|| lines.next_if(is_body)).map(|(line, _)| line.trim()).collect();
            let body = expand(&body.join("\n")).replace("\\\n", " ");
            if body.starts_with("#!") {
                let shell = shell::Options { stops_at_error: body.lines().next()?.contains(" -e"), pipes_fail: false };
                commands.push(Command { shell, ..task(&body, number + 1) });
                continue;
            }
            for (line, number) in body.lines().zip(number + 1..) {
                let bare = line.trim_start_matches(['@', '-']);
                commands
                    .push(Command { can_fail: !line[..line.len() - bare.len()].contains('-'), ..task(bare, number) });
            }
        }
    }
    commands.extend(default.map(|name| Command::task(&runs(name), file, 1, DEFAULT_RECIPE, Some(home.to_owned()))));
    Some(commands)
}
