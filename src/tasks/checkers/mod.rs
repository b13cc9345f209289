//! The tools that check types. Each file knows which config its tool reads, and which settings turn the check off.

use super::arguments::{change_folder, has_option, is_on, option, program_name};
use super::{CheckerKind, Command, Input, Switch, TypeCheck};
use crate::support::register;
use crate::syntax::{Language, Literal, literals};
use crate::tree::lines::Lines;
use crate::tree::path;
use crate::tsconfig::{Loader, Packages, split_specifier};

register! { ALL: Checker = CHECKER of
    tsc,
    frameworks,
    bun,
    builds,
    next,
    nest,
    webpack,
    bundlers,
    jest,
}

pub use bundlers::has_checking_plugin;

/// A tool that checks types, or a family of tools that are read alike.
pub struct Checker {
    /// Each is a program, and then the words that must follow it somewhere.
    pub commands: &'static [&'static str],
    kind: CheckerKind,
    /// Gives the checks that one command line runs, which may be none.
    read: fn(&Invocation) -> Vec<TypeCheck>,
    /// The settings in a config file that turn the check off.
    switches: &'static [Setting],
    /// The options and variables that turn the check off.
    command_switches: &'static [&'static str],
}

impl Checker {
    const DEFAULT: Self = Self {
        commands: &[],
        kind: CheckerKind::Build,
        read: |it| vec![it.check_of(option(it.arguments(), "--tsconfig"))],
        switches: &[],
        command_switches: &[],
    };
}

/// A key with a literal value in a tool's config.
struct Setting {
    /// The start of the config's file name.
    config: &'static str,
    key: &'static str,
    value: &'static str,
    ships_errors: bool,
}

impl Setting {
    const fn new(config: &'static str, key: &'static str, value: &'static str) -> Self {
        Self { config, key, value, ships_errors: false }
    }

    /// Finds the setting in the configs in `folder`.
    fn find(&self, packages: &Packages, folder: &str) -> Option<Switch> {
        let mut found = values_of(packages, folder, self.config, self.key).into_iter();
        let (file, literal) = found.find(|(_, literal)| literal.value == self.value)?;
        let written = format!("{}: {}", self.key, self.value);
        Some(Switch { file, position: literal.position, written, ships_errors: self.ships_errors })
    }
}

/// The literal values of `key`, each with its file, in the configs in `folder` whose names start with `config`.
fn values_of(packages: &Packages, folder: &str, config: &str, key: &str) -> Vec<(String, Literal)> {
    let in_file = |file: String| {
        let text = packages.read_or_report(&file).filter(|text| text.contains(key));
        let all = text.and_then(|text| literals(&text, Language::of(&file))).into_iter().flatten();
        all.filter(|it| it.keys.last().is_some_and(|last| last == key)).map(move |it| (file.clone(), it))
    };
    packages.tree.entries_named(folder, &|name| name.starts_with(config)).into_iter().flat_map(in_file).collect()
}

/// The settings in the configs in `folder` that turn some tool's check off, whether or not a command runs the tool.
pub fn configured_switches(packages: &Packages, folder: &str) -> Vec<Switch> {
    let settings = ALL.iter().flat_map(|checker| checker.switches).chain(bundlers::OTHER_SWITCHES);
    settings.filter_map(|setting| setting.find(packages, folder)).collect()
}

/// The option or variable in a command that turns some tool's check off.
pub fn switch_on_command_line(command: &Command) -> Option<Switch> {
    let mut words = ALL.iter().flat_map(|checker| checker.command_switches).chain(bundlers::OTHER_COMMAND_SWITCHES);
    let written = words.find(|word| command.text.contains(**word))?;
    Some(Switch::new(&command.source.file, command.source.position, written))
}

/// A checker among the words of a command line.
pub(super) struct Found {
    checker: &'static Checker,
    command: &'static str,
    /// The index of the word that names it.
    pub index: usize,
    package: Option<String>,
}

