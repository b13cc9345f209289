//! Whether a type check runs, and whether it can fail.

use super::commands::{Call, Command};
use super::{Site, tool_configs};
use crate::advice::{Advice, AdviceRule, Location};
use crate::support::words::occurrences;
use crate::tree::path;

/// These take a tsconfig as `tsc` does.
const COMPILERS: [&str; 6] = ["tsc", "tsgo", "vue-tsc", "tsc6", "tspc", "ttsc"];
const CHECKERS: [&str; 12] = [
    "svelte-check",
    "astro check",
    "astro-check",
    "deno check",
    "nuxt typecheck",
    "nuxi typecheck",
    "glint",
    "tsc-files",
    "tsc-strict",
    "oxlint --type-check",
    "vitest --typecheck",
    "vp check",
];
/// Builds and test runners that stop at a type error, unless they are told otherwise.
const CHECKING_BUILDS: [&str; 26] = [
    "next build",
    "ng build",
    "ng test",
    "nest build",
    "react-scripts build",
    "craco build",
    "vue-cli-service build",
    "stencil build",
    "ng-packagr",
    "tsup --dts",
    "tshy",
    "zshy",
    "tsdx build",
    "dts build",
    "microbundle",
    "unbuild",
    "bunchee",
    "heft",
    "tsd",
    "deno test",
    "deno publish",
    "jsr publish",
    "ts_project",
    "ace build",
    "ncc build",
    "bob build",
];
/// Plugins that check inside another tool, and presets whose commands are out of sight.
const CHECKING_PACKAGES: [&str; 16] = [
    "fork-ts-checker-webpack-plugin",
    "ts-checker-rspack-plugin",
    "vite-plugin-checker",
    "@rsbuild/plugin-type-check",
    "@rollup/plugin-typescript",
    "rollup-plugin-typescript2",
    "rollup-plugin-ts",
    "gulp-typescript",
    "@nx/js",
    "@nrwl/js",
    "@nx/vite",
    "@parcel/validator-typescript",
    "projen",
    "@backstage/cli",
    "@theia/ext-scripts",
    "kcd-scripts",
];
/// These check too, but are the ones that `transpileOnly` and its kin switch off.
const LOADERS: [&str; 2] = ["ts-loader", "ts-jest"];

pub fn review(site: &Site, commands: &[Command]) -> Vec<Advice> {
    let switches = tool_configs::switches(site, commands);
    let mut is_checked = false;
    let mut empty = Vec::new();
    for (command, call) in commands.iter().flat_map(|command| command.calls().map(move |call| (command, call))) {
        if !runs_checker(&call) {
            let is_off = |build: &str| switches.iter().any(|switch| switch.disarms == build);
            is_checked |= CHECKING_BUILDS.iter().any(|build| call.runs(build) && !is_off(build));
        } else if let Some((fault, remedy)) = why_empty(site, command, &call) {
            let name = command.name.as_deref().unwrap_or("check");
            let poses_as_check = call.words.contains(&"--noEmit")
                || ["check", "type", "lint", "tsc"].iter().any(|word| name.contains(word));
            empty.push((
                poses_as_check,
                Advice::new(AdviceRule::EmptyTypecheck, command.location.clone(), fault, remedy),
            ));
        } else {
            is_checked = true;
        }
    }
    let depends_on = |name: &&str| {
        site.folders.iter().filter_map(|folder| site.packages.manifest(folder)).any(|it| it.dependency(name).is_some())
    };
    is_checked = is_checked
        || CHECKING_PACKAGES.iter().any(depends_on)
        || (switches.is_empty() && LOADERS.iter().any(depends_on))
        || tool_configs::has_checking_build(site)
        || commands.iter().any(|command| may_check_out_of_sight(site, command));

    // A build may skip the check on purpose where another command makes it. A solution's `tsc` is always a mistake.
    let mut advice: Vec<Advice> = empty
        .into_iter()
        .filter(|(poses, advice)| *poses || !is_checked || advice.remedy.contains("-b"))
        .map(|(_, advice)| advice)
        .collect();
    let says_nothing_runs = !is_checked && advice.is_empty();
    advice.extend(
        switches.into_iter().filter(|switch| switch.is_always_wrong || !is_checked).map(|switch| switch.advice),
    );
    advice.extend(says_nothing_runs.then(|| no_typecheck(site)).flatten());
    advice
}

fn runs_checker(call: &Call) -> bool {
    let only_informs = ["--version", "-v", "--init", "--showConfig", "--clean", "--listFilesOnly"];
    let runs_script = |at: usize| at > 0 && call.words[at - 1] == "run" && call.words.len() == at + 1;
    let runs_compiler = COMPILERS.iter().filter_map(|compiler| call.position_of(compiler)).any(|at| !runs_script(at));
    (runs_compiler || CHECKERS.iter().any(|checker| call.runs(checker)))
        && !only_informs.iter().any(|flag| call.words.contains(flag))
}

