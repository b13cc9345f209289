//! Workflow commands, which GitHub Actions shows as annotations.

use super::annotations::{self, Annotation, Annotations, Level};
use super::format::Format;
use crate::support::words::{count, printable};

pub const FORMAT: Format = Format {
    has_signatures: true,
    audit: Some(|it, _| render(&annotations::of_audit(it))),
    check: Some(|it, _| render(&annotations::of_check(it))),
    ..Format::named("github")
};

/// GitHub keeps this many annotations of each level from one step, and drops the rest unseen.
const MAX_PER_LEVEL: usize = 10;

fn render(annotations: &Annotations) -> String {
    let (mut lines, mut beyond_limit, mut shown) = (Vec::new(), Vec::new(), [0; 3]);
    for (annotation, _) in &annotations.all {
        shown[annotation.level as usize] += 1;
        if shown[annotation.level as usize] <= MAX_PER_LEVEL {
            lines.push(command(annotation));
        } else {
            let Annotation { path, start, subject, .. } = annotation;
            beyond_limit.push(plain(&format!("at {path}:{}: {}", start.line, subject.id())));
        }
    }
    if !beyond_limit.is_empty() {
        lines.push(format!(
            "Not shown, because of GitHub's limit of {MAX_PER_LEVEL} for each level: {}",
            count(beyond_limit.len(), "more finding")
        ));
    }
    lines.extend(beyond_limit);
    lines.push(plain(&annotations.headline));
    lines.join("\n") + "\n"
}

fn command(annotation: &Annotation) -> String {
    let level = match annotation.level {
        Level::Error => "error",
        Level::Warning => "warning",
        Level::Note => "notice",
    };
    let (line, column) = (annotation.start.line, annotation.start.column);
    // The runner refuses columns for a range of several lines.
    let columns = annotation.end.map(|end| match end.line == line {
        true => format!(",col={column},endColumn={},endLine={line}", end.column),
        false => format!(",endLine={}", end.line),
    });
    let file = data(&annotation.path).replace(':', "%3A").replace(',', "%2C");
    format!(
        "::{level} file={file},line={line}{},title=tsharden {}::{}",
        columns.unwrap_or_default(),
        annotation.subject.id(),
        data(&annotation.message)
    )
}

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

/// Escapes the older form of workflow command, which the runner obeys anywhere in a line.
fn plain(text: &str) -> String {
    printable(text).replace("##[", "## [")
}