impl Found {
    /// The checks that the command line runs. `prefix` has the launchers and variable assignments before the program.
    pub fn checks(self, packages: &Packages, loader: &Loader, prefix: &[String], check: TypeCheck) -> Vec<TypeCheck> {
        if has_option(&check.arguments, "--version --help -h") || check.arguments == ["-v"] {
            return Vec::new();
        }
        let Self { checker, command, package, .. } = self;
        let watches = is_on(&check.arguments, "-w --watch");
        let check = TypeCheck { checker: command, kind: checker.kind, package, watches, ..check };
        let invocation = Invocation { packages, loader, check };
        let mut checks = (checker.read)(&invocation);
        for check in checks.iter_mut().filter(|check| check.skipped_by.is_none()) {
            let in_config = |setting: &Setting| setting.find(packages, check.folder.as_deref()?);
            let is_given = |word: &&&str| prefix.iter().chain(invocation.arguments()).any(|given| given == **word);
            let in_command = || checker.command_switches.iter().find(is_given).map(|word| invocation.switch(word));
            check.skipped_by = checker.switches.iter().find_map(in_config).or_else(in_command);
        }
        checks
    }
}

/// Finds the first word that names a checker.
pub(super) fn find(words: &[String]) -> Option<Found> {
    words.iter().enumerate().find_map(|(index, word)| {
        let (program, rest) = (program_name(word), &words[index + 1..]);
        let matches = |command: &&&str| {
            let mut wanted = command.split(' ');
            command.starts_with(program)
                && wanted.next() == Some(program)
                && wanted.all(|word| rest.iter().any(|written| written == word))
        };
        let (checker, command) =
            ALL.iter().find_map(|checker| Some((checker, checker.commands.iter().find(matches)?)))?;
        Some(Found { checker, command, index, package: package_of(word) })
    })
}

/// Whether some command of this program is a known checker.
pub(super) fn is_program(program: &str) -> bool {
    ALL.iter().flat_map(|checker| checker.commands).any(|command| command.split(' ').next() == Some(program))
}

/// One command line that names a checker.
struct Invocation<'a> {
    packages: &'a Packages<'a>,
    loader: &'a Loader<'a>,
    /// The check, with all that is known without reading the checker's own arguments.
    check: TypeCheck,
}

impl Invocation<'_> {
    fn arguments(&self) -> &[String] {
        &self.check.arguments
    }

    fn folder(&self) -> Option<&str> {
        self.check.folder.as_deref()
    }

    /// The check of a config or its folder, as a command line names it. `None` stands for an unknown config.
    fn check_of(&self, config: Option<&str>) -> TypeCheck {
        let input = config.and_then(|written| change_folder(self.folder(), written)).map(|target| {
            let is_file = target.ends_with(".json") || self.packages.tree.is_file(&target);
            Input::Config(if is_file { target } else { path::child(&target, "tsconfig.json") })
        });
        TypeCheck { input: input.unwrap_or(Input::Unknown), ..self.check.clone() }
    }

    /// The check of the nearest tsconfig.json, from the command's folder upwards.
    fn check_of_nearest_config(&self) -> TypeCheck {
        let has_config = |above: &&str| self.packages.tree.has_entry(above, "tsconfig.json");
        self.check_of(self.folder().and_then(|folder| path::ancestors(folder).find(has_config)).or(Some(".")))
    }

    /// A switch that stands in this command.
    fn switch(&self, written: &str) -> Switch {
        Switch::new(&self.check.written.file, self.check.written.position, written)
    }

    /// A switch in a config, at the first line that has `key`.
    fn switch_in(&self, file: &str, key: &str, written: &str) -> Switch {
        let text = self.packages.tree.read_text(file).unwrap_or_default();
        Switch::new(file, Lines::new(&text).position(text.find(key).unwrap_or(0)), written)
    }
}

/// The package in a path such as `node_modules/ts6/bin/tsc`.
fn package_of(program: &str) -> Option<String> {
    let (package, _) = split_specifier(program.rsplit_once("node_modules/")?.1);
    (!package.starts_with('.')).then(|| package.to_owned())
}
