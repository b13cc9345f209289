//! One file's change: its bytes before and after, and the unified diff between them.

use similar::{Algorithm, DiffTag, capture_diff_slices, group_diff_ops};

use crate::tree::text::Encoding;

/// A byte that is not UTF-8 rides through an edit as this letter plus its value.
const STRAY_BYTES: u32 = 0x10_FF00;
const CONTEXT_LINES: usize = 3;

pub struct Change {
    /// The real path.
    pub path: String,
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

/// The text of a file, if [`encode`] gives the very same bytes back.
pub(super) fn decode(bytes: &[u8]) -> Option<String> {
    let text = match Encoding::detect(bytes) {
        (Encoding::Utf8 | Encoding::Utf8WithMark, body) => {
            let stray = |byte: &u8| char::from_u32(STRAY_BYTES + u32::from(*byte));
            body.utf8_chunks()
                .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().filter_map(stray)))
                .collect()
        }
        _ => crate::tree::text::decode(bytes).into_owned(),
    };
    (encode(&text, bytes) == bytes).then_some(text)
}

/// `text` in the encoding of `original`.
pub(super) fn encode(text: &str, original: &[u8]) -> Vec<u8> {
    let (encoding, body) = Encoding::detect(original);
    let mut bytes = original[..original.len() - body.len()].to_vec();
    match encoding {
        Encoding::Utf16Little => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
        Encoding::Utf16Big => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
        Encoding::Utf8 | Encoding::Utf8WithMark => {
            for letter in text.chars() {
                match u32::from(letter).checked_sub(STRAY_BYTES) {
                    Some(stray) => bytes.push(stray as u8),
                    None => bytes.extend(letter.encode_utf8(&mut [0; 4]).as_bytes()),
                }
            }
        }
    }
    bytes
}

impl Change {
    /// Has no `diff --git` line, with which git would take `name` from the repository's top, not the working folder.
    pub fn diff(&self, name: &str) -> Vec<u8> {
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

/// A name as both git and patch read it: a tab ends one with spaces, and C escapes carry anything stranger.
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
