//! The input and the output of the script that measures one project.

use serde::{Deserialize, Serialize};

use super::Kind;
use crate::compiler::{Checks, Mirror, Module, NotMeasured, Trial, modules};

const SCRIPT: &[Module] = modules![
    "coverage/script/measure.mjs",
    "coverage/script/annotations.mjs",
    "coverage/script/calls.mjs",
    "coverage/script/causes.mjs",
    "coverage/script/count.mjs",
    "coverage/script/declarations.mjs",
    "coverage/script/dispatch.mjs",
    "coverage/script/expressions.mjs",
    "coverage/script/facts.mjs",
    "coverage/script/imports.mjs",
    "coverage/script/syntax.mjs",
    "coverage/script/trail.mjs",
];

/// The input of the script, with the mirror's paths. `measure.mjs` explains the fields.
#[derive(Serialize)]
pub struct Question {
    pub root: String,
    pub files: Vec<String>,
    pub edited: Vec<String>,
    pub exported: Vec<Declaration>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Declaration {
    pub file: String,
    /// The names of the enclosing declarations, followed by the declaration's own name.
    pub names: Vec<String>,
}

#[derive(Deserialize)]
pub struct Answer {
    /// The counts for each file, in the order of the question. An entry is `None` if the compiler does not read the
    /// file.
    pub files: Vec<Option<Counted>>,
    /// The cause of each exported declaration in the question, if one was found.
    pub exported: Vec<Option<usize>>,
    pub causes: Vec<Cause>,
}

#[derive(Deserialize)]
pub struct Counted {
    pub identifiers: usize,
    pub any: Vec<Reached>,
    pub unresolved: Vec<Reached>,
}

#[derive(Deserialize)]
pub struct Reached {
    pub cause: usize,
    pub line: u32,
    pub column: u32,
    pub width: u32,
}

#[derive(Deserialize)]
pub struct Cause {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub width: u32,
    pub kind: Kind,
    pub name: String,
    pub group: Option<String>,
    /// The declaration, if the cause is in a declaration file.
    pub declared: Option<Declaration>,
}

pub fn ask(checks: &Checks, config: &str, question: impl FnOnce(&Mirror) -> Question) -> Result<Answer, NotMeasured> {
    checks.ask(&Trial { is_cold: true, ..Trial::default() }, config, SCRIPT, question)
}
