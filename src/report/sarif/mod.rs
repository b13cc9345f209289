//! SARIF 2.1.0, within what GitHub's code scanning takes.
//!
//! Accepted hatches are left out. GitHub ignores `suppressions`, and would raise an alert for each.

mod document;

use document::*;

use super::annotations::{self, Annotation, Annotations, Level, Subject};
use super::content::explain;
use super::format::Format;
use super::json;
use crate::audit::settings::LossKind;
use crate::support::words::{capitalised, count};

pub const FORMAT: Format = Format {
    has_signatures: true,
    audit: Some(|it, _| render(&annotations::of_audit(it))),
    check: Some(|it, _| render(&annotations::of_check(it))),
    ..Format::named("sarif")
};

/// The most results that GitHub accepts in one run.
const MAX_RESULTS: usize = 25_000;

fn render(annotations: &Annotations) -> String {
    let (shown, left_out) = annotations.all.split_at(annotations.all.len().min(MAX_RESULTS));
    let mut subjects: Vec<Subject> = shown.iter().map(|(annotation, _)| annotation.subject).collect();
    subjects.sort_unstable_by_key(|subject| subject.id());
    subjects.dedup_by_key(|subject| subject.id());
    let results = shown.iter().map(|(it, fingerprint)| Outcome {
        rule_id: it.subject.id(),
        rule_index: subjects.partition_point(|subject| subject.id() < it.subject.id()),
        level: level(it.level),
        message: Message { text: without_links(&it.message) },
        locations: [location(it)],
        partial_fingerprints: Fingerprints { own: fingerprint },
    });
    let cut = (!left_out.is_empty()).then(|| {
        let text = format!("{} left out to stay within GitHub's limit.", count(left_out.len(), "less serious result"));
        Notification { level: "warning", message: Message { text } }
    });
    let rules = subjects.iter().copied().map(describe).collect();
    let run = Run {
        tool: Tool { driver: Driver { name: "tsharden", version: env!("CARGO_PKG_VERSION"), rules } },
        invocations: [Invocation { execution_successful: true, tool_execution_notifications: Vec::from_iter(cut) }],
        column_kind: "utf16CodeUnits",
        results: results.collect(),
    };
    json::render(&Log { schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] })
}

fn level(level: Level) -> &'static str {
    match level {
        Level::Error => "error",
        Level::Warning => "warning",
        Level::Note => "note",
    }
}

fn describe(subject: Subject) -> Descriptor<'static> {
    let topic = explain::find(subject.id()).ok();
    let (summary, why) = match subject {
        Subject::Hatch(rule) => (rule.definition().text.summary, rule.definition().text.why),
        Subject::Advice(rule) => (rule.definition().text.summary, rule.definition().text.why),
        Subject::Flag(flag) => (flag.row().text.summary, flag.row().text.why),
        Subject::Loss(kind) => match kind {
            LossKind::WeakenedFlag => ("a flag that is weakened", "The compiler finds fewer errors than before."),
            LossKind::UncheckedFile => ("a file that no config checks", "The compiler reports no error in it."),
            LossKind::NewUncheckedCode => ("new code that no config checks", "The compiler reports no error in it."),
            LossKind::NewLooseProject => {
                ("a new project without `strict`", "Code in this project is checked less strictly than the rest.")
            }
            LossKind::RecastFile => ("a source file that is no longer graded", "Its hatches would no longer count."),
            LossKind::LostTypeCheck => {
                ("a command that checks less", "Type errors that used to fail this command no longer do.")
            }
            LossKind::LoosenedSettings => {
                ("settings that are less strict", "The grade and the check now cover less than before.")
            }
            LossKind::NewError => ("a new error with the ratchet's flags on", "It makes the flags harder to turn on."),
            LossKind::HiddenError => ("a new error that a marker hides", "The marker was written for another error."),
        },
        Subject::Problem => {
            ("a file that was not read in full", "The audit may be incomplete until the file is fixed.")
        }
    };
    Descriptor {
        id: subject.id(),
        short_description: Message { text: capitalised(summary) },
        full_description: Message { text: why.to_owned() },
        help: Help { text: why, markdown: topic.map_or(why.to_owned(), |topic| topic.markdown()) },
    }
}

fn location(&Annotation { ref path, start, end, .. }: &Annotation) -> Location {
    let (end_line, end_column) = end.map(|end| (end.line, end.column)).unzip();
    let region = Region { start_line: start.line, start_column: start.column, end_line, end_column };
    Location { physical_location: PhysicalLocation { artifact_location: Artifact { uri: uri(path) }, region } }
}

/// Escapes a message. SARIF reads square brackets as a link, and braces as a placeholder.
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
