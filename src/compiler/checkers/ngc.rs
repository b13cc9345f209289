//! Angular's compiler, which also checks templates.

use super::{Checker, ConfigContext, Kind, tsc};
use crate::compiler::job::{Job, Reading};
use crate::compiler::{NotMeasured, tsc_output};

pub(super) const KIND: Kind = Kind {
    name: "ngc",
    commands: &["ngc"],
    component: None,
    is_needed,
    packages: &["@angular/compiler-cli", "@angular/compiler", "typescript"],
    find: Checker::on_typescript,
    is_like_tsc: true,
    generate: None,
    run,
};
/// Angular checks single files apart from each other, so with more than this it is asked for all at once.
const MOST_SELECTED_FILES: usize = 40;

fn is_needed(context: &ConfigContext) -> bool {
    // A package that takes only signals or types from Angular has no templates, and does not install their compiler.
    let has_only_core = context.declares("@angular/core")
        && !["@angular/common", "@angular/compiler", "@angular/compiler-cli"].iter().any(|name| context.declares(name))
        && context.package("@angular/compiler-cli").is_none();
    context.node.packages.contains("@angular/core") && !has_only_core
}

fn run(job: &Job) -> Result<Reading, NotMeasured> {
    let mut command = job.node_in_mirror()?;
    command.arg(job.tools.runner.script("mjs", include_str!("ngc.mjs"))?).arg(job.checker_folder()?);
    if let Some(files) = job.selection().filter(|files| files.len() <= MOST_SELECTED_FILES && job.emit.is_none()) {
        command.env("TSHARDEN_FILES", files.join("\n"));
    }
    tsc::add_arguments(&mut command, job)?;
    tsc_output::read(&job.run(command)?, job)
}
