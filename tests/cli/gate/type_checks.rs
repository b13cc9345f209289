//! Scripts, hooks and CI steps that check less than they did.

use super::{Files, changed, check, fails_until_accepted};
use crate::harness::{Ended, STRICT, rows};

const WORKFLOW: &str =
    "on: pull_request\njobs:\n  test:\n    steps:\n      - run: npm ci\n      - run: npm run typecheck\n";
const CI: &str = ".github/workflows/ci.yml";
const COMPOSITE: &str = r#"{ "compilerOptions": { "strict": true, "composite": true } }"#;

fn scripts(pairs: &str) -> String {
    format!("{{ \"scripts\": {{ {} }} }}", pairs.replace('\'', "\""))
}

fn after_scripts(before: &str, after: &str, others: Files) -> Ended {
    let files = [("a.ts", "let a;"), ("package.json", &scripts(before))];
    check(&[&files[..], others].concat(), &[("package.json", &scripts(after))])
}

#[test]
fn a_script_that_checks_less_fails() {
    for (after, cause) in [
        ("'typecheck': 'tsc --noEmit --noCheck'", "since it passes --noCheck"),
        ("'typecheck': 'tsc --noEmit || true'", "since it cannot fail"),
        ("'typecheck': 'tsc --noEmit || node report.js'", "since it cannot fail"),
        ("'typecheck': 'tsc --noEmit | grep -v TS2322'", "since it cannot fail"),
        ("'typecheck': 'tsc --noEmit; exit 0'", "since it cannot fail"),
        ("'typecheck': 'tsc --noEmit | tee log'", "since it cannot fail"),
        ("'typecheck': 'tsc --noEmit --strictNullChecks false'", "without strictNullChecks"),
        ("'typecheck': 'tsc --noEmit --strict false'", "without strictNullChecks, noImplicitAny"),
        ("'typecheck': 'echo tsc'", "no longer checks 1 file (a.ts)"),
        ("'typecheck': 'tsc --version'", "no longer checks"),
        ("'typecheck': 'tsc -p missing.json'", "no longer checks"),
        ("'lint': 'eslint .'", "the script `typecheck` no longer checks"),
    ] {
        after_scripts("'typecheck': 'tsc --noEmit'", after, &[]).exits(1).says("1 weakened type check").says(cause);
    }
    after_scripts("'test': 'tsc --noImplicitReturns'", "'test': 'tsc'", &[]).exits(1).says("without noImplicitReturns");
    let both = "'build': 'tsc', 'typecheck': 'tsc --noEmit'";
    after_scripts(both, &both.replace("--noEmit", "|| true"), &[]).exits(1);
    let guarded = "'test': 'tsc && vitest', 'typecheck': 'tsc'";
    after_scripts(guarded, &guarded.replace("tsc && ", ""), &[]).exits(1).says("the script `test`");
    after_scripts(guarded, &guarded.replace("tsc && ", ""), &[(CI, WORKFLOW)]).exits(0);
    let component = [("b.vue", "<script lang=\"ts\">let b;</script>")];
    after_scripts("'check': 'vue-tsc'", "'check': 'tsc'", &component).exits(1).says("(b.vue)");
    let component = [("b.svelte", "<script lang=\"ts\">let b;</script>")];
    after_scripts("'check': 'svelte-check'", "'check': 'vue-tsc'", &component).exits(1).says("(b.svelte)");
}

#[test]
fn a_script_that_checks_as_much_in_another_way_passes() {
    let others = [("check.sh", "set -e\ntsc --noEmit\n"), ("check.mjs", "spawnSync('tsc')")];
    for after in [
        "'check:types': 'tsc --noEmit'",
        "'typecheck': 'npm run tsc', 'tsc': 'tsc -p . --pretty --skipLibCheck'",
        "'typecheck': 'eslint .', 'types': 'tsgo'",
        "'typecheck': 'sh check.sh'",
        "'typecheck': 'node check.mjs'",
        "'typecheck': 'tsc -b || exit 1'",
    ] {
        after_scripts("'typecheck': 'tsc --noEmit'", after, &others).exits(0);
    }
    let both = "'build': 'tsc', 'typecheck': 'tsc --noEmit'";
    after_scripts(both, &both.replace("'tsc',", "'tsc --noCheck',"), &[]).exits(0);
}

