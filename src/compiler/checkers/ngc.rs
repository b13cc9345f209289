//! Angular's compiler, which also checks templates.

use super::{Checker, ConfigContext, Kind, tsc};
use crate::compiler::job::{Job, Reading};
use crate::compiler::{NotMeasured, tsc_output};
use crate::tsconfig::Version;

pub(super) const KIND: Kind = Kind {
    name: "ngc",
    commands: &["ngc"],
    component: None,
    is_needed,
    packages: &["@angular/compiler-cli", "@angular/compiler", "typescript"],
    find,
    is_like_tsc: true,
    generate: None,
    run,
};
/// Earlier releases may compile with View Engine, whose programs a worker cannot reuse.
const FIRST_WITH_WORKER: Version = Version(13, 0);

fn is_needed(context: &ConfigContext) -> bool {
    // A package that takes only signals or types from Angular has no templates, and does not install their compiler.
    let has_only_core = context.declares("@angular/core")
        && !["@angular/common", "@angular/compiler", "@angular/compiler-cli"].iter().any(|name| context.declares(name))
        && context.package("@angular/compiler-cli").is_none();
    context.node.packages.contains("@angular/core") && !has_only_core
}

fn find(kind: &'static Kind, context: &ConfigContext) -> Option<Checker> {
    let checker = Checker::on_typescript(kind, context)?;
    let is_recent = Version::parse(&checker.release).is_some_and(|release| release >= FIRST_WITH_WORKER);
    Some(Checker { has_worker: is_recent && checker.version.0 < 7, ..checker })
}

fn run(job: &Job) -> Result<Reading, NotMeasured> {
    if let Some(reading) = tsc::run_in_worker(job, Some(job.checker_folder()?)) {
        return reading;
    }
    let mut command = job.node_in_mirror()?;
    command.arg(job.tools.runner.script("mjs", include_str!("ngc.mjs"))?).arg(job.checker_folder()?);
    tsc::add_arguments(&mut command, job)?;
    tsc_output::read(&job.run(command)?, job)
}
