//! One run of a type checker, as a command starts it.

use std::sync::Arc;

use super::{Source, Trigger, TsJest};
use crate::syntax::Language;
use crate::tree::lines::Position;
use crate::tsconfig::Flag;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckerKind {
    /// A program that takes the arguments of `tsc`.
    Compiler,
    /// Another program whose job is to check types, such as `svelte-check`.
    Checker,
    /// A build that stops at a type error, such as `next build`.
    Build,
    /// Jest with ts-jest.
    TestRunner,
    /// A command that cannot be read, and that may check types.
    Unreadable,
}

/// What a check reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    /// A config, which need not exist.
    Config(String),
    /// The files on the command line. The compiler then reads no config.
    Files,
    /// The tests of a ts-jest setup, and what they import. `is_partial` means that jest may run only some of them.
    Tests {
        setup: Arc<TsJest>,
        is_partial: bool,
    },
    Unknown,
}

/// A setting that makes a tool skip its type check.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Switch {
    pub file: String,
    pub position: Position,
    /// The setting, such as `transpileOnly: true`.
    pub written: String,
    /// Whether the tool then ships code with type errors that it would have refused by default.
    pub ships_errors: bool,
}

impl Switch {
    pub(super) fn new(file: &str, position: Position, written: &str) -> Self {
        Self { file: file.to_owned(), position, written: written.to_owned(), ships_errors: false }
    }
}

#[derive(Clone, Debug)]
pub struct TypeCheck {
    /// The tool, such as `tsc` or `next build`. It is empty for a command that cannot be read.
    pub checker: &'static str,
    pub kind: CheckerKind,
    /// The package that holds the checker, if the command gives its path: `ts6` for `node node_modules/ts6/bin/tsc`.
    pub package: Option<String>,
    /// The folder that it runs in, if that is certain.
    pub folder: Option<String>,
    pub input: Input,
    /// Whether it also checks the config's references, as `tsc -b` does.
    pub follows_references: bool,
    /// The graded flags that it sets on top of the config, with their values.
    pub flags: Vec<(Flag, bool)>,
    /// The checker's arguments, or all the words of a command that cannot be read.
    pub arguments: Vec<String>,
    /// Whether its failure reaches whatever started it.
    pub can_fail: bool,
    pub watches: bool,
    pub skipped_by: Option<Switch>,
    pub trigger: Trigger,
    /// The command that names the checker.
    pub written: Source,
    /// The script, hook or CI step that leads to that command.
    pub started_by: Source,
}

impl TypeCheck {
    pub fn config(&self) -> Option<&str> {
        if let Input::Config(config) = &self.input { Some(config) } else { None }
    }

    /// The value that the check gives a flag on top of its config.
    pub fn flag(&self, flag: Flag) -> Option<bool> {
        self.flags.iter().rev().find(|(given, _)| *given == flag).map(|(_, value)| *value)
    }

    /// Whether a type error fails the command that started the check.
    pub fn counts(&self) -> bool {
        self.can_fail && !self.watches && self.skipped_by.is_none() && self.flag(Flag::NO_CHECK) != Some(true)
    }

    /// Whether the checker can read this kind of file. Most tools skip Vue, Svelte and Astro components.
    pub fn can_read(&self, file: &str) -> bool {
        let Some(language) = Language::of(file).filter(|language| language.is_component()) else { return true };
        match self.checker {
            "vue-tsc" => language == Language::Vue,
            "svelte-check" => language == Language::Svelte,
            _ => !matches!(self.kind, CheckerKind::Compiler | CheckerKind::TestRunner),
        }
    }
}
