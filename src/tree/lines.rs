//! Converts between byte offsets and positions.

use wide::u8x16;

/// A line and a column, both starting at 1. Columns count UTF-16 units, as in editors and the compiler.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// A range of text. `end` is exclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

impl Range {
    pub fn is_on_one_line(self) -> bool {
        self.start.line == self.end.line
    }
}

/// A line index for one text. LF, CRLF and a lone CR all end a line.
pub struct Lines<'a> {
    text: &'a str,
    /// The blocks of the text. There is one more than the text fills, so that the end offset has a block too.
    blocks: Vec<Block>,
}

const BLOCK: usize = 64;

/// The line ends in 64 bytes of text. The running counts make every lookup cheap, even in a huge line.
struct Block {
    /// A mask with one bit for each byte that ends a line.
    ends: u64,
    lines_before: u32,
    units_before: u32,
    is_ascii: bool,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let mut lines = Self { text, blocks: Vec::with_capacity(bytes.len() / BLOCK + 1) };
        let (whole, rest) = bytes.as_chunks();
        let mut last = [0; BLOCK];
        last[..rest.len()].copy_from_slice(rest);
        let (mut lines_before, mut units_before) = (0, 0);
        for (index, block) in whole.iter().chain([&last]).enumerate() {
            let (feeds, returns, is_ascii) = classify(block);
            let is_feed_next = || bytes.get((index + 1) * BLOCK) == Some(&b'\n');
            let ends =
                if returns == 0 { feeds } else { feeds | returns & !(feeds >> 1 | u64::from(is_feed_next()) << 63) };
            lines.blocks.push(Block { ends, lines_before, units_before, is_ascii });
            lines_before += ends.count_ones();
            units_before += if is_ascii { BLOCK as u32 } else { utf16_units(block) };
        }
        lines
    }

    /// Counts the lines. A final line end does not start a new line.
    pub fn count(&self) -> u32 {
        self.text.len().checked_sub(1).map_or(0, |last| self.line(last))
    }

    pub fn line(&self, offset: usize) -> u32 {
        let offset = offset.min(self.text.len());
        let block = &self.blocks[offset / BLOCK];
        block.lines_before + (block.ends & bits_below(offset)).count_ones() + 1
    }

    pub fn position(&self, offset: usize) -> Position {
        let (offset, line) = (offset.min(self.text.len()), self.line(offset));
        let nearby = (offset / BLOCK).saturating_sub(1)..=offset / BLOCK;
        let start_in = |index: usize| {
            let before = if index == offset / BLOCK { bits_below(offset) } else { u64::MAX };
            Some(index * BLOCK + (self.blocks[index].ends & before).checked_ilog2()? as usize + 1)
        };
        let start = nearby.rev().find_map(start_in).or_else(|| self.start_of(line)).unwrap_or(0);
        Position { line, column: self.units_before(offset) - self.units_before(start) + 1 }
    }

    pub fn range(&self, from: usize, to: usize) -> Range {
        let start = self.position(from);
        let is_word = self.text.as_bytes().get(from..to).is_some_and(|bytes| bytes.iter().all(u8::is_ascii_graphic));
        let end =
            if is_word { Position { column: start.column + (to - from) as u32, ..start } } else { self.position(to) };
        Range { start, end }
    }

    /// Returns the text of a line, without its line end.
    pub fn text_of(&self, line: u32) -> Option<&'a str> {
        let (start, end) = (self.start_of(line)?, self.start_of(line + 1).unwrap_or(self.text.len()));
        Some(self.text[start..end].trim_end_matches(['\n', '\r']))
    }

    fn start_of(&self, line: u32) -> Option<usize> {
        let Some(ends_before) = line.checked_sub(2) else { return (line == 1).then_some(0) };
        let index = self.blocks.partition_point(|block| block.lines_before <= ends_before) - 1;
        let Block { ends, lines_before, .. } = self.blocks[index];
        let skipped = (ends_before - lines_before).min(u64::BITS);
        let rest = (0..skipped).fold(ends, |rest, _| rest & rest.wrapping_sub(1));
        (rest != 0).then(|| index * BLOCK + rest.trailing_zeros() as usize + 1)
    }

    /// Converts a position to an offset from the start of its line. The result is clamped to the line.
    pub fn offset_in_line(&self, position: Position) -> usize {
        let Some((start, line)) = self.start_of(position.line).zip(self.text_of(position.line)) else { return 0 };
        let wanted = self.units_before(start).saturating_add(position.column.saturating_sub(1));
        let (mut low, mut high) = (0, line.len());
        while low < high {
            let middle = low.midpoint(high);
            if self.units_before(start + middle) < wanted { low = middle + 1 } else { high = middle }
        }
        line.ceil_char_boundary(low)
    }

    /// Converts a position to an offset. The result is clamped to the end of the line, or of the text.
    pub fn offset(&self, position: Position) -> usize {
        self.start_of(position.line).map_or(self.text.len(), |start| start + self.offset_in_line(position))
    }

    fn units_before(&self, offset: usize) -> u32 {
        let (index, within) = (offset / BLOCK, offset % BLOCK);
        let block = &self.blocks[index];
        block.units_before
            + if block.is_ascii { within as u32 } else { utf16_units(&self.text.as_bytes()[offset - within..offset]) }
    }
}

