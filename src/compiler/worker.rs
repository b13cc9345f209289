//! A Node process that keeps a compiler loaded between requests. `api/worker.mjs` is the other end.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Instant;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::process::{Finished, POLL_INTERVAL, cannot_run, shortened, stop};
use super::{Mirror, NotMeasured, Runner};
use crate::support::words::count;
use crate::tree::path;

const REPLY_PREFIX: &str = "tsharden: ";

/// Its paths are the mirror's. `api/protocol.mjs` describes it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Task {
    Check { files: Option<Vec<String>>, angular: Option<String> },
    Emit { files: Option<Vec<String>> },
    Ask { script: String, question: serde_json::Value },
}

impl Task {
    pub fn describe(&self) -> String {
        let scope =
            |files: &Option<Vec<String>>| files.as_ref().map_or("all files".into(), |it| count(it.len(), "file"));
        match self {
            Self::Check { files, .. } => format!("check {} with", scope(files)),
            Self::Emit { files } => format!("emit {} with", scope(files)),
            Self::Ask { script, .. } => format!("run {} with", path::name_of(script)),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Reply<Answer> {
    Answer(Answer),
    BadConfig(String),
    NoApi(String),
}

pub(super) struct Worker {
    child: Child,
    requests: ChildStdin,
    replies: Receiver<String>,
    stderr: String,
    /// How many of the mirror's changes it has been told of.
    changes_seen: usize,
}

impl Worker {
    pub fn start(runner: &Runner, mirror: &Mirror, mut command: Command) -> Result<Self, NotMeasured> {
        let stderr = runner.scratch_file("err");
        let file = std::fs::File::create(&stderr).map_err(|error| cannot_run(&command, &error))?;
        let mut child = runner.spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(file))?;
        let (Some(requests), Some(stdout)) = (child.stdin.take(), child.stdout.take()) else {
            unreachable!("both streams are piped")
        };
        let (sender, replies) = channel();
        std::thread::spawn(move || {
            let lines = BufReader::new(stdout).split(b'\n').map_while(Result::ok);
            let mut replies =
                lines.filter_map(|line| Some(str::from_utf8(&line).ok()?.strip_prefix(REPLY_PREFIX)?.into()));
            replies.try_for_each(|reply| sender.send(reply))
        });
        Ok(Self { child, requests, replies, stderr, changes_seen: mirror.change_count() })
    }

    /// The outer error means that the worker is gone. The inner one means that it refused the request.
    pub fn request<Answer: DeserializeOwned>(
        &mut self,
        runner: &Runner,
        mirror: &Mirror,
        config: &str,
        task: &Task,
    ) -> Result<Result<Answer, NotMeasured>, NotMeasured> {
        let changes = mirror.changes_since(std::mem::replace(&mut self.changes_seen, mirror.change_count()));
        let request = serde_json::json!({ "config": config, "changes": changes, "task": task });
        // If the worker has died, the missing reply tells why.
        let _ = self.requests.write_all(format!("{request}\n").as_bytes());
        let start = Instant::now();
        let reply = loop {
            match self.replies.recv_timeout(POLL_INTERVAL * 10) {
                Ok(reply) => break reply,
                Err(RecvTimeoutError::Disconnected) => return Err(self.cause_of_death(mirror)),
                // The native compiler can hold the pipe open after the worker has died.
                Err(_) if matches!(self.child.try_wait(), Ok(Some(_))) => return Err(self.cause_of_death(mirror)),
                Err(_) => runner.check_limits(start)?,
            }
        };
        Ok(match serde_json::from_str(&reply).map_err(|_| NotMeasured::UnknownOutput(shortened(&reply)))? {
            Reply::Answer(answer) => Ok(answer),
            Reply::BadConfig(error) => Err(NotMeasured::OptionError(mirror.real_text(&error))),
            Reply::NoApi(cause) => Err(NotMeasured::NoApi(cause)),
        })
    }

    fn cause_of_death(&mut self, mirror: &Mirror) -> NotMeasured {
        let status = self.child.wait().unwrap_or_default();
        let stderr = mirror.real_text(&String::from_utf8_lossy(&std::fs::read(&self.stderr).unwrap_or_default()));
        Finished { status, stdout: String::new(), stderr }.failure()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        stop(&mut self.child);
    }
}