fn why_empty(site: &Site, command: &Command, call: &Call) -> Option<(String, String)> {
    let sequel: String = call.after.split_whitespace().collect();
    let sequel = sequel.trim_end_matches(['"', '\'', ',', ')']);
    let swallows = ["||true", "||:", "||exit0", ";exit0", ";true"]
        .iter()
        .any(|end| sequel.starts_with(end) || sequel.ends_with(end) && sequel.starts_with("&&"));
    let only_echoes = sequel.starts_with("||echo") && !sequel.contains("exit");
    if swallows || only_echoes {
        return Some(("the type check cannot fail".to_owned(), "let its exit code through".to_owned()));
    }
    if call
        .words
        .iter()
        .position(|word| *word == "--noCheck")
        .is_some_and(|at| call.words.get(at + 1) != Some(&"false"))
    {
        return Some(("with `--noCheck` the compiler reports no type error".to_owned(), "run it without".to_owned()));
    }
    let (compiler, at) = COMPILERS.iter().find_map(|compiler| Some((compiler, call.position_of(compiler)?)))?;
    let config = config_of(command, call, at)?;
    let project = site.projects.iter().find(|project| project.path() == config)?;
    let is_solution = !project.references.is_empty() && project.roots.folders().next().is_none();
    is_solution.then(|| {
        let fault = format!("`{compiler}` checks no file here, since {} has only references", path::name_of(&config));
        (fault, format!("run `{compiler} -b`"))
    })
}

/// The config that a compiler without `-b` loads, where that is certain. `at` is the compiler's place in the call.
fn config_of(command: &Command, call: &Call, at: usize) -> Option<String> {
    let (launchers, arguments) = (&call.words[..at], &call.words[at + 1..]);
    let is_direct =
        launchers.iter().all(|word| matches!(*word, "npx" | "pnpm" | "yarn" | "bunx" | "bun" | "exec" | "node"));
    let is_build = arguments
        .iter()
        .any(|word| matches!(*word, "-b" | "--build") || word.ends_with(".ts") || word.starts_with('$'));
    if !is_direct || is_build || occurrences(call.before, "cd").next().is_some() {
        return None;
    }
    let named = arguments
        .iter()
        .position(|word| matches!(*word, "-p" | "--project"))
        .map_or(Some(&"."), |flag| arguments.get(flag + 1))?;
    let target = path::join(command.folder.as_ref()?, named);
    Some(if target.ends_with(".json") { target } else { path::child(&target, "tsconfig.json") })
}

/// Whether it hands over to something that may check: a workflow from elsewhere, or a script that names the compiler.
fn may_check_out_of_sight(site: &Site, command: &Command) -> bool {
    let is_foreign_workflow = command.text.starts_with("uses:")
        && command.text.contains("/.github/workflows/")
        && !command.text.contains("./.github");
    let folder = command.folder.as_deref().unwrap_or(path::folder_of(&command.location.path));
    let names_compiler = |word: &&str| {
        let is_script = [".js", ".mjs", ".cjs", ".ts", ".mts", ".sh"].iter().any(|extension| word.ends_with(extension));
        let text = is_script
            .then(|| site.packages.tree.read_text(&path::join(folder, word)).ok())
            .flatten()
            .unwrap_or_default();
        COMPILERS.iter().chain(&["createProgram"]).any(|name| occurrences(&text, name).next().is_some())
    };
    is_foreign_workflow || command.calls().any(|call| call.words.iter().any(names_compiler))
}

/// Without a package there is no script to expect.
fn no_typecheck(site: &Site) -> Option<Advice> {
    let own = site.packages.folders_up(&site.scope.root).filter(|folder| site.folders.contains(folder));
    let manifest = own.chain(site.folders.iter().copied()).find_map(|folder| site.packages.manifest(folder))?;
    let uses = |name: &str| manifest.dependency(name).is_some();
    let checkers =
        [("nuxt", "nuxt typecheck"), ("astro", "astro check"), ("svelte", "svelte-check"), ("vue", "vue-tsc -b")];
    let has_references = site.projects.iter().any(|project| !project.references.is_empty());
    let plain = if has_references { "tsc -b" } else { "tsc --noEmit" };
    let checker = checkers.iter().find(|(framework, _)| uses(framework)).map_or(plain, |(_, checker)| checker);
    let line = manifest.text.lines().position(|line| line.contains("\"scripts\"")).unwrap_or(0) as u32 + 1;
    Some(Advice::new(
        AdviceRule::NoTypecheck,
        Location::on_line(&manifest.path(), line),
        "no script, task or workflow runs a type checker",
        format!("add `\"typecheck\": \"{checker}\"` and run it in CI"),
    ))
}
