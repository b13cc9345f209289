//! `audit --types`.

mod causes;
mod failures;
mod formats;
mod workspaces;

use serde_json::{Value, json};

use crate::harness::{Repo, rows, tool};

/// The compiler of the tests that are not about versions: it starts in a tenth of the time.
const QUICK: &str = "typescript-7.1";
const OPTIONS: &str = r#""strict": true, "lib": ["es5"], "types": [], "skipLibCheck": true"#;
/// 6 identifiers, of which 3 are `any`.
const HALF_TYPED: &str = "export const data = JSON.parse('1');\nexport const size: number = data.size + 1;\n";

fn config(more: &str) -> String {
    format!(r#"{{ "compilerOptions": {{ {OPTIONS} }}{more} }}"#)
}

fn project(files: &[(&str, &str)]) -> Repo {
    let repo = Repo::new(files);
    repo.write("tsconfig.json", config("")).install(QUICK);
    repo
}

fn types(repo: &Repo) -> Value {
    repo.json("audit --types")["types"].take()
}

fn sources(types: &Value) -> Vec<String> {
    rows(&types["sources"], "path line kind reach name")
}

#[test]
fn a_minimum_gates_from_the_flag_or_the_settings() {
    let repo = project(&[("a.ts", HALF_TYPED)]);
    repo.run("audit --types --min-coverage 50").exits(0);
    repo.run("audit --min-coverage 50.01").exits(1).says("Grade").says("50.00%, is below the minimum of 50.01%");
    repo.run("audit --min-coverage 101").exits(2).says("0 to 100");
    repo.write("tsharden.json", r#"{ "minCoverage": 90 }"#);
    repo.run("audit --types").exits(1).says("minimum of 90%");
    repo.run("audit --types --min-coverage 40").exits(0);
    repo.run("audit --types --min-coverage 40 --min-score 100").exits(1).says("the score");
    repo.run("audit").exits(0).omits("Type coverage");
}

#[test]
fn the_rest_of_the_report_is_that_of_a_plain_audit() {
    let repo = project(&[("a.ts", HALF_TYPED)]);
    let mut report = repo.json(&format!("audit --types --tsc {}", tool("typescript-7").display()));
    let types = report.as_object_mut().unwrap().remove("types").unwrap();
    assert_eq!(report, repo.audit());
    assert_eq!(rows(&json!([types]), "complete coverage identifiers anyIdentifiers"), ["true 50.0 6 3"]);
    assert_eq!(rows(&types["sources"], "path line column name kind reach"), ["a.ts 1 21 JSON.parse json-parse 3"]);
    assert_eq!(rows(&types["sources"][0]["places"], "line column"), ["1 14", "2 29", "2 34"]);
}

#[test]
fn only_source_scripts_count_and_the_rest_is_named() {
    let repo = project(&[
        ("src/a.ts", &format!("import App from './App.vue';\n{HALF_TYPED}")),
        ("src/App.vue", "<script setup lang=\"ts\">const a: any = 1;</script>"),
        ("src/a.test.ts", HALF_TYPED),
        ("src/api.gen.ts", HALF_TYPED),
        ("tools/b.ts", HALF_TYPED),
    ]);
    repo.write("tsconfig.json", config(r#", "include": ["src/**/*.ts", "src/**/*.vue"]"#));
    let types = types(&repo);
    assert_eq!(rows(&types["files"], "path identifiers anyIdentifiers"), ["src/a.ts 7 3"]);
    assert_eq!(types["leftOut"], json!({ "components": ["src/App.vue"], "unchecked": ["tools/b.ts"] }));
    assert_eq!(sources(&types), ["src/a.ts 2 json-parse 3 JSON.parse"]);
    repo.run("audit --types").exits(0).says("1 component and 1 unchecked file left out");
}

#[test]
fn a_revision_is_measured_with_todays_compiler() {
    let repo = project(&[("a.ts", HALF_TYPED)]);
    repo.commit().write("a.ts", "export const size = 1;");
    assert_eq!(repo.json("audit --types --rev HEAD")["types"]["coverage"], 50.0);
    assert_eq!(types(&repo)["coverage"], 100.0);
}

#[test]
fn diff_compares_the_coverage_of_saved_reports() {
    let repo = project(&[("a.ts", HALF_TYPED)]);
    repo.run("audit --types --format json -o ../old.json").exits(0);
    repo.write("b.ts", "export const one = 1, two = one, three = two, four = 4;");
    repo.run("audit --types --format json -o ../new.json").exits(0);
    for format in ["text", "markdown"] {
        let compared = repo.run(&format!("diff ../old.json ../new.json --format {format}"));
        compared.exits(0).says("Type coverage 50.00% → 75.00% (+25.00)");
    }
    assert_eq!(repo.json("diff ../old.json ../new.json")["types"], json!({ "old": 50.0, "new": 75.0, "change": 25.0 }));
    repo.run("diff ../old.json").exits(0).says("Type coverage cannot be compared");
}
