//! Advice on whether anything makes the compiler's checks count.

use crate::harness::{Repo, rows};

/// The advice, as rule and place, for a strict project with these scripts and further files.
fn advice(scripts: &[&str], files: &[(&str, &str)]) -> Vec<String> {
    let scripts: Vec<String> =
        scripts.iter().map(|script| format!("\n\"{}\"", script.replacen(": ", "\": \"", 1))).collect();
    let manifest = format!("{{ \"scripts\": {{{} }} }}", scripts.join(","));
    let repo = Repo::strict(&[&[("package.json", &*manifest), ("src/a.ts", "let a;")], files].concat());
    rows(&repo.commit().audit()["advice"], "rule path line")
}

const CHECKS: &[&str] = &["typecheck: tsc --noEmit"];
const NONE: [&str; 0] = [];

#[test]
fn no_typecheck_knows_where_checks_are_run() {
    for scripts in [&["build: vite build"][..], &["version: tsc --version"], &["build: esbuild tsconfig.ts"]] {
        assert_eq!(advice(scripts, &[]), ["no-typecheck package.json 1"], "{scripts:?}");
    }
    let commented = ("Makefile", "check:\n\t# tsc --noEmit\n");
    assert_eq!(advice(&[], &[commented]), ["no-typecheck package.json 1"]);
    for script in ["a: vue-tsc -b && vite build", "a: svelte-check", "a: astro check", "a: next build", "a: tsgo"] {
        assert_eq!(advice(&[script], &[]), NONE, "{script}");
    }
    for file in [
        ("Makefile", "check:\n\tnpx tsc --noEmit\n"),
        (".github/workflows/ci.yml", "jobs:\n  a:\n    steps:\n      - run: deno check src\n"),
        (".husky/pre-commit", "node_modules/.bin/tsc\n"),
    ] {
        assert_eq!(advice(&[], &[file]), NONE, "{file:?}");
    }
}

#[test]
fn empty_typecheck_is_a_check_that_cannot_fail() {
    for script in ["check: tsc --noEmit || true", "check: tsc --noCheck", "check: tsc; exit 0"] {
        assert_eq!(advice(&[script], &[]), ["empty-typecheck package.json 2"], "{script}");
    }
    assert_eq!(advice(&["build: tsc --noCheck", CHECKS[0]], &[]), NONE);
    assert_eq!(advice(&["check: tsc || exit 1"], &[]), NONE);
    let solution = [
        ("tsconfig.json", r#"{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }"#),
        ("tsconfig.app.json", crate::harness::STRICT),
    ];
    assert_eq!(advice(CHECKS, &solution), ["empty-typecheck package.json 2"]);
    assert_eq!(advice(&["check: tsc -b", "app: tsc -p tsconfig.app.json"], &solution), NONE);
}

#[test]
fn build_ignores_errors_minds_what_else_checks() {
    let next = |setting: &'static str| [("next.config.mjs", setting)];
    let ignoring = next("export default {\n typescript: { ignoreBuildErrors: true } };");
    assert_eq!(advice(CHECKS, &ignoring), ["build-ignores-errors next.config.mjs 2"]);
    assert_eq!(advice(CHECKS, &next("// ignoreBuildErrors: true\nexport default { ignoreBuildErrors: false };")), NONE);
    let webpack = [("webpack.config.js", "module.exports = { options: { transpileOnly: true } };")];
    assert_eq!(advice(&[], &webpack), ["no-typecheck package.json 1", "build-ignores-errors webpack.config.js 1"]);
    assert_eq!(advice(CHECKS, &webpack), NONE);
}

#[test]
fn lint_allows_hatches_reads_three_linters() {
    for (name, config) in [
        ("eslint.config.js", "export default [{ rules: { '@typescript-eslint/no-explicit-any': 'off' } }];"),
        (".eslintrc.json", r#"{ "rules": { "@typescript-eslint/ban-ts-comment": [0] } }"#),
        (".oxlintrc.json", r#"{ "rules": { "typescript/no-non-null-assertion": "allow" } }"#),
        ("biome.jsonc", r#"{ "linter": { "rules": { "suspicious": { "noExplicitAny": { "level": "off" } } } } }"#),
    ] {
        assert_eq!(advice(CHECKS, &[(name, config)]), [format!("lint-allows-hatches {name} 1")]);
    }
    for config in [
        "export default [{ rules: { '@typescript-eslint/no-explicit-any': 'warn' } }];",
        "export default [{ files: ['**/*.test.ts'], rules: { '@typescript-eslint/no-explicit-any': 'off' } }];",
        "export default [{ rules: { /* '@typescript-eslint/no-explicit-any': 'off' */ } }];",
    ] {
        assert_eq!(advice(CHECKS, &[("eslint.config.js", config)]), NONE, "{config}");
    }
}

#[test]
fn a_config_is_read_and_never_run() {
    let repo =
        Repo::strict(&[("a.ts", ""), ("next.config.js", "require('fs').writeFileSync('ran', 'ignoreBuildErrors')")]);
    repo.run("audit").exits(0);
    assert!(!repo.path("ran").exists());
}

#[test]
fn unchecked_declarations_are_the_projects_own() {
    let skips = ("tsconfig.json", "{ \"compilerOptions\": { \"strict\": true,\n\"skipLibCheck\": true } }");
    let own = ("src/types.d.ts", "export type Owner = Usr;");
    assert_eq!(advice(CHECKS, &[skips, own]), ["unchecked-declarations tsconfig.json 2"]);
    assert_eq!(advice(CHECKS, &[own]), NONE);
    assert_eq!(advice(CHECKS, &[skips, ("src/api.d.ts", "// @generated\nexport type Owner = Usr;")]), NONE);
    assert_eq!(advice(CHECKS, &[skips, ("src/vite-env.d.ts", "/// <reference types=\"vite/client\" />")]), NONE);
}

#[test]
fn an_upgrade_blocker_is_what_typescript_7_rejects() {
    let rejected = [
        r#""baseUrl": ".""#,
        r#""target": "ES5""#,
        r#""module": "amd""#,
        r#""moduleResolution": "node""#,
        r#""esModuleInterop": false"#,
        r#""allowSyntheticDefaultImports": false"#,
        r#""alwaysStrict": false"#,
        r#""downlevelIteration": true"#,
        r#""outFile": "a.js""#,
        r#""importsNotUsedAsValues": "error""#,
    ];
    let accepted = [r#""target": "es2015""#, r#""moduleResolution": "bundler""#, r#""esModuleInterop": true"#];
    for option in rejected.into_iter().chain(accepted) {
        let config = format!("{{ \"compilerOptions\": {{ \"strict\": true,\n{option} }} }}");
        let repo = Repo::new(&[("tsconfig.json", &config), ("a.ts", "export {};")]);
        let fails = rejected.contains(&option);
        repo.tsc("typescript-7", "--noEmit --lib es5").exits(fails.into());
        assert_eq!(rows(&repo.audit()["advice"], "rule line"), Vec::from_iter(fails.then_some("upgrade-blocker 2")));
    }
}

#[test]
fn relying_on_the_loose_default_is_a_blocker() {
    assert_eq!(advice(CHECKS, &[("tsconfig.json", "{}")]), ["upgrade-blocker tsconfig.json 1"]);
    assert_eq!(advice(CHECKS, &[("tsconfig.json", r#"{ "compilerOptions": { "strict": false } }"#)]), NONE);
}
