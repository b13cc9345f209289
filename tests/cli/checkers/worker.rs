//! A worker keeps results between checks, and must never give one that an edit has outdated.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use super::{config, every_compiler};
use crate::harness::{Repo, in_checkout, tool};

/// The name of a file, and its text.
type Source = (&'static str, &'static str);

const NUMBER: Source = ("value", "export function value(): number { return 1; }\n");
const STRING: Source = ("value", "export function value(): string { return ''; }\n");
const WRONG_BODY: Source = ("value", "export function value(): number { return ''; }\n");
const GLOBAL_NUMBER: Source = ("global", "declare const limit: number;\n");
const GLOBAL_STRING: Source = ("global", "declare const limit: string;\n");
const RELAY: Source = ("relay", "import { value } from './value';\nexport const relayed = value();\n");
const CUT_OFF_RELAY: Source = ("relay", "export const relayed = 1;\n");
const USER: Source = ("user", "import { relayed } from './relay';\nexport const sum: number = relayed;\n");
const LONER: Source = ("loner", "export const most: number = limit;\n");

/// Each step has an edit, the only file to check if there is one, and the files that must have errors.
const STEPS: [(Source, Option<&str>, &str); 12] = [
    (NUMBER, None, ""),
    (STRING, Some("user"), "user"),
    (NUMBER, None, ""),
    (STRING, Some("loner"), ""),
    (STRING, None, "user"),
    (WRONG_BODY, Some("user"), ""),
    (GLOBAL_STRING, None, "loner value"),
    (GLOBAL_NUMBER, Some("loner"), ""),
    (STRING, None, "user"),
    (CUT_OFF_RELAY, Some("value"), ""),
    (CUT_OFF_RELAY, None, ""),
    (RELAY, None, "user"),
];

#[test]
fn a_worker_follows_edits_through_imports_and_globals_whichever_files_it_checks() {
    for compiler in every_compiler() {
        let options = json!({ "module": "commonjs", "moduleResolution": null });
        let repo = Repo::new(&[("tsconfig.json", &config(options, json!({})))]);
        let path = |name: &str| repo.path(&format!("src/{name}.ts"));
        let write = |(name, text): Source| _ = repo.write(&format!("src/{name}.ts"), text);
        [NUMBER, GLOBAL_NUMBER, RELAY, USER, LONER].into_iter().for_each(write);
        let mut node = repo.command("node");
        node.arg(in_checkout("src/compiler/api/worker.mjs")).arg(tool(compiler));
        let mut worker = node.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(worker.stdout.take().unwrap()).lines().map(Result::unwrap);
        let mut replies = lines.filter_map(|line| serde_json::from_str::<Value>(line.strip_prefix("tsharden: ")?).ok());
        for (step, (edit, only, expected)) in STEPS.into_iter().enumerate() {
            write(edit);
            let request = json!({
                "config": repo.path("tsconfig.json"),
                "changes": { "files": [path(edit.0)], "hasNewLayout": false },
                "task": { "check": { "files": only.map(|name| [path(name)]), "angular": null } },
            });
            writeln!(worker.stdin.as_ref().unwrap(), "{request}").unwrap();
            let reply = replies.next().unwrap();
            let has_error = |name: &&str| reply["answer"].as_str().unwrap().contains(&format!("/{name}.ts("));
            let failing = Vec::from_iter(["loner", "relay", "user", "value"].into_iter().filter(has_error));
            assert_eq!(failing.join(" "), expected, "{compiler}, step {step}: {reply}");
        }
        assert!(worker.wait().unwrap().success());
    }
}
