//! Shows progress on stderr. A terminal gets one line that updates, and a log gets an occasional plain line.

use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::{lock, words};

const LOG_INTERVAL: Duration = Duration::from_secs(2);

pub struct Progress {
    bar: Option<ProgressBar>,
    /// The earliest time at which a log may get its next line.
    due: Mutex<Instant>,
}

impl Progress {
    /// Starts showing progress. A log gets no line until `quiet` has passed, so short jobs print nothing.
    pub fn new(quiet: Duration) -> Self {
        let bar = std::io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
            ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        });
        Self { bar, due: Mutex::new(Instant::now() + quiet) }
    }

    pub fn step(&self, message: String) {
        let message = words::printable(&message).into_owned();
        if let Some(bar) = &self.bar {
            if bar.message().is_empty() {
                bar.enable_steady_tick(Duration::from_millis(100));
            }
            return bar.set_message(message);
        }
        let mut due = lock(&self.due);
        if Instant::now() >= *due {
            *due = Instant::now() + LOG_INTERVAL;
            let _ = writeln!(std::io::stderr(), "{message}");
        }
    }

    pub fn clear(&self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
