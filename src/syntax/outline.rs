//! Records a file's named scopes and their sizes, so that a renamed function can be told from a changed one.

use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Sorted pairs of a full name's hash and the number of identifiers in that scope.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Outline(Box<[(u32, u32)]>);

impl Outline {
    pub(super) fn new(mut scopes: Vec<(u32, u32)>) -> Self {
        scopes.sort_unstable();
        Self(scopes.into())
    }

    /// Hashes `name` inside the scope whose hash is `outer`.
    pub(super) fn hash(outer: u32, name: &str) -> u32 {
        name.as_bytes()
            .split(|byte| *byte == b'.')
            .fold(outer, |hash, part| xxh3_64_with_seed(part, hash.into()) as u32)
    }

    /// Returns the number of identifiers in a scope, or `None` if the file has no such scope.
    pub fn size_of(&self, full_name: &str) -> Option<u32> {
        let hash = Self::hash(0, full_name);
        self.0.get(self.0.partition_point(|scope| scope.0 < hash)).filter(|scope| scope.0 == hash).map(|scope| scope.1)
    }
}
