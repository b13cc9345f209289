//! The programs that check types, and what their arguments say.

use super::Input;
use crate::support::words::is_listed;
use crate::tree::{Tree, path};
use crate::tsconfig::{Flag, split_specifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckerKind {
    /// It takes the arguments of `tsc`.
    Compiler,
    Checker,
    /// A build or test runner that stops at a type error, unless it is told otherwise.
    Build,
    /// A script or workflow that cannot be read, and may check.
    OutOfSight,
}

const COMPILERS: &str = "tsc,tsgo,vue-tsc,tsc6,tspc,ttsc,ngc";
/// Each is a program, and then words that must follow it somewhere.
const CHECKERS: &str = "svelte-check,astro check,astro-check,deno check,nuxt typecheck,nuxi typecheck,glint,\
    tsc-files,tsc-strict,oxlint --type-check,vitest --typecheck,vp check";
const BUILDS: &str = "next build,ng build,ng test,nest build,react-scripts build,craco build,vue-cli-service build,\
    stencil build,ng-packagr,tsup --dts,tshy,zshy,tsdx build,dts build,microbundle,unbuild,bunchee,heft,tsd,\
    deno test,deno publish,jsr publish,ts_project,ace build,ncc build,bob build";
const ONLY_INFORMS: &str = "--version -v --help -h --all --init --showConfig --clean --dry --listFilesOnly";
/// The options of `tsc -b` that a project's name may follow directly.
const BUILD_SWITCHES: &str = "--build --verbose --force --watch --noEmit --pretty --incremental --stopBuildOnErrors \
    --emitDeclarationOnly --declaration --declarationMap --sourceMap --preserveWatchOutput --extendedDiagnostics";

/// The checker that these words run, and its place among them.
pub(super) fn find(words: &[String]) -> Option<(&'static str, CheckerKind, usize)> {
    let lists = [(COMPILERS, CheckerKind::Compiler), (CHECKERS, CheckerKind::Checker), (BUILDS, CheckerKind::Build)];
    let at_word = |(at, word): (usize, &String)| {
        let (program, rest) = (program_name(word), &words[at + 1..]);
        let is_it = |invocation: &&str| {
            let mut wanted = invocation.split(' ');
            invocation.starts_with(program)
                && wanted.next() == Some(program)
                && wanted.all(|word| rest.iter().any(|written| written == word))
        };
        lists.iter().find_map(|(list, kind)| Some((list.split(',').find(is_it)?, *kind, at)))
    };
    let found = words.iter().enumerate().find_map(at_word)?;
    (!words[found.2..].iter().any(|word| is_listed(word, ONLY_INFORMS))).then_some(found)
}

/// `tsc` for `node_modules/.bin/tsc.cmd` and for `tsc@5`.
pub(super) fn program_name(word: &str) -> &str {
    let name = path::name_of(word).trim_start_matches('@');
    let name = name.split_once('@').map_or(name, |(name, _)| name);
    name.strip_suffix(".js").or(name.strip_suffix(".cmd")).unwrap_or(name)
}

/// The package in a path such as `node_modules/ts6/bin/tsc`.
pub(super) fn package_of(program: &str) -> Option<String> {
    let (package, _) = split_specifier(program.rsplit_once("node_modules/")?.1);
    (!package.starts_with('.')).then(|| package.to_owned())
}

pub(super) fn is_named_in(script: &str) -> bool {
    COMPILERS
        .split(',')
        .chain(["createProgram"])
        .any(|name| crate::support::words::occurrences(script, name).next().is_some())
}

pub(super) fn follows_references(arguments: &[String]) -> bool {
    arguments.iter().any(|word| is_listed(word, "-b --build"))
}

pub(super) fn watches(arguments: &[String]) -> bool {
    let is_on = |at: usize| arguments.get(at + 1).is_none_or(|value| value != "false");
    arguments.iter().enumerate().any(|(at, word)| is_listed(word, "-w --watch") && is_on(at))
}

/// The compiler takes the names of options in any case, and `null` for the default.
pub(super) fn flags(arguments: &[String]) -> Vec<(Flag, bool)> {
    let flag = |(at, word): (usize, &String)| {
        let name = word.strip_prefix('-')?.trim_start_matches('-');
        let flag = Flag::all().find(|flag| flag.name().eq_ignore_ascii_case(name))?;
        Some((flag, !arguments.get(at + 1).is_some_and(|value| is_listed(value, "false null"))))
    };
    arguments.iter().enumerate().filter_map(flag).collect()
}

/// The value of the first of these options, as `--name value` or `--name=value`.
pub(super) fn option<'w>(words: &'w [String], names: &str) -> Option<&'w str> {
    options(words, names).into_iter().next()
}

pub(super) fn options<'w>(words: &'w [String], names: &str) -> Vec<&'w str> {
    let value = |(at, word): (usize, &'w String)| match word.split_once('=') {
        Some((name, value)) => is_listed(name, names).then_some(value),
        None => words.get(at + 1).filter(|_| is_listed(word, names)).map(String::as_str),
    };
    words.iter().enumerate().filter_map(value).collect()
}

/// What a checker that runs in `folder` reads.
pub(super) fn inputs(
    tree: &dyn Tree,
    checker: &str,
    kind: CheckerKind,
    arguments: &[String],
    folder: Option<&str>,
) -> Vec<Input> {
    let config = |written: &str| {
        let Some(folder) = folder.filter(|_| !written.contains(['$', '*', '{'])) else { return Input::Unknown };
        let target = path::join(folder, written);
        let is_file = target.ends_with(".json") || tree.is_file(&target);
        Input::Config(if is_file { target } else { path::child(&target, "tsconfig.json") })
    };
    if kind != CheckerKind::Compiler {
        let usual = matches!(checker, "astro check" | "next build").then_some(".");
        return vec![option(arguments, "--tsconfig").or(usual).map_or(Input::Unknown, config)];
    }
    let is_value =
        |at: usize| at > 0 && arguments[at - 1].starts_with("--") && !is_listed(&arguments[at - 1], BUILD_SWITCHES);
    let is_operand =
        |(at, word): &(usize, &String)| !word.starts_with('-') && !is_listed(word, "true false") && !is_value(*at);
    let operands: Vec<&String> = arguments.iter().enumerate().filter(is_operand).map(|(_, word)| word).collect();
    let is_source = |word: &String| [".ts", ".tsx", ".mts", ".cts"].iter().any(|ending| word.ends_with(ending));
    match option(arguments, "-p --project") {
        Some(named) => vec![config(named)],
        None if follows_references(arguments) && operands.is_empty() => vec![config(".")],
        None if follows_references(arguments) => operands.into_iter().map(|named| config(named)).collect(),
        None if arguments.iter().any(is_source) => vec![Input::Files],
        None if operands.iter().any(|word| word.contains('$') && !is_listed(word, "$@ $*")) => vec![Input::Unknown],
        None => {
            let has_config = |above: &&str| tree.has_entry(above, "tsconfig.json");
            vec![config(folder.and_then(|folder| path::ancestors(folder).find(has_config)).unwrap_or("."))]
        }
    }
}
