//! Bytes to text, and offsets to lines and columns.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf8WithMark,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    /// The encoding that the byte order mark declares, and the bytes after the mark.
    pub fn detect(bytes: &[u8]) -> (Self, &[u8]) {
        match bytes {
            [0xEF, 0xBB, 0xBF, rest @ ..] => (Self::Utf8WithMark, rest),
            [0xFF, 0xFE, rest @ ..] => (Self::Utf16Little, rest),
            [0xFE, 0xFF, rest @ ..] => (Self::Utf16Big, rest),
            _ => (Self::Utf8, bytes),
        }
    }
}

/// Reads what the compiler reads. A byte that is not UTF-8 counts as Latin-1, so that it stays one letter.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, body) = Encoding::detect(bytes);
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = body.as_chunks().0.iter().copied().map(unit).collect();
        Cow::Owned(String::from_utf16_lossy(&units))
    };
    match encoding {
        Encoding::Utf16Little => utf16(u16::from_le_bytes),
        Encoding::Utf16Big => utf16(u16::from_be_bytes),
        Encoding::Utf8 | Encoding::Utf8WithMark => match simdutf8::basic::from_utf8(body) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => Cow::Owned(
                body.utf8_chunks()
                    .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().copied().map(char::from)))
                    .collect(),
            ),
        },
    }
}

/// Both start at 1. Columns count UTF-16 units, as editors and the compiler do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Where each line of a text starts. LF, CRLF and a lone CR all end a line.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<u32>,
    /// For a text with wide characters: the UTF-16 units before each block, so that a huge line stays cheap.
    units_before_block: Vec<u32>,
}

const BLOCK: usize = 256;

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let mut starts = Vec::with_capacity(bytes.len() / 24 + 1);
        starts.push(0);
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
        starts
            .extend(ends.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n')).map(|at| at as u32 + 1));
        let mut units_before_block = Vec::new();
        if !text.is_ascii() {
            let mut total = 0;
            units_before_block.push(0);
            units_before_block.extend(bytes.chunks(BLOCK).map(|block| {
                total += utf16_units(block);
                total
            }));
        }
        Self { text, starts, units_before_block }
    }

    /// A final line end starts no new line.
    pub fn count(&self) -> u32 {
        self.starts.len() as u32 - u32::from(self.starts.last() == Some(&(self.text.len() as u32)))
    }

    pub fn line(&self, offset: usize) -> u32 {
        self.starts.partition_point(|&start| start as usize <= offset) as u32
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line(offset);
        let start = self.starts[line as usize - 1] as usize;
        Position { line, column: self.units_before(offset) - self.units_before(start) + 1 }
    }

    /// The text of a line, without its end.
    pub fn text_of(&self, line: u32) -> Option<&'a str> {
        let start = *self.starts.get((line as usize).checked_sub(1)?)? as usize;
        let end = self.starts.get(line as usize).map_or(self.text.len(), |&next| next as usize);
        Some(self.text[start..end].trim_end_matches(['\n', '\r']))
    }

    /// The inverse of [`Self::position`], counted from the line's start and ending with the line.
    pub fn offset_in_line(&self, position: Position) -> usize {
        let Some(line) = self.text_of(position.line) else { return 0 };
        let start = self.starts[position.line as usize - 1] as usize;
        let wanted = self.units_before(start).saturating_add(position.column.saturating_sub(1));
        let (mut low, mut high) = (0, line.len());
        while low < high {
            let middle = low.midpoint(high);
            if self.units_before(start + middle) < wanted { low = middle + 1 } else { high = middle }
        }
        line.ceil_char_boundary(low)
    }

    fn units_before(&self, offset: usize) -> u32 {
        let offset = offset.min(self.text.len());
        match self.units_before_block.get(offset / BLOCK) {
            Some(before) => before + utf16_units(&self.text.as_bytes()[offset - offset % BLOCK..offset]),
            None => offset as u32,
        }
    }
}

fn utf16_units(bytes: &[u8]) -> u32 {
    if bytes.is_ascii() {
        return bytes.len() as u32;
    }
    bytes.iter().map(|&byte| u32::from(byte & 0xC0 != 0x80) + u32::from(byte >= 0xF0)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let little: Vec<u8> = "\u{feff}café".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = "\u{feff}café".encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in ["café".as_bytes(), "\u{feff}café".as_bytes(), b"caf\xE9", &little, &big] {
            assert_eq!(decode(bytes), "café");
        }
    }

    #[test]
    fn positions_count_utf16_units_after_any_line_end() {
        let text = format!("a\r\nb\r{}😀x\n", "é".repeat(300));
        let lines = Lines::new(&text);
        assert_eq!(lines.position(text.find('x').unwrap()), Position { line: 3, column: 303 });
        assert_eq!((lines.count(), lines.text_of(1), lines.text_of(9)), (3, Some("a"), None));
        assert_eq!(Lines::new("").count(), 0);
    }
}
