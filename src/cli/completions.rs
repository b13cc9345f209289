//! The `tsharden completions` command.

use clap_complete::Shell;

use super::output::{Output, Verdict};
use crate::support::Result;

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(tsharden completions bash)
  tsharden completions zsh -o ~/.zfunc/_tsharden
  tsharden completions fish -o ~/.config/fish/completions/tsharden.fish")]
pub struct Arguments {
    shell: Shell,
}

pub fn run(arguments: &Arguments, mut all: clap::Command, output: &Output) -> Result<Verdict> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut all, "tsharden", &mut script);
    output.result(script).map(|()| Verdict::Passed)
}
