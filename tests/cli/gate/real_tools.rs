//! Compares the gate's reading of a command with what the real tool does.

use std::collections::BTreeSet;

use serde_json::json;

use super::{Files, runner};
use crate::harness::{Ended, Repo, STRICT, rows, run, tool};

const CI: &str = ".github/workflows/ci.yml";
const PACKAGES: [(&str, &str); 3] = [("apps/web", "web"), ("packages/db", "@acme/db"), ("packages/ui", "@acme/ui")];
const OPTIONS: &str = r#""strict": true, "module": "commonjs", "target": "es2020", "lib": ["es2020"], "types": [],
    "skipLibCheck": true, "outDir": "dist", "rootDir": ".""#;
const TYPE_ERROR: &str = "export const name: string = null;\n";

fn workflow(steps: &[&str]) -> String {
    let steps: Vec<_> = steps.iter().map(|step| json!({ "run": step })).collect();
    format!("{:#}", json!({ "on": "push", "jobs": { "test": { "steps": steps } } }))
}

/// Runs a command with the real tools, and with the repository's own `bin` before them.
fn really_run(repo: &Repo, command: &str) -> Ended {
    let tools = runner("node_modules/.bin");
    let path = format!("{}:{}:{}", repo.path("bin").display(), tools.display(), std::env::var("PATH").unwrap());
    let mut shell = repo.command("bash");
    shell.args(["-c", command]).env("PATH", path).env("HOME", repo.path("..")).env_remove("MAKEFLAGS");
    shell.envs(
        ["DO_NOT_TRACK", "TURBO_TELEMETRY_DISABLED", "TURBO_NO_UPDATE_NOTIFIER", "MISE_OFFLINE"].map(|it| (it, "1")),
    );
    shell.envs([
        ("TURBO_FORCE", "true"),
        ("NX_DAEMON", "false"),
        ("NX_SKIP_NX_CACHE", "true"),
        ("NX_NO_CLOUD", "true"),
    ]);
    shell.envs([("NX_ISOLATE_PLUGINS", "false"), ("npm_config_update_notifier", "false"), ("CI", "true")]);
    run(shell.env("MISE_TRUSTED_CONFIG_PATHS", &repo.root))
}

/// A workspace in which `web` depends on `@acme/ui`. CI checks each package in a step of its own.
fn workspace(files: Files) -> Repo {
    let root = json!({ "name": "root", "packageManager": "npm@10.8.2", "workspaces": ["apps/*", "packages/*"],
        "scripts": { "db": "tsc -p packages/db" } });
    let repo = Repo::new(&[("package.json", &root.to_string()), (".gitignore", ".turbo\n.nx\n")]);
    for (folder, name) in PACKAGES {
        let dependencies = if name == "web" { json!({ "@acme/ui": "*" }) } else { json!({}) };
        let scripts = json!({ "types": "tsc", "build": "tsc", "test": "echo no check" });
        let manifest = json!({ "name": name, "version": "1.0.0", "scripts": scripts, "dependencies": dependencies });
        repo.write(&format!("{folder}/package.json"), manifest.to_string());
        repo.write(&format!("{folder}/tsconfig.json"), STRICT).write(&format!("{folder}/index.ts"), "export let a;");
    }
    // The runners are real. The compiler only writes down the project that it was started on.
    repo.script("bin/tsc", &format!("cd \"${{2:-.}}\" && pwd -P >> {}", repo.path("../checked").display()));
    really_run(&repo, "npm install --offline --silent").exits(0);
    files.iter().for_each(|(file, text)| _ = repo.write(file, text));
    let steps = PACKAGES.map(|(folder, _)| format!("npx tsc -p {folder}"));
    repo.write(CI, workflow(&steps.each_ref().map(String::as_str))).commit();
    repo
}

