//! `astro check`: `astro sync`, and then the checker of `@astrojs/check`.

use serde::Deserialize;

use super::{Checker, ConfigContext, Kind};
use crate::compiler::executable::Executable;
use crate::compiler::job::{Job, Reading};
use crate::compiler::{Code, Diagnostic, NotMeasured};
use crate::syntax::Language;
use crate::tree::lines::Position;
use crate::tree::path;

pub(super) const KIND: Kind = Kind {
    name: "astro check",
    commands: &["astro check", "astro-check"],
    component: Some(Language::Astro),
    is_needed: |_| false,
    packages: &["@astrojs/check", "astro", "typescript"],
    find,
    is_like_tsc: false,
    generate: Some(generate),
    run,
};

#[derive(Deserialize)]
struct Report {
    files: usize,
    errors: Vec<Message>,
}

#[derive(Deserialize)]
struct Message {
    file: std::path::PathBuf,
    line: u32,
    column: u32,
    code: Option<serde_json::Value>,
    message: String,
}

fn find(kind: &'static Kind, context: &ConfigContext) -> Option<Checker> {
    let (_, program) = Executable::of_package(&*context.package("astro")?, context.tools.installed)?;
    Some(Checker { program, ..Checker::on_typescript(kind, context)? })
}

fn generate(job: &Job) -> Result<(), NotMeasured> {
    let mut sync = job.start(&job.checker.program, job.node()?)?;
    sync.current_dir(job.package_folder()).arg("sync").env("ASTRO_TELEMETRY_DISABLED", "1");
    job.prepare(KIND.name, sync, |_| false)
}

fn run(job: &Job) -> Result<Reading, NotMeasured> {
    let (folder, runner) = (job.package_folder(), job.tools.runner);
    let mut command = job.node()?;
    command.current_dir(&folder).arg(runner.script("mjs", include_str!("astro-check.mjs"))?);
    command.arg(job.checker_folder()?).arg(job.config_path());
    let finished = job.run(command)?;
    let report = finished.stdout.lines().next_back().and_then(|line| serde_json::from_str::<Report>(line).ok());
    let report = report.filter(|_| finished.status.success()).ok_or_else(|| finished.failure())?;
    if report.files == 0 {
        return Err(NotMeasured::NoFiles);
    }
    let diagnostic = |Message { file, line, column, code, message }| Diagnostic {
        file: path::from_os(&file).unwrap_or_default(),
        position: Position { line, column },
        code: Code::of_language_server(code.as_ref(), "astro"),
        ordinal: 0,
        message,
    };
    job.without_file_list(report.errors.into_iter().map(diagnostic).collect())
}
