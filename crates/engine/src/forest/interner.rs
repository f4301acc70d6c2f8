//! Hash-consing across threads: values with equal bytes have one number.

use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

use hashbrown::{DefaultHashBuilder, HashTable};

/// Values, numbered in the order in which any thread first met them.
pub(crate) struct Interner<T> {
    list: boxcar::Vec<T>,
    numbers: Mutex<HashTable<u32>>,
    hasher: DefaultHashBuilder,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        let (list, numbers, hasher) = Default::default();
        Interner { list, numbers, hasher }
    }
}

impl<T: AsRef<[u8]>> Interner<T> {
    /// How many there are so far.
    pub(crate) fn count(&self) -> usize {
        self.list.count()
    }

    pub(crate) fn get(&self, number: u32) -> &T {
        &self.list[number as usize]
    }

    /// The number of the value that has `bytes`. Each thread has its own `seen`, so that it takes
    /// the lock once for each value.
    pub(crate) fn intern(
        &self,
        seen: &mut HashTable<u32>,
        bytes: &[u8],
        build: impl FnOnce() -> T,
    ) -> u32 {
        let hash = self.hasher.hash_one(bytes);
        let same = |&number: &u32| self.get(number).as_ref() == bytes;
        let rehash = |&number: &u32| self.hasher.hash_one(self.get(number).as_ref());
        let shared = || {
            let mut numbers = self.numbers.lock().unwrap_or_else(PoisonError::into_inner);
            let add = || self.list.push(build()) as u32;
            *numbers.entry(hash, same, rehash).or_insert_with(add).get()
        };
        match seen.find(hash, same) {
            Some(&number) => number,
            None => *seen.insert_unique(hash, shared(), rehash).get(),
        }
    }
}