/// When each command replaces all of CI, the gate must name exactly the packages that the real tool leaves unchecked.
#[track_caller]
fn assert_same_packages(repo: &Repo, commands: &[&str]) {
    let mut outcomes = BTreeSet::new();
    for command in commands {
        really_run(repo.write("../checked", ""), command).exits(0);
        let checked = repo.read("../checked");
        let unchecked: Vec<&str> = PACKAGES.iter().map(|it| it.0).filter(|it| !checked.contains(it)).collect();
        let result = repo.write(CI, workflow(&[command])).run("check --base main --format json");
        let result = result.exits_one_of(&[0, 1]).json();
        let messages = rows(&result["losses"], "message").concat();
        let lost: Vec<&str> = PACKAGES.iter().map(|it| it.0).filter(|it| messages.contains(it)).collect();
        assert_eq!((lost, &result["unreadableCommands"]), (unchecked.clone(), &json!([])), "{command}");
        outcomes.insert(unchecked);
    }
    assert!(outcomes.len() > 2, "the commands must differ in what they check: {outcomes:?}");
}

#[test]
fn turborepo_runs_the_tasks_that_the_gate_expects() {
    let tasks = json!({ "tasks": { "types": {}, "//#db": {}, "build": { "dependsOn": ["^build"] },
        "test": { "dependsOn": ["types"] }, "@acme/db#test": {}, "all": { "dependsOn": ["web#types", "//#db"] } } });
    let own = r#"{ "extends": ["//"], "tasks": { "test": { "dependsOn": [] } } }"#;
    let commands = [
        "turbo types",
        "turbo run web#types",
        "turbo run web#types --filter=@acme/db",
        "turbo run types --filter '!web'",
        "turbo run types -F './packages/*' -F '!@acme/db'",
        "turbo run types --filter='!./apps/*' --concurrency 1",
        "turbo run types --filter=web...",
        "turbo run types --filter=web^...",
        "turbo run types --filter=...@acme/ui",
        "turbo run types --filter='!web...'",
        "turbo run build --filter=web",
        "turbo run build --filter=web --only",
        "turbo run build --filter='!@acme/ui'",
        "turbo run test",
        "turbo run all",
        "turbo run db",
        "turbo run db --filter=web",
        "turbo run types --dry-run",
        "turbo run types --dry=json",
        "turbo run types --graph",
        "cd packages/ui && turbo run types",
    ];
    assert_same_packages(&workspace(&[("turbo.json", &tasks.to_string()), ("packages/ui/turbo.json", own)]), &commands);
}

#[test]
fn nx_runs_the_targets_that_the_gate_expects() {
    let settings = r#"{ "analytics": false, "targetDefaults": { "build": { "dependsOn": ["^build"] } } }"#;
    let project = r#"{ "name": "database", "targets": { "verify": { "command": "tsc -p {projectRoot}" },
        "test": { "dependsOn": ["verify"] } } }"#;
    let commands = [
        "nx run-many -t test types --exclude web",
        "nx run-many --targets=types --projects='packages/*,!database'",
        "nx run web:build",
        "nx types web",
        "nx run-many -t test",
    ];
    let repo = workspace(&[("nx.json", settings), ("packages/db/project.json", project)]);
    assert_same_packages(repo.link("node_modules/nx", runner("node_modules/nx")), &commands);
}

#[test]
fn package_managers_run_the_scripts_that_the_gate_expects() {
    let settings = "packages: ['apps/*', 'packages/*']\nlinkWorkspacePackages: true\n\
        packageManagerStrict: false\nmanagePackageManagerVersions: false\n";
    let commands = [
        "npm run types --workspaces",
        "npm run types -w packages",
        "pnpm -F ui types",
        "pnpm --filter '!web...' run types",
        "pnpm --filter web... exec tsc",
        "pnpm -r run '/^(types|test)$/'",
        "cd apps/web && pnpm -w db",
        "bun --filter '@acme/*' build",
        "bun run --workspaces types",
        "bun run --cwd apps/web build",
        "bun --filter web build",
    ];
    assert_same_packages(&workspace(&[("pnpm-workspace.yaml", settings)]), &commands);
}

