//! Declares the commands and the global flags.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{ColorChoice, CommandFactory, Parser, Subcommand};

use super::{adopt, audit, check, completions, config, diff, explain, fix, fix_config, history, plan};
use crate::support::words;

/// Grade and improve the type safety of a TypeScript repository
#[derive(Parser)]
#[command(
    name = "tsharden",
    bin_name = "tsharden",
    version,
    max_term_width = 80,
    after_help = "\
Examples:
  tsharden                            grade this folder
  tsharden plan                       count the errors of each missing flag
  tsharden fix-config --free --write  turn on the flags that cause no errors
  tsharden adopt --write              turn on the rest, and handle their errors
  tsharden fix --write                remove needless `any`, `!` and casts
  tsharden check --base origin/main   fail if type safety got worse

Exit codes: 0 success, 1 a check failed, 2 tsharden could not finish."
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
    Plan(plan::Arguments),
    FixConfig(fix_config::Arguments),
    Adopt(adopt::Arguments),
    Fix(fix::Arguments),
    Check(check::Arguments),
    History(history::Arguments),
    Diff(diff::Arguments),
    Config(config::Arguments),
    Explain(explain::Arguments),
    Completions(completions::Arguments),
}

/// Parses the arguments. A bare `tsharden` means `audit`, and shared flags may come before the command.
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

/// Returns the command that `path` is probably a typo of, if no such path exists.
pub fn mistyped_command(path: &str) -> Option<String> {
    let all = Arguments::command();
    let nearest = words::nearest(path, all.get_subcommands().map(clap::Command::get_name))?;
    (!Path::new(path).exists()).then(|| nearest.to_owned())
}
