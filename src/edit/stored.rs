//! Pairs a file's decoded text with its bytes, so that an edit to the text leaves all other bytes unchanged.

use super::Edit;
use super::text_edit::differences;
use crate::tree::text::{self, Encoding};

pub struct Stored {
    pub bytes: Vec<u8>,
    /// The text as the compiler reads it.
    pub text: String,
    encoding: Encoding,
    /// Pairs of matching offsets in the text and in the bytes. After each pair, both advance as they do for ASCII.
    anchors: Vec<(usize, usize)>,
}

impl Stored {
    pub fn new(bytes: Vec<u8>) -> Self {
        let ((encoding, body), text) = (Encoding::detect(&bytes), text::decode(&bytes).into_owned());
        let mut stored = bytes.len() - body.len();
        let mut anchors = vec![(0, stored)];
        for (at, letter) in text.char_indices() {
            stored += match encoding {
                Encoding::Utf16Little | Encoding::Utf16Big => 2 * letter.len_utf16(),
                _ if bytes[stored..].starts_with(letter.encode_utf8(&mut [0; 4]).as_bytes()) => letter.len_utf8(),
                // A stray byte, which was read as Latin-1.
                Encoding::Utf8 | Encoding::Utf8WithBom => 1,
            };
            anchors.extend((!letter.is_ascii()).then_some((at + letter.len_utf8(), stored)));
        }
        Self { bytes, text, encoding, anchors }
    }

    /// Gives the bytes with edits whose ranges lie in the text.
    pub fn with<'e>(&self, edits: impl IntoIterator<Item = &'e Edit>) -> Vec<u8> {
        let (mut edited, mut copied) = (Vec::with_capacity(self.bytes.len()), 0);
        for Edit { range, text } in Edit::in_order(edits) {
            edited.extend(&self.bytes[copied..self.stored_offset(range.start)]);
            match self.encoding {
                Encoding::Utf16Little => edited.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
                Encoding::Utf16Big => edited.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
                Encoding::Utf8 | Encoding::Utf8WithBom => edited.extend(text.bytes()),
            }
            copied = self.stored_offset(range.end);
        }
        edited.extend(&self.bytes[copied..]);
        edited
    }

    /// Gives the bytes after the fewest edits that lead to `text`, which should differ in few places.
    pub fn rewritten(&self, text: &str) -> Vec<u8> {
        let letters = |text| str::split_inclusive(text, |_| true).collect::<Vec<_>>();
        let changed = differences(&letters(&self.text), &letters(text));
        self.with(&Vec::from_iter(changed.into_iter().map(|(from, to)| Edit::replace(from, &text[to]))))
    }

    fn stored_offset(&self, offset: usize) -> usize {
        let (in_text, in_bytes) = self.anchors[self.anchors.partition_point(|anchor| anchor.0 <= offset) - 1];
        let is_wide = matches!(self.encoding, Encoding::Utf16Little | Encoding::Utf16Big);
        in_bytes + (offset - in_text) * if is_wide { 2 } else { 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_mark_after_a(bytes: &[u8]) -> Vec<u8> {
        let stored = Stored::new(bytes.to_vec());
        let at = stored.text.find('a').unwrap() + 1;
        let edited = stored.with([&Edit::insert(at, "!")]);
        assert_eq!(edited, stored.rewritten(&stored.text.replacen('a', "a!", 1)));
        edited
    }

    #[test]
    fn every_other_byte_survives() {
        assert_eq!(
            with_mark_after_a(b"\xEF\xBB\xBF\xE9\xC3\xA9\xC3a\xFF\r\n"),
            b"\xEF\xBB\xBF\xE9\xC3\xA9\xC3a!\xFF\r\n"
        );
        // A pair of surrogates, a lone one, and an odd byte at the end.
        assert_eq!(with_mark_after_a(b"\xFF\xFE\x3D\xD8\0\xDE\0\xD8a\0;"), b"\xFF\xFE\x3D\xD8\0\xDE\0\xD8a\0!\0;");
        assert_eq!(with_mark_after_a(b"\xFE\xFF\0\xE9\0a\0b"), b"\xFE\xFF\0\xE9\0a\0!\0b");
    }
}
