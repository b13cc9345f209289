//! The `--verbose` log, which lists each program that runs and how long it took.

use std::io::Write;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::words;

static IS_ON: AtomicBool = AtomicBool::new(false);

pub fn turn_on() {
    IS_ON.store(true, Ordering::Relaxed);
}

/// A guard that logs a step and its duration when it is dropped.
pub struct Timed(Option<(String, Instant)>);

pub fn step(describe: impl FnOnce() -> String) -> Timed {
    Timed(IS_ON.load(Ordering::Relaxed).then(|| (describe(), Instant::now())))
}

pub fn command(command: &Command) -> Timed {
    step(|| {
        let all = [command.get_program()].into_iter().chain(command.get_args());
        all.map(|word| words::shell_word(&word.to_string_lossy())).collect::<Vec<_>>().join(" ")
    })
}

impl Drop for Timed {
    fn drop(&mut self) {
        if let Some((what, start)) = &self.0 {
            let _ = writeln!(std::io::stderr(), "[{:.3} s] {}", start.elapsed().as_secs_f64(), words::printable(what));
        }
    }
}
