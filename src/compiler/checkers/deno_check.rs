//! `deno check`, from the project's packages or else from the PATH.

use super::{Checker, ConfigContext, Kind};
use crate::compiler::executable::Executable;
use crate::compiler::job::{Job, Reading};
use crate::compiler::process::shortened;
use crate::compiler::{Code, Diagnostic, NotMeasured};
use crate::tree::lines::Position;
use crate::tree::path;

pub(super) const KIND: Kind = Kind {
    name: "deno check",
    // A package for Node may have a script that tries it under Deno, which then reads another config.
    commands: &[],
    component: None,
    is_needed: |context| context.node.config.deno.is_some(),
    packages: &["deno"],
    find,
    is_like_tsc: false,
    generate: None,
    run,
};

fn find(kind: &'static Kind, context: &ConfigContext) -> Option<Checker> {
    let installed = context.tools.installed;
    let in_package = context.package("deno").and_then(|manifest| Executable::of_package(&manifest, installed));
    let program = in_package.map(|(_, program)| program).or_else(|| Executable::on_path(installed.tree, "deno"))?;
    let mut command = program.command();
    command.arg("--version");
    let answer = context.tools.runner.run(command).ok()?.stdout;
    let version_of = |part: &str| answer.lines().find_map(|line| line.strip_prefix(part)?.split_whitespace().next());
    Some(Checker {
        release: version_of("deno ")?.to_owned(),
        ..Checker::new(kind, program, version_of("typescript ")?)?
    })
}

fn run(job: &Job) -> Result<Reading, NotMeasured> {
    let mut command = job.start(&job.checker.program, job.node()?)?;
    command.args(["check", "."]).env("DENO_NO_UPDATE_CHECK", "1").env_remove("RUST_BACKTRACE");
    let installed = job.tools.installed;
    let has_store = |folder: &str| installed.tree.is_folder(&path::child(folder, "node_modules/.deno"));
    // Deno would otherwise install through the mirror's links, into the project.
    if installed.folders_up(job.config.folder()).any(has_store) {
        command.arg("--node-modules-dir=manual");
    }
    let finished = job.run(command)?;
    let mut errors = Vec::new();
    let mut lines = finished.stderr.lines().peekable();
    while let Some(line) = lines.next() {
        let line = line.trim_start_matches("error: ");
        let Some((number, headline)) = line.strip_prefix("TS").and_then(|rest| rest.split_once(" [ERROR]: ")) else {
            continue;
        };
        let block: Vec<&str> = std::iter::from_fn(|| lines.next_if(|next| !next.is_empty())).collect();
        let (Some(at), Ok(number)) = (block.iter().position(|line| place(line).is_some()), number.parse()) else {
            return Err(NotMeasured::OptionError(shortened(line)));
        };
        // The last two lines before the place may show the source and point into it.
        let shows_source = at >= 2 && block[at - 1].trim().chars().all(|mark| matches!(mark, '~' | '^'));
        let message = [&[headline], &block[..if shows_source { at - 2 } else { at }]].concat().join("\n");
        errors.extend(place(block[at]).map(|(file, position)| Diagnostic {
            file: job.mirror.real(&file),
            position,
            code: Code::TypeScript(number),
            ordinal: 0,
            message,
        }));
    }
    match finished.fatal_line() {
        _ if finished.stderr.contains("No matching files found") => Err(NotMeasured::NoFiles),
        _ if finished.status.success() || (!errors.is_empty() && finished.status.code() == Some(1)) => {
            job.without_file_list(errors)
        }
        Some(line) if ["SyntaxError", "could not be parsed"].iter().any(|sign| line.contains(sign)) => {
            let file = finished.stderr.lines().find_map(place);
            let file =
                file.map(|(file, at)| format!("{}:{}: ", path::relative(job.root, &job.mirror.real(&file)), at.line));
            Err(NotMeasured::SyntaxError(file.unwrap_or_default() + &shortened(line.trim_start_matches("error: "))))
        }
        _ => Err(finished.failure()),
    }
}

/// Parses `    at file:///path:line:column`. A remote module keeps its address.
fn place(line: &str) -> Option<(String, Position)> {
    let mut parts = line.strip_prefix("    at ")?.rsplitn(3, ':');
    let (column, line, address) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?, parts.next()?);
    let local = address.strip_prefix(if cfg!(windows) { "file:///" } else { "file://" });
    Some((local.map_or_else(|| address.to_owned(), unescaped), Position { line, column }))
}

fn unescaped(address: &str) -> String {
    let mut pieces = address.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.split_at_checked(2).and_then(|(digits, rest)| Some((u8::from_str_radix(digits, 16).ok()?, rest))) {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