#[test]
fn make_runs_the_rules_that_the_gate_expects() {
    let makefile = "TSC ?= tsc\n.PHONY: first\ninclude rules.mk\nfirst: $(wildcard *.mk) web check-db ## The default: two packages\n\
        lint:\n\t@echo lint\nweb site:\n\t$(TSC) -p \\\n\t  apps/web\nui: ; @${TSC} -p packages/$@\nall: first\n\t$(MAKE) ui\n";
    let files = [
        ("Makefile", makefile),
        ("rules.mk", "check-%:\n\t$(TSC) -p packages/$*\n"),
        ("ci.mk", ".DEFAULT_GOAL := b\na:\n\ttsc -p apps/web\nb:\n\ttsc -p packages/ui\n"),
        ("packages/db/Makefile", "types:\n\ttsc\n"),
    ];
    let commands = [
        "make",
        "make -j 2",
        "make lint",
        "make site ui",
        "make all",
        "make -n all",
        "make all TSC=true",
        "make -f ci.mk",
        "make -C packages/db",
    ];
    assert_same_packages(&workspace(&files), &commands);
}

#[test]
fn mise_runs_the_tasks_that_the_gate_expects() {
    let config = r#"
        [tasks]
        default = "tsc -p apps/web"
        lint = ["echo one", "echo two"]
        [tasks."types:db"]
        dir = "{{ config_root }}/packages/db"
        run = "tsc"
        alias = "db"
        [tasks."types:web"]
        run = [{ task = "default" }]
        [tasks.ci]
        depends = ["lint", "types:*"]
    "#;
    let repo = workspace(&[("mise.toml", config), (".mise/config.toml", "tasks.more = 'tsc -p packages/ui'")]);
    repo.script("mise-tasks/check/ui.sh", "#MISE depends=[\"db\"]\ntsc -p packages/ui");
    let commands = [
        "mise run",
        "mise run lint",
        "mise run lint db",
        "mise run lint ::: db",
        "mise ci",
        "mise run --skip-deps ci",
        "mise run --dry-run ci",
        "mise r more",
        "mise run check:ui",
        "mise exec -- tsc -p apps/web",
    ];
    assert_same_packages(&repo, &commands);
    let including = "task_config.includes = ['tasks.toml', 'mise-tasks']";
    repo.write("mise.toml", including).write("tasks.toml", "web = 'tsc -p apps/web'\n[db]\nrun = 'tsc -p packages/db'");
    assert_same_packages(&repo, &["mise run web", "mise run db", "mise run check:ui"]);
}

/// A package with one type error. Each case is a command that replaces `tsc` in CI, and the files that come with it.
/// The gate must pass exactly if the real command still fails, and the audit's advice must agree.
#[track_caller]
fn assert_same_verdicts(base: Files, cases: &[(&str, Files)]) {
    let mut verdicts = BTreeSet::new();
    for (command, files) in cases {
        let config = format!("{{ \"compilerOptions\": {{ {OPTIONS} }}, \"include\": [\"src\"] }}");
        let own = [("tsconfig.json", &*config), ("package.json", "{}"), ("src/main.ts", TYPE_ERROR)];
        let repo = Repo::new(&[&own, base].concat());
        repo.write(".gitignore", "dist\n*.tsbuildinfo\n").write(CI, workflow(&["npx tsc --noEmit"])).commit();
        repo.link("node_modules", runner("node_modules")).link("bin/tsc", tool("typescript/bin/tsc"));
        files.iter().for_each(|(file, text)| _ = repo.write(file, text));
        let finds_error = really_run(&repo, command).exits_one_of(&[0, 1, 2]).words().contains("TS2322");
        let outcome = repo.write(CI, workflow(&[command])).run("check --base main");
        assert_eq!(outcome.succeeds_or(1), finds_error, "{command} with {files:?}");
        let advice = rows(&repo.audit()["advice"], "rule");
        let is_weakened = files.iter().any(|(_, text)| text.contains("\"strict\": false"));
        assert_eq!(!advice.contains(&"no-typecheck".to_owned()), finds_error || is_weakened, "{command}: {advice:?}");
        verdicts.insert(finds_error);
    }
    assert_eq!(verdicts.len(), 2, "the real tool must both find and miss the error");
}

