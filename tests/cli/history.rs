//! `audit --rev`, `history` and `diff`, on real repositories.

use crate::harness::{Repo, STRICT, rows};

const PADDING: &str = "export const pad = (a: string, b: string) => [a, b, a, b, a, b, a, b, a, b, a, b];\n";

fn released() -> Repo {
    let repo = Repo::new(&[("index.js", "")]);
    repo.commit().git("tag v0.9.0");
    repo.remove("index.js").write("tsconfig.json", "{}").write("a.ts", PADDING).commit().git("tag -a -m one v1.2.0");
    repo.write("tsconfig.json", STRICT).commit().git("tag v1.9.0");
    repo.git("tag v1.10.0-rc.1");
    repo.git("tag plugin@3.0.0");
    repo.write("b.ts", "0 as any;\n1 as any;").commit().git("tag 1.10.0");
    repo
}

#[test]
fn a_revision_of_a_clean_checkout_equals_the_working_tree() {
    let repo = Repo::fixture();
    repo.link("src/linked", "../tests").commit();
    assert_eq!(repo.json("audit --rev HEAD"), repo.audit());
    assert_eq!(repo.json("audit src --rev HEAD"), repo.json("audit src"));
}

#[test]
fn a_revision_borrows_an_installed_base_and_todays_settings() {
    let repo = Repo::new(&[("tsconfig.json", r#"{"extends": "base"}"#), ("a.ts", "let a;"), ("old.ts", "a!;")]);
    repo.commit().commit().write("tsharden.json", r#"{"ignore": ["old.ts"]}"#);
    assert_eq!(repo.json("audit --rev HEAD~")["complete"], false);
    repo.write("node_modules/base/tsconfig.json", STRICT);
    repo.run("audit --rev HEAD~").exits(0).says("Grade B 84.0").says("Read from the current install");
}

#[test]
fn releases_come_in_version_order_with_their_main_cause() {
    let releases = &released().json("history")["releases"];
    let expected = ["v0.9.0 null null", "v1.2.0 D first with TypeScript", "v1.9.0 B strict on", "1.10.0 C +2 as-any"];
    assert_eq!(rows(releases, "name grade cause"), expected);
    assert_eq!(releases[3]["counts"]["as-any"], 2);
}

#[test]
fn each_release_equals_an_audit_of_its_checkout() {
    let repo = released();
    let history = repo.json("history");
    let graded = &history["releases"].as_array().unwrap()[1..];
    assert_eq!(graded.len(), 3);
    for release in graded {
        repo.git(&format!("checkout -q {}", release["commit"].as_str().unwrap()));
        let audit = repo.audit();
        for field in ["score", "grade", "configScore", "codeScore"] {
            assert_eq!(release[field], audit[field]);
        }
    }
}

#[test]
fn flags_choose_other_releases() {
    let repo = released();
    let names = |flags: &str| rows(&repo.json(&format!("history {flags}"))["releases"], "name");
    assert_eq!(names("--last 1"), ["1.10.0"]);
    assert_eq!(names("--since 1.9"), ["v1.9.0", "1.10.0"]);
    assert_eq!(names("--tags plugin@*"), ["plugin@3.0.0"]);
    assert_eq!((names("--all").len(), names("--every month").len()), (6, 1));
    Repo::strict(&[("a.ts", "")]).commit().run("history").exits(2).says("--every month");
}

#[test]
fn every_format_has_the_releases() {
    let repo = released();
    repo.run("history").exits(0).says("█").says("no grade").says("+2 as-any");
    repo.run("history --format markdown").exits(0).says("| v1.9.0 |");
    assert_eq!(repo.run("history --format csv").exits(0).says("'+2 as-any").stdout.lines().count(), 5);
}

#[test]
fn diff_takes_revisions_and_saved_reports_alike() {
    let repo = released();
    repo.run("audit --rev v1.2.0 --format json -o ../old.json").exits(0);
    repo.run("audit --format json -o ../new.json").exits(0);
    for sides in ["v1.2.0", "v1.2.0 1.10.0", "../old.json", "../old.json ../new.json"] {
        let diff = repo.json(&format!("diff {sides}"));
        assert_eq!(rows(&diff["added"], "rule path line"), ["as-any b.ts 1", "as-any b.ts 2"], "{sides}");
        assert!(rows(&diff["strengthened"], "name").contains(&"strictNullChecks".to_owned()), "{sides}");
    }
    assert_eq!(rows(&repo.json("diff 1.10.0 v1.2.0")["removed"], "rule").len(), 2);
    assert_eq!(rows(&repo.json("history ../old.json ../new.json")["releases"], "name"), ["old", "new"]);
}

#[test]
fn scores_under_another_preset_are_not_compared() {
    let repo = released();
    repo.run("audit --preset recommended --format json -o ../old.json").exits(0);
    let diff = repo.run("diff ../old.json --format json").exits(0).says("the scores cannot be compared").json();
    assert!(diff["scoreChange"].is_null());
}

#[test]
fn releases_in_which_nothing_moved_are_folded() {
    let repo = Repo::strict(&[("a.ts", PADDING)]);
    for minor in 0..20 {
        repo.write("b.ts", if minor < 15 { "" } else { "0 as any;" }).commit().git(&format!("tag v1.{minor}.0"));
    }
    for format in ["text", "markdown", "html"] {
        let shown = repo.run(&format!("history --format {format}")).exits(0);
        shown.says("no change for 14 releases").says("+1 as-any").says("no change for 4 releases");
    }
    repo.run("history").exits(0).omits("±0.0").omits("v1.7.0");
    repo.run("history --all").exits(0).says("v1.7.0").omits("no change for");
    assert_eq!(rows(&repo.json("history")["releases"], "name").len(), 20);
}

#[test]
fn markers_are_seen_to_fall() {
    let repo = Repo::strict(&[("a.ts", PADDING)]);
    for (minor, markers) in [0, 5, 2].into_iter().enumerate() {
        let marker = "// @ts-expect-error tsharden(noImplicitAny): TS7006\n0;\n";
        repo.write("a.test.ts", marker.repeat(markers)).commit().git(&format!("tag v1.{minor}.0"));
    }
    let expected = [0, 5, 2].map(|left| format!(r#"{{"noImplicitAny":{left}}}"#));
    assert_eq!(rows(&repo.json("history")["releases"], "markers"), expected);
    repo.run("history").exits(0).says("-3 markers").says("Markers for noImplicitAny: 5 at v1.1.0, 2 at v1.2.0");
    repo.run("history --format html").exits(0).says("0 → 2, at most 5");
    repo.run("history --format csv").exits(0).says("expectedChange,noImplicitAny");
}

#[test]
fn months_and_weeks_are_not_called_releases() {
    let repo = Repo::strict(&[("a.ts", "let a;")]);
    repo.git("init -q -b main");
    for month in 1..=4 {
        let commit = "git add . && git -c user.name=a -c user.email=a@example.invalid commit -q --allow-empty -m step";
        repo.shell(&format!("export GIT_COMMITTER_DATE=2025-0{month}-15T12:00:00Z; {commit}")).exits(0);
    }
    for period in ["month", "week"] {
        for format in ["text", "markdown", "html"] {
            let outcome = repo.run(&format!("history --every {period} --format {format}")).exits(0);
            outcome.says(&format!("no change for 3 {period}s")).omits("elease");
        }
    }
    repo.run("history --every month --since 2026-01-01").exits(2).says("there is no commit since");
}
