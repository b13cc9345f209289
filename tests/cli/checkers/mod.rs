//! `plan` and `fix-config --free` with each real checker, and in each layout.

mod choice;
mod failures;
mod frameworks;
mod installers;
mod references;
mod worker;

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::harness::{COMPILERS, Ended, Repo, in_checkout, rows, run};

/// The flag that the fixtures cannot have.
const COSTLY: &str = "noUncheckedIndexedAccess";
/// One that they can.
const FREE: &str = "noImplicitOverride";
/// Its type gains `undefined` under [`COSTLY`].
const HEAD: &str = "export const head = (rows: string[]) => rows[0];\n";

/// A path in the packages of tests/checkers.
pub fn installed(path: &str) -> PathBuf {
    let installed = in_checkout("tests/checkers/node_modules").join(path);
    assert!(installed.exists(), "{path} is not installed; run scripts/test");
    installed
}

/// A strict config that is quick to check, with further options and further keys.
fn config(options: Value, rest: Value) -> String {
    let mut all = json!({ "compilerOptions": {
        "strict": true, "target": "es2022", "lib": ["es5"], "module": "esnext", "moduleResolution": "bundler",
        "skipLibCheck": true, "types": [],
    }, "include": ["src"] });
    let merge = |into: &mut Value, more: Value| into.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    merge(&mut all["compilerOptions"], options);
    merge(&mut all, rest);
    serde_json::to_string_pretty(&all).unwrap()
}

/// The names of tests/tools for TypeScript 4.9 to 7.1.
fn every_compiler() -> impl Iterator<Item = &'static str> {
    COMPILERS.into_iter().map(|(_, name)| name).chain(["typescript-7.1"])
}

fn plain_config() -> String {
    config(json!({}), json!({}))
}

impl Repo {
    /// Links packages of tests/checkers, whose names are separated by spaces, into `node_modules`.
    fn add(&self, names: &str) -> &Self {
        names.split(' ').for_each(|name| _ = self.link(&format!("node_modules/{name}"), installed(name)));
        self
    }

    /// Runs a command of tests/checkers, as the project's own check would.
    fn own(&self, line: &str) -> Ended {
        let (program, arguments) = line.split_once(' ').unwrap_or((line, ""));
        let mut command = self.command(installed(&format!(".bin/{program}")));
        run(command.args(arguments.split_whitespace()).env("ASTRO_TELEMETRY_DISABLED", "1"))
    }

    /// Every entry, with its size and time.
    fn listing(&self) -> String {
        self.shell("find . -printf '%p %s %T@\\n' | sort").exits(0).stdout
    }

    /// What `plan` says of [`COSTLY`]. It must write nothing.
    fn price(&self) -> Value {
        let before = self.listing();
        let plan = self.json(&format!("plan --only {COSTLY} --details --timeout 200"));
        assert_eq!(self.listing(), before);
        plan["flags"][0].clone()
    }

    /// The files with new errors under [`COSTLY`], once for each.
    fn costs(&self) -> Vec<String> {
        let price = self.price();
        assert!(price["reason"].is_null(), "{price:#}");
        rows(&price["errors"], "path")
    }

    fn take_free(&self) -> crate::harness::Outcome {
        self.run(&format!("fix-config --free --write --only {COSTLY},{FREE}")).exits(0)
    }

    /// Which of the two flags a config has, by itself or through a base.
    fn flags_of(&self, config: &str) -> Vec<&'static str> {
        let report = self.json(&format!("audit --project {config}"));
        let projects = report["projects"].as_array().unwrap();
        let project = projects.iter().find(|it| config.ends_with(it["path"].as_str().unwrap())).unwrap();
        [COSTLY, FREE].into_iter().filter(|flag| project["options"][flag]["value"] == true).collect()
    }
}
