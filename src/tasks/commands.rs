//! The command lines that a repository runs: package scripts, task files, git hooks and CI workflows.

use crate::tree::lines::{Lines, Position};
use crate::tree::path;
use crate::tsconfig::Packages;

const TASK_FILES: &str = "makefile gnumakefile justfile .justfile taskfile.yml taskfile.yaml mise.toml .mise.toml \
    moon.yml project.json nx.json deno.json deno.jsonc package-scripts.js gulpfile.js gulpfile.mjs gulpfile.ts \
    gruntfile.js herebyfile.mjs jakefile.js build.bazel rush.json dockerfile earthfile lefthook.yml .lefthook.yml \
    lefthook.yaml .pre-commit-config.yaml .gitlab-ci.yml .travis.yml azure-pipelines.yml bitbucket-pipelines.yml \
    jenkinsfile .drone.yml .woodpecker.yml appveyor.yml buildspec.yml cloudbuild.yaml netlify.toml vercel.json";
const TASK_FOLDERS: [&str; 8] =
    [".github", ".circleci", ".buildkite", ".gitlab", ".husky", ".moon", ".forgejo", ".gitea"];

/// How much of its command line a call sees on each side, so that a huge one stays cheap.
const MAX_CONTEXT_BYTES: usize = 2_000;

pub struct Command {
    pub text: String,
    pub file: String,
    pub position: Position,
    /// The name of a package script.
    pub name: Option<String>,
    /// Where it runs, if that is certain.
    pub folder: Option<String>,
}

/// The commands that are configured in `folders`.
pub fn gather<'f>(packages: &Packages, folders: impl IntoIterator<Item = &'f str>) -> Vec<Command> {
    let mut commands = Vec::new();
    for folder in folders {
        commands.extend(package_scripts(packages, folder));
        let is_task_file = |name: &str| {
            TASK_FILES.split_whitespace().any(|known| known.eq_ignore_ascii_case(name))
                || name.contains("lintstaged")
                || name.starts_with("lint-staged.")
        };
        let mut files = packages.tree.entries_named(folder, &is_task_file);
        for holder in packages.tree.entries_named(folder, &|name| TASK_FOLDERS.contains(&name)) {
            let is_task = |below: &str| {
                let is_hook = holder.ends_with(".husky") && below.starts_with("pre-");
                is_hook || (below.ends_with("ml") && !below.starts_with("ISSUE") && !below.starts_with("DISCUSSION"))
            };
            files.extend(crate::tree::find(packages.tree, &holder, 3, &|below, _| is_task(below)));
        }
        files.iter().for_each(|file| commands.extend(lines_of(packages, file, folder)));
    }
    commands
}

fn package_scripts(packages: &Packages, folder: &str) -> Vec<Command> {
    let Some(manifest) = packages.manifest(folder) else { return Vec::new() };
    let (text, file) = (&manifest.text, manifest.path());
    let (lines, start) = (Lines::new(text), text.find("\"scripts\"").unwrap_or(0));
    let command = |(name, script): (&String, &serde_json::Value)| {
        let key = text[start..].find(&format!("\"{name}\":")).map_or(start, |at| start + at);
        let (file, position, folder) = (file.clone(), lines.position(key), Some(folder.to_owned()));
        Some(Command { text: script.as_str()?.to_owned(), file, position, name: Some(name.clone()), folder })
    };
    let scripts = manifest.json["scripts"].as_object().into_iter().flatten().take(1_000).filter_map(command);
    let runners =
        ["wireit", "nx", "lint-staged", "simple-git-hooks", "husky"].iter().filter_map(|key| manifest.json.get(key));
    let tasks = runners.map(|tasks| Command {
        text: tasks.to_string(),
        file: file.clone(),
        position: Position { line: 1, column: 1 },
        name: None,
        folder: None,
    });
    scripts.chain(tasks).collect()
}

fn lines_of(packages: &Packages, file: &str, folder: &str) -> Vec<Command> {
    let text = packages.read_or_report(file).unwrap_or_default();
    let is_workflow = file.contains("/workflows/") || path::name_of(file) == ".gitlab-ci.yml";
    let stays = is_workflow && !text.contains("working-directory") && !text.contains("cd ");
    let command = |(line, number): (&str, u32)| {
        let line = line.trim().trim_start_matches("- ");
        let is_prose = ["#", "//", "name:", "description:", "echo "].iter().any(|start| line.starts_with(start));
        (!is_prose && !line.is_empty()).then(|| Command {
            text: line.trim_start_matches("run:").trim().to_owned(),
            file: file.to_owned(),
            position: Position { line: number, column: 1 },
            name: None,
            folder: stays.then(|| folder.to_owned()),
        })
    };
    text.lines().zip(1..).filter_map(command).collect()
}

/// One program call among several that are joined by `&&`, `||`, `;` or `|`.
pub struct Call<'a> {
    pub words: Vec<&'a str>,
    /// The rest of the command line, from the operator on.
    pub after: &'a str,
    pub before: &'a str,
}

impl Command {
    /// Quotes are dropped, so that the commands inside `concurrently "…"` and JSON count too.
    pub fn calls(&self) -> impl Iterator<Item = Call<'_>> {
        let mut start = 0;
        self.text.split(['&', '|', ';', '\n']).map(move |piece| {
            let (before, after) = (&self.text[..start], &self.text[start + piece.len()..]);
            let before = &before[before.ceil_char_boundary(start.saturating_sub(MAX_CONTEXT_BYTES))..];
            let after = &after[..after.floor_char_boundary(MAX_CONTEXT_BYTES)];
            start += piece.len() + 1;
            let words = piece.split(|c: char| c.is_whitespace() || "\"'`()[]{},\\".contains(c));
            Call { words: words.filter(|word| !word.is_empty()).collect(), before, after }
        })
    }
}

impl Call<'_> {
    /// Where a program is named, by itself or by its path.
    pub fn position_of(&self, program: &str) -> Option<usize> {
        let is_it = |word: &&str| {
            let name = path::name_of(word).trim_start_matches('@');
            name.strip_prefix(program).is_some_and(|rest| matches!(rest, "" | ".js" | ".cmd") || rest.starts_with('@'))
        };
        self.words.iter().position(is_it)
    }

    /// `invocation` is a program, and then words that must follow it somewhere.
    pub fn runs(&self, invocation: &str) -> bool {
        let mut wanted = invocation.split(' ');
        let start = wanted.next().and_then(|program| self.position_of(program));
        start.is_some_and(|start| wanted.all(|word| self.words[start..].contains(&word)))
    }
}
