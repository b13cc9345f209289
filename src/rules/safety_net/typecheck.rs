//! Whether a type check runs, and whether it can fail.

use super::tool_configs::settings;
use super::{Advice, Definition, Location, Rules, Site};
use crate::support::Explanation;
use crate::support::words::occurrences;
use crate::tasks::{Call, Command};
use crate::tree::path;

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

/// The start of a config's name, a key and its value, and the build that this disarms.
const SWITCHES: [(&str, &str, &str, Option<&str>); 9] = [
    ("next.config.", "ignoreBuildErrors", "true", Some(NEXT_BUILD)),
    ("webpack.", "transpileOnly", "true", None),
    ("webpack.", "happyPackMode", "true", None),
    ("rspack.", "transpileOnly", "true", None),
    ("tsconfig.json", "transpileOnly", "true", None),
    ("jest.config.", "diagnostics", "false", None),
    ("jest.config.", "isolatedModules", "true", None),
    ("nest-cli.json", "builder", "swc", Some("nest build")),
    ("nuxt.config.", "typeCheck", "false", None),
];
/// It is what ships, so turning its check off is wrong whatever else checks.
const NEXT_BUILD: &str = "next build";
const COMMAND_SWITCHES: [(&str, Option<&str>); 4] = [
    ("--transpile-only", None),
    ("--transpileOnly", None),
    ("TS_NODE_TRANSPILE_ONLY=true", None),
    ("TSC_COMPILE_ON_ERROR=true", Some("react-scripts build")),
];
/// The start of a config's name, and a key that makes the tool check when it is true.
const CHECKING_SETTINGS: [(&str, &str); 3] =
    [("tsup.config.", "dts"), ("nuxt.config.", "typeCheck"), ("nest-cli.json", "typeCheck")];

/// A setting that makes a tool pass over type errors.
struct Switch {
    location: Location,
    written: String,
    /// The build that would check without it.
    disarms: Option<&'static str>,
}

/// Why a type check passes whatever the code is.
enum Emptiness {
    CannotFail,
    NoCheck,
    Solution { compiler: &'static str, config: String },
}

impl Emptiness {
    fn advice(&self, command: &Command) -> Advice {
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

fn switches(site: &Site) -> Vec<Switch> {
    let mut found = Vec::new();
    for (name, key, value, disarms) in SWITCHES {
        let locations = settings(site, name, key, value).into_iter();
        found.extend(locations.map(|location| Switch { location, written: format!("{key}: {value}"), disarms }));
    }
    for (word, disarms) in COMMAND_SWITCHES {
        let users = site.commands.iter().filter(|command| command.text.contains(word));
        let locations = users.map(|command| Location::new(&command.file, command.position));
        found.extend(locations.map(|location| Switch { location, written: word.to_owned(), disarms }));
    }
    found
}

fn ignored_errors(Switch { location, written, disarms }: Switch, is_checked: bool) -> Option<Advice> {
    let (fault, remedy) = match disarms {
        Some(NEXT_BUILD) => (format!("with `{written}` the build ships type errors"), "remove it"),
        _ if is_checked => return None,
        _ => (format!("`{written}` skips type checking, and nothing else checks"), "run `tsc --noEmit` in CI"),
    };
    Some(Advice::new(&BUILD_IGNORES_ERRORS, location, fault, remedy))
}

fn review(site: &Site) -> Vec<Advice> {
    let (commands, switches) = (&site.commands, switches(site));
    let mut is_checked = false;
    let mut empty = Vec::new();
    for (command, call) in commands.iter().flat_map(|command| command.calls().map(move |call| (command, call))) {
        if !runs_checker(&call) {
            let is_off = |build: &str| switches.iter().any(|switch| switch.disarms == Some(build));
            is_checked |= CHECKING_BUILDS.iter().any(|build| call.runs(build) && !is_off(build));
        } else if let Some(emptiness) = why_empty(site, command, &call) {
            let name = command.name.as_deref().unwrap_or("check");
            let poses_as_check = call.words.contains(&"--noEmit")
                || ["check", "type", "lint", "tsc"].iter().any(|word| name.contains(word));
            let is_mistake = poses_as_check || matches!(emptiness, Emptiness::Solution { .. });
            empty.push((is_mistake, emptiness.advice(command)));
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
        || CHECKING_SETTINGS.iter().any(|(name, key)| !settings(site, name, key, "true").is_empty())
        || commands.iter().any(|command| may_check_out_of_sight(site, command));

    // A build may skip the check on purpose where another command makes it. A solution's `tsc` is always a mistake.
    let mut advice: Vec<Advice> =
        empty.into_iter().filter(|(is_mistake, _)| *is_mistake || !is_checked).map(|(_, advice)| advice).collect();
    let says_nothing_runs = !is_checked && advice.is_empty();
    advice.extend(switches.into_iter().filter_map(|switch| ignored_errors(switch, is_checked)));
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

fn why_empty(site: &Site, command: &Command, call: &Call) -> Option<Emptiness> {
    let sequel: String = call.after.split_whitespace().collect();
    let sequel = sequel.trim_end_matches(['"', '\'', ',', ')']);
    let swallows = ["||true", "||:", "||exit0", ";exit0", ";true"]
        .iter()
        .any(|end| sequel.starts_with(end) || sequel.ends_with(end) && sequel.starts_with("&&"));
    let only_echoes = sequel.starts_with("||echo") && !sequel.contains("exit");
    if swallows || only_echoes {
        return Some(Emptiness::CannotFail);
    }
    if call
        .words
        .iter()
        .position(|word| *word == "--noCheck")
        .is_some_and(|at| call.words.get(at + 1) != Some(&"false"))
    {
        return Some(Emptiness::NoCheck);
    }
    let (compiler, at) = COMPILERS.iter().find_map(|compiler| Some((compiler, call.position_of(compiler)?)))?;
    let config = config_of(command, call, at)?;
    let project = site.projects.iter().find(|project| *project.config.path == config)?;
    let is_solution = !project.config.references.is_empty() && project.roots.folders().next().is_none();
    is_solution.then_some(Emptiness::Solution { compiler, config })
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
    let folder = command.folder.as_deref().unwrap_or(path::folder_of(&command.file));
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
    let own = site.packages.folders_up(site.root).filter(|folder| site.folders.contains(folder));
    let manifest = own.chain(site.folders.iter().copied()).find_map(|folder| site.packages.manifest(folder))?;
    let uses = |name: &str| manifest.dependency(name).is_some();
    let checkers =
        [("nuxt", "nuxt typecheck"), ("astro", "astro check"), ("svelte", "svelte-check"), ("vue", "vue-tsc -b")];
    let has_references = site.projects.iter().any(|project| !project.config.references.is_empty());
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
