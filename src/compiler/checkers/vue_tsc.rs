//! vue-tsc: tsc that also reads `.vue` files.

use super::{Checker, Kind, tsc};
use crate::compiler::NotMeasured;
use crate::compiler::executable::is_bun;
use crate::compiler::job::{Job, Reading};
use crate::syntax::Language;

pub(super) const KIND: Kind = Kind {
    name: "vue-tsc",
    commands: &["vue-tsc", "nuxt typecheck", "nuxi typecheck"],
    component: Some(Language::Vue),
    is_needed: |_| false,
    packages: &["vue-tsc", "typescript"],
    find: Checker::on_typescript,
    is_like_tsc: true,
    generate: None,
    run,
};

fn run(job: &Job) -> Result<Reading, NotMeasured> {
    let reading = tsc::run(job)?;
    // It hooks into the compiler through Node's `fs`. Where that fails, as in some releases of Bun, it is plain tsc.
    let has_components = job.node.components.contains(&(Language::Vue, true));
    let read_any = reading.files.iter().flatten().any(|file| file.ends_with(".vue"));
    if has_components && !read_any && is_bun() {
        return Err(NotMeasured::CannotRun {
            program: KIND.name.to_owned(),
            cause: "under Bun it checked no component; install Node".to_owned(),
        });
    }
    Ok(reading)
}
