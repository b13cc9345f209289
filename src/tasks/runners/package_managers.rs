//! npm, pnpm, Yarn and Bun, and the wrappers that take their arguments.

use super::filters::{Workspace, with_exclusions};
use super::{Call, Runner, Step, matches_name};
use crate::support::words::is_listed;
use crate::tasks::arguments::{has_option, operand_indices, operands, options, split_at_dashes};
use crate::tasks::unreadable::is_only_a_script_name;
use crate::tree::path;

pub const RUNNER: Runner = Runner { programs: "npm pnpm yarn bun nr vp", steps, ..Runner::DEFAULT };

const FOLDER_OPTIONS: &str = "-C --dir --prefix --cwd";
const FILTER_OPTIONS: &str = "--filter -F --filter-prod --workspace --include --from workspace";
const OTHER_OPTIONS_WITH_VALUE: &str =
    "--exclude --workspace-concurrency --loglevel --reporter -j --jobs --elide-lines --env-file --package";
const ALL_PACKAGES: &str = "-r --recursive --workspaces -ws --ws workspaces recursive";
const VERBS: &str = "run run-script exec dlx x workspace workspaces foreach recursive";
/// The managers' own commands. A script of the same name runs only after `run`.
const OWN_COMMANDS: &str = "install i ci add remove rm uninstall update up view info why link publish pack config cache \
    audit init create outdated dedupe";

/// What follows the manager's own words.
#[derive(PartialEq)]
enum Subject {
    Script,
    Program,
    /// `yarn tsc` runs the script if there is one, or else the program.
    ScriptOrProgram,
}

fn steps<'a>(call: &Call<'_, 'a>) -> Option<Vec<Step<'a>>> {
    let (manager, words) = (call.program, call.arguments);
    if is_own_tool(call) {
        return None;
    }
    // npm's `-w` names a workspace. pnpm's is the workspace's root, and takes no value.
    let filter_options = format!("{FILTER_OPTIONS}{}", if manager == "npm" { " -w" } else { "" });
    let with_value = format!("{FOLDER_OPTIONS} {filter_options} {OTHER_OPTIONS_WITH_VALUE}");
    let start = operand_indices(words, &with_value).find(|at| !is_listed(&words[*at], VERBS)).unwrap_or(words.len());
    let (before, rest) = words.split_at(start);
    let Some(name) = rest.first().map(String::as_str) else { return Some(Vec::new()) };
    let subject = match (manager, has_option(before, "run run-script")) {
        _ if has_option(before, "exec dlx x") => Subject::Program,
        ("npm" | "pnpm", true) => Subject::Script,
        ("npm", false) if is_listed(name, "test t tst start") || name.contains('$') => Subject::Script,
        ("npm", false) => return Some(Vec::new()),
        (_, false) if is_listed(name, OWN_COMMANDS) => return Some(Vec::new()),
        _ => Subject::ScriptOrProgram,
    };
    // npm takes its options anywhere before `--`. The others pass on all that follows the script's name.
    let (own, passed) = match manager {
        "npm" => (split_at_dashes(words).0, split_at_dashes(&rest[1..]).1),
        _ => (before, rest[1..].strip_prefix(&["--".to_owned()]).unwrap_or(&rest[1..])),
    };
    if name.contains('$') && !name.starts_with('/') && subject != Subject::Program {
        return Some(vec![Step::Unreadable { folder: None }]);
    }
    let is_short_for_test = is_listed(name, "t tst") && is_listed(manager, "npm pnpm") && !has_option(before, "run");
    let (names, passed) = match has_option(before, "--parallel --sequential") && manager == "bun" {
        true => (operands(rest, &with_value), &[][..]),
        false => (vec![if is_short_for_test { "test" } else { name }], passed),
    };
    let in_folder = |(folder, is_certain): (String, bool)| {
        let matches = |script: &str| subject != Subject::Program && names.iter().any(|it| matches_name(it, script));
        let scripts = call.tasks.run_scripts(&call.tasks.packages.package_folder(&folder), &matches, passed);
        let is_program = match subject {
            Subject::Script => false,
            Subject::Program => true,
            Subject::ScriptOrProgram => !is_only_a_script_name(name),
        };
        match scripts.is_empty() && is_program {
            true => vec![Step::Program { words: rest.to_vec(), folder: is_certain.then_some(folder) }],
            false => scripts,
        }
    };
    Some(folders(call, own, &filter_options).into_iter().flat_map(in_folder).collect())
}

/// Whether the line runs a tool that is built into the manager, such as Bun's test runner. `checkers/` reads those.
fn is_own_tool(call: &Call) -> bool {
    let first = operands(call.arguments, &format!("{FOLDER_OPTIONS} {OTHER_OPTIONS_WITH_VALUE}")).first().copied();
    let first = first.unwrap_or_default();
    let has_script = || call.tasks.scripts(call.folder).iter().any(|script| script.name() == first);
    match (call.program, first) {
        // With a filter, Bun runs each package's script of that name.
        ("bun", _) if has_option(call.arguments, "--filter -F --workspaces") => false,
        ("bun", "test" | "build" | "") | ("vp", "check") => true,
        ("bun", "check") => has_option(call.arguments, "--no-script") || !has_script(),
        _ => false,
    }
}

/// The folders that the script or program runs in, each with whether that is certain.
fn folders(call: &Call, own: &[String], filter_options: &str) -> Vec<(String, bool)> {
    let tasks = call.tasks;
    let is_known = |folder: &String| call.is_folder_certain || tasks.packages.manifest(folder).is_some();
    let Some(from) = call.folder_after(own, FOLDER_OPTIONS).filter(is_known) else {
        return tasks.folders_with("package.json").map(|folder| (folder.to_owned(), false)).collect();
    };
    let wanted = options(own, filter_options);
    if wanted.is_empty() && !has_option(own, ALL_PACKAGES) {
        let is_at_root = call.program == "pnpm" && has_option(own, "-w --workspace-root");
        let root = tasks.packages.workspace_root(&from).filter(|_| is_at_root);
        return vec![(root.unwrap_or(from), call.is_folder_certain)];
    }
    let workspace = tasks.workspace(&from);
    let mut filters = with_exclusions(wanted.clone(), options(own, "--exclude"));
    if call.program == "npm" {
        // npm takes a folder for all the packages in it.
        filters.extend(wanted.iter().map(|folder| format!("{}/*", path::join(&from, folder))));
    }
    let names_root = wanted.iter().any(|filter| !filter.contains(['!', '*', '[', '$']));
    let has_root = names_root
        || !workspace.has_members()
        || has_option(own, "--include-workspace-root")
        || has_option(own, "foreach");
    let chosen = workspace.select(&filters, &from).into_iter().filter(|at| has_root || *at != Workspace::ROOT);
    chosen.map(|at| (workspace.packages[at].folder.clone(), true)).collect()
}
