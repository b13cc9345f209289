//! Parses the command line, runs one command, and returns its exit code.

mod adopt;
mod args;
mod audit;
mod check;
mod compilers;
mod completions;
mod config;
mod diff;
mod editing;
mod explain;
mod fix;
mod fix_config;
mod history;
mod options;
mod output;
mod plan;
mod snapshots;
mod target;

use std::process::ExitCode;

use args::Command;
use clap::CommandFactory;
use output::{Output, Verdict};

use crate::support::{Error, Result, log, panics};
use crate::syntax::WORKER_STACK_BYTES;

/// Runs the `tsharden` command with this process's arguments.
///
/// The exit code is 0 on success, 1 when a check failed, and 2 when the command could not finish.
pub fn run() -> ExitCode {
    let arguments = match args::parse(std::env::args_os()) {
        Ok(arguments) => arguments,
        Err(message) => return output::usage(&message),
    };
    let output = Output::new(arguments.color, arguments.output);
    if arguments.verbose {
        log::turn_on();
    }
    // A panic is reported below like any other error. A panic in a parser is reported for its file.
    panics::silence();
    match on_workers(|| panics::catch(|| dispatch(arguments.command, &output)).unwrap_or_else(internal_error)) {
        Ok(Verdict::Passed) => ExitCode::SUCCESS,
        Ok(Verdict::Failed) => ExitCode::from(1),
        Err(error) => {
            output.error(&error);
            ExitCode::from(2)
        }
    }
}

fn internal_error(panic: String) -> Result<Verdict> {
    let next_step = "Run again with RUST_BACKTRACE=1, and report what it prints.";
    Err(Error::new(format!("an internal error stopped tsharden: {panic}"), next_step))
}

fn on_workers(work: impl FnOnce() -> Result<Verdict> + Send) -> Result<Verdict> {
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(WORKER_STACK_BYTES).build();
    let no_threads =
        |error| Error::new("cannot start a thread", "Raise the limit on memory or on processes.").because(error);
    pool(0).or_else(|_| pool(1)).map_err(no_threads)?.install(work)
}

fn dispatch(command: Command, output: &Output) -> Result<Verdict> {
    match command {
        Command::Audit(arguments) => audit::run(&arguments, output).map_err(|mut error| {
            // A mistyped command is parsed as the first path.
            if let Some(name) = arguments.audited.paths.first().and_then(|path| args::mistyped_command(path)) {
                error.next_step.insert_str(0, &format!("Did you mean `tsharden {name}`? "));
            }
            error
        }),
        Command::Config(arguments) => config::run(&arguments, output),
        Command::Explain(arguments) => explain::run(&arguments, output),
        Command::FixConfig(arguments) => fix_config::run(&arguments, output),
        Command::Plan(arguments) => plan::run(&arguments, output),
        Command::Adopt(arguments) => adopt::run(&arguments, output),
        Command::Fix(arguments) => fix::run(&arguments, output),
        Command::History(arguments) => history::run(&arguments, output),
        Command::Diff(arguments) => diff::run(&arguments, output),
        Command::Check(arguments) => check::run(&arguments, output),
        Command::Completions(arguments) => completions::run(&arguments, args::Arguments::command(), output),
    }
}
