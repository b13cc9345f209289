//! Decides whether a command that we cannot read may be a type check.

use super::arguments::program_name;
use super::checkers;
use crate::support::words::{is_listed, occurrences};

/// These programs start no other command.
const SHELL_UTILITIES: &str = "echo printf true false : rm rimraf mkdir cp mv cat grep ls which test [ [[ git export \
    chmod touch exit return sleep sed awk tee head tail cut tr sort wc jq curl wget tar ln diff local read shift wait \
    unset pwd";
/// These tools never report TypeScript's errors, unless a file in `checkers/` says when they do.
const NOT_CHECKERS: &str = "eslint oxlint oxfmt biome prettier dprint stylelint xo standard knip cspell markdownlint \
    publint attw manypkg syncpack sherif changeset commitlint lint-staged husky vitest jest mocha ava c8 nyc playwright \
    cypress vite esbuild swc babel tsup tsdown webpack rspack rollup next nuxt nuxi astro svelte-kit react-router \
    wrangler prisma drizzle-kit graphql-codegen openapi-typescript typedoc cargo ruff go terraform nest bun tsc-alias \
    codecov coveralls gh aws gcloud apt apt-get brew pip rustup semantic-release bumpp size-limit storybook chromatic";
const TYPE_CHECK_NAMES: [&str; 8] =
    ["typecheck", "type-check", "type:check", "types:check", "checktypes", "check-types", "check:types", "check:ts"];

pub(super) fn is_shell_utility(program: &str) -> bool {
    is_listed(program, SHELL_UTILITIES)
}

/// Whether the name of a task suggests that it checks types, perhaps as a part of a build.
pub(super) fn may_name_a_check(task: &str) -> bool {
    ["type", "tsc", "check", "build"].iter().any(|word| task.contains(word))
}

/// Whether a name says plainly that it stands for a type check, such as `check-types`.
fn names_a_type_check(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    is_listed(&name, "types test:types lint:types")
        || occurrences(&name, "tsc").next().is_some()
        || TYPE_CHECK_NAMES.iter().any(|known| name.contains(known))
}

/// Whether `yarn NAME` can only mean a script. No program is called `test`, `build` or `check:types`.
pub(super) fn is_only_a_script_name(name: &str) -> bool {
    let is_usual =
        name.contains(':') || is_listed(name, "test build lint check format start dev") || names_a_type_check(name);
    is_usual && !is_known(name)
}

/// Whether we know if and when this program checks types.
pub(super) fn is_known(program: &str) -> bool {
    checkers::is_program(program) || is_listed(program, NOT_CHECKERS)
}

/// Whether the words of an unknown program, or the name of its script, suggest that it checks types.
pub(super) fn looks_like_a_check(words: &[String], script: Option<&str>) -> bool {
    let program = program_name(&words[0]);
    let is_variable = program.starts_with('$') && !is_listed(program, "$@ $*");
    let has_checking_verb = words[1..].iter().any(|word| is_listed(word, "check verify validate"));
    is_variable
        || program == "eval"
        || has_checking_verb
        || words.iter().any(|word| names_a_type_check(word))
        || script.is_some_and(names_a_type_check)
}

/// Whether the source of a program or task file mentions a compiler or a type check.
pub(super) fn mentions_a_check(text: &str) -> bool {
    let mut names = checkers::tsc::CHECKER.commands.iter().chain(&["createProgram"]).chain(&TYPE_CHECK_NAMES);
    names.any(|name| occurrences(text, name).next().is_some())
}
