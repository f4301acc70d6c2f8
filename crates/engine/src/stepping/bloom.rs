//! A Bloom filter of one word, with one hash function.

/// A set of hashes that may seem to hold more than it does, but never less.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Bloom(u64);

impl Bloom {
    pub(super) fn of(hashes: &[u64]) -> Bloom {
        Bloom(hashes.iter().fold(0, |bits, hash| bits | 1 << (hash % 64)))
    }

    #[inline]
    pub(super) fn union(self, other: Bloom) -> Bloom {
        Bloom(self.0 | other.0)
    }

    #[inline]
    pub(super) fn may_meet(self, other: Bloom) -> bool {
        self.0 & other.0 != 0
    }
}
