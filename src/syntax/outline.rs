//! Records a file's named scopes, so that findings can be paired by scope and a renamed function can be recognised.

use std::ops::Range;

use oxc_span::Span;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// A scope is known by the hash of its full name.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// Sorted pairs of a name and the number of identifiers in that scope.
    sizes: Box<[(u32, u32)]>,
    /// Each scope's name and span, sorted by start.
    spans: Box<[(u32, Span)]>,
}

impl Outline {
    /// The name of the code outside any declaration.
    pub const TOP_LEVEL: u32 = 0;

    /// Each scope is given as its name, its span and its size, in the order in which they start.
    pub(super) fn new(scopes: &[(u32, Span, u32)]) -> Self {
        let mut sizes: Box<[_]> = scopes.iter().map(|(name, _, size)| (*name, *size)).collect();
        sizes.sort_unstable();
        Self { sizes, spans: scopes.iter().map(|(name, span, _)| (*name, *span)).collect() }
    }

    /// Hashes `name` inside the scope whose hash is `outer`.
    pub(super) fn hash(outer: u32, name: &str) -> u32 {
        name.as_bytes()
            .split(|byte| *byte == b'.')
            .fold(outer, |hash, part| xxh3_64_with_seed(part, hash.into()) as u32)
    }

    /// Hashes a full name such as `Cart.total`.
    pub fn hash_of(full_name: &str) -> u32 {
        if full_name.is_empty() { Self::TOP_LEVEL } else { Self::hash(Self::TOP_LEVEL, full_name) }
    }

    /// Returns the names and sizes of all scopes. They stay the same when a file is reformatted.
    pub fn sizes(&self) -> &[(u32, u32)] {
        &self.sizes
    }

    /// Returns the number of identifiers in a scope, or `None` if the file has no such scope.
    pub fn size_of(&self, name: u32) -> Option<u32> {
        let first = self.sizes.get(self.sizes.partition_point(|scope| scope.0 < name));
        first.filter(|scope| scope.0 == name).map(|scope| scope.1)
    }

    /// Returns the innermost scope around an offset.
    pub fn name_at(&self, offset: usize) -> u32 {
        let started = &self.spans[..self.spans.partition_point(|(_, span)| span.start as usize <= offset)];
        started.iter().rfind(|(_, span)| offset < span.end as usize).map_or(Self::TOP_LEVEL, |(name, _)| *name)
    }

    /// Returns the byte ranges of a scope. Overloads and accessors have several, and the top level has no end.
    pub fn extents(&self, name: u32) -> impl Iterator<Item = Range<usize>> {
        let named = self.spans.iter().filter(move |(own, _)| *own == name);
        named
            .map(|(_, span)| span.start as usize..span.end as usize)
            .chain((name == Self::TOP_LEVEL).then_some(0..usize::MAX))
    }
}