#[test]
fn a_ci_step_or_hook_that_checks_less_fails() {
    let package = scripts("'typecheck': 'tsc'");
    let hook = (".husky/pre-push", "npm run typecheck\n");
    let before = [("a.ts", "let a;"), ("package.json", &package), (CI, WORKFLOW), hook];
    for (old, new) in [
        ("      - run: npm run typecheck\n", ""),
        ("typecheck\n", "typecheck\n        continue-on-error: true\n"),
        ("typecheck\n", "typecheck\n        if: false\n"),
        ("typecheck\n", "typecheck || true\n"),
        ("typecheck\n", "typecheck -- --noCheck\n"),
        ("pull_request", "workflow_dispatch"),
    ] {
        fails_until_accepted(&changed(&before, &[(CI, &WORKFLOW.replace(old, new))])).says("CI no longer checks");
    }
    let renamed = scripts("'types': 'tsc'");
    check(&before, &[("package.json", &renamed)]).exits(1).says("CI no longer checks");
    let moved = WORKFLOW.replace("typecheck", "types");
    check(&before, &[("package.json", &renamed), (CI, ""), (".github/workflows/types.yml", &moved), (hook.0, "")])
        .exits(0);
    check(&[before[0], before[1], hook], &[(hook.0, "npm run lint\n")]).exits(1).says("the git hook no longer checks");
}

#[test]
fn a_workflow_that_was_out_of_sight_all_along_stands_in_for_nothing() {
    let called = "  release:\n    uses: team/shared/.github/workflows/release.yml@v1\n";
    let (direct, emptied) =
        (WORKFLOW.replace("npm run typecheck", "npx tsc"), WORKFLOW.replace("run typecheck", "test"));
    let (with_both, handed_over) = (direct.clone() + called, emptied + called);
    check(&[("a.ts", "let a;"), (CI, &with_both)], &[(CI, &handed_over)]).exits(1);
    check(&[("a.ts", "let a;"), (CI, &direct)], &[(CI, &handed_over)]).exits(0);
}

#[test]
fn a_project_that_leaves_the_references_fails_unless_it_is_gone_or_still_built() {
    let solution = |names: &str| {
        let references: Vec<String> = names.split(' ').map(|name| format!("{{ \"path\": \"{name}\" }}")).collect();
        format!("{{ \"files\": [], \"references\": [{}] }}", references.join(", "))
    };
    let (package, both, one) = (scripts("'typecheck': 'tsc -b'"), solution("api web"), solution("api"));
    let before = [
        ("package.json", &*package),
        ("tsconfig.json", &both),
        ("api/tsconfig.json", COMPOSITE),
        ("api/index.ts", "let api;"),
        ("web/tsconfig.json", COMPOSITE),
        ("web/index.ts", "let web;"),
    ];
    fails_until_accepted(&changed(&before, &[("tsconfig.json", &one)])).says("no longer checks 1 file (web/index.ts)");
    check(&before, &[("package.json", &scripts("'typecheck': 'tsc'"))]).exits(1).says("2 files");
    check(&before, &[("tsconfig.json", &one), ("web/tsconfig.json", ""), ("web/index.ts", "")]).exits(0);
    let (added, all) = ([("jobs/tsconfig.json", COMPOSITE), ("jobs/index.ts", "let jobs;")], solution("api web jobs"));
    fails_until_accepted(&changed(&before, &added))
        .says("jobs/tsconfig.json is missing from the root config's references");
    check(&before, &[added[0], added[1], ("tsconfig.json", &all)]).exits(0);
    let through_api = COMPOSITE.replace("} }", "}, \"references\": [{ \"path\": \"../web\" }] }");
    check(&before, &[("tsconfig.json", &one), ("api/tsconfig.json", &through_api)]).exits(0);
}

