//! Audits how well a TypeScript repository is protected by its compiler.
//!
//! The interface is the command line and its JSON. Data flows through the modules in one direction:
//!
//! ```text
//! support -> tree -> tsconfig -> advice -> scan -> workspace -> safety_net, score -> audit
//!         -> upgrade, history -> report -> cli
//! ```

mod advice;
mod audit;
mod cli;
mod history;
mod report;
mod safety_net;
mod scan;
mod score;
mod support;
mod tree;
mod tsconfig;
mod upgrade;
mod workspace;

pub use cli::run;