#[test]
fn the_short_options_of_tsc_mean_something_else_in_a_build() {
    let cases = ["tsc -b -v", "tsc -b -f -v .", "tsc -v", "tsc -b -d", "tsc --build --dry", "tsc --showconfig"];
    assert_same_verdicts(&[], &cases.map(|command| (command, &[][..])));
}

#[test]
fn nest_reads_its_build_config_and_swc_checks_only_if_asked() {
    let loose = r#"{ "extends": "./tsconfig.json", "compilerOptions": { "strict": false } }"#;
    let swc = ("nest-cli.json", r#"{ "compilerOptions": { "builder": { "type": "swc" } } }"#);
    let projects = r#"{ "projects": { "api": { "compilerOptions": { "tsConfigPath": "tsconfig.json" } } } }"#;
    let cases: [(&str, Files); 7] = [
        ("nest build", &[]),
        ("nest build", &[("tsconfig.build.json", loose)]),
        ("nest build --all", &[("tsconfig.build.json", loose), ("nest-cli.json", projects)]),
        ("nest build", &[swc]),
        ("nest build -b swc", &[]),
        ("nest build --type-check", &[swc]),
        ("nest build --builder=tsc", &[swc]),
    ];
    assert_same_verdicts(&[], &cases);
}

#[test]
fn bun_runs_its_own_tools_in_place_of_some_scripts() {
    let scripts = ("package.json", r#"{ "scripts": { "test": "tsc", "build": "tsc", "types": "tsc" } }"#);
    let test = ("a.test.js", "require('bun:test').test('runs', () => {});");
    let no_check = ("package.json", r#"{ "scripts": { "check": "echo nothing" } }"#);
    assert_same_verdicts(
        &[],
        &[("bun check", &[]), ("bun check", &[no_check]), ("bun check --no-script", &[no_check])],
    );
    for (command, code) in [
        ("bun test", 1),
        ("bun --silent build src/main.ts", 1),
        ("bun --cwd=. test", 1),
        ("bun run test", 0),
        ("bun types", 0),
    ] {
        let repo = Repo::strict(&[scripts, test, ("src/main.ts", "export let a;"), (CI, &workflow(&["npx tsc"]))]);
        repo.script("bin/tsc", "exit 7").commit();
        assert_eq!(really_run(&repo, command).succeeds_or(7), code == 1, "{command}");
        repo.write(CI, workflow(&[command])).run("check --base main").exits(code);
    }
}

#[test]
fn ts_jest_checks_the_tests_and_what_they_import() {
    let test = "import { name } from './main';\ndeclare const test: (name: string, run: () => void) => void;\n\
        test('runs', () => void name);\n";
    let config = |options: &str| format!("module.exports = {{ transform: {{ '\\\\.ts$': ['ts-jest', {options}] }} }};");
    let isolated =
        format!("{{ \"compilerOptions\": {{ {OPTIONS}, \"isolatedModules\": true }}, \"include\": [\"src\"] }}");
    let cases: [(&str, Files); 5] = [
        ("jest -w 1", &[]),
        ("jest", &[("jest.config.js", &config("{ diagnostics: false }"))]),
        ("jest", &[("jest.config.js", &config("{ isolatedModules: true }"))]),
        ("jest", &[("tsconfig.json", &isolated)]),
        ("jest --listTests", &[]),
    ];
    assert_same_verdicts(&[("src/main.test.ts", test), ("jest.config.js", &config("{}"))], &cases);
}
