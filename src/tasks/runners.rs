//! The programs that hand over to scripts and targets: package managers, monorepo tools, make and just.

use globset::Glob;

use super::checkers::{option, options, program_name};
use crate::support::words::is_listed;
use crate::tree::path;
use crate::tsconfig::Packages;
use crate::tsconfig::document::{Document, strings};

const MANAGERS: &str = "npm pnpm yarn bun nr vp";
const FOLDER_OPTIONS: &str = "-C --dir --prefix --cwd --directory";
const FILTER_OPTIONS: &str = "--filter -F --workspace --scope --include --from --projects";
const OTHER_VALUED_OPTIONS: &str =
    "--exclude --ignore --concurrency --workspace-concurrency --loglevel --reporter -j --jobs";
const IN_ALL_PACKAGES: &str = "-r --recursive --workspaces -ws --ws workspaces recursive";
const NOT_SCRIPTS: &str = "install i ci add remove rm uninstall update up view info why link publish pack config cache";

pub(super) enum Work<'w> {
    /// Names, in which `*` is a wildcard, and the arguments that are passed on.
    Scripts(Vec<&'w str>, &'w [String]),
    Targets(Vec<&'w str>),
    /// `pnpm exec tsc`
    Program(&'w [String]),
    /// `yarn tsc`: the script if there is one, or else the program.
    Either(&'w [String]),
    Nothing,
}

pub(super) struct Handover<'w> {
    pub work: Work<'w>,
    /// The folder that it changes to first.
    pub moves_to: Option<&'w str>,
    /// For packages of the workspace: the patterns that choose them. No pattern means all.
    pub packages: Option<Vec<&'w str>>,
    /// The tool knows of more tasks than the scripts that we see.
    pub has_own_tasks: bool,
    pub is_turbo: bool,
}

pub(super) fn handover(words: &[String]) -> Option<Handover<'_>> {
    let (runner, rest) = (program_name(words.first()?), &words[1..]);
    let (own, passed) =
        rest.iter().position(|word| word == "--").map_or((rest, &[][..]), |at| (&rest[..at], &rest[at + 1..]));
    let named =
        |skipped: &str| operands(own, "").map(|at| &*own[at]).filter(|word| !is_listed(word, skipped)).collect();
    let filters = || Some(options(own, FILTER_OPTIONS));
    let (work, packages) = match runner {
        _ if is_listed(runner, MANAGERS) => return Some(manager(runner, rest)),
        "run-s" | "run-p" | "npm-run-all" | "npm-run-all2" => (Work::Scripts(named(""), &[]), None),
        "node" => (Work::Scripts(vec![option(own, "--run")?], passed), None),
        "make" | "just" => (Work::Targets(named("")), None),
        "turbo" => (Work::Scripts(named("run"), passed), filters()),
        "lerna" if own.first().is_some_and(|verb| verb == "exec") => (Work::Program(passed), filters()),
        "lerna" | "lage" | "wsrun" => (Work::Scripts(named("run"), passed), filters()),
        "nx" | "moon" | "rush" | "task" | "mise" | "gulp" | "hereby" => {
            let mut names: Vec<&str> = options(own, "-t --target --targets");
            names.extend(operands(own, "").map(|at| &*own[at]));
            let tasks = names.into_iter().flat_map(|name| name.split(','));
            let tasks = tasks.flat_map(|name| [Some(name), name.split_once(':').map(|(_, task)| task)]).flatten();
            (Work::Scripts(tasks.collect(), &[]), Some(Vec::new()))
        }
        _ => (
            Work::Scripts(
                vec![
                    words[0]
                        .strip_prefix("npm:")
                        .or(words[0].strip_prefix("pnpm:"))
                        .or(words[0].strip_prefix("yarn:"))
                        .or(words[0].strip_prefix("bun:"))?,
                ],
                rest,
            ),
            None,
        ),
    };
    Some(Handover {
        work,
        moves_to: option(own, FOLDER_OPTIONS),
        packages,
        has_own_tasks: is_listed(runner, "nx moon rush task mise gulp hereby"),
        is_turbo: runner == "turbo",
    })
}

/// The places of the words that are neither options nor their values.
fn operands<'w>(words: &'w [String], also_valued: &'w str) -> impl Iterator<Item = usize> + 'w {
    let takes_value = move |word: &str| {
        [FOLDER_OPTIONS, FILTER_OPTIONS, OTHER_VALUED_OPTIONS, also_valued].iter().any(|list| is_listed(word, list))
    };
    (0..words.len()).filter(move |at| !(words[*at].starts_with('-') || (*at > 0 && takes_value(&words[at - 1]))))
}

