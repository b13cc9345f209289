//! Workflow commands, which GitHub Actions shows as annotations.

use super::{Level, Notice, Notices};
use crate::support::words::{count, printable};

/// GitHub keeps this many annotations of each level from one step, and drops the rest unseen.
const MOST_PER_LEVEL: usize = 10;

pub fn render(notices: &Notices) -> String {
    let (mut lines, mut beyond_limit, mut shown) = (Vec::new(), Vec::new(), [0; 3]);
    for (notice, _) in notices.open() {
        shown[notice.level as usize] += 1;
        if shown[notice.level as usize] <= MOST_PER_LEVEL {
            lines.push(annotation(notice));
        } else {
            beyond_limit.push(plain(&format!("at {}:{}: {}", notice.path, notice.position.line, notice.rule)));
        }
    }
    if !beyond_limit.is_empty() {
        lines.push(format!(
            "Past GitHub's limit of {MOST_PER_LEVEL} for each level: {}",
            count(beyond_limit.len(), "more finding")
        ));
    }
    lines.extend(beyond_limit);
    lines.push(plain(&notices.headline));
    lines.join("\n") + "\n"
}

fn annotation(notice: &Notice) -> String {
    let level = match notice.level {
        Level::Error => "error",
        Level::Warning => "warning",
        Level::Note => "notice",
    };
    let (line, column) = (notice.position.line, notice.position.column);
    let columns = notice.width.map(|width| format!(",col={column},endColumn={}", column.saturating_add(width)));
    let file = data(&notice.path).replace(':', "%3A").replace(',', "%2C");
    format!(
        "::{level} file={file},line={line}{},title=tsharden {}::{}",
        columns.unwrap_or_default(),
        notice.rule,
        data(&notice.message)
    )
}

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

/// The runner also obeys an older form of command, anywhere in a line.
fn plain(text: &str) -> String {
    printable(text).replace("##[", "## [")
}
