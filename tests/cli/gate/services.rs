//! The action, the GitLab recipe and the release, on the repositories and variables that their services give them.

use serde_json::{Value, json};

use super::{changed, runner};
use crate::harness::{BINARY, Ended, Repo, feed, in_checkout};

const HATCH: &str = "export let a: any;\n";

/// Runs the steps of action.yml in `folder`. Unless the inputs say otherwise, it uses the binary under test.
fn action(repo: &Repo, folder: &str, mut inputs: Value, mut event: Value) -> Ended {
    inputs.as_object_mut().unwrap().entry("binary").or_insert(BINARY.into());
    event["repository"] = json!({ "default_branch": "main" });
    let mut job = repo.command("node");
    job.current_dir(repo.path(folder)).arg(runner("run-action.mjs")).args([in_checkout(""), repo.path("../job")]);
    job.env("PATH", format!("{}:{}", repo.path("../bin").display(), std::env::var("PATH").unwrap()));
    feed(&mut job, json!({ "with": inputs, "event": event }).to_string().as_bytes())
}

fn head(repo: &Repo) -> String {
    repo.git("rev-parse HEAD").trim().to_owned()
}

#[test]
fn the_action_annotates_writes_the_summary_and_fails() {
    let repo = changed(&[("a.ts", "let a;"), ("my app/b.ts", "let b;")], &[]);
    let base = head(&repo);
    repo.git("update-ref refs/remotes/origin/main HEAD");
    repo.write("a.ts", HATCH).commit();
    let first_push = |inputs| action(&repo, ".", inputs, json!({ "before": "0".repeat(40) }));
    first_push(json!({})).exits(1).says("::error file=a.ts,line=1");
    assert!(repo.read("../job/summary.md").contains("Failed: 1 new hatch since origin/main"));
    first_push(json!({ "path": "my app" })).exits(0).says("Passed");
    first_push(json!({ "fail-on": "as-any, enum" })).exits(0).says("Passed");
    first_push(json!({ "base": "HEAD", "ratchet": "noImplicitReturns, noImplicitOverride" }))
        .exits(2)
        .says("no compiler");
    first_push(json!({ "base": "HEAD", "markers": "true" })).exits(0).says("no markers to check");
    first_push(json!({ "base": "HEAD" })).exits(0).omits("markers");
    first_push(json!({ "base": "$(touch ran)" })).exits(2).says("fetch-depth: 0");
    assert!(!repo.path("ran").exists());
    action(&repo, ".", json!({}), json!({ "merge_group": { "base_sha": base } })).exits(1).says(&base);
}

#[test]
fn the_action_builds_once_and_caches_the_build_even_if_the_check_fails() {
    let repo = changed(&[("a.ts", "let a;")], &[("a.ts", HATCH)]);
    // A real build takes minutes, so this cargo installs the binary under test where it is told to.
    let install = format!("echo cargo $*; test -f Cargo.lock && shift 6 && mkdir -p $1/bin && ln -s {BINARY} $1/bin");
    repo.script("../bin/cargo", &install).script("../bin/rustup", "echo rustup $*");
    let job = || action(&repo, ".", json!({ "binary": "", "base": "main" }), json!({})).exits(1).says("file=a.ts");
    let rust = env!("CARGO_PKG_RUST_VERSION");
    job().says(&format!("rustup toolchain install {rust} ")).says(&format!("cargo +{rust} install --locked"));
    job().omits("cargo");
}

/// The branch `pull` with `text` in b.ts is merged into a `main` that has gained a hatch. Gives the fork and the branch.
fn merged_pull_request(text: &str) -> (Repo, String, String) {
    let repo = changed(&[("a.ts", "let a;")], &[]);
    let fork = head(&repo);
    repo.git("checkout -q -b pull");
    let pull = head(repo.write("b.ts", text).commit());
    repo.git("checkout -q main");
    repo.write("a.ts", HATCH).commit().git("update-ref refs/remotes/origin/main HEAD");
    repo.git("checkout -q --detach");
    repo.git("merge -q --no-ff --no-edit pull");
    (repo, fork, pull)
}

