//! The set of states seen so far. Whole states are compared: a hash only says where to look.

use crate::arena::Arena;

const SHARD_BITS: u32 = 6;
pub(crate) const SHARDS: usize = 1 << SHARD_BITS;
/// An index into a shard leaves `SHARD_BITS` of a word free, for the shard or for more of the hash.
const MAX_INDEX: usize = (u32::MAX >> SHARD_BITS) as usize;

/// No entry is this, as no index is `MAX_INDEX`.
const EMPTY: u32 = u32::MAX;

/// The hash of a state. The low half gives its slot, and the high half its shard and its entry.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hash(u64);

impl Hash {
    #[inline]
    pub(crate) fn of(state: &[u8]) -> Hash {
        Hash(xxhash_rust::xxh3::xxh3_64(state))
    }

    pub(crate) fn shard(self) -> usize {
        (self.0 >> 32) as usize % SHARDS
    }

    /// A table entry. The bits of the hash in it spare most needless visits to the arena.
    fn entry(self, index: usize) -> u32 {
        (index << SHARD_BITS) as u32 | ((self.0 >> 40) as u32 % SHARDS as u32)
    }

    /// The index in an entry that may be this hash's.
    fn index_in(self, entry: u32) -> Option<usize> {
        let index = (entry >> SHARD_BITS) as usize;
        (self.entry(index) == entry).then_some(index)
    }
}

/// The store can address no more states.
#[derive(Clone, Copy, Debug)]
pub struct Full;

/// A set of states, indexed in the order of insertion.
#[derive(Default)]
#[repr(align(128))] // Neighbours are written by different threads.
pub(crate) struct Shard {
    /// Open addressing with linear probing: four bytes a slot, and mostly one cache miss a look-up.
    /// Its length is 0 or a power of two.
    table: Vec<u32>,
    arena: Arena,
}

impl Shard {
    pub(crate) fn len(&self) -> usize {
        self.arena.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[u8] {
        self.arena.get(index)
    }

    #[inline]
    pub(crate) fn find(&self, hash: Hash, state: &[u8]) -> Option<usize> {
        self.probe(hash, state).ok()
    }

    /// The index of a state, or else the slot where it belongs.
    #[inline(always)]
    fn probe(&self, hash: Hash, state: &[u8]) -> Result<usize, usize> {
        let mut slot = self.slot(hash);
        while let Some(&entry) = self.table.get(slot).filter(|&&entry| entry != EMPTY) {
            match hash.index_in(entry) {
                Some(index) if are_equal(self.get(index), state) => return Ok(index),
                _ => slot = (slot + 1) & (self.table.len() - 1),
            }
        }
        Err(slot)
    }

    #[inline]
    fn slot(&self, hash: Hash) -> usize {
        hash.0 as usize & self.table.len().wrapping_sub(1)
    }

    /// Loads the slot at which a search for this hash will start. It has no branch that depends on
    /// what is loaded, so in a loop of these the cache misses overlap.
    #[inline]
    pub(crate) fn warm(&self, hash: Hash) {
        std::hint::black_box(self.table.get(self.slot(hash)).copied());
    }

    /// The index of a state, which is added unless it is there, and whether it is new.
    #[inline(always)]
    pub(crate) fn add(&mut self, hash: Hash, state: &[u8]) -> Result<(usize, bool), Full> {
        if 4 * self.len() >= 3 * self.table.len() {
            self.rebuild((2 * self.table.len()).max(16));
        }
        let (slot, index) = match self.probe(hash, state) {
            Ok(index) => return Ok((index, false)),
            Err(slot) => (slot, self.len()),
        };
        if index == MAX_INDEX {
            return Err(Full);
        }
        self.arena.push(state).ok_or(Full)?;
        self.table[slot] = hash.entry(index);
        Ok((index, true))
    }

    /// As [`Store::add`], for the shard that the hash selects.
    #[inline(always)]
    pub(crate) fn place(&mut self, hash: Hash, state: &[u8]) -> Result<(Place, bool), Full> {
        let (index, is_new) = self.add(hash, state)?;
        Ok((Place::new(hash.shard(), index), is_new))
    }

    /// Fills a new table from the arena, which reads memory in order and never needs two tables.
    #[cold]
    fn rebuild(&mut self, slots: usize) {
        self.table = Vec::new();
        self.table = vec![EMPTY; slots];
        for index in 0..self.len() {
            let hash = Hash::of(self.get(index));
            let mut slot = self.slot(hash);
            while self.table[slot] != EMPTY {
                slot = (slot + 1) & (slots - 1);
            }
            self.table[slot] = hash.entry(index);
        }
    }

    /// Empties it, and gives its states to `other`, whose memory it goes on with.
    pub(crate) fn hand_over(&mut self, other: &mut Arena) {
        std::mem::swap(&mut self.arena, other);
        self.reset(other.len());
    }

    pub(crate) fn clear(&mut self) {
        if self.len() > 0 {
            self.reset(self.len());
        }
    }

    /// Empties it, and leaves room for a few times as many states as are `expected`, so that probes are short.
    fn reset(&mut self, expected: usize) {
        let slots = (4 * expected).next_power_of_two().clamp(16, 1 << 14);
        self.table.clear();
        self.table.resize(slots, EMPTY);
        self.arena.clear();
    }
}

/// Most states are so short that comparing their two ends is faster than a call of `memcmp`.
#[inline(always)]
fn are_equal(a: &[u8], b: &[u8]) -> bool {
    fn ends<const N: usize>(it: &[u8]) -> (Option<&[u8; N]>, Option<&[u8; N]>) {
        (it.first_chunk(), it.last_chunk())
    }
    a.len() == b.len()
        && match a.len() {
            8..=16 => ends::<8>(a) == ends(b),
            17..=32 => ends::<16>(a) == ends(b),
            _ => a == b,
        }
}

/// Where a state lies in a [`Store`]. It depends on the state's bytes, so it differs between runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(u32);

impl Place {
    pub(crate) fn new(shard: usize, index: usize) -> Place {
        Place((index << SHARD_BITS | shard) as u32)
    }

