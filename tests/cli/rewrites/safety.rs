//! Kills, edits from outside and failed writes, for both commands.

use std::process::Stdio;
use std::time::Duration;

use super::{QUICK, strict};
use crate::harness::{BINARY, Repo, tool};

const CODE: &str =
    "export const size = (rows: string[]) => rows[0].length;\nexport const other = (text: string) => text!.length;\n";

/// The real compiler, which first does `meddling` whenever it is to check something.
fn with_meddler(meddling: &str) -> Repo {
    let repo = strict(QUICK, &[("a.ts", CODE), ("b.ts", CODE)]);
    let (root, tsc) = (repo.root.display(), tool(QUICK).join("bin/tsc"));
    let code = format!("[ \"$1\" = --version ] || (cd '{root}'; {meddling})\nexec node '{}' \"$@\"", tsc.display());
    repo.script("node_modules/meddler", &code);
    repo
}

const COMMANDS: [&str; 2] = ["adopt", "fix --rule non-null-assertion"];

#[test]
fn a_file_that_changes_meanwhile_stops_every_write() {
    for command in COMMANDS {
        let repo = with_meddler("echo '// mine' >> b.ts");
        let outcome = repo.run(&format!("{command} --write --tsc node_modules/meddler")).exits(2);
        outcome.says("b.ts").says("changed while tsharden ran").says("No file was changed");
        assert_eq!(repo.git("status --porcelain"), " M b.ts\n");
        assert!(repo.read("b.ts").ends_with("// mine\n"));
    }
}

#[test]
fn a_kill_during_a_trial_leaves_the_project_as_it_was() {
    for command in COMMANDS {
        let repo =
            with_meddler("[ -e node_modules/first ] && touch node_modules/second && sleep 2; touch node_modules/first");
        let scratch = tempfile::tempdir().unwrap();
        let mut process = repo.command(BINARY);
        process
            .args(command.split(' '))
            .args(["--write", "--tsc", "node_modules/meddler"])
            .env("TMPDIR", scratch.path());
        let mut child = process.stderr(Stdio::null()).spawn().unwrap();
        while !repo.path("node_modules/second").exists() {
            assert!(child.try_wait().unwrap().is_none(), "it ended before its second trial");
            std::thread::sleep(Duration::from_millis(10));
        }
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(repo.git("status --porcelain"), "");
    }
}

#[test]
fn a_checker_that_crashes_changes_nothing_and_is_named() {
    for command in COMMANDS {
        let repo = with_meddler("echo 'Error: broken' >&2; kill -9 $$");
        repo.run(&format!("{command} --write --tsc node_modules/meddler")).exits(2).says("the compiler crashed");
        assert_eq!(repo.git("status --porcelain"), "");
    }
}
