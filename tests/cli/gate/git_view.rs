//! The gate sees the files that git sees. Git itself is the judge of each case.

use super::changed;
use crate::harness::{Repo, STRICT, rows};

const LOAD: &str = "export const load = (raw: string) => (raw as any).rows;\n";
const LOOSE: &str = r#"{ "compilerOptions": { "strict": false } }"#;
const IDENTITY: &str = "-c user.name=test -c user.email=test@example.invalid -c protocol.file.allow=always";

#[test]
fn ignore_rules_come_from_every_file_that_git_reads() {
    let outside =
        "printf 'scratch*\\n' > ../ignored; printf '[core]\\nexcludesFile = %s\\n' \"$PWD/../ignored\" > ../more";
    for setup in [
        "true",
        "echo scratch.ts >> .git/info/exclude",
        "echo scratch.ts >> .git/info/exclude; git worktree add -q ../linked; cp scratch.ts ../linked; cd ../linked",
        "git config core.excludesFile ../ignored",
        "git config core.excludesFile '~/ignored'",
        "git config include.path $PWD/../more",
        "export GIT_CONFIG_GLOBAL=$PWD/../global; git config --global includeIf.gitdir:repo/.git.path $PWD/../more",
        "export GIT_CONFIG_GLOBAL=$PWD/../global; git config --global includeIf.gitdir:other/.git.path $PWD/../more",
        "export GIT_CONFIG_GLOBAL=$PWD/../more; git config core.excludesFile /dev/null",
        "mkdir -p ../.config/git; cp ../ignored ../.config/git/ignore",
        "echo SCRATCH.ts > .gitignore",
        "echo SCRATCH.ts > .gitignore; git config core.ignoreCase true",
    ] {
        let repo = changed(&[("a.ts", "let a;")], &[("scratch.ts", LOAD)]);
        let both = "git status --porcelain -- scratch.ts | wc -l; $TSHARDEN check --base main >&2; echo $?";
        let answers =
            repo.shell(&format!("export HOME=$PWD/.. XDG_CONFIG_HOME=; {outside}; {setup}; {both}")).exits(0).stdout;
        let [by_git, by_us] = answers.split_whitespace().collect::<Vec<_>>()[..] else { panic!("{answers}") };
        assert_eq!(by_git, by_us, "{setup}");
    }
}

#[test]
fn files_outside_a_sparse_checkout_are_still_there() {
    let config = r#"{ "extends": "./configs/base.json" }"#;
    let files = [("tsconfig.json", config), ("configs/base.json", STRICT), ("api/a.ts", LOAD), ("web/b.ts", "let b;")];
    for mode in ["web", "--sparse-index web", "--no-cone /web/"] {
        let repo = changed(&files, &[]);
        repo.git(&format!("sparse-checkout set {mode}"));
        assert!(!repo.path("api").exists() && repo.git("status --porcelain").is_empty());
        let difference = repo.json("diff main");
        assert_eq!((rows(&difference["removed"], "rule").len(), &difference["scoreChange"]), (0, &0.0.into()));
        repo.run("check --base main").exits(0);
        repo.write("web/copy.ts", LOAD).run("check --base main").exits(1).says("web/copy.ts:1");
        repo.git("add web");
        repo.run("check --staged").exits(1).says("1 new hatch");
    }
}

/// Its base is strict at the tag v1.0.0, and loose in the submodule's working tree.
fn with_submodule() -> Repo {
    let repo = changed(&[("tsconfig.json", r#"{ "extends": "./configs/base.json" }"#), ("a.ts", "let a;")], &[]);
    repo.write("../configs/base.json", STRICT);
    let steps = format!(
        "g() {{ git {IDENTITY} \"$@\"; }}; (cd ../configs && git init -q -b main && git add . && g commit -qm strict) &&
         g submodule add -q ../configs configs && g commit -qm add && git tag v1.0.0 &&
         cd configs && echo '{LOOSE}' > base.json && g commit -qam loose && git push -q origin HEAD:refs/heads/loose"
    );
    repo.shell(&steps).exits(0);
    repo
}

#[test]
fn a_base_in_a_submodule_is_read_at_the_commit_that_is_recorded() {
    let repo = with_submodule();
    repo.run("check --base main").exits(1).says("configs/base.json:1: strictNullChecks");
    repo.run("check --staged").exits(0);
    repo.git("add configs");
    repo.run("check --staged").exits(1);
    repo.commit().git("tag v2.0.0");
    let scores = || rows(&repo.json("history")["releases"], "configScore");
    let before = scores();
    assert!(before[0].parse::<f64>().unwrap() > before[1].parse::<f64>().unwrap() + 50.0, "{before:?}");
    repo.git("rm -q configs");
    assert_eq!(scores(), before);
}

#[test]
fn a_submodule_that_lacks_the_commit_of_the_base_is_no_pass() {
    let repo = with_submodule();
    repo.commit().shell(&format!("git {IDENTITY} clone -q . ../clone")).exits(0);
    repo.run_in("../clone", "check --base v1.0.0").exits(2).says("git submodule update --init");
    repo.run_in("../clone", "check --base HEAD").exits(0);
    repo.shell("cd ../clone && git clone -q --depth 1 -b loose file://$PWD/../configs configs").exits(0);
    let complaint = repo.run_in("../clone", "check --base v1.0.0").exits(2).words();
    repo.shell(&format!("cd ../clone && {}", complaint.split('`').nth(1).unwrap())).exits(0);
    repo.run_in("../clone", "check --base v1.0.0").exits(1);
}

#[test]
fn a_repository_of_another_user_is_refused_with_the_cure_of_git() {
    let repo = changed(&[("a.ts", "let a;")], &[]);
    let foreign = "export GIT_TEST_ASSUME_DIFFERENT_OWNER=1 GIT_CONFIG_GLOBAL=$PWD/../global";
    let cure = format!("git config --global --add safe.directory {}", repo.root.display());
    repo.shell(&format!("{foreign}; $TSHARDEN check --base main")).exits(2).says("dubious ownership").says(&cure);
    repo.write(".gitignore", "a.ts").write("b.ts", "let b;");
    repo.shell(&format!("{foreign}; $TSHARDEN audit --details")).exits(0).says(&cure);
    repo.shell(&format!("{foreign}; {cure}; $TSHARDEN check --base main")).exits(0);
}

#[test]
fn a_blobless_clone_fetches_in_one_batch() {
    let repo = Repo::strict(&[]);
    for version in 1..=3 {
        (0..12).for_each(|file| _ = repo.write(&format!("src/{file}/a.ts"), format!("let a{file} = {version};")));
        repo.commit().git(&format!("tag v{version}.0.0"));
    }
    repo.git("config uploadpack.allowFilter true");
    for command in ["check --base v1.0.0", "history"] {
        let steps = format!(
            "rm -rf ../clone ../trace; git clone -q --filter=blob:none file://$PWD ../clone && cd ../clone &&
             GIT_TRACE=$PWD/../trace $TSHARDEN {command} >&2 && grep -c 'built-in: git upload-pack' ../trace"
        );
        assert_eq!(repo.shell(&steps).exits(0).stdout, "1\n", "{command}");
    }
}
