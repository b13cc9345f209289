//! GitLab's Code Quality report.

use serde::Serialize;

use super::annotations::{self, Annotations, Level};
use super::format::Format;
use super::json;

pub const FORMAT: Format = Format {
    has_signatures: true,
    audit: Some(|it, _| render(&annotations::of_audit(it))),
    check: Some(|it, _| render(&annotations::of_check(it))),
    ..Format::named("gitlab")
};

#[derive(Serialize)]
struct Issue<'a> {
    description: &'a str,
    check_name: &'a str,
    fingerprint: &'a str,
    severity: &'a str,
    location: Location<'a>,
}

#[derive(Serialize)]
struct Location<'a> {
    path: &'a str,
    lines: Lines,
}

#[derive(Serialize)]
struct Lines {
    begin: u32,
}

fn render(annotations: &Annotations) -> String {
    let issues = annotations.all.iter().map(|(it, fingerprint)| Issue {
        description: &it.message,
        check_name: it.subject.id(),
        fingerprint,
        severity: match it.level {
            Level::Error => "major",
            Level::Warning => "minor",
            Level::Note => "info",
        },
        location: Location { path: &it.path, lines: Lines { begin: it.start.line } },
    });
    json::render(&issues.collect::<Vec<_>>())
}
