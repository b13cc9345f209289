//! The pages, in headless Chromium.

use serde_json::{Value, json};

use crate::harness::{HOSTILE_LINE, HOSTILE_NAME, Repo};

/// What the steps of tests/tools/browse.mjs read. Any console message, dialog or request fails the test.
fn browse(repo: &Repo, command: &str, screen: [&str; 2], steps: &[&str]) -> Value {
    repo.run(&format!("{command} --format html -o ../page.html")).exits(0);
    let visit = repo.node("browse.mjs", &[&["../page.html"], &screen[..], steps].concat(), "").exits(0).json();
    assert_eq!(visit["incidents"], json!([]));
    visit["seen"].clone()
}

const DESK: [&str; 2] = ["1200", "light"];
const PHONE: [&str; 2] = ["360", "dark"];

#[test]
fn findings_are_filtered_by_rule_role_and_path() {
    let steps = [
        "read|#count",
        "choose|#rule|as-any",
        "read|.finding mark",
        "choose|#role|test",
        "read|#list h3",
        "choose|#role|",
        "choose|#rule|",
        "type|#path|PAYMENT",
        "read|.finding mark",
        "type|#path|nowhere",
        "read|#count",
    ];
    let seen = browse(&Repo::fixture(), "audit", DESK, &steps);
    assert_eq!(seen, json!([["6 findings"], ["as any"], ["src/cart/cart.test.ts"], ["@ts-ignore"], ["0 findings"]]));
}

#[test]
fn the_map_and_the_filters_work_by_keyboard() {
    let steps = [
        "focus|.map a[data-path='src/api/client.ts']",
        "press|Enter",
        "read|#list h3",
        "focus|#rule",
        "press|ArrowDown",
        "read|.finding mark",
    ];
    assert_eq!(browse(&Repo::fixture(), "audit", DESK, &steps), json!([["src/api/client.ts"], ["any"]]));
}

#[test]
fn hostile_names_and_lines_stay_text() {
    let repo = Repo::strict(&[(HOSTILE_NAME, HOSTILE_LINE)]);
    let seen = browse(&repo, "audit", DESK, &["read|#list h3", "read|.finding code", "count|img"]);
    assert_eq!(seen, json!([[HOSTILE_NAME.replace('\n', "\\n")], [HOSTILE_LINE], 0]));
}

#[test]
fn fifty_thousand_findings_are_shown_a_page_at_a_time() {
    let repo = Repo::strict(&[]);
    (0..100).for_each(|number| _ = repo.write(&format!("src/{number}.ts"), "a!;\n".repeat(500)));
    let steps = ["read|#count", "click|#more", "count|.finding", "type|#path|src/42.", "read|#count"];
    assert_eq!(browse(&repo, "audit", DESK, &steps), json!([["100 of 50,000 findings"], 200, ["100 of 500 findings"]]));
}

#[test]
fn both_pages_fit_a_phone_and_follow_its_dark_mode() {
    let repo = Repo::fixture();
    repo.commit().git("tag v1.0.0");
    repo.write("src/more.ts", "let a: any;").commit().git("tag v1.1.0-<b>x</b>");
    let steps =
        ["evaluate|document.documentElement.scrollWidth", "evaluate|getComputedStyle(document.body).backgroundColor"];
    for command in ["audit", "history --tags v*"] {
        assert_eq!(browse(&repo, command, PHONE, &steps), json!([360, "rgb(17, 20, 25)"]), "{command}");
    }
    let seen = browse(&repo, "history --tags v*", DESK, &["read|#releases tbody th", "count|.chart path.score"]);
    assert_eq!(seen, json!([["v1.0.0", "v1.1.0-<b>x</b>"], 1]));
}

#[test]
fn on_a_phone_the_first_flags_of_the_matrix_are_in_view() {
    let repo = Repo::new(&[("packages/a-package-with-a-long-name/tsconfig.json", r#"{"extends": "missing"}"#)]);
    repo.write("packages/a-package-with-a-long-name/a.ts", "a;");
    let in_view = "evaluate|[...document.querySelectorAll('.matrix th.flag')].filter((it) => it.getBoundingClientRect().right < 348).length >= 3";
    assert_eq!(browse(&repo, "audit", PHONE, &[in_view]), json!([true]));
}
