//! The set of states seen so far. Whole states are compared: a hash only says where to look.

use hashbrown::HashTable;

use crate::arena::Arena;

const SHARD_BITS: u32 = 6;
pub(crate) const SHARDS: usize = 1 << SHARD_BITS;
/// An index into a shard leaves `SHARD_BITS` of a word free, for the shard or for more of the hash.
const MAX_INDEX: usize = (u32::MAX >> SHARD_BITS) as usize;

/// The hash of a state. Its table uses the two ends, so the middle bits are free for other choices.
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
    table: HashTable<u32>,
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
        let same =
            |&entry: &u32| hash.index_in(entry).is_some_and(|index| self.get(index) == state);
        self.table.find(hash.0, same).map(|entry| (entry >> SHARD_BITS) as usize)
    }

    /// Loads the bucket at which a search for this hash will start. It has no branch that depends on
    /// what is loaded, so in a loop of these the cache misses overlap.
    #[inline]
    pub(crate) fn warm(&self, hash: Hash) {
        let bucket = self.table.get_bucket(hash.0 as usize & (self.table.num_buckets() - 1));
        std::hint::black_box(*std::hint::black_box(bucket.unwrap_or(&0)));
    }

    /// Adds a state that is not in the set, and returns its index.
    #[inline]
    pub(crate) fn push(&mut self, hash: Hash, state: &[u8]) -> Result<usize, Full> {
        let index = self.len();
        if index == MAX_INDEX {
            return Err(Full);
        }
        if index == self.table.capacity() {
            self.grow();
        }
        self.arena.push(state).ok_or(Full)?;
        self.enter(hash, index);
        Ok(index)
    }

    /// As [`Store::insert`], for the shard that the hash selects.
    #[inline]
    pub(crate) fn insert(&mut self, hash: Hash, state: &[u8]) -> Result<Option<Place>, Full> {
        match self.find(hash, state) {
            Some(_) => Ok(None),
            None => Ok(Some(Place::new(hash.shard(), self.push(hash, state)?))),
        }
    }

    fn enter(&mut self, hash: Hash, index: usize) {
        self.table.insert_unique(hash.0, hash.entry(index), |_| unreachable!("the table has room"));
    }

    /// Rebuilds the table from the arena, which reads memory in order and never needs two tables.
    #[cold]
    fn grow(&mut self) {
        self.table = HashTable::new();
        self.table = HashTable::with_capacity((2 * self.len()).max(14));
        for index in 0..self.len() {
            self.enter(Hash::of(self.get(index)), index);
        }
    }

    pub(crate) fn clear(&mut self) {
        // One very wide state must not make every later clearing slow.
        if self.table.capacity() > 4096.max(8 * self.len()) {
            self.table = HashTable::new();
        }
        self.table.clear();
        self.arena.clear();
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
        let hash = Hash::of(state);
        self.shards[hash.shard()].insert(hash, state)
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
        assert!(shard.insert(hash, b"one").unwrap().is_some());
        assert!(shard.insert(hash, b"two").unwrap().is_some());
        assert!(shard.insert(hash, b"one").unwrap().is_none());
        assert_eq!(shard.find(hash, b"two"), Some(1));
        assert_eq!(shard.find(hash, b"tw"), None);
    }
}
