//! Runs commands, and takes their wall time and peak memory.

use std::ffi::{OsStr, OsString};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use crate::Result;

#[derive(Clone)]
pub struct Job {
    folder: PathBuf,
    words: Vec<OsString>,
    /// Linters exit with 1 or 2 when they find something. Any code but these is a broken run, and is never timed.
    exit_codes: &'static [i32],
}

#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub seconds: f64,
    pub megabytes: f64,
}

impl Job {
    /// `arguments` are split at blanks.
    pub fn new(folder: &Path, program: impl AsRef<OsStr>, arguments: &str) -> Self {
        let words = [program.as_ref().into()].into_iter().chain(arguments.split_whitespace().map(OsString::from));
        Self { folder: folder.to_owned(), words: words.collect(), exit_codes: &[0] }
    }

    pub fn and(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.words.push(argument.as_ref().into());
        self
    }

    pub fn exiting_with(self, exit_codes: &'static [i32]) -> Self {
        Self { exit_codes, ..self }
    }

    pub fn output(&self) -> Result<String> {
        let output = self.command().stderr(Stdio::inherit()).output().map_err(|error| self.failure(error))?;
        self.accept(output.status.code())?;
        Ok(String::from_utf8(output.stdout)?)
    }

    pub fn json(&self) -> Result<serde_json::Value> {
        Ok(serde_json::from_str(&self.clone().and("--format=json").output()?)?)
    }

    pub fn time(&self) -> Result<Sample> {
        let start = Instant::now();
        let child = self.command().stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        let (code, megabytes) = wait(child.map_err(|error| self.failure(error))?)?;
        let seconds = start.elapsed().as_secs_f64();
        self.accept(code)?;
        Ok(Sample { seconds, megabytes })
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).current_dir(&self.folder).stdin(Stdio::null());
        command
    }

    fn accept(&self, code: Option<i32>) -> Result<()> {
        match code {
            Some(code) if self.exit_codes.contains(&code) => Ok(()),
            Some(code) => Err(self.failure(format!("exit code {code}")).into()),
            None => Err(self.failure("killed by a signal").into()),
        }
    }

    fn failure(&self, cause: impl std::fmt::Display) -> String {
        format!("`{}` failed in {}: {cause}", self.words.join(" ".as_ref()).display(), self.folder.display())
    }
}

/// The jobs take turns, after a round to warm the file cache, so that a change in the machine's load hits all alike.
/// Each round has another order, since a job runs slower right after one that used much memory.
pub fn medians<const N: usize>(runs: u16, jobs: [Job; N]) -> Result<[Sample; N]> {
    let mut samples = [const { Vec::new() }; N];
    for round in 0..=runs {
        let mut order: [usize; N] = std::array::from_fn(|index| index);
        order.sort_by_key(|index| BuildHasherDefault::<DefaultHasher>::new().hash_one((round, index)));
        for index in order {
            samples[index].extend(Some(jobs[index].time()?).filter(|_| round > 0));
        }
    }
    let median = |taken: &[Sample], of: fn(&Sample) -> f64| {
        let mut values: Vec<f64> = taken.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    Ok(samples.map(|taken| Sample {
        seconds: median(&taken, |sample| sample.seconds),
        megabytes: median(&taken, |sample| sample.megabytes),
    }))
}

/// The jobs one after the other, as one piece of work.
pub fn in_sequence(jobs: impl IntoIterator<Item = Job>) -> Result<Sample> {
    jobs.into_iter().try_fold(Sample::default(), |total, job| {
        let one = job.time()?;
        Ok(Sample { seconds: total.seconds + one.seconds, megabytes: total.megabytes.max(one.megabytes) })
    })
}

/// The exit code, and the peak resident size of the largest process among the child and its own children.
#[cfg(unix)]
fn wait(child: Child) -> Result<(Option<i32>, f64)> {
    let mut status = 0;
    // SAFETY: all zeros is a valid `rusage`, and both pointers outlive the call.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    if unsafe { libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) } < 0 {
        return Err(std::io::Error::last_os_error().into());
    }
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok((libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status)), usage.ru_maxrss as f64 * unit / 1e6))
}

#[cfg(not(unix))]
fn wait(_: Child) -> Result<(Option<i32>, f64)> {
    Err("the benchmark needs Linux or macOS to measure memory".into())
}
