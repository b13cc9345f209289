//! A flag that breaks only a template is not free: each framework's own checker prices it.

use serde_json::json;

use super::{COSTLY, FREE, HEAD, config};
use crate::harness::{Repo, rows};

const ANGULAR: &str = "typescript @angular/core @angular/common @angular/compiler @angular/compiler-cli rxjs tslib";
const SVELTE_KIT: &str = "typescript svelte svelte-check @sveltejs/kit @sveltejs/vite-plugin-svelte vite";
const NAMES: &str = "export const names: string[] = [];\n";
const SVELTE_LIST: &str =
    "<script lang=\"ts\">\n  import { names } from './names';\n</script>\n<p>{names[0].length}</p>\n";

fn browser_config(options: serde_json::Value, rest: serde_json::Value) -> String {
    config(options, rest).replace("\"es5\"", "\"es2022\", \"dom\"")
}

/// `plan` names the checker and the files, and `--free` sets only the other flag.
#[track_caller]
fn prices_and_spares(repo: &Repo, checker: &str, files: &[&str], config: &str) {
    let price = repo.price();
    assert_eq!(rows(&price["projects"], "checker"), [checker], "{price:#}");
    assert_eq!(rows(&price["errors"], "path"), files, "{price:#}");
    repo.take_free();
    assert_eq!(repo.flags_of(config), [FREE]);
}

fn component(class: &str, template: &str, body: &str) -> String {
    format!(
        "import {{ Component }} from '@angular/core';\n@Component({{ {template} }})\nexport class {class} {{ {body} }}\n"
    )
}

#[test]
fn angular_templates_count_inline_and_in_files_and_beside_errors_in_scripts() {
    let strict_templates = json!({ "angularCompilerOptions": { "strictTemplates": true } });
    let repo = Repo::new(&[
        ("tsconfig.json", &browser_config(json!({ "outDir": "dist" }), strict_templates)),
        ("src/a.html", "<p>{{ rows[0].length }}</p>"),
        ("src/a.ts", &component("A", "templateUrl: './a.html'", "rows: string[] = [];")),
        ("src/b.ts", &component("B", "template: '{{ rows[0].length }}'", "rows: string[] = [];")),
        ("src/c.ts", "export const first: number = [1][0];"),
    ]);
    prices_and_spares(repo.add(ANGULAR), "ngc", &["src/a.html", "src/b.ts", "src/c.ts"], "tsconfig.json");
    repo.own("ngc -p tsconfig.json").exits(0);
}

