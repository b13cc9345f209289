//! A temporary repository, and the real programs to run in it.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_tsharden");
pub const STRICT: &str = r#"{ "compilerOptions": { "strict": true } }"#;
/// A file's name with something for every format to mistake for its own syntax.
pub const HOSTILE_NAME: &str = "=1+1 <img src=x onerror=alert(1)>|`a`,b:c%0A\n::error::*x*</script>.ts";
pub const HOSTILE_LINE: &str = "let a: any = '</script><img src=x onerror=alert(1)>|`@team` <!-- ::error::';";
/// Each version, with the name that tests/tools installs it under.
pub const COMPILERS: [(&str, &str); 4] =
    [("4.9.5", "typescript-4"), ("5.9.3", "typescript"), ("6.0.3", "typescript-6"), ("7.0.2", "typescript-7")];

pub fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn tool(path: &str) -> PathBuf {
    let installed = in_checkout("tests/tools/node_modules").join(path);
    assert!(installed.exists(), "{path} is not installed; run scripts/test");
    installed
}

#[path = "../../src/support/seeded.rs"]
mod seeded;
pub use seeded::{seeded, soup};
#[path = "../../src/support/generated.rs"]
mod generated;
pub use generated::assert_generated;

pub struct Repo {
    _holder: TempDir,
    pub root: PathBuf,
}

impl Repo {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let holder = tempfile::Builder::new().prefix("case").tempdir().unwrap();
        let root = holder.path().canonicalize().unwrap().join("repo");
        fs::create_dir(&root).unwrap();
        let repo = Self { _holder: holder, root };
        files.iter().for_each(|(path, content)| _ = repo.write(path, content));
        repo
    }

    /// The files under a tsconfig with `strict`.
    pub fn strict(files: &[(&str, &str)]) -> Self {
        Self::new(&[&[("tsconfig.json", STRICT)], files].concat())
    }

    pub fn fixture() -> Self {
        Self::copy_of("fixtures/shop")
    }

    pub fn copy_of(folder: &str) -> Self {
        let repo = Self::new(&[]);
        run(Command::new("cp").arg("-R").arg(in_checkout(folder).join(".")).arg(&repo.root)).exits(0);
        repo
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.root.join(path)
    }

    fn with_folder(&self, path: &str) -> PathBuf {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        self.path(path)
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.with_folder(path), content).unwrap();
        self
    }

    pub fn script(&self, path: &str, shell_code: &str) -> &Self {
        // Written by another process: a file that this one holds open while a test forks cannot be run.
        let mut write = Command::new("sh");
        write.args(["-c", "cat > \"$0\" && chmod +x \"$0\""]).arg(self.with_folder(path));
        feed(&mut write, format!("#!/bin/sh\n{shell_code}\n").as_bytes()).exits(0);
        self
    }

    pub fn link(&self, path: &str, target: impl AsRef<Path>) -> &Self {
        std::os::unix::fs::symlink(target, self.with_folder(path)).unwrap();
        self
    }

    pub fn remove(&self, path: &str) -> &Self {
        fs::remove_file(self.path(path)).unwrap();
        self
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    /// Installs one of [`COMPILERS`] as the project's own.
    pub fn install(&self, package: &str) -> &Self {
        self.link("node_modules/typescript", tool(package))
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.root).env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
        for name in ["NO_COLOR", "CLICOLOR_FORCE", "RUST_BACKTRACE", "GIT_DIR", "GIT_INDEX_FILE"] {
            command.env_remove(name);
        }
        // These two preloads halve the time of a small type check, and most tests are made of those.
        let preloads = ["src/compiler/jit.cjs", "tests/tools/code-cache.cjs"];
        let options = preloads.map(|script| format!("--require {:?}", in_checkout(script))).join(" ");
        command.env("NODE_OPTIONS", options).env("CODE_CACHE", env!("CARGO_TARGET_TMPDIR"));
        command
    }

    /// Runs tsharden with arguments that are separated by spaces.
    pub fn run(&self, arguments: &str) -> Ended {
        self.run_in(".", arguments)
    }

    pub fn run_in(&self, folder: &str, arguments: &str) -> Ended {
        run(self.command(BINARY).current_dir(self.path(folder)).args(arguments.split_whitespace()))
    }

    pub fn shell(&self, code: &str) -> Ended {
        run(self.command("bash").args(["-o", "pipefail", "-c", code]).env("TSHARDEN", BINARY))
    }

    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --format json")).exits(0).json()
    }

    pub fn audit(&self) -> Value {
        self.json("audit")
    }

    pub fn git(&self, arguments: &str) -> String {
        let mut git = self.command("git");
        git.args(["-c", "user.name=test", "-c", "user.email=test@example.invalid"]);
        run(git.args(arguments.split_whitespace())).exits(0).stdout
    }

    /// Commits everything, on `main` of a new repository if there is none.
    pub fn commit(&self) -> &Self {
        if !self.path(".git").exists() {
            self.git("init -q -b main");
            self.write(".git/info/exclude", "node_modules\n");
        }
        self.git("add -A");
        self.git("commit -q --allow-empty -m change");
        self
    }

    /// Runs a script of tests/tools.
    pub fn node(&self, script: &str, arguments: &[&str], input: &str) -> Ended {
        feed(self.command("node").arg(in_checkout("tests/tools").join(script)).args(arguments), input.as_bytes())
    }

    pub fn tsc(&self, package: &str, arguments: &str) -> Ended {
        run(self.command("node").arg(tool(package).join("bin/tsc")).args(arguments.split_whitespace()))
    }
}

