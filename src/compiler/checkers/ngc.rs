//! Angular's compiler, which also checks templates.

use super::{Checker, Kind, Site, tsc};
use crate::compiler::job::{Job, Reading};
use crate::compiler::{NotMeasured, tsc_output};

pub(super) const KIND: Kind = Kind {
    name: "ngc",
    is_needed,
    packages: &["@angular/compiler-cli", "@angular/compiler", "typescript"],
    find: Checker::on_typescript,
    is_like_tsc: true,
    run,
};

fn is_needed(site: &Site) -> bool {
    site.node.packages.contains("@angular/core")
}

fn run(job: &Job) -> Result<Reading, NotMeasured> {
    let mut command = job.node();
    command.arg(job.tools.runner.write_scratch("mjs", include_bytes!("ngc.mjs"))?).args(&job.checker.folder);
    tsc::add_arguments(&mut command, job);
    tsc_output::read(&job.run(command)?, job)
}
