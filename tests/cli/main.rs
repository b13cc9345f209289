//! The built binary, run as a user runs it, against real git, real compilers and a real browser.
#![cfg(unix)]

mod bad_input;
mod check;
mod checkers;
mod ci_formats;
mod components;
mod config;
mod coverage;
mod fix_config;
mod fuzz;
mod gate;
mod harness;
mod hatches;
mod history;
mod html;
mod install;
mod layouts;
mod manual;
mod monorepo;
mod plan;
mod released;
mod rewrites;
mod safety_net;
mod score;
mod scorecard;
mod settings;
mod snapshots;
mod toolchains;
mod type_design;
