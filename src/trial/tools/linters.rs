//! Runs the project's linters, and tells which of the problems that they report are new.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::Tool;
use crate::compiler::{Code, Finished, ToolOutput};
use crate::edit::lines::CompilerLines;
use crate::support::lock;
use crate::tree::lines::Position;
use crate::tree::path;
use crate::trial::{Engine, ErrorId, Failure, Failures, Overlay, SkipReason};

struct Linter {
    tool: Tool,
    /// Gives `None` if the run did not get as far as linting.
    read: fn(&Finished) -> Option<Vec<Problem>>,
}

struct Problem {
    file: String,
    position: Position,
    rule: String,
}

const UNUSED_COMMENT: &str = "an unused disable comment";

const LINTERS: [Linter; 3] = [
    Linter {
        tool: Tool {
            name: "ESLint",
            package: "eslint",
            arguments: &["--format", "json", "--no-error-on-unmatched-pattern"],
            config_prefixes: "eslint.config. .eslintrc",
            cascading_prefix: Some(".eslintrc"),
            has_defaults: false,
            reads_types: true,
        },
        read: read_eslint_json,
    },
    Linter {
        tool: Tool {
            name: "oxlint",
            package: "oxlint",
            arguments: &["--format", "github"],
            config_prefixes: ".oxlintrc oxlint.config.",
            cascading_prefix: None,
            has_defaults: true,
            reads_types: true,
        },
        read: read_github_annotations,
    },
    Linter {
        tool: Tool {
            name: "Biome",
            package: "@biomejs/biome",
            arguments: &["lint", "--reporter=github", "--max-diagnostics=none", "--no-errors-on-unmatched"],
            config_prefixes: "biome.json .biome.json",
            cascading_prefix: None,
            has_defaults: true,
            reads_types: false,
        },
        read: read_github_annotations,
    },
];

impl Engine<'_> {
    /// Gives the problems that the linters find in these files with the overlay, and not on disk.
    pub fn new_lint_problems<'f>(&self, overlay: &Overlay, files: impl IntoIterator<Item = &'f str>) -> Failures {
        let files = files.into_iter().filter(|file| self.is_editable(file) || overlay.files.contains_key(*file));
        let files = Vec::from_iter(files.collect::<BTreeSet<_>>());
        let linters = LINTERS.iter().filter(|_| self.safeguards.runs_linter);
        linters.flat_map(|linter| linter.new_problems(self, overlay, &files)).collect()
    }
}

impl Linter {
    fn new_problems(&self, engine: &Engine, overlay: &Overlay, files: &[&str]) -> Failures {
        let (name, problems) = (self.tool.name, self.problems(engine, overlay, files));
        let mut known = lock(&engine.tool_cache.old_problems);
        let unknown =
            problems.iter().map(|id| &*id.file).filter(|file| !known.contains_key(&(name, (*file).to_owned())));
        let unknown = Vec::from_iter(unknown.collect::<BTreeSet<_>>());
        known.extend(unknown.iter().map(|file| ((name, (*file).to_owned()), Vec::new())));
        for id in self.problems(engine, &Overlay::default(), &unknown) {
            known.entry((name, id.file.clone())).or_default().push(id);
        }
        let is_unread = |id: &&ErrorId| id.code_name().starts_with("Parsing error") && engine.file(&id.file).is_some();
        let mut unread = problems.iter().filter(is_unread).filter(|id| overlay.files.contains_key(&id.file));
        if let Some(id) = unread.find(|id| known[&(name, id.file.clone())].iter().any(|old| old.code == id.code)) {
            let file = path::relative(&engine.report.root, &id.file);
            engine
                .warn(format!("{name} cannot parse {file} even without the edits, so lint the edited files yourself"));
        }
        // A problem may move with an edit, so a rule has new ones only if it has more in a file than before.
        let is_new = |id: &&ErrorId| {
            let old = &known[&(name, id.file.clone())];
            let count = |all: &[ErrorId]| all.iter().filter(|it| (&it.file, &it.code) == (&id.file, &id.code)).count();
            !old.contains(id) && count(&problems) > count(old)
        };
        let failure = |id: &ErrorId| Failure::new(SkipReason::Lint { linter: name, rule: id.code_name() });
        problems.iter().filter(is_new).map(|id| (id.clone(), failure(id))).collect()
    }

    /// Gives the errors and warnings in these files. The code of each is its rule.
    fn problems(&self, engine: &Engine, overlay: &Overlay, files: &[&str]) -> Vec<ErrorId> {
        let read = |folder: &str, output: ToolOutput| {
            let mut found = Vec::new();
            for run in &output.runs {
                for Problem { file, position, rule } in (self.read)(run).ok_or_else(|| run.failure())? {
                    let file = path::join(folder, &file);
                    let Some(version) = engine.version(overlay, &file).filter(|_| files.contains(&&*file)) else {
                        continue;
                    };
                    let offset = version.original_offset(CompilerLines::new(version.text()).offset(position));
                    found.push(ErrorId { code: Some(Code::Other(rule)), ..ErrorId::at(&file, offset) });
                }
            }
            Ok(found)
        };
        self.tool.run(engine, overlay, files, read).concat()
    }
}

fn read_eslint_json(run: &Finished) -> Option<Vec<Problem>> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct FileResult {
        file_path: String,
        messages: Vec<Message>,
    }
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Message {
        rule_id: Option<String>,
        message: String,
        line: Option<u32>,
        column: Option<u32>,
    }
    // Plugins print warnings of their own before the report.
    let results: Vec<FileResult> = run.stdout.lines().rev().find_map(|line| serde_json::from_str(line).ok())?;
    let problems = results.into_iter().flat_map(|FileResult { file_path, messages }| {
        messages.into_iter().map(move |it| Problem {
            file: file_path.replace('\\', "/"),
            position: Position { line: it.line.unwrap_or(1), column: it.column.unwrap_or(1) },
            rule: it.rule_id.unwrap_or(if it.message.starts_with("Unused") {
                UNUSED_COMMENT.into()
            } else {
                it.message
            }),
        })
    });
    Some(problems.collect())
}

/// Reads lines such as `::error title=rule,file=a.ts,line=1,col=2::message`.
fn read_github_annotations(run: &Finished) -> Option<Vec<Problem>> {
    let problem = |line: &str| {
        let (level, rest) = line.strip_prefix("::")?.split_once(' ')?;
        let field = |name: &str| {
            let value = rest.split("::").next()?.split(',').find_map(|it| it.strip_prefix(name)?.strip_prefix('='))?;
            Some(value.replace("%2C", ",").replace("%3A", ":").replace("%25", "%"))
        };
        let position = Position { line: field("line")?.parse().ok()?, column: field("col")?.parse().ok()? };
        (level != "notice").then_some(Problem { file: field("file")?, position, rule: field("title")? })
    };
    let problems: Vec<Problem> = run.stdout.lines().filter_map(problem).collect();
    (run.status.success() || !problems.is_empty()).then_some(problems)
}
