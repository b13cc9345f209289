//! Every format and every `--help`, whole, as a user sees it. `scripts/regenerate` rewrites them.

use insta::assert_snapshot;

use crate::harness::{Repo, assert_generated, in_checkout, without_progress};

/// The fixture at two releases, with a new hatch and a weakened flag in the working tree.
fn shop() -> Repo {
    let repo = Repo::fixture();
    let release = |tag: &str, date: &str| {
        let commit = "git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm release";
        let dated = format!("export GIT_AUTHOR_DATE={date}T12:00:00Z GIT_COMMITTER_DATE={date}T12:00:00Z");
        repo.shell(&format!("git init -q -b main && {dated} && {commit} && git tag {tag}")).exits(0);
    };
    repo.write("src/legacy.ts", "export const load = (raw: any) => (raw as any).rows;\n");
    release("v1.0.0", "2025-01-31");
    repo.remove("src/legacy.ts");
    release("v1.1.0", "2025-03-01");
    repo.write("src/port.ts", "export const port = (text?: string) => Number(text!);\n");
    let weakened = "\"strict\": true,\n    \"strictFunctionTypes\": false,";
    repo.write("tsconfig.json", repo.read("tsconfig.json").replace("\"strict\": true,", weakened));
    repo
}

/// Without what other snapshots or files already hold: the pages' assets, and most flags and list entries.
fn abridged(output: &str) -> String {
    if let Ok(mut json) = serde_json::from_str::<serde_json::Value>(output) {
        keep_two_of_each(&mut json);
        return format!("{json:#}");
    }
    let assets = ["report.css", "findings.js"].map(|name| in_checkout("src/report/html/assets").join(name));
    let page = assets
        .iter()
        .fold(output.to_owned(), |page, asset| page.replace(&std::fs::read_to_string(asset).unwrap(), "…"));
    if page.starts_with("<!DOCTYPE") { page.replace("><", ">\n<") } else { page }
}

fn keep_two_of_each(value: &mut serde_json::Value) {
    match value {
        serde_json::Value::Array(items) => {
            items.truncate(2);
            items.iter_mut().for_each(keep_two_of_each);
        }
        serde_json::Value::Object(fields) => {
            if let Some(options) = fields.get_mut("options").and_then(|options| options.as_object_mut()) {
                options.retain(|name, _| ["strict", "noImplicitAny"].contains(&&**name));
            }
            fields.values_mut().for_each(keep_two_of_each);
        }
        _ => {}
    }
}

#[track_caller]
fn assert_shows(repo: &Repo, arguments: &str, code: i32) {
    let outcome = repo.run(arguments).exits(code);
    let stderr = if outcome.stderr.is_empty() { String::new() } else { format!("--- stderr\n{}", outcome.stderr) };
    let name: Vec<&str> =
        arguments.split(|c: char| !c.is_alphanumeric()).filter(|word| !["", "format"].contains(word)).collect();
    let shown = (abridged(&outcome.stdout) + &stderr).replace(env!("CARGO_PKG_VERSION"), "VERSION");
    insta::with_settings!({ prepend_module_to_snapshot => false }, {
        assert_snapshot!(name.join("-"), shown, &format!("tsharden {arguments}"));
    });
}

fn assert_formats(command: &str, code: i32, formats: &str) {
    let repo = shop();
    formats.split(' ').for_each(|format| assert_shows(&repo, &format!("{command} --format {format}"), code));
}

#[test]
fn help() {
    let repo = Repo::new(&[]);
    assert_shows(&repo, "--help", 0);
    let overview = repo.run("--help").exits(0).stdout;
    assert!(overview.lines().count() <= 40, "the product must be learnt from one screen");
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    for command in
        listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).filter(|name| !["", "help"].contains(name))
    {
        assert_shows(&repo, &format!("{command} --help"), 0);
    }
}

#[test]
fn audit() {
    assert_formats("audit", 0, "text json markdown html github gitlab sarif badge");
    let repo = shop();
    for list in ["--details", "--advice", "--unchecked", "--rule as-any"] {
        assert_shows(&repo, &format!("audit {list}"), 0);
    }
}

#[test]
fn check() {
    assert_formats("check --base HEAD", 1, "text json markdown github gitlab sarif badge");
}

#[test]
fn diff_and_history() {
    assert_formats("diff v1.0.0", 0, "text json markdown");
    assert_formats("history", 0, "text json csv markdown html");
}

#[test]
fn config_explain_and_fix_config() {
    assert_formats("config", 0, "text json");
    assert_formats("explain as-any", 0, "text json markdown");
    assert_shows(&shop(), "fix-config", 0);
}

#[test]
fn plan() {
    let repo = Repo::fixture();
    repo.install("typescript-7");
    for format in ["text", "json", "markdown"] {
        let outcome = repo.run(&format!("plan --details --jobs 1 --format {format}")).exits(0);
        insta::with_settings!({ prepend_module_to_snapshot => false }, {
            assert_snapshot!(format!("plan-{format}"), abridged(&outcome.stdout), "tsharden plan --details");
        });
    }
}

#[test]
fn adopt_and_fix() {
    let repo = Repo::fixture();
    repo.install("typescript-7");
    for (command, format) in ["adopt", "fix"].into_iter().flat_map(|command| [(command, "text"), (command, "json")]) {
        let outcome = repo.run(&format!("{command} --jobs 1 --format {format}")).exits(0);
        insta::with_settings!({ prepend_module_to_snapshot => false }, {
            let shown = format!("{}\n--- stderr\n{}", abridged(&outcome.stdout), without_progress(&outcome.stderr));
            assert_snapshot!(format!("{command}-{format}"), shown, &format!("tsharden {command}"));
        });
    }
}

#[test]
fn the_rule_reference_is_current() {
    assert_generated("docs/rules.md", &Repo::new(&[]).run("explain --format markdown").exits(0).stdout);
}
