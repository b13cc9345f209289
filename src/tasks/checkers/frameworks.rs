//! The checkers of frameworks and runtimes. Each reads the config that `--tsconfig` names, or finds its own.

use super::Checker;
use crate::tasks::CheckerKind;
use crate::tasks::arguments::option;

pub const CHECKER: Checker = Checker {
    commands: &[
        "svelte-check",
        "astro check",
        "astro-check",
        "deno check",
        "nuxt typecheck",
        "nuxi typecheck",
        "glint",
        "tsc-files",
        "tsc-strict",
        "oxlint --type-check",
        "vitest --typecheck",
        "vp check",
    ],
    kind: CheckerKind::Checker,
    read: |it| {
        let default = (it.check.checker == "astro check").then_some(".");
        vec![it.check_of(option(it.arguments(), "--tsconfig").or(default))]
    },
    ..Checker::DEFAULT
};
