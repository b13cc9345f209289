//! `bun check`, and Bun's `--check` option. Without them, Bun only strips types.

use super::{Checker, Invocation, tsc};
use crate::tasks::arguments::{operands, option};
use crate::tasks::{CheckerKind, Input, TypeCheck};

pub const CHECKER: Checker = Checker {
    commands: &["bun check", "bun --check", "bun build --dts"],
    kind: CheckerKind::Checker,
    read,
    ..Checker::DEFAULT
};

fn read(invocation: &Invocation) -> Vec<TypeCheck> {
    let arguments = invocation.arguments();
    let mut files = operands(arguments, "-p --project --cwd --threads --target");
    files.retain(|word| !matches!(*word, "check" | "true" | "false"));
    let check = match option(arguments, "-p --project") {
        // It checks only the named files or the entry points, and what those import.
        _ if !files.is_empty() => {
            TypeCheck { kind: CheckerKind::Build, input: Input::Unknown, ..invocation.check.clone() }
        }
        Some(config) => invocation.check_of(Some(config)),
        None => invocation.check_of_nearest_config(),
    };
    vec![TypeCheck { follows_references: true, flags: tsc::flags(arguments), ..check }]
}
