//! What users stored with the first release must open, whole, in every later one. Never regenerate tests/released.

use crate::harness::{Repo, rows, score};

#[test]
fn settings_of_format_1_still_apply() {
    let repo = Repo::copy_of("tests/released");
    let audit = repo.run("audit --format json").exits(1).says("below the minimum of 99").json();
    assert_eq!(audit["preset"], "strictest");
    let roles = ["fixtures/kept.ts source", "qa/probe.ts test", "src/cart.ts source", "src/schema.ts generated"];
    assert_eq!(rows(&audit["files"], "path role"), roles);
    assert!(!rows(&audit["advice"], "rule").contains(&"missing-return-type".to_owned()));
    repo.run("fix-config").exits(0).says("declined in tsharden.json: no classes");
}

#[test]
fn a_report_of_schema_1_still_knows_its_hatches_after_they_move() {
    let repo = Repo::copy_of("tests/released");
    let moved = format!("\n\n{}", repo.read("src/cart.ts"));
    repo.remove("src/cart.ts").write("src/shop/basket.ts", moved.replace("function total", "function sum"));
    let diff = repo.json("diff report.json");
    assert_eq!((rows(&diff["added"], "rule"), rows(&diff["removed"], "rule")), (vec![], vec![]));
    assert_eq!(diff["scoreChange"], 0.0);
    repo.run("check --base report.json").exits(0);
    repo.write("src/new.ts", "export const port = process.env as any;");
    repo.run("check --base report.json").exits(1).says("src/new.ts:1");
}

/// What report-components.json and report-2.json were saved with, beside the other files.
fn with_components() -> Repo {
    let repo = Repo::copy_of("tests/released");
    repo.write("src/a.vue", "<script lang=\"ts\">let a: any;</script><template>{{ a as any }}<!-- @vue-expect-error tsharden(noImplicitAny): TS7006 --></template>");
    repo.write("src/b.vue", "<script lang=\"mts\">let b: any;</script>");
    repo.write("src/c.svelte", "<p>{c.replace(/{/, '')!}</p><script lang=\"ts\">let c: any;</script>");
    repo.write("src/d.astro", "<script>d as any</script>");
    repo.write("src/e.ts", "export const port: number = JSON.parse('80');");
    repo
}

#[test]
fn a_report_from_before_markup_was_read_fails_nothing_that_is_newly_seen() {
    let repo = with_components();
    repo.run("check --base report-components.json").exits(0);
    repo.write("src/a.vue", repo.read("src/a.vue").replace("let a: any;", "let a: any, b = a!;"));
    repo.run("check --base report-components.json").exits(1).says("src/a.vue:1");
}

#[test]
fn a_component_that_the_first_release_took_for_empty_is_no_new_unchecked_code() {
    let repo = Repo::copy_of("tests/released");
    repo.write("tsconfig.json", r#"{"compilerOptions": {"strict": true}, "exclude": ["loose"]}"#);
    repo.write("loose/a.astro", "<script>let a = 1;</script>")
        .write("loose/b.vue", "<script lang=\"mts\">let b;</script>");
    repo.run("check --base report.json").exits(0);
    repo.write("loose/c.vue", "<script lang=\"ts\">let c;</script>");
    repo.run("check --base report.json").exits(1).says("loose/c.vue");
}

#[test]
fn a_report_of_formula_2_keeps_its_markup_its_markers_and_its_second_config() {
    let repo = with_components();
    repo.write("package.json", r#"{"scripts": {"check": "tsc && tsc -p tsconfig.more.json"}}"#);
    repo.write("tsconfig.more.json", r#"{"compilerOptions": {"noImplicitReturns": true}, "files": ["src/e.ts"]}"#);
    let diff = repo.json("diff report-2.json");
    assert_eq!((rows(&diff["added"], "rule"), rows(&diff["removed"], "rule")), (vec![], vec![]));
    assert_eq!(diff["scoreChange"], 0.0);
    assert_eq!(
        rows(&repo.json("history report-2.json")["releases"], "formulaVersion markers"),
        [r#"2 {"noImplicitAny":1}"#]
    );
    repo.run("check --base report-2.json").exits(0);
    repo.write("src/d.astro", "<p>{e!}</p><script>d as any</script>").write("tsconfig.more.json", "{}");
    repo.run("check --base report-2.json").exits(1).says("src/d.astro:1").says("noImplicitReturns");
}

#[test]
fn a_report_of_formula_1_is_scored_again() {
    let repo = Repo::copy_of("tests/released");
    let saved: serde_json::Value = serde_json::from_str(&repo.read("report.json")).unwrap();
    let today = repo.run("audit --format json").exits(1).json();
    assert!(score(&saved) < score(&today));
    let history = repo.json("history report.json");
    assert_eq!(rows(&history["releases"], "score formulaVersion"), [format!("{} 2", today["score"])]);
}
