//! GitLab's Code Quality report.

use serde_json::{Value, json};

use super::{Level, Notice, Notices};
use crate::report::json;

pub fn render(notices: &Notices) -> String {
    let issue = |(notice, fingerprint): &(Notice, String)| {
        let severity = match notice.level {
            Level::Error => "major",
            Level::Warning => "minor",
            Level::Note => "info",
        };
        json!({
            "description": notice.message,
            "check_name": notice.rule,
            "fingerprint": fingerprint,
            "severity": severity,
            "location": { "path": notice.path, "lines": { "begin": notice.position.line } },
        })
    };
    json::render(&notices.open().map(issue).collect::<Value>())
}