#[test]
fn a_pull_request_is_not_blamed_for_what_landed_on_main() {
    for (text, code) in [("let b;", 0), ("let b = c!;", 1)] {
        let (repo, fork, pull) = merged_pull_request(text);
        let event =
            |head: &str| json!({ "pull_request": { "base": { "sha": fork, "ref": "main" }, "head": { "sha": head } } });
        action(&repo, ".", json!({}), event(&pull)).exits(code).omits("a.ts");
        // The branch itself is checked out, and has merged main.
        action(&repo, ".", json!({}), event(&head(&repo))).exits(code).omits("a.ts");
    }
}

#[test]
fn a_force_push_is_checked_although_the_commit_before_it_is_gone() {
    let repo = changed(&[("a.ts", "let a;")], &[]);
    let before = head(repo.write("b.ts", "let b;").commit());
    repo.git("reset -q --hard HEAD~");
    let first = head(repo.write("b.ts", HATCH).commit());
    repo.commit().shell("git clone -q file://$PWD ../clone").exits(0);
    let gone = "1".repeat(40);
    let push =
        |before: &str| action(&repo, "../clone", json!({}), json!({ "before": before, "commits": [{ "id": first }] }));
    push(&before).exits(1).says("file=b.ts").omits("::warning");
    push(&gone).exits(1).says("::warning");
    repo.shell("cd ../clone && git update-ref refs/remotes/origin/main HEAD~2").exits(0);
    push(&gone).exits(1).says("since origin/main");
}

#[test]
fn the_gitlab_recipe_reports_on_the_target_branch_too() {
    let manual = std::fs::read_to_string(in_checkout("docs/ci.md")).unwrap();
    let recipe = manual.split("## GitLab").nth(1).unwrap().split("```").nth(1).unwrap();
    assert!(recipe.contains("$CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH"));
    let steps = recipe.lines().filter_map(|line| line.strip_prefix("    - "));
    let script =
        steps.filter(|step| !step.starts_with("if:") && !step.starts_with("cargo")).collect::<Vec<_>>().join("\n");
    let (repo, fork, _) = merged_pull_request("let b = c!;");
    let job = |variables: &str| repo.shell(&format!("tsharden() {{ $TSHARDEN \"$@\"; }}; {variables}\n{script}"));
    job("").exits(0);
    assert_eq!(repo.read("code-quality.json").trim(), "[]");
    job(&format!("CI_MERGE_REQUEST_DIFF_BASE_SHA={fork} CI_MERGE_REQUEST_TARGET_BRANCH_SHA=main"))
        .exits(1)
        .says("1 new hatch");
    assert!(repo.read("code-quality.json").contains("b.ts"));
}

#[test]
fn sarif_leaves_out_what_is_accepted_and_what_github_computes() {
    let repo = Repo::strict(&[("a.ts", "b!; // tsharden-accept non-null-assertion: set above\nc!;")]);
    let sarif = repo.run("audit --rule non-null-assertion --format sarif").exits(0);
    let sarif = sarif.omits("suppressions").omits("primaryLocationLineHash").says("\"startLine\": 2").json();
    assert_eq!(sarif["runs"][0]["results"].as_array().unwrap().len(), 1);
}

#[test]
fn a_first_pre_release_that_stopped_halfway_can_be_repeated() {
    let repo = Repo::new(&[("archives/SHA256SUMS", "")]);
    let metadata = r#"{ "packages": [{ "version": "2.0.0-rc.1", "license": "MIT" }], "target_directory": "." }"#;
    repo.script(
        "bin/cargo",
        &format!("case $1 in metadata) echo '{metadata}';; info) test -e crate;; publish) mkdir crate;; esac"),
    );
    let releases = "case $2 in view) cat draft;; create) mkdir release && echo true > draft && echo \"$@\";; edit) echo false > draft;; esac";
    repo.script("bin/gh", releases);
    let [pack, publish] = ["npm/pack.mjs", "scripts/publish"].map(|script| in_checkout(script).display().to_string());
    let steps = format!(
        "PATH=$PWD/bin:$PATH; node {pack} --out packed --repository https://example.invalid/a/b linux-x64=bin/gh > tarballs
         release() {{ NPM_TOKEN=secret xargs {publish} v2.0.0-rc.1 archives < tarballs; }}
         ! release && ! test -e crate && release && release && test -e crate"
    );
    let outcome = repo.node("registry.mjs", &[&steps], "").exits(0).says("--prerelease=true");
    let published =
        ["tsharden-linux-x64", "tsharden"].map(|name| format!("{name} next git+https://example.invalid/a/b.git\n"));
    assert_eq!(outcome.stdout, published.concat());
}