#[test]
fn a_stricter_second_config_is_guarded() {
    let second =
        r#"{ "extends": "./tsconfig.json", "compilerOptions": { "strict": true }, "files": ["a.ts", "b.ts"] }"#;
    let package = scripts("'typecheck': 'tsc && tsc -p tsconfig.strict.json'");
    let before = [
        ("package.json", &*package),
        ("tsconfig.json", r#"{ "compilerOptions": { "strict": false } }"#),
        ("tsconfig.strict.json", second),
        ("a.ts", "let a;"),
        ("b.ts", "let b;"),
        ("c.ts", "let c;"),
    ];
    let (fewer, only_first) = (second.replace(", \"b.ts\"", ""), scripts("'typecheck': 'tsc'"));
    for after in [
        ("tsconfig.strict.json", &*second.replace("true", "false")),
        ("tsconfig.strict.json", &fewer),
        ("package.json", &only_first),
    ] {
        let repo = changed(&before, &[]);
        repo.run("audit --format json -o ../base.json").exits(0);
        repo.write(after.0, after.1).run("check --base ../base.json").exits(1).says("without strictNullChecks");
        fails_until_accepted(&repo).says("b.ts) without strictNullChecks");
    }
    check(&before, &[("tsconfig.strict.json", &fewer), ("a.ts", "import './b.js';")]).exits(0);
    let mapped = before.iter().find(|(file, _)| *file == "package.json").unwrap().1.replacen(
        '{',
        r##"{ "imports": { "#b": "./b.ts" },"##,
        1,
    );
    check(&before, &[("tsconfig.strict.json", &fewer), ("a.ts", "import '#b';"), ("package.json", &mapped)]).exits(0);
    check(&before, &[("tsconfig.strict.json", ""), ("tsconfig.json", STRICT), ("package.json", &only_first)]).exits(0);
}

#[test]
fn a_build_that_is_told_to_ignore_errors_is_no_check() {
    let before = [("a.ts", "let a;"), ("package.json", &scripts("'build': 'next build'"))];
    let config = "export default { typescript: { ignoreBuildErrors: true } };";
    check(&before, &[("next.config.mjs", config)]).exits(1).says("the script `build` no longer checks");
}

#[test]
fn what_is_only_there_to_be_used_checks_nothing_once_it_is_not() {
    let using = |step: &str| WORKFLOW.replace("run: npm run typecheck", step);
    let action = (".github/actions/types/action.yml", "runs:\n  using: composite\n  steps:\n    - run: npx tsc\n");
    let called = (".github/workflows/types.yml", &*using("run: npx tsc").replace("pull_request", "workflow_call"));
    for (used, file) in [("uses: ./.github/actions/types", action), ("uses: ./.github/workflows/types.yml", called)] {
        check(&[("a.ts", "let a;"), (CI, &using("run: npx tsc"))], &[file, (CI, &using(used))]).exits(0);
        check(&[("a.ts", "let a;"), file, (CI, &using(used))], &[(CI, &using("run: ls"))]).exits(1);
    }
    let job = "types:\n  script:\n    - npx tsc\n";
    for (after, code) in [
        (format!(".{job}"), 1),
        (format!(".{job}test:\n  extends: .types\n"), 0),
        (format!("{job}  rules:\n    - when: never\n"), 1),
        (format!("{job}  rules:\n    - {{ if: $CI_COMMIT_TAG, when: never }}\n    - when: always\n"), 0),
        (format!("{job}  allow_failure: true\n"), 1),
    ] {
        check(&[("a.ts", "let a;"), (".gitlab-ci.yml", job)], &[(".gitlab-ci.yml", &after)]).exits(code);
    }
}

#[test]
fn a_package_whose_script_the_root_no_longer_finds_fails() {
    let (own, root) = (scripts("'typecheck': 'tsc'"), scripts("'typecheck': 'pnpm -r typecheck'"));
    let before = [
        ("package.json", &*root),
        ("pnpm-workspace.yaml", "packages: [web]"),
        ("web/package.json", &own),
        ("web/tsconfig.json", STRICT),
        ("web/a.ts", "let a;"),
    ];
    let renamed = |text: &str| text.replace("typecheck", "types");
    check(&before, &[("web/package.json", &renamed(&own))]).exits(1).says("web/a.ts");
    check(&before, &[("web/package.json", &renamed(&own)), ("package.json", &renamed(&root))]).exits(0);
    check(&before, &[("package.json", &scripts("'typecheck': 'turbo run typecheck'"))]).exits(0);
}

#[test]
fn files_may_move_to_another_package_or_to_another_part_of_a_script() {
    let (own, rates) = (scripts("'typecheck': 'tsc'"), "export const rate = (row: Row, table: Table) => table[row];");
    let before = [
        ("web/package.json", &*own),
        ("web/tsconfig.json", STRICT),
        ("web/a.ts", "let a;"),
        ("web/rates.ts", rates),
        ("api/package.json", &own),
        ("api/tsconfig.json", STRICT),
        ("api/b.ts", "let b;"),
    ];
    let moved = [("web/rates.ts", ""), ("api/rates.ts", rates)];
    check(&before, &moved).exits(0);
    check(&[&before[..], &[("api/package.json", "{}")]].concat(), &moved).exits(1).says("api/rates.ts");

    let only_a = [("b.ts", "let b;"), ("old.json", r#"{ "extends": "./tsconfig.json", "files": ["a.ts"] }"#)];
    let parts = "'types': 'run-s types:*', 'types:new': 'tsc', 'types:old': 'tsc -p .'";
    after_scripts(parts, &parts.replace("-p .", "-p old.json"), &only_a).exits(0);
    after_scripts(parts, &parts.replace("-p .", "|| true"), &only_a).exits(1).says("`types:old`");
    let alone = parts.replace("types:*", "types:new");
    after_scripts(&alone, &alone.replace("-p .", "-p old.json"), &only_a).exits(1).says("`types:old`");
}

#[test]
fn a_package_is_still_checked_if_a_checked_one_imports_its_source() {
    let options = r#"{ "compilerOptions": { "strict": true, "module": "nodenext", "outDir": "dist", "rootDir": ".", "types": [] } }"#;
    for (entry, code) in [("./index.ts", 0), ("./dist/index.js", 1)] {
        let manifest = format!(r#"{{ "name": "api", "exports": "{entry}" }}"#);
        let before = [
            ("package.json", r#"{ "workspaces": ["web", "api"] }"#),
            ("web/package.json", r#"{ "name": "web", "dependencies": { "api": "*" } }"#),
            ("web/tsconfig.json", options),
            ("web/index.ts", "import 'api';"),
            ("api/package.json", &manifest),
            ("api/tsconfig.json", options),
            ("api/index.ts", "export const port: number = '80';"),
            (CI, &WORKFLOW.replace("npm run typecheck", "npx tsc -p web && npx tsc -p api")),
        ];
        let repo = changed(&before, &[(CI, &WORKFLOW.replace("npm run typecheck", "npx tsc -p web"))]);
        repo.run("check --base main").exits(code);
        let compiled = repo.link("node_modules/api", "../api").tsc("typescript-7", "-p web --noEmit");
        assert_eq!(compiled.exits_one_of(&[0, 1, 2]).words().contains("TS2322"), code == 0);
    }
}

#[test]
fn a_command_that_cannot_be_read_is_named_and_fails_nothing() {
    let package = scripts("'typecheck': 'tsc'");
    let before = [("a.ts", "let a;"), ("package.json", &package), ("run.py", "run(['tsc'])"), (CI, WORKFLOW)];
    for command in [
        "npm run $SCRIPT",
        "npm run ${{ inputs.script }}",
        "$CHECK --all",
        "eval $CHECK",
        "make $TARGET",
        "npx turbo run $TASK",
        "mise run //apps/...:types",
        "npx acme-cli type-check",
        "python run.py",
        "bazel build //...",
        "mise run ci",
        "task",
        "docker compose run ci",
    ] {
        let repo = changed(&before, &[(CI, &WORKFLOW.replace("npm run typecheck", command))]);
        repo.write("Makefile", "all:\n").run("check --base main").exits(0).says("Commands that cannot be read");
        let named = &repo.json("check --base main")["unreadableCommands"];
        assert_eq!(rows(named, "path line command"), [format!("{CI} 6 {}", command.trim_start_matches("npx "))]);
    }
    after_scripts("'typecheck': 'tsc'", "'typecheck': 'acme'", &[]).exits(0).says("package.json:1: `acme`");
    // It replaces nothing if it was there before, and a tool that is known not to check replaces nothing.
    after_scripts("'typecheck': 'acme && tsc'", "'typecheck': 'acme'", &[]).exits(1);
    after_scripts("'typecheck': 'tsc'", "'typecheck': 'biome check'", &[]).exits(1);
    after_scripts("'typecheck': 'tsc'", "'typecheck': 'acme && tsc'", &[]).exits(0).omits("cannot be read");
}

#[test]
fn broken_and_circular_task_files_end_in_a_verdict() {
    let ci = WORKFLOW.replace("npm run typecheck", "npx tsc; make; just; mise run a; turbo a; nx a; nest build; jest");
    let broken = ["Makefile", "justfile", "mise.toml", "turbo.json", "project.json", "nest-cli.json", "jest.config.js"];
    let circular = [
        ("Makefile", "A = $(A)$(A)é\ninclude Makefile\na: b\n\t$(A)\nb: a\n$(\n%: %.x\n"),
        ("justfile", "a: b\nb: a\nalias c := c\n"),
        ("mise.toml", "tasks.a.depends = ['a', '*']"),
        ("turbo.json", r##"{ "tasks": { "a": { "dependsOn": ["a", "^a", "#", 1] } } }"##),
        ("project.json", r#"{ "targets": { "a": { "dependsOn": ["a", {}], "command": "nx a" }, "b": 1 } }"#),
    ];
    for files in [&broken.map(|file| (file, "{ [é\t=:$(\n\t$"))[..], &broken.map(|file| (file, "[]")), &circular] {
        let before = [("a.ts", "let a;"), ("package.json", "{}"), (CI, &ci)];
        check(&before, files).exits(0);
    }
}

#[test]
fn just_runs_its_default_recipe_and_that_recipes_dependencies() {
    let justfile = "tsc := \"npx tsc\"\nalias t := types\n\nci mode=\"full\": lint types\n\nlint:\n  eslint .\n\n\
        types:\n  @{{ tsc }} --noEmit\n\nsoft:\n  -{{tsc}}\n";
    let using = |command: &str| WORKFLOW.replace("npm run typecheck", command);
    let before = [("a.ts", "let a;"), ("justfile", justfile), (CI, &using("npx tsc"))];
    for (command, code) in [("just", 0), ("just t", 0), ("just lint", 1), ("just soft", 1), ("just --dry-run", 1)] {
        check(&before, &[(CI, &using(command))]).exits(code).omits("cannot be read");
    }
}

#[test]
fn ts_jest_stands_in_only_for_the_files_that_it_loads() {
    let jest = ("jest.config.js", "module.exports = { preset: 'ts-jest' };");
    let (both, only_jest) = (scripts("'test': 'tsc && jest'"), scripts("'test': 'jest'"));
    let before = [jest, ("package.json", &both), ("a.ts", "let a;"), ("a.test.ts", "import './a';")];
    check(&before, &[("package.json", &only_jest), ("b.ts", "let b;")]).exits(0);
    check(&[&before[..], &[("b.ts", "let b;")]].concat(), &[("package.json", &only_jest)])
        .exits(1)
        .says("1 file (b.ts)");
    let without_tests = ("tsconfig.json", r#"{ "compilerOptions": { "strict": true }, "exclude": ["*.test.ts"] }"#);
    check(&before, &[without_tests]).exits(0);
    let silent = jest.1.replace(" }", ", globals: { 'ts-jest': { diagnostics: false } } }");
    check(&before, &[(jest.0, &silent)]).exits(0);
    check(&[&before[..], &[without_tests]].concat(), &[(jest.0, &silent)])
        .exits(1)
        .says("no longer checks 1 file (a.test.ts), since jest.config.js has `diagnostics: false`");
}

#[test]
fn webpack_checks_through_ts_loader_or_a_plugin() {
    let config =
        |more: &str| format!("module.exports = {{ rules: [{{ loader: 'ts-loader', options: {{ {more} }} }}] }};");
    let (checking, transpiling) = (config(""), config("transpileOnly: true"));
    let before =
        [("a.ts", "let a;"), ("package.json", &scripts("'build': 'webpack'")), ("webpack.config.js", &checking)];
    check(&before, &[("webpack.config.js", &transpiling)]).exits(1).says("`transpileOnly: true`");
    check(&before, &[("webpack.config.js", &format!("require('fork-ts-checker-webpack-plugin');{transpiling}"))])
        .exits(0);
    after_scripts("'build': 'tsc && webpack'", "'build': 'webpack'", &before[2..]).exits(0);
    after_scripts("'build': 'tsc && webpack'", "'build': 'webpack'", &[]).exits(1);
}
