//! The ways to get tsharden: npm, the crate and shell completions.

use crate::harness::{BINARY, Repo, in_checkout, run};

/// A project in which the packed tarballs are installed, with `binary` as this platform's.
fn installed(repo: &Repo, binary: &str) {
    let platform = repo.shell("node -p 'process.platform + \"-\" + process.arch'").exits(0).stdout;
    let mut pack = repo.command("node");
    pack.arg(in_checkout("npm/pack.mjs")).args(["--out", "../packed", &format!("{}={binary}", platform.trim())]);
    run(&mut pack).exits(0);
    repo.shell("echo {} > ../package.json && cd .. && npm install --offline --cache cache ./packed/*.tgz").exits(0);
}

#[test]
fn the_npm_tarballs_install_and_audit_a_project() {
    let repo = Repo::fixture();
    installed(&repo, BINARY);
    repo.shell("cd .. && npx --offline tsharden repo --min-score 99").exits(1).says("Grade C 60.3").says("below");
    repo.shell("cat ../node_modules/tsharden*/package.json").exits(0).omits("\"scripts\"");
}

#[test]
fn the_launcher_passes_everything_on_and_fails_when_the_binary_is_killed() {
    let repo = Repo::new(&[]);
    let obedient = r#"case $1 in
        die) kill -KILL $$;;
        wait) trap 'echo cleaned; exit 9' TERM; kill -TERM $PPID; for _ in $(seq 300); do sleep 0.1; done;;
        *) printf '[%s]' "$@"; cat; echo warned >&2; exit 7;;
    esac"#;
    installed(repo.script("../obedient", obedient), "../obedient");
    let launch = |arguments: &str| repo.shell(&format!("echo input | ../node_modules/.bin/tsharden {arguments}"));
    let outcome = launch("'a b' '$HOME' ''").exits(7);
    assert_eq!([outcome.stdout, outcome.stderr], ["[a b][$HOME][]input\n", "warned\n"]);
    launch("die").exits(137).says("killed by SIGKILL");
    launch("wait").exits(9).says("cleaned");
    repo.shell("rm -r ../node_modules/tsharden-*").exits(0);
    launch("").exits(2).says("is not installed").says("optional dependencies");
}

#[test]
fn the_crate_holds_every_file_that_the_binary_embeds() {
    let mut list = std::process::Command::new(env!("CARGO"));
    list.current_dir(in_checkout("")).args(["package", "--list", "--allow-dirty", "--offline"]);
    run(&mut list).exits(0).says("presets/strictest.json").says("assets/report.css").says("assets/findings.js");
}

#[test]
fn bash_completes_commands_and_formats() {
    let complete = |words: &str, before: &str, typed: &str| {
        Repo::new(&[]).shell(&format!(
            "eval \"$($TSHARDEN completions bash)\"; COMP_WORDS=(tsharden {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _tsharden tsharden {typed} {before}; echo \"${{COMPREPLY[@]}}\""
        ))
    };
    assert_eq!(complete("fix", "tsharden", "fix").exits(0).stdout, "fix-config fix\n");
    assert_eq!(complete("audit --format git", "--format", "git").exits(0).stdout, "github gitlab\n");
}
