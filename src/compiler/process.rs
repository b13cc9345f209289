//! Runs compilers side by side, within a time limit, and leaves nothing behind when interrupted.

use std::fs::File;
use std::io;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use signal_hook::consts::TERM_SIGNALS;
use tempfile::TempDir;

use super::NotMeasured;
use super::mirror::failure;
use crate::support::{self, Error, Memo, Progress, lock, words};
use crate::tree::path;

pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// V8, Go and Bun say one of these when they run out of memory.
const OUT_OF_MEMORY: [&str; 5] =
    ["out of memory", "Out of memory", "JavaScript OOM", "process OOM", "cannot allocate memory"];

pub struct Runner<'a> {
    /// Holds mirrors, scripts and output, outside the project.
    scratch: TempDir,
    scratch_path: String,
    pub jobs: usize,
    timeout: Duration,
    running: Mutex<usize>,
    has_room: Condvar,
    next_file: AtomicUsize,
    /// The file of each embedded script, by its text or by its path below `src`.
    pub(super) scripts: Memo<&'static str, Result<String, NotMeasured>>,
    runs: AtomicUsize,
    /// The signal that arrived, or 0.
    signal: Arc<AtomicUsize>,
    progress: &'a Progress,
    phase: Mutex<String>,
}

pub struct Finished {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    /// Why a run that gave no proper result ended as it did.
    pub fn failure(&self) -> NotMeasured {
        if OUT_OF_MEMORY.iter().any(|sign| self.stderr.contains(sign)) {
            return NotMeasured::OutOfMemory;
        }
        let said = if self.stderr.trim().is_empty() { &self.stdout } else { &self.stderr };
        let mut lines = said.lines().map(str::trim).filter(|line| !line.is_empty());
        let last_line = self.fatal_line().or(lines.next_back()).map(shortened);
        match last_line {
            Some(line) if self.status.success() => NotMeasured::UnknownOutput(line),
            None if self.status.success() => NotMeasured::NoFiles,
            _ => NotMeasured::Crashed { status: self.status.to_string(), last_line },
        }
    }

    pub fn fatal_line(&self) -> Option<&str> {
        let is_fatal = |line: &&str| {
            ["panic", "error:"].iter().any(|start| line.starts_with(start))
                || ["Error: ", "Error [", "ERROR", "is not supported"].iter().any(|sign| line.contains(sign))
        };
        self.stderr.lines().map(str::trim).find(is_fatal)
    }
}

pub(super) fn shortened(line: &str) -> String {
    line[..line.floor_char_boundary(200)].to_owned()
}

impl<'a> Runner<'a> {
    pub fn new(jobs: usize, timeout: Duration, progress: &'a Progress) -> support::Result<Self> {
        let signal = Arc::new(AtomicUsize::new(0));
        for &number in TERM_SIGNALS.iter().chain(&hangup()) {
            let _ = signal_hook::flag::register_usize(number, signal.clone(), number as usize);
        }
        let unusable = || Error::new("cannot make a temporary folder", "Point TMPDIR at a writable folder.");
        let mut builder = tempfile::Builder::new();
        // Mirrors hold ignored files such as `.env`, which no other user may read.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let scratch = builder.prefix("tsharden-").tempdir().map_err(|error| unusable().because(error))?;
        // Compilers print real paths, which must be recognised as the mirror's.
        let real = scratch.path().canonicalize().map_err(|error| unusable().because(error))?;
        let scratch_path = path::from_os(&real).ok_or_else(unusable)?;
        let (running, has_room, next_file, scripts, runs, phase) = Default::default();
        Ok(Self {
            scratch,
            scratch_path,
            jobs,
            timeout,
            running,
            has_room,
            next_file,
            scripts,
            runs,
            signal,
            progress,
            phase,
        })
    }

    pub(super) fn scratch(&self) -> &str {
        &self.scratch_path
    }

    /// A path that nothing has used yet.
    pub(super) fn scratch_file(&self, extension: &str) -> String {
        format!("{}/{}.{extension}", self.scratch_path, self.next_file.fetch_add(1, Ordering::Relaxed))
    }

    /// Writes an embedded script to a file, once, and gives its path.
    pub(super) fn script(&self, extension: &str, text: &'static str) -> Result<String, NotMeasured> {
        self.scripts.get_or(&text, || {
            let file = self.scratch_file(extension);
            std::fs::write(&file, text).map_err(|error| failure("a script", &error)).map(|()| file)
        })
    }

