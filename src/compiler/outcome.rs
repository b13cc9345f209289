//! What checking one config gives: its errors, or why they are not known.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::Diagnostic;
use crate::support::words;

pub type Outcome = Result<Arc<Checked>, NotMeasured>;

#[derive(Debug, Default)]
pub struct Checked {
    /// The errors, sorted.
    pub errors: Vec<Diagnostic>,
    /// The files that were read, sorted, without installed ones. Not every checker lists them.
    pub files: Option<Vec<String>>,
    /// The text of each `.d.ts` that was emitted, by its source file.
    pub declarations: BTreeMap<String, String>,
}

impl Checked {
    /// Compares by place, so no line may have moved between the two.
    pub fn errors_not_in(&self, before: &Self) -> Vec<Diagnostic> {
        self.errors.iter().filter(|error| !error.is_among(&before.errors)).cloned().collect()
    }
}

/// Why a config's errors are not known. Its paths and commands are already written for the user.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NotMeasured {
    NoCompiler {
        install: String,
    },
    NoChecker {
        name: &'static str,
        install: String,
    },
    NotInstalled {
        packages: Vec<String>,
        install: String,
    },
    MissingBase {
        base: String,
        setup: Option<String>,
    },
    /// An import of build output that is not there, and whose source is not known.
    Unbuilt {
        import: String,
    },
    /// An import of build output that is there, but may not match the sources.
    Untraced {
        import: String,
    },
    /// What kept declarations that others import from being written.
    NoDeclarations(String),
    /// The project's checker is one that cannot be run here, and tsc would see less.
    UnknownChecker(&'static str),
    /// The project's file system ignores case, and that of the mirror does not.
    CaseMatters {
        import: String,
    },
    Upstream {
        config: String,
        cause: Box<Self>,
    },
    /// The config was measured, but another that imports it was not.
    Downstream {
        config: String,
        cause: Box<Self>,
    },
    LacksFlag {
        typescript: String,
    },
    OptionError(String),
    SyntaxError(String),
    /// The checker did not report the deliberate error in this file.
    MissedCanary(String),
    NotGenerated {
        what: &'static str,
        command: String,
    },
    /// The compiler has no API that a worker could load.
    NoApi(String),
    NoFiles,
    Crashed {
        status: String,
        last_line: Option<String>,
    },
    OutOfMemory,
    TimedOut(Duration),
    UnknownOutput(String),
    CannotRun {
        program: String,
        cause: String,
    },
    NoMirror {
        file: String,
        cause: String,
    },
    Interrupted,
}

impl NotMeasured {
    /// Whether the project's own check stops before the types too, so that it has nothing to lose.
    pub fn is_broken_already(&self) -> bool {
        matches!(self, Self::OptionError(_) | Self::SyntaxError(_) | Self::NoFiles)
    }
}

impl fmt::Display for NotMeasured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoCompiler { install } => write!(f, "no compiler is installed for it; run {install}"),
            Self::NoChecker { name, install } => write!(f, "its checker, {name}, is not installed; run {install}"),
            Self::NotInstalled { packages, install } => {
                let verb = if packages.len() == 1 { "is" } else { "are" };
                write!(f, "it needs {}, which {verb} not installed; run {install}", words::some_of(packages, 3))
            }
            Self::MissingBase { base, setup: Some(setup) } => write!(f, "its base {base} is missing; run {setup}"),
            Self::MissingBase { base, setup: None } => write!(f, "its base {base} is missing"),
            Self::Unbuilt { import } => write!(f, "it imports {import}, which is not built; run that build first"),
            Self::Untraced { import } => write!(
                f,
                "it imports {import}, whose declarations may be out of date and cannot be rebuilt; set `source` to the \
                 entry file in that package.json, or map it in `paths`"
            ),
            Self::NoDeclarations(error) => write!(f, "they were not written: {error}"),
            Self::UnknownChecker(name) => write!(f, "its checker is {name}, which tsharden cannot run"),
            Self::CaseMatters { import } => write!(
                f,
                "it imports {import} with the wrong letter case, which the temporary folder does not allow; fix the \
                 import, or point TMPDIR at the project's volume"
            ),
            Self::Upstream { config, cause } => write!(f, "it needs the declarations of {config}, where {cause}"),
            Self::Downstream { config, cause } => write!(f, "the change also affects {config}, where {cause}"),
            Self::LacksFlag { typescript } => write!(f, "the installed TypeScript {typescript} lacks the flag"),
            Self::OptionError(error) => write!(f, "an option error hides the type errors: {error}"),
            Self::SyntaxError(error) => write!(f, "a syntax error hides the type errors: {error}"),
            Self::MissedCanary(file) => {
                write!(f, "the checker missed a deliberate type error in {file}, so it does not seem to check types")
            }
            Self::NotGenerated { what, command } => write!(f, "{what} are not generated; run {command}"),
            Self::NoApi(cause) => write!(f, "the compiler's API could not be loaded: {cause}"),
            Self::NoFiles => f.write_str("the compiler checked no file of the project"),
            Self::Crashed { status, last_line: Some(words) } => write!(f, "the compiler crashed ({status}): {words}"),
            Self::Crashed { status, last_line: None } => write!(f, "the compiler crashed ({status})"),
            Self::OutOfMemory => f.write_str(
                "the compiler ran out of memory; lower --jobs, or set NODE_OPTIONS=--max-old-space-size=8192",
            ),
            Self::TimedOut(limit) => {
                write!(f, "the compiler timed out after {} s; raise --timeout", limit.as_secs_f64())
            }
            Self::UnknownOutput(line) => write!(f, "tsharden cannot parse the compiler's output: {line}"),
            Self::CannotRun { program, cause } => write!(f, "{program} could not be run: {cause}"),
            Self::NoMirror { file, cause } => {
                write!(f, "{file} could not be copied to the temporary folder: {cause}; check it and TMPDIR")
            }
            Self::Interrupted => f.write_str("interrupted"),
        }
    }
}