#[test]
fn an_angular_library_is_built_afresh_for_the_application() {
    let paths = json!({ "paths": { "kit": ["./dist/kit"], "kit/*": ["./dist/kit/*"] }, "outDir": "out-tsc" });
    let library =
        json!({ "extends": "../../tsconfig.json", "compilerOptions": { "declaration": true }, "include": ["."] });
    let repo = Repo::new(&[
        ("package.json", "{}"),
        (".gitignore", "dist\nnode_modules\n"),
        ("tsconfig.json", &browser_config(paths, json!({ "angularCompilerOptions": { "strictTemplates": true } }))),
        ("projects/kit/ng-package.json", r#"{ "dest": "../../dist/kit", "lib": { "entryFile": "src/api.ts" } }"#),
        ("projects/kit/tsconfig.lib.json", &library.to_string()),
        ("projects/kit/src/api.ts", &(component("Badge", "selector: 'x-badge', template: ''", "") + HEAD)),
        ("projects/kit/extra/ng-package.json", "{}"),
        ("projects/kit/extra/src/public_api.ts", HEAD),
        ("src/extra.ts", "import { head } from 'kit/extra';\nexport const size = head([]).length;"),
        ("dist/kit/index.d.ts", "export declare const head: any; export declare class Badge {}"),
        (
            "src/app.ts",
            &(component("App", "imports: [Badge], template: '<x-badge />{{ first.length }}'", "first = head([]);")
                + "import { Badge, head } from 'kit';"),
        ),
    ]);
    assert_eq!(repo.add(ANGULAR).commit().costs(), ["src/app.ts", "src/extra.ts"]);
}

#[test]
fn vue_templates_count() {
    let list = "<script setup lang=\"ts\">\nimport { names } from './names';\n</script>\n<template>{{ names[0].length }}</template>\n";
    let include = json!({ "include": ["src/**/*.ts", "src/**/*.vue"] });
    let repo = Repo::new(&[
        ("tsconfig.json", &browser_config(json!({ "jsx": "preserve" }), include)),
        ("src/names.ts", NAMES),
        ("src/List.vue", list),
    ]);
    prices_and_spares(repo.add("typescript vue vue-tsc"), "vue-tsc", &["src/List.vue"], "tsconfig.json");
    repo.own("vue-tsc --noEmit").exits(0);
}

#[test]
fn a_component_without_types_calls_for_its_checker_too() {
    let repo = Repo::new(&[
        ("tsconfig.json", &config(json!({ "noImplicitAny": false }), json!({}))),
        ("src/Plain.vue", "<script>\nexport default {};\n</script>\n"),
        ("src/main.ts", "import Plain from './Plain.vue';\nexport const all = [Plain];"),
    ]);
    let plan = repo.add("typescript vue vue-tsc").json("plan --only noImplicitAny --details");
    assert_eq!(rows(&plan["flags"][0]["errors"], "id"), ["TS7016"]);
}

#[test]
fn a_fresh_sveltekit_application_has_its_types_generated_in_the_mirror() {
    let page = "<script lang=\"ts\">\n  import type { PageData } from './$types';\n  export let data: PageData;\n</script>\n{data.first.length}\n";
    let repo = Repo::new(&[
        ("package.json", r#"{ "type": "module", "devDependencies": { "@sveltejs/kit": "2" } }"#),
        ("svelte.config.js", "export default {};"),
        (
            "tsconfig.json",
            r#"{ "extends": "./.svelte-kit/tsconfig.json", "compilerOptions": { "strict": true, "skipLibCheck": true } }"#,
        ),
        ("src/app.html", "%sveltekit.head%%sveltekit.body%"),
        ("src/routes/+page.ts", "export const load = () => ({ first: ['a'][0] });"),
        ("src/routes/+page.svelte", page),
    ]);
    prices_and_spares(repo.add(SVELTE_KIT), "svelte-check", &["src/routes/+page.svelte"], "tsconfig.json");
    repo.own("svelte-kit sync").exits(0);
    repo.own("svelte-check --tsconfig tsconfig.json").exits(0);
}

#[test]
fn a_svelte_library_is_packaged_afresh_or_its_importer_is_not_measured() {
    let manifest = r#"{ "name": "ui", "type": "module", "exports": { ".": { "types": "./dist/index.d.ts" } } }"#;
    let config = browser_config(json!({}), json!({ "include": ["src/**/*.ts", "src/**/*.svelte"] }));
    let repo = Repo::new(&[
        ("package.json", r#"{ "workspaces": ["ui", "app"] }"#),
        (".gitignore", "dist\nnode_modules\n"),
        ("ui/package.json", manifest),
        ("ui/svelte.config.js", "export default {};"),
        ("ui/tsconfig.json", &config),
        ("ui/src/lib/index.ts", &format!("{HEAD}export {{ default as Tag }} from './Tag.svelte';")),
        ("ui/src/lib/Tag.svelte", "<script lang=\"ts\">\n  export let text: string;\n</script>\n{text}\n"),
        ("ui/dist/index.d.ts", "export declare const head: any;"),
        ("app/tsconfig.json", &config),
        ("app/src/main.ts", "import { head } from 'ui';\nexport const size = head([]).length;"),
    ]);
    repo.add("typescript svelte svelte-check").link("node_modules/ui", "../ui").commit();
    let reason = repo.run(&format!("plan app --only {COSTLY}")).exits(2);
    reason.says("svelte-check cannot make ../ui/dist/index.d.ts");
    assert_eq!(repo.add("@sveltejs/package").costs(), ["app/src/main.ts"]);
}

#[test]
fn svelte_markup_counts_without_a_kit() {
    let repo = Repo::new(&[
        ("svelte.config.mjs", "export default {};"),
        ("tsconfig.json", &browser_config(json!({}), json!({ "include": ["src/**/*.ts", "src/**/*.svelte"] }))),
        ("src/names.ts", NAMES),
        ("src/List.svelte", SVELTE_LIST),
    ]);
    assert_eq!(repo.add("typescript svelte svelte-check").costs(), ["src/List.svelte"]);
}

#[test]
fn astro_markup_counts() {
    let repo = Repo::new(&[
        ("package.json", r#"{ "type": "module" }"#),
        ("tsconfig.json", r#"{ "extends": "astro/tsconfigs/strict", "include": [".astro/types.d.ts", "src"] }"#),
        ("src/names.ts", NAMES),
        ("src/pages/index.astro", "---\nimport { names } from '../names';\n---\n<p>{names[0].length}</p>\n"),
    ]);
    prices_and_spares(
        repo.add("typescript astro @astrojs/check"),
        "astro check",
        &["src/pages/index.astro"],
        "tsconfig.json",
    );
    repo.own("astro check").exits(0);
}

#[test]
fn deno_checks_its_own_projects() {
    let repo = Repo::new(&[("deno.json", "{}"), ("main.ts", "export const size = Deno.args[0].length;")]);
    prices_and_spares(repo.add("deno"), "deno check", &["main.ts"], "deno.json");
    repo.own("deno check main.ts").exits(0);
}

#[test]
fn an_angular_project_may_have_declarations_and_javascript_sources() {
    let options = json!({ "declaration": true, "allowJs": true, "noEmit": true });
    let repo = Repo::new(&[
        ("tsconfig.json", &browser_config(options, json!({ "angularCompilerOptions": { "strictTemplates": true } }))),
        ("src/settings.js", "export default {};\n"),
        ("src/a.ts", &component("A", "template: '{{ rows[0].length }}'", "rows: string[] = [];")),
    ]);
    assert_eq!(repo.add(ANGULAR).commit().costs(), ["src/a.ts"]);
}

#[test]
fn a_package_that_uses_only_the_core_of_angular_needs_no_ngc() {
    let code = "import { signal } from '@angular/core';\nexport const size = signal(['a'])()[0].length;\n";
    let repo = Repo::new(&[
        ("package.json", r#"{ "devDependencies": { "@angular/core": "*" } }"#),
        ("tsconfig.json", &browser_config(json!({}), json!({}))),
        ("src/a.ts", code),
    ]);
    assert_eq!(repo.add("typescript @angular/core rxjs").commit().costs(), ["src/a.ts"]);
}
