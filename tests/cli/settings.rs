//! `tsharden.json`.

use crate::harness::{Repo, rows};

fn with_settings(settings: &str) -> Repo {
    Repo::strict(&[("tsharden.json", settings), ("a.ts", "let a;"), ("old/b.ts", "let b: any;"), ("qa/c.ts", "c!;")])
}

#[test]
fn what_the_settings_leave_out_stands_beside_the_grade() {
    let repo =
        with_settings(r#"{ "version": 1, /* why */ "preset": "recommended", "ignore": ["old"], "test": ["qa/**"], }"#);
    assert_eq!(rows(&repo.audit()["files"], "path role"), ["a.ts source", "qa/c.ts test"]);
    repo.run("audit")
        .exits(0)
        .says("Grade A 100.0")
        .says("Left out by tsharden.json: 1 file ignored, 1 file counted as tests");
}

#[test]
fn a_declined_flag_is_shown_never_patched_and_earns_nothing() {
    let repo = with_settings(r#"{ "declined": { "noImplicitOverride": "no classes" }, "minScore": 99 }"#);
    repo.run("audit").exits(1).says("noImplicitOverride 3 declined: no classes").says("config 68.0");
    let patch = repo.run("fix-config").exits(0).says("declined in tsharden.json: no classes").stdout;
    assert!(patch.contains("noImplicitReturns") && !patch.contains("noImplicitOverride"));
}

#[test]
fn mistakes_name_their_line_and_the_cure() {
    for (settings, message) in [
        ("{\n\"ignroe\": [] }", "tsharden.json:2: unknown key `ignroe` Did you mean `ignore`?"),
        (r#"{ "weights": {} }"#, "Weights are fixed"),
        (r#"{ "version": 2, "future": 1 }"#, "Upgrade tsharden"),
        (r#"{ "declined": { "noImplicitOverride": "" } }"#, "each with a reason"),
        (r#"{ "minScore": "75" }"#, "a number from 0 to 100"),
        ("{ oops", "Fix the JSON"),
    ] {
        with_settings(settings).run("audit").exits(2).says(message).omits("Grade");
    }
}
