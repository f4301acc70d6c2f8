//! A Bloom filter of one word, with one hash function.

/// A set of hashes that may seem to hold more than it does, but never less.
#[derive(Clone, Copy, Default)]
pub(super) struct Bloom(u64);

impl Bloom {
    pub(super) fn insert(&mut self, hash: u64) {
        self.0 |= 1 << (hash % 64);
    }

    #[inline]
    pub(super) fn may_meet(self, other: Bloom) -> bool {
        self.0 & other.0 != 0
    }
}
