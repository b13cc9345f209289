//! Checks that some command runs a type check, and that the check can fail.

use std::collections::BTreeSet;

use super::{Advice, Context, Definition, Location, Rules};
use crate::support::Explanation;
use crate::tasks::{self, CheckerKind, Source, Switch, TypeCheck};
use crate::tree::path;
use crate::tsconfig::Flag;

pub const RULES: Rules = Rules { definitions: &[NO_TYPECHECK, EMPTY_TYPECHECK, BUILD_IGNORES_ERRORS], review };

const NO_TYPECHECK: Definition = Definition {
    id: "no-typecheck",
    text: Explanation {
        summary: "no script, task or workflow runs a type checker",
        why: "Bundlers and test runners strip types without checking them, so strict flags protect only the \
              files that someone opens in an editor. Package scripts, task files, git hooks and CI \
              workflows are searched for a checker, and for builds that are known to check.",
        flagged: "// package.json\n{ \"scripts\": { \"build\": \"vite build\" } }",
        instead: "// package.json\n{ \"scripts\": { \"build\": \"tsc --noEmit && vite build\" } }",
    },
};

const EMPTY_TYPECHECK: Definition = Definition {
    id: "empty-typecheck",
    text: Explanation {
        summary: "a type check that cannot fail",
        why: "Plain `tsc` on a config that has only references checks no file and exits 0. `--noCheck` and \
              `|| true` pass whatever the code is.",
        flagged: "// package.json\n{ \"scripts\": { \"typecheck\": \"tsc --noEmit || true\" } }",
        instead: "// package.json\n{ \"scripts\": { \"typecheck\": \"tsc --noEmit\" } }",
    },
};

const BUILD_IGNORES_ERRORS: Definition = Definition {
    id: "build-ignores-errors",
    text: Explanation {
        summary: "a build that is told to ignore type errors",
        why: "The build looks like a check and is none. `ignoreBuildErrors` is always reported; \
              `transpileOnly` and its kin only where nothing else checks.",
        flagged: "// next.config.ts\nexport default { typescript: { ignoreBuildErrors: true } };",
        instead: "// next.config.ts\nexport default {};",
    },
};

/// The reason why a type check passes on any code.
enum EmptyReason {
    CannotFail,
    NoCheck,
    Solution { compiler: &'static str, config: String },
}

impl EmptyReason {
    fn advice(&self, command: &Source) -> Advice {
        let (fault, remedy) = match self {
            Self::CannotFail => ("the type check cannot fail".to_owned(), "let its exit code through".to_owned()),
            Self::NoCheck => {
                ("with `--noCheck` the compiler reports no type error".to_owned(), "run it without".to_owned())
            }
            Self::Solution { compiler, config } => (
                format!("`{compiler}` checks no file here, since {} has only references", path::name_of(config)),
                format!("run `{compiler} -b`"),
            ),
        };
        Advice::new(&EMPTY_TYPECHECK, Location::new(&command.file, command.position), fault, remedy)
    }
}

fn ignored_errors(Switch { file, position, written, ships_errors }: Switch, is_checked: bool) -> Option<Advice> {
    let (fault, remedy) = match () {
        () if ships_errors => (format!("with `{written}` the build ships type errors"), "remove it"),
        () if is_checked => return None,
        () => (format!("`{written}` skips type checking, and nothing else checks"), "run `tsc --noEmit` in CI"),
    };
    Some(Advice::new(&BUILD_IGNORES_ERRORS, Location::new(&file, position), fault, remedy))
}

fn review(context: &Context) -> Vec<Advice> {
    let configured = context.folders.iter().flat_map(|folder| tasks::configured_switches(context.packages, folder));
    let mut switches: BTreeSet<Switch> =
        configured.chain(context.commands.iter().filter_map(tasks::switch_on_command_line)).collect();
    let mut is_checked = false;
    let mut empty = Vec::new();
    for check in tasks::type_checks(context.packages, &context.commands) {
        if let Some(switch) = check.skipped_by {
            switches.insert(switch);
        } else if !matches!(check.kind, CheckerKind::Compiler | CheckerKind::Checker) {
            is_checked |= check.can_fail;
        } else if let Some(reason) = why_empty(context, &check) {
            let name = check.started_by.name.as_deref().unwrap_or("check");
            let poses_as_check = check.arguments.iter().any(|word| word == "--noEmit")
                || ["check", "type", "lint", "tsc"].iter().any(|word| name.contains(word));
            let is_mistake = poses_as_check || matches!(reason, EmptyReason::Solution { .. });
            // Each command is also followed from its own start, and is reported there.
            if check.written.file == check.started_by.file && check.written.name == check.started_by.name {
                empty.push((is_mistake, reason.advice(&check.written)));
            }
        } else {
            is_checked = true;
        }
    }
    is_checked =
        is_checked || context.folders.iter().any(|folder| tasks::has_checking_plugin(context.packages, folder));

    // A build may skip the check on purpose where another command makes it. A solution's `tsc` is always a mistake.
    let mut advice: Vec<Advice> =
        empty.into_iter().filter(|(is_mistake, _)| *is_mistake || !is_checked).map(|(_, advice)| advice).collect();
    let says_nothing_runs = !is_checked && advice.is_empty();
    advice.extend(switches.into_iter().filter_map(|switch| ignored_errors(switch, is_checked)));
    advice.extend(says_nothing_runs.then(|| no_typecheck(context)).flatten());
    advice
}

fn why_empty(context: &Context, check: &TypeCheck) -> Option<EmptyReason> {
    if !check.can_fail && !check.watches {
        return Some(EmptyReason::CannotFail);
    }
    if check.flag(Flag::NO_CHECK) == Some(true) {
        return Some(EmptyReason::NoCheck);
    }
    let config = check.config().filter(|_| check.kind == CheckerKind::Compiler && !check.follows_references)?;
    let project = context.projects.iter().find(|project| *project.config.path == *config)?;
    let is_solution = !project.config.references.is_empty() && project.roots.folders().next().is_none();
    is_solution.then(|| EmptyReason::Solution { compiler: check.checker, config: config.to_owned() })
}

/// Gives `None` if there is no package.json, since there is then no script to expect.
fn no_typecheck(context: &Context) -> Option<Advice> {
    let own = context.packages.folders_up(context.root).filter(|folder| context.folders.contains(folder));
    let manifest = own.chain(context.folders.iter().copied()).find_map(|folder| context.packages.manifest(folder))?;
    let uses = |name: &str| manifest.dependency(name).is_some();
    let checkers =
        [("nuxt", "nuxt typecheck"), ("astro", "astro check"), ("svelte", "svelte-check"), ("vue", "vue-tsc -b")];
    let has_references = context.projects.iter().any(|project| !project.config.references.is_empty());
    let plain = if has_references { "tsc -b" } else { "tsc --noEmit" };
    let checker = checkers.iter().find(|(framework, _)| uses(framework)).map_or(plain, |(_, checker)| checker);
    let line = manifest.text.lines().position(|line| line.contains("\"scripts\"")).unwrap_or(0) as u32 + 1;
    Some(Advice::new(
        &NO_TYPECHECK,
        Location::on_line(&manifest.path(), line),
        "no script, task or workflow runs a type checker",
        format!("add `\"typecheck\": \"{checker}\"` and run it in CI"),
    ))
}
