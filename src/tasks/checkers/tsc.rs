//! `tsc`, and the programs that take its arguments.

use super::{Checker, Invocation};
use crate::support::words::is_listed;
use crate::tasks::arguments::{is_on, operands, option};
use crate::tasks::{CheckerKind, Input, TypeCheck};
use crate::tsconfig::Flag;

pub const CHECKER: Checker = Checker {
    commands: &["tsc", "tsgo", "vue-tsc", "tsc6", "tspc", "ttsc", "ngc"],
    kind: CheckerKind::Compiler,
    read,
    ..Checker::DEFAULT
};

/// With one of these options the compiler checks nothing. Options are in lower case, since it takes any case.
const NO_CHECK_OPTIONS: &str = "--version -v --help -? --all --init --showconfig --listfilesonly";
/// With `-b`, `-v` is short for `--verbose` and `-d` for `--dry`.
const NO_CHECK_BUILD_OPTIONS: &str = "--help -? --clean --dry -d";
/// Every other option of `tsc -b` is a boolean.
const BUILD_OPTIONS_WITH_VALUE: &str = "--locale --generatecpuprofile --generatetrace --builders --checkers --pprofdir";

fn read(invocation: &Invocation) -> Vec<TypeCheck> {
    let lowered = |word: &String| if word.starts_with('-') { word.to_ascii_lowercase() } else { word.clone() };
    let arguments: Vec<String> = invocation.arguments().iter().map(lowered).collect();
    let is_build = is_on(&arguments, "-b --build");
    let no_check_options = if is_build { NO_CHECK_BUILD_OPTIONS } else { NO_CHECK_OPTIONS };
    if no_check_options.split(' ').any(|name| is_on(&arguments, name)) {
        return Vec::new();
    }
    let is_source = |word: &String| [".ts", ".tsx", ".mts", ".cts"].iter().any(|ending| word.ends_with(ending));
    let is_unknown_operand = |at: usize| {
        let is_value = at > 0 && arguments[at - 1].starts_with("--") && arguments[at - 1] != "--noemit";
        arguments[at].starts_with('$') && !is_listed(&arguments[at], "$@ $*") && !is_value
    };
    let checks = match option(&arguments, "-p --project") {
        Some(config) => vec![invocation.check_of(Some(config))],
        None if is_build => {
            let mut configs = operands(&arguments, BUILD_OPTIONS_WITH_VALUE);
            configs.retain(|word| !is_listed(word, "true false null $@ $*"));
            configs.extend(configs.is_empty().then_some("."));
            configs.into_iter().map(|config| invocation.check_of(Some(config))).collect()
        }
        None if arguments.iter().any(is_source) => vec![TypeCheck { input: Input::Files, ..invocation.check_of(None) }],
        None if (0..arguments.len()).any(is_unknown_operand) => vec![invocation.check_of(None)],
        None => vec![invocation.check_of_nearest_config()],
    };
    let complete = |check| TypeCheck { follows_references: is_build, flags: flags(&arguments), ..check };
    checks.into_iter().map(complete).collect()
}

/// The graded flags among the arguments. The compiler takes `null` for an option's default.
pub(super) fn flags(arguments: &[String]) -> Vec<(Flag, bool)> {
    let flag = |(at, word): (usize, &String)| {
        let name = word.strip_prefix('-')?.trim_start_matches('-');
        let flag = Flag::all().find(|flag| flag.name().eq_ignore_ascii_case(name))?;
        Some((flag, !arguments.get(at + 1).is_some_and(|value| is_listed(value, "false null"))))
    };
    arguments.iter().enumerate().filter_map(flag).collect()
}
