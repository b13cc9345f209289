//! One file's change: its bytes before and after, and the unified diff between them.

use similar::{Algorithm, DiffTag, capture_diff_slices, group_diff_ops};

const CONTEXT_LINES: usize = 3;

pub struct Change {
    /// The file's real path.
    pub path: String,
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

/// Returns a unified diff whose paths are relative to `folder`.
pub fn diff(changes: &[Change], folder: &str) -> Vec<u8> {
    changes.iter().flat_map(|change| change.diff(&crate::tree::path::relative(folder, &change.path))).collect()
}

impl Change {
    /// Returns the diff of this file. It has no `diff --git` line, which would make git resolve `name` from the
    /// repository's top.
    fn diff(&self, name: &str) -> Vec<u8> {
        let [old, new] =
            [&self.before, &self.after].map(|bytes| bytes.split_inclusive(|byte| *byte == b'\n').collect::<Vec<_>>());
        let mut diff =
            format!("--- {}\n+++ {}\n", quoted(&format!("a/{name}")), quoted(&format!("b/{name}"))).into_bytes();
        for hunk in group_diff_ops(capture_diff_slices(Algorithm::Myers, &old, &new), CONTEXT_LINES) {
            let Some(first) = hunk.first() else { continue };
            let stretch = |start: usize, length: usize| format!("{},{length}", start + usize::from(length > 0));
            let old_lines = stretch(first.old_range().start, hunk.iter().map(|step| step.old_range().len()).sum());
            let new_lines = stretch(first.new_range().start, hunk.iter().map(|step| step.new_range().len()).sum());
            diff.extend(format!("@@ -{old_lines} +{new_lines} @@\n").bytes());
            for (tag, old_range, new_range) in hunk.iter().map(|step| step.as_tag_tuple()) {
                let is_equal = tag == DiffTag::Equal;
                let removed = old[old_range].iter().map(|line| (if is_equal { b' ' } else { b'-' }, line));
                for (mark, line) in removed.chain(new[new_range].iter().filter(|_| !is_equal).map(|line| (b'+', line)))
                {
                    diff.push(mark);
                    diff.extend(*line);
                    if !line.ends_with(b"\n") {
                        diff.extend(b"\n\\ No newline at end of file\n");
                    }
                }
            }
        }
        diff
    }
}

/// Quotes a name so that both git and patch read it. A name with spaces ends in a tab, and other special characters get
/// C escapes.
fn quoted(name: &str) -> String {
    let is_strange = |letter: char| letter.is_control() || matches!(letter, '"' | '\\');
    if !name.contains(is_strange) {
        return if name.contains(' ') { format!("{name}\t") } else { name.to_owned() };
    }
    let escaped = name.bytes().map(|byte| match char::from(byte) {
        letter if letter.is_ascii() && !is_strange(letter) => letter.to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
