//! What each format shows of the coverage.

use serde_json::json;

use super::{HALF_TYPED, config, project};
use crate::harness::{BINARY, HOSTILE_LINE, HOSTILE_NAME, in_checkout, run};

#[test]
fn the_scorecard_keeps_five_causes_on_one_screen() {
    let repo = project(&[]);
    for index in 0..12 {
        let folder = format!("packages/a-package-with-a-long-name-{}", index % 4);
        repo.write(&format!("{folder}/tsconfig.json"), config(""));
        repo.write(
            &format!("{folder}/src/features/checkout/part-{index}.ts"),
            format!("{HALF_TYPED}export let a: any = size! as any;"),
        );
    }
    let shown = repo.run("audit --types").exits(0).says("Type coverage 50.00% · 48 of 96 identifiers are any");
    assert!(
        shown.stdout.lines().count() <= 40 && shown.stdout.lines().all(|line| line.chars().count() <= 80),
        "{}",
        shown.stdout
    );
    assert_eq!(shown.words().matches("JSON.parse: validate the result").count(), 5, "{}", shown.stdout);
    shown.says("tsharden audit --types --all");
    let all = repo
        .run("audit --types --all")
        .exits(0)
        .says("50.00% 12 any packages/a-package-with-a-long-name-3/tsconfig.json");
    assert_eq!(all.words().matches("JSON.parse: validate the result").count(), 12);
}

#[test]
fn details_markdown_and_json_give_each_cause() {
    let repo = project(&[("a.ts", HALF_TYPED)]);
    repo.run("audit --types --details").exits(0).says("a.ts:1:21 json-parse affects 3").says("const data = JSON.parse");
    repo.run("audit --types --format markdown").exits(0).says("| 3 | `a.ts:1` | `JSON.parse` | validate the result |");
    let report = repo.run("audit --types --format json").exits(0).stdout;
    repo.node("validate.mjs", &[in_checkout("schema/audit.schema.json").to_str().unwrap()], &report).exits(0);
}

#[test]
fn a_cause_on_the_page_opens_to_its_places_and_text_stays_text() {
    let repo = project(&[("a.ts", HALF_TYPED), (&HOSTILE_NAME.replace('/', ""), HOSTILE_LINE)]);
    repo.run("audit --types --format html -o ../page.html").exits(0);
    let steps = [
        "../page.html",
        "360",
        "dark",
        "count|.places mark:visible",
        "click|.causes summary",
        "read|.places mark:visible",
        "count|.causes details",
        "count|#type-coverage img",
        "evaluate|document.documentElement.scrollWidth",
    ];
    let visit = repo.node("browse.mjs", &steps, "").exits(0).json();
    assert_eq!(visit, json!({ "seen": [0, ["data", "data"], 2, 0, 360], "incidents": [] }));
}

#[test]
fn it_works_from_the_npm_package() {
    let repo = project(&[("a.ts", HALF_TYPED)]);
    let platform = repo.shell("node -p 'process.platform + \"-\" + process.arch'").exits(0).stdout;
    let mut pack = repo.command("node");
    run(pack.arg(in_checkout("npm/pack.mjs")).args(["--out", "../packed", &format!("{}={BINARY}", platform.trim())]))
        .exits(0);
    let install = "cd .. && echo {} > package.json && npm install --offline --cache cache ./packed/*.tgz";
    repo.shell(&format!("{install} && npx --offline tsharden repo --types")).exits(0).says("Type coverage 50.00%");
}
