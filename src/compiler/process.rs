//! Runs compilers side by side, within a time limit, and leaves nothing behind when interrupted.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use signal_hook::consts::TERM_SIGNALS;
use tempfile::TempDir;

use crate::support::{Error, Progress, Result, lock, words};

const POLL_INTERVAL: Duration = Duration::from_millis(10);

pub struct Runner<'a> {
    /// Holds build info and output, outside the project.
    scratch: TempDir,
    pub jobs: usize,
    timeout: Duration,
    running: Mutex<usize>,
    has_room: Condvar,
    next_file: AtomicUsize,
    runs: AtomicUsize,
    /// The signal that arrived, or 0.
    signal: Arc<AtomicUsize>,
    progress: &'a Progress,
}

pub struct Finished {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl<'a> Runner<'a> {
    pub fn new(jobs: usize, timeout: Duration, progress: &'a Progress) -> Result<Self> {
        let signal = Arc::new(AtomicUsize::new(0));
        #[cfg(unix)]
        let hangup = [signal_hook::consts::SIGHUP];
        #[cfg(not(unix))]
        let hangup = [];
        for &number in TERM_SIGNALS.iter().chain(&hangup) {
            let _ = signal_hook::flag::register_usize(number, signal.clone(), number as usize);
        }
        let scratch = tempfile::Builder::new().prefix("tsharden-").tempdir().map_err(|error| {
            Error::new(
                format!("cannot make a temporary folder: {}", words::io_cause(&error)),
                "Point TMPDIR at a writable folder.",
            )
        })?;
        let (running, has_room, next_file, runs) = Default::default();
        Ok(Self { scratch, jobs, timeout, running, has_room, next_file, runs, signal, progress })
    }

    pub fn scratch_file(&self, extension: &str) -> PathBuf {
        self.scratch.path().join(format!("{}.{extension}", self.next_file.fetch_add(1, Ordering::Relaxed)))
    }

    pub fn runs(&self) -> usize {
        self.runs.load(Ordering::Relaxed)
    }

    /// Cleans up, and after a signal ends the process as that signal would have.
    pub fn close(self) {
        drop(self.scratch);
        self.progress.clear();
        if let signal @ 1.. = self.signal.load(Ordering::Relaxed) {
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        }
    }

    /// A run that counts, and waits for its turn. An error says why there is no result.
    pub fn compile(&self, command: Command, label: &str) -> std::result::Result<Finished, String> {
        *self
            .has_room
            .wait_while(lock(&self.running), |running| *running >= self.jobs)
            .unwrap_or_else(PoisonError::into_inner) += 1;
        if self.signal.load(Ordering::Relaxed) == 0 {
            self.progress.step(format!("run {}: {label}", self.runs.fetch_add(1, Ordering::Relaxed) + 1));
        }
        let finished = self.run(command);
        *lock(&self.running) -= 1;
        self.has_room.notify_one();
        finished
    }

    pub fn run(&self, mut command: Command) -> std::result::Result<Finished, String> {
        let program = command.get_program().to_string_lossy().into_owned();
        let failed = |error: io::Error| format!("{program} could not be run: {}", words::io_cause(&error));
        self.check_signal()?;
        let [stdout, stderr] = ["out", "err"].map(|stream| self.scratch_file(stream));
        command
            .stdin(Stdio::null())
            .stdout(File::create(&stdout).map_err(failed)?)
            .stderr(File::create(&stderr).map_err(failed)?);
        // Node keeps a compile cache in the temporary folder.
        command.env("TMPDIR", self.scratch.path());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let _timed = crate::support::log::command(&command);
        let mut child = command.spawn().map_err(failed)?;
        let status = self.wait(&mut child).inspect_err(|_| stop(&mut child))?;
        let take = |file: &PathBuf| {
            let bytes = std::fs::read(file).map_err(failed)?;
            let _ = std::fs::remove_file(file);
            Ok::<_, String>(String::from_utf8_lossy(&bytes).into_owned())
        };
        Ok(Finished { status, stdout: take(&stdout)?, stderr: take(&stderr)? })
    }

    fn check_signal(&self) -> std::result::Result<(), String> {
        if self.signal.load(Ordering::Relaxed) == 0 { Ok(()) } else { Err("interrupted".to_owned()) }
    }

    fn wait(&self, child: &mut Child) -> std::result::Result<ExitStatus, String> {
        let start = Instant::now();
        loop {
            if let Some(status) = child.try_wait().map_err(|error| words::io_cause(&error))? {
                return Ok(status);
            }
            self.check_signal()?;
            if start.elapsed() > self.timeout {
                return Err(format!("the compiler timed out after {} s; raise --timeout", self.timeout.as_secs_f64()));
            }
            std::thread::sleep(POLL_INTERVAL);
        }
    }
}

/// Ends a compiler together with whatever it started.
fn stop(child: &mut Child) {
    #[cfg(unix)]
    // SAFETY: `kill` touches no memory. The child leads its own group and has not been reaped, so the id is still its own.
    unsafe {
        libc::kill(-(child.id() as i32), libc::SIGKILL);
    }
    #[cfg(windows)]
    let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output();
    let _ = child.kill();
    let _ = child.wait();
}
