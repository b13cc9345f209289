//! Runs the examples of the manual, and checks that its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use crate::harness::{Repo, assert_generated, in_checkout, tool, without_progress};

/// Gives the commands of an example what they have in a user's shell.
const SHELL_SETUP: &str = r#"tsharden() { "$TSHARDEN" "$@"; }
export GIT_{AUTHOR,COMMITTER}_NAME=test GIT_{AUTHOR,COMMITTER}_EMAIL=test@example.invalid
exec 2>&1"#;

/// Copies a fixture into a new repository with the same folder name, and installs a compiler.
fn installed(fixture: &str) -> Repo {
    let mut repo = Repo::copy_of(&format!("fixtures/{fixture}"));
    let named = repo.root.with_file_name(fixture);
    fs::rename(&repo.root, &named).unwrap();
    repo.root = named;
    repo.install("typescript-7").link("node_modules/.bin/tsc", "../typescript/bin/tsc").commit();
    repo
}

/// Runs each line that starts with `$`, and returns the commands with their real output.
fn transcript(repo: &Repo, block: &str) -> String {
    let mut shown = String::new();
    for command in block.lines().filter_map(|line| line.strip_prefix("$ ")) {
        let output = repo.shell(&format!("{SHELL_SETUP}\n{command}")).exits_one_of(&[0, 1]).stdout;
        shown += &format!("{}$ {command}\n", if shown.lines().last().is_some_and(is_output) { "\n" } else { "" });
        shown += &without_progress(&output);
    }
    shown
}

fn is_output(line: &str) -> bool {
    !line.starts_with("$ ")
}

/// Returns the changed lines that are not committed yet, under the name of each file that the block names.
fn uncommitted(repo: &Repo, block: &str) -> String {
    let files = Vec::from_iter(block.lines().filter(|line| !line.starts_with(['+', '-'])));
    let diff = repo.git(&format!("diff --unified=0 --no-prefix -- {}", files.join(" ")));
    assert!(files.iter().all(|file| diff.contains(file)), "the example names a file that did not change: {files:?}");
    let changed = diff.split_inclusive('\n').filter(|line| line.starts_with(['+', '-']) && !line.starts_with("--- "));
    changed.map(|line| line.strip_prefix("+++ ").unwrap_or(line)).collect()
}

/// Asserts that each `console` block of a page has the real output, and each `diff` block the real changes.
fn assert_examples_are_real(page: &str, repo: &Repo) {
    let text = fs::read_to_string(in_checkout(page)).unwrap();
    let parts = text.split("```").map(|part| match part.split_once('\n') {
        Some(("console", block)) => format!("console\n{}", transcript(repo, block)),
        Some(("diff", block)) => format!("diff\n{}", uncommitted(repo, block)),
        _ => part.to_owned(),
    });
    assert_generated(page, &Vec::from_iter(parts).join("```"));
}

#[test]
fn the_migration_guide_is_current() {
    // Links to the pinned packages stand in for the download.
    const NPM: &str = r#"npm() {
      [ "$1" = install ] || { command npm "$@"; return; }
      mkdir -p node_modules/{.bin,@types,@cucumber} && ln -s ../typescript/bin/tsc node_modules/.bin/tsc
      for it in "${@:2}"; do
        grep -q "\"version\": \"${it##*@}" "$TOOLS/${it%@*}/package.json" && ln -s "$TOOLS/${it%@*}" "node_modules/${it%@*}"
      done
      ln -s "$TOOLS"/becke-* node_modules && cp "$TOOLS/../package-lock.json" .
    }"#;
    let page = fs::read_to_string(in_checkout("docs/migrate.md")).unwrap();
    let setup = page.split("```").find_map(|part| part.strip_prefix("sh\n")).unwrap();
    let mut repo = Repo::new(&[]);
    repo.shell(&format!("set -e\nTOOLS='{}'\n{SHELL_SETUP}\n{NPM}\n{setup}", tool("").display())).exits(0);
    repo.root.push("expressions");
    repo.tsc("typescript", "-p .").exits(0);
    assert_examples_are_real("docs/migrate.md", &repo);
    repo.tsc("typescript", "-p .").exits(0);
    assert_eq!(repo.audit()["configScore"], 100.0);
}

#[test]
fn the_readme_is_current() {
    assert_examples_are_real("README.md", &installed("shop"));
}

/// Lists the anchors that GitHub gives to the headings of a page.
fn anchors(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap().to_lowercase();
    let headings = text.lines().filter(|line| line.starts_with('#')).map(|line| line.trim_start_matches('#').trim());
    headings.map(|it| it.replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && c != '-', "")).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let docs = fs::read_dir(in_checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    let is_markdown = |page: &PathBuf| page.extension().is_some_and(|it| it == "md");
    let mut broken = Vec::new();
    for page in docs.chain([in_checkout("README.md")]).filter(is_markdown) {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split("```").step_by(2).collect();
        let links = prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            if !target.exists() || !(anchor.is_empty() || anchors(&target).iter().any(|it| it == anchor)) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
