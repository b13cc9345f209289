//! Times whole processes side by side, and prints the tables of docs/performance.md.

mod check;
mod components;
mod floor;
mod layouts;
mod measure;
mod plan;
mod rewrites;
mod scenarios;
mod table;
mod types;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

/// The floor gets the allocator that tsharden has.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
#[command(name = "cargo bench --")]
struct Options {
    /// What to measure [default: everything]
    scenarios: Vec<Scenario>,
    /// Runs of each quick command
    #[arg(long, default_value_t = 21, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Also time typescript-eslint and type-coverage, which take minutes
    #[arg(long)]
    slow: bool,
    /// The repository whose releases `history` grades
    #[arg(long, value_name = "URL", default_value = "https://github.com/honojs/hono")]
    releases_of: String,
    /// The repository of the NestJS application that `adopt` and `fix` edit
    #[arg(long, value_name = "URL", default_value = "https://github.com/brocoders/nestjs-boilerplate")]
    application: String,
    /// Where the inputs are kept between runs. No repository may hold it, or its ignore rules would apply
    #[arg(long, value_name = "FOLDER", default_value_os_t = std::env::temp_dir().join("tsharden-bench"))]
    inputs: PathBuf,
    /// Time this binary instead of the one that was built
    #[arg(long, value_name = "FILE", default_value = env!("CARGO_BIN_EXE_tsharden"))]
    binary: PathBuf,
    /// Act as the floor, in the working folder
    #[arg(long, hide = true)]
    floor: bool,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Scenario {
    Field,
    Scale,
    Projects,
    Clutter,
    Check,
    Ratchet,
    Diff,
    History,
    Components,
    Plan,
    Adopt,
    Fix,
    Inference,
    Application,
    Types,
}

fn main() -> ExitCode {
    let options = Options::parse();
    match if options.floor { floor::parse_working_folder() } else { measure_all(&options) } {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn measure_all(options: &Options) -> Result<()> {
    let benchmark = scenarios::Benchmark::prepare(options)?;
    let mut table = table::Table::default();
    let chosen = if options.scenarios.is_empty() { Scenario::value_variants() } else { &options.scenarios };
    for scenario in chosen {
        match scenario {
            Scenario::Field => benchmark.field(&mut table),
            Scenario::Scale => benchmark.scale(&mut table),
            Scenario::Projects => benchmark.projects(&mut table),
            Scenario::Clutter => benchmark.clutter(&mut table),
            Scenario::Check => benchmark.check(&mut table),
            Scenario::Ratchet => benchmark.ratchet(&mut table),
            Scenario::Diff => benchmark.diff(&mut table),
            Scenario::History => benchmark.history(&mut table),
            Scenario::Plan => benchmark.plan(&mut table),
            Scenario::Components => benchmark.components(&mut table),
            Scenario::Adopt => benchmark.adopt(&mut table),
            Scenario::Fix => benchmark.fix(&mut table),
            Scenario::Inference => benchmark.inference(&mut table),
            Scenario::Application => benchmark.application(&mut table, &options.application),
            Scenario::Types => benchmark.types(&mut table),
        }?;
    }
    print!("{table}");
    Ok(())
}
