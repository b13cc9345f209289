//! Several projects, and what they take from each other.

use super::{HALF_TYPED, OPTIONS, QUICK, config, project, sources, types};
use crate::harness::{Repo, rows};

const LIBRARY: &str = "export function load(text: string) {\n  return JSON.parse(text);\n}\nexport const limit = 5;\n";

/// `app` imports `middle`, which imports `core`. Nothing is built.
fn unbuilt_workspace(compiler: &str, has_references: bool) -> Repo {
    let repo = Repo::new(&[
        ("package.json", r#"{ "workspaces": ["packages/*"] }"#),
        ("packages/core/src/index.ts", LIBRARY),
        (
            "packages/middle/src/index.ts",
            "import { load } from 'core';\nexport { limit } from 'core';\nexport const settings = load('');",
        ),
        (
            "packages/app/src/index.ts",
            "import { limit, settings } from 'middle';\nexport const all = [settings.a.b, limit];",
        ),
    ]);
    for (name, needed) in [("core", None), ("middle", Some("core")), ("app", Some("middle"))] {
        let reference =
            needed.filter(|_| has_references).map(|it| format!(r#"{{ "path": "../{it}" }}"#)).unwrap_or_default();
        let output = r#""composite": true, "module": "commonjs", "rootDir": "src", "outDir": "dist""#;
        let config = format!(r#"{{ "compilerOptions": {{ {OPTIONS}, {output} }}, "references": [{reference}] }}"#);
        repo.write(&format!("packages/{name}/tsconfig.json"), config);
        repo.write(
            &format!("packages/{name}/package.json"),
            format!(r#"{{ "name": "{name}", "types": "dist/index.d.ts" }}"#),
        );
        repo.link(&format!("node_modules/{name}"), format!("../packages/{name}"));
    }
    repo.install(compiler).commit();
    repo
}

#[test]
fn an_any_is_followed_into_the_source_of_a_package_that_is_not_built() {
    for (compiler, has_references) in [("typescript", true), (QUICK, true), (QUICK, false)] {
        let repo = unbuilt_workspace(compiler, has_references);
        let types = types(&repo);
        assert_eq!(
            sources(&types),
            ["packages/core/src/index.ts 2 json-parse 5 JSON.parse"],
            "{compiler} {has_references}"
        );
        assert_eq!(
            rows(&types["projects"], "path anyIdentifiers unresolvedIdentifiers"),
            ["packages/app/tsconfig.json 4 0", "packages/core/tsconfig.json 0 0", "packages/middle/tsconfig.json 1 0"]
        );
        assert_eq!(repo.git("status --porcelain --ignored -- packages"), "");
    }
}

#[test]
fn a_file_that_two_projects_read_counts_once() {
    let repo = project(&[
        ("shared.ts", HALF_TYPED),
        ("web/a.ts", "import { data } from '../shared';"),
        ("web/tsconfig.json", &config("")),
    ]);
    let types = types(&repo);
    assert_eq!(rows(&types["projects"], "path identifiers"), ["tsconfig.json 6", "web/tsconfig.json 1"]);
    assert_eq!(sources(&types), ["shared.ts 1 json-parse 4 JSON.parse"]);
    let narrowed = repo.json("audit web --types")["types"].take();
    assert_eq!(sources(&narrowed), ["../shared.ts 1 json-parse 1 JSON.parse"]);
}
