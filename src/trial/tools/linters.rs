//! Runs the project's linters, and reads the problems that they report.

use serde::Deserialize;

use super::Tool;
use crate::compiler::{Code, Finished, ToolOutput};
use crate::edit::lines::CompilerLines;
use crate::tree::lines::Position;
use crate::tree::path;
use crate::trial::{Engine, ErrorId, Overlay};

pub(in crate::trial) struct Linter {
    pub tool: Tool,
    /// Gives `None` if the run did not get as far as linting.
    read: fn(&Finished) -> Option<Vec<Problem>>,
}

struct Problem {
    file: String,
    position: Position,
    rule: String,
}

const UNUSED_COMMENT: &str = "an unused disable comment";

pub(in crate::trial) const LINTERS: [Linter; 3] = [
    Linter {
        tool: Tool {
            name: "ESLint",
            package: "eslint",
            arguments: &["--format", "json", "--no-error-on-unmatched-pattern"],
            config_prefixes: "eslint.config. .eslintrc",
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
            has_defaults: true,
            reads_types: false,
        },
        read: read_github_annotations,
    },
];

impl Linter {
    /// Gives the errors and warnings in these files. The code of each is its rule.
    pub fn problems(&self, engine: &Engine, overlay: &Overlay, files: &[&str]) -> Vec<ErrorId> {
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
