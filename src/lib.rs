//! Grade and improve the type safety of a TypeScript repository
//!
//! The interface is the command line and its JSON. Data flows through the modules in one direction:
//!
//! ```text
//! support -> tree -> tsconfig -> syntax -> tasks -> rules -> workspace -> score -> audit
//!         -> compiler, edit -> coverage, trial -> upgrade, history -> gate -> report -> cli
//! ```

mod audit;
mod cli;
mod compiler;
mod coverage;
mod edit;
mod gate;
mod history;
mod report;
mod rules;
mod score;
mod support;
mod syntax;
mod tasks;
mod tree;
mod trial;
mod tsconfig;
mod upgrade;
mod workspace;

pub use cli::run;
