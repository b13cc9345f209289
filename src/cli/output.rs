//! Writes to stdout, stderr and `--output`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anstream::AutoStream;
use clap::ColorChoice;
use owo_colors::Style;

use crate::report::Format;
use crate::report::content::View;
use crate::report::text::page::{BAD, BOLD, COMMAND, GOOD, PLAIN, Page, WARN};
use crate::support::{Error, Result, Staged, words};
use crate::tree::Problem;

const MAX_WARNINGS: usize = 20;

/// The result of a command that ran to the end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Failed,
}

pub struct Output {
    file: Option<PathBuf>,
    has_color: bool,
    has_color_on_stderr: bool,
}

impl Output {
    pub fn new(color: ColorChoice, file: Option<PathBuf>) -> Self {
        let file = file.filter(|file| file != Path::new("-"));
        let decide = |detected: anstream::ColorChoice| match color {
            ColorChoice::Auto => detected != anstream::ColorChoice::Never,
            chosen => chosen == ColorChoice::Always,
        };
        let detected = if file.is_some() { anstream::ColorChoice::Never } else { AutoStream::choice(&io::stdout()) };
        Self { file, has_color: decide(detected), has_color_on_stderr: decide(AutoStream::choice(&io::stderr())) }
    }

    pub fn show<T: ?Sized>(&self, render: impl FnOnce(&T, bool) -> String, subject: &T) -> Result<()> {
        self.result(render(subject, self.has_color))
    }

    /// Writes the result to stdout or `--output`. A closed pipe, as after `head`, is not an error.
    pub fn result(&self, content: impl AsRef<[u8]>) -> Result<()> {
        let (written, name) = match &self.file {
            Some(file) => (write_file(file, content.as_ref()), file.display().to_string()),
            None => (write_stream(io::stdout(), self.has_color, content.as_ref()), "to stdout".to_owned()),
        };
        let next_step = "Check that its folder exists, is writable and has free space.";
        written.or_else(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Ok(()),
            _ => Err(Error::new(format!("cannot write {name}"), next_step).because(error)),
        })
    }

    /// Writes a patch. A file or a pipe gets the exact bytes, and a terminal gets escaped and coloured text.
    pub fn patch(&self, diff: &[u8]) -> Result<()> {
        if self.file.is_some() || !io::stdout().is_terminal() {
            return self.result(diff);
        }
        self.result(Page::written(self.has_color, |page| {
            for line in String::from_utf8_lossy(diff).lines() {
                let style = [("+++", BOLD), ("---", BOLD), ("+", GOOD), ("-", BAD), ("@@", COMMAND)];
                let style = style.iter().find(|(start, _)| line.starts_with(start)).map_or(PLAIN, |(_, style)| *style);
                page.put(style, line.replace('\t', "    ")).end();
            }
        }))
    }

    /// Writes a summary. The text format goes to stderr, beside the patch. Any other format is the result itself.
    pub fn summarise<T>(&self, format: &Format, render: impl FnOnce(&T, bool) -> String, subject: &T) -> Result<()> {
        if !format.is_for_terminal {
            return self.show(render, subject);
        }
        let _ =
            write_stream(io::stderr(), self.has_color_on_stderr, render(subject, self.has_color_on_stderr).as_bytes());
        Ok(())
    }

    /// Writes to stderr. A failure is ignored, because there is nowhere to report it.
    pub fn aside(&self, write: impl FnOnce(&mut Page)) {
        let text = Page::written(self.has_color_on_stderr, write);
        let _ = write_stream(io::stderr(), self.has_color_on_stderr, text.as_bytes());
    }

    /// Writes a labelled message on one line, so that logs can be searched for it.
    fn labelled(&self, style: Style, label: &str, message: &str) {
        self.aside(|page| _ = page.put(style.bold(), label).put(PLAIN, format!(": {message}")).end());
    }

    pub fn warn(&self, message: impl AsRef<str>) {
        self.labelled(WARN, "warning", message.as_ref());
    }

    pub fn fail(&self, message: impl AsRef<str>) {
        self.labelled(BAD, "failed", message.as_ref());
    }

    pub fn warn_of<'a>(&self, problems: impl Iterator<Item = &'a Problem> + Clone, view: &View) {
        for problem in problems.clone().take(MAX_WARNINGS) {
            self.warn(view.problem(problem));
        }
        if let rest @ 1.. = problems.skip(MAX_WARNINGS).count() {
            self.warn(format!("and {rest} more; `{}` lists them", view.command("audit", &["--all"])));
        }
    }

    pub fn error(&self, error: &Error) {
        self.labelled(BAD, "error", &error.chain());
        self.aside(|page| _ = page.indent(2).put(PLAIN, &error.next_step).end());
    }
}

fn write_stream<S: anstream::stream::RawStream + anstream::stream::AsLockedWrite>(
    mut stream: S,
    has_color: bool,
    content: &[u8],
) -> io::Result<()> {
    if has_color {
        // Older Windows consoles need the escapes translated.
        let mut translated = AutoStream::always(stream);
        return translated.write_all(content).and_then(|()| translated.flush());
    }
    stream.write_all(content).and_then(|()| stream.flush())
}

/// Replaces a file atomically. A device, a pipe or an open stream is appended to instead.
fn write_file(file: &Path, content: &[u8]) -> io::Result<()> {
    let is_stream =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| file.starts_with(name));
    if is_stream || std::fs::metadata(file).is_ok_and(|metadata| !metadata.is_file()) {
        return std::fs::OpenOptions::new().append(true).open(file)?.write_all(content);
    }
    Staged::new(file, content)?.commit()
}

/// Prints help, the version, or what is wrong with the arguments.
pub fn usage(message: &clap::Error) -> ExitCode {
    if !message.use_stderr() {
        let _ = message.print();
        return ExitCode::SUCCESS;
    }
    let lines: Vec<_> =
        message.render().to_string().split('\n').map(|line| words::printable(line).into_owned()).collect();
    let _ = io::stderr().write_all(lines.join("\n").as_bytes());
    ExitCode::from(2)
}
