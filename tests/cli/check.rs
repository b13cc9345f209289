//! What the gate lets pass and what it fails, on real repositories.

use crate::harness::{Ended, Repo, STRICT, rows};

const LOAD: &str = "export function load(id: string) {\n  const user = (cache as any).get(id, 1);\n  return user;\n}\n";
const SAVE: &str = "export function save(user: any) {\n  // @ts-ignore\n  store.put(user);\n}\n";

fn based() -> Repo {
    let repo = Repo::new(&[
        ("base.json", STRICT),
        ("tsconfig.json", r#"{ "extends": "./base.json" }"#),
        ("src/a.ts", &[LOAD, SAVE].concat()),
        ("src/b.ts", "export const b = 1;\n"),
    ]);
    repo.commit().git("checkout -q -b work");
    repo
}

fn after_edit(old: &str, new: &str) -> Ended {
    let repo = based();
    assert!(repo.read("src/a.ts").contains(old));
    repo.write("src/a.ts", repo.read("src/a.ts").replace(old, new)).run("check --base main")
}

#[test]
fn harmless_edits_pass() {
    for (old, new) in [
        ("export function load", "\n\n// Shifted.\nexport function load"),
        ("(cache as any).get(id, 1)", "(\n    cache as any\n  )\n    .get(id, 1)"),
        ("get(id, 1)", "find(id, 2, true)"),
        ("(cache as", "(otherCache as"),
        ("function load", "function fetchUser"),
        ("function save(user", "function persist(person"),
        ("@ts-ignore", "@ts-expect-error"),
        ("return user;", "return user as Date;"),
        ("return user;", "return user!; // tsharden-accept non-null-assertion: checked by the caller"),
    ] {
        after_edit(old, new).exits(0).says("Passed");
    }
}

#[test]
fn moved_code_and_renamed_files_pass() {
    let repo = based();
    repo.write("src/a.ts", LOAD).write("src/b.ts", SAVE).run("check --base main").exits(0);
    repo.git("mv src/a.ts src/users.ts");
    repo.commit().run("check --base main").exits(0);
}

#[test]
fn only_the_new_hatch_is_printed_with_its_remedy() {
    let outcome = after_edit("return user;", "return user!;").exits(1);
    outcome.says("src/a.ts:3:14 non-null-assertion in load").says("return user!;").says("Instead:").omits("as-any");
}

#[test]
fn trading_a_hatch_for_another_elsewhere_fails() {
    let repo = based();
    let traded = [LOAD.replace("(cache as any)", "cache"), SAVE.replace("put(user)", "put(user.id as any)")].concat();
    let verdict = repo.write("src/a.ts", traded).run("check --base main --format json").exits(1).json();
    assert_eq!(
        (rows(&verdict["added"], "rule scope"), &verdict["passed"]),
        (vec!["as-any save".to_owned()], &false.into())
    );
}

#[test]
fn a_copied_hatch_fails() {
    based().write("src/b.ts", LOAD).run("check --base main").exits(1).says("src/b.ts:2");
}

#[test]
fn hatches_in_tests_pass_and_fail_on_chooses_the_rules() {
    let repo = based();
    repo.write("src/a.test.ts", "a as any;").write("src/c.ts", "enum A {}").run("check --base main").exits(0);
    repo.run("check --base main --fail-on enum").exits(1);
    repo.write("tsharden.json", r#"{"failOn": ["enum"]}"#).run("check --base main").exits(1).says("src/c.ts:1");
}

#[test]
fn a_flag_weakened_through_a_base_fails() {
    let repo = based();
    repo.write("base.json", STRICT.replace("true", "true, \"noImplicitAny\": false"));
    repo.run("check --base main").exits(1).says("base.json:1: noImplicitAny turned off for 2 files");
}

#[test]
fn a_file_that_is_no_longer_checked_fails() {
    let repo = based();
    repo.write("tsconfig.json", r#"{ "extends": "./base.json", "exclude": ["src/b.ts"] }"#);
    repo.run("check --base main").exits(1).says("No longer checked").says("src/b.ts");
}

#[test]
fn settings_that_leave_more_out_fail() {
    for settings in [r#"{"ignore": ["a.ts"]}"#, r#"{"test": ["a.ts"]}"#, r#"{"preset": "recommended"}"#] {
        based().write("tsharden.json", settings).run("check --base main").exits(1).says("asks for less");
    }
}

#[test]
fn what_happened_on_the_base_since_is_not_held_against_the_branch() {
    let repo = based();
    repo.git("checkout -q main");
    repo.write("src/a.ts", "export {};").commit().git("checkout -q work");
    repo.run("check --base main").exits(0);
}

#[test]
fn a_saved_report_serves_as_the_base() {
    let repo = Repo::strict(&[("a.ts", LOAD)]);
    repo.run("audit --format json -o ../base.json").exits(0);
    repo.write("a.ts", format!("\n{}", LOAD.replace("load", "read"))).run("check --base ../base.json").exits(0);
    repo.write("b.ts", SAVE).run("check --base ../base.json").exits(1).says("2 new hatches");
}

#[test]
fn what_keeps_it_from_comparing_is_exit_2_with_the_next_step() {
    let repo = based();
    repo.run("check --base nowhere").exits(2).says("fetch-depth: 0");
    repo.run("check --base=--output=written").exits(2).says("cannot find the revision");
    repo.shell("PATH= $TSHARDEN check --base main").exits(2).says("Install git");
    Repo::strict(&[("a.ts", "")]).run("check --base main").exits(2).says("not in a git repository");
    repo.write("c.ts", "").commit().shell("git clone -q --depth 1 --no-single-branch file://$PWD ../shallow").exits(0);
    repo.run_in("../shallow", "check --base origin/main").exits(2).says("no merge base").says("fetch-depth: 0");
}

#[test]
fn without_a_base_it_suggests_the_command_with_the_default_branch() {
    let repo = based();
    repo.run("check").exits(2).says("Run `tsharden check --base main`").says("`tsharden check --staged`");
    repo.git("branch -m main stable");
    repo.run("check").exits(2).says("Name the branch that you merge into");
    repo.shell("git clone -q -b work --no-single-branch . ../clone && git -C ../clone remote set-head origin stable")
        .exits(0);
    let suggested = "check --fail-on as-any --base origin/stable -- src";
    repo.run_in("../clone", "check --fail-on as-any -- src").exits(2).says(&format!("`tsharden {suggested}`"));
    repo.run_in("../clone", suggested).exits(0);
    // A checkout in CI has no origin/HEAD.
    repo.git("update-ref refs/remotes/origin/master HEAD");
    repo.run("check").exits(2).says("--base origin/master`");
}

#[test]
fn worktrees_subfolders_and_submodule_entries_work() {
    let repo = based();
    repo.git(&format!("update-index --add --cacheinfo 160000,{},vendor", "1".repeat(40)));
    repo.git("commit -q -m submodule");
    repo.git("worktree add -q ../other");
    repo.run_in("../other/src", "check --base work").exits(0);
    repo.write("../other/src/b.ts", "b!;").run_in("../other/src", "check --base work").exits(1).says("b.ts:1:2");
}