/// A run whose output cannot be looked at until its exit code is checked.
#[must_use]
pub struct Ended {
    code: Option<i32>,
    outcome: Outcome,
}

#[derive(Debug)]
pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
}

pub fn run(command: &mut Command) -> Ended {
    feed(command, b"")
}

pub fn feed(command: &mut Command, input: &[u8]) -> Ended {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ended {
        code: output.status.code(),
        outcome: Outcome { stdout: text(&output.stdout), stderr: text(&output.stderr) },
    }
}

impl Ended {
    #[track_caller]
    pub fn exits(self, code: i32) -> Outcome {
        self.exits_one_of(&[code])
    }

    /// Tells success from the one other exit code that is expected.
    #[track_caller]
    pub fn succeeds_or(self, failure: i32) -> bool {
        let has_succeeded = self.code == Some(0);
        self.exits_one_of(&[0, failure]);
        has_succeeded
    }

    #[track_caller]
    pub fn exits_one_of(self, codes: &[i32]) -> Outcome {
        let Self { code, outcome } = self;
        let is_expected = code.is_some_and(|code| codes.contains(&code));
        assert!(is_expected, "exit code {code:?}, not {codes:?}\n{}\n{}", outcome.stdout, outcome.stderr);
        outcome
    }
}

impl Outcome {
    /// Both streams, with line wrapping and table padding undone.
    pub fn words(&self) -> String {
        self.stdout.split_whitespace().chain(self.stderr.split_whitespace()).collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.words().contains(text), "`{text}` is not in\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn omits(self, text: &str) -> Self {
        assert!(!self.words().contains(text), "`{text}` is in\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in\n{}", self.stdout))
    }
}

/// Removes the progress lines, which name a running program. Their number depends on the machine's speed.
pub fn without_progress(output: &str) -> String {
    let has_phase = |line: &str| line.split_once('/').is_some_and(|(number, _)| number.parse::<u8>().is_ok());
    let is_progress = |line: &str| has_phase(line) || line.starts_with("tsc on ") || line.starts_with("npm run ");
    output.split_inclusive('\n').filter(|line| !is_progress(line)).collect()
}

/// Each entry of a JSON array as the values of some of its fields, such as "as-any a.ts 3".
pub fn rows(list: &Value, fields: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let row = |entry: &Value| fields.split(' ').map(|field| text(&entry[field])).collect::<Vec<_>>().join(" ");
    list.as_array().unwrap_or_else(|| panic!("{list} is no array")).iter().map(row).collect()
}

pub fn score(report: &Value) -> f64 {
    report["score"].as_f64().unwrap()
}