    /// A small number that no other state of the store has. The numbers are nearly dense.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of states, split by hash so that threads can fill it together and no table grows large.
pub struct Store {
    pub(crate) shards: Vec<Shard>,
}

impl Default for Store {
    fn default() -> Store {
        Store { shards: (0..SHARDS).map(|_| Shard::default()).collect() }
    }
}

impl Store {
    /// The state at a place.
    #[inline]
    pub fn get(&self, place: Place) -> &[u8] {
        self.shards[place.index() % SHARDS].get(place.index() / SHARDS)
    }

    /// The place of a state, if it is stored.
    pub fn find(&self, state: &[u8]) -> Option<Place> {
        let hash = Hash::of(state);
        self.shards[hash.shard()].find(hash, state).map(|index| Place::new(hash.shard(), index))
    }

    /// Stores a state, and returns its place if it is new.
    #[inline]
    pub fn insert(&mut self, state: &[u8]) -> Result<Option<Place>, Full> {
        self.add(state).map(|(place, is_new)| is_new.then_some(place))
    }

    /// The place of a state, which is stored unless it is there, and whether it is new.
    #[inline]
    pub(crate) fn add(&mut self, state: &[u8]) -> Result<(Place, bool), Full> {
        let hash = Hash::of(state);
        self.shards[hash.shard()].place(hash, state)
    }

    /// Prepares the cache for inserting a state. A run of these is faster than the misses that it saves.
    #[inline]
    pub fn warm(&self, state: &[u8]) {
        let hash = Hash::of(state);
        self.shards[hash.shard()].warm(hash);
    }

    /// A bound on the `Place::index` of every stored state.
    pub(crate) fn places(&self) -> usize {
        SHARDS * self.shards.iter().map(Shard::len).max().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn states_with_one_hash_stay_apart() {
        let mut shard = Shard::default();
        let hash = Hash(7);
        assert!(shard.place(hash, b"one").unwrap().1);
        assert!(shard.place(hash, b"two").unwrap().1);
        assert!(!shard.place(hash, b"one").unwrap().1);
        assert_eq!(shard.find(hash, b"two"), Some(1));
        assert_eq!(shard.find(hash, b"tw"), None);
    }

    #[test]
    fn a_difference_in_any_byte_counts() {
        for length in 0..70 {
            let zeros = vec![0; length];
            assert!(are_equal(&zeros, &zeros.clone()) && !are_equal(&zeros, &vec![0; length + 1]));
            for at in 0..length {
                let other = Vec::from_iter((0..length).map(|it| u8::from(it == at)));
                assert!(!are_equal(&zeros, &other));
            }
        }
    }
}
