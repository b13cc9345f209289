//! `check --staged`, by itself and under the real pre-commit.

use super::changed;
use crate::harness::{BINARY, Ended, Repo, STRICT, in_checkout, run};

const HATCH: &str = "export let draft: any;\n";

#[test]
fn the_index_is_judged_and_not_the_disk() {
    let repo = changed(&[("a.ts", "let a;"), ("a-b.ts", "let b;"), ("a/c.ts", "let c;")], &[("notes.ts", HATCH)]);
    repo.write("a.ts", HATCH).write("tsharden.json", "{ broken").write("a/tsconfig.json", "{}");
    repo.git("add -N a/tsconfig.json");
    repo.run("check --staged").exits(0).says("since HEAD");
    repo.git("add a.ts");
    repo.write("a.ts", "let a;").run("check --staged").exits(1).says("a.ts:1").says("export let draft: any;");
    repo.run_in("a", "check --staged").exits(0);
    repo.git("commit -q -m hatch");
    repo.run("check --staged").exits(0);
    repo.run("check --staged --base HEAD~").exits(1);
    repo.run("check").exits(2).says("--base");
}

/// A new repository whose hooks pre-commit runs from our manifest, with the built binary in place of its own build.
struct Hooked(Repo);

impl Hooked {
    fn new() -> Self {
        let repo = Repo::new(&[]);
        repo.write("../hooks/.pre-commit-hooks.yaml", std::fs::read(in_checkout(".pre-commit-hooks.yaml")).unwrap());
        let hooked = Self(repo);
        let publish = "cd ../hooks && git init -q && git add . && git commit -qm hooks && git tag v1";
        hooked.shell(publish).exits(0);
        let hooks = hooked.0.root.with_file_name("hooks");
        let config = format!(
            "repos:\n- {{ repo: '{}', rev: v1, hooks: [{{ id: tsharden, language: system }}] }}\n",
            hooks.display()
        );
        hooked.0.write(".pre-commit-config.yaml", config).write("tsconfig.json", STRICT);
        hooked.shell("git init -q -b main && pre-commit install -t pre-commit -t pre-merge-commit").exits(0);
        hooked
    }

    fn shell(&self, code: &str) -> Ended {
        let tools = in_checkout("target/pre-commit/bin");
        assert!(tools.exists(), "pre-commit is not installed; run scripts/test");
        let ours = std::path::Path::new(BINARY).parent().unwrap();
        let mut shell = self.0.command("bash");
        shell.env("PATH", format!("{}:{}:{}", ours.display(), tools.display(), std::env::var("PATH").unwrap()));
        shell.env("PRE_COMMIT_HOME", self.0.path("../cache"));
        for role in ["AUTHOR", "COMMITTER"] {
            shell.env(format!("GIT_{role}_NAME"), "test").env(format!("GIT_{role}_EMAIL"), "test@example.invalid");
        }
        run(shell.args(["-c", code]))
    }
}

#[test]
fn pre_commit_judges_what_each_commit_holds() {
    let hooked = Hooked::new();
    let repo = &hooked.0;
    repo.write("a.ts", HATCH).write("web/tsconfig.json", STRICT.replace("true", "true, \"noImplicitReturns\": true"));
    hooked.shell("git add . && git commit -qm first").exits(1).says("1 new hatch");
    repo.write("a.ts", "let a;").write("web/b.ts", "let b;");
    hooked.shell("git add . && git commit -qm first").exits(0);
    repo.write("notes.ts", HATCH).write("a.ts", "let a = 1;");
    hooked.shell("git commit -qam untracked").exits(0);
    repo.write("a.ts", HATCH).write("web/b.ts", "let b = 1;");
    hooked.shell("git commit -qam all").exits(1).says("a.ts:1");
    hooked.shell("git add a.ts && git commit -qm only web/b.ts").exits(0);
    hooked
        .shell("git reset -q --hard && git rm -q web/tsconfig.json && git commit -qm deletion")
        .exits(1)
        .says("weakened flag");
}

#[test]
fn pre_commit_blames_a_merge_only_for_its_own_hatches_and_checks_a_range() {
    let hooked = Hooked::new();
    let repo = &hooked.0;
    let commit = |file: &str, text: &str| {
        repo.write(file, text);
        hooked.shell("git add . && git commit -qnm step").exits(0);
    };
    commit("a.ts", "let a;\n");
    repo.git("checkout -q -b other");
    commit("theirs.ts", HATCH);
    repo.git("tag clean");
    commit("a.ts", "let a = 1;\n");
    repo.git("checkout -q main");
    commit("ours.ts", &HATCH.replace("draft", "own"));
    commit("a.ts", "let a = 2;\n");
    hooked.shell("git merge -q --no-edit clean").exits(0).says("Passed");
    hooked
        .shell("git reset -q --hard HEAD~ && git merge -q other; tsharden check --staged")
        .exits(2)
        .says("a.ts has a merge conflict");
    repo.write("a.ts", "let a = b!;\n");
    hooked.shell("git commit -qam merge").exits(1).says("1 new hatch").omits("theirs.ts");
    repo.write("a.ts", "let a = 3;\n");
    hooked.shell("git commit -qam merge").exits(0);
    hooked.shell("pre-commit run --from-ref HEAD~ --to-ref HEAD").exits(1).says("theirs.ts:1");
    hooked.shell("pre-commit run --from-ref clean --to-ref other").exits(0);
}
