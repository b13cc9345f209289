//! Random and garbled repositories, through whole commands.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

use crate::harness::{Repo, seeded, soup, tool};

const COMMENTS: &str = "//¦// ¦///¦/*¦/**¦*/¦ * ¦/¦ ¦\t¦\u{a0}¦\n¦\n¦\r\n¦\r¦\u{2028}¦@ts-ignore¦@ts-ignore¦@ts-expect-error¦\
                        @ts-nocheck¦@ts-nocheck¦@TS-NOCHECK¦@ts-check¦:¦-x¦é¦a;";
const PATHS: &str = "./¦../¦/¦\\¦.¦..¦*¦**¦?¦a¦b¦src¦base¦tsconfig¦.json¦${configDir}¦@s/a¦#a¦node_modules¦é¦\0";

/// A comment that the compiler can parse, whatever is inside.
fn comment() -> impl Strategy<Value = String> {
    (soup(COMMENTS, 5), any::<bool>()).prop_map(|(body, is_block)| match is_block {
        true => format!("/*{}*/", body.replace("*/", "")),
        false => format!("//{}\n", body.replace(['\n', '\r', '\u{2028}'], "")),
    })
}

/// Mostly of the type that a config wants there, and sometimes of any other.
fn value() -> impl Strategy<Value = Value> {
    let real =
        select(vec!["./base.json", "../base.json", "./a", "../b/tsconfig.json", "./tsconfig.json", "@s/a", "src"]);
    let path = prop_oneof![soup(PATHS, 5), real.prop_map(str::to_owned)];
    let leaf = prop_oneof![4 => path.prop_map(Value::from), 1 => select(vec![json!(null), json!(true), json!(false), json!(1)])];
    leaf.prop_recursive(2, 8, 3, |inner| {
        let key = select(vec!["path", "*", "@s/*", "#a", ".", "./*", "types", "typescript", "strict", "check"]);
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..3).prop_map(Value::from),
            prop::collection::vec((key, inner), 0..3).prop_map(Value::from_iter),
        ]
    })
}

fn object(keys: &'static str) -> impl Strategy<Value = Value> {
    prop::collection::vec((select(keys.split(' ').collect::<Vec<_>>()), value()), 0..4).prop_map(Value::from_iter)
}

fn config() -> impl Strategy<Value = Value> {
    let options = object("strict checkJs noCheck paths baseUrl outDir rootDir rootDirs types typeRoots target module");
    (object("extends extends extends include exclude files references"), options).prop_map(|(mut config, options)| {
        config["compilerOptions"] = options;
        config
    })
}

/// Each command must end by its own decision.
fn assert_orderly(repo: &Repo, commands: &[&str]) {
    for arguments in commands {
        let run = format!("ulimit -t 20; $TSHARDEN {arguments} 2>../said; code=$?; cat ../said >&2");
        // Exit code 3 stands for a failure in silence.
        let run = format!("{run}; [ $code = 2 ] && [ ! -s ../said ] && exit 3; exit $code");
        repo.shell(&run).exits_one_of(&[0, 1, 2]).omits("internal error");
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn directives_are_read_as_the_compiler_reads_them(
        files in prop::collection::vec(prop::collection::vec(comment(), 1..4), 500),
    ) {
        let repo = Repo::strict(&[]);
        for (index, comments) in files.iter().enumerate() {
            repo.write(&format!("{index}.ts"), comments.concat() + "let a;");
        }
        repo.run("audit --format json -o report.json").exits(0);
        let oracle = repo.node("count-hatches.mjs", &[tool("typescript").to_str().unwrap(), ".", "report.json"], "");
        let oracle = oracle.exits_one_of(&[0, 1]);
        let differing = oracle.stdout.lines().filter_map(|line| line.split_once(".ts: "));
        let differing: Vec<_> = differing.map(|(name, counts)| (repo.read(&format!("{name}.ts")), counts)).collect();
        assert!(oracle.stdout.contains(" 0 differences"), "{differing:#?} {oracle:?}");
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn configs_of_any_shape_end_in_a_result_or_an_error(
        configs in prop::collection::vec(config(), 4),
        manifests in prop::collection::vec(object("workspaces exports imports main tsconfig devDependencies scripts"), 2),
    ) {
        let source = "import type { A } from '@s/a'; import '#a'; import '../b/src/b'; export let a: A | any;";
        let repo = Repo::new(&[("src/main.ts", source), ("a/a.ts", source), ("b/src/b.ts", source), ("b/c.js", "")]);
        for (name, config) in ["tsconfig.json", "base.json", "a/tsconfig.json", "b/tsconfig.json"].iter().zip(&configs) {
            repo.write(name, config.to_string());
        }
        for (name, mut manifest) in ["package.json", "a/package.json"].into_iter().zip(manifests) {
            manifest["name"] = if name.starts_with('a') { "@s/a" } else { "root" }.into();
            repo.write(name, manifest.to_string());
        }
        assert_orderly(&repo, &["--details --advice", "audit b --format html", "config", "fix-config --write"]);
    }

    #[test]
    fn a_damaged_report_ends_in_a_result_or_an_error(
        changes in prop::collection::vec((any::<Index>(), prop_oneof![value(), select(vec![json!(0), json!(-1), json!(4e9 as u64), json!(1e300)])]), 1..4),
    ) {
        let repo = Repo::fixture();
        let mut report = repo.audit();
        for (index, value) in changes {
            let pointer = index.get(&pointers(&report, "")).clone();
            *report.pointer_mut(&pointer).unwrap() = value;
        }
        repo.write("old.json", report.to_string()).remove("src/cart/money.ts");
        assert_orderly(&repo, &["diff old.json --details", "check --base old.json --format sarif", "history old.json old.json"]);
    }
}

/// The places in a document, with only the first items of each list or object, so that no long one crowds out the rest.
fn pointers(value: &Value, at: &str) -> Vec<String> {
    let keys: Vec<String> = match value {
        Value::Array(items) => (0..items.len().min(1)).map(|index| index.to_string()).collect(),
        Value::Object(members) => members.keys().take(if at.ends_with("options") { 2 } else { 99 }).cloned().collect(),
        _ => Vec::new(),
    };
    let below = |key: &String| value.pointer(&format!("/{key}")).map(|inner| pointers(inner, &format!("{at}/{key}")));
    keys.iter().filter_map(below).flatten().chain([at.to_owned()]).collect()
}
