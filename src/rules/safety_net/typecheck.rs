//! Whether a type check runs, and whether it can fail.

use super::tool_configs::settings;
use super::{Advice, Definition, Location, Rules, Site};
use crate::support::Explanation;
use crate::tasks::{CheckerKind, Source, TypeCheck, type_checks};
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

fn switches(site: &Site) -> Vec<Switch> {
    let mut found = Vec::new();
    for (name, key, value, disarms) in SWITCHES {
        let locations = settings(site, name, key, value).into_iter();
        found.extend(locations.map(|location| Switch { location, written: format!("{key}: {value}"), disarms }));
    }
    for (word, disarms) in COMMAND_SWITCHES {
        let users = site.commands.iter().filter(|command| command.text.contains(word));
        let locations = users.map(|command| Location::new(&command.source.file, command.source.position));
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
    let switches = switches(site);
    let mut is_checked = false;
    let mut empty = Vec::new();
    for check in type_checks(site.packages, &site.commands) {
        if matches!(check.kind, CheckerKind::Build | CheckerKind::OutOfSight) {
            is_checked |= !switches.iter().any(|switch| switch.disarms == Some(check.checker));
        } else if let Some(emptiness) = why_empty(site, &check) {
            let name = check.started_by.name.as_deref().unwrap_or("check");
            let poses_as_check = check.arguments.iter().any(|word| word == "--noEmit")
                || ["check", "type", "lint", "tsc"].iter().any(|word| name.contains(word));
            let is_mistake = poses_as_check || matches!(emptiness, Emptiness::Solution { .. });
            // Each command is also followed from its own start, and is reported there.
            if check.written.file == check.started_by.file && check.written.name == check.started_by.name {
                empty.push((is_mistake, emptiness.advice(&check.written)));
            }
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
        || CHECKING_SETTINGS.iter().any(|(name, key)| !settings(site, name, key, "true").is_empty());

    // A build may skip the check on purpose where another command makes it. A solution's `tsc` is always a mistake.
    let mut advice: Vec<Advice> =
        empty.into_iter().filter(|(is_mistake, _)| *is_mistake || !is_checked).map(|(_, advice)| advice).collect();
    let says_nothing_runs = !is_checked && advice.is_empty();
    advice.extend(switches.into_iter().filter_map(|switch| ignored_errors(switch, is_checked)));
    advice.extend(says_nothing_runs.then(|| no_typecheck(site)).flatten());
    advice
}

fn why_empty(site: &Site, check: &TypeCheck) -> Option<Emptiness> {
    if !check.can_fail && !check.watches {
        return Some(Emptiness::CannotFail);
    }
    if check.flag(Flag::NO_CHECK) == Some(true) {
        return Some(Emptiness::NoCheck);
    }
    let config = check.config().filter(|_| check.kind == CheckerKind::Compiler && !check.follows_references)?;
    let project = site.projects.iter().find(|project| *project.config.path == *config)?;
    let is_solution = !project.config.references.is_empty() && project.roots.folders().next().is_none();
    is_solution.then(|| Emptiness::Solution { compiler: check.checker, config: config.to_owned() })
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