    pub(super) fn announce(&self, phase: &str) {
        *lock(&self.phase) = format!("{phase}: ");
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

    /// Does work that counts as a run of a checker.
    pub(super) fn counted<T>(&self, label: &str, work: impl FnOnce() -> T) -> T {
        self.in_turn(label, || {
            self.runs.fetch_add(1, Ordering::Relaxed);
            work()
        })
    }

    /// Waits until fewer than `jobs` programs are running, shows the label, and does the work.
    pub(super) fn in_turn<T>(&self, label: &str, work: impl FnOnce() -> T) -> T {
        *self
            .has_room
            .wait_while(lock(&self.running), |running| *running >= self.jobs)
            .unwrap_or_else(PoisonError::into_inner) += 1;
        if self.check_signal().is_ok() {
            self.progress.step(format!("{}{label}", lock(&self.phase)));
        }
        let result = work();
        *lock(&self.running) -= 1;
        self.has_room.notify_one();
        result
    }

    /// Runs a program to its end. An error says why there is no result.
    pub fn run(&self, mut command: Command) -> Result<Finished, NotMeasured> {
        let [stdout, stderr] = ["out", "err"].map(|stream| self.scratch_file(stream));
        let files = File::create(&stdout).and_then(|stdout| Ok((stdout, File::create(&stderr)?)));
        let files = files.map_err(|error| cannot_run(&command, &error))?;
        let _timed = crate::support::log::command(&command);
        let mut child = self.spawn(command.stdin(Stdio::null()).stdout(files.0).stderr(files.1))?;
        let status = self.wait(&mut child, &command).inspect_err(|_| stop(&mut child))?;
        stop_group(&child);
        let take = |file: &String| {
            let bytes = std::fs::read(file).map_err(|error| cannot_run(&command, &error))?;
            let _ = std::fs::remove_file(file);
            Ok::<_, NotMeasured>(String::from_utf8_lossy(&bytes).into_owned())
        };
        Ok(Finished { status, stdout: take(&stdout)?, stderr: take(&stderr)? })
    }

    /// Starts a program in a process group of its own, so that all that it starts can be ended with it.
    pub(super) fn spawn(&self, command: &mut Command) -> Result<Child, NotMeasured> {
        self.check_signal()?;
        // Node keeps a compile cache in the temporary folder.
        command.env("TMPDIR", &self.scratch_path).env("NO_COLOR", "1").env_remove("FORCE_COLOR");
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        command.spawn().map_err(|error| cannot_run(command, &error))
    }

    /// Fails after a signal, and when a run that began at `start` has taken too long.
    pub(super) fn check_limits(&self, start: Instant) -> Result<(), NotMeasured> {
        self.check_signal()?;
        if start.elapsed() > self.timeout { Err(NotMeasured::TimedOut(self.timeout)) } else { Ok(()) }
    }

    pub(super) fn check_signal(&self) -> Result<(), NotMeasured> {
        if self.signal.load(Ordering::Relaxed) == 0 { Ok(()) } else { Err(NotMeasured::Interrupted) }
    }

    fn wait(&self, child: &mut Child, command: &Command) -> Result<ExitStatus, NotMeasured> {
        let start = Instant::now();
        loop {
            if let Some(status) = child.try_wait().map_err(|error| cannot_run(command, &error))? {
                return Ok(status);
            }
            self.check_limits(start)?;
            std::thread::sleep(POLL_INTERVAL);
        }
    }
}

pub(super) fn cannot_run(command: &Command, error: &io::Error) -> NotMeasured {
    let program = command.get_program().to_string_lossy().into_owned();
    NotMeasured::CannotRun { program, cause: words::io_cause(error) }
}

/// Gives the signal of a closed terminal, unless `nohup` says to outlast it.
fn hangup() -> Option<i32> {
    #[cfg(unix)]
    // SAFETY: all zeros is a valid `sigaction`, and the call only writes to it.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut current);
        (current.sa_sigaction != libc::SIG_IGN).then_some(libc::SIGHUP)
    }
    #[cfg(not(unix))]
    None
}

/// Ends whatever a compiler started and left running.
fn stop_group(#[cfg_attr(not(unix), expect(unused_variables))] child: &Child) {
    #[cfg(unix)]
    // SAFETY: `kill` touches no memory. An id is not given out again while a group has it.
    unsafe {
        libc::kill(-(child.id() as i32), libc::SIGKILL);
    }
}

/// Ends a compiler together with whatever it started.
pub(super) fn stop(child: &mut Child) {
    stop_group(child);
    #[cfg(windows)]
    let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output();
    let _ = child.kill();
    let _ = child.wait();
}
