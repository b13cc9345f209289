//! The count and the causes, under each version of the compiler.

use std::fs;

use super::{project, sources, types};
use crate::harness::{COMPILERS, Repo, rows, run, tool};

/// Its `=>` comments give the kind, the reach and the name of the cause on their line.
fn annotated_project(compiler: &str) -> Repo {
    let repo = Repo::copy_of("tests/cli/coverage/project");
    fs::rename(repo.path("packages"), repo.path("node_modules")).unwrap();
    repo.install(compiler);
    repo
}

fn annotations(repo: &Repo) -> Vec<String> {
    let listed = repo.shell("grep -rn ' // => ' src").exits(0).stdout;
    let cause = |line: &str| {
        let place: Vec<&str> = line.splitn(3, ':').take(2).collect();
        format!("{} {}", place.join(" "), line.rsplit_once(" // => ").unwrap().1)
    };
    listed.lines().map(cause).collect()
}

#[test]
fn every_compiler_finds_the_causes_and_counts_as_type_coverage_does() {
    let repo = annotated_project("typescript");
    let listed =
        run(repo.command("node").arg(tool("type-coverage/bin/type-coverage")).args(["--detail", "--json-output"]));
    let oracle = listed.exits(0).json();
    let number = |name: &str| oracle[name].as_u64().unwrap();
    let expected_counts =
        format!("{} {} {}", oracle["percent"], number("totalCount"), number("totalCount") - number("correctCount"));
    let mut expected = annotations(&repo);
    expected.sort();
    assert!(expected.len() > 20);
    for compiler in COMPILERS.map(|(_, package)| package).into_iter().chain([super::QUICK]) {
        let types = types(&annotated_project(compiler));
        let counts = rows(&serde_json::json!([types]), "coverage identifiers anyIdentifiers");
        assert_eq!(counts, [&*expected_counts], "{compiler}");
        let reaches: Vec<u64> = rows(&types["sources"], "reach").iter().map(|it| it.parse().unwrap()).collect();
        assert!(reaches.is_sorted_by(|a, b| a >= b));
        let loose = ["anyIdentifiers", "unresolvedIdentifiers"].map(|name| types[name].as_u64().unwrap());
        assert_eq!(reaches.iter().sum::<u64>(), loose[0] + loose[1]);
        let mut found = sources(&types);
        found.retain(|source| !source.starts_with("src/syntax.tsx"));
        found.sort();
        assert_eq!(found, expected, "{compiler}");
    }
}

#[test]
fn advice_fits_the_reason_why_an_import_has_no_types() {
    let repo = project(&[
        ("node_modules/@old/tool/index.js", ""),
        ("node_modules/typed/package.json", r#"{ "types": "index.d.ts" }"#),
        ("node_modules/typed/index.d.ts", "export {};"),
        ("node_modules/typed/inner.js", ""),
        ("node_modules/shimmed/index.js", ""),
        ("shims.d.ts", "declare module 'shimmed';\ndeclare module '*.svg';"),
        ("plain.js", "export default 1;"),
        (
            "a.ts",
            "import a from '@old/tool';\nimport b from 'typed/inner';\nimport c from 'shimmed';\n\
             import d from './logo.svg';\nimport e from './plain';\nimport f from 'node:fs';\nimport g from './gone';",
        ),
    ]);
    assert_eq!(
        rows(&types(&repo)["sources"], "name advice"),
        [
            "@old/tool install `@types/old__tool`, or declare its types",
            "typed/inner this import does not find the package's types; check the path and `moduleResolution`",
            "shimmed install `@types/shimmed`, or declare its types",
            "./plain convert it to TypeScript, or turn on `allowJs`",
            "node:fs install `@types/node`, and list it in `types`",
            "./gone not found; install or generate it, or fix the path",
            "*.svg give this `declare module` a body",
        ]
    );
}

#[test]
fn only_the_option_that_gives_the_result_is_blamed() {
    let code = "declare function query<Data, Key>(options: Options<Data, Key>): { data: Data };
        interface Options<Data, Key> { key: Key; load: () => Data }
        declare const id: any;
        export const { data } = query({ key: [id], load: () => JSON.parse('1') });";
    assert_eq!(
        sources(&types(&project(&[("a.ts", code)]))),
        ["a.ts 3 written-any 2 id", "a.ts 4 json-parse 1 JSON.parse"]
    );
}

#[test]
fn long_chains_and_circles_end_at_their_cause() {
    let chain: String = (1..2000).map(|at| format!("export const v{at} = v{};\n", at - 1)).collect();
    let sum = vec!["1"; 5000].join(" + ");
    let repo = project(&[
        ("a.ts", "import { v1999 } from './z';\nexport const last = v1999;"),
        (
            "circle.ts",
            "export function even(n: number) { return odd(n); }\nfunction odd(n: number) { return even(n); }\nexport const is = even(1);",
        ),
        ("sum.ts", &format!("export const sum = {sum};")),
        ("z.ts", &format!("const v0 = JSON.parse('1');\n{chain}")),
    ]);

    assert_eq!(sources(&types(&repo)), ["z.ts 1 json-parse 4002 JSON.parse", "circle.ts 1 implicit-any 1 even"]);
}
