//! The `tsharden explain` command.

use super::options::{Chosen, formats};
use super::output::{Output, Verdict};
use crate::report::content::explain::{self, Topic};
use crate::support::Result;

/// Explain a rule, a compiler flag, or `score`
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden explain                     list all rules and flags
  tsharden explain double-assertion
  tsharden explain noUncheckedIndexedAccess
  tsharden explain score")]
pub struct Arguments {
    /// What to explain [default: list all names]
    #[arg(value_name = "NAME")]
    name: Option<String>,
    /// The output format
    #[arg(long, default_value = "text", value_parser = formats(|format| format.explain))]
    format: Chosen<fn(&[Topic], bool) -> String>,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let topics = match &arguments.name {
        Some(name) => vec![explain::find(name)?],
        None => explain::topics(),
    };
    output.show(arguments.format.render, &topics)?;
    Ok(Verdict::Passed)
}