fn bits_below(offset: usize) -> u64 {
    (1 << (offset % BLOCK)) - 1
}

/// Returns a mask of the line feeds, a mask of the carriage returns, and whether all bytes are ASCII.
fn classify(block: &[u8; BLOCK]) -> (u64, u64, bool) {
    let lanes: [u8x16; 4] = std::array::from_fn(|lane| u8x16::from_array(block.as_chunks().0[lane]));
    let positions_of = |byte| {
        let of_lane = |lane: &u8x16| u64::from(lane.simd_eq(u8x16::splat(byte)).to_bitmask());
        lanes.iter().rev().fold(0, |bits, lane| bits << 16 | of_lane(lane))
    };
    let high_bits = (lanes[0] | lanes[1] | lanes[2] | lanes[3]).to_bitmask();
    (positions_of(b'\n'), positions_of(b'\r'), high_bits == 0)
}

fn utf16_units(bytes: &[u8]) -> u32 {
    bytes.iter().map(|&byte| u32::from(byte & 0xC0 != 0x80) + u32::from(byte >= 0xF0)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_after_any_line_end() {
        let text = format!("a\r\nb\r{}😀x\n", "é".repeat(300));
        let lines = Lines::new(&text);
        assert_eq!(lines.position(text.find('x').unwrap()), Position { line: 3, column: 303 });
        assert_eq!((lines.count(), lines.text_of(1), lines.text_of(9)), (3, Some("a"), None));
        assert_eq!(Lines::new("").count(), 0);
    }

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(200))]

        #[test]
        fn lines_agree_with_counting_letter_by_letter(text in "(a{1,70}|\n|\r|\r\n|é|😀){0,40}") {
            let (lines, mut expected) = (Lines::new(&text), Position { line: 1, column: 1 });
            let written: Vec<String> = text.replace("\r\n", "\n").split(['\n', '\r']).map(str::to_owned).collect();
            for (offset, character) in text.char_indices().chain([(text.len(), ' ')]) {
                assert_eq!(lines.position(offset), expected);
                assert_eq!(lines.text_of(expected.line), Some(&*written[expected.line as usize - 1]));
                expected.column += character.len_utf16() as u32;
                if character == '\n' || (character == '\r' && !text[offset + 1..].starts_with('\n')) {
                    expected = Position { line: expected.line + 1, column: 1 };
                }
            }
            assert_eq!((lines.text_of(0), lines.text_of(expected.line + 1)), (None, None));
            assert_eq!(lines.count() as usize, written.len() - usize::from(written.last().unwrap().is_empty()));
        }
    }
}
