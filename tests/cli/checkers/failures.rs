//! A checker that does not finish properly measures nothing, and nothing outlives the command.

use super::{COSTLY, FREE, HEAD, plain_config};
use crate::harness::{BINARY, Repo, run, tool};

fn project() -> Repo {
    Repo::new(&[("tsconfig.json", &plain_config()), ("src/a.ts", HEAD)])
}

/// A compiler that misbehaves on purpose, which no real one can be made to.
fn with_compiler_that(does: &str) -> Repo {
    let repo = project();
    repo.script("../tsc", &format!("[ \"$1\" = --version ] && echo Version 5.9.3 && exit\n{does}"));
    repo
}

/// Ends a script by handing over to a real compiler.
fn real_compiler() -> String {
    format!("node {:?} \"$@\"", tool("typescript-7").join("bin/tsc"))
}

#[test]
fn a_compiler_that_crashes_hangs_or_babbles_measures_nothing() {
    for (does, reason) in [
        ("kill -9 $$", "crashed"),
        ("exit 0", "checked no file"),
        ("echo $PWD/src/a.ts", "missed a deliberate type error in src/a.ts"),
        ("echo Segmentation is fine", "cannot parse the compiler's output: Segmentation is fine"),
        ("echo $PWD/src/a.ts; echo 'src/a.ts:1:1 - ERROR 7: no'", "cannot parse the compiler's output"),
        ("echo 'src/a.ts(1,1): error TS2322: Cut short.'; exit 1", "crashed"),
    ] {
        let repo = with_compiler_that(does);
        repo.run("plan --tsc ../tsc").exits(2).says("not measured").says(reason);
        assert_eq!(repo.run("fix-config --free --tsc ../tsc").exits(2).stdout, "", "{does}");
    }
    // On a busy machine even `--version` may take too long, and that is reported in the same words.
    with_compiler_that("sleep 60")
        .run(&format!("plan --only {COSTLY} --tsc ../tsc --timeout 1"))
        .exits(2)
        .says("timed out");
}

#[test]
fn a_crash_under_one_flag_leaves_the_others_measured() {
    let repo = with_compiler_that(&format!("case \"$*\" in *{COSTLY}*) kill -SEGV $$;; esac; {}", real_compiler()));
    repo.run(&format!("fix-config --free --write --tsc ../tsc --only {COSTLY},{FREE}")).exits(0).says("crashed");
    assert_eq!(repo.flags_of("tsconfig.json"), [FREE]);
}

#[test]
fn running_out_of_memory_is_named() {
    let repo = project();
    let mut plan = repo.install("typescript").command(BINARY);
    plan.args(["plan", "--only", COSTLY]).env("NODE_OPTIONS", "--max-old-space-size=8");
    run(&mut plan).exits(2).says("not measured").says("ran out of memory");
}

#[test]
fn a_machine_without_node_is_told_so() {
    let repo = project();
    run(repo.install("typescript").command(BINARY).arg("plan").env("PATH", "")).exits(2).says("node could not be run");
}

/// Starts a command, sends it a signal once its compiler runs, and gives its exit code.
fn disturbed(repo: &Repo, command: &str, signal: &str) -> crate::harness::Ended {
    // A shell cannot undo that a signal was ignored when it started, as SIGHUP is when the tests run under `nohup`.
    let with_default_signals = "perl -e '$SIG{$_} = \"DEFAULT\" for qw(HUP INT TERM); exec @ARGV' --";
    repo.shell(&format!(
        "mkdir ../tmp; set -m; TMPDIR=$PWD/../tmp {with_default_signals} {command} --tsc ../tsc --jobs 1 &
        while [ ! -s ../pid ] && kill -0 $!; do sleep 0.05; done; kill -{signal} $!; touch ../signalled; wait $!"
    ))
}

#[track_caller]
fn nothing_is_left(repo: &Repo) {
    assert_eq!(repo.shell("ls -A ../tmp").exits(0).stdout, "");
    // A killed process takes a moment to end, while one that was forgotten sleeps for longer than this waits.
    repo.shell("for _ in $(seq 600); do ps -o stat= -p $(cat ../pid) | grep -qv Z || exit 0; sleep 0.05; done; exit 1")
        .exits(0);
}

/// The compiler runs in the mirror, so it is told where to leave word.
fn with_background_process(then: &str) -> Repo {
    with_compiler_that(&format!("sleep 120 & echo $! > \"$(dirname \"$0\")/pid\"; {then}"))
}

#[test]
fn a_signal_leaves_no_process_no_temporary_file_and_no_edit() {
    for (signal, code) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
        let repo = with_background_process("wait");
        let before = repo.listing();
        disturbed(&repo, "$TSHARDEN fix-config --free --write", signal).exits(code);
        nothing_is_left(&repo);
        assert_eq!(repo.listing(), before);
    }
}

#[test]
fn under_nohup_it_goes_on_and_ends_what_the_compiler_left_running() {
    let repo = with_background_process(&format!(
        "until [ -e \"$(dirname \"$0\")/signalled\" ]; do sleep 0.05; done; {}",
        real_compiler()
    ));
    disturbed(&repo, "nohup $TSHARDEN plan", "HUP").exits(0).says("free");
    nothing_is_left(&repo);
}

#[test]
fn the_mirror_links_to_installed_packages_and_copies_none() {
    let count = "find -P \"$TMPDIR\" -path '*/node_modules/*' -printf '%y' > \"$(dirname \"$0\")/kinds\"";
    let repo = with_compiler_that(&format!("{count}; {}", real_compiler()));
    repo.write("node_modules/a/index.js", "").write("src/node_modules/b/index.js", "");
    repo.run("plan --tsc ../tsc --jobs 1").exits(0);
    assert_eq!(repo.read("../kinds"), "ll");
}
