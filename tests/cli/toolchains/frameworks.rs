//! The score expected from configs that Nuxt and SvelteKit generate. Each figure is that of a run of the real release.

use serde_json::json;

use super::installed;
use crate::harness::Repo;

const NUXT_4: &str = r#"{"files": [], "references": [{"path": "./.nuxt/tsconfig.app.json"},
    {"path": "./.nuxt/tsconfig.server.json"}, {"path": "./.nuxt/tsconfig.node.json"}]}"#;
const NUXT_3: &str = r#"{"extends": "./.nuxt/tsconfig.json"}"#;
const KIT_2: &str = r#"{"extends": "./.svelte-kit/tsconfig.json", "compilerOptions": {"strict": true}}"#;

/// An app with one source file, so that the score is 50 and half of that file's config points.
fn app(package: &str, version: &str, tsconfig: &str, file: &str) -> Repo {
    let repo = Repo::new(&[("tsconfig.json", tsconfig), (file, "export const a = 1;")]);
    repo.write("package.json", json!({"devDependencies": {package: version}}).to_string());
    repo
}

fn expected(repo: &Repo) -> Option<f64> {
    repo.audit().get("expectedScore").unwrap().as_f64()
}

fn nuxt(version: &str, file: &str, config: &str) -> Option<f64> {
    let repo = app("nuxt", version, if version.starts_with('3') { NUXT_3 } else { NUXT_4 }, file);
    repo.write("tsharden.json", r#"{"ignore": ["nuxt.config.ts"]}"#);
    expected(repo.write("nuxt.config.ts", format!("export default defineNuxtConfig({config})")))
}

#[test]
fn nuxt_gives_each_folder_its_config() {
    for (file, config, score) in [
        ("app/a.ts", "{}", 92.0),
        ("server/a.ts", "{}", 90.5),
        ("pages/a.ts", "{}", 92.0),
        ("modules/own/index.ts", "{srcDir: 'app'}", 92.0),
        ("modules/own/other.ts", "{srcDir: 'app'}", 50.0),
        ("src/a.ts", "{srcDir: './src/'}", 92.0),
        ("scripts/a.ts", "{srcDir: 'src'}", 50.0),
        ("scripts/a.ts", "{srcDir: 'src', typescript: {tsConfig: {include: ['../scripts/**/*']}}}", 92.0),
        ("api/a.ts", "{srcDir: 'src', serverDir: 'api'}", 90.5),
    ] {
        assert_eq!(nuxt("4.6.4", file, config), Some(score), "{file} with {config}");
    }
}

#[test]
fn nuxt_honours_plain_literals() {
    let exact = "{typescript: {tsConfig: {compilerOptions: {exactOptionalPropertyTypes: true, types: more()}}}}";
    assert_eq!(nuxt("4.6.4", "app/a.ts", exact), Some(96.5));
    assert_eq!(nuxt("4.6.4", "app/a.ts", "{typescript: {strict: false}}"), Some(53.5));
    assert_eq!(nuxt("3.17.7", "app/a.ts", "{}"), Some(85.5));
    let of_the_app =
        "{typescript: {tsConfig: {compilerOptions: {noUncheckedIndexedAccess: false, noImplicitReturns: true}}}}";
    assert_eq!(["app/a.ts", "modules/a.ts"].map(|file| nuxt("4.4.7", file, of_the_app)), [Some(87.5), Some(85.5)]);
    assert_eq!(nuxt("4.6.4", "app/a.ts", "{hooks: {'prepare:types'({references}) {}}}"), Some(92.0));
    assert_eq!(nuxt("3.17.7", "app/a.ts", "{future: {compatibilityVersion: 4}}"), Some(92.0));
}

#[test]
fn nuxt_is_not_guessed_where_its_config_would_have_to_run() {
    for config in ["{typescript: {strict: isCi}}", "{extends: ['docus']}", "{...shared}", "{srcDir: pick()}", "{"] {
        assert_eq!(nuxt("4.6.4", "app/a.ts", config), None, "{config}");
    }
    for hook in ["({nodeTsConfig}) => {}", "({...all}) => {}", "(all) => {}", "edit"] {
        assert_eq!(nuxt("4.6.4", "app/a.ts", &format!("{{hooks: {{'prepare:types': {hook}}}}}")), None, "{hook}");
    }
    assert_eq!(nuxt("99.0.0", "app/a.ts", "{}"), None);
}

#[test]
fn the_install_comes_before_the_generator_unless_it_is_done() {
    let repo = app("nuxt", "4.6.4", NUXT_3, "app/a.ts");
    let words = repo.run("audit").exits(0).words();
    assert!(words.find("npm install").unwrap() < words.find("npx nuxt prepare").unwrap(), "{words}");
    repo.write("node_modules/nuxt/package.json", r#"{"version": "3.17.7"}"#);
    repo.run("audit").exits(0).says("npx nuxt prepare").says("Install a compiler").omits("Install the dependencies");
    assert_eq!(expected(&repo), Some(85.5), "the installed release is the one that will run");
}

#[test]
fn sveltekit_lists_its_source_folders() {
    let kit = |file: &str, options: &str| {
        let repo = app("@sveltejs/kit", "2.60.0", KIT_2, file);
        expected(repo.write("svelte.config.js", format!("const config = {{kit: {options}}};\nexport default config;")))
    };
    assert_eq!(kit("src/a.ts", "{adapter: adapter()}"), Some(84.0));
    assert_eq!(kit("pages/a.ts", "{}"), Some(50.0));
    assert_eq!(kit("pages/a.ts", "{files: {routes: 'pages'}}"), Some(84.0));
    for (hook, score) in [
        ("(it) => ({...it, include: [...(it.include ?? []), '../db/*.ts']})", Some(84.0)),
        (
            "function (it) { it.include.push('../db'); it.compilerOptions.noImplicitReturns = true; return it }",
            Some(86.0),
        ),
        ("(it) => { it['include'] = ['../db', ...it.include]; it.exclude.push('../db/a.ts') }", Some(50.0)),
        ("(it) => ({...it, include: ['../db']})", None),
        ("(it) => ({include: [...it.include, '../db']})", None),
        ("(it) => { it.include.push(folder) }", None),
        ("(it) => edit(it)", None),
    ] {
        assert_eq!(kit("db/a.ts", &format!("{{typescript: {{config: {hook}}}}}")), score, "{hook}");
    }
}

#[test]
fn sveltekit_itself_agrees() {
    let manifest = std::fs::read(installed("@sveltejs/kit/package.json")).unwrap();
    let version = serde_json::from_slice::<serde_json::Value>(&manifest).unwrap()["version"].take();
    let repo = app("@sveltejs/kit", version.as_str().unwrap(), KIT_2, "db/a.ts");
    let options = "{files: {routes: 'pages'}, typescript: {config(it) { it.include.push('../db/*.ts') }}}";
    repo.write("svelte.config.js", format!("export default {{kit: {options}}};")).write(".gitignore", ".svelte-kit");
    repo.write("package.json", repo.read("package.json").replacen('{', r#"{"type": "module","#, 1));
    repo.write("pages/+page.ts", "let b, c;")
        .write("tools/c.ts", "let d, e, f, g;")
        .write("src/service-worker.ts", "h;");
    let fresh = expected(repo.commit());
    repo.link("node_modules", installed("")).shell("node node_modules/@sveltejs/kit/svelte-kit.js sync").exits(0);
    assert_eq!((fresh, &repo.audit()["complete"]), (repo.audit()["score"].as_f64(), &true.into()));
}

#[test]
fn sveltekit_3_writes_its_base_into_node_modules_and_checks_javascript() {
    let repo = app(
        "@sveltejs/kit",
        "^3.0.0",
        r#"{"extends": "$app/tsconfig", "compilerOptions": {"strict": true}}"#,
        "src/a.ts",
    );
    repo.run("audit").exits(0).says("npx svelte-kit sync");
    assert_eq!(
        expected(repo.write("src/b.js", "// @ts-ignore\nexport const b = 1;")).map(|score| score < 84.0),
        Some(true)
    );
}

#[test]
fn nitro_and_wxt_are_known_by_their_defaults() {
    for (package, version, base, stem, score) in
        [("nitropack", "2.12.0", ".nitro/types", "nitro", 50.5), ("wxt", "0.20.0", ".wxt", "wxt", 84.0)]
    {
        let repo = app(package, version, &json!({"extends": format!("./{base}/tsconfig.json")}).to_string(), "a.ts");
        assert_eq!(expected(&repo), Some(score));
        assert_eq!(expected(repo.write(&format!("{stem}.config.js"), "export default { ...shared }")), None);
    }
}
