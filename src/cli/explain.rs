//! `tsharden explain`

use super::args::{Format, formats};
use super::{Output, Verdict};
use crate::report::explain;
use crate::support::Result;

/// Explain a rule, a compiler flag, or `score`
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden explain                     every name
  tsharden explain double-assertion
  tsharden explain noUncheckedIndexedAccess
  tsharden explain score")]
pub struct Arguments {
    /// What to explain [default: list all names]
    #[arg(value_name = "NAME")]
    name: Option<String>,
    /// The form of the result
    #[arg(long, default_value = "text", value_parser = formats("text json markdown"))]
    format: Format,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let topics = match &arguments.name {
        Some(name) => vec![explain::find(name)?],
        None => explain::topics(),
    };
    output.result(match (arguments.format, topics.as_slice()) {
        (Format::Json, _) => explain::as_json(&topics),
        (Format::Markdown, _) => explain::markdown(&topics),
        (_, [single]) => output.text(|page| single.write(page)),
        (_, all) => output.text(|page| explain::index(page, all)),
    })?;
    Ok(Verdict::Passed)
}
