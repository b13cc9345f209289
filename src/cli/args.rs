//! The commands, and the flags that several of them share.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ColorChoice, CommandFactory, Parser, Subcommand, ValueEnum};

use super::{audit, check, completions, config, diff, explain, fix_config, history, plan};
use crate::report::ci;
use crate::tsconfig::Version;

/// Audits how well a TypeScript repository is protected by its compiler.
#[derive(Parser)]
#[command(
    name = "tsharden",
    bin_name = "tsharden",
    version,
    max_term_width = 80,
    after_help = "\
Examples:
  tsharden                            the scorecard of this folder
  tsharden plan                       what each missing flag would cost
  tsharden fix-config --free --write  turn on the flags that cost nothing
  tsharden check --base origin/main   fail on what got worse

Exit codes: 0 done, 1 a gate failed, 2 could not do the job."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Write the result to FILE instead of stdout
    #[arg(long, short, global = true, value_name = "FILE", display_order = 90)]
    pub output: Option<PathBuf>,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 91)]
    pub color: ColorChoice,
    /// Log each git and compiler command, with its time
    #[arg(long, global = true, display_order = 92)]
    pub verbose: bool,
}

#[derive(Subcommand)]
pub enum Command {
    Audit(audit::Arguments),
    Config(config::Arguments),
    Explain(explain::Arguments),
    FixConfig(fix_config::Arguments),
    Plan(plan::Arguments),
    History(history::Arguments),
    Diff(diff::Arguments),
    Check(check::Arguments),
    Completions(completions::Arguments),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Markdown,
    Html,
    Csv,
    Github,
    Gitlab,
    Sarif,
    Badge,
}

impl Format {
    /// For the three formats of CI services.
    pub fn notices(self, notices: &ci::Notices) -> String {
        match self {
            Self::Github => ci::github::render(notices),
            Self::Gitlab => ci::gitlab::render(notices),
            _ => ci::sarif::render(notices),
        }
    }
}

/// Accepts just the formats that one command has.
pub fn formats(names: &'static str) -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(names.split(' ')).try_map(|name| Format::from_str(&name, false))
}

/// How to grade.
#[derive(clap::Args, Clone, Default)]
pub struct Grading {
    /// recommended, strict, strictest, or a tsconfig file [default: strict]
    #[arg(long, value_name = "NAME|FILE", display_order = 80)]
    pub preset: Option<String>,
    /// Read configs as this compiler version does, instead of the project's own
    #[arg(long, value_name = "VERSION", value_parser = compiler_version, display_order = 81)]
    pub typescript: Option<String>,
}

fn compiler_version(text: &str) -> Result<String, String> {
    let version = Version::parse(text).filter(|version| version.0 > 0).ok_or("write a version such as 5.9 or 7.0.2")?;
    Ok(if text.contains('.') { text.trim_start_matches('v').to_owned() } else { version.to_string() })
}

/// A bare `tsharden` means `audit`, and shared flags may stand before the command.
pub fn parse(given: impl Iterator<Item = OsString>) -> Result<Arguments, clap::Error> {
    const TAKE_VALUES: [&str; 6] = ["--format", "--output", "-o", "--preset", "--typescript", "--color"];
    let mut given: Vec<OsString> = given.skip(1).collect();
    let mut at = 0;
    while let Some(flag) = given.get(at).and_then(|word| word.to_str()) {
        match flag.split_once('=') {
            Some((name, _)) if TAKE_VALUES.contains(&name) => at += 1,
            None if TAKE_VALUES.contains(&flag) => at += 2,
            None if flag == "--verbose" => at += 1,
            _ => break,
        }
    }
    let word = given.get(at).and_then(|word| word.to_str()).unwrap_or_default();
    let is_command = Command::has_subcommand(word) || ["help", "--help", "-h", "--version", "-V"].contains(&word);
    let command = if is_command { given.remove(at) } else { "audit".into() };
    Arguments::try_parse_from(["tsharden".into(), command].into_iter().chain(given))
}

pub fn command_names() -> Vec<String> {
    Arguments::command().get_subcommands().map(|command| command.get_name().to_owned()).collect()
}
