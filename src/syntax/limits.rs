//! Keeps the recursive parser from overflowing its stack, and refuses input that would make it very slow.
//!
//! There are two guards. Every parse gets a stack in proportion to the file's size, which costs nothing until it is
//! used. Before that, a rough lexer refuses extremely deep code, so that most of the stack is never used.

use wide::u8x16;

use crate::support::{panics, words};

pub const MAX_NESTING: usize = 1_000;
/// The most tokens that one expression or one `else if` chain may have.
pub const MAX_CHAIN: usize = 500_000;

/// The stack size of worker threads. Only the largest files need a separate stack.
pub const WORKER_STACK_BYTES: usize = 64 << 20;
const STACK_PER_SOURCE_BYTE: usize = 512;
const STACK_FOR_NESTING: usize = 16 << 20;
/// The stack size to try if the system refuses the full one. It is enough for any file that the lexer measured
/// correctly.
const FALLBACK_STACK_BYTES: usize = 256 << 20;

/// Runs `work` on a large enough stack. It fails with the panic's message if `work` panics or no stack is available.
pub fn with_stack_for<T>(source_bytes: usize, mut work: impl FnMut() -> T) -> Result<T, String> {
    let wanted = source_bytes.saturating_mul(STACK_PER_SOURCE_BYTE).saturating_add(STACK_FOR_NESTING);
    let mut attempt = |size| panics::catch(|| stacker::maybe_grow(size, size, &mut work));
    attempt(wanted).or_else(|_| attempt(wanted.min(FALLBACK_STACK_BYTES)))
}

/// Returns a message if the code exceeds a limit.
pub fn exceeded(code: &str) -> Option<String> {
    (code.len() > MAX_CHAIN || may_nest_deeply(code.as_bytes())).then(|| measure(code.as_bytes()))?
}

/// Estimates the nesting by counting brackets with SIMD. Nearly every file passes, and then needs no lexer.
fn may_nest_deeply(bytes: &[u8]) -> bool {
    let (mut brackets, mut angles) = (0, 0);
    // The bytes of one block, or those after the last, are too few to reach the other half of the limit.
    bytes.as_chunks::<256>().0.iter().any(|block| {
        let (mut bracket_lanes, mut angle_lanes) = (u8x16::splat(16), u8x16::splat(16));
        for lane in block.as_chunks().0.iter().copied().map(u8x16::from_array) {
            // A match is -1, and setting this bit turns square brackets into braces.
            let (is, folded) = (|lane: u8x16, byte| lane.simd_eq(u8x16::splat(byte)), lane | u8x16::splat(0x20));
            bracket_lanes += (is(lane, b')') | is(folded, b'}')) - (is(lane, b'(') | is(folded, b'{'));
            angle_lanes += is(lane, b'>') - is(lane, b'<');
        }
        let net = |lanes: u8x16| lanes.to_array().into_iter().map(u32::from).sum::<u32>() as isize - 16 * 16;
        (brackets, angles) = ((brackets + net(bracket_lanes)).max(0), (angles + net(angle_lanes)).max(0));
        brackets + angles > MAX_NESTING as isize / 2
    })
}

/// The counts that were current when a bracket opened.
#[derive(Clone, Copy, Default)]
struct Level {
    chain: usize,
    angles: usize,
    resumes_template: bool,
}

fn measure(bytes: &[u8]) -> Option<String> {
    let mut levels: Vec<Level> = Vec::new();
    let (mut chain, mut angles, mut at) = (0, 0, 0);
    let mut after_value = false;
    let mut after_semicolon = false;
    while let Some(&byte) = bytes.get(at) {
        let (start, next) = (at, bytes.get(at + 1).copied().unwrap_or(0));
        let outer = levels.last().copied().unwrap_or_default();
        at += 1;
        match (byte, next) {
            _ if byte.is_ascii_whitespace() => continue,
            (b'/', b'/') => {
                at = memchr::memchr2(b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |end| at + end);
                continue;
            }
            (b'/', b'*') => {
                at = memchr::memmem::find(&bytes[at + 1..], b"*/").map_or(bytes.len(), |end| at + end + 3);
                continue;
            }
            (b'"' | b'\'', _) => at = quoted_end(bytes, at, byte),
            (b'/', _) if !after_value && next != b'>' => at = quoted_end(bytes, at, byte),
            (b'(' | b'[' | b'{', _) => levels.push(Level { chain, angles, resumes_template: false }),
            (b')' | b']' | b'}' | b'`', _) => {
                if byte != b'`' {
                    levels.pop();
                    (chain, angles) = (outer.chain, outer.angles);
                }
                if byte == b'`' || outer.resumes_template {
                    at = quoted_end(bytes, at, b'`');
                    if bytes[..at].ends_with(b"${") {
                        levels.push(Level { chain, angles, resumes_template: true });
                    }
                }
            }
            (b'<', b'<' | b'=' | b'/') | (b'=', b'>') => at += 1,
            (b'<', _) => angles += 1,
            (b'>', _) => angles = outer.angles.max(angles.saturating_sub(1)),
            (b';', _) | (b'&', b'&') | (b'|', b'|') => angles = outer.angles,
            (b',', _) => chain = outer.chain,
            _ if is_word(byte) => at += bytes[at..].iter().take_while(|byte| is_word(**byte)).count(),
            _ => {}
        }
        let token = &bytes[start..at];
        let starts_declaration = matches!(token, b"const" | b"let" | b"var" | b"export" | b"import" | b"interface");
        if starts_declaration || (after_semicolon && token != b"else") {
            chain = outer.chain;
            angles = if starts_declaration && token != b"const" && token != b"import" { outer.angles } else { angles };
        }
        chain += 1;
        after_semicolon = byte == b';';
        after_value = (is_word(byte) && token != b"return") || matches!(byte, b')' | b']' | b'"' | b'\'' | b'`');
        if levels.len() + angles > MAX_NESTING {
            return Some(format!("brackets nest more than {} deep", words::grouped(MAX_NESTING)));
        }
        if chain > MAX_CHAIN {
            return Some(format!("one expression has more than {} tokens", words::grouped(MAX_CHAIN)));
        }
    }
    None
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

/// Returns the offset after the closing quote, or after a template's `${`. Other literals also end at a line end.
fn quoted_end(bytes: &[u8], mut at: usize, quote: u8) -> usize {
    let mut in_class = false;
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'\\' => at += 1,
            b'$' if quote == b'`' && bytes.get(at) == Some(&b'{') => return at + 1,
            b'[' | b']' if quote == b'/' => in_class = byte == b'[',
            b'\n' if quote != b'`' => return at,
            _ if byte == quote && !in_class => return at,
            _ => {}
        }
    }
    bytes.len()
}
