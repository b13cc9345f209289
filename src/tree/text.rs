//! Decodes bytes to text.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf8WithBom,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    /// Returns the encoding that the byte order mark declares, and the bytes after the mark.
    pub fn detect(bytes: &[u8]) -> (Self, &[u8]) {
        match bytes {
            [0xEF, 0xBB, 0xBF, rest @ ..] => (Self::Utf8WithBom, rest),
            [0xFF, 0xFE, rest @ ..] => (Self::Utf16Little, rest),
            [0xFE, 0xFF, rest @ ..] => (Self::Utf16Big, rest),
            _ => (Self::Utf8, bytes),
        }
    }
}

/// Decodes a file as the compiler does. A byte that is not UTF-8 is read as Latin-1, so that it stays one character.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, body) = Encoding::detect(bytes);
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = body.as_chunks().0.iter().copied().map(unit).collect();
        Cow::Owned(String::from_utf16_lossy(&units))
    };
    match encoding {
        Encoding::Utf16Little => utf16(u16::from_le_bytes),
        Encoding::Utf16Big => utf16(u16::from_be_bytes),
        Encoding::Utf8 | Encoding::Utf8WithBom => match simdutf8::basic::from_utf8(body) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => Cow::Owned(
                body.utf8_chunks()
                    .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().copied().map(char::from)))
                    .collect(),
            ),
        },
    }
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
}
