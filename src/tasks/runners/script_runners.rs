//! Tools that only run package scripts: npm-run-all, `node --run`, concurrently's `npm:name`, Lerna, Lage and wsrun.

use super::filters::{Workspace, with_exclusions};
use super::{Call, Runner, Step, matches_name};
use crate::tasks::arguments::{has_option, operands, option, options, split_at_dashes};

pub const RUNNER: Runner =
    Runner { programs: "run-s run-p npm-run-all npm-run-all2 node lerna lage wsrun", steps, ..Runner::DEFAULT };

fn steps<'a>(call: &Call<'_, 'a>) -> Option<Vec<Step<'a>>> {
    let (own, passed) = split_at_dashes(call.arguments);
    let in_package =
        |names: &[&str], passed| run(call, &call.tasks.packages.package_folder(call.folder), names, passed);
    Some(match call.program {
        "node" => in_package(&[option(own, "--run")?], passed),
        "lerna" | "lage" | "wsrun" => in_workspace(call, own, passed),
        program => match program.split_once(':') {
            Some((_, script)) => in_package(&[script], call.arguments),
            None => in_package(&operands(own, "--max-parallel --npm-path"), &[]),
        },
    })
}

/// A name may have arguments after it, as in `run-s "build -- --watch"`.
fn run<'a>(call: &Call<'_, 'a>, folder: &str, names: &[&str], passed: &[String]) -> Vec<Step<'a>> {
    let of_name = |name: &&str| {
        let mut words = name.split(' ').filter(|word| !matches!(*word, "" | "--"));
        let pattern = words.next().unwrap_or_default();
        if pattern.contains('$') {
            return vec![Step::Unreadable { folder: Some(folder.to_owned()) }];
        }
        let passed: Vec<String> = words.map(str::to_owned).chain(passed.iter().cloned()).collect();
        call.tasks.run_scripts(folder, &|script| matches_name(pattern, script), &passed)
    };
    names.iter().flat_map(of_name).collect()
}

fn in_workspace<'a>(call: &Call<'_, 'a>, own: &[String], passed: &[String]) -> Vec<Step<'a>> {
    let mut names = operands(own, "--scope --to --ignore --exclude --concurrency --since -p --package");
    let verb = names.first().copied().filter(|verb| matches!(*verb, "run" | "exec"));
    if call.program == "lerna" && verb.is_none() {
        return Vec::new();
    }
    names.drain(..usize::from(verb.is_some()));
    let with_dependencies = call.program == "lage" || has_option(own, "--include-dependencies");
    let scopes = options(own, "--scope --to -p --package");
    let scopes: Vec<String> =
        scopes.iter().map(|it| format!("{it}{}", if with_dependencies { "..." } else { "" })).collect();
    let filters = with_exclusions(scopes.iter().map(String::as_str).collect(), options(own, "--ignore --exclude"));
    let workspace = call.tasks.workspace(call.folder);
    let members = workspace.select(&filters, call.folder).into_iter().filter(|at| *at != Workspace::ROOT);
    let in_member = |member: usize| {
        let folder = &workspace.packages[member].folder;
        let words = names.iter().map(|name| (*name).to_owned()).chain(passed.iter().cloned());
        match verb {
            Some("exec") => vec![Step::Program { words: words.collect(), folder: Some(folder.clone()) }],
            _ => run(call, folder, &names, passed),
        }
    };
    members.flat_map(in_member).collect()
}
