//! Builds that stop at a type error by default. We do not know which files they check.

use super::Checker;

pub const CHECKER: Checker = Checker {
    commands: &[
        "ng build",
        "ng test",
        "react-scripts build",
        "craco build",
        "vue-cli-service build",
        "stencil build",
        "ng-packagr",
        "tsup --dts",
        "tshy",
        "zshy",
        "tsdx build",
        "dts build",
        "microbundle",
        "unbuild",
        "bunchee",
        "heft",
        "tsd",
        "deno test",
        "deno publish",
        "jsr publish",
        "ts_project",
        "ace build",
        "ncc build",
        "bob build",
    ],
    command_switches: &["TSC_COMPILE_ON_ERROR=true", "--transpile-only"],
    ..Checker::DEFAULT
};
