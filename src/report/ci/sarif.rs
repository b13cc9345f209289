//! SARIF 2.1.0, within what GitHub's code scanning takes.

use serde_json::{Value, json};

use super::{Level, Notice, Notices};
use crate::report::{explain, json};
use crate::support::words::{capitalised, count};

/// GitHub rejects a run with more.
const MOST_RESULTS: usize = 25_000;

pub fn render(notices: &Notices) -> String {
    let (shown, left_out) = notices.all.split_at(notices.all.len().min(MOST_RESULTS));
    let mut rules: Vec<&str> = shown.iter().map(|(notice, _)| notice.rule).collect();
    rules.sort_unstable();
    rules.dedup();
    let result = |(notice, fingerprint): &(Notice, String)| {
        let mut result = json!({
            "ruleId": notice.rule,
            "ruleIndex": rules.partition_point(|rule| *rule < notice.rule),
            "level": level(notice.level),
            "message": { "text": without_links(&notice.message) },
            "locations": [{ "physicalLocation": { "artifactLocation": { "uri": uri(&notice.path) }, "region": region(notice) } }],
            "partialFingerprints": { "primaryLocationLineHash": fingerprint },
        });
        if let Some(reason) = &notice.accepted {
            result["suppressions"] = json!([{ "kind": "inSource", "justification": reason }]);
        }
        result
    };
    let cut = (!left_out.is_empty()).then(|| {
        let text = format!("{} left out to stay within GitHub's limit.", count(left_out.len(), "lesser result"));
        json!({ "level": "warning", "message": { "text": text } })
    });
    let rules_described: Value = rules.iter().map(|id| rule(id)).collect();
    json::render(&json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "tsharden", "version": env!("CARGO_PKG_VERSION"), "rules": rules_described } },
            "invocations": [{ "executionSuccessful": true, "toolExecutionNotifications": Vec::from_iter(cut) }],
            "columnKind": "utf16CodeUnits",
            "results": shown.iter().map(result).collect::<Value>(),
        }],
    }))
}

fn level(level: Level) -> &'static str {
    match level {
        Level::Error => "error",
        Level::Warning => "warning",
        Level::Note => "note",
    }
}

fn rule(id: &str) -> Value {
    let (summary, why, help) = match (explain::find(id), id) {
        (Ok(topic), _) => (topic.text.summary, topic.text.why, topic.markdown()),
        (_, "unchecked-file") => {
            ("a file that no config checks", "The compiler reports no error in it.", String::new())
        }
        (_, "loosened-settings") => {
            ("settings that leave more out", "The grade then says less than it did.", String::new())
        }
        _ => ("a file that was not read in full", "The audit may be incomplete until it is mended.", String::new()),
    };
    json!({
        "id": id,
        "shortDescription": { "text": capitalised(summary) },
        "fullDescription": { "text": why },
        "help": { "text": why, "markdown": if help.is_empty() { why } else { &help } },
    })
}

fn region(notice: &Notice) -> Value {
    let (line, column) = (notice.position.line, notice.position.column);
    match notice.width {
        Some(width) => {
            json!({ "startLine": line, "startColumn": column, "endLine": line, "endColumn": column.saturating_add(width) })
        }
        None => json!({ "startLine": line, "startColumn": column }),
    }
}

/// In a message, square brackets make a link and braces a placeholder.
fn without_links(text: &str) -> String {
    text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}")
}

fn uri(path: &str) -> String {
    let encode = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/-._~@".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    path.bytes().map(encode).collect()
}
