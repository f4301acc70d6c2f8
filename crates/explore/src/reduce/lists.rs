//! Many short lists of numbers in one allocation. A `Vec` for each would cost more than its items.

use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::{BuildHasher, Hash};
use std::ops::{Index, Range};

use crate::{Stop, Watch};

/// Lists that are numbered from 0, and lie end to end.
#[derive(Clone, Debug, Default)]
pub(super) struct Lists<T = u32> {
    items: Vec<T>,
    ends: Vec<usize>,
}

impl Lists {
    /// For each key below `keys`, the items that `pairs` gives with it, in order. It is read twice.
    pub(super) fn grouped<I: Iterator<Item = (u32, u32)>>(
        keys: u32,
        pairs: impl Fn() -> I,
        watch: &Watch,
    ) -> Result<Lists, Stop> {
        // Each entry is first its list's length, then its start, and at last its end.
        let (mut ends, mut total) = (vec![0; keys as usize], 0);
        pairs().for_each(|(key, _)| ends[key as usize] += 1);
        ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        let mut items = vec![0; total];
        for (key, item) in pairs() {
            watch.check()?;
            items[ends[key as usize]] = item;
            ends[key as usize] += 1;
        }
        Ok(Lists { items, ends })
    }
}

impl<T> Lists<T> {
    pub(super) fn len(&self) -> u32 {
        self.ends.len() as u32
    }

    pub(super) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.ends.push(self.items.len());
    }

    /// Where a list lies among the items of all.
    pub(super) fn span(&self, list: u32) -> Range<usize> {
        let start = list.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        start..self.ends[list as usize]
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.items.shrink_to_fit();
    }
}

impl<T> Index<u32> for Lists<T> {
    type Output = [T];

    fn index(&self, list: u32) -> &[T] {
        &self.items[self.span(list)]
    }
}

/// Hash-consed lists: equal ones have one number.
#[derive(Default)]
pub(super) struct Interner<T = u32> {
    pub(super) lists: Lists<T>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub(super) fn number(&mut self, list: &[T]) -> u32 {
        let Interner { lists, table, hasher } = self;
        let entry = table.entry(
            hasher.hash_one(list),
            |&known| lists[known] == *list,
            |&known| hasher.hash_one(&lists[known]),
        );
        let add = || {
            lists.push(list.iter().copied());
            lists.len() - 1
        };
        *entry.or_insert_with(add).get()
    }
}

pub(super) fn sorted_set<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut set = Vec::new();
    let tidy = |set: &mut Vec<T>| {
        set.sort_unstable();
        set.dedup();
    };
    for item in items {
        // A large class repeats a few items millions of times.
        if set.len() == set.capacity() {
            tidy(&mut set);
            set.reserve(set.len().max(32));
        }
        set.push(item);
    }
    tidy(&mut set);
    set
}