fn manager<'w>(name: &str, words: &'w [String]) -> Handover<'w> {
    // To pnpm, `-w` is the workspace's root, and takes no value.
    let valued = if name == "npm" { "-w workspace" } else { "workspace" };
    let is_verb =
        |at: &usize| is_listed(&words[*at], "run run-script exec dlx x workspace workspaces foreach recursive");
    let subject = operands(words, valued).find(|at| !is_verb(at)).unwrap_or(words.len());
    let (before, rest) = words.split_at(subject);
    let has = |words: &[String], list: &str| words.iter().any(|word| is_listed(word, list));
    let dashes = words.iter().position(|word| word == "--");
    // npm takes its options anywhere before `--`. The others pass on all that follows the script's name.
    let own = if name == "npm" { &words[..dashes.unwrap_or(words.len())] } else { before };
    let passed = match dashes {
        Some(at) if at > subject => &words[at + 1..],
        _ if name == "npm" => &[],
        _ => rest.get(1..).unwrap_or_default(),
    };
    let work = match rest.first() {
        Some(_) if has(before, "exec dlx x") => Work::Program(rest),
        Some(script) if name == "npm" && (has(before, "run run-script") || is_listed(script, "test start")) => {
            Work::Scripts(vec![script], passed)
        }
        Some(script) if has(before, "run run-script") && name == "pnpm" => Work::Scripts(vec![script], passed),
        Some(script) if name != "npm" && (has(before, "run") || !is_listed(script, NOT_SCRIPTS)) => Work::Either(rest),
        _ => Work::Nothing,
    };
    let filters = [options(own, FILTER_OPTIONS), options(own, valued)].concat();
    let packages = (!filters.is_empty() || has(own, IN_ALL_PACKAGES)).then_some(filters);
    Handover { work, moves_to: option(own, FOLDER_OPTIONS), packages, has_own_tasks: false, is_turbo: false }
}

/// Whether a name matches a pattern of npm-run-all, concurrently or pnpm.
pub(super) fn names(pattern: &str, script: &str) -> bool {
    let pattern = pattern.split(' ').next().unwrap_or(pattern);
    if let Some(expression) = pattern.strip_prefix('/').and_then(|rest| rest.strip_suffix('/')) {
        let plain = expression.trim_start_matches('^').split(['.', '$', '\\', '[']).next().unwrap_or_default();
        return plain.trim_matches(['(', ')']).split(['|', '(', ')']).any(|part| script.contains(part));
    }
    match pattern.split_once(['*', '{', '(']) {
        Some((start, rest)) if rest.contains(['}', ')']) => script.starts_with(start),
        Some((start, rest)) => {
            script.strip_prefix(start).is_some_and(|it| it.ends_with(rest.rsplit('*').next().unwrap_or(rest)))
        }
        None => pattern == script,
    }
}

/// Whether filters that are given in `from` choose the package in `folder`. One that cannot be read chooses all.
pub(super) fn chooses(packages: &Packages, filters: &[&str], from: &str, folder: &str) -> bool {
    let manifest = packages.manifest(folder);
    let name = manifest.as_ref().and_then(|manifest| manifest.name()).unwrap_or_default();
    let matches = |pattern: &str| {
        let pattern = pattern.trim_matches(['{', '}']).trim_start_matches("./").trim_end_matches('/');
        let names = [name, path::name_of(name), &path::relative(from, folder)];
        names.iter().any(|name| path::contains(pattern, name))
            || (pattern.contains(['*', '{'])
                && Glob::new(pattern).is_ok_and(|glob| {
                    let matcher = glob.compile_matcher();
                    names.iter().any(|name| matcher.is_match(name))
                }))
    };
    let mut wanted = filters.iter().filter(|filter| !filter.starts_with('!')).peekable();
    let is_open = |filter: &str| filter.contains(['[', '$']) || filter.contains("...");
    (wanted.peek().is_none()
        || wanted.any(|filter| is_open(filter) || filter.split(',').any(matches) || matches(filter)))
        && !filters.iter().filter_map(|filter| filter.strip_prefix('!')).any(matches)
}

/// These tasks, and all that turbo.json in `folder` makes them depend on.
pub(super) fn with_turbo_dependencies(packages: &Packages, folder: &str, mut tasks: Vec<String>) -> Vec<String> {
    let text =
        ["turbo.json", "turbo.jsonc"].iter().find_map(|name| packages.tree.read_text(&path::child(folder, name)).ok());
    let Some(document) = text.and_then(|text| Document::parse(&text).ok()) else { return tasks };
    let Some(graph) = document.get("tasks").or(document.get("pipeline")) else { return tasks };
    let bare = |task: &str| task.rsplit(['#', '^']).next().unwrap_or(task).to_owned();
    let mut done = 0;
    while let Some(task) = tasks.get(done).map(|task| bare(task)) {
        let definitions = graph.value.as_object().into_iter().flatten().filter(|(name, _)| bare(name) == task);
        for need in definitions.flat_map(|(_, definition)| strings(&definition["dependsOn"])).map(bare) {
            if !tasks.contains(&need) {
                tasks.push(need);
            }
        }
        tasks[done] = task;
        done += 1;
    }
    tasks
}
