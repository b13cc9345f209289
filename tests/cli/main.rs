//! The built binary, run as a user runs it, against real git, real compilers and a real browser.
#![cfg(unix)]

mod bad_input;
mod check;
mod config;
mod fix_config;
mod harness;
mod hatches;
mod history;
mod layouts;
mod monorepo;
mod plan;
mod score;
mod scorecard;
mod settings;
