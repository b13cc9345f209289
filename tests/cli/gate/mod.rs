//! Ways around the gate, and improvements that it must let through.

mod callbacks;
mod git_view;
mod hooks;
mod improvements;
mod lost_protection;
mod markers;
mod ratchet;
mod real_tools;
mod services;
mod shipped_files;
mod type_checks;

use std::path::PathBuf;

use crate::harness::{Ended, Outcome, Repo, STRICT, in_checkout};

type Files<'a> = &'a [(&'a str, &'a str)];

/// `before` is committed, under a strict tsconfig unless it has its own. An empty text in `after` removes the file.
fn changed(before: Files, after: Files) -> Repo {
    let repo = Repo::new(&[&[("tsconfig.json", STRICT)], before].concat());
    repo.commit();
    after.iter().for_each(|(file, text)| _ = if text.is_empty() { repo.remove(file) } else { repo.write(file, text) });
    repo
}

/// The path of a script or an installed package in tests/runners.
fn runner(path: &str) -> PathBuf {
    assert!(in_checkout("tests/runners/node_modules").exists(), "the runners are not installed; run scripts/test");
    in_checkout("tests/runners").join(path)
}

fn check(before: Files, after: Files) -> Ended {
    changed(before, after).run("check --base main")
}

/// The change fails, and passes once the settings have what the message says to write.
#[track_caller]
fn fails_until_accepted(repo: &Repo) -> Outcome {
    let failure = repo.run("check --base main").exits(1);
    let entries = &failure.stdout[failure.stdout.find("\"accept\": {").expect("the message offers a way through")..];
    repo.write("tsharden.json", format!("{{ {entries} }}"));
    repo.run("check --base main").exits(0).says("Accepted in tsharden.json").says("Reason: the reason");
    failure
}
