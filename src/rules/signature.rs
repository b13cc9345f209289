//! Recognises a hatch again after it has moved or been reformatted.
//!
//! Saved reports hold these hashes, so the way they are computed must not change.

use std::fmt;

use xxhash_rust::xxh3::xxh3_64;

/// The number of bytes hashed from each part. It is enough to tell hatches apart, and keeps nested ones cheap.
const MAX_SIGNIFICANT_BYTES: usize = 64;
const MAX_READ_BYTES: usize = 1_024;

/// The bytes that are hashed. This is a table, because a branch on each byte would often be mispredicted.
const IS_SIGNIFICANT: [bool; 256] = {
    let (mut table, mut layout): (_, &[u8]) = ([true; 256], b" \t\r\n\"'`(),;|");
    while let [byte, rest @ ..] = layout {
        (table[*byte as usize], layout) = (false, rest);
    }
    table
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    /// The hash of the hatch and its operand.
    pub code: u32,
    /// The hash of the hatch's line, which is used only to tell equal hatches apart.
    pub line: u32,
}

impl Signature {
    /// Computes the signature of a hatch that is only a name.
    pub fn of_name(name: &str) -> Self {
        Self { code: hash(&[name]), line: 0 }
    }

    /// Returns false if the signature is [only of a name](Self::of_name).
    pub fn has_line(self) -> bool {
        self.line != 0
    }

    pub fn parse(hex: &str) -> Option<Self> {
        let both = u64::from_str_radix(hex, 16).ok()?;
        Some(Self { code: (both >> 32) as u32, line: both as u32 })
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:08x}{:08x}", self.code, self.line)
    }
}

/// Hashes the start of each part. It ignores what formatters change: whitespace, quotes, parentheses, separators and
/// comments.
pub fn hash(parts: &[&str]) -> u32 {
    let mut kept = [0; 2 * MAX_SIGNIFICANT_BYTES];
    let mut length = 0;
    for part in parts {
        let end = (length + MAX_SIGNIFICANT_BYTES).min(kept.len());
        let mut rest = &part.as_bytes()[..part.len().min(MAX_READ_BYTES)];
        while let [byte, tail @ ..] = rest
            && length < end
        {
            rest = match (byte, tail.first()) {
                (b'/', Some(b'/')) => &tail[memchr::memchr(b'\n', tail).unwrap_or(tail.len())..],
                (b'/', Some(b'*')) => &tail[memchr::memmem::find(tail, b"*/").map_or(tail.len(), |at| at + 2)..],
                _ => {
                    kept[length] = *byte;
                    length += usize::from(IS_SIGNIFICANT[usize::from(*byte)]);
                    tail
                }
            };
        }
    }
    xxh3_64(&kept[..length]) as u32
}
