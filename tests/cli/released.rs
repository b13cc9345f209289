//! What users stored with the first release must open, whole, in every later one. Never regenerate tests/released.

use crate::harness::{Repo, rows};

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
